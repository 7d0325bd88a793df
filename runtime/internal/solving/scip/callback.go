package scip

import (
	"context"
	"sync"
)

// Bits of SCIP_EVENTTYPE.
const (
	presolveRound uint64 = 0x40000
	nodeFocused   uint64 = 0x80000
	boundImproved uint64 = 0x1000000
	lpSolved      uint64 = 0x4000000
	bestFound     uint64 = 0x10000000
)

const (
	beforeNode              = 1     // a SCIP_HEURTIMING
	didNotRun, foundOne     = 1, 15 // values of SCIP_RESULT
	firstPriority, anyDepth = 1 << 28, -1
)

// runs finds a run by its SCIP: callbacks made by purego are never freed, so all runs share them. The copies that SCIP
// makes of itself for its heuristics do not get these plug-ins.
var runs sync.Map

// listen has SCIP report to the run, and stop with its context, until the function that it returns is called.
func (r *run) listen(takesIncumbents bool) (stop func()) {
	var plugin handle
	if r.ok() && r.did("listen", r.includeEvents(r.h, &plugin, "gdpl", "reports progress", r.onEvent, 0)) {
		r.did("listen", r.setEventsInit(r.h, plugin, r.onInit))
	}
	if takesIncumbents && r.ok() {
		r.did("listen", r.includeHeuristic(r.h, &plugin, "gdpl", "takes solutions from outside", '@', firstPriority, 1, 0, anyDepth, beforeNode, 0, r.onHeuristic, 0))
	}
	runs.Store(r.h, r)
	// An interrupt only sets a flag, so another thread may make it, but not once SCIP is freed. A solve clears the flag
	// as it begins, which is why each event sets it again.
	h, interrupted := r.h, make(chan struct{})
	cancel := context.AfterFunc(r.ctx, func() {
		r.interrupt(h)
		close(interrupted)
	})
	return func() {
		if runs.Delete(h); !cancel() {
			<-interrupted
		}
	}
}

func runOf(h handle) *run {
	r, _ := runs.Load(h)
	found, _ := r.(*run)
	return found
}

// onInit is called when the problem has been transformed, from when on events can be caught. They go with that problem.
func onInit(h, handler handle) uintptr {
	r := runOf(h)
	return uintptr(r.catchEvents(h, presolveRound|nodeFocused|boundImproved|lpSolved|bestFound, handler, 0, nil))
}

func onEvent(h, _, event handle, _ uintptr) uintptr {
	r := runOf(h)
	if r == nil {
		return uintptr(okay)
	}
	switch r.eventKind(event) {
	case bestFound:
		r.best = r.objectiveOf(h, r.bestSolution(h)) / r.problem.costScale
		r.box.PostPoint(r.point())
	case boundImproved:
		r.bound = min(r.currentBound(), r.best)
		r.box.PostBound(r.bound)
	}
	if r.content = r.content || r.enough != nil && r.enough(r.best, r.bound); r.content || r.ctx.Err() != nil {
		r.interrupt(h)
	}
	return uintptr(okay)
}

// onHeuristic hands SCIP a waiting incumbent, which it checks.
func onHeuristic(h, heuristic handle, _, _ uint32, result *int32) uintptr {
	*result = didNotRun
	r := runOf(h)
	if x := r.box.TakeIncumbent(); x != nil {
		var stored boolean
		if solution := r.solutionOf(x, heuristic); r.ok() && r.trySolution(h, &solution, 0, 0, 1, 1, 1, &stored) == okay && stored != 0 {
			*result = foundOne
		}
	}
	return uintptr(okay)
}
