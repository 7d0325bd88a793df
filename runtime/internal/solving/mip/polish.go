package mip

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

// Polish returns the best solution that has the integer values of a point, rounded. The point's continuous values
// need not fit. It returns nil if there is no such solution, no best one, or no time to find it. HiGHS is not loaded
// if the model has only integers.
func Polish(ctx context.Context, m *ir.Model, x []float64) ([]float64, error) {
	point, _, err := engineFor(nil, m).polish(ctx, x)
	return point, err
}

// Duals returns, for each row of a model, the objective's change for a unit more on its binding side, with the
// integers held at their values in a solution. A row that is not in force has 0. It returns nil if the LP is not solved.
func Duals(ctx context.Context, m *ir.Model, x []float64) ([]float64, error) {
	p := chosenRows(m, x)
	holdIntegers(p, m, x)
	answer, err := engineFor(nil, m).run(ctx, p, solver.Settings{Threads: 1})
	if answer.Duals == nil {
		return nil, err
	}
	duals, rest := make([]float64, len(m.Rows)), answer.Duals
	for id, row := range m.Rows {
		if verify.Active(m, row.Owner, x) {
			duals[id], rest = m.Objective.Sense()*rest[0]+0, rest[1:]
		}
	}
	return duals, nil
}

// holdIntegers fixes the columns of a model's integers at a point, and reports whether that is within their bounds.
func holdIntegers(p *milp.Problem, m *ir.Model, x []float64) bool {
	for id, v := range m.Vars {
		if !v.Integer {
			continue
		}
		if !(v.Lower-verify.Noise <= x[id] && x[id] <= v.Upper+verify.Noise) {
			return false
		}
		p.ColLower[id], p.ColUpper[id] = x[id], x[id]
	}
	return true
}

// polish also gives the LP's verdict, which is Failed if its point does not pass the check.
func (e engine) polish(ctx context.Context, x []float64) ([]float64, solver.Verdict, error) {
	m := e.model
	x = verify.Round(m, x)
	for _, d := range m.Disjunctions {
		if !verify.Decided(m, d, x) {
			return nil, solver.Infeasible, nil
		}
	}
	p := chosenRows(m, x)
	if !holdIntegers(p, m, x) {
		return nil, solver.Infeasible, nil
	}
	verdict := solver.Failed
	for _, s := range []solver.Settings{
		{Threads: 1, Tolerance: tightTolerance},
		{Threads: 1, Tolerance: tightTolerance, SecondOpinion: true},
		{Threads: 1, Tolerance: verify.Tolerance, SecondOpinion: true},
	} {
		answer, err := e.run(ctx, p, s)
		if err != nil || answer.Verdict == solver.Stopped || answer.Verdict == solver.Unbounded && s.SecondOpinion {
			return nil, answer.Verdict, err
		}
		if answer.Verdict == solver.Infeasible {
			verdict = solver.Infeasible
		}
		if point, ok := verify.Clean(m, answer.Point); ok && answer.Verdict == solver.Optimal {
			return point, solver.Optimal, nil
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
func (e engine) complete(ctx context.Context, p *milp.Problem, x []float64) []float64 {
	if len(x) == len(p.Cost) {
		return x
	}
	answer, _ := e.run(ctx, withIntegersAt(p, x), solver.Settings{Threads: 1, NodeLimit: 1}) // the solve proper meets any error again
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
func (e engine) outOfRange(p *milp.Problem) error {
	for col := range p.Cost {
		if scale.ExtentOf(p.ColLower[col], p.ColUpper[col]).High >= solver.Infinite {
			return e.describe(&solver.RangeError{Origin: p.ColOrigin[col]})
		}
	}
	for r := range p.RowStart {
		_, coefs := p.Row(r)
		if unit := scale.ExtentOf(coefs...).High; unit > 0 &&
			scale.ExtentOf(p.RowLower[r], p.RowUpper[r]).High >= solver.Infinite/2*math.Min(1, unit) {
			return e.describe(&solver.RangeError{Origin: p.RowOrigin[r]})
		}
	}
	return nil
}
