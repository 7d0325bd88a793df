package shape

import "gdpl/runtime/internal/solving/grid"

// tasksOf turns gaps into intervals. Task i reaches lead[i] before its variable and trail[i] past it, where
// trail[i] + lead[j] <= gaps[i][j] for all i and j. The variable may be the start, the end or any point in
// between, so three choices of leads are tried, and the one with the longest intervals is kept.
func tasksOf(refs []grid.Ref, gaps [][]int32) []Task {
	n := len(refs)
	atStart, anywhere := make([]int64, n), make([]int64, n)
	atEnd := tighten(make([]int64, n), func(j, i int) int32 { return gaps[i][j] })
	for j := 1; j < n; j++ {
		anywhere[j] = int64(gaps[0][j])
	}
	if n >= smallestClique {
		anywhere[0] = int64(gaps[1][0]) - int64(gaps[1][2]) + int64(gaps[0][2])
	}

	var best []Task
	bestScore := int64(-1)
	for _, lead := range [][]int64{atStart, atEnd, anywhere} {
		trail := tighten(lead, func(i, j int) int32 { return gaps[i][j] })
		lead = tighten(trail, func(j, i int) int32 { return gaps[i][j] })
		tasks, score := make([]Task, n), int64(0)
		for i, ref := range refs {
			tasks[i].Ref = ref
			if size := lead[i] + trail[i]; size > 0 && max(size, lead[i], -lead[i]) < grid.Limit {
				tasks[i].Offset, tasks[i].Size = int32(-lead[i]), int32(size)
				score += size
			}
		}
		if score > bestScore {
			best, bestScore = tasks, score
		}
	}
	return best
}

// tighten returns, for each i, the most that fits with every other[j] into gap(i, j); 0 if nothing limits it.
func tighten(other []int64, gap func(i, j int) int32) []int64 {
	own := make([]int64, len(other))
	for i := range own {
		limited := false
		for j := range other {
			if g := gap(i, j); i != j && g != barred && (!limited || int64(g)-other[j] < own[i]) {
				own[i], limited = int64(g)-other[j], true
			}
		}
	}
	return own
}

// square returns the n by n table of a function, off its diagonal.
func square[T any](n int, diagonal T, at func(i, j int) T) [][]T {
	table := make([][]T, n)
	for i := range table {
		table[i] = make([]T, n)
		for j := range n {
			if table[i][j] = diagonal; i != j {
				table[i][j] = at(i, j)
			}
		}
	}
	return table
}
