// Package sequencing finds the cheapest order of the tasks of one machine, by dynamic programming over the set of
// tasks that are placed (Held and Karp 1962; with windows, Dumas and others 1995).
//
// A label is one way to place a set: when the machine is free again, and at what cost. Only so many labels are kept
// for each size of set, the most promising, and that width grows from pass to pass. A narrow pass finds a good order.
// The least bound of the labels that a pass dropped bounds every order, so a pass that drops none is a proof.
//
// The same calls give the same results: effort is counted in work, never in time.
package sequencing

import (
	"math"
	"slices"
)

// MostTasks is the size of a set.
const MostTasks = 128

// Barred is the set-up between two tasks of which the second cannot come right after the first.
const Barred = math.MaxInt64 / 4

// Problem is tasks on one machine. Its cost is Constant plus the costs of the tasks, the arcs and the pairs, plus
// Makespan times the start of the last task plus its Tail.
type Problem struct {
	Tasks []Task
	// Lead[i][j] is the least time between the end of i and the start of any later j.
	Lead [][]int64
	// Setup and Arc are the time and the cost of j coming right after i. Row n is for the first task, whose set-up is a
	// release time; column n for the last, whose set-up is the negative of a deadline. Both are nil if there are none.
	Setup, Arc [][]int64
	// Pairs[j] lists what j costs if it comes after another task.
	Pairs    [][]Pair
	Makespan int64
	Constant int64
}

// Task starts within its window, and costs Slope times its start plus its ramps.
type Task struct {
	Size, Release, Deadline int64
	Slope, Tail             int64
	Ramps                   []Ramp
	After                   []int // the tasks that must come before it
}

// Ramp is the cost Weight * max(Floor, start + Gap), with a positive weight.
type Ramp struct{ Weight, Floor, Gap int64 }

// Pair is the cost Weight * (start + Gap), with a positive weight. The other task has a Pair of the same weight.
type Pair struct {
	Other       int
	Weight, Gap int64
}

// Placement is a task with its start.
type Placement struct {
	Task  int
	Start int64
}

const (
	firstWidth  = 16
	widthGrowth = 5
	// mostLabels bounds the labels of one pass, and so its memory, to some hundreds of MB.
	mostLabels = 12_000_000
	widest     = 400_000
)

// Solver closes in on the least cost from both sides.
type Solver struct {
	*costs
	bound, ceiling int64
	width          int
	pass           *pass
}

// New returns nil if waiting might lower the cost, so that the order alone does not settle it.
func New(p Problem) *Solver {
	c := newCosts(p)
	if c == nil {
		return nil
	}
	return &Solver{costs: c, bound: -Barred, ceiling: Barred - 1, width: firstWidth}
}

// Bound returns a cost that no order is below, or one past the ceiling.
func (s *Solver) Bound() int64 { return min(s.bound, s.ceiling+1) }

// Done reports whether no order of interest is left, or none that there is memory to look for.
func (s *Solver) Done() bool {
	return s.bound > s.ceiling || s.width > widest || s.width*len(s.Tasks) > mostLabels
}

// Within asks only for orders of at most a cost.
func (s *Solver) Within(cost int64) { s.ceiling = min(s.ceiling, cost) }

// Run works for about the given effort. It returns early at the end of a pass, with the order that it found, if any.
func (s *Solver) Run(work int64) (order []Placement, spent int64) {
	if s.pass == nil {
		s.pass = newPass(s.costs, s.width)
	}
	p := s.pass
	if p.work, p.ceiling = 0, s.ceiling; !p.run(work) {
		return nil, p.work
	}
	s.pass, s.width = nil, s.width*widthGrowth
	least := min(p.dropped, s.ceiling+1)
	if len(p.current) > 0 {
		best := slices.MinFunc(p.current, byBound)
		order, least = p.orderOf(best), min(least, best.bound)
	}
	s.bound = max(s.bound, least)
	return order, p.work
}
