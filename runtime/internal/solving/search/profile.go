package search

import (
	"cmp"
	"slices"

	"gdpl/runtime/internal/solving/shape"
)

// profile keeps the items that cross any line of a packing within its width. An item surely covers the stretch
// from its latest start to its earliest end; another that does not fit beside such stretches starts past them.
type profile struct {
	slots  []slot
	across []shape.Task
	steps  []step
}

// step is a time from which the sure load is a given one.
type step struct{ time, load int64 }

func (e *engine) addProfile(along, across []shape.Task) {
	for _, tasks := range [][]shape.Task{along, shape.Mirror(along)} {
		slots, refs := slotsOf(tasks)
		e.add(&profile{slots: slots, across: across}, refs)
	}
}

func (s *slot) covers(time int64) bool {
	return s.end-int64(s.Size) <= time && time < s.start+int64(s.Size)
}

func (p *profile) propagate(e *engine) bool {
	from, to := shape.Span(p.across, e.floor)
	width := to - from
	p.build(e)
	e.work += int64(len(p.slots) * (len(p.steps) + changeCost))
	for _, step := range p.steps {
		if step.load > width {
			notes := len(e.notes)
			p.noteCover(e, step.time, nil, width)
			return e.refute(notes)
		}
	}
	for i := range p.slots {
		if !p.shift(e, &p.slots[i], width-int64(p.across[i].Size)) {
			return false
		}
	}
	return true
}

func (p *profile) build(e *engine) {
	events := p.steps[:0]
	for i := range p.slots {
		s := &p.slots[i]
		s.read(e)
		if from, to := s.end-int64(s.Size), s.start+int64(s.Size); from < to {
			events = append(events, step{from, int64(p.across[i].Size)}, step{to, -int64(p.across[i].Size)})
		}
	}
	slices.SortFunc(events, func(a, b step) int { return cmp.Compare(a.time, b.time) })
	p.steps = events[:0]
	load := int64(0)
	for k, event := range events {
		if load += event.load; k+1 == len(events) || events[k+1].time > event.time {
			p.steps = append(p.steps, step{event.time, load})
		}
	}
}

// shift moves an item past the stretches in which the others take more than the room that it leaves.
func (p *profile) shift(e *engine, s *slot, room int64) bool {
	start, size := s.start, int64(s.Size)
	for k := 0; k+1 < len(p.steps) && p.steps[k].time < start+size; k++ {
		if p.steps[k].load <= room || s.covers(p.steps[k].time) {
			continue
		}
		for end := p.steps[k+1].time; start < end; {
			time, notes := min(end, start+size)-1, len(e.notes)
			p.noteCover(e, time, s, room)
			e.note(s.startsFrom(time - size + 1))
			if start = time + 1; !e.conclude(s.startsFrom(start), notes) {
				return false
			}
		}
	}
	return true
}

// noteCover notes enough items, other than one, that cover a time and take more than the room.
func (p *profile) noteCover(e *engine, time int64, except *slot, room int64) {
	for i := 0; i < len(p.slots) && room >= 0; i++ {
		if s := &p.slots[i]; s != except && s.covers(time) {
			e.note(s.startsFrom(time - int64(s.Size) + 1))
			e.note(s.endsBy(time + int64(s.Size)))
			room -= int64(p.across[i].Size)
		}
	}
}
