package shape

import (
	"math"

	"gdpl/runtime/internal/solving/grid"
)

// barred is the gap of an order that no member offers.
const barred = math.MaxInt32

// Point is a variable plus a constant.
type Point struct {
	Ref    grid.Ref
	Offset int32
}

func (p Point) neg() Point { return Point{p.Ref.Neg(), -p.Offset} }

// Least returns the point's lower bound.
func (p Point) Least(b grid.Box) int64 { return int64(b[p.Ref]) + int64(p.Offset) }

// Most returns the point's upper bound.
func (p Point) Most(b grid.Box) int64 { return int64(b.Upper(p.Ref)) + int64(p.Offset) }

// From returns the literal that the point is at a time or later.
func (p Point) From(time int64) grid.Lit { return grid.AtLeast(p.Ref, time-int64(p.Offset)) }

// By returns the literal that the point is at a time or sooner.
func (p Point) By(time int64) grid.Lit { return p.neg().From(-time) }

// Task is an interval that counts only if it is present. Its end then lies at least Size past its start.
type Task struct {
	Start, End Point
	Size       int32
	Present    grid.Lit
}

// IsOptional reports whether the task may be absent.
func (t Task) IsOptional() bool { return t.Present != grid.Lit{} }

// Mirror returns tasks as they look with their axis reversed.
func Mirror(tasks []Task) []Task {
	mirrored := make([]Task, len(tasks))
	for i, t := range tasks {
		mirrored[i] = Task{t.End.neg(), t.Start.neg(), t.Size, t.Present}
	}
	return mirrored
}

// Span returns the earliest start and the latest end of some tasks.
func Span(tasks []Task, b grid.Box) (from, to int64) {
	from, to = grid.Limit*4, -grid.Limit*4
	for _, t := range tasks {
		if t.Size > 0 {
			from, to = min(from, t.Start.Least(b)), max(to, t.End.Most(b))
		}
	}
	return from, to
}

func renamedTasks(tasks []Task, r Renaming) []Task {
	renamed := make([]Task, len(tasks))
	for i, t := range tasks {
		t.Start.Ref, t.End.Ref, t.Present = r.Ref(t.Start.Ref), r.Ref(t.End.Ref), r.Lit(t.Present)
		renamed[i] = t
	}
	return renamed
}

// node is a task before its offsets are known: the variables that come second and first in its orderings.
type node struct {
	start, end grid.Ref
	present    grid.Lit
}

// tasksOf turns gaps into intervals. Task i reaches lead[i] before its start variable and trail[i] past its end
// variable, where trail[i] + lead[j] <= gaps[i][j] for all i and j. The variable may mark any point of the task, so
// three choices of leads are tried, and the one with the longest intervals is kept. A task that gets no length has
// Size 0.
func (f *finder) tasksOf(nodes []node, gaps [][]int32) []Task {
	n := len(nodes)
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
		for i, own := range nodes {
			tasks[i] = f.task(own, -lead[i], trail[i])
			score += int64(tasks[i].Size)
		}
		if score > bestScore {
			best, bestScore = tasks, score
		}
	}
	return best
}

// task returns the interval from a node's start plus one offset to its end plus another.
func (f *finder) task(n node, from, to int64) Task {
	t := Task{Start: Point{Ref: n.start}, End: Point{Ref: n.end}, Present: n.present}
	if size := f.length(n) + to - from; size > 0 && max(size, from, -from, to, -to) < grid.Limit {
		t.Start.Offset, t.End.Offset, t.Size = int32(from), int32(to), int32(size)
	}
	return t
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
	table, cells := make([][]T, n), make([]T, n*n)
	for i := range table {
		table[i] = cells[i*n : (i+1)*n]
		for j := range n {
			if table[i][j] = diagonal; i != j {
				table[i][j] = at(i, j)
			}
		}
	}
	return table
}
