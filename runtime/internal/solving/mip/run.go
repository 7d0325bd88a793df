package mip

import (
	"context"
	"errors"
	"math"
	"slices"

	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// tightTolerance is a hundredth of a check's. HiGHS allows 1e-10, but then often fails.
	tightTolerance = 1e-9

	// Without presolve, some plain contradictions take for ever, such as 2x - 2y = 1 in unbounded integers. So the
	// solve that confirms infeasibility gets this many times the nodes of the first one, plus a fixed allowance,
	// and the verdict stands unless it finds a point.
	confirmFactor = 10
	confirmNodes  = 2000

	// HiGHS's presolve loses the optimum of about one small problem in some thousands. An optimum is confirmed where
	// that is cheap: if presolve did all the work on a modest problem, or a small one took few nodes.
	fewEntries, fewNodes = 1000, 100
	modestEntries        = 10_000
)

// engine is a solver at work on the problems of one model, which names their parts in errors.
type engine struct {
	solver.Solver
	model *ir.Model
}

// engineFor takes HiGHS if it is given no solver.
func engineFor(s solver.Solver, m *ir.Model) engine {
	if s == nil {
		s = highs.Solver{}
	}
	return engine{s, m}
}

// on returns the same solver, at work on another model.
func (e engine) on(m *ir.Model) engine { return engine{e.Solver, m} }

// run solves a problem once.
func (e engine) run(ctx context.Context, p *milp.Problem, s solver.Settings) (solver.Answer, error) {
	answer, err := e.Solve(ctx, p, s)
	if beyond, ok := errors.AsType[*solver.RangeError](err); ok {
		err = e.describe(beyond)
	}
	return answer, err
}

func (e engine) describe(beyond *solver.RangeError) error {
	span, name := e.model.SiteOf(beyond.Origin).Span, e.model.Name(beyond.Origin)
	if beyond.High == 0 {
		return diag.Errorf(span, "%s calls for values of %g or more, which the solver takes for infinite", name, solver.Infinite).
			Hint("change the units, or leave out a bound that only stands for infinity")
	}
	return diag.Errorf(span, "the coefficients of %s are too far apart for the solver: from %.3g to %.3g", name, beyond.Low, beyond.High).
		Hint("change the units of its variables, or tighten their bounds")
}

// runConfirmed is run, with a second try without presolve when HiGHS fails, finds no solution, or finds an easy optimum.
func (e engine) runConfirmed(ctx context.Context, p *milp.Problem, s solver.Settings) (solver.Answer, error) {
	first, err := e.run(ctx, p, s)
	easy := first.Nodes == 0 && len(p.Col) <= modestEntries || first.Nodes <= fewNodes && len(p.Col) <= fewEntries
	if err == nil && first.Verdict == solver.Optimal && easy && slices.Contains(p.Integer, true) {
		return e.recheck(ctx, p, s, first)
	}
	if err != nil || first.Verdict != solver.Infeasible && first.Verdict != solver.Failed {
		return first, err
	}
	s.SecondOpinion, s.Tolerance = true, 0
	if first.Verdict == solver.Failed {
		return e.run(ctx, p, s)
	}
	if s.Cutoff != nil && first.Nodes > 1 {
		return first, nil // this is a proof of optimality like any other, and was not presolve's doing
	}
	trial, found := s, false
	trial.NodeLimit, trial.OnBound = confirmNodes+confirmFactor*first.Nodes, nil
	trial.OnSolution = func(x []float64) {
		found = true
		if s.OnSolution != nil {
			s.OnSolution(x)
		}
	}
	second, err := e.runTwice(ctx, p, trial)
	switch {
	case err != nil || second.Verdict == solver.Optimal || second.Verdict == solver.Unbounded:
		return second, err
	case second.Verdict == solver.Stopped && ctx.Err() != nil:
		return solver.Unfinished(), nil //nolint:nilerr // a stop is a verdict
	case second.Verdict == solver.Stopped && found && s.Cutoff == nil:
		return e.run(ctx, p, s)
	default:
		return first, nil
	}
}

// runTwice is run, with another try at a tight tolerance if a small MILP is refuted at its root. Where a row's side is
// within the usual tolerance of a bound, HiGHS can lose a wide feasible region, with or without presolve.
func (e engine) runTwice(ctx context.Context, p *milp.Problem, s solver.Settings) (solver.Answer, error) {
	first, err := e.run(ctx, p, s)
	if err != nil || first.Verdict != solver.Infeasible || first.Nodes > 1 || len(p.Col) > modestEntries || !slices.Contains(p.Integer, true) {
		return first, err
	}
	s.Tolerance, s.NodeLimit = tightTolerance, fewNodes
	if second, err := e.run(ctx, p, s); err == nil && (second.Verdict == solver.Optimal || second.Point != nil) {
		return second, nil
	}
	return first, nil
}

// recheck looks for a point that beats the bound of an optimal answer, with presolve off.
func (e engine) recheck(ctx context.Context, p *milp.Problem, s solver.Settings, first solver.Answer) (solver.Answer, error) {
	if scale.ExtentOf(p.Cost...).High == 0 {
		return first, nil
	}
	s.SecondOpinion, s.Tolerance, s.Start, s.OnBound = true, 0, nil, nil
	trial := s
	trial.NodeLimit, trial.OnSolution = fewNodes, nil
	trial.Cutoff = new(first.Bound - max(s.AbsoluteGap, max(s.RelativeGap, verify.Noise)*math.Abs(first.Bound)))
	second, err := e.run(ctx, p, trial)
	if err != nil || second.Point == nil || valueOf(p, second.Point) >= *trial.Cutoff {
		return first, nil //nolint:nilerr // the other scaling may not fit HiGHS's range
	}
	// A point that gains by a leak alone says nothing against the first answer.
	exact, _ := e.run(ctx, withIntegersAt(p, second.Point), solver.Settings{Threads: 1, Tolerance: tightTolerance})
	if exact.Verdict == solver.Infeasible || exact.Verdict == solver.Optimal && exact.Bound >= *trial.Cutoff {
		return first, nil
	}
	if s.OnSolution != nil {
		s.OnSolution(first.Point)
		s.OnSolution(second.Point)
	}
	if second.Verdict == solver.Optimal {
		return second, nil
	}
	return e.run(ctx, p, s)
}

// valueOf returns the objective value of a point, turned to be minimised.
func valueOf(p *milp.Problem, x []float64) float64 {
	value := p.Offset
	for col, cost := range p.Cost {
		value += cost * x[col]
	}
	if p.Maximize {
		return -value
	}
	return value
}

// withoutObjective returns a problem for which any solution will do.
func withoutObjective(p *milp.Problem) *milp.Problem {
	plain := *p
	plain.Cost, plain.Offset = make([]float64, len(p.Cost)), 0
	return &plain
}
