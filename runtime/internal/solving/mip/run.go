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

// run has HiGHS solve a problem, once. Objective values in the settings and the answer are turned to be minimised.
// A run without presolve is a second opinion, and is scaled differently too.
func run(ctx context.Context, m *ir.Model, p *milp.Problem, s highs.Settings) (highs.Answer, error) {
	c, err := condition(m, p, s)
	switch {
	case err != nil:
		return highs.Answer{}, err
	case c.impossible:
		return highs.Answer{Verdict: highs.Infeasible}, nil
	case len(c.Cost) == 0:
		return highs.Answer{Verdict: highs.Optimal, Point: c.restore(nil), Bound: c.Offset}, nil
	}
	if err := c.relaxWideColumns(ctx); err != nil {
		return highs.Answer{}, err
	}
	own := s
	own.AbsoluteGap *= c.costScale
	if s.Cutoff != nil {
		own.Cutoff = new(*s.Cutoff * c.costScale)
	}
	if s.Start != nil {
		own.Start = c.reduce(s.Start)
	}
	if s.OnSolution != nil {
		own.OnSolution = func(x []float64) { s.OnSolution(c.restore(x)) }
	}
	if s.OnBound != nil {
		own.OnBound = func(bound float64) { s.OnBound(bound / c.costScale) }
	}
	answer, err := highs.Run(ctx, &c.Problem, own)
	if answer.Point != nil {
		answer.Point = c.restore(answer.Point)
	}
	answer.Bound /= c.costScale
	return answer, err
}

// runConfirmed is run, with a second try without presolve when HiGHS fails, finds no solution, or finds an easy optimum.
func runConfirmed(ctx context.Context, m *ir.Model, p *milp.Problem, s highs.Settings) (highs.Answer, error) {
	first, err := run(ctx, m, p, s)
	easy := first.Nodes == 0 && len(p.Col) <= modestEntries || first.Nodes <= fewNodes && len(p.Col) <= fewEntries
	if err == nil && first.Verdict == highs.Optimal && easy && slices.Contains(p.Integer, true) {
		return recheck(ctx, m, p, s, first)
	}
	if err != nil || first.Verdict != highs.Infeasible && first.Verdict != highs.Failed {
		return first, err
	}
	s.NoPresolve, s.Tolerance = true, 0
	if first.Verdict == highs.Failed {
		return run(ctx, m, p, s)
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
	second, err := run(ctx, m, p, trial)
	switch {
	case err != nil || second.Verdict == highs.Optimal || second.Verdict == highs.Unbounded:
		return second, err
	case second.Verdict == highs.Stopped && ctx.Err() != nil:
		return highs.Answer{Bound: math.Inf(-1)}, nil
	case second.Verdict == highs.Stopped && found && s.Cutoff == nil:
		return run(ctx, m, p, s)
	default:
		return first, nil
	}
}

// recheck looks for a point that beats the bound of an optimal answer, with presolve off.
func recheck(ctx context.Context, m *ir.Model, p *milp.Problem, s highs.Settings, first highs.Answer) (highs.Answer, error) {
	if extentOf(p.Cost...).high == 0 {
		return first, nil
	}
	s.NoPresolve, s.Tolerance, s.Start, s.OnBound = true, 0, nil, nil
	trial := s
	trial.NodeLimit, trial.OnSolution = fewNodes, nil
	trial.Cutoff = new(first.Bound - max(s.AbsoluteGap, max(s.RelativeGap, verify.Noise)*math.Abs(first.Bound)))
	second, err := run(ctx, m, p, trial)
	if err != nil || second.Point == nil || valueOf(p, second.Point) >= *trial.Cutoff {
		return first, nil //nolint:nilerr // the other scaling may not fit HiGHS's range
	}
	// A point that gains by a leak alone says nothing against the first answer.
	exact, _ := run(ctx, m, withIntegersAt(p, second.Point), highs.Settings{Threads: 1, Tolerance: tightTolerance})
	if exact.Verdict == highs.Infeasible || exact.Verdict == highs.Optimal && exact.Bound >= *trial.Cutoff {
		return first, nil
	}
	if s.OnSolution != nil {
		s.OnSolution(first.Point)
		s.OnSolution(second.Point)
	}
	if second.Verdict == highs.Optimal {
		return second, nil
	}
	return run(ctx, m, p, s)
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
