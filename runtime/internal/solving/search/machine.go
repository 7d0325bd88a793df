package search

import (
	"math"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// slot is a task with its window, as a propagator last read it.
type slot struct {
	shape.Task
	id         int32
	start, end int64 // the earliest start and the latest end
}

func (s *slot) read(e *engine) {
	s.start = int64(e.lower[s.Ref]) + int64(s.Offset)
	s.end = int64(e.upper(s.Ref)) + int64(s.Offset) + int64(s.Size)
}

func (s *slot) startsFrom(time int64) lit {
	return lit{Ref: s.Ref, Min: narrow(time - int64(s.Offset))}
}

func (s *slot) endsBy(time int64) lit {
	return grid.AtMost(s.Ref, narrow(time-int64(s.Offset)-int64(s.Size)))
}

func slotsOf(tasks []shape.Task) (slots []slot, refs []ref) {
	for i, t := range tasks {
		slots, refs = append(slots, slot{Task: t, id: int32(i)}), append(refs, t.Ref, t.Ref.Neg())
	}
	return slots, refs
}

// machine raises the starts of tasks that do not overlap. Its mirror image lowers their ends.
//
// Overload: the tasks inside a window must fit in it. Edge finding: if a further task does not fit in with
// them, it comes last, so it starts when they can all be done. Queueing: the same holds for the tasks that are
// already chosen to precede it.
type machine struct {
	slots   []slot  // by rising start
	ends    []int64 // the slots' ends, rising
	done    []finish
	longest int64
	after   [][]lit // after[i][j] implies that task j precedes task i
}

// finish is the earliest time by which some tasks are done: those from a place in slots on.
type finish struct {
	time int64
	from int
}

func (e *engine) addMachine(m shape.Machine) {
	n := len(m.Tasks)
	transposed := make([][]lit, n)
	for i := range n {
		transposed[i] = make([]lit, n)
		for j := range n {
			transposed[i][j] = m.Before[j][i]
		}
	}
	add := func(tasks []shape.Task, after [][]lit) {
		slots, refs := slotsOf(tasks)
		p := &machine{slots: slots, ends: make([]int64, n), done: make([]finish, n), after: after}
		for _, t := range tasks {
			p.longest = max(p.longest, int64(t.Size))
		}
		e.add(p, refs)
	}
	add(m.Tasks, transposed)
	add(shape.Mirror(m.Tasks), m.Before)
}

func (m *machine) propagate(e *engine) bool {
	m.sort(e)
	e.work += int64(len(m.slots) * len(m.slots))
	for k, end := range m.ends {
		if k == 0 || k+1 < len(m.ends) && m.ends[k+1] == end {
			continue
		}
		if !m.findEdges(e, end) {
			return false
		}
	}
	return m.queue(e)
}

// sort reads the windows. Their order changes little between calls, which suits an insertion sort.
func (m *machine) sort(e *engine) {
	for k := range m.slots {
		s := m.slots[k]
		s.read(e)
		at := k
		for ; at > 0 && m.slots[at-1].start > s.start; at-- {
			m.slots[at] = m.slots[at-1]
		}
		m.slots[at] = s
		for at = k; at > 0 && m.ends[at-1] > s.end; at-- {
			m.ends[at] = m.ends[at-1]
		}
		m.ends[at] = s.end
	}
}

// findEdges looks at the tasks that must end by a deadline (Nuijten 1994).
func (m *machine) findEdges(e *engine, deadline int64) bool {
	load, all := int64(0), finish{time: math.MinInt64}
	for k := len(m.slots) - 1; k >= 0; k-- {
		if s := &m.slots[k]; s.end <= deadline {
			if load += int64(s.Size); s.start+load > all.time {
				all = finish{s.start + load, k}
			}
		}
		m.done[k] = all
	}
	if all.time > deadline {
		notes := len(e.notes)
		m.noteWindow(e, deadline, all.from, all.from, all.time-1)
		return e.refute(notes)
	}
	if all.time+m.longest <= deadline {
		return true
	}
	earlier := finish{time: math.MinInt64}
	for k := 0; k < len(m.slots) && m.slots[k].start < all.time; k++ {
		s := &m.slots[k]
		size, ok := int64(s.Size), true
		switch {
		case s.end <= deadline:
			if s.start+load > earlier.time {
				earlier = finish{s.start + load, k}
			}
			load -= size
		case earlier.time+size > deadline:
			ok = m.putLast(e, s, deadline, earlier, all)
		case load > 0 && s.start+load+size > deadline:
			ok = m.putLast(e, s, deadline, finish{s.start + load, k}, m.done[k])
		}
		if !ok {
			return false
		}
	}
	return true
}

// putLast starts a task after a window's tasks, with which it does not fit. The best of them finish at done.
func (m *machine) putLast(e *engine, s *slot, deadline int64, window, done finish) bool {
	bound := s.startsFrom(done.time)
	if e.holds(bound) {
		return true
	}
	notes := len(e.notes)
	m.noteWindow(e, deadline, window.from, done.from, window.time+int64(s.Size)-1)
	e.note(s.startsFrom(m.slots[window.from].start))
	return e.conclude(bound, notes)
}

// noteWindow notes that the deadline's tasks, from a place on, lie between that place's start and the end.
// Those from the inner place on start no sooner than it does.
func (m *machine) noteWindow(e *engine, deadline int64, from, inner int, end int64) {
	for k := from; k < len(m.slots); k++ {
		if k == inner {
			from = inner
		}
		if s := &m.slots[k]; s.end <= deadline {
			e.note(s.startsFrom(m.slots[from].start))
			e.note(s.endsBy(end))
		}
	}
}

// queue starts each task after all that are chosen to precede it.
func (m *machine) queue(e *engine) bool {
	for i := range m.slots {
		s := &m.slots[i]
		after, load, done := m.after[s.id], int64(0), finish{time: s.start}
		for k := len(m.slots) - 1; k >= 0; k-- {
			if other := &m.slots[k]; e.holds(after[other.id]) {
				if load += int64(other.Size); other.start+load > done.time {
					done = finish{other.start + load, k}
				}
			}
		}
		bound := s.startsFrom(done.time)
		if e.holds(bound) {
			continue
		}
		notes := len(e.notes)
		for k := done.from; k < len(m.slots); k++ {
			if other := &m.slots[k]; e.holds(after[other.id]) {
				e.note(after[other.id])
				e.note(other.startsFrom(m.slots[done.from].start))
			}
		}
		if !e.conclude(bound, notes) {
			return false
		}
	}
	return true
}
