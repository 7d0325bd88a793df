package schedule

import (
	"math"
	"math/rand/v2"

	"gdpl/runtime/internal/solving/grid"
)

const (
	// firstRun is the number of moves, for each activity, in the first run.
	firstRun = 200
	// criticalShare is the share of the moves that are on a path to a cost.
	criticalShare = 0.8
	// These shares of the worsening moves are taken at the start and at the end of a run.
	hotMoves  = 0.22
	coldMoves = 0.07
)

// annealer is simulated annealing on the sequences. It moves one activity to another
// place or mode, or swaps two. It suits any objective.
type annealer struct {
	*sequences
	random *rand.Rand
	movers []int32 // the activities that may take a machine
	priced []int32 // those with a cost, or else all

	best     plan
	bestCost int64
	bestLate int64
	cooling
}

func newAnnealer(s *Shop, seed uint64) *annealer {
	a := &annealer{sequences: newSequences(s), random: rand.New(rand.NewPCG(seed, 2))}
	for k, own := range s.activities {
		if len(own.modes) > 1 || len(own.modes[0].uses) > 0 {
			a.movers = append(a.movers, int32(k))
		}
		if own.weight > 0 || len(own.ramps) > 0 {
			a.priced = append(a.priced, int32(k))
		}
	}
	if a.priced == nil {
		a.priced = a.movers
	}
	a.cooling = cooling{first: hotMoves, last: coldMoves, run: firstRun * float64(len(a.movers))}
	return a
}

// MoveTo takes a solution as the best one. A run that is under way goes on, since it has yet to cool.
func (a *annealer) MoveTo(solution grid.Box) {
	current := a.clone()
	isFirst := a.best.modes == nil
	a.load(a.planOf(solution))
	if a.best, a.bestCost, a.bestLate = a.clone(), a.cost, a.late; !isFirst {
		a.load(current)
	}
}

func (a *annealer) Best() (int64, bool) { return a.objective(a.bestCost), a.bestLate == 0 }
func (a *annealer) Proposal() grid.Box  { return a.proposal(a.best) }

func (a *annealer) Run(work int64) int64 {
	for a.work = 0; a.work < work; {
		if a.tick() {
			a.load(a.best)
		}
		before := a.score()
		if !a.move() || !a.takes(float64(a.score()-before), a.temperature*a.random.ExpFloat64()) {
			a.undo()
		} else if a.late < a.bestLate || a.late == a.bestLate && a.cost < a.bestCost {
			copy(a.best.modes, a.modes)
			copy(a.best.starts, a.starts)
			a.bestCost, a.bestLate = a.cost, a.late
		}
	}
	return a.work
}

// move changes the sequences at random, and reports whether the result is a schedule.
func (a *annealer) move() bool {
	a.begin()
	k := a.movers[a.random.IntN(len(a.movers))]
	if a.random.Float64() < criticalShare {
		if e, ok := a.critical(); ok && (len(a.activities[e.activity].modes) == 1 || a.random.IntN(2) == 0) {
			a.transpose(e)
			return a.retime()
		} else if ok {
			k = e.activity
		}
	}
	own := &a.activities[k]
	mode := int32(a.random.IntN(len(own.modes)))
	from, to := a.window(k)
	key, other := a.starts[k], int32(-1)
	if uses := own.modes[mode].uses; len(uses) > 0 {
		key, other = a.near(uses[a.random.IntN(len(uses))].machine, key, from, to)
	}
	if other >= 0 && other != k && a.random.IntN(2) == 0 {
		return a.swap(k, mode, other)
	}
	if key = max(from, min(key, to)); mode == a.modes[k] && other == k {
		return false
	}
	a.remove(k)
	a.insert(k, mode, key)
	return a.retime()
}

// critical follows what holds up a costly activity, back to the start. It returns one of the entries on the way that
// wait for the one before them on their machine.
func (a *annealer) critical() (chosen entry, ok bool) {
	k, count := a.costly(), 0
	for steps := 0; k != nobody && steps < len(a.activities); steps++ {
		e, before := a.heldUpBy(k)
		if k, a.work = before, a.work+4; e.use != nil {
			if count++; a.random.IntN(count) == 0 {
				chosen = e
			}
		}
	}
	return chosen, count > 0
}

// costly returns an activity that would cost less if it started sooner, or nobody.
func (a *annealer) costly() int32 {
	for k, first := 0, a.random.IntN(len(a.priced)); k < len(a.priced); k++ {
		own := a.priced[(first+k)%len(a.priced)]
		if a.costs[own][1] > 0 || a.starts[own] > a.activities[own].freeUntil(a.modeOf(own)) {
			return own
		}
	}
	return nobody
}

// heldUpBy returns the activity that another waits for, or nobody. If it waits for a machine, the entry is its own there.
func (q *sequences) heldUpBy(k int32) (entry, int32) {
	m := q.modeOf(k)
	for _, l := range q.activities[k].preds {
		if q.starts[l.other]+l.distance(q.modeOf(l.other), m) == q.starts[k] {
			return entry{}, l.other
		}
	}
	for i := range m.uses {
		if u := &m.uses[i]; q.places[u.machine][u.task] > 0 {
			if before := q.lines[u.machine][q.places[u.machine][u.task]-1]; q.starts[before.activity]+q.distance(before.use, u) == q.starts[k] {
				return entry{k, u}, before.activity
			}
		}
	}
	return entry{}, nobody
}

// near picks a place on a machine, mostly close to a time. It returns its key, and the activity before it or -1.
func (a *annealer) near(machine int32, time, from, to int64) (int64, int32) {
	const nearby = 2.5
	line := a.lines[machine]
	first, last := a.after(line, from), a.after(line, to)
	at := a.after(line, time) + int(math.Floor(a.random.NormFloat64()*nearby))
	if at < first || at > last || a.random.IntN(5) == 0 {
		at = first + a.random.IntN(max(last-first, 0)+1)
	}
	if at == 0 {
		return -4 * grid.Limit, -1
	}
	return a.starts[line[at-1].activity], line[at-1].activity
}

// swap puts one activity in a mode in the place of another, and that one in the place of the first.
func (a *annealer) swap(k, mode, other int32) bool {
	otherMode, modes := a.modes[other], a.activities[other].modes
	if uses := a.modeOf(k).uses; len(uses) > 0 && mode != a.modes[k] {
		for i, first := 0, a.random.IntN(len(modes)); i < len(modes); i++ {
			if at := (first + i) % len(modes); len(modes[at].uses) > 0 && modes[at].uses[0].machine == uses[0].machine {
				otherMode = int32(at)
				break
			}
		}
	}
	own, theirs := a.starts[k], a.starts[other]
	a.remove(k)
	a.remove(other)
	from, to := a.window(k)
	a.insert(k, mode, max(from, min(theirs, to)))
	from, to = a.window(other)
	a.insert(other, otherMode, max(from, min(own, to)))
	return a.retime()
}
