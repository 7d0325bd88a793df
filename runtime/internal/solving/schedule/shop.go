// Package schedule finds good schedules for machines by dispatching and by local search on their sequences.
//
// It sees a problem as activities with modes, precedences and costs that rise with time, and leaves out all else. So
// what it returns are proposals, which the search must complete and may reject. It proves nothing.
package schedule

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// Shop is the activities of a problem. It never changes, so several searches may share it.
type Shop struct {
	problem    *grid.Problem
	machines   []shape.Machine    // and the shared resources, as lists of tasks
	resources  []shape.Cumulative // the first of those
	budgets    []int64            // what the modes may spend in all
	activities []activity
	order      []int32   // of the activities, each after its predecessors
	tied       [][]int32 // the jobs of a flow shop, or nil
	penalty    int64     // for each step past a deadline
	sink       int32     // the activity whose start is the whole objective, or -1
}

// activity is a variable that is started as soon as it can be. Most take up a machine.
type activity struct {
	start, end   grid.Ref // the same if the length is part of the gaps
	modes        []mode
	preds, succs []lag
	weight       int64 // of its start in the objective
	ramps        []ramp
}

// mode is one way to carry an activity out.
type mode struct {
	lits              []grid.Lit
	length, cost      int64
	release, deadline int64 // of the start
	uses              []use
	spends            []spend
}

type spend struct {
	budget int
	amount int64
}

// use is a place on a machine, from the start plus lead to the start plus trail.
type use struct {
	machine, task int32
	lead, trail   int64
}

// lag is a precedence, from the start or the end of one activity to that of another.
type lag struct {
	other          int32
	fromEnd, toEnd bool
	gap            int64
}

func (l lag) distance(from, to *mode) int64 {
	distance := l.gap
	if l.fromEnd {
		distance += from.length
	}
	if l.toEnd {
		distance -= to.length
	}
	return distance
}

// ramp is the cost weight * max(floor, time + gap), of the start or the end.
type ramp struct {
	weight, floor, gap int64
	ofEnd              bool
}

// noFloor is the floor of a ramp that is a straight line.
const noFloor = -4 * grid.Limit

// New returns nil unless the problem is one of machines and shared resources, in which nothing gains by waiting.
func New(s shape.Structure) *Shop {
	if len(shape.Of[shape.Packing](s))+len(shape.Of[shape.Network](s)) > 0 {
		return nil
	}
	b := newBuilder(s)
	if len(b.machines) == 0 || !b.addActivities() || !b.addModes() {
		return nil
	}
	b.addCosts()
	b.addBudgets()
	b.addLags()
	if !b.sort() {
		return nil
	}
	if len(b.resources) == 0 {
		b.tied = b.tiedJobs()
	}
	return b.Shop
}

func (s *Shop) capacityOf(machine int32) int64 {
	if int(machine) < len(s.resources) {
		return s.resources[machine].Capacity
	}
	return 1
}

func (s *Shop) needOf(u *use) int64 {
	if int(u.machine) < len(s.resources) {
		return s.resources[u.machine].Needs[u.task]
	}
	return 1
}

// distance returns how far the start of one use must lie past that of the one before it on their machine.
func (s *Shop) distance(first, second *use) int64 {
	if setup := s.machines[first.machine].Setup; setup != nil {
		return first.trail - second.lead + int64(setup[first.task][second.task])
	}
	return first.trail - second.lead
}

// cost returns what an activity adds to the objective, and how late it is for its deadline.
func (a *activity) cost(m *mode, start int64) (cost, late int64) {
	cost = m.cost + a.weight*start
	for _, r := range a.ramps {
		time := start + r.gap
		if r.ofEnd {
			time += m.length
		}
		cost += r.weight * max(r.floor, time)
	}
	return cost, max(0, start-m.deadline)
}

// objective turns a cost into the problem's objective. A literal's cost was counted from its false side.
func (s *Shop) objective(cost int64) int64 {
	for _, t := range s.problem.Costs {
		if s.problem.IsBoolean(t.Ref) || t.Ref != t.Ref.Plain() {
			cost += t.Coef * int64(s.problem.Lower[t.Ref])
		}
	}
	return s.problem.ObjectiveOf(cost)
}

// plan is a mode and a start for each activity.
type plan struct {
	modes  []int32
	starts []int64
}

func (p plan) clone() plan { return plan{slices.Clone(p.modes), slices.Clone(p.starts)} }

// proposal returns a plan as a box in which its times and modes are fixed.
func (s *Shop) proposal(p plan) grid.Box {
	box := slices.Clone(s.problem.Lower)
	for k, a := range s.activities {
		for _, other := range a.modes {
			for _, l := range other.lits {
				box.Fix(l.Ref, l.Min-1)
			}
		}
		m := &a.modes[p.modes[k]]
		for _, l := range m.lits {
			box.Fix(l.Ref, l.Min)
		}
		box.Fix(a.start, grid.AtLeast(a.start, p.starts[k]).Min)
		box.Fix(a.end, grid.AtLeast(a.end, p.starts[k]+m.length).Min)
	}
	box.Fix(0, 0)
	return box
}

// planOf reads a solution.
func (s *Shop) planOf(solution grid.Box) plan {
	p := plan{make([]int32, len(s.activities)), make([]int64, len(s.activities))}
	for k, a := range s.activities {
		at := slices.IndexFunc(a.modes, func(m mode) bool { return !slices.ContainsFunc(m.lits, solution.Fails) })
		p.modes[k], p.starts[k] = int32(max(at, 0)), int64(solution[a.start])
	}
	return p
}

// Improver is a local search.
type Improver interface {
	// MoveTo goes on from a solution or a proposal.
	MoveTo(grid.Box)
	// Run searches for about the given work, and returns what it spent.
	Run(work int64) int64
	// Best returns the objective that its best proposal promises, and whether that keeps every deadline.
	Best() (objective int64, isFeasible bool)
	// Proposal returns the best proposal.
	Proposal() grid.Box
}

// Improver returns the local search that suits the shop. Different seeds take different ways.
func (s *Shop) Improver(seed uint64) Improver {
	switch {
	case len(s.resources) > 0:
		return newBreeder(s, seed)
	case s.tied != nil:
		return newPermuter(s, seed)
	case s.suitsLines():
		return newExchanger(s, seed)
	case s.suitsTabu():
		return newTabu(s, seed)
	}
	return newAnnealer(s, seed)
}
