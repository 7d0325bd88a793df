// Package portfolio solves a model that has no shape for the search to use: a plant, a grid, a network.
//
// It picks a reformulation by measuring, adds cuts, and tightens the bounds by LP. Then three engines share the threads and
// their solutions: the MILP solver, trees on the disjunctions, and heuristics. The first proof ends them all.
package portfolio

import (
	"cmp"
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/primal"
	"gdpl/runtime/internal/solving/simplex"
	"gdpl/runtime/internal/solving/verify"
)

type portfolio struct {
	mip.Request
	host         Host
	isRepeatable bool
	began        time.Time
	finish       func() // ends the lanes

	incumbent *incumbent
	attempts  attempts
	nodes     atomic.Int64
}

// Solve is mip.Solve, with help. On one thread it can be repeated exactly, unless incumbents come from elsewhere. The host
// may be nil.
func Solve(ctx context.Context, r mip.Request, host Host) (*mip.Result, error) {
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
	p := &portfolio{Request: r, host: host, isRepeatable: r.Threads == 1 && r.Incumbents == nil, began: began, incumbent: newIncumbent(r)}
	ctx, p.finish = context.WithCancel(ctx)
	defer p.finish()
	defer p.incumbent.follow(ctx, r)()
	run := p.sideBySide
	if p.isRepeatable {
		run = p.inTurn
	}
	result, err := run(ctx, first)
	if err != nil {
		return nil, err
	}
	// The size is that of the MILP that export writes, whatever the lanes had time to make of it.
	result.Size, result.Compile, result.Nodes = first.problem.Size(), result.Compile+compiling, result.Nodes+int(p.nodes.Load())
	return p.incumbent.merged(result), nil
}

// newSearch returns nil if the heuristics have nothing to work on.
func (p *portfolio) newSearch(ctx context.Context, f formulation, number int) *primal.Search {
	return primal.New(ctx, primal.Options{
		Original: p.Original, Model: f.model, Problem: f.problem, Method: f.method, Rule: p.Rule(),
		Solver: simplex.Solver{Solver: p.Solver}, Incumbent: p.incumbent, Seed: uint64(p.Seed) + uint64(number)<<32, Repeatable: p.isRepeatable,
	})
}

// prove hands a formulation to the solver.
func (p *portfolio) prove(ctx context.Context, f formulation, yield func(), nodes int) (*mip.Result, error) {
	r := p.Request
	r.Model, r.Method, r.Presolved, r.Yield, r.NodeLimit = f.model, f.method, true, yield, nodes
	r.OnBound = p.incumbent.hearSolver
	r.OnSolution = func(point []float64, objective float64) {
		p.incumbent.keep(point, p.incumbent.sense*objective)
	}
	if point, _ := p.incumbent.Best(); point != nil {
		r.Start = point
	}
	if !p.isRepeatable {
		r.Incumbents = p.incumbent.news
	}
	if r.Threads -= p.helpers(); p.attempts.current() != nil {
		r.Threads = 1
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
