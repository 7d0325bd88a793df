package tighten

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/simplex"
	"gdpl/runtime/internal/solving/solver"
)

const (
	// Rounds of cuts go on while each closes this share of the gap, up to so many.
	leastClosed, mostCutRounds = 0.04, 8
)

// cut is terms >= lower, in the model's variables.
type cut struct {
	terms  []ir.Term
	lower  float64
	origin ir.OriginID
}

func withCuts(m *ir.Model, cuts []cut) *ir.Model {
	if cuts == nil {
		return m
	}
	m = m.Derive()
	for _, c := range cuts {
		m.AddRow(ir.Row{Lower: c.lower, Upper: math.Inf(1), Owner: ir.Global, Origin: c.origin}, c.terms)
	}
	return m
}

// rounds adds the cuts that the root's point misses, while they pay. It starts from a model and its problem, and the first
// round must close a given share of the gap. It also returns the root bound, or NaN.
func (o *Options) rounds(ctx context.Context, m *ir.Model, p *milp.Problem, least float64, separate func(*milp.Problem, []float64) []cut) (*ir.Model, float64) {
	best, tighter, bound := m, m, math.NaN()
	for round := 0; p != nil; round++ {
		root := simplex.New(p)
		if o.solve(ctx, root) != solver.Optimal || o.closed(bound, root.Bound()) < least {
			break
		}
		if round > 0 {
			least = leastClosed
		}
		x := root.Point(nil)
		if best, bound = withoutSlack(tighter, len(m.Rows), x), root.Bound(); round == mostCutRounds {
			break
		}
		cuts := separate(p, x)
		if cuts == nil {
			break
		}
		tighter = withCuts(best, cuts)
		p = o.compile(ctx, tighter)
	}
	return best, bound
}

// withoutSlack drops the rows after the first so many that a point is well within.
func withoutSlack(m *ir.Model, kept int, x []float64) *ir.Model {
	if len(m.Rows) == kept {
		return m
	}
	lean := m.Derive()
	lean.Rows = slices.Concat(m.Rows[:kept], slices.DeleteFunc(slices.Clone(m.Rows[kept:]), func(row ir.Row) bool {
		return ir.Activity(m.TermsOf(row), x) > row.Lower+leastMiss*(1+math.Abs(row.Lower))
	}))
	return lean
}
