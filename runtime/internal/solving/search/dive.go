package search

import (
	"math"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// diver places the tasks in time order, and settles each task's own choices as it does.
type diver struct {
	timed   []ref                   // the wide variables that choices order
	options grid.Groups[shape.Task] // by start: its optional tasks
	current ref                     // the start whose choices are being settled
}

func newDiver(s shape.Structure) diver {
	d := diver{timed: s.Timed()}
	d.options = grid.GroupByRef(len(s.Lower), func(add func(ref, shape.Task)) {
		for _, t := range s.Tasks() {
			if t.IsOptional() {
				add(t.Start.Ref, t)
			}
		}
	})
	return d
}

// earliest starts the variable that can start first, and of those the most urgent, as soon as it can.
func (b *brancher) earliest() (lit, bool) {
	best := b.current
	if b.current = 0; best == 0 || b.isFixed(best) {
		best = 0
		for _, r := range b.timed {
			if !b.isFixed(r) && (best == 0 || b.lower[r] < b.lower[best] || b.lower[r] == b.lower[best] && b.upper(r) < b.upper(best)) {
				best = r
			}
		}
		b.work += int64(len(b.timed))
	}
	if l, ok := b.bestOption(best); ok {
		b.current = best
		return l, true
	}
	return b.lowest(best), best != 0
}

// bestOption tries each open presence of a start, and returns the one with which the task ends soonest. One that
// fails is returned at once, so that the conflict is learned from.
func (b *brancher) bestOption(start ref) (best lit, ok bool) {
	soonest, level := int64(math.MaxInt64), b.level()
	for _, t := range b.options.Of(start) {
		if b.isFixed(t.Present.Ref) {
			continue
		}
		b.decide(t.Present)
		isPossible := b.propagate()
		end := t.Start.Least(b.lower) + int64(t.Size)
		if b.undo(level); !isPossible {
			return t.Present, true
		}
		if end < soonest {
			best, soonest, ok = t.Present, end, true
		}
	}
	return best, ok
}
