// Package team shares the cores among all that can work on a problem on the grid: the search that proves, the exact
// solvers for single shapes, and the heuristics. Each is a tactic. A worker runs its tactics in turns, and gives most
// time to those that have lately moved the gap.
//
// A lone worker gives the same results for the same calls: effort is counted in work, never in time.
package team

import (
	"sync"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/neighbourhood"
	"gdpl/runtime/internal/solving/schedule"
	"gdpl/runtime/internal/solving/search"
	"gdpl/runtime/internal/solving/shape"
)

// tactics lists what a worker may have. Each function returns none where it does not apply.
var tactics = []func(*Worker) []tactic{
	newImprovers,
	newProvers,
	newPackers,
	newChoosers,
	newSequencers,
	newWalks,
}

// tactic is one way to work on the problem.
type tactic interface {
	// run works for about so long. It returns a solution of the structure's problem or nil, and the work that it took.
	run(w *Worker, work int64) (grid.Box, int64)
	// share returns its claim on the worker's time while it does well, or 0 if it has nothing to do.
	share(w *Worker) float64
}

// Options steer a team. The zero value will do.
type Options struct {
	NoHeuristics bool
	NoBranching  bool           // the search that proves only takes the bounds of the other tactics
	Auditor      search.Auditor // of the search that proves, and of the bounds that the other tactics give it
}

// Team is what the workers on one problem share.
type Team struct {
	base      *grid.Problem
	structure shape.Structure
	options   Options
	space     func() *neighbourhood.Space
	shop      func() *schedule.Shop
	exchange  search.Exchange

	mutex sync.Mutex
	best  grid.Box
}

// New prepares a team for a problem and its shapes.
func New(base *grid.Problem, s shape.Structure, o Options) *Team {
	return &Team{
		base: base, structure: s, options: o,
		space: sync.OnceValue(func() *neighbourhood.Space { return neighbourhood.NewSpace(s) }),
		shop:  sync.OnceValue(func() *schedule.Shop { return schedule.New(s) }),
	}
}

// trade takes a solution, or nil, and returns the best of all.
func (t *Team) trade(solution grid.Box) grid.Box {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if objective := t.base.Objective; solution != nil && (t.best == nil || solution[objective] < t.best[objective]) {
		t.best = solution
	}
	return t.best
}
