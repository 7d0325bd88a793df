package schedule

import (
	"cmp"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// sequences is a plan in which each activity starts as soon as its predecessors and its machines let it. A change is
// carried forward only as far as starts move, and can be undone.
//
// An activity is put in by a key: on each of its machines it goes after those that start no later. With a key between
// the starts of its predecessors and its successors, that makes no cycle.
type sequences struct {
	*Shop
	plan
	lines      [][]entry // by machine
	places     [][]int32 // by machine and task: where it stands in the line
	costs      [][2]int64
	cost, late int64
	work       int64

	queue  []int32
	queued []bool
	edits  []edit
	times  []timing
}

type entry struct {
	activity int32
	use      *use
}

// edit is an entry that went into a line or out of it.
type edit struct {
	entry
	place    int32
	inserted bool
}

// timing is an activity as it was.
type timing struct {
	activity, mode int32
	start          int64
	costs          [2]int64
}

func newSequences(s *Shop) *sequences {
	n := len(s.activities)
	q := &sequences{Shop: s, lines: make([][]entry, len(s.machines)), costs: make([][2]int64, n), queued: make([]bool, n)}
	for _, m := range s.machines {
		q.places = append(q.places, make([]int32, len(m.Tasks)))
	}
	return q
}

func (q *sequences) modeOf(k int32) *mode { return &q.activities[k].modes[q.modes[k]] }
func (q *sequences) score() int64         { return q.cost + q.penalty*q.late }

// linesOf returns each machine's activities in the order of a plan.
func (s *Shop) linesOf(p plan) [][]entry {
	lines := make([][]entry, len(s.machines))
	for _, k := range s.order {
		uses := s.activities[k].modes[p.modes[k]].uses
		for i, u := range uses {
			lines[u.machine] = append(lines[u.machine], entry{k, &uses[i]})
		}
	}
	for _, line := range lines {
		slices.SortStableFunc(line, func(a, b entry) int {
			return cmp.Compare(p.starts[a.activity]+a.use.lead, p.starts[b.activity]+b.use.lead)
		})
	}
	return lines
}

func (q *sequences) load(p plan) {
	q.plan, q.lines = p.clone(), q.linesOf(p)
	for machine := range q.lines {
		q.renumber(int32(machine), 0)
	}
	order := slices.Clone(q.order)
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(p.starts[a], p.starts[b]) })
	for _, k := range order {
		q.touch(k)
	}
	q.retime()
	q.begin()
}

func (q *sequences) renumber(machine int32, from int) {
	for at, e := range q.lines[machine][from:] {
		q.places[machine][e.use.task] = int32(from + at)
	}
	q.work += int64(len(q.lines[machine])-from) / 2
}

