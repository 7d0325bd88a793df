package search

import (
	"math"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/propagator"
)

// repairer branches as a MILP solver does: only on the choices that the relaxation's optimum violates.
type repairer struct {
	relaxation propagator.Guide
	choices    [][]lit                          // each has a literal with edges
	clean      struct{ version, conflicts int } // when a look last found none violated
}

func newRepairer(e *engine, relaxation propagator.Guide) repairer {
	r := repairer{relaxation: relaxation}
	r.clean.version = -1
	hasEdges := func(l lit) bool { return len(e.arcsIf.Of(l.Ref)) > 0 }
	for v, isBoolean := range e.problem.Boolean {
		if l := grid.Truth(ref(2 * v)); isBoolean && hasEdges(l) && hasEdges(l.Not()) && !e.isFixed(l.Ref) {
			r.choices = append(r.choices, []lit{l, l.Not()})
		}
	}
	for _, clause := range e.problem.Clauses {
		count, holds := 0, false
		for _, l := range clause {
			if holds = holds || e.holds(l); hasEdges(l) {
				count++
			}
		}
		if count > 1 && !holds {
			r.choices = append(r.choices, clause)
		}
	}
	return r
}

// repair returns a decision on the most active violated choice, and of those the one that is violated most.
func (b *brancher) repair() (decision lit, ok bool) {
	values, version := b.relaxation.Optimum()
	if b.clean.version == version && b.clean.conflicts == int(b.conflicts) {
		return decision, false
	}
	best := 0.0
	for _, choice := range b.choices {
		l, violation, activity := b.violation(values, choice)
		if score := (activity + b.order.reward*leastActivity) * math.Sqrt(float64(violation)); score > best {
			decision, best, ok = l, score, true
		}
	}
	if b.work += int64(4 * len(b.choices)); !ok {
		b.clean.version, b.clean.conflicts = version, int(b.conflicts)
	}
	return decision, ok
}

// leastActivity ranks the choices that have been in no recent conflict, as a share of one conflict's reward.
const leastActivity = 0.01

// violation returns by how much some values miss a choice, and what to decide about it: a guard if one is open, and
// else the literal that they miss least.
func (b *brancher) violation(values grid.Box, choice []lit) (decision lit, missed int64, activity float64) {
	guard := lit{}
	for _, l := range choice {
		if b.holds(l) {
			return decision, 0, 0
		}
	}
	missed = math.MaxInt64
	for _, l := range choice {
		if b.fails(l) {
			continue
		}
		activity += b.order.activity[l.Ref.Var()]
		switch slack := b.slack(values, l); {
		case slack == math.MaxInt64:
			guard = l
		case slack >= 0:
			return decision, 0, 0
		case -slack < missed:
			decision, missed = l, -slack
		}
	}
	if missed == math.MaxInt64 {
		return decision, 0, 0
	}
	if guard != (lit{}) {
		decision = b.phase(guard)
	}
	return decision, missed, activity
}

// relaxed returns a bound that moves a variable to the relaxation's value, if that is still open to it.
func (b *brancher) relaxed(r ref) (lit, bool) {
	if b.relaxation == nil {
		return lit{}, false
	}
	values, _ := b.relaxation.Optimum()
	switch value := values[r]; {
	case !values.IsFixed(r) || value < b.lower[r] || value > b.upper(r):
		return lit{}, false
	case value > b.lower[r]:
		return lit{Ref: r, Min: value}, true
	default:
		return grid.AtMost(r, value), true
	}
}
