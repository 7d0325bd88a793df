package schedule

import (
	"math/rand/v2"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

const (
	// firstPopulation is the size of the first population. One that has settled gives way to one twice as large.
	firstPopulation = 24
	// settled is how many children, for each member, may in a row bring no better best member.
	settled = 40
	// mutations is the most activities that are moved in a child.
	mutations = 4
)

// breeder is a genetic algorithm on lists of activities and their modes, with two-point crossover (Hartmann 1998).
// It suits shared resources, where no order of the tasks on a machine describes a schedule.
type breeder struct {
	*serial
	random  *rand.Rand
	urgency []int64

	members     []*listed
	size        int
	idle        int
	leader      int64 // the best score in this population
	best, child *listed
	taken       []bool
	places      []int
}

func newBreeder(s *Shop, seed uint64) *breeder {
	n := len(s.activities)
	b := &breeder{serial: newSerial(s), random: rand.New(rand.NewPCG(seed, 5)), urgency: s.latestStarts(), size: firstPopulation}
	b.child, b.taken, b.places = b.newListed(), make([]bool, n), make([]int, n)
	return b
}

func (g *serial) newListed() *listed {
	n := len(g.activities)
	return &listed{plan: plan{make([]int32, n), make([]int64, n)}, list: make([]int32, n)}
}

func (g *serial) score(p *listed) int64 { return p.cost + g.penalty*p.late }

// MoveTo takes a solution as the best one, and as a member.
func (b *breeder) MoveTo(solution grid.Box) {
	b.child.plan, b.best = b.planOf(solution), nil
	b.sort(b.child, func(k int32) int64 { return b.child.starts[k] })
	b.admit()
}

func (b *breeder) Best() (int64, bool) { return b.objective(b.best.cost), b.best.late == 0 }
func (b *breeder) Proposal() grid.Box  { return b.proposal(b.best.plan) }

func (b *breeder) Run(work int64) int64 {
	for b.work = 0; b.work < work; b.admit() {
		if b.idle++; b.idle > settled*b.size {
			b.members, b.size, b.idle = nil, 2*b.size, 0
		}
		if len(b.members) < b.size {
			b.sample()
		} else {
			b.cross(b.members[b.random.IntN(b.size)], b.members[b.random.IntN(b.size)])
			b.mutate()
		}
	}
	return b.work
}

// sample lists the activities by their urgency, give or take a part of its range, in modes at random.
func (b *breeder) sample() {
	noise := b.random.Float64() / 2 * float64(b.horizon())
	for k := range b.child.modes {
		b.child.modes[k] = int32(b.random.IntN(len(b.activities[k].modes)))
	}
	b.sort(b.child, func(k int32) int64 { return b.urgency[k] + int64(noise*b.random.Float64()) })
}

func (b *breeder) horizon() int64 { return slices.Max(b.best.starts) - slices.Min(b.best.starts) + 1 }

// cross takes the first activities from one parent, the next from the other, and the rest from the first again.
func (b *breeder) cross(mother, father *listed) {
	n := len(b.order)
	first, second := b.random.IntN(n+1), b.random.IntN(n+1)
	clear(b.taken)
	b.child.list = b.child.list[:0]
	for part, end := range [3]int{min(first, second), max(first, second), n} {
		parent := [3]*listed{mother, father, mother}[part]
		for at := 0; len(b.child.list) < end; at++ {
			if k := parent.list[at]; !b.taken[k] {
				b.taken[k], b.child.list, b.child.modes[k] = true, append(b.child.list, k), parent.modes[k]
			}
		}
	}
}

// mutate moves a few activities, each to a place between its predecessors and its successors, and in any mode.
func (b *breeder) mutate() {
	list := b.child.list
	for range b.random.IntN(mutations + 1) {
		for at, k := range list {
			b.places[k] = at
		}
		k, from, to := list[b.random.IntN(len(list))], 0, len(list)-1
		for _, l := range b.activities[k].preds {
			from = max(from, b.places[l.other]+1)
		}
		for _, l := range b.activities[k].succs {
			to = min(to, b.places[l.other]-1)
		}
		list = slices.Insert(slices.Delete(list, b.places[k], b.places[k]+1), from+b.random.IntN(to-from+1), k)
		b.child.modes[k] = int32(b.random.IntN(len(b.activities[k].modes)))
	}
}

// admit schedules the child, and lets it take the place of a worse member: of the two that are drawn, the worse. A
// twin of a member is turned away.
func (b *breeder) admit() {
	child := b.child
	b.justify(child)
	if b.best == nil || child.late < b.best.late || child.late == b.best.late && child.cost < b.best.cost {
		b.best = &listed{plan: child.clone(), cost: child.cost, late: child.late}
	}
	score := b.score(child)
	if len(b.members) == 0 || score < b.leader {
		b.leader, b.idle = score, 0
	}
	b.work += int64(len(b.members))
	if slices.ContainsFunc(b.members, func(m *listed) bool { return m.cost == child.cost && slices.Equal(m.starts, child.starts) }) {
		b.idle++
		return
	}
	if len(b.members) < b.size {
		b.members, b.child = append(b.members, child), b.newListed()
		return
	}
	at, other := b.random.IntN(b.size), b.random.IntN(b.size)
	if b.score(b.members[other]) > b.score(b.members[at]) {
		at = other
	}
	if score <= b.score(b.members[at]) {
		b.members[at], b.child = child, b.members[at]
	}
}

// listByUrgency returns a first proposal for a shop with shared resources, each activity in its shortest mode.
func (s *Shop) listByUrgency() grid.Box {
	g, urgency := newSerial(s), s.latestStarts()
	p := g.newListed()
	for k, a := range s.activities {
		for i := range a.modes {
			if a.modes[i].reach() < a.modes[p.modes[k]].reach() {
				p.modes[k] = int32(i)
			}
		}
	}
	g.sort(p, func(k int32) int64 { return urgency[k] })
	g.justify(p)
	return s.proposal(p.plan)
}
