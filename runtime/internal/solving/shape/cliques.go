package shape

import (
	"cmp"
	"slices"
)

// smallestClique is the least size at which a clique says more than its pairs do.
const smallestClique = 3

// graph is a set of pairs, each covered by a clique or not yet.
type graph struct {
	neighbours [][]nodeID
	covered    map[pair]bool
	implied    func(u, v nodeID) bool // whether a pair that is no edge may stand in a clique all the same
}

// cliques covers a graph's edges with maximal cliques, greedily. It stops when the cliques have overlapped so
// much that they hold four times as many pairs as there are edges.
func cliques(nodes int, edges []pair, implied func(u, v nodeID) bool) (found [][]nodeID) {
	g := graph{make([][]nodeID, nodes), make(map[pair]bool, len(edges)), implied}
	for _, e := range edges {
		if _, known := g.covered[e]; !known {
			g.covered[e] = false
			g.neighbours[e[0]], g.neighbours[e[1]] = append(g.neighbours[e[0]], e[1]), append(g.neighbours[e[1]], e[0])
		}
	}
	byDegree := func(u, v nodeID) int { return cmp.Or(len(g.neighbours[v])-len(g.neighbours[u]), int(u-v)) }
	order := make([]nodeID, nodes)
	for u := range order {
		order[u] = nodeID(u)
		slices.SortFunc(g.neighbours[u], byDegree)
	}
	slices.SortFunc(order, byDegree)

	budget := 4 * len(edges)
	for _, u := range order {
		for _, v := range g.neighbours[u] {
			if budget >= 0 && !g.covered[pairOf(u, v)] {
				clique := g.grow(u, v)
				budget -= len(clique) * (len(clique) - 1) / 2
				found = append(found, clique)
			}
		}
	}
	return found
}

// grow adds to an edge each neighbour that is joined to the whole clique, and marks the clique's edges as covered.
func (g graph) grow(u, v nodeID) []nodeID {
	clique, tried := []nodeID{u, v}, map[nodeID]bool{u: true, v: true}
	for _, w := range slices.Concat(g.neighbours[u], g.neighbours[v]) {
		isStranger := func(member nodeID) bool {
			_, joined := g.covered[pairOf(member, w)]
			return !joined && (g.implied == nil || !g.implied(member, w))
		}
		if !tried[w] && !slices.ContainsFunc(clique, isStranger) {
			clique = append(clique, w)
		}
		tried[w] = true
	}
	slices.Sort(clique)
	for i, u := range clique {
		for _, v := range clique[:i] {
			g.covered[pairOf(u, v)] = true
		}
	}
	return clique
}
