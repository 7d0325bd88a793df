package primal

// A flip changes one disjunction to another member, and solves the LP again. The duals say which flips to try. Those of
// the chosen member's rows put a price on each of its variables, which is what the rest of the model pays for a unit
// more. A flip should then cost about those prices times the step to the other member. For a line of a power grid that
// is its flow times the difference in prices (Fuller, Ramasra and Cha 2012), and for a generator its profit.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// A run of flips ends after so many in a row that gain nothing.
	mostFlops = 12
	// A flip that breaks a row of integers is paired with one of the cheapest few that mend it, of so many tried.
	partners, mostSuitors = 4, 1000
)

// flip is a change from one indicator to another, with an estimate of its cost.
type flip struct {
	off, on ir.VarID
	cost    float64
}

func (f flip) apply(x []float64) { x[f.off], x[f.on] = 0, 1 }
func (f flip) undo(x []float64)  { x[f.off], x[f.on] = 1, 0 }

// flips goes from the incumbent through flips that gain, for as long as a move may take.
func (s *Search) flips(ctx context.Context, _ int) float64 {
	from, best := s.Incumbent.Best()
	if len(from) < len(s.model.Vars) {
		return math.Inf(1)
	}
	if best < s.flipped { // the flips that failed are tried again only after a gain by other means
		clear(s.flops)
	}
	now := s.pieces.optimum(ctx, from, math.Inf(1))
	for end := s.now() + overtime*s.allowance(); now.Point != nil && s.now() < end; {
		next := s.flipOnce(ctx, now)
		if next.Point == nil {
			break
		}
		now = next
	}
	value := s.submit(ctx, now.Point)
	s.flipped = min(best, value)
	return value
}

// flipOnce returns the LP's answer after the first flip that gains, or one with no point.
func (s *Search) flipOnce(ctx context.Context, now solver.Answer) solver.Answer {
	all := s.priced(now)
	order := slices.DeleteFunc(slices.Clone(all), func(f flip) bool { return f.cost >= 0 })
	slices.SortStableFunc(order, func(a, b flip) int { return s.flops[a.on] - s.flops[b.on] })
	tried := 0
	for _, f := range order {
		x := slices.Clone(now.Point)
		if s.flops[f.on]++; s.flipWithPartner(x, f, all) {
			if next := s.pieces.optimum(ctx, x, now.Bound-2*s.Rule.Noise(now.Bound)); next.Point != nil {
				return next
			}
		}
		if tried++; tried == mostFlops {
			break
		}
	}
	return solver.Unfinished()
}

// flipWithPartner makes a flip, and a second one if the rows of integers call for it. It reports whether they then hold.
func (s *Search) flipWithPartner(x []float64, f flip, all []flip) bool {
	f.apply(x)
	broken, isBroken := s.brokenLogic(x, f)
	if !isBroken {
		return true
	}
	var mending []flip
	suitors := 0
	for _, other := range all {
		if len(mending) == partners || suitors == mostSuitors {
			break
		}
		if x[other.off] == 0 || x[other.on] == 1 || !slices.Contains(s.rowsOf[other.off], broken) && !slices.Contains(s.rowsOf[other.on], broken) {
			continue
		}
		other.apply(x)
		suitors++
		_, breaksOwn := s.brokenLogic(x, other)
		_, breaksFirst := s.brokenLogic(x, f)
		if other.undo(x); !breaksOwn && !breaksFirst {
			mending = append(mending, other)
		}
	}
	if mending == nil {
		return false
	}
	mending[s.random.IntN(len(mending))].apply(x)
	return true
}

// brokenLogic returns a row of integers alone that a point misses, among those with a flip's indicators.
func (s *Search) brokenLogic(x []float64, f flip) (ir.RowID, bool) {
	for _, id := range slices.Concat(s.rowsOf[f.off], s.rowsOf[f.on]) {
		row := s.model.Rows[id]
		if verify.Active(s.model, row.Owner, x) && verify.Excess(s.model, row, x) > 0 &&
			!slices.ContainsFunc(s.model.TermsOf(row), func(t ir.Term) bool { return !s.model.Vars[t.Var].Integer }) {
			return id, true
		}
	}
	return 0, false
}

// priced lists the flips between members that hold no disjunctions, the cheapest first.
func (s *Search) priced(now solver.Answer) (all []flip) {
	x, step := now.Point, slices.Clone(now.Point)
	for _, d := range s.model.Disjunctions {
		members := s.model.MembersOf(d)
		at := slices.IndexFunc(members, func(member ir.DisjunctID) bool { return x[s.indicator(member)] == 1 })
		if at < 0 || !s.isLeaf(members[at]) {
			continue
		}
		for _, other := range members {
			if f := (flip{off: s.indicator(members[at]), on: s.indicator(other)}); x[f.on] == 0 && s.isLeaf(other) {
				f.cost = s.reducedCost(f.on, now.Duals) - s.reducedCost(f.off, now.Duals) + s.stepCost(members[at], other, now, step)
				all = append(all, f)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b flip) int { return cmp.Compare(a.cost, b.cost) })
	return all
}

func (s *Search) reducedCost(id ir.VarID, duals []float64) float64 {
	cost := s.costs[id]
	for _, row := range s.rowsOf[id] {
		if duals[row] == 0 {
			continue
		}
		terms := s.model.TermsOf(s.model.Rows[row])
		cost -= duals[row] * terms[slices.IndexFunc(terms, func(t ir.Term) bool { return t.Var == id })].Coef
	}
	return cost
}

// stepCost prices the step from an LP's point to a member, by the duals of the chosen one. The slice step is scratch
// space that equals the point before and after.
func (s *Search) stepCost(chosen, other ir.DisjunctID, now solver.Answer, step []float64) (cost float64) {
	for _, id := range s.tree.Rows(other) {
		s.project(step, s.model.Rows[id])
	}
	for _, id := range s.tree.Rows(chosen) {
		for _, t := range s.model.TermsOf(s.model.Rows[id]) {
			cost += now.Duals[id] * t.Coef * (step[t.Var] - now.Point[t.Var])
		}
	}
	for _, id := range s.tree.Rows(other) {
		for _, t := range s.model.TermsOf(s.model.Rows[id]) {
			step[t.Var] = now.Point[t.Var]
		}
	}
	return cost
}

// project moves a point onto a row. The variables that stand in the fewest rows move the most.
func (s *Search) project(x []float64, row ir.Row) {
	terms := s.model.TermsOf(row)
	activity := ir.Activity(terms, x)
	miss := min(max(activity, row.Lower), row.Upper) - activity
	ease := func(t ir.Term) float64 {
		if s.model.Vars[t.Var].Integer {
			return 0
		}
		return math.Pow(float64(len(s.rowsOf[t.Var])), -4)
	}
	total := 0.0
	for _, t := range terms {
		total += ease(t)
	}
	for _, t := range terms {
		if miss != 0 && total > 0 {
			x[t.Var] += miss * ease(t) / total / t.Coef
		}
	}
}
