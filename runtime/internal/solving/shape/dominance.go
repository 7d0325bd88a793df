package shape

import (
	"fmt"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// candidate is a task with all that moves with it in a swap, and what need not match: its window and its cost.
type candidate struct {
	start    grid.Ref
	others   []grid.Ref // its end and its presences, machine by machine
	kind     string     // equal for tasks that may be alike
	from, to int64
	slope    int64 // of its cost, left of all bends
	bends    []bend
}

// bend is a time from which the slope of a cost is greater.
type bend struct{ time, rise int64 }

func (c *candidate) slopeAt(time int64) int64 {
	slope := c.slope
	for _, b := range c.bends {
		if b.time <= time {
			slope += b.rise
		}
	}
	return slope
}

// mayLead reports whether the task loses nothing by starting before another that is like it.
func (c *candidate) mayLead(other *candidate) bool {
	return c.from <= other.from && c.to <= other.to && c.slope >= other.slope &&
		!slices.ContainsFunc(other.bends, func(b bend) bool { return c.slopeAt(b.time) < other.slopeAt(b.time) })
}

func (f *finder) orderLikeTasks(rules *Symmetry) {
	candidates := f.candidates()
	byKind := map[string][]*candidate{}
	for _, c := range candidates {
		byKind[c.kind] = append(byKind[c.kind], c)
	}
	if len(byKind) == len(candidates) {
		return
	}
	s := f.priced(candidates)
	candidates = movingAlone(candidates)
	var classes [][]*candidate
	for _, c := range candidates {
		const mostTries = 4
		at, tries := -1, 0
		for k := 0; k < len(classes) && at < 0 && tries < mostTries; k++ {
			if classes[k][0].kind == c.kind {
				if tries++; s.areAlike(classes[k][0], c) {
					at = k
				}
			}
		}
		if at < 0 {
			at, classes = len(classes), append(classes, nil)
		}
		classes[at] = append(classes[at], c)
	}
	leads := map[[2]grid.Ref]bool{}
	for _, class := range classes {
		rules.order(class, leads)
	}
	f.barOrders(rules, leads)
}

// movingAlone drops the tasks that end where another starts. A swap would move that start too, whose cost it does not
// compare, and whose own rules it could break.
func movingAlone(candidates []*candidate) []*candidate {
	isStart := map[grid.Ref]bool{}
	for _, c := range candidates {
		isStart[c.start] = true
	}
	return slices.DeleteFunc(candidates, func(c *candidate) bool {
		return slices.ContainsFunc(c.others, func(r grid.Ref) bool { return isStart[r] })
	})
}

// order adds the rule for each two of a class that can be ranked. Of two equals, the first listed leads.
func (rules *Symmetry) order(class []*candidate, leads map[[2]grid.Ref]bool) {
	for j, later := range class {
		waits := false
		for i, earlier := range class {
			if i != j && earlier.mayLead(later) && (i < j || !later.mayLead(earlier)) {
				waits, leads[[2]grid.Ref{earlier.start, later.start}] = true, true
				rules.Edges = append(rules.Edges, grid.Edge{From: earlier.start, To: later.start})
			}
		}
		if waits {
			rules.tasks++
		}
	}
}

// barOrders rules out each ordering that would start a task before one that leads it.
func (f *finder) barOrders(rules *Symmetry, leads map[[2]grid.Ref]bool) {
	for _, m := range Of[Machine](f.Structure) {
		for i, a := range m.Tasks {
			for j, b := range m.Tasks {
				// The ordering puts a's start variable at least this far before b's.
				lead := f.length(node{start: a.Start.Ref, end: a.End.Ref}) + int64(a.End.Offset) - int64(b.Start.Offset)
				if leads[[2]grid.Ref{b.Start.Ref, a.Start.Ref}] && lead > 0 && m.Before[i][j] != grid.Never {
					rules.Clauses = append(rules.Clauses, []grid.Lit{m.Before[i][j].Not()})
				}
			}
		}
	}
}

func (f *finder) candidates() (all []*candidate) {
	byStart := map[grid.Ref]*candidate{}
	for k, m := range Of[Machine](f.Structure) {
		for _, t := range m.Tasks {
			if m.Derived {
				break
			}
			c := byStart[t.Start.Ref]
			if c == nil {
				c = &candidate{start: t.Start.Ref, from: int64(f.model.Lower[t.Start.Ref]), to: int64(f.model.Lower.Upper(t.Start.Ref))}
				byStart[c.start], all = c, append(all, c)
			}
			c.kind += fmt.Sprint(k, t.Size, t.IsOptional(), t.End.Ref == c.start, " ")
			if t.End.Ref != c.start {
				c.others = append(c.others, t.End.Ref)
			}
			if t.IsOptional() {
				c.others = append(c.others, t.Present.Ref)
			}
		}
	}
	return all
}

// priced gives each task its own cost, and returns a swapper for all the rest of the model. A variable is part of that
// cost if it is a term of the objective, and has no constraint but one edge from the task's start.
func (f *finder) priced(candidates []*candidate) *swapper {
	p := &f.model.Problem
	excepted, costless := make([]bool, len(p.Boolean)), make([]bool, len(p.Boolean))
	whole := newSwapper(p, excepted, costless)
	byStart := map[grid.Ref]*candidate{}
	for _, c := range candidates {
		byStart[c.start], costless[c.start.Var()] = c, true
	}
	for _, t := range p.Costs {
		sign := 1 - 2*int64(t.Ref&1)
		into := f.fixed.Of(t.Ref.Neg())
		if c := byStart[t.Ref.Plain()]; c != nil {
			c.slope += sign * t.Coef
		} else if len(into) == 1 && len(whole.touched.Of(t.Ref.Plain())) == 2 && byStart[into[0].To.Plain()] != nil && !p.IsBoolean(t.Ref) {
			e := into[0].Mirror()
			byStart[e.From.Plain()].addCost(e, t.Coef, p.Lower)
			excepted[t.Ref.Var()], costless[t.Ref.Var()] = true, true
		}
	}
	return newSwapper(p, excepted, costless)
}

// addCost takes in weight * max(lower bound, From + Gap), where From is the start or its negative.
func (c *candidate) addCost(e grid.Edge, weight int64, bounds grid.Box) {
	free, most := int64(bounds[e.To])-int64(e.Gap), int64(bounds.Upper(e.To))-int64(e.Gap)
	if e.From == c.start {
		c.bends, c.to = append(c.bends, bend{free, weight}), min(c.to, most)
	} else {
		c.bends, c.slope, c.from = append(c.bends, bend{-free, weight}), c.slope-weight, max(c.from, -most)
	}
}

func (s *swapper) areAlike(a, b *candidate) bool {
	w := swap{}
	fits := w.pair(a.start, b.start)
	for k := range a.others {
		fits = fits && w.pair(a.others[k], b.others[k])
	}
	return fits && s.carryOrders(w, slices.Concat([]grid.Ref{a.start, b.start}, a.others, b.others)) && s.preserves(w, a.start, b.start)
}
