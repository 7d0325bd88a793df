package shape

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// Network says that the objective pulls times both ways, as earliness and distance do, so that the earliest times
// are not the best. With the Booleans fixed, the best ones solve the dual of a minimum-cost flow.
type Network struct {
	// Nodes are the wide variables that edges join, each signed so that the edges are differences.
	Nodes []grid.Ref
}

// Renamed keeps the network, without which a part would be solved no faster than the whole.
func (n Network) Renamed(r Renaming) Shape {
	nodes := make([]grid.Ref, len(n.Nodes))
	for k, node := range n.Nodes {
		nodes[k] = r.Ref(node)
	}
	return Network{nodes}
}

func findNetwork(f *finder) {
	if len(f.Costs) < 2 {
		return
	}
	isWide := func(e grid.Edge) bool { return !f.IsBoolean(e.From) && !f.IsBoolean(e.To) }
	neighbours := grid.GroupByRef(len(f.Lower), func(add func(grid.Ref, grid.Ref)) {
		for _, e := range f.Edges {
			if isWide(e) {
				add(e.From.Plain(), e.To^e.From&1)
				add(e.To.Plain(), e.From^e.To&1)
			}
		}
	})
	// Each component is walked from the start of an ordering, which keeps its direction.
	var nodes []grid.Ref
	isNode, next := make([]bool, len(f.Lower)), 0
	reach := func(r grid.Ref) {
		if !isNode[r] && !isNode[r.Neg()] {
			isNode[r], nodes = true, append(nodes, r)
		}
	}
	for _, e := range f.Edges {
		if !e.IsFixed() && isWide(e) {
			for reach(e.From.Plain()); next < len(nodes); next++ {
				for _, r := range neighbours.Of(nodes[next].Plain()) {
					reach(r ^ nodes[next]&1)
				}
			}
		}
	}
	wantsLow := slices.ContainsFunc(f.Costs, func(t grid.Term) bool { return isNode[t.Ref] })
	wantsHigh := slices.ContainsFunc(f.Costs, func(t grid.Term) bool { return isNode[t.Ref.Neg()] })
	if wantsLow && wantsHigh {
		f.Shapes = append(f.Shapes, Network{nodes})
	}
}

func describeNetwork(s Structure) []string {
	if len(Of[Network](s)) == 0 {
		return nil
	}
	return []string{"costs of being early, late or far apart"}
}
