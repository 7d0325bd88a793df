package search

import "gdpl/runtime/internal/solving/grid"

// deepestReason bounds how far the reasons of a learned literal are followed to show that it is not needed.
const deepestReason = 12

// verdict is what analysis knows about a change.
type verdict uint8

const (
	unseen    verdict = iota
	inClause          // the conflict depends on it
	implied           // the clause's other literals imply it
	unimplied         // they are not known to
)

// analysis is the scratch space for learning from a conflict.
type analysis struct {
	verdicts  []verdict // by change
	needed    []int32   // by change in the clause: the bound that the conflict needs of it
	strongest []int32   // by ref: its latest change in the clause, or -1
	pending   []int32   // by level: its changes in the clause
	touched   []int32
	reasons   []lit
	learned   []lit
	glue      int32 // how many levels the learned clause joins
	conflicts int32
}

// explain appends literals that held before a change, and that imply the needed part of it.
func (e *engine) explain(c *change, needed, place int32, reasons []lit) []lit {
	first := len(reasons)
	switch c.cause {
	case byClause:
		for _, l := range e.litsOf(c.source) {
			if l.Ref != c.ref {
				reasons = append(reasons, l.Not())
			}
		}
	case byEdge:
		a := &e.arcs.Items[c.source]
		reasons = append(reasons, lit{Ref: a.From, Min: needed - a.Gap}, a.If)
	case byBarring:
		reasons = e.explainBarring(&e.arcs.Items[c.source], place, reasons)
	case bySum:
		reasons = e.explainSum(&e.problem.Sums[c.source], c.extra, lit{Ref: c.ref, Min: needed}, place, reasons)
	case byReason:
		reasons = append(reasons, e.stored[c.source:c.extra]...)
	}
	if e.auditor != nil && e.constraintOf(c) != nil {
		e.audit(e.constraintOf(c), lit{Ref: c.ref, Min: needed}, reasons[first:], place)
	}
	return reasons
}

// learn turns the last conflict into a clause, returns to the level at which that clause first says something,
// and applies it. It resolves the conflict backwards along the trail until one change of the deepest level is
// left (the first unique implication point), asking of each change only the bound that the conflict needs.
func (e *engine) learn() {
	e.conflicts++
	if grow := len(e.changes) - len(e.verdicts); grow > 0 {
		e.verdicts, e.needed = append(e.verdicts, make([]verdict, grow)...), append(e.needed, make([]int32, grow)...)
	}
	e.pending = append(e.pending[:0], make([]int32, e.level()+1)...)

	upper := e.upper(e.failed.ref)
	e.resolve(&e.failed, upper+1, int32(len(e.changes)))
	e.involve(grid.AtMost(e.failed.ref, upper))
	at := int32(len(e.changes) - 1)
	for ; at >= 0; at-- {
		if e.verdicts[at] != inClause {
			continue
		}
		c := &e.changes[at]
		if e.pending[c.level] == 1 {
			break
		}
		e.pending[c.level]--
		e.verdicts[at] = unseen
		e.resolve(c, e.needed[at], at)
	}
	if e.refuted = at < 0; !e.refuted {
		e.apply(e.collect(at))
	}
}

// resolve replaces a change by its reasons.
func (e *engine) resolve(c *change, needed, place int32) {
	if c.cause == byClause {
		e.list[c.source].used = e.conflicts
	}
	e.reasons = e.explain(c, needed, place, e.reasons[:0])
	for _, l := range e.reasons {
		e.involve(l)
	}
	e.work += changeCost + 3*int64(len(e.reasons))
}

func (e *engine) involve(l lit) {
	if l.Min <= e.root[l.Ref] {
		return
	}
	at := e.origin(l)
	if e.verdicts[at] == inClause {
		e.needed[at] = max(e.needed[at], l.Min)
		return
	}
	e.verdicts[at], e.needed[at] = inClause, l.Min
	e.pending[e.changes[at].level]++
	e.touched = append(e.touched, at)
	e.order.bump(l)
}

// collect writes the clause, with the literal about the change at the given place first and the one of the
// next deepest level second. It returns that level, and how many levels the clause joins.
func (e *engine) collect(first int32) (level, glue int32) {
	for _, at := range e.touched {
		if r := e.changes[at].ref; e.verdicts[at] == inClause {
			e.strongest[r] = max(e.strongest[r], at)
		}
	}
	e.learned = append(e.learned[:0], lit{Ref: e.changes[first].ref, Min: e.needed[first]}.Not())
	glue = 1
	for _, at := range e.touched {
		c := &e.changes[at]
		if at == first || e.strongest[c.ref] != at || e.isImplied(at, e.needed[at], 0) {
			continue
		}
		e.learned = append(e.learned, lit{Ref: c.ref, Min: e.needed[at]}.Not())
		if last := len(e.learned) - 1; c.level > level {
			level, e.learned[1], e.learned[last] = c.level, e.learned[last], e.learned[1]
		}
		if e.pending[c.level] > 0 {
			e.pending[c.level] = -1
			glue++
		}
	}
	for _, at := range e.touched {
		e.verdicts[at], e.strongest[e.changes[at].ref] = unseen, -1
	}
	e.touched = e.touched[:0]
	return level, glue
}

// isImplied reports whether the needed part of a change follows from earlier literals of the clause.
func (e *engine) isImplied(at, needed int32, depth int) bool {
	c := &e.changes[at]
	if c.cause == byDecision || depth > deepestReason || e.pending[c.level] == 0 {
		return false
	}
	if depth == 0 {
		e.reasons = e.reasons[:0]
	}
	start := len(e.reasons)
	e.reasons = e.explain(c, needed, at, e.reasons)
	end := len(e.reasons)
	e.work += changeCost
	for k := start; k < end; k++ {
		if !e.isCovered(e.reasons[k], at, depth) {
			return false
		}
	}
	return true
}

// isCovered reports whether a reason follows from the literals of the clause that precede the given place.
func (e *engine) isCovered(l lit, place int32, depth int) bool {
	if l.Min <= e.root[l.Ref] {
		return true
	}
	if own := e.strongest[l.Ref]; own >= 0 && own < place && e.needed[own] >= l.Min {
		return true
	}
	at := e.origin(l)
	switch {
	case e.verdicts[at] == unimplied || e.verdicts[at] == inClause:
		return false
	case e.verdicts[at] == implied && e.needed[at] >= l.Min:
		return true
	}
	e.touched = append(e.touched, at)
	if !e.isImplied(at, l.Min, depth+1) {
		e.verdicts[at] = unimplied
		return false
	}
	e.verdicts[at], e.needed[at] = implied, l.Min
	return true
}

func (e *engine) apply(level, glue int32) {
	e.undo(level)
	e.order.decay()
	e.glue = glue
	if len(e.learned) == 1 {
		e.raise(e.learned[0], byDecision, 0, 0)
	} else {
		e.raise(e.learned[0], byClause, e.attach(e.learned, glue, e.conflicts), 0)
	}
}
