package schedule

import (
	"math"
	"math/rand/v2"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

const (
	// firstExchanges is the number of moves, for each job, in the first run.
	firstExchanges = 200
	// These shares of the worsening moves are taken at the start and at the end of a run.
	hotExchanges  = 0.07
	coldExchanges = 0.003
	// spread is how much the ends of all lines count beside the latest, so that a move off the plateau is seen.
	spread = 0.5
	// exchangeCost is the work of picking a move.
	exchangeCost = 24
)

// exchanger is simulated annealing on parallel lines. It moves a run of jobs to another place, or swaps two runs. A
// run is often a batch, with no set-up inside it.
type exchanger struct {
	*lines
	cooling
	random   *rand.PCG
	bits     uint64  // that are left of the last random number
	makespan float64 // its weight

	splices [2]splice // the second has no line if the move stays on one
	buffers [2][]int32

	best               plan
	bestCost, bestLate int64
	bestScore          float64
}

func newExchanger(s *Shop, seed uint64) *exchanger {
	x := &exchanger{lines: newLines(s), random: rand.NewPCG(seed, 4)}
	x.cooling = cooling{first: hotExchanges, last: coldExchanges, run: firstExchanges * float64(len(s.activities))}
	if at := slices.IndexFunc(s.activities, func(a activity) bool { return len(a.preds) > 0 }); at >= 0 {
		x.makespan = float64(s.activities[at].weight)
	}
	return x
}

// MoveTo takes a solution as the best one. A run that is under way goes on, since it has yet to cool.
func (x *exchanger) MoveTo(solution grid.Box) {
	var current plan
	if x.best.modes != nil {
		x.store(&current)
	}
	x.load(x.planOf(solution))
	if x.keep(); current.modes != nil {
		x.load(current)
	}
}

func (x *exchanger) Best() (int64, bool) { return x.objective(x.bestCost), x.bestLate == 0 }
func (x *exchanger) Proposal() grid.Box  { return x.proposal(x.best) }

func (x *exchanger) keep() {
	x.bestCost, x.bestLate = x.store(&x.best)
	x.bestScore = x.score()
}

// score is the cost, with the penalties.
func (x *exchanger) score() float64 {
	cost, latest := int64(0), int64(math.MinInt64)
	for k := range x.all {
		cost, latest = cost+x.all[k].costs[len(x.all[k].order)], max(latest, x.all[k].end)
	}
	return float64(cost) + x.makespan*float64(latest)
}

func (x *exchanger) Run(work int64) int64 {
	exponential := rand.New(x.random)
	for x.work = 0; x.work < work; x.work += exchangeCost {
		if x.tick() {
			x.load(x.best)
		}
		if allowed := x.temperature * exponential.ExpFloat64(); x.takes(x.try(allowed), allowed) && x.splices[0].line != nil {
			if x.commit(); x.score() < x.bestScore {
				x.keep()
			}
		}
	}
	return x.work
}

// below returns a random number below a small count.
func (x *exchanger) below(count int) int {
	const width = 16
	if x.bits < 1<<width {
		x.bits = x.random.Uint64()>>(64-3*width) | 1<<(3*width)
	}
	fraction := x.bits & (1<<width - 1)
	x.bits >>= width
	return int(fraction * uint64(count) >> width)
}

// try picks a move, and returns how much worse it is, or something above what is allowed. A move that is none has no line.
func (x *exchanger) try(allowed float64) float64 {
	if !x.pick() {
		x.splices[0].line = nil
		return 0
	}
	limit, first, second := int64(hopeless), &x.splices[0], &x.splices[1]
	if second.line == nil && x.makespan == 0 {
		limit = int64(allowed)
	}
	added, ends := int64(0), [2]int64{}
	if added, ends[0] = x.judge(first, limit); second.line != nil && added < hopeless {
		if x.makespan == 0 {
			limit = int64(allowed) - added
		}
		var more int64
		more, ends[1] = x.judge(second, limit)
		added += more
	}
	switch {
	case added > hopeless/2:
		first.line = nil
		return 0
	case x.makespan == 0:
		return float64(added)
	}
	return float64(added) + x.makespan*x.longer(ends)
}

// longer returns by how much the move's new ends lengthen the plan.
func (x *exchanger) longer(ends [2]int64) float64 {
	before, after, total := int64(math.MinInt64), int64(math.MinInt64), int64(0)
	for k := range x.all {
		own := &x.all[k]
		end := own.end
		for i, s := range x.splices {
			if s.line == own {
				end = ends[i]
			}
		}
		before, after, total = max(before, own.end), max(after, end), total+end-own.end
	}
	x.work += int64(len(x.all))
	return (1-spread)*float64(after-before) + spread*float64(total)
}

func (x *exchanger) pick() bool {
	a, b := &x.all[x.below(len(x.all))], &x.all[x.below(len(x.all))]
	if x.below(4) == 0 {
		b = a
	}
	if len(a.order) == 0 {
		return false
	}
	isBatch := a.setup != nil && x.below(3) == 0
	from, to := x.runAt(a, x.below(len(a.order)), isBatch)
	place := x.near(b, a.starts[from])
	end := place
	if place < len(b.order) && (isBatch || x.below(2) == 0) {
		if place, end = x.runAt(b, place, isBatch); isBatch && x.below(2) == 0 {
			end = place
		}
	}
	if a != b {
		x.splices = [2]splice{{a, from, to, [3][]int32{b.order[place:end]}}, {b, place, end, [3][]int32{a.order[from:to]}}}
		return true
	}
	if place < from {
		from, to, place, end = place, end, from, to
	}
	if place < to || place == to && (from == to || place == end) {
		return false
	}
	x.splices[0], x.splices[1].line = splice{a, from, end, [3][]int32{a.order[place:end], a.order[to:place], a.order[from:to]}}, nil
	return true
}

// runAt returns a short run of jobs from a place on, or the batch around it, or the part of that on one side.
func (x *exchanger) runAt(own *line, at int, isBatch bool) (from, to int) {
	if !isBatch {
		return at, min(len(own.order), at+1+max(0, x.below(10)-7))
	}
	isJoined := func(k int) bool {
		return 0 < k && k < len(own.order) && own.setup != nil && own.setup[own.jobs[own.order[k-1]].task][own.jobs[own.order[k]].task] == 0
	}
	side := x.below(4)
	for from = at; side != 0 && isJoined(from); {
		from--
	}
	for to = at + 1; side != 1 && isJoined(to); {
		to++
	}
	return from, to
}

// near picks a place on a line, mostly close to a time.
func (x *exchanger) near(own *line, time int64) int {
	if x.below(4) == 0 {
		return x.below(len(own.order) + 1)
	}
	at, _ := slices.BinarySearch(own.starts, time)
	return max(0, min(at+x.below(5)+x.below(5)-4, len(own.order)))
}

func (x *exchanger) commit() {
	for i, s := range x.splices {
		if s.line != nil {
			x.buffers[i] = append(append(append(x.buffers[i][:0], s.pieces[0]...), s.pieces[1]...), s.pieces[2]...)
		}
	}
	for i, s := range x.splices {
		if s.line != nil {
			s.order = slices.Replace(s.order, s.from, s.to, x.buffers[i]...)
			x.retime(s.line, s.from)
		}
	}
}
