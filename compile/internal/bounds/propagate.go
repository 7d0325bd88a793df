// Package bounds infers bounds that every solution of a model meets.
//
// Propagate is the quick way. A row bounds each of its variables by the bounds of the others. A disjunction tries
// each member in turn: one that fails is excluded, and a bound that all the others reach holds anyway. Search is
// the thorough way, by linear programs, for what is still missing then.
package bounds

import (
	"context"
	"math"
	"slices"

	"gdpl/compile/internal/outward"
	"gdpl/internal/ir"
)

const (
	// Rows in a cycle can tighten each other for ever. After this much work, counted in terms, only changes of
	// which there are finitely many are taken: a bound where there was none, and a fixed variable.
	workPerTerm = 16
	baseWork    = 200_000

	// A fractional bound must gain this much, or cycles would leave slivers that trouble a solver.
	leastGain, leastRelativeGain = 1e-3, 1e-6
	// A finite bound that grows past this size is running away.
	runaway = 1e9
)

// An item is a piece of work: a global row, a disjunction or a disjunct in none, numbered in that order.
type item = int32

type propagator struct {
	m    *ir.Model
	tree *ir.Tree
	vars []ir.Var

	reads map[ir.RowID]ir.Functions

	watchers      index // the items that a variable's bounds bear on
	queued        []bool
	rows, choices queue
	work, budget  int

	// While a disjunct is on trial, changes go on the trail and wake nothing.
	depth    int
	trail    []change
	common   []change // a stack: the bounds that every member so far has reached
	excluded []ir.DisjunctID
	seen     []uint32
	stamp    uint32
}

// change holds a variable's bounds.
type change struct {
	v            ir.VarID
	lower, upper float64
}

// Propagate returns the model's variables with tighter bounds, or false if the model has no solution. If the
// context ends, the bounds hold but need not be a fixed point.
func Propagate(ctx context.Context, m *ir.Model, tree *ir.Tree) ([]ir.Var, bool) {
	p := &propagator{m: m, tree: tree, vars: slices.Clone(m.Vars), seen: make([]uint32, len(m.Vars)), reads: functionsByRow(m)}
	p.budget = baseWork + workPerTerm*(len(m.Terms)+len(m.Members))
	for i := range p.vars {
		v := &p.vars[i]
		if v.Integer {
			v.Lower, v.Upper = outward.Ceil(v.Lower), outward.Floor(v.Upper)
		}
		if outward.Crossed(v.Lower, v.Upper) || v.Integer && v.Lower > v.Upper {
			return nil, false
		}
		v.Upper = max(v.Lower, v.Upper)
	}
	p.queued = make([]bool, len(m.Rows)+len(m.Disjunctions)+len(m.Disjuncts))
	p.watchers = newIndex(len(m.Vars), p.watch)
	for ctx.Err() == nil {
		next, ok := p.rows.pop()
		if !ok {
			if next, ok = p.choices.pop(); !ok {
				return p.vars, true
			}
		}
		p.queued[next] = false
		if !p.visit(next) {
			return nil, false
		}
	}
	return p.vars, true
}

func (p *propagator) disjunctionItem(id ir.DisjunctionID) item { return item(len(p.m.Rows)) + item(id) }

func (p *propagator) disjunctItem(id ir.DisjunctID) item {
	return item(len(p.m.Rows)+len(p.m.Disjunctions)) + item(id)
}

// watch queues every item, and tells which variables it depends on.
func (p *propagator) watch(add func(ir.VarID, item)) {
	watchRow := func(row ir.RowID, it item) {
		for _, t := range p.m.TermsOf(p.m.Rows[row]) {
			add(t.Var, it)
		}
		if p.reads != nil {
			p.watchFunctions(row, func(v ir.VarID) { add(v, it) })
		}
	}
	watchDisjunct := func(d ir.DisjunctID, it item) {
		add(p.m.Disjuncts[d].Indicator, it)
		for _, row := range p.tree.Rows(d) {
			watchRow(row, it)
		}
	}
	for _, row := range p.tree.Rows(ir.Global) {
		p.wake(item(row))
		watchRow(row, item(row))
	}
	for id, d := range p.m.Disjunctions {
		it := p.disjunctionItem(ir.DisjunctionID(id))
		p.wake(it)
		if d.Owner != ir.Global {
			add(p.m.Disjuncts[d.Owner].Indicator, it)
		}
		for _, member := range p.m.MembersOf(d) {
			watchDisjunct(member, it)
		}
	}
	for id := range ir.DisjunctID(len(p.m.Disjuncts)) {
		if len(p.tree.Homes(id)) == 0 {
			p.wake(p.disjunctItem(id))
			watchDisjunct(id, p.disjunctItem(id))
		}
	}
}

