package audit

import (
	"math"
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// arc is the constraint from + gap <= to, with its multiplier.
type arc struct {
	from, to  int
	gap, flow int64
}

// leastCost returns the least sum of the costs under a network's edges in force, or math.MaxInt64 if they have no
// solution. It starts from the bound that the box alone gives, and sends flow round cycles while that raises it.
func leastCost(p *grid.Problem, n shape.Network, box grid.Box) (cost int64) {
	nodes := append([]grid.Ref{0}, n.Nodes...)
	box = withUnits(box, p.Clauses)
	if isEmpty(box) {
		return math.MaxInt64
	}
	var arcs []arc
	for k, r := range nodes {
		arcs = append(arcs, arc{to: k, gap: int64(box[r])}, arc{from: k, gap: int64(box[r.Neg()])})
	}
	for _, t := range p.Costs {
		if k := slices.IndexFunc(nodes, func(r grid.Ref) bool { return r.Var() == t.Ref.Var() }); k >= 0 {
			arcs[2*k+int(nodes[k]^t.Ref)].flow += t.Coef
		}
		cost += t.Coef * int64(box[t.Ref])
	}
	for _, edge := range p.Edges {
		for _, e := range [2]grid.Edge{edge, edge.Mirror()} {
			if from, to := slices.Index(nodes, e.From), slices.Index(nodes, e.To); from >= 0 && to >= 0 && box.Holds(e.If) {
				arcs = append(arcs, arc{from: from, to: to, gap: int64(e.Gap)})
			}
		}
	}
	for cycle := gainfulCycle(len(nodes), arcs); cycle != nil; cycle = gainfulCycle(len(nodes), arcs) {
		amount := int64(math.MaxInt64)
		for _, m := range cycle {
			if m.sign < 0 {
				amount = min(amount, m.flow)
			}
		}
		if amount == math.MaxInt64 {
			return amount
		}
		for _, m := range cycle {
			m.flow, cost = m.flow+m.sign*amount, cost+m.sign*amount*m.gap
		}
	}
	return cost
}

// withUnits returns a box with each literal whose one partner in a clause fails.
func withUnits(box grid.Box, clauses [][]grid.Lit) grid.Box {
	tight := slices.Clone(box)
	for _, clause := range clauses {
		for k := 0; k < 2 && len(clause) == 2; k++ {
			if box.Fails(clause[k]) {
				tight.Assume(clause[1-k])
			}
		}
	}
	return tight
}

// move is an arc taken forwards, or backwards to take its flow away.
type move struct {
	*arc
	tail, head int
	sign       int64
}

// gainfulCycle returns a cycle of moves whose gaps add up to more than 0, or nil (Bellman and Ford).
func gainfulCycle(nodes int, arcs []arc) []move {
	var moves []move
	for k := range arcs {
		a := &arcs[k]
		if moves = append(moves, move{a, a.from, a.to, 1}); a.flow > 0 {
			moves = append(moves, move{a, a.to, a.from, -1})
		}
	}
	length, via, last := make([]int64, nodes), make([]move, nodes), -1
	for range nodes {
		last = -1
		for _, m := range moves {
			if reach := length[m.tail] + m.sign*m.gap; reach > length[m.head] {
				length[m.head], via[m.head], last = reach, m, m.head
			}
		}
		if last < 0 {
			return nil
		}
	}
	for range nodes {
		last = via[last].tail
	}
	cycle := []move{via[last]}
	for at := via[last].tail; at != last; at = via[at].tail {
		cycle = append(cycle, via[at])
	}
	return cycle
}
