package propagator

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// flow bounds the objective by the best times that the edges in force allow, within the root bounds. That is a
// linear program over differences, whose dual is a flow: add up the edges, each times its flow, and what is left is
// "cost >= bound". So the reason is the conditions of the edges with flow, and the bounds of the other costs.
type flow struct {
	problem *grid.Problem
	nodes   []grid.Ref // node 0 is the constant zero
	costs   []int64
	others  []grid.Term // the costs on no node
	edges   []tension
	network network
	root    grid.Box // of the nodes, as the network has them

	values  grid.Box
	version int
}

// tension is an edge between nodes.
type tension struct {
	from, to int32
	gap      int64
	when     grid.Lit
}

func newFlow(n shape.Network, p *grid.Problem) []Propagator {
	f := &flow{problem: p, nodes: append([]grid.Ref{0}, n.Nodes...), values: slices.Clone(p.Lower)}
	place := slices.Repeat([]int32{-1}, len(p.Lower))
	for k, r := range f.nodes {
		place[r] = int32(k)
	}
	place[1], f.costs = 0, make([]int64, len(f.nodes))
	for _, t := range p.Costs {
		switch {
		case place[t.Ref] > 0:
			f.costs[place[t.Ref]] += t.Coef
		case place[t.Ref.Neg()] > 0:
			f.costs[place[t.Ref.Neg()]] -= t.Coef
		default:
			f.others = append(f.others, t)
		}
	}
	add := func(edge grid.Edge) {
		for _, e := range [2]grid.Edge{edge, edge.Mirror()} {
			if place[e.From] >= 0 && place[e.To] >= 0 && place[e.From] != place[e.To] {
				f.edges = append(f.edges, tension{place[e.From], place[e.To], int64(e.Gap), e.If})
				return
			}
		}
	}
	for _, e := range p.Edges {
		add(e)
	}
	for _, clause := range p.Clauses { // a bound under a condition is an edge from zero
		for k := 0; k < 2 && len(clause) == 2; k++ {
			if p.IsBoolean(clause[k].Ref) {
				add(grid.Edge{To: clause[1-k].Ref, Gap: clause[1-k].Min, If: clause[k].Not()})
			}
		}
	}
	return []Propagator{f}
}

func (*flow) Priority() Priority { return Relaxation }

func (f *flow) Watches() []grid.Ref {
	refs := []grid.Ref{f.problem.Objective.Neg()}
	for _, e := range f.edges {
		refs = append(refs, e.when.Ref)
	}
	for _, t := range f.others {
		refs = append(refs, t.Ref)
	}
	return refs
}

func (f *flow) Optimum() (grid.Box, int) { return f.values, f.version }

func (f *flow) Propagate(c *Context) bool {
	n := &f.network
	defer func() { c.Work, n.work = c.Work+n.work, 0 }()
	if f.readRoot(c.Root) {
		n.reset(f.costs, f.root)
	}
	n.keep(c.Bounds)
	for isSettled := false; !isSettled; {
		isSettled, n.work = true, n.work+int64(len(f.edges))
		for k := range f.edges {
			if e := &f.edges[k]; n.slack(e) < 0 && c.Bounds.Holds(e.when) {
				if isSettled = false; !n.enforce(*e, c.Because) {
					return c.Fail()
				}
			}
		}
	}
	return f.bound(c)
}

// readRoot copies the nodes' root bounds, and reports whether they have changed.
func (f *flow) readRoot(root grid.Box) (changed bool) {
	if f.root == nil {
		f.root, changed = make(grid.Box, 2*len(f.nodes)), true
	}
	for k, r := range f.nodes {
		changed = changed || f.root[2*k] != root[r] || f.root[2*k+1] != root[r.Neg()]
		f.root[2*k], f.root[2*k+1] = root[r], root[r.Neg()]
	}
	return changed
}

func (f *flow) bound(c *Context) bool {
	cost, moved := int64(0), false
	for k, r := range f.nodes {
		value := f.network.time[k] - f.network.time[0]
		cost, moved = cost+f.costs[k]*value, moved || int64(f.values[r]) != value
		f.values.Fix(r, int32(value))
	}
	if moved {
		f.version++
	}
	for _, t := range f.others {
		cost += t.Coef * int64(c.Bounds[t.Ref])
	}
	c.Work += int64(4 * len(f.nodes))
	bound := grid.AtLeast(f.problem.Objective, f.problem.ObjectiveOf(cost))
	if c.Bounds.Holds(bound) {
		return true
	}
	for k := range f.network.arcs {
		if a := &f.network.arcs[k]; a.flow > 0 {
			c.Because(a.when)
		}
	}
	for _, t := range f.others {
		c.Because(grid.Lit{Ref: t.Ref, Min: c.Bounds[t.Ref]})
	}
	return c.Conclude(bound)
}
