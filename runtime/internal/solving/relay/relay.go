// Package relay passes news between a solver at work on a thread of its own and the goroutine that asked for the solve.
//
// That goroutine waits apart, and passes on what the solver's callbacks leave in a mailbox. So a slow listener never
// holds the solver up, and a cancelled run is simply left behind, to stop at its next callback.
package relay

import (
	"context"
	"math"
	"sync"

	"gdpl/internal/diag"
	"gdpl/runtime/internal/solving/solver"
)

// Mailbox holds the latest solution and bound of one run, and the latest incumbent on its way there.
type Mailbox struct {
	news chan struct{}

	mutex            sync.Mutex
	point, incumbent []float64
	bound, delivered float64
}

// New returns an empty mailbox.
func New() *Mailbox {
	return &Mailbox{news: make(chan struct{}, 1), bound: math.Inf(-1), delivered: math.Inf(-1)}
}

// PostPoint leaves a solution, which the caller gives up.
func (b *Mailbox) PostPoint(point []float64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.point = point
	b.ring()
}

// PostBound leaves a bound.
func (b *Mailbox) PostBound(bound float64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if bound != b.bound {
		b.bound = bound
		b.ring()
	}
}

func (b *Mailbox) ring() {
	select {
	case b.news <- struct{}{}:
	default:
	}
}

// TakeIncumbent returns the solution that waits for the solver, or nil.
func (b *Mailbox) TakeIncumbent() (point []float64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	point, b.incumbent = b.incumbent, nil
	return point
}

// Await starts a run, and serves the listeners and incumbents of its settings until it or the context ends. The
// function reduce fits an incumbent to the run's problem.
func (b *Mailbox) Await(ctx context.Context, s solver.Settings, reduce func([]float64) []float64, run func() (solver.Answer, error)) (solver.Answer, error) {
	var answer solver.Answer
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() { done <- err }()
		defer diag.Recover(&err)
		answer, err = run()
	}()
	for {
		select {
		case <-b.news:
			b.deliver(s)
		case point := <-s.Incumbents:
			point = reduce(point)
			b.mutex.Lock()
			b.incumbent = point
			b.mutex.Unlock()
		case <-ctx.Done():
			return solver.Answer{Bound: b.deliver(s)}, nil
		case err := <-done:
			if answer.Verdict != solver.Optimal {
				b.deliver(s)
			}
			return answer, err
		}
	}
}

// deliver tells the listeners what is new, and returns the latest bound.
func (b *Mailbox) deliver(s solver.Settings) float64 {
	b.mutex.Lock()
	point, bound, moved := b.point, b.bound, b.bound != b.delivered
	b.point, b.delivered = nil, bound
	b.mutex.Unlock()
	if point != nil && s.OnSolution != nil {
		s.OnSolution(point)
	}
	if moved && s.OnBound != nil {
		s.OnBound(bound)
	}
	return bound
}

// Replace leaves a solution in a channel with room for one, in the place of any that waits there. Senders take turns.
func Replace(news chan []float64, point []float64) {
	select {
	case <-news:
	default:
	}
	news <- point
}
