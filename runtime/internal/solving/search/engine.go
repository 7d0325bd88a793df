package search

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/propagator"
	"gdpl/runtime/internal/solving/shape"
)

// A propagation is given up, and the search with it, when it has made this many changes for each ref, and this many
// more.
const (
	changesPerRef = 200
	spareChanges  = 20_000
)

// changeCost is the work of making and undoing one change, against 1 for a look at an arc or a watch.
const changeCost = 12

// engine is a clause-learning solver over the bounds of integers.
type engine struct {
	trail
	clauses
	analysis
	problem *grid.Problem
	stop    <-chan struct{}
	auditor Auditor

	arcs   grid.Groups[arc]   // by where they start
	arcsIf grid.Groups[int32] // by the ref whose bound switches them on

	// The sums have the first ids, and the propagators the rest.
	propagators []registered
	context     propagator.Context
	running     shape.Shape
	wakes       grid.Groups[int32]
	priorities  []propagator.Priority // by id
	queued      []bool
	queues      [propagator.Priorities]queue

	order   order
	settled int   // how many changes there were when this propagation began
	head    int   // the first change not yet propagated
	work    int64 // a measure of time that is the same on every run
	light   bool  // the redundant propagators rest
	refuted bool  // there is no solution
	halted  bool  // it was stopped, or a propagation went on too long; nothing more can be said
}

type registered struct {
	propagator.Propagator
	shape shape.Shape
}

// queue is ids, first in, first out.
type queue struct {
	ids  []int32
	next int
}

func newEngine(s shape.Structure, o Options, stop <-chan struct{}) *engine {
	refs := len(s.Lower)
	e := &engine{problem: s.Problem, stop: stop, auditor: o.Auditor}
	e.lower, e.root, e.latest = slices.Clone(s.Lower), slices.Clone(s.Lower), slices.Repeat([]int32{-1}, refs)
	e.watches, e.strongest = make([][]watch, refs), slices.Repeat([]int32{-1}, refs)
	e.order = newOrder(s)
	e.addArcs(s.Edges, s.Converses)
	e.addPropagators(s.Shapes)
	for _, clause := range s.Clauses {
		e.addClause(clause, 0)
	}
	e.pushAll(o.Guide)
	e.refuted = e.refuted || !e.propagate()
	e.work += int64(4*refs + 4*len(e.arcs.Items) + 8*len(e.store))
	return e
}

func (e *engine) addPropagators(shapes []shape.Shape) {
	e.context = propagator.Context{Bounds: e.lower, Root: e.root, Raise: func(l lit, reason []lit) bool {
		e.audit(e.running, l, reason, int32(len(e.changes)))
		return e.conclude(l, reason)
	}}
	e.priorities = make([]propagator.Priority, len(e.problem.Sums))
	var watches [][]ref
	for _, s := range shapes {
		for _, p := range propagator.For(s, e.problem) {
			e.propagators, e.priorities = append(e.propagators, registered{p, s}), append(e.priorities, p.Priority())
			watches = append(watches, p.Watches())
		}
	}
	e.wakes = grid.GroupByRef(len(e.lower), func(add func(ref, int32)) {
		for id, s := range e.problem.Sums {
			for _, t := range s.Terms {
				add(t.Ref, int32(id))
			}
			add(s.If.Ref, int32(id))
		}
		for k, refs := range watches {
			for _, r := range refs {
				add(r, int32(len(e.problem.Sums)+k))
			}
		}
	})
	e.queued = make([]bool, len(e.priorities))
	for id := range e.priorities {
		e.wake(int32(id))
	}
}

func (e *engine) wake(id int32) {
	if !e.queued[id] {
		q := &e.queues[e.priorities[id]]
		e.queued[id], q.ids = true, append(q.ids, id)
	}
}

// nextAwake returns the first id of the first priority that has one, or -1.
func (e *engine) nextAwake() int32 {
	for k := range e.queues {
		if q := &e.queues[k]; q.next < len(q.ids) {
			id := q.ids[q.next]
			if q.next++; q.next == len(q.ids) {
				*q = queue{ids: q.ids[:0]}
			}
			e.queued[id] = false
			return id
		}
	}
	return -1
}

// propagate draws all conclusions, the cheap ones first. It returns false on a conflict.
func (e *engine) propagate() bool {
	for e.settled = e.head; e.propagateChanges(); {
		id := e.nextAwake()
		switch {
		case id < 0 || e.halted:
			return true
		case int(id) < len(e.problem.Sums):
			if !e.propagateSum(id) {
				return false
			}
		case e.priorities[id] == propagator.Redundant && (e.light || e.isCreeping()):
		case e.isHalted():
			return true
		default:
			p := &e.propagators[int(id)-len(e.problem.Sums)]
			e.running = p.shape
			ok := p.Propagate(&e.context)
			if e.work, e.context.Work = e.work+e.context.Work, 0; !ok {
				return false
			}
		}
	}
	return false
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
	const often = 1 << 14
	for ; e.head < len(e.changes); e.head++ {
		if len(e.changes)-e.settled > spareChanges+changesPerRef*len(e.lower) || e.head%often == often-1 && e.isHalted() {
			e.halted = true
			break
		}
		c := &e.changes[e.head]
		if e.auditor != nil {
			e.explain(c, c.value, int32(e.head), nil)
		}
		r := c.ref
		if e.latest[r] != int32(e.head) {
			continue
		}
		if !e.visitWatches(r) || !e.switchOn(r) || !e.push(r, e.latest[r]) {
			return false
		}
		for _, id := range e.wakes.Of(r) {
			e.wake(id)
		}
	}
	return true
}

// require makes a literal true for good. The engine must be at level 0.
func (e *engine) require(l lit) {
	if !e.refuted && !e.holds(l) {
		e.refuted = !e.raise(l, byDecision, 0, 0) || !e.propagate()
	}
}

// decide opens a level with a literal that neither holds nor fails.
func (e *engine) decide(l lit) {
	e.open()
	e.assume(l)
}

func (e *engine) open() {
	if e.level() == 0 {
		e.forgetRoot()
	}
	e.marks = append(e.marks, mark{int32(len(e.changes)), int32(len(e.stored))})
}

// assume makes a literal true for no reason, unless it fails.
func (e *engine) assume(l lit) bool { return e.holds(l) || e.raise(l, byDecision, 0, 0) }

// forgetRoot drops the history of level 0, which nothing will ask about.
func (e *engine) forgetRoot() {
	for _, c := range e.changes {
		e.latest[c.ref] = -1
	}
	e.changes, e.stored, e.head = e.changes[:0], e.stored[:0], 0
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
		e.order.release(c.ref)
	}
	e.order.unpark(level)
	e.work += int64(len(e.changes)-int(mark.trail)) * changeCost
	e.changes, e.stored, e.marks = e.changes[:mark.trail], e.stored[:mark.stored], e.marks[:level]
	e.head = len(e.changes)
	for k, q := range e.queues {
		for _, id := range q.ids[q.next:] {
			e.queued[id] = false
		}
		e.queues[k] = queue{ids: q.ids[:0]}
	}
	if last := len(e.priorities) - 1; last >= 0 && e.priorities[last] == propagator.Relaxation {
		e.wake(int32(last)) // its optimum guides the next decision
	}
}
