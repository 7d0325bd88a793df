package schedule

import (
	"cmp"
	"math"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// Dispatch returns a first proposal. Of the activities whose predecessors are placed, it places the one that can
// start first, and of those the most urgent, in the mode in which it ends soonest.
func (s *Shop) Dispatch() grid.Box {
	switch {
	case len(s.resources) > 0:
		return s.listByUrgency()
	case s.tied != nil:
		return s.listTied()
	}
	n := len(s.activities)
	d := dispatcher{Shop: s, plan: plan{make([]int32, n), make([]int64, n)}, last: make([]*use, len(s.machines)), since: make([]int64, len(s.machines))}
	urgency, waiting := s.latestStarts(), make([]int, n)
	var ready []int32
	for k, a := range s.activities {
		if waiting[k] = len(a.preds); waiting[k] == 0 {
			ready = append(ready, int32(k))
		}
	}
	byUrgency := func(a, b int32) int { return cmp.Compare(urgency[a], urgency[b]) }
	for slices.SortStableFunc(ready, byUrgency); len(ready) > 0; {
		at := d.choose(ready)
		next := ready[at]
		ready = slices.Delete(ready, at, at+1)
		for k := range s.activities[next].modes[d.modes[next]].uses {
			u := &s.activities[next].modes[d.modes[next]].uses[k]
			d.last[u.machine], d.since[u.machine] = u, d.starts[next]
		}
		for _, l := range s.activities[next].succs {
			if waiting[l.other]--; waiting[l.other] == 0 {
				at, _ := slices.BinarySearchFunc(ready, l.other, byUrgency)
				ready = slices.Insert(ready, at, l.other)
			}
		}
	}
	return s.proposal(d.plan)
}

type dispatcher struct {
	*Shop
	plan
	last  []*use  // by machine
	since []int64 // the start of the activity that has it
}

func (d *dispatcher) choose(ready []int32) (best int) {
	for at, k := range ready {
		if d.place(k); d.starts[k] < d.starts[ready[best]] {
			best = at
		}
	}
	return best
}

// place gives an activity its best mode and start after all that has been dispatched.
func (d *dispatcher) place(k int32) {
	a, soonest := &d.activities[k], int64(math.MaxInt64)
	for i := range a.modes {
		m := &a.modes[i]
		start, trail := m.release, m.length
		for _, l := range a.preds {
			start = max(start, d.starts[l.other]+l.distance(&d.activities[l.other].modes[d.modes[l.other]], m))
		}
		for j, u := range m.uses {
			if trail = max(trail, u.trail); d.last[u.machine] != nil {
				start = max(start, d.since[u.machine]+d.distance(d.last[u.machine], &m.uses[j]))
			}
		}
		if start+trail < soonest {
			soonest, d.modes[k], d.starts[k] = start+trail, int32(i), start
		}
	}
}

// latestStarts returns when each activity must start, in its first mode, to meet its deadline and cost nothing more.
func (s *Shop) latestStarts() []int64 {
	latest := make([]int64, len(s.activities))
	for _, k := range slices.Backward(s.order) {
		a := &s.activities[k]
		if latest[k] = a.modes[0].deadline; a.weight > 0 && k != s.sink {
			latest[k] = a.modes[0].release
		}
		for _, r := range a.ramps {
			latest[k] = min(latest[k], max(r.floor-r.gap, a.modes[0].release))
		}
		for _, l := range a.succs {
			latest[k] = min(latest[k], latest[l.other]-l.distance(&a.modes[0], &s.activities[l.other].modes[0]))
		}
	}
	return latest
}
