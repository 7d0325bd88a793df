package propagator

import (
	"cmp"
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// timetable keeps the tasks under way within a resource's capacity. A task that is present surely covers the stretch
// from its latest start to its earliest end. Another that does not fit beside such stretches starts past them, or
// ends before them, or is absent. Each reason speaks of one point in time (Schutt and others 2011).
type timetable struct {
	shape.Cumulative
	sides    [2][]shape.Task // the tasks and their mirror images, by falling need, which makes reasons short
	needs    []int64
	parts    []stretch // the compulsory part of each task
	events   []step
	steps    []step
	mirrored bool // the parts and steps are of the mirror image
}

type stretch struct{ from, to int64 }

func (s stretch) covers(time int64) bool { return s.from <= time && time < s.to }

// step is a time from which the sure load is a given one.
type step struct{ time, load int64 }

func newTimetables(c shape.Cumulative, _ *grid.Problem) []Propagator {
	order := make([]int, len(c.Tasks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(c.Needs[j], c.Needs[i]) })
	t := &timetable{Cumulative: c, parts: make([]stretch, len(order))}
	for _, i := range order {
		t.sides[0], t.needs = append(t.sides[0], c.Tasks[i]), append(t.needs, c.Needs[i])
	}
	t.sides[1] = shape.Mirror(t.sides[0])
	return []Propagator{t}
}

func (t *timetable) Priority() Priority {
	if t.Across != nil {
		return Redundant
	}
	return Essential
}

func (t *timetable) Watches() []grid.Ref { return watchesOf(t.Tasks) }

func (t *timetable) tasks() []shape.Task {
	if t.mirrored {
		return t.sides[1]
	}
	return t.sides[0]
}

func (t *timetable) Propagate(c *Context) bool {
	capacity, peak := t.Room(c.Root), t.build(c)
	if peak.load > capacity {
		t.becauseCovered(c, peak.time, -1, capacity)
		return c.Fail()
	}
	for range t.sides {
		for i := 0; i < len(t.needs) && peak.load+t.needs[i] > capacity; i++ {
			if !t.shift(c, i, capacity-t.needs[i]) {
				return false
			}
		}
		t.mirror()
	}
	return true
}

// build makes the profile of the compulsory parts, and returns its highest step.
func (t *timetable) build(c *Context) (peak step) {
	t.mirrored, t.events, t.steps = false, t.events[:0], t.steps[:0]
	for i := range t.sides[0] {
		task, part := &t.sides[0][i], stretch{}
		if c.Bounds.Holds(task.Present) {
			part.from = min(task.Start.Most(c.Bounds), task.End.Most(c.Bounds)-int64(task.Size))
			part.to = max(task.End.Least(c.Bounds), task.Start.Least(c.Bounds)+int64(task.Size))
		}
		if t.parts[i] = part; part.from < part.to {
			t.events = append(t.events, step{part.from, t.needs[i]}, step{part.to, -t.needs[i]})
		}
	}
	slices.SortFunc(t.events, func(a, b step) int { return int(a.time - b.time) })
	load := int64(0)
	for k, event := range t.events {
		if load += event.load; k+1 == len(t.events) || t.events[k+1].time > event.time {
			if t.steps = append(t.steps, step{event.time, load}); load > peak.load {
				peak = step{event.time, load}
			}
		}
	}
	c.Work += int64(6*len(t.parts) + 12*len(t.events))
	return peak
}

func (t *timetable) mirror() {
	t.mirrored = !t.mirrored
	for i, part := range t.parts {
		t.parts[i] = stretch{-part.to, -part.from}
	}
	slices.Reverse(t.steps)
	for k := range t.steps {
		if t.steps[k] = (step{time: -t.steps[k].time}); k+1 < len(t.steps) {
			t.steps[k].load = t.steps[k+1].load
		}
	}
}

// shift moves a task past the stretches in which the others take more than the room that it leaves.
func (t *timetable) shift(c *Context, i int, room int64) bool {
	task := &t.tasks()[i]
	start, size := task.Start.Least(c.Bounds), int64(task.Size)
	switch c.Work += 4; {
	case c.Bounds.Fails(task.Present):
		return true
	case room < 0:
		return c.Conclude(task.Present.Not())
	case t.parts[i].covers(start):
		return true
	}
	k, _ := slices.BinarySearchFunc(t.steps, start+1, func(s step, time int64) int { return int(s.time - time) })
	for k = max(k-1, 0); k+1 < len(t.steps) && t.steps[k].time < start+size; k++ {
		if c.Work++; t.steps[k].load <= room || t.parts[i].covers(t.steps[k].time) {
			continue
		}
		for end := t.steps[k+1].time; start < end; {
			time := min(end, start+size) - 1
			conclusion, premise := task.Start.From(time+1), task.Present
			if !c.Bounds.Holds(premise) {
				conclusion, premise = task.Present.Not(), task.End.By(time+size)
			}
			if !c.Bounds.Holds(premise) {
				return true
			}
			t.becauseCovered(c, time, i, room)
			c.Because(premise)
			c.Because(task.Start.From(time - size + 1))
			if ok := c.Conclude(conclusion); !ok || premise != task.Present {
				return ok
			}
			start = time + 1
		}
	}
	return true
}

// becauseCovered names enough tasks, other than one, that cover a time and take more than the room.
func (t *timetable) becauseCovered(c *Context, time int64, except int, room int64) {
	for i := 0; i < len(t.parts) && room >= 0; i++ {
		if task := &t.tasks()[i]; i != except && t.parts[i].covers(time) {
			started, running := task.Start.By(time), task.End.From(time+1)
			if !c.Bounds.Holds(started) {
				started = task.End.By(time + int64(task.Size))
			}
			if !c.Bounds.Holds(running) {
				running = task.Start.From(time - int64(task.Size) + 1)
			}
			c.Because(task.Present)
			c.Because(started)
			c.Because(running)
			room -= t.needs[i]
		}
	}
	c.Work += int64(len(t.parts))
}