func (p *propagator) wake(it item) {
	if p.queued[it] {
		return
	}
	p.queued[it] = true
	if int(it) < len(p.m.Rows) {
		p.rows.push(it)
	} else {
		p.choices.push(it)
	}
}

func (p *propagator) visit(it item) bool {
	var ok bool
	switch first := p.disjunctItem(0); {
	case int(it) < len(p.m.Rows):
		return p.row(ir.RowID(it))
	case it < first:
		ok = p.disjunction(p.m.Disjunctions[it-p.disjunctionItem(0)])
	default:
		ok = p.alone(ir.DisjunctID(it - first))
	}
	for _, d := range p.excluded {
		ok = ok && p.decide(d, false)
	}
	p.excluded = p.excluded[:0]
	return ok
}

// row tightens the bounds by a row that holds, and returns false if it cannot.
func (p *propagator) row(id ir.RowID) bool {
	if p.reads != nil {
		return p.nonlinearRow(id, p.reads[id])
	}
	return p.linearRow(id)
}

func (p *propagator) linearRow(id ir.RowID) bool {
	row := p.m.Rows[id]
	terms := p.m.TermsOf(row)
	p.work += len(terms) + 1
	return !outward.False(row) &&
		(math.IsInf(row.Upper, 1) || p.side(terms, 1, row.Upper)) &&
		(math.IsInf(row.Lower, -1) || p.side(terms, -1, -row.Lower))
}

// side tightens the bounds by sign * terms <= limit.
func (p *propagator) side(terms []ir.Term, sign, limit float64) bool {
	var slack outward.Sum
	slack.Add(limit)
	open := -1 // the one term with no least value
	for i, t := range terms {
		if least := p.least(t.Var, sign*t.Coef); !math.IsInf(least, 0) {
			slack.Add(-least)
		} else if open < 0 {
			open = i
		} else {
			return true
		}
	}
	if open >= 0 {
		p.limit(terms[open].Var, sign*terms[open].Coef, slack)
		return true
	}
	if slack.Negative() {
		return false
	}
	for _, t := range terms {
		if v := &p.vars[t.Var]; math.Abs(t.Coef)*(v.Upper-v.Lower) > slack.Value() {
			room := slack
			room.Add(p.least(t.Var, sign*t.Coef))
			p.limit(t.Var, sign*t.Coef, room)
		}
	}
	return true
}

func (p *propagator) least(v ir.VarID, coef float64) float64 {
	if coef > 0 {
		return coef * p.vars[v].Lower
	}
	return coef * p.vars[v].Upper
}

// limit applies coef * v <= room.
func (p *propagator) limit(id ir.VarID, coef float64, room outward.Sum) {
	v := &p.vars[id]
	bound := room.Over(math.Abs(coef)).Up()
	if v.Integer {
		bound = outward.Floor(bound)
	}
	if coef > 0 {
		p.narrow(id, v.Lower, max(bound, v.Lower))
	} else {
		p.narrow(id, min(0-bound, v.Upper), v.Upper)
	}
}

// narrow takes those of two bounds, which do not cross the variable's own, that are worth having.
func (p *propagator) narrow(id ir.VarID, lower, upper float64) {
	v := &p.vars[id]
	raise := lower > v.Lower && p.worthwhile(v.Lower, lower, lower == v.Upper)
	drop := upper < v.Upper && p.worthwhile(v.Upper, upper, upper == v.Lower)
	if !raise && !drop {
		return
	}
	if p.depth > 0 {
		p.trail = append(p.trail, change{id, v.Lower, v.Upper})
	} else {
		watchers := p.watchers.of(id)
		p.work += len(watchers) / workPerTerm
		for _, it := range watchers {
			p.wake(it)
		}
	}
	if raise {
		v.Lower = lower
	}
	if drop {
		v.Upper = upper
	}
}

func (p *propagator) worthwhile(old, bound float64, fixes bool) bool {
	if p.depth > 0 || fixes || math.IsInf(old, 0) {
		return true
	}
	if p.reads != nil && old*bound <= 0 { // it leaves 0, where domains end
		return true
	}
	size := math.Abs(bound)
	if p.work > p.budget || size > runaway && size > math.Abs(old) {
		return false
	}
	return bound == math.Trunc(bound) || math.Abs(bound-old) > leastGain+leastRelativeGain*size
}

// queue is first in, first out.
type queue struct {
	now, later []item
	at         int
}

func (q *queue) push(it item) { q.later = append(q.later, it) }

func (q *queue) pop() (item, bool) {
	if q.at == len(q.now) {
		q.now, q.later, q.at = q.later, q.now[:0], 0
	}
	if len(q.now) == 0 {
		return 0, false
	}
	q.at++
	return q.now[q.at-1], true
}
