package shape

// The tasks that are present on a resource lie between the earliest start and a sink, less the shortest tail, or else
// the latest end. Their sizes times their needs fit in that time times the capacity. As a linear row this bounds the
// sink while the presences are open, which edge finding cannot. The rows of machines that share their tasks are added
// up as well, since each task then counts whichever machine it takes.

import (
	"cmp"
	"maps"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

const (
	// mostPools bounds the sums of rows.
	mostPools = 40
	// largestLoad keeps a row's numbers inside an int64, with room to add rows up.
	largestLoad = 1 << 50
)

// load is the row: the sum of work over the true literals <= capacity*sink + spare. The sink may be 0.
type load struct {
	work     map[grid.Lit]int64
	sink     grid.Ref
	capacity int64
	spare    int64
}

func addLoadRows(f *finder) {
	var heads grid.Box
	var machines []load
	add := func(tasks []Task, needs []int64, room func(grid.Box) int64) (load, bool) {
		if heads == nil {
			heads = f.heads()
		}
		row, ok := f.loadOf(tasks, needs, room(heads), heads)
		if ok {
			f.addLoad(row)
		}
		return row, ok
	}
	all := Of[Machine](f.Structure)
	hasChoice := slices.ContainsFunc(all, func(m Machine) bool { return m.IsClique() && slices.ContainsFunc(m.Tasks, Task.IsOptional) })
	for _, m := range all {
		if hasChoice && m.IsClique() && !m.Derived {
			if row, ok := add(m.Tasks, slices.Repeat([]int64{1}, len(m.Tasks)), func(grid.Box) int64 { return 1 }); ok {
				machines = append(machines, row)
			}
		}
	}
	for _, c := range Of[Cumulative](f.Structure) {
		if c.Across == nil || slices.ContainsFunc(c.Tasks, Task.IsOptional) {
			add(c.Tasks, c.Needs, c.Room)
		}
	}
	for _, pool := range f.pools(machines) {
		f.addLoad(sumOfLoads(pick(machines, pool)))
	}
}

func (f *finder) loadOf(tasks []Task, needs []int64, capacity int64, heads grid.Box) (load, bool) {
	from, to := Span(tasks, heads)
	row := load{work: map[grid.Lit]int64{}, capacity: max(capacity, 0)}
	time := max(to-from, 0)
	for _, sink := range f.sinks() {
		// With no task present the row says sink >= from + tail, which must follow from the edges alone.
		if tail, ok := f.leastTail(tasks, sink); ok && from+int64(tail) <= int64(heads[sink]) && row.sink == 0 {
			row.sink, time = sink, -from-int64(tail)
		}
	}
	total := float64(row.capacity) * 4 * grid.Limit
	for i, t := range tasks {
		row.work[t.Present] += int64(t.Size) * needs[i]
		total += float64(t.Size) * float64(needs[i])
	}
	row.spare = row.capacity * time
	return row, total < largestLoad*1024
}

// pools returns the sets of machines among which some task chooses, and all of them together.
func (f *finder) pools(machines []load) (pools [][]int) {
	byMode := make([][]int, len(f.Modes))
	var all []int
	for k, row := range machines {
		if row.sink != machines[0].sink || row.sink == 0 {
			continue
		}
		all = append(all, k)
		for l := range row.work {
			if mode := f.modeOf[l.Ref.Var()]; mode >= 0 && !slices.Contains(byMode[mode], k) {
				byMode[mode] = append(byMode[mode], k)
			}
		}
	}
	for _, pool := range append([][]int{all}, byMode...) {
		if len(pool) > 1 && len(pools) < mostPools && !slices.ContainsFunc(pools, func(known []int) bool { return slices.Equal(known, pool) }) {
			pools = append(pools, pool)
		}
	}
	return pools
}

func sumOfLoads(rows []load) load {
	sum := load{work: map[grid.Lit]int64{}, sink: rows[0].sink}
	for _, row := range rows {
		sum.capacity, sum.spare = sum.capacity+row.capacity, sum.spare+row.spare
		for l, work := range row.work {
			sum.work[l] += work
		}
	}
	return sum
}

// addLoad adds a row as a sum. The least work of each set of modes is certain, and moves to the constant.
func (f *finder) addLoad(row load) {
	work := maps.Clone(row.work)
	sum := grid.Sum{Max: row.spare - work[grid.Lit{}]}
	delete(work, grid.Lit{})
	lits := slices.SortedFunc(maps.Keys(work), func(a, b grid.Lit) int { return cmp.Compare(a.Ref, b.Ref) })
	for _, l := range lits {
		if at := f.modeOf[l.Ref.Var()]; at >= 0 {
			least := work[slices.MinFunc(f.Modes[at], func(a, b grid.Lit) int { return cmp.Compare(work[a], work[b]) })]
			for _, member := range f.Modes[at] {
				work[member] -= least
			}
			sum.Max -= least
		}
	}
	for _, l := range lits {
		if work[l] > 0 { // a literal counts ref - (Min - 1)
			sum.Terms, sum.Max = append(sum.Terms, grid.Term{Ref: l.Ref, Coef: work[l]}), sum.Max+work[l]*int64(l.Min-1)
		}
	}
	if row.sink != 0 && row.capacity > 0 {
		sum.Terms = append(sum.Terms, grid.Term{Ref: row.sink.Neg(), Coef: row.capacity})
	}
	if len(sum.Terms) > 0 {
		sum.Implied = true
		f.Sums = append(f.Sums, sum)
	}
}
