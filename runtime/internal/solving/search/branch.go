package search

import (
	"math"
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/propagator"
	"gdpl/runtime/internal/solving/shape"
)

// lowShare is the part of its domain that a wide variable is lowered to at a time.
const lowShare = 4

// brancher picks decisions.
type brancher struct {
	*engine
	guide grid.Box // the values to try first, or nil

	// A literal is lazy if it only switches edges on, for the sake of some clauses. It may stay open, and count as
	// false, while other literals satisfy those.
	needs grid.Groups[int32] // by a lazy ref: its clauses

	diver
	repairer
	wide       []ref // all wide variables, the way they are best lowered, the objective's terms first
	artificial map[ref]bool
	mayLeap    bool // no leap has been tried since the last conflict
	halve      bool // lowering a variable all the way may fail, and then would creep up one step at a time
}

func newBrancher(e *engine, s shape.Structure) brancher {
	b := brancher{engine: e, diver: newDiver(s), artificial: map[ref]bool{}, mayLeap: true}
	b.halve = !s.Regular || slices.ContainsFunc(s.Sums, func(sum grid.Sum) bool { return canTrade(s.Problem, sum) })
	for _, r := range s.Artificial {
		b.artificial[r] = true
	}
	listed := slices.Clone(s.Boolean)
	listed[s.Objective.Var()] = listed[s.Objective.Var()] || len(s.Costs) > 1
	list := func(r ref) {
		if !listed[r.Var()] && !s.IsAbsorbed(r) {
			listed[r.Var()], b.wide = true, append(b.wide, r)
		}
	}
	for _, t := range s.Costs {
		list(t.Ref)
		delete(b.artificial, t.Ref)
	}
	for v := range listed {
		list(ref(2 * v))
	}
	b.wide = append(b.wide, s.Objective)
	b.findLazy(s)
	for _, p := range e.propagators {
		if relaxation, ok := p.Propagator.(propagator.Guide); ok {
			b.repairer = newRepairer(e, relaxation)
		}
	}
	return b
}

// canTrade reports whether lowering one wide variable of a sum may force another up.
func canTrade(p *grid.Problem, s grid.Sum) bool {
	count := 0
	for _, t := range s.Terms {
		if !p.IsBoolean(t.Ref) && t.Ref != t.Ref.Plain() {
			count++
		}
	}
	return count > 1
}

func (b *brancher) findLazy(s shape.Structure) {
	isEager := make([]bool, len(s.Boolean))
	for _, sum := range s.Sums {
		for _, t := range sum.Terms {
			isEager[t.Ref.Var()] = true
		}
		isEager[sum.If.Ref.Var()] = true
	}
	for _, clause := range s.Clauses {
		for _, l := range clause {
			isEager[l.Ref.Var()] = isEager[l.Ref.Var()] || l.Ref != l.Ref.Plain()
		}
	}
	isEager[s.Objective.Var()] = true
	isConstraint := func(id int32) bool { return b.priorities[id] != propagator.Relaxation }
	for v := range isEager {
		r := ref(2 * v)
		isEager[v] = isEager[v] || len(b.arcsIf.Of(r)) == 0 || len(b.arcsIf.Of(r.Neg())) > 0 ||
			slices.ContainsFunc(b.wakes.Of(r), isConstraint) || len(b.arcs.Of(r))+len(b.arcs.Of(r.Neg())) > 0
	}
	b.needs = grid.GroupByRef(len(s.Lower), func(add func(ref, int32)) {
		for id, clause := range s.Clauses {
			for _, l := range clause {
				if !isEager[l.Ref.Var()] {
					add(l.Ref, int32(id))
				}
			}
		}
	})
}

func (b *brancher) isLazy(r ref) bool { return len(b.needs.Of(r)) > 0 }

// next decides the most active open choice; when none is left, it places the wide variables.
func (b *brancher) next() (lit, bool) {
	for len(b.order.heap) > 0 {
		entry := b.order.pop()
		b.work += changeCost
		switch r, side := ref(2*entry), b.order.last[entry]; {
		case int(r) >= len(b.lower) && (b.holds(side) || b.fails(side)):
			b.order.park(entry, b.level())
		case int(r) >= len(b.lower):
			b.order.park(entry, b.level()+1)
			return b.phase(side.Not()), true
		case b.isFixed(r):
		case !b.isLazy(r):
			return b.phase(side), true
		default:
			if l, ok := b.serve(r); ok {
				b.order.insert(entry)
				return l, true
			}
			b.order.park(entry, b.level())
		}
	}
	if b.order.splits != nil {
		if l, ok := b.earliest(); ok {
			return l, true
		}
	}
	if b.mayLeap {
		b.mayLeap = false
		b.leap()
	}
	return b.place()
}

