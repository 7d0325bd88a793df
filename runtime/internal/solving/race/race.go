// Package race is the default route to an answer: the search on the disjunctions and HiGHS work side by side,
// share their solutions and bounds, and the first proof ends both. With one thread they take turns, measured in
// work and in nodes, so that a run can be repeated exactly.
//
// No point reaches the incumbent without passing the check against the model as written. No bound reaches it from
// a model with guessed bounds or inward rounding.
package race

import (
	"cmp"
	"context"
	"errors"
	"math"
	goruntime "runtime"
	"sync"

	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// mostSearchers bounds the searchers. More add little.
	mostSearchers = 4

	// The first turns on one thread. Each round is four times the last.
	favouredWork  = 400_000_000
	briefWork     = 4_000_000
	favouredNodes = 200
	briefNodes    = 5000

	// nanosecondsPerWork is roughly what a unit of the search's work takes.
	nanosecondsPerWork = 3
)

type race struct {
	request   mip.Request
	without   Features
	threads   int
	plan      *plan // nil if the search has nothing to work on
	incumbent *incumbent
	course    course
	loan      loan
	spare     loan          // a second one, for the portfolio
	searched  chan struct{} // closed when the searchers have finished

	// Only HiGHS's lane touches these before the race is over.
	report      mip.Result
	unbounded   *mip.Result
	lacksBounds bool
}

// Solve answers a request that is neither plain nor relaxed, and says what proved the answer, if anything did.
func Solve(ctx context.Context, request mip.Request, without Features) (*mip.Result, Prover, error) {
	running, finish := context.WithCancel(ctx)
	defer finish()
	r := &race{request: request, without: without, threads: request.Threads, incumbent: newIncumbent(request, finish)}
	if r.threads == 0 {
		r.threads = goruntime.GOMAXPROCS(0)
	}
	r.plan = firstPlan(ctx, request.Original, without)
	r.course.now.plan, r.course.without = r.plan, without
	if r.plan.countsSteps() {
		r.incumbent.rule = r.incumbent.rule.Stepped(r.plan.grid.Step())
	}
	if point := repairedStart(ctx, request); point != nil {
		r.incumbent.offer(point, "")
	}

	var err error
	if r.threads == 1 {
		err = r.alternate(running)
	} else {
		err = r.runSideBySide(running)
	}
	now := r.incumbent.read()
	switch {
	case r.unbounded != nil:
		return r.unbounded, ByHiGHS, nil
	case ctx.Err() != nil && errors.Is(err, compile.ErrMissingBound) && r.searchers() > 0:
		// With more time, a first solution might have supplied the bounds.
	case err != nil && now.prover == "" && (ctx.Err() == nil || now.point == nil):
		return nil, "", err
	}
	return r.result(now), now.prover, nil
}

// repairedStart returns the request's start as a solution, or nil.
func repairedStart(ctx context.Context, request mip.Request) []float64 {
	if len(request.Start) < len(request.Original.Vars) {
		return nil
	}
	if point, ok := verify.Clean(request.Original, request.Start); ok {
		return point
	}
	point, _ := mip.Polish(ctx, request.Original, request.Start)
	return point
}

// searchers returns how many searchers run.
func (r *race) searchers() int {
	switch {
	case !r.plan.suitsSearch() || r.without.Has(Search) && !r.plan.grid.HasArtificialBounds():
		return 0
	case r.plan.favoursSearch():
		return max(1, min(r.threads, goruntime.GOMAXPROCS(0), mostSearchers))
	}
	return 1
}

func (r *race) runSideBySide(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var group sync.WaitGroup
	failures := make([]error, r.searchers())
	for number := range failures {
		group.Go(func() {
			defer diag.Recover(&failures[number])
			s := r.newSearcher(ctx, number, len(failures))
			if len(failures) > 1 && len(failures) >= r.threads {
				s.loan, s.lends = &r.loan, number == len(failures)-1
			}
			if s.givesWay = r.plan.ordersNothing(); number == 0 {
				s.spare = &r.spare
			}
			s.run(ctx, math.MaxInt64)
		})
	}
	r.searched = make(chan struct{})
	go func() {
		group.Wait()
		close(r.searched)
	}()

	err := r.highsLane(ctx)
	if err != nil && !errors.Is(err, compile.ErrMissingBound) {
		stop()
	}
	<-r.searched
	return errors.Join(append(failures, err)...)
}

// alternate gives the search and HiGHS ever longer turns. The search goes on where it stopped. A node limit
// ends the race after the first round whose turn reaches it.
func (r *race) alternate(ctx context.Context) error {
	work, nodes := int64(briefWork), briefNodes
	if r.plan.favoursSearch() {
		work, nodes = r.plan.firstTrial().wait.Nanoseconds()/nanosecondsPerWork, favouredNodes
	}
	if r.without.Has(HiGHS) {
		work = max(work, favouredWork)
	}
	var s *searcher
	if r.searchers() > 0 {
		s = r.newSearcher(ctx, 0, 1)
	}
	for ; !isOver(ctx); work, nodes = min(4*work, math.MaxInt64/8), min(4*nodes, math.MaxInt32/8) {
		isSearching := s != nil && s.run(ctx, work)
		if isOver(ctx) {
			break
		}
		limit := nodes
		if !isSearching {
			limit = 0
		}
		r.lacksBounds = r.plan != nil && r.plan.grid.HasArtificialBounds()
		ended, err := r.runHiGHS(ctx, r.incumbent.read(), limit)
		if isSearching && errors.Is(err, compile.ErrMissingBound) {
			continue
		}
		if err != nil || ended || !isSearching || 0 < r.request.NodeLimit && r.request.NodeLimit <= nodes {
			return err
		}
	}
	return nil
}

// isOver reports whether a race was won or stopped. Neither is an error.
func isOver(ctx context.Context) bool { return ctx.Err() != nil }

// note keeps the size of HiGHS's first attempt, the warnings of its last, and the effort of all.
func (r *race) note(result *mip.Result) {
	r.report.Nodes += result.Nodes
	r.report.Compile += result.Compile
	r.report.Size, r.report.Warnings = cmp.Or(r.report.Size, result.Size), result.Warnings
}

func (r *race) result(now standing) *mip.Result {
	result := r.report
	result.Point, result.Objective, result.Bound = now.point, 0, r.incumbent.sense()*r.incumbent.rule.Proved(now.bound, now.best)+0
	switch {
	case now.point == nil && now.prover != "":
		result.Status = mip.Infeasible
	case now.point == nil:
		result.Status = mip.Unknown
	case now.prover != "":
		result.Status = mip.Optimal
	default:
		result.Status = mip.Feasible
	}
	if now.point != nil {
		result.Objective = r.incumbent.sense()*now.best + 0
	}
	return &result
}
