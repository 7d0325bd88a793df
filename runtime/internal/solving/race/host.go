package race

// A small model with a sum of costs gets the portfolio as a guest on a searcher's core. The guest hears of the search's
// solutions, so it is never started again, but only made to wait.

import (
	"context"
	"time"

	"gdpl/runtime/internal/solving/portfolio"
)

const (
	// firstVisit is how long the search has all the cores, and how long the guest's first trial is.
	firstVisit = 30 * time.Millisecond
	// A guest that is idle waits so many times as long as it has worked.
	idleFactor = 8
)

func (r *race) hasGuest() bool { return r.threads > 1 && r.isOnTrial() && r.plan.suitsTrees() }

// newHost lets the guest keep its core while it moves the gap, or while it holds the best bound and may yet end.
func (r *race) newHost() portfolio.Host {
	length, began, then := firstVisit, time.Now(), r.incumbent.read()
	return func(ctx context.Context, mayEnd bool) {
		now := r.incumbent.read()
		if mayEnd && now.bounder == ByHiGHS || time.Since(began) < length {
			return
		}
		if now.isIdleSince(then) {
			r.loan.giveBack()
			rest(ctx, idleFactor*length, r.searched)
			r.loan.take()
		}
		length, began, then = length+length/2, time.Now(), r.incumbent.read()
	}
}
