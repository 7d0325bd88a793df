package search

import "gdpl/runtime/internal/solving/grid"

// brancher picks decisions.
type brancher struct {
	*engine
	guide []int32 // by ref: the values to try first, or nil
	timed []ref   // the wide variables that choices order
	wide  []ref   // all wide variables, the way they are best lowered, the objective's terms first
	halve bool    // lowering a variable all the way may fail, and then would creep up one step at a time
}

func newBrancher(e *engine) brancher {
	m := e.model
	b := brancher{engine: e, halve: !m.Regular || len(m.Sums) > min(1, len(m.Costs)-1)}
	listed := make([]bool, len(m.Lower)/2)
	listed[m.Objective.Var()] = len(m.Costs) > 1
	list := func(refs *[]ref, r ref) {
		if !listed[r.Var()] && e.order.place[r.Var()] == unranked {
			listed[r.Var()], *refs = true, append(*refs, r)
		}
	}
	for _, t := range m.Costs {
		list(&b.wide, t.Ref)
	}
	for v := range listed {
		list(&b.wide, ref(2*v))
	}
	b.wide = append(b.wide, m.Objective)

	// Where the objective wants its terms high, time runs backwards.
	flip := ref(0)
	if len(m.Costs) > 0 {
		flip = m.Costs[0].Ref & 1
	}
	clear(listed)
	for _, edge := range m.Edges {
		if edge.If.Ref != 0 {
			list(&b.timed, edge.From.Plain()^flip)
			list(&b.timed, edge.To.Plain()^flip)
		}
	}
	return b
}

// earliest starts the variable that can start first, and of those the most urgent, as soon as it can.
func (b *brancher) earliest() (lit, bool) {
	best := ref(0)
	for _, r := range b.timed {
		if b.isFixed(r) {
			continue
		}
		if best == 0 || b.lower[r] < b.lower[best] || b.lower[r] == b.lower[best] && b.upper(r) < b.upper(best) {
			best = r
		}
	}
	b.work += int64(len(b.timed))
	return grid.AtMost(best, b.lower[best]), best != 0
}

// next decides the most active open choice; when none is left, it lowers a wide variable.
func (b *brancher) next() (lit, bool) {
	for len(b.order.heap) > 0 {
		r := ref(2 * b.order.pop())
		b.work += changeCost
		switch {
		case b.isFixed(r):
		case b.guide == nil:
			return b.order.last[r.Var()], true
		case b.guide[r] > b.lower[r]:
			return grid.AtMost(r, b.lower[r]).Not(), true
		default:
			return grid.AtMost(r, b.lower[r]), true
		}
	}
	for _, r := range b.wide {
		b.work++
		switch {
		case b.isFixed(r):
		case b.halve:
			return grid.AtMost(r, b.lower[r]+(b.upper(r)-b.lower[r])/lowShare), true
		default:
			return grid.AtMost(r, b.lower[r]), true
		}
	}
	return lit{}, false
}

// lowShare is the part of its domain that a wide variable is lowered to at a time.
const lowShare = 4
