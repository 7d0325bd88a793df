package neighbourhood

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// part is what is left of a problem when most of its Booleans are fixed. Each of its solutions is one of the whole.
type part struct {
	shape.Structure
	whole *Space
	kept  grid.Box
	names []grid.Ref // by variable of the whole: its plain Ref here, or 0
	from  []grid.Ref // by variable here: its plain Ref in the whole
	work  int64
}

// restrict builds the part within some bounds, with some further edges.
func (s *Space) restrict(kept grid.Box, chains []grid.Edge, plan grid.Box) *part {
	p := &part{whole: s, kept: kept, names: make([]grid.Ref, len(s.Boolean)), from: []grid.Ref{0}}
	p.Problem = &grid.Problem{Lower: grid.Box{0, 0}, Boolean: []bool{true}, Batch: s.Batch, Regular: s.Regular}
	for v, isBoolean := range s.Boolean {
		if r := grid.Ref(2 * v); (!isBoolean || s.isShared[v] && !kept.IsFixed(r)) && !s.IsAbsorbed(r) {
			p.Ref(r)
		}
	}
	p.addClauses()
	p.addSums()
	p.addEdges(chains, plan)
	for _, own := range s.Shapes {
		if renamed := own.Renamed(p); renamed != nil {
			p.Shapes = append(p.Shapes, renamed)
		}
	}
	for _, r := range s.Artificial {
		p.Artificial = append(p.Artificial, p.Ref(r))
	}
	p.work += int64(4*len(s.Lower) + 4*len(s.Edges) + 8*len(s.Clauses) + 16*len(s.choices) + 16*len(s.orderings))
	return p
}

// Ref returns a variable's name in the part, and gives it one if it has none.
func (p *part) Ref(r grid.Ref) grid.Ref {
	v := r.Var()
	if p.names[v] == 0 && v != 0 {
		p.names[v], p.from = p.AddVar(p.kept[r.Plain()], p.kept.Upper(r.Plain())), append(p.from, r.Plain())
		p.Boolean[len(p.from)-1] = p.whole.Boolean[v]
	}
	return p.names[v] | r&1
}

// Lit returns a literal's name in the part, which is a constant if the literal is.
func (p *part) Lit(l grid.Lit) grid.Lit {
	switch {
	case p.kept.Holds(l):
		return grid.Lit{}
	case p.kept.Fails(l):
		return grid.Never
	}
	return grid.Lit{Ref: p.Ref(l.Ref), Min: l.Min}
}

func (p *part) addClauses() {
	var store []grid.Lit
	for _, clause := range p.whole.Clauses {
		if slices.ContainsFunc(clause, p.kept.Holds) {
			continue
		}
		first := len(store)
		for _, l := range clause {
			if !p.kept.Fails(l) {
				store = append(store, p.Lit(l))
			}
		}
		p.Clauses = append(p.Clauses, slices.Clip(store[first:]))
	}
}

func (p *part) addSums() {
	s := p.whole
	p.Objective = p.Ref(s.Objective)
	for _, t := range s.Costs {
		p.Costs = append(p.Costs, grid.Term{Ref: p.Ref(t.Ref), Coef: t.Coef})
	}
	for _, sum := range s.Sums {
		if p.kept.Fails(sum.If) {
			continue
		}
		own, highest := grid.Sum{Max: sum.Max, If: p.Lit(sum.If), Implied: sum.Implied}, int64(0)
		for k, t := range sum.Terms {
			if p.kept.IsFixed(t.Ref) && k > 0 {
				own.Max -= t.Coef * int64(p.kept[t.Ref])
			} else {
				own.Terms, highest = append(own.Terms, t), highest+t.Coef*int64(p.kept.Upper(t.Ref))
			}
		}
		if p.work += int64(4 * len(sum.Terms)); highest > own.Max {
			for k := range own.Terms {
				own.Terms[k].Ref = p.Ref(own.Terms[k].Ref)
			}
			p.Sums = append(p.Sums, own)
		}
	}
}

// addEdges leaves out those whose literal no clause of the part needs.
func (p *part) addEdges(chains []grid.Edge, plan grid.Box) {
	var fixed []grid.Edge
	for _, edges := range [2][]grid.Edge{p.whole.Edges, chains} {
		for _, e := range edges {
			switch {
			case p.kept.Holds(e.If):
				fixed = append(fixed, grid.Edge{From: p.Ref(e.From), To: p.Ref(e.To), Gap: e.Gap})
			case !p.kept.Fails(e.If) && p.names[e.If.Ref.Var()] != 0:
				p.Edges = append(p.Edges, grid.Edge{From: p.Ref(e.From), To: p.Ref(e.To), Gap: e.Gap, If: p.Lit(e.If)})
			}
		}
	}
	fixed, work := reduce(fixed, p.project(plan))
	p.Edges, p.work = append(p.Edges, fixed...), p.work+work
}

// project returns a box of the whole as one of the part.
func (p *part) project(whole grid.Box) grid.Box {
	own := make(grid.Box, len(p.Lower))
	for v, r := range p.from {
		own[2*v], own[2*v+1] = whole[r], whole[r.Neg()]
	}
	return own
}

// lift returns a solution of the part as one of the whole.
func (p *part) lift(own grid.Box) grid.Box {
	whole := slices.Clone(p.kept)
	for v, name := range p.names {
		if r := grid.Ref(2 * v); name != 0 {
			whole.Fix(r, own[name])
		} else {
			whole.Fix(r, whole[r])
		}
	}
	for _, e := range p.whole.Converses {
		if whole.Holds(e.If) && whole.Slack(e) < 0 {
			whole.Fix(e.If.Ref.Plain(), 1)
		}
	}
	return whole
}
