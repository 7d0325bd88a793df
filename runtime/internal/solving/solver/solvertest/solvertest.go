// Package solvertest is the conformance suite of solver.Solver.
package solvertest

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solver"
)

// Run checks that a solver keeps every promise of the interface.
func Run(t *testing.T, s solver.Solver) {
	for name, check := range map[string]func(suite){
		"verdicts": suite.verdicts, "at once": suite.atOnce, "cut-off": suite.cutoff, "start": suite.start,
		"incumbents": suite.incumbents, "listeners and interrupt": suite.listeners, "node limit": suite.nodeLimit,
		"duals": suite.duals, "range": suite.outOfRange, "loaded LP": suite.loaded,
	} {
		t.Run(name, func(t *testing.T) { check(suite{t, s}) })
	}
}

type suite struct {
	*testing.T
	solver solver.Solver
}

func (s suite) solve(p *milp.Problem, settings solver.Settings) solver.Answer {
	s.Helper()
	settings.Threads = max(1, settings.Threads)
	answer, err := s.solver.Solve(s.Context(), p, settings)
	if err != nil {
		s.Error(err)
	}
	return answer
}

func (s suite) expect(what string, got solver.Answer, verdict solver.Verdict, bound float64) {
	s.Helper()
	if got.Verdict != verdict || verdict == solver.Optimal && (!near(got.Bound, bound) || got.Point == nil) {
		s.Errorf("%s: got %+v, want verdict %d and bound %v", what, got, verdict, bound)
	}
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*math.Abs(b) }

func (s suite) verdicts() {
	whole, free := ir.Var{Lower: -inf, Upper: inf, Integer: true}, ir.Var{Upper: inf}
	for name, c := range map[string]struct {
		problem *milp.Problem
		verdict solver.Verdict
		bound   float64
	}{
		"a maximum":        {knapsack(), solver.Optimal, -21},
		"no columns":       {&milp.Problem{Offset: 3}, solver.Optimal, 3},
		"all fixed":        {problem([]ir.Var{{Lower: 2, Upper: 2}}, []float64{4}, []float64{1, 1, 3}), solver.Optimal, 8},
		"a tiny row":       {problem([]ir.Var{free}, []float64{-1}, []float64{-inf, 1e-14, 2e-14}), solver.Optimal, -2},
		"a huge cost":      {problem([]ir.Var{free}, []float64{1e25}, []float64{3, 1, inf}), solver.Optimal, 3e25},
		"no point":         {problem([]ir.Var{free, free}, []float64{1, 1}, []float64{-inf, 1, 1, -1}), solver.Infeasible, 0},
		"no whole point":   {problem([]ir.Var{whole, whole}, []float64{0, 0}, []float64{3.2, 1, 1.5, 3.2}), solver.Infeasible, 0},
		"no least":         {problem([]ir.Var{free, free}, []float64{-1, 0}, []float64{0, 1, -1, 0}), solver.Unbounded, 0},
		"a bound of 1e+30": {problem([]ir.Var{{Lower: -1e30, Upper: 1e30}}, []float64{1}, []float64{2, 1, inf}), solver.Optimal, 2},
	} {
		s.expect(name, s.solve(c.problem, solver.Settings{}), c.verdict, c.bound)
		s.expect(name+", again", s.solve(c.problem, solver.Settings{SecondOpinion: true, Tolerance: 1e-9}), c.verdict, c.bound)
	}
}

func (s suite) atOnce() {
	var group sync.WaitGroup
	p := knapsack()
	for worker := range 4 {
		group.Go(func() {
			for round := range 3 {
				s.expect("a worker", s.solve(p, solver.Settings{Threads: (worker + round) % 3, Seed: -round}), solver.Optimal, -21)
			}
		})
	}
	group.Wait()
}

func (s suite) cutoff() {
	s.expect("above the optimum", s.solve(knapsack(), solver.Settings{Cutoff: new(-20.5)}), solver.Optimal, -21)
	// A point that is worse than the cut-off may come back, but then the bound shows it.
	if got := s.solve(knapsack(), solver.Settings{Cutoff: new(-21.5)}); got.Verdict != solver.Infeasible && got.Bound < -21.5 {
		s.Errorf("below the optimum: got %+v", got)
	}
}

