package solve

import (
	"math"
	"sync"
	"time"

	"gdpl/internal/ir"
)

// traceStep is the share of the elapsed time within which better bounds replace each other in the trace. It keeps
// the trace of an hour's solve to a few thousand entries.
const traceStep = 0.01

// tracer records how the best solution and the bound move. Any goroutine may tell it of either.
type tracer struct {
	began  time.Time
	sense  float64
	offset float64 // what the values that it is told of lack
	listen func(Progress)

	mutex sync.Mutex
	now   Progress
	steps []Progress
}

func newTracer(m *ir.Model, listen func(Progress)) *tracer {
	sense := m.Objective.Sense()
	return &tracer{
		began: time.Now(), sense: sense, listen: listen,
		now: Progress{Best: sense * math.Inf(1), Bound: sense * math.Inf(-1), unit: m.Objective.Unit()},
	}
}

// solution notes a solution's objective value, if it is the best so far.
func (t *tracer) solution(objective float64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if objective += t.offset; t.sense*objective < t.sense*t.now.Best {
		t.now.Best = objective
		t.record()
	}
}

// bound notes a bound, if it is the best so far.
func (t *tracer) bound(bound float64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if bound += t.offset; t.sense*bound > t.sense*t.now.Bound {
		t.now.Bound = bound
		t.record()
	}
}

func (t *tracer) record() {
	t.now.Elapsed = time.Since(t.began)
	if t.sense*t.now.Bound > t.sense*t.now.Best {
		t.now.Bound = t.now.Best
	}
	if n := len(t.steps); n >= 2 && t.steps[n-2].Best == t.now.Best &&
		float64(t.now.Elapsed-t.steps[n-2].Elapsed) < traceStep*float64(t.now.Elapsed) {
		t.steps = t.steps[:n-1]
	}
	t.steps = append(t.steps, t.now)
	if t.listen != nil {
		t.listen(t.now)
	}
}

// finish ends the trace at an outcome and puts it there. It returns the best value, which is infinite if there is none.
func (t *tracer) finish(o *Outcome) float64 {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.now.Best, t.now.Bound = t.sense*math.Inf(1), o.Bound
	if o.Point != nil {
		t.now.Best = o.Objective
	}
	if o.Status != Infeasible && o.Status != Unbounded {
		t.record()
	}
	o.Trace = t.steps
	return t.now.Best
}
