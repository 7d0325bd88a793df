package schedule

import (
	"math"
	"math/rand/v2"

	"gdpl/runtime/internal/solving/grid"
)

const (
	// firstRun is the number of moves, for each activity, in the first cooling. Each run is longer by runGrowth, since
	// the time that is left is not known.
	firstRun  = 200
	runGrowth = 2
	// The temperature starts and ends at these shares of a typical small worsening.
	hottest, coldest = 1, 0.03
)

// annealer is simulated annealing on the sequences (Kirkpatrick, Gelatt and Vecchi 1983). It moves one activity to
// another place or mode, or swaps two. It suits any objective.
type annealer struct {
	*sequences
	random *rand.Rand
	movers []int32 // the activities that may take a machine

	best     plan
	bestCost int64
	bestLate int64

	moves, run           float64 // made so far, and to be made, in this run
	temperature, cooling float64
}

func newAnnealer(s *Shop, seed uint64) *annealer {
	a := &annealer{sequences: newSequences(s), random: rand.New(rand.NewPCG(seed, 2))}
	for k, own := range s.activities {
		if len(own.modes) > 1 || len(own.modes[0].uses) > 0 {
			a.movers = append(a.movers, int32(k))
		}
	}
	a.run = firstRun * float64(len(a.movers)) / runGrowth
	a.moves = a.run
	return a
}

// MoveTo takes a solution as the best one. A run that is under way goes on, since it has yet to cool.
func (a *annealer) MoveTo(solution grid.Box) {
	current := a.plan.clone()
	isFirst := a.best.modes == nil
	a.load(a.planOf(solution))
	if a.best, a.bestCost, a.bestLate = a.plan.clone(), a.cost, a.late; !isFirst {
		a.load(current)
	}
}

func (a *annealer) Best() (int64, bool) { return a.objective(a.bestCost), a.bestLate == 0 }
func (a *annealer) Proposal() grid.Box  { return a.proposal(a.best) }

func (a *annealer) Run(work int64) int64 {
	for a.work = 0; a.work < work; a.moves++ {
		if a.moves >= a.run {
			a.reheat()
		}
		a.temperature *= a.cooling
		before := a.score()
		if !a.move() || float64(a.score()-before) > a.temperature*a.random.ExpFloat64() {
			a.undo()
		} else if a.late < a.bestLate || a.late == a.bestLate && a.cost < a.bestCost {
			copy(a.best.modes, a.modes)
			copy(a.best.starts, a.starts)
			a.bestCost, a.bestLate = a.cost, a.late
		}
	}
	return a.work
}

// reheat starts a run from the best plan, at a temperature that a sample of moves suggests.
func (a *annealer) reheat() {
	const samples, small = 200, 0.25
	a.load(a.best)
	var worsenings []int64
	for range samples {
		if before := a.score(); a.move() && a.score() > before {
			worsenings = append(worsenings, a.score()-before)
		}
		a.undo()
	}
	a.moves, a.run = 0, a.run*runGrowth
	a.temperature, a.cooling = hottest*quantile(worsenings, small), math.Pow(coldest/hottest, 1/a.run)
}

// move changes the sequences at random, and reports whether the result is a schedule.
func (a *annealer) move() bool {
	a.begin()
	k := a.movers[a.random.IntN(len(a.movers))]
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
