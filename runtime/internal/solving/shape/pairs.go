package shape

import (
	"math"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// barred is the gap of an order that no member offers.
const barred = math.MaxInt32

// pair is two variables, the lower first.
type pair [2]grid.Ref

func pairOf(u, v grid.Ref) pair { return pair{min(u, v), max(u, v)} }

// order is the two ways in which a disjunction may separate a pair: side 0 puts the lower variable first.
type order struct {
	pair   pair
	gap    [2]int32
	chosen [2]grid.Lit
}

// from returns the gap and the choice that put u first.
func (o order) from(u grid.Ref) (int32, grid.Lit) {
	if u == o.pair[0] {
		return o.gap[0], o.chosen[0]
	}
	return o.gap[1], o.chosen[1]
}

// separated holds the disjunctions that separate variables.
type separated struct {
	lines  []order    // those on one pair
	planes [][2]order // those on one of two pairs
	line   map[pair]int
	plane  map[pair]int // by either of its pairs
}

// manyMembers bounds the quadratic work spent on one disjunction. Rectangles need four members.
const manyMembers = 8

func separations(m *grid.Model) *separated {
	s := &separated{line: map[pair]int{}, plane: map[pair]int{}}
	starts := startsOf(m)
	for _, options := range m.Choices {
		if len(options) < 2 || len(options) > manyMembers {
			continue
		}
		switch orders := ordersOf(options, starts); len(orders) {
		case 1:
			s.line[orders[0].pair] = len(s.lines)
			s.lines = append(s.lines, orders[0])
		case 2:
			s.plane[orders[0].pair], s.plane[orders[1].pair] = len(s.planes), len(s.planes)
			s.planes = append(s.planes, [2]order(orders))
		}
	}
	return s
}

// startsOf finds the variables that stand for a task's end: those that only ever come first in a choice, and
// always follow a variable that only ever comes second. It returns the edge from that start, by end.
func startsOf(m *grid.Model) map[grid.Ref]grid.Edge {
	first, second := make([]bool, len(m.Lower)), make([]bool, len(m.Lower))
	for _, options := range m.Choices {
		for _, option := range options {
			for _, e := range option.Edges {
				first[e.From], second[e.To] = true, true
			}
		}
	}
	starts := map[grid.Ref]grid.Edge{}
	for _, e := range m.Edges {
		if e.If == (grid.Lit{}) && first[e.To] && !second[e.To] && second[e.From] && !first[e.From] {
			if known, ok := starts[e.To]; !ok || e.Gap > known.Gap {
				starts[e.To] = e
			}
		}
	}
	return starts
}

// ordersOf gives each member to the pair that it separates best. It returns nil if one separates none.
func ordersOf(options []grid.Option, starts map[grid.Ref]grid.Edge) []order {
	var buffer [2 * manyMembers]grid.Edge
	edges := buffer[:0]
	for _, option := range options {
		if len(option.Edges) > manyMembers {
			return nil
		}
		for _, e := range option.Edges {
			if start, ok := starts[e.From]; ok {
				e.From, e.Gap = start.From, e.Gap+start.Gap
			}
			edges = append(edges, e)
		}
	}
	orders := make([]order, 0, 2)
	for _, option := range options {
		e, ok := widest(edges, option.Chosen)
		if !ok {
			return nil
		}
		at := slices.IndexFunc(orders, func(o order) bool { return o.pair == pairOf(e.From, e.To) })
		if at < 0 {
			at = len(orders)
			orders = append(orders, order{pairOf(e.From, e.To), [2]int32{barred, barred}, [2]grid.Lit{Never, Never}})
		}
		side := slices.Index(orders[at].pair[:], e.From)
		orders[at].gap[side], orders[at].chosen[side] = min(orders[at].gap[side], e.Gap), e.If
	}
	return orders
}

// widest returns a member's edge that is furthest from being met together with another member's.
func widest(edges []grid.Edge, chosen grid.Lit) (best grid.Edge, ok bool) {
	distance := int64(0)
	for _, e := range edges {
		if e.If != chosen || e.From != e.From.Plain() || e.To != e.To.Plain() || e.From == e.To {
			continue
		}
		for _, back := range edges {
			apart := int64(e.Gap) + int64(back.Gap)
			if back.If != chosen && back.From == e.To && back.To == e.From && apart > distance {
				best, distance = e, apart
			}
		}
	}
	return best, distance > 0
}
