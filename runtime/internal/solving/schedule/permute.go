package schedule

import (
	"math"
	"math/rand/v2"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

const (
	// firstInsertions is the number of moves, for each job, in the first run.
	firstInsertions = 100
	// These shares of the worsening moves are taken at the start and at the end of a run.
	hotInsertions  = 0.06
	coldInsertions = 0.005
)

// permuter is simulated annealing on one order of whole jobs, for a shop in which one choice orders two jobs on all
// their machines. It moves a job to another place.
type permuter struct {
	*lines
	cooling
	random   *rand.Rand
	routes   [][]stage // by job, each stage after its predecessors
	makespan int64     // its weight

	jobs, tried, best  []int32
	states             []state // before each place in the order, and after the last
	scratch            state
	starts             []int64
	bestCost, bestLate int64
	bestScore          int64
	bestPlan           plan
}

// stage is an activity of a job.
type stage struct {
	job
	activity, machine int32
	preds             []link
}

// state is the shop when some jobs have been placed.
type state struct {
	last      []*job // by machine
	since     []int64
	cost, end int64
}

func (s *state) set(other *state) {
	s.last, s.since, s.cost, s.end = append(s.last[:0], other.last...), append(s.since[:0], other.since...), other.cost, other.end
}

// tiedJobs groups the activities that share their orderings, or returns nil unless that leaves a flow shop.
func (s *Shop) tiedJobs() (jobs [][]int32) {
	leader, number := s.leaders(), map[int32]int{}
	pushed, tied := 0, 0
	for _, k := range s.order {
		a := &s.activities[k]
		if len(a.modes) == 1 && len(a.modes[0].uses)+len(a.succs)+len(a.ramps) == 0 {
			pushed++
			continue
		}
		if len(a.modes) > 1 || !a.isJob() || slices.ContainsFunc(a.preds, func(l lag) bool { return leader[l.other] != leader[k] }) {
			return nil
		}
		if _, known := number[leader[k]]; known {
			tied++
		} else {
			number[leader[k]], jobs = len(jobs), append(jobs, nil)
		}
		jobs[number[leader[k]]] = append(jobs[number[leader[k]]], k)
	}
	if pushed > 1 || tied == 0 || len(jobs) < 2 {
		return nil
	}
	return jobs
}

// leaders returns, for each activity, the first that one of its literals also puts before another.
func (s *Shop) leaders() []int32 {
	leader, first := make([]int32, len(s.activities)), make([]int32, len(s.problem.Lower))
	for k, a := range s.activities {
		leader[k] = int32(k)
		for _, u := range a.modes[0].uses {
			for _, l := range s.machines[u.machine].Before[u.task] {
				if l == grid.Never {
					continue
				}
				if first[l.Ref] == 0 {
					first[l.Ref] = int32(k) + 1
				}
				leader[k] = min(leader[k], leader[first[l.Ref]-1])
			}
		}
	}
	return leader
}

func newPermuter(s *Shop, seed uint64) *permuter {
	p := &permuter{lines: newLines(s), random: rand.New(rand.NewPCG(seed, 6)), starts: make([]int64, len(s.activities))}
	for _, activities := range s.tied {
		var route []stage
		for _, k := range activities {
			route = append(route, p.stageOf(k))
		}
		p.routes = append(p.routes, route)
	}
	for _, a := range s.activities {
		if len(a.modes[0].uses) == 0 {
			p.makespan = a.weight
		}
	}
	p.cooling = cooling{first: hotInsertions, last: coldInsertions, run: firstInsertions * float64(len(p.routes))}
	p.states = make([]state, len(p.routes)+1)
	p.states[0] = state{last: make([]*job, len(s.machines)), since: make([]int64, len(s.machines)), end: noFloor}
	return p
}

func (p *permuter) stageOf(k int32) stage {
	a := &p.activities[k]
	own := stage{job: p.jobOf(a, 0), activity: k, machine: a.modes[0].uses[0].machine}
	own.tail = noFloor
	for _, l := range a.succs {
		if next := &p.activities[l.other].modes[0]; len(next.uses) == 0 {
			own.tail = max(own.tail, l.distance(&a.modes[0], next))
		}
	}
	for _, l := range a.preds {
		own.preds = append(own.preds, link{l.other, l.distance(&p.activities[l.other].modes[0], &a.modes[0])})
	}
	return own
}

// score places the jobs of an order from a place on. If it is to be kept, the states follow.
func (p *permuter) score(order []int32, from int, keep bool) int64 {
	now := &p.scratch
	now.set(&p.states[from])
	for at, k := range order[from:] {
		for i := range p.routes[k] {
			s := &p.routes[k][i]
			start := p.all[s.machine].after(now.last[s.machine], now.since[s.machine], &s.job)
			for _, l := range s.preds {
				start = max(start, p.starts[l.other]+l.distance)
			}
			p.starts[s.activity], now.last[s.machine], now.since[s.machine] = start, &s.job, start
			now.cost, now.end = now.cost+s.cost(start, p.penalty), max(now.end, start+s.tail)
		}
		if p.work += int64(3 * len(p.routes[k])); keep {
			p.states[from+at+1].set(now)
		}
	}
	return now.cost + p.makespan*now.end
}

// MoveTo takes the order of a solution as the best one.
func (p *permuter) MoveTo(solution grid.Box) {
	order := make([]int32, len(p.routes))
	for k := range order {
		order[k] = int32(k)
	}
	start := func(k int32) int { return int(solution[p.activities[p.routes[k][0].activity].start]) }
	slices.SortStableFunc(order, func(a, b int32) int { return start(a) - start(b) })
	if p.keep(order); p.jobs == nil {
		p.jobs = order
	}
}

func (p *permuter) keep(order []int32) {
	p.best, p.bestScore = append(p.best[:0], order...), p.score(order, 0, false)
	p.bestPlan = plan{make([]int32, len(p.starts)), slices.Clone(p.starts)}
	p.bestCost, p.bestLate = p.finish(&p.bestPlan)
}

func (p *permuter) Best() (int64, bool) { return p.objective(p.bestCost), p.bestLate == 0 }
func (p *permuter) Proposal() grid.Box  { return p.proposal(p.bestPlan) }

func (p *permuter) Run(work int64) int64 {
	current := int64(math.MaxInt64)
	for p.work = 0; p.work < work; p.work += exchangeCost {
		if p.tick() {
			p.jobs, current = append(p.jobs[:0], p.best...), math.MaxInt64
		}
		if current == math.MaxInt64 {
			current = p.score(p.jobs, 0, true)
		}
		from, to := p.random.IntN(len(p.jobs)), p.random.IntN(len(p.jobs))
		p.tried = slices.Insert(slices.Delete(append(p.tried[:0], p.jobs...), from, from+1), to, p.jobs[from])
		if from != to && p.takes(float64(p.score(p.tried, min(from, to), false)-current), p.temperature*p.random.ExpFloat64()) {
			p.jobs, p.tried = p.tried, p.jobs
			if current = p.score(p.jobs, min(from, to), true); current < p.bestScore {
				p.keep(p.jobs)
			}
		}
	}
	return p.work
}

// listTied returns a first proposal for a flow shop: its jobs as they are listed.
func (s *Shop) listTied() grid.Box {
	p := newPermuter(s, 0)
	p.MoveTo(s.problem.Lower)
	return p.Proposal()
}
