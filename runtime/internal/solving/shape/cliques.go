package shape

import (
	"cmp"
	"maps"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// smallestClique is the least size at which a clique says more than its pairs do.
const smallestClique = 3

// cliques covers a graph's edges with maximal cliques, greedily. It stops when the cliques have overlapped so
// much that they hold four times as many pairs as there are edges.
func cliques(edges []pair) [][]grid.Ref {
	neighbours, covered := map[grid.Ref][]grid.Ref{}, make(map[pair]bool, len(edges))
	for _, e := range edges {
		if _, known := covered[e]; !known {
			covered[e] = false
			neighbours[e[0]], neighbours[e[1]] = append(neighbours[e[0]], e[1]), append(neighbours[e[1]], e[0])
		}
	}
	byDegree := func(u, v grid.Ref) int { return cmp.Or(len(neighbours[v])-len(neighbours[u]), int(u-v)) }
	nodes := slices.SortedFunc(maps.Keys(neighbours), byDegree)
	for _, u := range nodes {
		slices.SortFunc(neighbours[u], byDegree)
	}

	var found [][]grid.Ref
	budget := 4 * len(edges)
	for _, u := range nodes {
		for _, v := range neighbours[u] {
			if covered[pairOf(u, v)] || budget < 0 {
				continue
			}
			clique := grow([]grid.Ref{u, v}, neighbours[u], covered)
			if budget -= len(clique) * (len(clique) - 1) / 2; len(clique) >= smallestClique {
				found = append(found, clique)
			}
		}
	}
	return found
}

// grow adds each candidate that is joined to the whole clique, and marks the clique's edges as covered.
func grow(clique, candidates []grid.Ref, covered map[pair]bool) []grid.Ref {
	for _, w := range candidates {
		isStranger := func(member grid.Ref) bool {
			_, joined := covered[pairOf(member, w)]
			return !joined
		}
		if !slices.ContainsFunc(clique, isStranger) {
			clique = append(clique, w)
		}
	}
	slices.Sort(clique)
	for i, u := range clique {
		for _, v := range clique[:i] {
			covered[pairOf(u, v)] = true
		}
	}
	return clique
}
