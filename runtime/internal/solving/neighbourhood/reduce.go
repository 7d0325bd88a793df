package neighbourhood

import (
	"cmp"
	"math"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

const (
	// fewEdges is the number for each variable up to which a reduction saves nothing.
	fewEdges = 6
	// largestReduction bounds the variables, whose longest paths are all kept.
	largestReduction = 2500
)

// reduce drops the edges that paths of other edges imply, so that a machine's kept tasks are a chain and not all
// pairs. It goes backwards through the variables in the order of a plan, and looks only at edges that run that way.
func reduce(edges []grid.Edge, plan grid.Box) (kept []grid.Edge, work int64) {
	degree := make([]int32, len(plan))
	var nodes []grid.Ref
	for _, e := range edges {
		degree[e.From]++
	}
	place := slices.Repeat([]int32{-1}, len(plan))
	for _, e := range edges {
		for _, r := range [2]grid.Ref{e.From, e.To} {
			if place[r] < 0 && r == r.Plain() {
				place[r], nodes = 0, append(nodes, r)
			}
		}
	}
	n := len(nodes)
	if len(edges) < fewEdges*n || n > largestReduction {
		return edges, int64(len(edges))
	}
	// Of two at one time, an end has the more edges, and comes before the next start.
	slices.SortFunc(nodes, func(a, b grid.Ref) int { return cmp.Or(cmp.Compare(plan[a], plan[b]), int(degree[b]-degree[a])) })
	for k, r := range nodes {
		place[r] = int32(k)
	}
	isForward := func(e grid.Edge) bool { return place[e.From] >= 0 && place[e.From] < place[e.To] }
	leaving := grid.GroupByRef(len(plan), func(add func(grid.Ref, grid.Edge)) {
		for _, e := range edges {
			if isForward(e) {
				add(e.From, e)
			}
		}
	})
	kept = slices.DeleteFunc(edges, isForward)
	longest := make([][]int32, n) // [u][k]: to the node k places past u
	for u, r := range slices.Backward(nodes) {
		longest[u] = slices.Repeat([]int32{none}, n-u)
		longest[u][0] = 0
		own := leaving.Of(r)
		slices.SortFunc(own, func(a, b grid.Edge) int { return int(place[a.To] - place[b.To]) })
		for _, e := range own {
			if ahead := longest[u][int(place[e.To])-u:]; e.Gap > ahead[0] {
				extend(ahead, longest[place[e.To]], e.Gap)
				kept, work = append(kept, e), work+int64(len(ahead))/2
			}
		}
	}
	return kept, work + int64(20*len(leaving.Items))
}

const none = math.MinInt32

// extend takes in the paths that start with an edge. A length is capped, which can only keep more edges.
func extend(own, further []int32, gap int32) {
	for k, length := range further[:len(own)] {
		if length > -grid.Limit {
			own[k] = max(own[k], min(length+gap, grid.Limit))
		}
	}
}
