package search

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// A propagation is given up, and the search with it, when it has made this many changes for each ref, and this many
// more.
const (
	changesPerRef = 200
	spareChanges  = 20_000
)

// propagator tightens bounds from a constraint on many variables. It returns false on a conflict.
type propagator interface{ propagate(e *engine) bool }

// engine is a clause-learning solver over the bounds of integers.
type engine struct {
	trail
	clauses
	analysis
	model *grid.Model
	stop  <-chan struct{}

	arcs     []arc
	arcsFrom []int32   // by ref: where its arcs start
	arcsIf   [][]int32 // by ref: the arcs that its bound switches on

	// Propagators are queued by cost: the sums, which come first in the list, run before the others.
	propagators []propagator
	wakes       [][]int32 // by ref
	queued      []bool
	queues      [2][]int32

	order   order
	settled int   // how many changes there were when this propagation began
	head    int   // the first change not yet propagated
	work    int64 // a measure of time that is the same on every run
	light   bool  // machines and profiles rest
	refuted bool  // there is no solution
	halted  bool  // it was stopped, or a propagation went on too long; nothing more can be said
}

func newEngine(m *grid.Model, s shape.Structure, stop <-chan struct{}) *engine {
	refs := len(m.Lower)
	e := &engine{model: m, stop: stop, wakes: make([][]int32, refs)}
	e.lower, e.floor, e.latest = slices.Clone(m.Lower), slices.Clone(m.Lower), slices.Repeat([]int32{-1}, refs)
	e.watches, e.strongest = make([][]watch, refs), slices.Repeat([]int32{-1}, refs)
	e.order = newOrder(m)
	e.addArcs(m.Edges)
	for _, s := range m.Sums {
		e.addSum(s)
	}
	for _, machine := range s.Machines {
		e.addMachine(machine)
	}
	for _, p := range s.Packings {
		e.addProfile(p.Along, p.Across)
		e.addProfile(p.Across, p.Along)
	}
	for _, clause := range m.Clauses {
		e.addClause(clause, 0)
	}
	for r := range refs {
		if e.arcsFrom[r] < e.arcsFrom[r+1] && !e.push(ref(r), -1) {
			e.refuted = true
		}
	}
	e.refuted = e.refuted || !e.propagate()
	return e
}

// add registers a propagator, to run now and whenever one of the refs rises.
func (e *engine) add(p propagator, refs []ref) {
	id := int32(len(e.propagators))
	e.propagators, e.queued = append(e.propagators, p), append(e.queued, false)
	for _, r := range refs {
		e.wakes[r] = append(e.wakes[r], id)
	}
	e.wake(id)
}

func (e *engine) wake(id int32) {
	if e.queued[id] {
		return
	}
	e.queued[id] = true
	if int(id) < len(e.model.Sums) {
		e.queues[0] = append(e.queues[0], id)
	} else {
		e.queues[1] = append(e.queues[1], id)
	}
}

// propagate draws all conclusions, the cheap ones first. It returns false on a conflict.
func (e *engine) propagate() bool {
	for e.settled = e.head; !e.isHalted(); {
		if !e.propagateChanges() {
			return false
		}
		queue := &e.queues[0]
		if len(*queue) == 0 {
			queue = &e.queues[1]
		}
		if len(*queue) == 0 {
			break
		}
		id := (*queue)[0]
		*queue = (*queue)[:copy(*queue, (*queue)[1:])]
		// Machines and profiles only repeat what the arcs will find, so they can stand back.
		if e.queued[id] = false; queue == &e.queues[1] && (e.light || e.isCreeping()) {
			continue
		}
		if !e.propagators[id].propagate(e) {
			return false
		}
	}
	return true
}

func (e *engine) isHalted() bool {
	select {
	case <-e.stop:
		e.halted = true
	default:
	}
	return e.halted
}

// isCreeping reports whether this propagation has gone on for so long that constraints may be narrowing each
// other's wide domains a step at a time.
func (e *engine) isCreeping() bool { return len(e.changes)-e.settled > 2*len(e.lower) }

func (e *engine) propagateChanges() bool {
	for ; e.head < len(e.changes); e.head++ {
		if len(e.changes)-e.settled > spareChanges+changesPerRef*len(e.lower) {
			e.halted = true
			break
		}
		r := e.changes[e.head].ref
		if e.latest[r] != int32(e.head) {
			continue
		}
		if !e.visitWatches(r) || !e.switchOn(r) || !e.push(r, e.latest[r]) {
			return false
		}
		for _, id := range e.wakes[r] {
			e.wake(id)
		}
	}
	return true
}

// require makes a statement true for good. The engine must be at level 0.
func (e *engine) require(l lit) {
	if !e.refuted && !e.holds(l) {
		e.refuted = !e.raise(l, byDecision, 0, 0) || !e.propagate()
	}
}

// decide opens a level with a statement that neither holds nor fails.
func (e *engine) decide(l lit) {
	if e.level() == 0 {
		e.forgetRoot()
	}
	e.marks = append(e.marks, mark{int32(len(e.changes)), int32(len(e.notes))})
	e.raise(l, byDecision, 0, 0)
}

// forgetRoot drops the history of level 0, which nothing will ask about.
func (e *engine) forgetRoot() {
	for _, c := range e.changes {
		e.latest[c.ref] = -1
	}
	e.changes, e.notes, e.head = e.changes[:0], e.notes[:0], 0
}

// undo returns to the end of a level.
func (e *engine) undo(level int32) {
	if level >= e.level() {
		return
	}
	mark := e.marks[level]
	for at := len(e.changes) - 1; at >= int(mark.trail); at-- {
		c := &e.changes[at]
		e.lower[c.ref], e.latest[c.ref] = c.before, c.previous
		e.order.release(c.ref, c.value)
	}
	e.work += int64(len(e.changes)-int(mark.trail)) * changeCost
	e.changes, e.notes, e.marks = e.changes[:mark.trail], e.notes[:mark.notes], e.marks[:level]
	e.head = len(e.changes)
	for k, queue := range e.queues {
		for _, id := range queue {
			e.queued[id] = false
		}
		e.queues[k] = queue[:0]
	}
}

// changeCost is the work of making and undoing one change, against 1 for a look at an arc or a watch.
const changeCost = 12