func (s suite) start() {
	p, needle := haystack()
	s.expect("from the optimum", s.solve(p, solver.Settings{Start: needle, NodeLimit: 1}), solver.Optimal, 0)
}

func (s suite) incumbents() {
	p, needle := haystack()
	incumbents := make(chan []float64, 1)
	var once sync.Once
	offer := func([]float64) { once.Do(func() { incumbents <- needle }) }
	s.expect("told of the optimum", s.solve(p, solver.Settings{OnSolution: offer, Incumbents: incumbents, NodeLimit: 50_000}), solver.Optimal, 0)
}

func (s suite) listeners() {
	p, _ := haystack()
	ctx, cancel := context.WithCancel(s.Context())
	defer cancel()
	points, bounds := 0, 0
	heard := func(count *int) {
		if *count++; points > 0 && bounds > 0 {
			cancel()
		}
	}
	got, err := s.solver.Solve(ctx, p, solver.Settings{
		OnSolution: func(x []float64) {
			if heard(&points); len(x) != len(p.Cost) {
				s.Errorf("a point has %d values", len(x))
			}
		},
		OnBound: func(bound float64) {
			if heard(&bounds); bound > 1e-6 {
				s.Errorf("the bound %v passes the optimum", bound)
			}
		},
	})
	if err != nil || got.Verdict != solver.Stopped {
		s.Errorf("interrupted: got %+v, %v", got, err)
	}
	if got, err := s.solver.Solve(ctx, knapsack(), solver.Settings{}); err != nil || got.Verdict != solver.Stopped || got.Bound != -inf {
		s.Errorf("with no time: got %+v, %v", got, err)
	}
}

func (s suite) nodeLimit() {
	p, _ := haystack()
	first, second := s.solve(p, solver.Settings{NodeLimit: 20}), s.solve(p, solver.Settings{NodeLimit: 20})
	if first.Verdict != solver.Stopped || first.Nodes > 20 || first.Iterations == 0 || !slices.Equal(first.Point, second.Point) {
		s.Errorf("got %+v and %+v", first, second)
	}
}

func (s suite) duals() {
	for _, unit := range []float64{1, 1e-9, 1e9} {
		got := s.solve(bakery(unit), solver.Settings{})
		if want := []float64{0, -1 / unit, -1}; !slices.EqualFunc(got.Duals, want, near) {
			s.Errorf("in units of %v: the duals are %v, not %v", unit, got.Duals, want)
		}
	}
}

func (s suite) outOfRange() {
	p := problem([]ir.Var{{Lower: 1e25, Upper: inf, Origin: 7}}, []float64{1})
	_, err := s.solver.Solve(s.Context(), p, solver.Settings{})
	if beyond, ok := errors.AsType[*solver.RangeError](err); !ok || beyond.Origin != 7 {
		s.Errorf("got %v", err)
	}
}

func (s suite) loaded() {
	p := bakery(1e9)
	p.Integer[0] = true
	lp, err := s.solver.Load(s.Context(), p)
	if err != nil {
		s.Fatal(err)
	}
	defer lp.Close()
	s.expect("as loaded", lp.Solve(s.Context(), 0), solver.Optimal, -10)
	lp.SetBounds(0, 0, 0.5)
	s.expect("narrowed", lp.Solve(s.Context(), 0), solver.Optimal, -8.5)
	lp.SetCutoff(-8.4)
	s.expect("within a cut-off", lp.Solve(s.Context(), 0), solver.Optimal, -8.5)
	lp.SetBounds(0, 5, 6)
	s.expect("narrowed too far", lp.Solve(s.Context(), 0), solver.Infeasible, 0)
	lp.SetBounds(0, 0, inf)
	lp.Minimize([]ir.Term{{Var: 1, Coef: -1e-12}})
	got := lp.Solve(s.Context(), 0)
	if s.expect("with another objective", got, solver.Optimal, -4e-12); len(got.Duals) != 3 || !near(got.Duals[1], -1e-21) {
		s.Errorf("the duals are %v", got.Duals)
	}
	ctx, cancel := context.WithCancel(s.Context())
	cancel()
	s.expect("with no time", lp.Solve(ctx, 0), solver.Stopped, 0)
}
