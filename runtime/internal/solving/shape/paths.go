package shape

import (
	"cmp"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// mostSinks bounds the terms of the objective that are tried as a makespan.
const mostSinks = 3

// fixedEdges returns the edges that always hold, and their mirror images, by the Ref that they lead to.
func fixedEdges(m *grid.Model) map[grid.Ref][]grid.Edge {
	into := map[grid.Ref][]grid.Edge{}
	for _, e := range m.Edges {
		if e.If == (grid.Lit{}) {
			into[e.To], into[e.From.Neg()] = append(into[e.To], e), append(into[e.From.Neg()], e.Mirror())
		}
	}
	return into
}

// sinks returns the terms of the objective that the most edges lead to.
func sinks(m *grid.Model) []grid.Ref {
	into := fixedEdges(m)
	var refs []grid.Ref
	for _, t := range m.Costs {
		if len(into[t.Ref]) > 0 {
			refs = append(refs, t.Ref)
		}
	}
	slices.SortStableFunc(refs, func(a, b grid.Ref) int { return cmp.Compare(len(into[b]), len(into[a])) })
	return refs[:min(len(refs), mostSinks)]
}

// pathsTo returns, for each Ref that leads to the sink, a d with ref + d <= sink. It is the longest path, unless
// the work runs out, as it does on a cycle that no point satisfies.
func pathsTo(m *grid.Model, sink grid.Ref) map[grid.Ref]int64 {
	into := fixedEdges(m)
	length := map[grid.Ref]int64{sink: 0}
	budget := 32 * len(m.Edges)
	for queue := []grid.Ref{sink}; len(queue) > 0 && budget > 0; queue = queue[1:] {
		for _, e := range into[queue[0]] {
			budget--
			if known, ok := length[e.From]; !ok || length[e.To]+int64(e.Gap) > known {
				length[e.From] = length[e.To] + int64(e.Gap)
				queue = append(queue, e.From)
			}
		}
	}
	return length
}

// leastTail returns how far the sink lies past the end of every task, if they all lead to it.
func leastTail(tasks []Task, paths map[grid.Ref]int64) (int32, bool) {
	tail := int64(grid.Limit)
	for _, t := range tasks {
		length, ok := paths[t.Ref]
		if !ok {
			return 0, false
		}
		tail = min(tail, length-int64(t.Offset)-int64(t.Size))
	}
	return int32(tail), tail > -grid.Limit
}
