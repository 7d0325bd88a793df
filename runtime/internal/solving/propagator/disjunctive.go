package propagator

import (
	"math"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// disjunctive raises the starts of a machine's tasks. Its mirror image lowers their ends.
//
// Overload: the tasks that are present and inside a window must fit in it. Edge finding: if a further task does not
// fit in with them, it comes last, so it starts when they can all be done; if it has no time for that, it is absent
// (Vilím, Barták and Čepek 2005). Precedence energy: the same holds for the tasks already chosen to precede it.
type disjunctive struct {
	tasks   []shape.Task
	after   [][]grid.Lit // after[i][j] implies that task j precedes task i
	longest int64

	order []window // all the tasks, by rising start
	live  []window // those that may be present
	ends  []int64  // of those that are, rising
	done  []finish
}

// window is where a task may lie.
type window struct {
	start, end, size int64 // the end is infinite unless it is present
	id               int32
}

// finish is the earliest time by which some tasks are done: those from a place in live on.
type finish struct {
	time int64
	from int
}

const open = math.MaxInt64

func newDisjunctives(m shape.Machine, _ *grid.Problem) []Propagator {
	if !m.IsClique() {
		return nil
	}
	n := len(m.Tasks)
	transposed := make([][]grid.Lit, n)
	for i := range n {
		transposed[i] = make([]grid.Lit, n)
		for j := range n {
			transposed[i][j] = m.Before[j][i]
		}
	}
	return []Propagator{newDisjunctive(m.Tasks, transposed), newDisjunctive(shape.Mirror(m.Tasks), m.Before)}
}

func newDisjunctive(tasks []shape.Task, after [][]grid.Lit) *disjunctive {
	d := &disjunctive{tasks: tasks, after: after, done: make([]finish, len(tasks))}
	for i, t := range tasks {
		d.order, d.longest = append(d.order, window{size: int64(t.Size), id: int32(i)}), max(d.longest, int64(t.Size))
	}
	return d
}

func (*disjunctive) Priority() Priority    { return Redundant }
func (d *disjunctive) Watches() []grid.Ref { return watchesOf(d.tasks) }

func (d *disjunctive) Propagate(c *Context) bool {
	d.read(c.Bounds)
	c.Work += int64(4*len(d.order) + len(d.live)*len(d.ends))
	for k, end := range d.ends {
		if (k+1 == len(d.ends) || d.ends[k+1] > end) && (k > 0 || len(d.live) > len(d.ends)) && !d.findEdges(c, end) {
			return false
		}
	}
	return d.queue(c)
}

// read sorts the windows. Their order changes little between calls, which suits an insertion sort.
func (d *disjunctive) read(bounds grid.Box) {
	for k, w := range d.order {
		w.start = d.tasks[w.id].Start.Least(bounds)
		for ; k > 0 && d.order[k-1].start > w.start; k-- {
			d.order[k] = d.order[k-1]
		}
		d.order[k] = w
	}
	d.live, d.ends = d.live[:0], d.ends[:0]
	for _, w := range d.order {
		switch t := &d.tasks[w.id]; {
		case bounds.Holds(t.Present):
			w.end = t.End.Most(bounds)
			at := len(d.ends)
			for d.ends = append(d.ends, 0); at > 0 && d.ends[at-1] > w.end; at-- {
				d.ends[at] = d.ends[at-1]
			}
			d.ends[at], d.live = w.end, append(d.live, w)
		case !bounds.Fails(t.Present):
			w.end = open
			d.live = append(d.live, w)
		}
	}
}

// findEdges looks at the tasks that must end by a deadline (Nuijten 1994).
func (d *disjunctive) findEdges(c *Context, deadline int64) bool {
	load, all := int64(0), finish{time: math.MinInt64}
	for k := len(d.live) - 1; k >= 0; k-- {
		if w := &d.live[k]; w.end <= deadline {
			if load += w.size; w.start+load > all.time {
				all = finish{w.start + load, k}
			}
		}
		d.done[k] = all
	}
	if all.time > deadline {
		d.becauseInside(c, deadline, all.from, all.from, all.time-1)
		return c.Fail()
	}
	if all.time+d.longest <= deadline {
		return true
	}
	earlier := finish{time: math.MinInt64}
	for k := 0; k < len(d.live) && d.live[k].start < all.time; k++ {
		w, ok := &d.live[k], true
		switch {
		case w.end <= deadline:
			if w.start+load > earlier.time {
				earlier = finish{w.start + load, k}
			}
			load -= w.size
		case earlier.time+w.size > deadline:
			ok = d.putLast(c, w, deadline, earlier, all)
		case load > 0 && w.start+load+w.size > deadline:
			ok = d.putLast(c, w, deadline, finish{w.start + load, k}, d.done[k])
		}
		if !ok {
			return false
		}
	}
	return true
}

// putLast starts a task after a window's tasks, with which it does not fit. The best of them finish at done.
func (d *disjunctive) putLast(c *Context, w *window, deadline int64, inside, done finish) bool {
	t := &d.tasks[w.id]
	conclusion, premise := t.Start.From(done.time), t.Present
	if w.end == open {
		conclusion, premise = t.Present.Not(), t.End.By(done.time+w.size-1)
	}
	if c.Bounds.Holds(conclusion) || !c.Bounds.Holds(premise) {
		return true
	}
	d.becauseInside(c, deadline, inside.from, done.from, inside.time+w.size-1)
	c.Because(t.Start.From(d.live[inside.from].start))
	c.Because(premise)
	return c.Conclude(conclusion)
}

// becauseInside says that the deadline's tasks, from a place on, are present between that place's start and the end.
// Those from the inner place on start no sooner than it does.
func (d *disjunctive) becauseInside(c *Context, deadline int64, from, inner int, end int64) {
	for k := from; k < len(d.live); k++ {
		if k == inner {
			from = inner
		}
		if w := &d.live[k]; w.end <= deadline {
			t := &d.tasks[w.id]
			c.Because(t.Present)
			c.Because(t.Start.From(d.live[from].start))
			c.Because(t.End.By(end))
		}
	}
}

// queue starts each task after all that are present and chosen to precede it.
func (d *disjunctive) queue(c *Context) bool {
	for i := range d.live {
		w := &d.live[i]
		after, load, done := d.after[w.id], int64(0), finish{time: w.start}
		for k := len(d.live) - 1; k >= 0 && w.end != open; k-- {
			if other := &d.live[k]; other.end != open && c.Bounds.Holds(after[other.id]) {
				if load += other.size; other.start+load > done.time {
					done = finish{other.start + load, k}
				}
			}
		}
		bound := d.tasks[w.id].Start.From(done.time)
		if c.Bounds.Holds(bound) {
			continue
		}
		for _, other := range d.live[done.from:] {
			if other.end != open && c.Bounds.Holds(after[other.id]) {
				c.Because(after[other.id])
				c.Because(d.tasks[other.id].Present)
				c.Because(d.tasks[other.id].Start.From(d.live[done.from].start))
			}
		}
		if !c.Conclude(bound) {
			return false
		}
	}
	return true
}
