package mip

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"gdpl/compile"
	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

// polishGrace is how long the last point may be polished after the time is up.
const polishGrace = 200 * time.Millisecond

// state is that of one Solve. Its objective values are turned to be minimised.
type state struct {
	Request
	engine engine
	result Result
	err    error // the first that a listener met

	sense float64
	rule  gap.Rule
	limit float64 // the cut-off, with a margin for HiGHS's tolerances

	best       float64
	bound      float64 // can be relied on
	lastChoice choice
	rayTried   bool
}

// Solve solves one model. When the context ends, it returns what it has, with no error.
func Solve(ctx context.Context, r Request) (*Result, error) {
	s := newState(r)
	options := compile.MILPOptions{Method: r.Method, Plain: r.Plain, Relax: r.Relax, Presolved: r.Presolved}
	began := time.Now()
	p, warnings, err := compile.ToMILPContext(ctx, s.Model, options)
	s.result.Compile, s.result.Warnings = time.Since(began), warnings
	switch {
	case r.BranchOnMissingBounds && errors.Is(err, compile.ErrMissingBound):
		err = s.repair(ctx)
	case err != nil:
	case r.Relax:
		s.result.Size = p.Size()
		err = s.relax(ctx, p)
	default:
		s.result.Size = p.Size()
		err = s.solve(ctx, p)
	}
	if err := cmp.Or(err, s.err); err != nil && !errors.Is(err, ctx.Err()) {
		return nil, err
	}
	return s.conclude(), nil
}

func newState(r Request) *state {
	r.Model = cmp.Or(r.Model, r.Original)
	s := &state{Request: r, sense: r.Original.Objective.Sense(), limit: r.Limit(), best: math.Inf(1), bound: math.Inf(-1)}
	s.engine, s.rule = engineFor(r.Solver, r.Model), r.Rule()
	return s
}

// meets reports whether a bound proves the best solution good enough.
func (s *state) meets(bound float64) bool { return s.rule.Proves(s.rule.Lift(bound), s.best) }

// closes reports whether a bound leaves nothing to look for.
func (s *state) closes(bound float64) bool { return bound >= s.limit || s.meets(bound) }

// contradicts reports whether the best solution proves a bound wrong.
func (s *state) contradicts(bound float64) bool { return s.rule.Refutes(s.best, bound) }

func (s *state) solve(ctx context.Context, p *milp.Problem) error {
	if s.usableStart() {
		s.consider(ctx, s.Start)
	}
	spread := spreadOf(p)
	if spread > hopelessSpread {
		return s.repair(ctx)
	}
	settings := s.settings()
	settings.Yield = s.Yield
	if spread <= trustedSpread {
		settings.OnBound = s.raise
	}
	stop := s.relay(ctx, p, &settings)
	answer, err := s.attempt(ctx, p, settings)
	if stop(); err != nil || s.result.Runaway != nil {
		return err
	}
	if answer.Verdict == solver.Stopped {
		// A bound that rests on a fairly large M serves to show a gap, though not to prove an optimum.
		if spread <= doubtfulSpread {
			s.raise(answer.Bound)
		}
		return nil
	}
	if spread <= trustedSpread && s.closes(answer.Bound) && !s.contradicts(answer.Bound) {
		s.settle(answer.Bound)
		return nil
	}
	return s.repair(ctx)
}

// relay passes the request's incumbents to a solve, extended to its problem, until the function it returns is called.
func (s *state) relay(ctx context.Context, p *milp.Problem, settings *solver.Settings) (stop func()) {
	if s.Incumbents == nil {
		return func() {}
	}
	ctx, stop = context.WithCancel(ctx)
	extended := make(chan []float64)
	settings.Incumbents = extended
	go func() {
		var out chan []float64
		for point := []float64(nil); ; {
			select {
			case <-ctx.Done():
				return
			case out <- point:
				out = nil
			case found := <-s.Incumbents:
				if full := s.engine.complete(ctx, p, found); full != nil {
					point, out = full, extended
				}
			}
		}
	}()
	return stop
}

func (s *state) usableStart() bool {
	if len(s.Start) != len(s.Original.Vars) || len(s.Start) == 0 {
		return false
	}
	for id, v := range s.Original.Vars {
		if v.Integer && (math.IsNaN(s.Start[id]) || math.IsInf(s.Start[id], 0)) {
			return false
		}
	}
	return true
}

