package shape

import (
	"cmp"
	"math"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

const (
	// mostSinks bounds the terms of the objective that are tried as a makespan.
	mostSinks = 3
	// noPath is the length of a path that does not exist. Adding gaps to it keeps it far below any other.
	noPath = math.MinInt64 / 8
	// manyEdges is the degree past which a variable is not looked at for a link between a start and its end.
	manyEdges = 64
)

// length returns how far a node's end surely lies past its start when it is present, by a path of up to two edges.
func (f *finder) length(n node) int64 {
	if n.start == n.end {
		return 0
	}
	length, known := f.lengths[n]
	if !known {
		length = f.link(n.start, n.end, n.present)
		f.eachEdgeFrom(n.start, n.present, func(e grid.Edge) {
			length = max(length, int64(e.Gap)+f.link(e.To, n.end, n.present))
		})
		if length < noPath/2 {
			length = noPath
		}
		f.lengths[n] = length
	}
	return length
}

func (f *finder) link(from, to grid.Ref, when grid.Lit) int64 {
	length := int64(noPath)
	f.eachEdgeFrom(from, when, func(e grid.Edge) {
		if e.To == to {
			length = max(length, int64(e.Gap))
		}
	})
	return length
}

func (f *finder) eachEdgeFrom(from grid.Ref, when grid.Lit, visit func(grid.Edge)) {
	for _, edges := range [2][]grid.Edge{f.fixed.Of(from), f.edgesOf(when)} {
		for _, e := range edges[:min(len(edges), manyEdges)] {
			if e.From == from {
				visit(e)
			}
		}
	}
}

// pathsFrom returns, for each Ref that fixed edges lead to, a d with from + d <= ref. It is the longest path, unless
// the work runs out, as it does on a cycle that no point satisfies.
func (f *finder) pathsFrom(from grid.Ref) map[grid.Ref]int64 {
	length := f.paths[from]
	if length != nil {
		return length
	}
	length = map[grid.Ref]int64{from: 0}
	budget := 16 * len(f.fixed.Items)
	for queue := []grid.Ref{from}; len(queue) > 0 && budget > 0; queue = queue[1:] {
		for _, e := range f.fixed.Of(queue[0]) {
			budget--
			if known, ok := length[e.To]; !ok || length[e.From]+int64(e.Gap) > known {
				length[e.To], queue = length[e.From]+int64(e.Gap), append(queue, e.To)
			}
		}
	}
	f.paths[from] = length
	return length
}

// path returns a d with from + d <= to, or noPath.
func (f *finder) path(from, to grid.Ref) int64 {
	if length, ok := f.pathsFrom(from)[to]; ok {
		return length
	}
	return noPath
}

// heads returns the bounds, tightened along the fixed edges for a while.
func (f *finder) heads() grid.Box {
	b := slices.Clone(f.Lower)
	var queue []grid.Ref
	for r := range b {
		if len(f.fixed.Of(grid.Ref(r))) > 0 {
			queue = append(queue, grid.Ref(r))
		}
	}
	for budget := 32 * len(f.fixed.Items); len(queue) > 0 && budget > 0; queue = queue[1:] {
		for _, e := range f.fixed.Of(queue[0]) {
			if budget--; b.Slack(e) < 0 && b[e.From]+e.Gap <= b.Upper(e.To) {
				b[e.To], queue = b[e.From]+e.Gap, append(queue, e.To)
			}
		}
	}
	return b
}

// sinks returns the terms of the objective that the most edges lead to.
func (f *finder) sinks() []grid.Ref {
	into := func(r grid.Ref) int { return len(f.fixed.Of(r.Neg())) }
	var refs []grid.Ref
	for _, t := range f.Costs {
		if into(t.Ref) > 0 {
			refs = append(refs, t.Ref)
		}
	}
	slices.SortStableFunc(refs, func(a, b grid.Ref) int { return cmp.Compare(into(b), into(a)) })
	return refs[:min(len(refs), mostSinks)]
}

// leastTail returns how far a sink lies past the end of every task that is present, if they all lead to it.
func (f *finder) leastTail(tasks []Task, sink grid.Ref) (int32, bool) {
	tail := int64(grid.Limit)
	for _, t := range tasks {
		tail = min(tail, f.path(sink.Neg(), t.End.Ref.Neg())-int64(t.End.Offset))
	}
	return int32(tail), tail > -grid.Limit
}

// tie is an order between two tasks that may start together. Its rank, if it has one, is a further edge.
type tie struct {
	first, second int
	rank          grid.Edge
}

// breaksTies reports whether some ties can form no cycle: either each task has a rank that rises along every tie, or
// no cycle exists among them at all.
func breaksTies(tasks int, ties []tie) bool {
	ranks, ranked := make([]grid.Ref, tasks), true
	after, waiting := make([][]int, tasks), make([]int, tasks)
	for _, t := range ties {
		ranks[t.first], ranks[t.second] = cmp.Or(ranks[t.first], t.rank.From), cmp.Or(ranks[t.second], t.rank.To)
		ranked = ranked && t.rank.Gap > 0 && ranks[t.first] == t.rank.From && ranks[t.second] == t.rank.To
		after[t.first] = append(after[t.first], t.second)
		waiting[t.second]++
	}
	var sorted []int
	for task, count := range waiting {
		if count == 0 {
			sorted = append(sorted, task)
		}
	}
	for k := 0; k < len(sorted); k++ {
		for _, next := range after[sorted[k]] {
			if waiting[next]--; waiting[next] == 0 {
				sorted = append(sorted, next)
			}
		}
	}
	return ranked || len(sorted) == tasks
}
