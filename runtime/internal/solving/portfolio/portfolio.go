// Package portfolio solves a model that has no shape for the search to use: a plant, a grid, a network.
//
// One lane proves. It picks a reformulation by measuring, adds cuts, tightens the bounds by LP, and hands the MILP to
// the solver. The other lane looks for solutions, passes each to the solver while that runs, and on a small model tries
// a proof of its own. On one thread the heuristics go first, with their effort counted and not timed.
package portfolio

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"sync"
	"time"

	"gdpl/internal/diag"
	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/primal"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// On one thread, the heuristics go on until they have failed in a row once for so many integers, or so often.
	integersPerFailure, mostFailures = 30, 6
	// They also stop within this share of the root bound, where the solver's own heuristics do well.
	nearRoot = 0.02
	// mostHelpers bounds the threads that look for solutions. They share only the best one, so more add little.
	mostHelpers = 4
)

type portfolio struct {
	mip.Request
	incumbent *incumbent
	finish    func() // ends the lanes
}

// Solve is mip.Solve, with help.
func Solve(ctx context.Context, r mip.Request) (*mip.Result, error) {
	began := time.Now()
	r.Model = cmp.Or(r.Model, r.Original)
	first, ok := firstFormulation(ctx, r)
	if !ok {
		return mip.Solve(ctx, r)
	}
	compiling := time.Since(began)
	if r.Threads = cmp.Or(r.Threads, runtime.GOMAXPROCS(0)); r.Solver == nil {
		r.Solver = highs.Solver{}
	}
	p := &portfolio{Request: r, incumbent: newIncumbent(r)}
	run := p.sideBySide
	if r.Threads == 1 {
		run = p.inTurn
	}
	result, err := run(ctx, first)
	if err != nil {
		return nil, err
	}
	// The size is that of the MILP that export writes, whatever the lanes had time to make of it.
	result.Size, result.Compile = first.problem.Size(), result.Compile+compiling
	result = p.incumbent.merged(result)
	if r.Cutoff != nil && result.Status == mip.Optimal && p.incumbent.isBeyond(*r.Cutoff) {
		result.Status, result.Point = mip.CutOff, nil
	}
	return result, nil
}

func (p *portfolio) inTurn(ctx context.Context, first formulation) (*mip.Result, error) {
	strong := p.strengthened(ctx, first)
	if s := p.newSearch(ctx, strong, 0); s != nil {
		p.incumbent.raise(s.RootBound())
		for ctx.Err() == nil && s.Failures() <= min(s.Choices()/integersPerFailure, mostFailures) && !p.incumbent.isNear(nearRoot) {
			s.Step(ctx)
		}
		s.Close()
	}
	return p.prove(ctx, p.narrowed(ctx, strong))
}

// handover brings a helper what the proving lane makes of the model.
type handover struct {
	strong, narrow chan formulation
	// early ends with the helpers, or as soon as the first formulation is known to have the wrong method.
	early context.Context
}

func (p *portfolio) sideBySide(ctx context.Context, first formulation) (*mip.Result, error) {
	ctx, p.finish = context.WithCancel(ctx)
	early, abandon := context.WithCancel(ctx)
	defer abandon()
	failures := make([]error, p.helpers())
	h := handover{make(chan formulation, len(failures)), make(chan formulation, 1), early}
	var group sync.WaitGroup
	defer group.Wait()
	defer p.finish()
	for number := range failures {
		group.Go(func() {
			defer diag.Recover(&failures[number])
			p.help(ctx, number, first, h)
		})
	}
	strong := p.strengthened(ctx, first)
	for range failures {
		h.strong <- strong
	}
	if strong.method != first.method {
		abandon()
	}
	narrow := p.narrowed(ctx, strong)
	h.narrow <- narrow
	result, err := p.prove(ctx, narrow)
	p.finish()
	group.Wait()
	return result, errors.Join(append(failures, err)...)
}

// helpers returns how many threads look for solutions: one in three.
func (p *portfolio) helpers() int { return min(p.Threads-1, (p.Threads+1)/3, mostHelpers) }

// newSearch returns nil if the heuristics have nothing to work on.
func (p *portfolio) newSearch(ctx context.Context, f formulation, number int) *primal.Search {
	return primal.New(ctx, primal.Options{
		Original: p.Original, Model: f.model, Problem: f.problem, Method: f.method, Rule: p.Rule(),
		Solver: p.Solver, Incumbent: p.incumbent, Seed: uint64(p.Seed) + uint64(number)<<32, Repeatable: p.Threads == 1,
	})
}

// help is a lane of heuristics. It starts on the first formulation, so that a first solution waits for nothing.
func (p *portfolio) help(ctx context.Context, number int, first formulation, h handover) {
	s := p.newSearch(h.early, first, number)
	defer func() { s.Close() }()
	for s != nil && len(h.strong) == 0 && h.early.Err() == nil {
		s.Step(h.early)
	}
	select {
	case strong := <-h.strong:
		if strong.problem != first.problem {
			s.Close()
			s = p.newSearch(ctx, strong, number)
		}
	case <-ctx.Done():
	}
	if s != nil {
		p.improve(ctx, s, h.narrow)
	}
}

// improve runs the heuristics to the end. The lane that gets the narrowed formulation shares its time with a tree.
func (p *portfolio) improve(ctx context.Context, s *primal.Search, narrow <-chan formulation) {
	var t *tree
	for ctx.Err() == nil {
		select {
		case f := <-narrow:
			if t = p.newTree(ctx, f); t != nil {
				defer t.Close()
			}
		default:
		}
		began := time.Now()
		if s.Step(ctx); t != nil && t.run(ctx, time.Since(began)) {
			return
		}
	}
}

// prove is the lane of the solver.
func (p *portfolio) prove(ctx context.Context, f formulation) (*mip.Result, error) {
	r := p.Request
	r.Model, r.Method, r.Presolved = f.model, f.method, true
	r.OnSolution = func(point []float64, objective float64) {
		p.incumbent.keep(point, p.incumbent.sense*objective)
	}
	if point, _ := p.incumbent.Best(); point != nil {
		r.Start = point
	}
	if r.Threads > 1 {
		r.Threads, r.Incumbents = r.Threads-p.helpers(), p.incumbent.news
	}
	result, err := mip.Solve(ctx, r)
	if err != nil || !p.isRefuted(result) {
		return result, err
	}
	r.Model, r.Method, r.Presolved, r.Incumbents = p.Model, p.Method, p.Presolved, nil
	r.Start, _ = p.incumbent.Best()
	return mip.Solve(ctx, r)
}

// isRefuted reports whether a result denies that there is a solution such as the incumbent, which passed the check.
func (p *portfolio) isRefuted(result *mip.Result) bool {
	point, value := p.incumbent.Best()
	switch {
	case point == nil:
		return false
	case result.Status == mip.CutOff:
		return value < p.incumbent.sense**p.Cutoff
	case result.Status == mip.Infeasible:
		return len(point) < len(p.Model.Vars) || verify.Check(p.Model, point) == nil
	}
	return result.Status == mip.Optimal && p.incumbent.rule.Refutes(value, p.incumbent.sense*result.Bound)
}