// settings ask for less than the whole gap, since polishing may lose some.
func (s *state) settings() solver.Settings {
	settings := solver.Settings{
		AbsoluteGap: s.rule.Finest() / 2, Resolution: s.rule.Resolution(), Threads: s.Threads, Seed: s.Seed, NodeLimit: s.NodeLimit,
	}
	if s.rule.IsLoose() {
		settings.RelativeGap = s.rule.Share() - gap.Default/2
	}
	if s.Cutoff != nil {
		settings.Cutoff = &s.limit
	}
	return settings
}

// attempt solves a compiled problem and considers its points. The answer's bound is the cut-off's at most, and
// infinite if there is neither a cut-off nor a solution.
func (s *state) attempt(ctx context.Context, p *milp.Problem, settings solver.Settings) (solver.Answer, error) {
	settings.OnSolution = func(x []float64) { s.consider(ctx, x) }
	if s.result.Point != nil && s.best <= s.limit {
		settings.Start = s.engine.complete(ctx, p, s.result.Point)
	}
	answer, err := s.engine.runConfirmed(ctx, p, settings)
	if err == nil && answer.Verdict == solver.Unbounded {
		settings.Cutoff, settings.OnBound = nil, nil
		answer, err = s.engine.runConfirmed(ctx, withoutObjective(p), settings)
		answer.Bound = math.Inf(-1)
	}
	if err != nil {
		return answer, err
	}
	if answer.Verdict == solver.Infeasible {
		answer.Bound = math.Inf(1)
	}
	answer.Bound = min(answer.Bound, s.limit)
	s.result.Nodes += answer.Nodes
	if answer.Point != nil {
		s.consider(ctx, answer.Point)
	}
	return answer, s.err
}

// raise takes in a bound from a run that has not ended. One that would end the solve waits to be confirmed.
func (s *state) raise(bound float64) {
	if !s.closes(bound) {
		s.settle(bound)
	}
}

// settle takes in a bound that can be relied on.
func (s *state) settle(bound float64) {
	if bound = s.rule.Lift(bound); bound <= s.bound {
		return
	}
	s.bound = bound
	if shown := min(bound, s.best); s.OnBound != nil && !math.IsInf(shown, 0) {
		s.OnBound(s.sense*shown + 0)
	}
}

func (s *state) conclude() *Result {
	r := &s.result
	bound := min(s.bound, s.best)
	switch {
	case r.Status == Unbounded || r.Runaway != nil:
		r.Status, r.Point, bound = Unbounded, nil, math.Inf(-1)
	case math.IsInf(bound, 1):
		r.Status = Infeasible
	case s.bound >= s.limit && s.best > s.limit:
		r.Status, r.Point = CutOff, nil
	case s.meets(bound):
		r.Status = Optimal
	case r.Point != nil:
		r.Status = Feasible
	}
	r.Bound = s.sense*s.rule.Proved(bound, s.best) + 0
	return r
}

// relax solves an LP relaxation.
func (s *state) relax(ctx context.Context, p *milp.Problem) error {
	settings := solver.Settings{Threads: s.Threads, Seed: s.Seed, Tolerance: tightTolerance}
	answer, err := s.engine.runConfirmed(ctx, p, settings)
	if err == nil && answer.Verdict == solver.Unbounded {
		answer, err = s.engine.runConfirmed(ctx, withoutObjective(p), settings)
		if err == nil && answer.Verdict == solver.Optimal {
			if s.result.Runaway, err = s.engine.on(s.Original).findRay(ctx, p); s.result.Runaway == nil {
				err = cmp.Or(err, s.engine.outOfRange(p))
			}
			s.result.Status = Unbounded
			return err
		}
	}
	switch {
	case err != nil:
		return err
	case answer.Verdict == solver.Infeasible:
		s.bound = math.Inf(1)
	case answer.Verdict == solver.Optimal:
		point := answer.Point[:len(s.Original.Vars)]
		value := verify.Objective(s.Original, point)
		for id := range point {
			point[id] = verify.Tidy(point[id])
		}
		s.improve(point, value)
		s.settle(s.best)
	case answer.Verdict == solver.Failed:
		s.result.Warnings = append(s.result.Warnings, numericalTrouble(s.Model, ir.NoOrigin))
	}
	return nil
}