// after returns the first place in a line whose activity starts past a time.
func (q *sequences) after(line []entry, time int64) int {
	low, high := 0, len(line)
	for low < high {
		if middle := (low + high) / 2; q.starts[line[middle].activity] > time {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

// window returns the least and the greatest key that an activity may get.
func (q *sequences) window(k int32) (from, to int64) {
	from, to = -4*grid.Limit, 4*grid.Limit
	for _, l := range q.activities[k].preds {
		from = max(from, q.starts[l.other])
	}
	for _, l := range q.activities[k].succs {
		if next := &q.activities[l.other]; len(next.succs) > 0 || len(q.modeOf(l.other).uses) > 0 {
			to = min(to, q.starts[l.other]-1)
		}
	}
	return from, to
}

// begin forgets how to undo what came before.
func (q *sequences) begin() { q.edits, q.times, q.work = q.edits[:0], q.times[:0], q.work+40 }

func (q *sequences) save(k int32) {
	q.times = append(q.times, timing{k, q.modes[k], q.starts[k], q.costs[k]})
}

func (q *sequences) touch(k int32) {
	if !q.queued[k] {
		q.queued[k], q.queue = true, append(q.queue, k)
	}
}

func (q *sequences) apply(e edit) {
	line := &q.lines[e.use.machine]
	if e.inserted {
		*line = slices.Insert(*line, int(e.place), e.entry)
	} else {
		*line = slices.Delete(*line, int(e.place), int(e.place)+1)
	}
	q.renumber(e.use.machine, int(e.place))
}

func (q *sequences) remove(k int32) {
	uses := q.modeOf(k).uses
	for i, u := range uses {
		e := edit{entry{k, &uses[i]}, q.places[u.machine][u.task], false}
		q.edits = append(q.edits, e)
		if q.apply(e); int(e.place) < len(q.lines[u.machine]) {
			q.touch(q.lines[u.machine][e.place].activity)
		}
	}
}

func (q *sequences) insert(k, mode int32, key int64) {
	q.save(k)
	q.modes[k], q.starts[k] = mode, key
	q.touch(k)
	uses := q.modeOf(k).uses
	for i, u := range uses {
		e := edit{entry{k, &uses[i]}, int32(q.after(q.lines[u.machine], key)), true}
		q.edits = append(q.edits, e)
		q.apply(e)
	}
	q.touchNext(k)
}

// transpose puts an entry before the one before it.
func (q *sequences) transpose(e entry) {
	place := q.places[e.use.machine][e.use.task]
	for _, change := range [2]edit{{e, place, false}, {e, place - 1, true}} {
		q.edits = append(q.edits, change)
		q.apply(change)
	}
	line := q.lines[e.use.machine]
	for _, moved := range line[place-1 : min(int(place)+2, len(line))] {
		q.touch(moved.activity)
	}
}

func (q *sequences) touchNext(k int32) {
	for _, l := range q.activities[k].succs {
		q.touch(l.other)
	}
	for _, u := range q.modeOf(k).uses {
		if line, next := q.lines[u.machine], int(q.places[u.machine][u.task])+1; next < len(line) {
			q.touch(line[next].activity)
		}
	}
}

// retime carries the changes forward. It returns false if that goes on so long that there must be a cycle.
func (q *sequences) retime() bool {
	const mostVisits = 20
	done := 0
	for ; done < len(q.queue) && done < mostVisits*len(q.activities); done++ {
		k := q.queue[done]
		q.queued[k] = false
		start := q.earliest(k)
		cost, late := q.activities[k].cost(q.modeOf(k), start)
		q.save(k)
		q.cost, q.late, q.costs[k] = q.cost+cost-q.costs[k][0], q.late+late-q.costs[k][1], [2]int64{cost, late}
		if start != q.starts[k] {
			q.starts[k] = start
			q.touchNext(k)
		}
	}
	for _, k := range q.queue[done:] {
		q.queued[k] = false
	}
	settled := done == len(q.queue)
	q.queue, q.work = q.queue[:0], q.work+int64(12*done)
	return settled
}

func (q *sequences) earliest(k int32) int64 {
	m := q.modeOf(k)
	start := m.release
	for _, l := range q.activities[k].preds {
		start = max(start, q.starts[l.other]+l.distance(q.modeOf(l.other), m))
	}
	for i := range m.uses {
		if u := &m.uses[i]; q.places[u.machine][u.task] > 0 {
			before := q.lines[u.machine][q.places[u.machine][u.task]-1]
			start = max(start, q.starts[before.activity]+q.distance(before.use, u))
		}
	}
	q.work += int64(len(q.activities[k].preds))
	return start
}

func (q *sequences) undo() {
	for _, e := range slices.Backward(q.edits) {
		e.inserted = !e.inserted
		q.apply(e)
	}
	for _, t := range slices.Backward(q.times) {
		now := q.costs[t.activity]
		q.cost, q.late = q.cost+t.costs[0]-now[0], q.late+t.costs[1]-now[1]
		q.modes[t.activity], q.starts[t.activity], q.costs[t.activity] = t.mode, t.start, t.costs
	}
	q.edits, q.times = q.edits[:0], q.times[:0]
}
