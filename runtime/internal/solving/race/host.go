package race

// A small model with a sum of costs gets the portfolio as a guest on a searcher's core. The guest hears of the search's
// solutions, so it is never started again, but only made to wait.

import (
	"context"
	"time"
)

const (
	// firstVisit is how long the search has all the cores, and how long the guest's first trial is.
	firstVisit = 30 * time.Millisecond
	// An engine that is idle waits so many times as long as it has worked.
	idleFactor = 8
)

func (r *race) hasGuest() bool { return r.threads > 1 && r.isOnTrial() && r.plan.suitsTrees() }

// host implements portfolio.Host.
type host struct {
	*race
	// The guest's trial.
	length time.Duration
	began  time.Time
	then   standing
}

// Visit lets the guest keep its core while it moves the gap, or while it holds the best bound and may yet end.
func (h *host) Visit(ctx context.Context, mayEnd bool) {
	now := h.incumbent.read()
	if mayEnd && now.bounder == ByHiGHS || time.Since(h.began) < h.length {
		return
	}
	if now.isIdleSince(h.then) {
		h.loan.giveBack()
		rest(ctx, idleFactor*h.length, h.searched)
		h.loan.take()
	}
	h.length, h.began, h.then = h.length+h.length/2, time.Now(), h.incumbent.read()
}

// Spare lends a second core to a guest that holds the best bound.
func (h *host) Spare(work func()) {
	if h.incumbent.read().bounder == ByHiGHS {
		h.spare.take()
		defer h.spare.giveBack()
		work()
	}
}
