package mip

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/verify"
)

// Polish returns the best solution that has the integer values of a point, rounded. The point's continuous values
// need not fit. It returns nil if there is no such solution, no best one, or no time to find it. HiGHS is not loaded
// if the model has only integers.
func Polish(ctx context.Context, m *ir.Model, x []float64) ([]float64, error) {
	point, _, err := polish(ctx, m, x)
	return point, err
}

// polish also gives the LP's verdict, which is Failed if its point does not pass the check.
func polish(ctx context.Context, m *ir.Model, x []float64) ([]float64, highs.Verdict, error) {
	x = verify.Round(m, x)
	for _, d := range m.Disjunctions {
		if !verify.Decided(m, d, x) {
			return nil, highs.Infeasible, nil
		}
	}
	p := chosenRows(m, x)
	for id, v := range m.Vars {
		if !v.Integer {
			continue
		}
		if !(v.Lower-verify.Noise <= x[id] && x[id] <= v.Upper+verify.Noise) {
			return nil, highs.Infeasible, nil
		}
		p.ColLower[id], p.ColUpper[id] = x[id], x[id]
	}
	verdict := highs.Failed
	for _, s := range []highs.Settings{
		{Threads: 1, Tolerance: tightTolerance},
		{Threads: 1, Tolerance: tightTolerance, NoPresolve: true},
		{Threads: 1, Tolerance: verify.Tolerance, NoPresolve: true},
	} {
		answer, err := run(ctx, m, p, s)
		if err != nil || answer.Verdict == highs.Stopped || answer.Verdict == highs.Unbounded && s.NoPresolve {
			return nil, answer.Verdict, err
		}
		if answer.Verdict == highs.Infeasible {
			verdict = highs.Infeasible
		}
		if point, ok := verify.Clean(m, answer.Point); ok && answer.Verdict == highs.Optimal {
			return point, highs.Optimal, nil
		}
	}
	return nil, verdict, nil
}

// chosenRows returns the LP of the rows that are in force at a point.
func chosenRows(m *ir.Model, x []float64) *milp.Problem {
	p := &milp.Problem{Maximize: m.Objective.Maximize, Offset: m.Objective.Constant}
	for _, v := range m.Vars {
		v.Integer = false
		p.AddColumn(v)
	}
	for _, t := range m.Objective.Terms {
		p.Cost[t.Var] = t.Coef
	}
	for _, row := range m.Rows {
		if verify.Active(m, row.Owner, x) {
			p.AddRow(row.Lower, row.Upper, m.TermsOf(row), row.Origin)
		}
	}
	return p
}

// complete extends a solution to the columns that the compiler added, or returns nil.
func complete(ctx context.Context, m *ir.Model, p *milp.Problem, x []float64) []float64 {
	if len(x) == len(p.Cost) {
		return x
	}
	answer, _ := run(ctx, m, withIntegersAt(p, x), highs.Settings{Threads: 1, NodeLimit: 1}) // the solve proper meets any error again
	return answer.Point
}

// withIntegersAt fixes a problem's integers at their rounded values in a point, which may be short.
func withIntegersAt(p *milp.Problem, x []float64) *milp.Problem {
	rest := *p
	rest.ColLower, rest.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for col, value := range x {
		if p.Integer[col] {
			value = math.Round(value)
			rest.ColLower[col], rest.ColUpper[col] = max(value, p.ColLower[col]), min(value, p.ColUpper[col])
		}
	}
	return &rest
}

// outOfRange returns an error at the first bound or side of a problem that HiGHS takes for infinite, or nil.
func outOfRange(m *ir.Model, p *milp.Problem) error {
	for col := range p.Cost {
		if extentOf(p.ColLower[col], p.ColUpper[col]).high >= infinite {
			return tooLarge(m, p.ColOrigin[col])
		}
	}
	for r := range p.RowStart {
		_, coefs := p.Row(r)
		if unit := extentOf(coefs...).high; unit > 0 &&
			extentOf(p.RowLower[r], p.RowUpper[r]).high >= infinite/2*math.Min(1, unit) {
			return tooLarge(m, p.RowOrigin[r])
		}
	}
	return nil
}
