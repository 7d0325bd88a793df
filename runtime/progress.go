package runtime

import (
	"sync"
	"time"
)

// Progress is the state of a solve. Objective, Bound and Gap are infinite until there is one.
type Progress struct {
	Elapsed               time.Duration
	Objective, Bound, Gap float64
}

// OnProgress has a function called whenever a solve finds a better solution or bound; nil ends that. The calls come
// one at a time from the solver's goroutines, which wait for them. To stop the solve, cancel its context.
func (m *Model) OnProgress(report func(Progress)) { m.progress = report }

type watcher struct {
	report func(Progress)

	mutex sync.Mutex
	began time.Time
}

func (w *watcher) Begin() { w.began = time.Now() }
func (w *watcher) End()   {}

func (w *watcher) Improve(best, bound, gap float64) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.report(Progress{Elapsed: time.Since(w.began), Objective: best, Bound: bound, Gap: gap})
}
