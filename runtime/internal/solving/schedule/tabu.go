package schedule

import (
	"math"
	"math/rand/v2"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

const (
	// A move may not be undone for shortestTenure steps and up to tenureSpread more.
	shortestTenure, tenureSpread = 4, 6
	// A mode may not be taken again for up to so many steps more.
	modeTenure = 10
	// stale is the number of steps with no gain after which the search starts again near an earlier plan.
	stale = 12000
	// kick is how many moves at random start such a run.
	kick = 10
	// drift is the typical share by which the plan that runs start from may get worse.
	drift = 0.002
)

// tabu shortens a makespan by moving the activities of a critical path: within their block, from or to its ends
// (Nowicki and Smutnicki 1996; Zhang and others 2007), or to another machine (Mastrolilli and Gambardella 2000). Each
// move is judged by the longest path through the activities that it shifts (Balas and Vazacopoulos 1998).
type tabu struct {
	*graph
	random    *rand.Rand
	steps     int32
	forbidden [][]int32 // by machine, for each two tasks: the step up to which the first may not be put before the second
	left      [][]int32 // by activity and mode: the step up to which it may not be taken again

	best, base, local record // of all; that the runs start from; of this run
	idle              int32

	path, segment []int32
	heads         []int64
	choice        candidate
	fallback      candidate
}

type record struct {
	plan
	makespan int64
}

// candidate is a move. If it stays on its machine, it passes the activities up to and with another.
type candidate struct {
	activity, mode, before int32
	estimate               int64
	ties                   int
}

func (s *Shop) suitsTabu() bool {
	if s.sink < 0 {
		return false
	}
	horizon := s.activities[s.sink].modes[0].deadline
	for k, a := range s.activities {
		for _, m := range a.modes {
			isDue := m.deadline+m.length < horizon/2
			if len(m.uses) > 1 || len(m.uses) == 0 && len(a.modes) > 1 || isDue && k != int(s.sink) {
				return false
			}
		}
	}
	return true
}

func newTabu(s *Shop, seed uint64) *tabu {
	t := &tabu{graph: newGraph(s), random: rand.New(rand.NewPCG(seed, 3))}
	for _, m := range s.machines {
		t.forbidden = append(t.forbidden, make([]int32, len(m.Tasks)*len(m.Tasks)))
	}
	for _, a := range s.activities {
		t.left = append(t.left, make([]int32, len(a.modes)))
	}
	t.best.makespan = math.MaxInt64
	return t
}

func (t *tabu) MoveTo(solution grid.Box) {
	if t.load(t.planOf(solution)) {
		t.store(&t.best.plan)
		t.best.makespan, t.idle = t.makespan(), 0
		t.base, t.local = record{t.best.clone(), t.makespan()}, record{t.best.clone(), t.makespan()}
	} else if t.best.modes != nil {
		t.load(t.best.plan)
	}
}

func (t *tabu) Best() (int64, bool) { return t.best.makespan, t.best.modes != nil }
func (t *tabu) Proposal() grid.Box  { return t.proposal(t.best.plan) }

func (t *tabu) Run(work int64) int64 {
	if t.best.modes == nil {
		return work
	}
	for t.work = 0; t.work < work; {
		if t.idle++; t.idle > stale || !t.step(false) {
			t.restart()
		}
		if t.makespan() < t.local.makespan {
			t.store(&t.local.plan)
			if t.local.makespan, t.idle = t.makespan(), 0; t.makespan() < t.best.makespan {
				t.store(&t.best.plan)
				t.best.makespan = t.makespan()
			}
		}
	}
	return t.work
}

// restart goes on from the last run's best plan if that is not much worse than the one it started from, and else from
// that one, after a few moves at random.
func (t *tabu) restart() {
	if float64(t.local.makespan-t.base.makespan) <= drift*math.Abs(float64(t.base.makespan))*t.random.ExpFloat64() {
		t.base, t.local = t.local, t.base
	}
	t.load(t.base.plan)
	for range kick {
		t.step(true)
	}
	t.store(&t.local.plan)
	t.local.makespan, t.idle = math.MaxInt64, 0
}

// step makes the best move that is allowed, or any one. It returns false if there is none.
func (t *tabu) step(atRandom bool) bool {
	t.steps++
	t.choice, t.fallback = candidate{estimate: math.MaxInt64}, candidate{}
	t.findPath()
	for first := 0; first < len(t.path); {
		last := first
		for last+1 < len(t.path) && t.nodes[t.path[last]].next == t.path[last+1] {
			last++
		}
		t.offerShifts(t.path[first : last+1])
		first = last + 1
	}
	for _, k := range t.path {
		for mode := range int32(len(t.activities[k].modes)) {
			if mode != t.modes[k] {
				t.offerMode(k, mode)
			}
		}
	}
	c := t.choice
	if c.ties == 0 || atRandom {
		c = t.fallback
	}
	if c.ties > 0 {
		t.forbidUndoing(c)
		t.move(c.activity, c.mode, c.before)
	}
	return c.ties > 0
}

// findPath picks a critical path at random.
func (t *tabu) findPath() {
	t.path = t.path[:0]
	for k := t.sink; k != nobody; {
		n, ties := &t.nodes[k], 0
		t.path, k = append(t.path, k), nobody
		consider := func(other int32, distance int64) {
			if t.nodes[other].head+distance == n.head {
				if ties++; ties == 1 || t.random.IntN(ties) == 0 {
					k = other
				}
			}
		}
		for _, l := range n.preds {
			consider(l.other, l.distance)
		}
		if n.prev != nobody {
			consider(n.prev, t.nodes[n.prev].ahead)
		}
	}
	slices.Reverse(t.path)
	t.work += int64(8*len(t.path) + 20)
}

func (t *tabu) offer(c candidate, isForbidden bool) {
	if t.fallback.ties++; t.random.IntN(t.fallback.ties) == 0 {
		c.ties = t.fallback.ties
		t.fallback = c
	}
	switch {
	case isForbidden && c.estimate >= t.local.makespan || c.estimate > t.choice.estimate:
	case c.estimate < t.choice.estimate:
		t.choice, t.choice.ties = c, 1
	default:
		if t.choice.ties++; t.random.IntN(t.choice.ties) == 0 {
			c.ties = t.choice.ties
			t.choice = c
		}
	}
}

func (t *tabu) until(first, second int32) *int32 {
	a, b := t.nodes[first].use, t.nodes[second].use
	return &t.forbidden[a.machine][int(a.task)*len(t.machines[a.machine].Tasks)+int(b.task)]
}

// forbidUndoing keeps an activity from returning to its mode, or past those that it is about to pass.
func (t *tabu) forbidUndoing(c candidate) {
	k, n := c.activity, &t.nodes[c.activity]
	until := t.steps + shortestTenure + t.random.Int32N(tenureSpread)
	switch {
	case c.mode != t.modes[k]:
		t.left[k][t.modes[k]] = until + t.random.Int32N(modeTenure)
	case c.before != nobody && t.nodes[c.before].place > n.place:
		for other := n.next; other != t.nodes[c.before].next; other = t.nodes[other].next {
			*t.until(k, other) = until
		}
	default:
		for other := n.prev; other != c.before; other = t.nodes[other].prev {
			*t.until(other, k) = until
		}
	}
}
