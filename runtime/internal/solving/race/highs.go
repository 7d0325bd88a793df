package race

import (
	"context"
	"errors"
	"time"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/shape"
)

const (
	// firstRestart is how long HiGHS runs before a better solution from the search may restart it. Each restart
	// quadruples the wait, so little of its work is ever lost.
	firstRestart = 500 * time.Millisecond
	// worthRestart is the share of the gap that such a solution must close.
	worthRestart = 0.2
	// stepRoom is the share of a step added to a cut-off, so that the next value is not on its very edge.
	stepRoom = 0.01
)

// runHiGHS gives HiGHS the model as tight as the standing allows, and puts what it finds on the board. It
// reports whether HiGHS came to an end.
func (r *race) runHiGHS(ctx context.Context, now standing, nodes int) (bool, error) {
	request, sense := r.request, r.board.sense()
	request.Model, request.Start, request.NodeLimit = r.request.Original, now.point, nodes
	request.OnSolution = func(point []float64, _ float64) { r.board.offer(point, ByHiGHS) }
	request.OnBound = func(bound float64) { r.board.raise(min(sense*bound, now.best), ByHiGHS) }
	if r.plan.suitsSearch() {
		request.Threads = max(1, r.threads-r.searchers())
	}
	r.tighten(&request, now)

	result, err := mip.Solve(ctx, request)
	if err != nil {
		return false, err
	}
	r.note(result)
	if result.Point != nil {
		r.board.offer(result.Point, ByHiGHS)
	}
	switch result.Status {
	case mip.Unbounded:
		r.unbounded = result
		r.board.concede()
	case mip.Optimal:
		request.OnBound(result.Bound)
		r.board.concede()
	case mip.CutOff, mip.Infeasible:
		if now.point != nil && request.Cutoff == nil {
			return true, nil // it denies a solution that passed the check, so its word is worth nothing
		}
		r.board.raise(now.best, ByHiGHS)
	default:
		request.OnBound(result.Bound)
		return false, nil
	}
	return true, nil
}

// tighten limits a request to solutions that beat the best one, which shrinks every bound and every M, and adds
// the cuts.
func (r *race) tighten(request *mip.Request, now standing) {
	switch {
	case now.point == nil:
	case r.without.Has(Cutoff) && !r.lacksBounds:
	case r.plan.countsSteps() && !r.without.Has(Integral) && len(request.Original.Objective.Terms) > 0:
		next := r.plan.grid.Below(now.best)
		limit := (1-stepRoom)*r.plan.grid.Bound(next) + stepRoom*r.plan.grid.Bound(next+1)
		if now.best-limit > clearOfNoise*r.board.noise(now.best) && next < grid.Limit {
			request.Model, request.Start, request.Cutoff = upTo(request.Model, limit), nil, new(r.board.sense()*limit)
			break
		}
		fallthrough
	default:
		request.Model = upTo(request.Model, r.board.asGood(now.best))
	}
	if r.plan.favoursSearch() && !r.without.Has(Cuts) {
		request.Model = r.withCuts(request.Model)
	}
}

func (r *race) withCuts(model *ir.Model) *ir.Model {
	tight, feasible := compile.Presolve(model)
	if !feasible {
		return model
	}
	p := newPlan(r.request.Original, grid.Options{Outer: true, Implied: tight.Vars}, r.without)
	if p == nil || !p.grid.Proves() || p.grid.Boxed {
		return model
	}
	return shape.WithCuts(model, p.grid, p.structure)
}

// highsLane keeps HiGHS at work until the race is over. searched is closed when the searchers have finished.
func (r *race) highsLane(ctx context.Context, searched <-chan struct{}) error {
	for wait := firstRestart; ctx.Err() == nil; wait *= 4 {
		now := r.board.read()
		attempt, restart := context.WithCancel(ctx)
		if r.searchers() > 0 && !r.without.Has(Cutoff) {
			go r.restartWhenStale(attempt, restart, now, wait)
		}
		ended, err := r.runHiGHS(attempt, now, 0)
		wasRestarted := attempt.Err() != nil
		restart()
		if errors.Is(err, compile.ErrMissingBound) && r.awaitSolution(ctx, now, searched) {
			continue
		}
		if ended || !wasRestarted {
			return err
		}
	}
	return nil
}

// awaitSolution reports whether a first solution has come, to supply the bounds that a standing lacked.
func (r *race) awaitSolution(ctx context.Context, then standing, searched <-chan struct{}) bool {
	select {
	case <-r.board.found:
	case <-searched:
	case <-ctx.Done():
	}
	wasIgnored := r.without.Has(Cutoff) && !r.lacksBounds
	r.lacksBounds = true
	return r.board.read().point != nil && (then.point == nil || wasIgnored)
}

// restartWhenStale stops an attempt once the search has closed much of the gap that it began with.
func (r *race) restartWhenStale(attempt context.Context, restart func(), then standing, wait time.Duration) {
	for {
		select {
		case <-attempt.Done():
			return
		case <-time.After(wait):
		}
		now := r.board.read()
		if now.finder != ByHiGHS && now.point != nil && then.best-now.best >= worthRestart*(then.best-now.bound) {
			restart()
		}
	}
}