// phase returns the side of a literal that the relaxation or the guide is on, or else the literal.
func (b *brancher) phase(l lit) lit {
	if b.relaxation != nil && b.isOrdering(l) {
		values, _ := b.relaxation.Optimum()
		if b.slack(values, l) < b.slack(values, l.Not()) {
			return l.Not()
		}
		return l
	}
	if b.relaxation != nil && len(b.arcsIf.Of(l.Ref)) == 0 && len(b.arcsIf.Of(l.Ref.Neg())) == 2 {
		if values, _ := b.relaxation.Optimum(); b.slack(values, l.Not()) >= 0 {
			return l.Not() // it costs nothing, and may serve a clause
		}
	}
	if b.guide != nil && b.guide.Fails(l) {
		return l.Not()
	}
	return l
}

// isOrdering reports whether a literal and its opposite each switch on one edge.
func (e *engine) isOrdering(l lit) bool {
	return len(e.arcsIf.Of(l.Ref)) == 2 && len(e.arcsIf.Of(l.Ref.Neg())) == 2
}

// slack returns by how much some values satisfy the edges that a literal switches on.
func (e *engine) slack(values grid.Box, l lit) int64 {
	least := int64(math.MaxInt64)
	if ids := e.arcsIf.Of(l.Ref); len(ids) > 0 {
		for _, id := range ids {
			if a := e.arcs.Items[id]; a.From == a.From.Plain() || a.To == a.To.Plain() || values.IsFixed(a.From) {
				least = min(least, values.Slack(a))
			}
		}
	}
	return least
}

// serve returns a decision for the first clause that may still need a lazy literal: a guard if one is open, and else
// the ordering that fits best.
func (b *brancher) serve(r ref) (best lit, ok bool) {
	values := b.lower
	if b.relaxation != nil {
		values, _ = b.relaxation.Optimum()
	} else if b.guide != nil {
		values = b.guide
	}
	for _, id := range b.needs.Of(r) {
		clause := b.problem.Clauses[id]
		if b.work += int64(len(clause)); slices.ContainsFunc(clause, b.holds) {
			continue
		}
		for _, l := range clause {
			switch {
			case b.fails(l):
			case !b.isLazy(l.Ref) && b.problem.IsBoolean(l.Ref):
				return b.phase(b.order.last[l.Ref.Var()]), true
			case !ok || b.slack(values, l) > b.slack(values, best):
				best, ok = l, true
			}
		}
		return best, ok
	}
	return best, false
}

// leap puts all the wide variables in their places at once, which saves a propagation for each. A conflict on a level
// with many decisions cannot be analysed, so the level is undone unless it ends in a solution.
func (b *brancher) leap() {
	level := b.level()
	b.open()
	isPossible := true
	for _, r := range b.wide[:len(b.wide)-1] {
		value := b.lower[r]
		if b.relaxation != nil {
			if values, _ := b.relaxation.Optimum(); values.IsFixed(r) {
				value = values[r]
			}
		}
		isPossible = isPossible && (value >= 0 || !b.artificial[r]) && b.assume(lit{Ref: r, Min: value}) && b.assume(grid.AtMost(r, value))
	}
	objective := b.problem.Objective
	isPossible = isPossible && b.propagate() && b.assume(grid.AtMost(objective, b.lower[objective])) && b.propagate()
	if !isPossible || b.halted {
		b.undo(level)
	}
}

// place fixes a wide variable: where the relaxation has it, or else as low as it goes. One that would fall to an
// artificial bound for no gain stops at zero.
func (b *brancher) place() (lit, bool) {
	for _, r := range b.wide {
		if b.work++; b.isFixed(r) {
			continue
		}
		if l, ok := b.relaxed(r); ok {
			return l, true
		}
		if b.halve && (b.lower[r] >= 0 || !b.artificial[r]) {
			return grid.AtMost(r, b.lower[r]+(b.upper(r)-b.lower[r])/lowShare), true
		}
		return b.lowest(r), true
	}
	return lit{}, false
}

func (b *brancher) lowest(r ref) lit {
	if b.lower[r] < 0 && b.artificial[r] {
		return lit{Ref: r, Min: min(0, b.upper(r))}
	}
	return grid.AtMost(r, b.lower[r])
}

// solution returns the values at a leaf. The Booleans that are still open are false.
func (b *brancher) solution() grid.Box {
	values := slices.Clone(b.lower)
	for r := 0; r < len(values); r += 2 {
		values[r+1] = -values[r]
	}
	b.work += int64(len(values))
	return values
}
