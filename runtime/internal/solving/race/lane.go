package race

// Where the search is favoured, HiGHS gets trials: it borrows a searcher's core for a while, and keeps it only if it
// moves the gap. Trials grow longer and rarer, so that a model that needs HiGHS loses a constant factor at most, and
// one that does not loses a few per cent. Elsewhere HiGHS works all the time.

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"gdpl/compile"
	"gdpl/runtime/internal/solving/grid"
)

const (
	// firstRestart is how long HiGHS runs before a better solution from the search may restart it.
	firstRestart = 500 * time.Millisecond
	// growth is the factor from one attempt's time to the next one's, so that little of HiGHS's work is ever lost.
	growth = 4
	// worthRestart is the share of the gap that such a solution must close.
	worthRestart = 0.2
	// worthCore is how much of the gap HiGHS must have closed in a trial, as a share of what is left.
	worthCore = 0.15
)

// loan is the core that a searcher gives up while HiGHS works.
type loan struct {
	core  sync.Mutex
	isOut atomic.Bool
}

func (l *loan) take() {
	l.core.Lock()
	l.isOut.Store(true)
}

// wait returns once the core is back.
func (l *loan) wait() {
	l.core.Lock()
	defer l.core.Unlock()
}

func (l *loan) giveBack() {
	l.isOut.Store(false)
	l.core.Unlock()
}

// trial is how long HiGHS waits, and how long it then has to show what it can do.
type trial struct{ wait, length time.Duration }

// firstTrial allows for the size of the MILP. HiGHS seldom helps with differences alone, but an LP sees much of other
// rows and of costs on choices.
func (p *plan) firstTrial() trial {
	const least, perRow = 200 * time.Millisecond, 50 * time.Microsecond
	length, g := least+perRow*time.Duration(len(p.normal.Rows)), p.structure
	if p.suitsTrees() {
		return trial{firstVisit, firstVisit}
	}
	hasSums := slices.ContainsFunc(g.Sums, func(s grid.Sum) bool {
		return !s.Implied && !g.IsObjectiveSum(s) && slices.ContainsFunc(s.Terms, func(t grid.Term) bool { return t.Coef > 1 || !g.IsBoolean(t.Ref) })
	})
	if hasSums || !p.grid.Exact || slices.ContainsFunc(g.Costs, func(t grid.Term) bool { return g.IsBoolean(t.Ref) }) {
		return trial{length / 2, length}
	}
	return trial{8 * length, length}
}

// highsLane keeps HiGHS at work until the race is over.
func (r *race) highsLane(ctx context.Context) error {
	next := trial{length: firstRestart}
	if r.isOnTrial() {
		next = r.plan.firstTrial()
	}
	if r.without.Has(HiGHS) {
		next.wait = math.MaxInt64 / 2
	}
	for pause := next.wait; rest(ctx, pause, r.searched); next = (trial{growth * next.wait, growth * next.length}) {
		now := r.incumbent.read()
		ended, cause, err := r.attempt(ctx, now, next.length)
		if pause = 0; errors.Is(err, compile.ErrMissingBound) && r.awaitSolution(ctx, now) {
			next = trial{next.wait / growth, next.length / growth}
			continue
		}
		if ended || cause == nil {
			return err
		}
		if errors.Is(cause, errIdle) {
			pause = growth * next.wait
		}
	}
	return nil
}

func (r *race) isOnTrial() bool { return r.searchers() > 0 && r.plan.favoursSearch() }

// isIdleSince reports whether HiGHS's lane has closed too little of the gap to keep its core.
func (s standing) isIdleSince(then standing) bool {
	return s.point != nil && s.closedByHiGHS-then.closedByHiGHS < worthCore*(s.best-s.bound)
}

// rest waits for a time, or until the searchers have finished. It returns false if the race is over.
func rest(ctx context.Context, length time.Duration, searched <-chan struct{}) bool {
	select {
	case <-ctx.Done():
	case <-searched:
	case <-time.After(length):
	}
	return !isOver(ctx)
}

// Why an attempt is stopped.
var (
	errStale = errors.New("the search has closed much of the gap that HiGHS began with")
	errIdle  = errors.New("HiGHS has not moved the gap")
)

// attempt runs HiGHS once, and looks at it every so often. It returns why it was stopped, if it was.
func (r *race) attempt(ctx context.Context, now standing, every time.Duration) (ended bool, cause, err error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	if r.searchers() > 0 && !r.hasGuest() && !r.plan.ordersNothing() {
		go func() { stop(r.watch(ctx, now, every)) }()
	}
	r.loan.take()
	defer r.loan.giveBack()
	ended, err = r.runHiGHS(ctx, now, 0)
	return ended, context.Cause(ctx), err
}

// watch returns when an attempt has ended, or should.
func (r *race) watch(ctx context.Context, then standing, every time.Duration) error {
	for rest(ctx, every, nil) {
		now := r.incumbent.read()
		isSearching := true
		select {
		case <-r.searched:
			isSearching = false
		default:
		}
		switch {
		case r.isOnTrial() && isSearching && now.isIdleSince(then):
			return errIdle
		case r.without.Has(Cutoff) || now.finder == ByHiGHS || now.point == nil:
		case then.best-now.best >= worthRestart*(then.best-now.bound):
			return errStale
		}
	}
	return nil
}

// awaitSolution reports whether a first solution has come, to supply the bounds that a standing lacked.
func (r *race) awaitSolution(ctx context.Context, then standing) bool {
	select {
	case <-r.incumbent.found:
	case <-r.searched:
	case <-ctx.Done():
	}
	wasIgnored := r.without.Has(Cutoff) && !r.lacksBounds
	r.lacksBounds = true
	return r.incumbent.read().point != nil && (then.point == nil || wasIgnored)
}
