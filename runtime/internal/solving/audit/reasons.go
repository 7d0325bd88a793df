package audit

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// refutes reports whether a constraint has no solution in a box. One of a kind that is not listed here fails, so no
// propagator goes unchecked.
func (a *Auditor) refutes(constraint any, box, root grid.Box) bool {
	switch c := constraint.(type) {
	case []grid.Lit:
		return breaksClause(box, c)
	case grid.Edge:
		return breaksEdge(box, c)
	case grid.Sum:
		return breaksSum(box, c)
	case []grid.Edge:
		return isPositiveCycle(box, c)
	case shape.Machine:
		return !machineFits(c, box)
	case shape.Cumulative:
		return !resource{c.Tasks, c.Needs, max(c.Room(root), 0)}.fits(box, nil)
	case shape.Sequence:
		return !hasOrder(c, box, nil)
	case shape.Network:
		return leastCost(a.problem, c, box) > int64(box.Upper(a.problem.Objective))*a.problem.Batch
	}
	return false
}

func isEmpty(box grid.Box) bool {
	for r := range grid.Ref(len(box)) {
		if box[r] > box.Upper(r) {
			return true
		}
	}
	return false
}

func breaksClause(box grid.Box, clause []grid.Lit) bool {
	return !slices.ContainsFunc(clause, func(l grid.Lit) bool { return !box.Fails(l) })
}

func breaksEdge(box grid.Box, e grid.Edge) bool {
	return box.Holds(e.If) && int64(box[e.From])+int64(e.Gap) > int64(box.Upper(e.To))
}

func breaksSum(box grid.Box, s grid.Sum) bool {
	least := int64(0)
	for _, t := range s.Terms {
		least += t.Coef * int64(box[t.Ref])
	}
	return box.Holds(s.If) && least > s.Max
}

// isPositiveCycle reports whether some edges are in force, and add up to 0 <= a negative number.
func isPositiveCycle(box grid.Box, edges []grid.Edge) bool {
	var tails, heads []grid.Ref
	length := int64(0)
	for _, e := range edges {
		if !box.Holds(e.If) {
			return false
		}
		tails, heads, length = append(tails, e.From), append(heads, e.To), length+int64(e.Gap)
	}
	slices.Sort(tails)
	slices.Sort(heads)
	return length > 0 && slices.Equal(tails, heads)
}

// hasOrder reports whether an order that starts with some tasks fits the literals of a sequence.
func hasOrder(s shape.Sequence, box grid.Box, order []int) bool {
	can := func(l grid.Lit, value bool) bool { return value && !box.Fails(l) || !value && !box.Holds(l) }
	for next := range s.Starts {
		fits := !slices.Contains(order, next) && can(s.Opens[next], len(order) == 0) && can(s.Closes[next], len(order) == len(s.Starts)-1)
		for place, i := range order {
			fits = fits && can(s.Before[i][next], true) && can(s.Before[next][i], false) &&
				can(s.Follows[i][next], place == len(order)-1) && can(s.Follows[next][i], false)
		}
		if fits && hasOrder(s, box, append(order, next)) {
			return true
		}
	}
	return len(order) == len(s.Starts)
}
