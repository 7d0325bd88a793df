package nonlinear

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

// state is that of one Solve. Its objective values are turned to be minimised.
type state struct {
	mip.Request
	rule   rule
	sense  float64
	result mip.Result

	best, bound float64
	polished    bool       // whether the best solution is
	poles       []ir.VarID // as the problem has them
	open        *opening   // an argument that is left without a bound
}

// Solve answers the Original of a request, which names no other model, solver or cut-off. When the context ends, it
// returns what it has, with no error.
func Solve(ctx context.Context, r mip.Request) (*mip.Result, error) {
	s := newState(r)
	work := s.solve
	if r.Relax {
		work = s.relax
	}
	if err := work(ctx); err != nil && !errors.Is(err, ctx.Err()) {
		return nil, located(r.Original, err)
	}
	return s.conclude(), nil
}

func newState(r mip.Request) *state {
	return &state{Request: r, rule: ruleFor(r), sense: r.Original.Objective.Sense(), best: math.Inf(1), bound: math.Inf(-1)}
}

func (s *state) solve(ctx context.Context) error {
	if s.usableStart() {
		s.consider(ctx, s.Start)
	}
	m, p, err := s.prepare(ctx)
	if err != nil {
		return err
	}
	bound, err := s.prove(ctx, m, p, 0)
	if err != nil || s.result.Runaway != nil {
		return err
	}
	s.polishBest(ctx)
	if s.rule.refutes(s.best, s.bound) {
		s.bound = math.Inf(-1)
	}
	if s.poles == nil && !s.rule.refutes(s.best, bound) {
		s.bound = max(s.bound, bound)
	}
	return s.checkEnd(ctx)
}

func (s *state) usableStart() bool {
	return len(s.Start) == len(s.Original.Vars) && !slices.ContainsFunc(s.Start, math.IsNaN)
}

// compile reformulates a model, and counts the time.
func (s *state) compile(ctx context.Context, m *ir.Model) (*milp.Problem, diag.List, error) {
	began := time.Now()
	defer func() { s.result.Compile += time.Since(began) }()
	return compile.ToMILPContext(ctx, m, compile.MILPOptions{Method: s.Method, Plain: s.Plain, Relax: s.Relax})
}

// raise takes in a bound from a run that has not ended. One that would end the solve waits to be confirmed.
func (s *state) raise(bound float64) {
	if s.poles != nil || bound <= s.bound || math.IsInf(bound, 0) || s.rule.proves(bound, s.best) {
		return
	}
	if s.bound = bound; s.OnBound != nil {
		s.OnBound(s.sense*bound + 0)
	}
}

// checkEnd tells the user why a solve that was not stopped has proved nothing.
func (s *state) checkEnd(ctx context.Context) error {
	if err := cmp.Or(s.checkPoles(), s.checkOpen()); err != nil {
		return err
	}
	m, proved := s.Original, s.rule.proves(s.bound, s.best) || math.IsInf(s.bound, 1)
	switch {
	case proved || s.poles != nil:
	case s.open != nil:
		s.result.Warnings = append(s.result.Warnings, m.MissingBound(s.open.in, s.open.id, s.open.Var, diag.Warnf))
	case ctx.Err() == nil && s.NodeLimit == 0:
		d := diag.Warnf(m.SiteOf(m.Objective.Origin).Span, "SCIP ran into numerical trouble, and could not prove its answer")
		s.result.Warnings = append(s.result.Warnings, d.Hint("tighten the bounds, change the units so that values are near 1, or allow a larger gap"))
	}
	return nil
}

// checkPoles refuses a solution that has run up to a pole: it is as good as the margin lets it be, and no optimum.
func (s *state) checkPoles() error {
	m, x := s.Original, s.result.Point
	if x == nil {
		return nil
	}
	for _, f := range verify.FunctionsInForce(m, x) {
		if slices.Contains(s.poles, f.Result) && math.Abs(f.Last().Value(x)) < verify.Tolerance {
			arg := f.Last().Format(m.VarName)
			return diag.Errorf(m.SiteOf(m.Vars[f.Result].Origin).Span, "the best solution runs into the pole of %s, where %s is 0", m.TermName(f), arg).
				Hint("give %s a bound that keeps it away from 0", arg)
		}
	}
	return nil
}

func (s *state) conclude() *mip.Result {
	r, bound := &s.result, min(s.bound, s.best)
	switch {
	case r.Runaway != nil:
		r.Status, r.Point, bound = mip.Unbounded, nil, math.Inf(-1)
	case math.IsInf(bound, 1):
		r.Status = mip.Infeasible
	case s.rule.proves(bound, s.best):
		r.Status = mip.Optimal
	case r.Point != nil:
		r.Status = mip.Feasible
	}
	r.Bound = s.sense*bound + 0
	return r
}

// relax solves the compiled model with every column continuous. That is still nonlinear, and is solved globally.
func (s *state) relax(ctx context.Context) error {
	p, warnings, err := s.compile(ctx, s.Original)
	if err != nil {
		return err
	}
	s.result.Size, s.result.Warnings = p.Size(), warnings
	answer, err := s.engine().Solve(ctx, p, solver.Settings{Seed: s.Seed})
	if answer.Point != nil && answer.Verdict != solver.Unbounded {
		point := answer.Point[:len(s.Original.Vars)]
		for id, value := range point {
			if point[id] = verify.Tidy(value); math.IsNaN(value) || math.IsInf(value, 0) {
				point[id] = 0
			}
		}
		s.improve(point, verify.Objective(s.Original, point))
	}
	if answer.Verdict == solver.Infeasible {
		answer.Bound = math.Inf(1)
	}
	if p.Poles == nil {
		s.bound = answer.Bound
	}
	return err
}

// located turns a solver's complaint about numbers into an error at their place.
func located(m *ir.Model, err error) error {
	beyond, ok := errors.AsType[*solver.RangeError](err)
	if !ok {
		return err
	}
	return diag.Errorf(m.SiteOf(beyond.Origin).Span, "the numbers of %s are beyond the solver: %v", m.Name(beyond.Origin), beyond).
		Hint("change the units of its variables, or tighten their bounds")
}
