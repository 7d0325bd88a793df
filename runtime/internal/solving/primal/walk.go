package primal

// With its choices fixed, a model is an LP, and the optimum often lies where another member of some disjunction holds
// too: a neuron at its threshold, a rectangle that is both left of and below another. Changing to that member costs
// nothing, and lets the LP move on. So a walk goes from one such LP to the next, while it gains.

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/verify"
)

// idleSteps is how many steps in a row may gain nothing before a walk ends.
const idleSteps = 4

// walk submits the end of a walk from a point's integer values, and returns what submit does.
func (s *Search) walk(ctx context.Context, from []float64) float64 {
	if len(from) < len(s.model.Vars) {
		return math.Inf(1)
	}
	x, value := verify.Round(s.model, from), math.Inf(1)
	for idle := 0; idle < idleSteps; idle++ {
		next := s.pieces.optimum(ctx, x, math.Inf(1)).Point
		if next == nil {
			break
		}
		if x = verify.Round(s.model, next); !s.Rule.Proves(s.valueOf(x), value) {
			idle = -1
		}
		if value = s.valueOf(x); !s.shift(x, idle < 0) {
			break
		}
	}
	value = s.submit(ctx, x)
	s.walked = min(s.walked, value)
	return value
}

// shift changes disjunctions to other members that hold at a point: all that it can, or a random half. It reports
// whether there are any.
func (s *Search) shift(x []float64, all bool) (found bool) {
	for _, d := range s.model.Disjunctions {
		members := s.model.MembersOf(d)
		at := slices.IndexFunc(members, func(member ir.DisjunctID) bool { return x[s.indicator(member)] == 1 })
		if at < 0 || !s.isLeaf(members[at]) {
			continue
		}
		offset := s.random.IntN(len(members))
		for k := range members {
			other := members[(k+offset)%len(members)]
			if x[s.indicator(other)] == 0 && s.isLeaf(other) && s.change(x, members[at], other) {
				if found = true; !all && s.random.IntN(2) == 0 {
					x[s.indicator(members[at])], x[s.indicator(other)] = 1, 0
				}
				break
			}
		}
	}
	return found
}

// isLeaf reports whether a disjunct can be switched with no regard to other disjunctions.
func (s *Search) isLeaf(d ir.DisjunctID) bool {
	return len(s.tree.Nested(d)) == 0 && len(s.tree.Homes(d)) == 1 && s.isOpen(s.indicator(d))
}

// change chooses one disjunct in the place of another, if the point stays a solution and costs no more.
func (s *Search) change(x []float64, from, to ir.DisjunctID) bool {
	off, on := s.indicator(from), s.indicator(to)
	if s.costs[on] > s.costs[off] {
		return false
	}
	x[off], x[on] = 0, 1
	breaks := func(id ir.RowID) bool {
		row := s.model.Rows[id]
		return verify.Active(s.model, row.Owner, x) && verify.Excess(s.model, row, x) > 0
	}
	if slices.ContainsFunc(s.tree.Rows(to), breaks) || slices.ContainsFunc(s.rowsOf[on], breaks) || slices.ContainsFunc(s.rowsOf[off], breaks) {
		x[off], x[on] = 1, 0
		return false
	}
	return true
}
