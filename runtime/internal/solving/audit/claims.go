package audit

import (
	"context"
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/search"
	"gdpl/runtime/internal/solving/shape"
)

// claims checks what shapes say, by asking the plain search for a solution in which it is not so.
type claims struct {
	*Auditor
	ctx   context.Context
	whole shape.Structure
}

// never checks that no solution has some literals and some edges.
func (c claims) never(kind string, lits []grid.Lit, edges ...grid.Edge) {
	p := c.whole.Derive()
	p.Edges = append(p.Edges, edges...)
	c.refute(kind, p, lits, edges)
}

func (c claims) refute(kind string, p *grid.Problem, lits []grid.Lit, what any) {
	s := search.New(c.ctx, shape.Structure{Problem: p, Shapes: c.whole.Shapes}, search.Options{})
	solution := s.Try(lits, conflicts)
	c.judge(kind, solution == nil || s.Stuck(), "%v has %v and %+v", solution, lits, what)
}

func (c claims) checkAll(s shape.Structure) {
	for _, m := range shape.Of[shape.Machine](s) {
		c.checkMachine(m)
	}
	for _, r := range shape.Of[shape.Cumulative](s) {
		c.checkSizes(r.Tasks)
		c.checkCrowds(resource{r.Tasks, r.Needs, r.Room(s.Lower)}, nil)
	}
	for _, p := range shape.Of[shape.Packing](s) {
		c.checkPacking(p)
	}
	for _, sum := range s.Sums {
		if sum.Implied {
			c.checkImplied(sum)
		}
	}
}

// within returns the edge that keeps a point less than a distance after another.
func within(earlier, later shape.Point, distance int32) grid.Edge {
	return after(later, earlier, 1-distance)
}

// overlapping returns the presences of some tasks, and the edges under which they all share a time.
func overlapping(tasks ...shape.Task) (lits []grid.Lit, edges []grid.Edge) {
	for i, a := range tasks {
		lits = append(lits, a.Present)
		for _, b := range tasks[:i] {
			edges = append(edges, within(a.End, b.Start, 0), within(b.End, a.Start, 0))
		}
	}
	return lits, edges
}

func (c claims) checkSizes(tasks []shape.Task) {
	for _, t := range tasks {
		if t.Start.Ref != t.End.Ref || t.End.Offset-t.Start.Offset < t.Size {
			c.never("size", []grid.Lit{t.Present}, within(t.Start, t.End, t.Size))
		}
	}
}

func (c claims) checkMachine(m shape.Machine) {
	c.checkSizes(m.Tasks)
	for i, a := range m.Tasks {
		for j, b := range m.Tasks {
			both, overlap := overlapping(a, b)
			if i < j {
				c.never("machine", both, overlap...)
			}
			if m.Before[i][j] != grid.Never {
				c.never("ordering", []grid.Lit{m.Before[i][j]}, within(a.End, b.Start, 0))
			}
			if m.Setup != nil && m.Setup[i][j] > 0 {
				c.never("set-up", both, after(a.End, b.Start, 0), within(a.End, b.Start, m.Setup[i][j]))
			}
		}
	}
}

// checkCrowds checks that no set of a resource's tasks, with some others, needs too much at one time.
func (c claims) checkCrowds(r resource, others []shape.Task) {
	if r.capacity < 0 {
		lits, edges := overlapping(others...)
		c.never("resource", lits, edges...)
		return
	}
	for i, t := range r.tasks {
		c.checkCrowds(resource{r.tasks[i+1:], r.needs[i+1:], r.capacity - r.needs[i]}, append(slices.Clip(others), t))
	}
}

func (c claims) checkPacking(p shape.Packing) {
	c.checkSizes(slices.Concat(p.Along, p.Across))
	for i, along := range p.Along {
		for j := range i {
			both, one := overlapping(along, p.Along[j])
			_, other := overlapping(p.Across[i], p.Across[j])
			c.never("packing", both, append(one, other...)...)
		}
		for _, form := range p.Forms[i] {
			c.never("form", []grid.Lit{along.Present, form.When}, within(along.Start, along.End, form.Length))
			c.never("form", []grid.Lit{along.Present, form.When}, within(p.Across[i].Start, p.Across[i].End, form.Width))
		}
		if p.Sink != 0 {
			c.never("sink", []grid.Lit{along.Present}, within(along.End, shape.Point{Ref: p.Sink}, p.Tail))
		}
	}
}

func (c claims) checkImplied(sum grid.Sum) {
	opposite := grid.Sum{Max: -sum.Max - 1}
	for _, t := range sum.Terms {
		opposite.Terms = append(opposite.Terms, grid.Term{Ref: t.Ref.Neg(), Coef: t.Coef})
	}
	p := c.whole.Derive()
	p.Sums = append(p.Sums, opposite)
	c.refute("load row", p, []grid.Lit{sum.If}, opposite)
}
