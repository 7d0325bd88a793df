package nonlinear

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/scip"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// A solve that confirms a verdict gets this many times the nodes of the first one, plus a fixed allowance.
	// The verdict stands unless it finds a solution.
	confirmFactor, confirmNodes = 5, 2000

	// deepestSplit ends the splitting of a model whose every part leaks.
	deepestSplit = 24
)

func (s *state) engine() scip.Solver { return scip.Solver{Enough: s.rule.enough} }

// prove solves a model, compiled as a problem, and returns a bound for it: infinite if it has no solution. The model
// is the original, or a part of that which lies so many splits deep.
func (s *state) prove(ctx context.Context, m *ir.Model, p *milp.Problem, depth int) (float64, error) {
	settings := solver.Settings{Seed: s.Seed, NodeLimit: s.nodeLimit(ctx)}
	if depth == 0 {
		settings.OnBound = s.raise
	}
	answer, err := s.attempt(ctx, p, settings)
	if err == nil && answer.Verdict == solver.Optimal && scip.IsFragile(p) {
		answer, err = s.recheck(ctx, p, settings, answer)
	}
	if err == nil && s.isDoubtful(answer, depth) {
		answer, err = s.secondOpinion(ctx, p, settings, answer, depth)
	}
	switch {
	case err != nil:
		return 0, err
	case answer.Verdict == solver.Unbounded:
		return s.findRay(ctx, p)
	case answer.Verdict != solver.Optimal || s.closes(ctx, answer.Bound):
		return answer.Bound, nil
	}
	if leak, ok := leakIn(m, answer.Point); ok && depth < deepestSplit {
		bound, err := s.split(ctx, m, leak, answer.Point[leak], depth)
		return max(bound, answer.Bound), err
	}
	settings.Tolerance = verify.Tolerance
	finer, err := s.attempt(ctx, p, settings)
	if finer.Verdict == solver.Optimal && (depth > 0 || !s.rule.refutes(s.best, finer.Bound)) {
		answer.Bound = max(answer.Bound, finer.Bound)
	}
	return answer.Bound, err
}

// closes reports whether a bound proves the best solution, once that is polished.
func (s *state) closes(ctx context.Context, bound float64) bool {
	s.polishBest(ctx)
	return s.rule.proves(bound, s.best)
}

// attempt solves a problem once, and considers its points.
func (s *state) attempt(ctx context.Context, p *milp.Problem, settings solver.Settings) (solver.Answer, error) {
	settings.OnSolution = func(x []float64) { s.consider(ctx, x) }
	settings.Start = complete(ctx, s.Original, p, s.result.Point)
	answer, err := s.engine().Solve(ctx, p, settings)
	s.result.Nodes += answer.Nodes
	if answer.Verdict == solver.Infeasible {
		answer.Bound = math.Inf(1)
	}
	if answer.Point != nil {
		s.consider(ctx, answer.Point)
	}
	return answer, err
}

func (s *state) isDoubtful(a solver.Answer, depth int) bool {
	return a.Verdict == solver.Infeasible || a.Verdict == solver.Failed || depth == 0 && s.rule.refutes(s.best, a.Bound)
}

// secondOpinion solves a problem again with no presolve, where the first answer is doubtful.
func (s *state) secondOpinion(ctx context.Context, p *milp.Problem, settings solver.Settings, first solver.Answer, depth int) (solver.Answer, error) {
	p, settings.SecondOpinion, settings.OnBound = scip.WithoutRoots(p), true, nil
	if first.Verdict == solver.Infeasible && (depth > 0 || s.result.Point == nil) {
		trial, before := settings, s.best
		trial.NodeLimit = confirmNodes + confirmFactor*first.Nodes
		second, err := s.attempt(ctx, p, trial)
		switch {
		case err != nil || second.Verdict == solver.Stopped && ctx.Err() != nil:
			return solver.Unfinished(), err
		case s.best == before:
			return first, nil
		case second.Verdict == solver.Optimal:
			return second, nil
		}
	}
	return s.attempt(ctx, p, settings)
}

// recheck looks for a solution that beats the bound of an optimal answer, with the roots written in another way. If there is one, the
// caller finds that bound refuted. The answer stands if the time runs out meanwhile.
func (s *state) recheck(ctx context.Context, p *milp.Problem, settings solver.Settings, first solver.Answer) (solver.Answer, error) {
	p = scip.WithoutRoots(p)
	settings.SecondOpinion, settings.OnBound, settings.NodeLimit = scip.IsFragile(p), nil, confirmNodes+confirmFactor*first.Nodes
	second, err := s.attempt(ctx, p, settings)
	if second.Verdict == solver.Optimal && s.rule.refutes(s.best, first.Bound) {
		return second, err
	}
	return first, err
}

// leakIn returns the integer that is furthest from a whole value at a point, if any is off at all.
func leakIn(m *ir.Model, x []float64) (leak ir.VarID, found bool) {
	furthest := 0.0
	for id, v := range m.Vars[:min(len(m.Vars), len(x))] {
		if distance := math.Abs(x[id] - math.Round(x[id])); v.Integer && v.Lower < v.Upper && distance > furthest {
			leak, furthest = ir.VarID(id), distance
		}
	}
	return leak, furthest > 0
}

// split proves the parts of a model in which an integer is at its nearest value, below that, and above. In the
// first it is fixed, so that its M is gone.
func (s *state) split(ctx context.Context, m *ir.Model, id ir.VarID, value float64, depth int) (float64, error) {
	v, near, least := m.Vars[id], math.Round(value), math.Inf(1)
	for _, ends := range [][2]float64{{near, near}, {v.Lower, near - 1}, {near + 1, v.Upper}} {
		part := m.Derive()
		part.Vars = slices.Clone(m.Vars)
		if part.Vars[id].Lower, part.Vars[id].Upper = max(ends[0], v.Lower), min(ends[1], v.Upper); part.Vars[id].Lower > part.Vars[id].Upper {
			continue
		}
		p, _, err := s.compile(ctx, part)
		if err != nil {
			return math.Inf(-1), nil //nolint:nilerr // the whole compiled, and its bound stands
		}
		bound, err := s.prove(ctx, part, p, depth+1)
		if least = min(least, bound); err != nil || math.IsInf(least, -1) {
			return least, err
		}
	}
	return least, nil
}
