package search

import (
	"cmp"
	"slices"
)

// keptGlue is the number of levels up to which a learned clause is kept for good.
const keptGlue = 3

// clause is a range of literals of which one holds. The first two are watched.
type clause struct {
	start, size int32
	glue        int32 // the levels that a learned clause joined; 0 for the model's own
	used        int32 // the conflict in which it last took part
}

// watch asks for a clause to be visited once a bound reaches the trigger.
type watch struct {
	trigger int32
	clause  int32
	blocker lit // a literal of the clause: if it holds, there is nothing to do
}

type clauses struct {
	store       []lit
	list        []clause
	watches     [][]watch // by ref
	forgettable int
}

func (c *clauses) litsOf(id int32) []lit {
	return c.store[c.list[id].start:][:c.list[id].size]
}

func (c *clauses) watch(id int32, watched, blocker lit) {
	trigger := watched.Not()
	c.watches[trigger.Ref] = append(c.watches[trigger.Ref], watch{trigger.Min, id, blocker})
}

// attach stores a clause of at least two literals.
func (c *clauses) attach(lits []lit, glue, used int32) int32 {
	id := int32(len(c.list))
	c.list = append(c.list, clause{int32(len(c.store)), int32(len(lits)), glue, used})
	c.store = append(c.store, lits...)
	c.watch(id, lits[0], lits[1])
	c.watch(id, lits[1], lits[0])
	if glue > keptGlue {
		c.forgettable++
	}
	return id
}

// addClause adds a clause at level 0, less the literals that fail there. Of two on one ref, the weaker stays.
func (e *engine) addClause(lits []lit, glue int32) {
	if slices.ContainsFunc(lits, e.holds) {
		return
	}
	open := slices.DeleteFunc(append(e.reasons[:0], lits...), e.fails)
	if glue == 0 && len(open) > 1 {
		slices.SortFunc(open, func(a, b lit) int { return cmp.Or(int(a.Ref-b.Ref), int(a.Min-b.Min)) })
		open = slices.CompactFunc(open, func(a, b lit) bool { return a.Ref == b.Ref })
	}
	switch e.reasons = open; len(open) {
	case 0:
		e.refuted = true
	case 1:
		e.raise(open[0], byDecision, 0, 0)
	default:
		e.attach(open, glue, e.conflicts)
	}
}

// visitWatches looks at the clauses in which a watched literal fails because a ref rose.
func (e *engine) visitWatches(r ref) bool {
	watches, bound := e.watches[r], e.lower[r]
	e.work += int64(len(watches))
	for k := 0; k < len(watches); k++ {
		w := &watches[k]
		if w.trigger > bound || e.holds(w.blocker) {
			continue
		}
		lits := e.litsOf(w.clause)
		if lits[0].Ref == r.Neg() {
			lits[0], lits[1] = lits[1], lits[0]
		}
		if w.blocker = lits[0]; e.holds(lits[0]) {
			continue
		}
		other := 2
		for other < len(lits) && e.fails(lits[other]) {
			other++
		}
		e.work += changeCost + int64(other)
		if other < len(lits) {
			lits[1], lits[other] = lits[other], lits[1]
			e.watch(w.clause, lits[1], lits[0])
			*w = watches[len(watches)-1]
			watches, k = watches[:len(watches)-1], k-1
		} else if !e.raise(lits[0], byClause, w.clause, 0) {
			e.watches[r] = watches
			return false
		}
	}
	e.watches[r] = watches
	return true
}

// forget drops the half of the learned clauses that has lain unused longest, and all that level 0 has settled.
func (e *engine) forget() {
	var ages []int32
	for _, c := range e.list {
		if c.glue > keptGlue {
			ages = append(ages, c.used)
		}
	}
	slices.Sort(ages)
	old := e.clauses
	e.store, e.list, e.forgettable = make([]lit, 0, len(old.store)), make([]clause, 0, len(old.list)), 0
	for r := range e.watches {
		e.watches[r] = e.watches[r][:0]
	}
	for id, c := range old.list {
		if c.glue > keptGlue && c.used < ages[len(ages)/2] {
			continue
		}
		count := len(e.list)
		if e.addClause(old.litsOf(int32(id)), c.glue); len(e.list) > count {
			e.list[count].used = c.used
		}
	}
	e.work += int64(len(old.store))
	e.refuted = e.refuted || !e.propagate()
}
