package team

import (
	"context"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/search"
	"gdpl/runtime/internal/solving/shape"
)

const (
	// turn is the work that a tactic gets at a time: about a millisecond.
	turn = 400_000
	// completeConflicts is the effort on the variables that a shape had absorbed.
	completeConflicts = 10_000
)

// Role says what a worker is mainly for.
type Role uint8

// The roles.
const (
	Alone Role = iota
	Proving
	Improving
)

// Worker is one thread of a team.
type Worker struct {
	*Team
	ctx  context.Context
	role Role
	seed uint64
	// isShared tells that other workers are on the team.
	isShared bool

	prover    *search.Search // nil until it is needed
	completer *search.Search
	shaved    int32
	bound     int32 // as others have shown
	ceiling   int32
	best      grid.Box
	turns     []*record
}

// record is how a tactic has fared.
type record struct {
	tactic
	work, gained int64   // in all, and up to its last gain
	clock        float64 // its work over its share: the tactic that is furthest behind runs next
}

// Worker adds a worker, which gives up when the context ends. Different seeds take different ways.
func (t *Team) Worker(ctx context.Context, role Role, seed uint64) *Worker {
	bounds, objective := t.structure.Lower, t.base.Objective
	w := &Worker{Team: t, ctx: ctx, role: role, seed: seed, isShared: role != Alone, bound: bounds[objective], ceiling: bounds.Upper(objective)}
	w.shaved = w.bound
	for _, build := range tactics {
		for _, own := range build(w) {
			w.turns = append(w.turns, &record{tactic: own})
		}
	}
	return w
}

// search returns the search that proves.
func (w *Worker) search() *search.Search {
	if w.prover == nil {
		options := search.Options{Seed: w.seed, Guide: w.best, Auditor: w.options.Auditor}
		if w.isShared {
			options.Exchange = &w.exchange
		}
		w.prover = search.New(w.ctx, w.structure.Broken(), options)
		w.prover.Shave()
		w.shaved = w.prover.Bound()
		w.prover.Improve(w.ceiling, nil)
		w.prover.Require(grid.Lit{Ref: w.base.Objective, Min: w.bound})
	}
	return w.prover
}

// Bound returns a lower bound on the objective of every solution, and whether it needed no branching.
func (w *Worker) Bound() (bound int32, isDirect bool) {
	if bound = min(w.bound, w.ceiling+1); w.prover != nil {
		bound = w.prover.Bound()
	}
	return bound, bound <= w.shaved
}

// Become gives the worker another role.
func (w *Worker) Become(role Role) { w.role = role }

// Prepare draws the conclusions that need no branching.
func (w *Worker) Prepare() { w.search() }

// Exhausted reports whether no solution of interest is left.
func (w *Worker) Exhausted() bool {
	return w.bound > w.ceiling || w.prover != nil && w.prover.Exhausted()
}

// Stuck reports whether the worker had to give up.
func (w *Worker) Stuck() bool { return w.prover != nil && w.prover.Stuck() }

// Raise takes a bound that no solution of interest is below.
func (w *Worker) Raise(bound int32) {
	if bound > w.bound {
		if w.bound = bound; w.prover != nil {
			w.prover.Require(grid.Lit{Ref: w.base.Objective, Min: bound})
		}
	}
}

// Limit asks only for solutions with an objective up to a ceiling.
func (w *Worker) Limit(ceiling int32) {
	if w.ceiling = min(w.ceiling, ceiling); w.prover != nil {
		w.prover.Improve(w.ceiling, w.best)
	}
}

// Adopt goes on from a solution that was found elsewhere, unless the team has one that is as good. The function
// gives a box with its values, for the base problem's variables or some of them.
func (w *Worker) Adopt(objective int32, values func() grid.Box) {
	if w.keep(nil); w.best == nil || w.best[w.base.Objective] > objective {
		box := values()
		solution, _ := w.space().Repair(w.ctx, append(box, w.structure.Lower[len(box):]...))
		w.adopted(solution)
	}
}

// adopted takes a solution as the one to go on from. It may be no solution of the model, so the ceiling stays.
func (w *Worker) adopted(solution grid.Box) {
	if solution != nil && (w.best == nil || solution[w.base.Objective] < w.best[w.base.Objective]) {
		if w.best = solution; w.prover != nil {
			w.prover.Improve(w.ceiling, solution)
		}
	}
}

// keep trades a solution, or nil, for the team's best, and from then on asks for better ones.
func (w *Worker) keep(solution grid.Box) {
	if best := w.trade(solution); best != nil && (w.best == nil || best[w.base.Objective] < w.best[w.base.Objective] || solution != nil) {
		w.best = best
		w.Limit(best[w.base.Objective] - 1)
	}
}

// Run gives one tactic a turn. It returns a better solution of the base problem or nil, and the work that it took.
func (w *Worker) Run() (grid.Box, int64) {
	w.keep(nil)
	next, share := w.next()
	if next == nil || w.Exhausted() {
		return nil, turn
	}
	before, _ := w.Bound()
	solution, work := next.run(w, turn)
	work = max(work, turn/10)
	next.work, next.clock = next.work+work, next.clock+float64(work)/share
	if solution != nil && solution[w.base.Objective] > w.ceiling {
		solution = nil
	}
	if after, _ := w.Bound(); solution != nil || after > before {
		next.gained = next.work
	}
	if solution == nil {
		return nil, work
	}
	w.keep(solution)
	return w.complete(solution), work
}

const (
	// grace is the work for which a tactic keeps its share after a gain, beyond as much as it took until then.
	grace = 30e6
	// leastShare is the part of its share that a tactic keeps however long it has gained nothing.
	leastShare = 0.1
)

// next returns the tactic that is furthest behind, with its share.
func (w *Worker) next() (next *record, share float64) {
	for _, r := range w.turns {
		own := r.share(w) * w.fading(r)
		if own > 0 && (next == nil || r.clock < next.clock) {
			next, share = r, own
		}
	}
	for _, r := range w.turns {
		if next != nil {
			r.clock = max(r.clock, next.clock) // one that had nothing to do saves nothing up
		}
	}
	return next, share
}

// complete gives the absorbed variables their values. If that fails, the point will not pass its check.
func (w *Worker) complete(solution grid.Box) grid.Box {
	if w.structure.Absorbed == nil {
		return solution
	}
	if w.completer == nil {
		w.completer = search.New(w.ctx, shape.Structure{Problem: w.base}, search.Options{})
	}
	var assumed []grid.Lit
	for r := range grid.Ref(len(w.base.Lower)) {
		if l := (grid.Lit{Ref: r, Min: solution[r]}); !w.structure.IsAbsorbed(r) && !w.base.Lower.Holds(l) {
			assumed = append(assumed, l)
		}
	}
	if whole := w.completer.Try(assumed, completeConflicts); whole != nil {
		return whole
	}
	return solution
}
