package team

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/packing"
	"gdpl/runtime/internal/solving/shape"
)

// chooser finds the most valuable items for a packing whose items the objective rewards for being present. Every other
// term counts at its lower bound, and an item that must be present may be left out, so its bound is valid.
type chooser struct {
	sheet
	solver *packing.Chooser
	worth  []int64
	none   int64 // the sum of the costs if no item is present
}

// largestSheet bounds the area, in steps, which must fit in an int.
const largestSheet = 1 << 50

func newChoosers(w *Worker) []tactic {
	packings := shape.Of[shape.Packing](w.structure)
	if len(packings) != 1 || !slices.ContainsFunc(packings[0].Along, shape.Task.IsOptional) {
		return nil
	}
	c := &chooser{sheet: sheet{Packing: packings[0]}, worth: make([]int64, len(packings[0].Along))}
	isRewarded := false
	for _, t := range w.base.Costs {
		c.none += t.Coef * int64(w.base.Lower[t.Ref])
		at := slices.IndexFunc(c.Along, func(task shape.Task) bool { return task.Present.Ref == t.Ref.Neg() })
		if at >= 0 && !w.base.Lower.IsFixed(t.Ref) {
			c.worth[at], c.none, isRewarded = t.Coef, c.none+t.Coef, true
		}
	}
	if !isRewarded {
		return nil
	}
	// An item that must be present gets a worth that outweighs all others, and which the constant takes back.
	total := c.none + 1
	for _, t := range w.base.Costs {
		total -= t.Coef * int64(w.base.Lower[t.Ref])
	}
	for i, t := range c.Along {
		if w.base.Lower.Holds(t.Present) {
			c.worth[i], c.none = total, c.none+total
		}
	}
	return []tactic{c}
}

func (c *chooser) share(w *Worker) float64 {
	switch {
	case c.worth == nil || c.solver != nil && c.solver.Done():
		return 0
	case w.role == Improving:
		return w.heuristicShare()
	}
	return packingShare
}

func (c *chooser) run(w *Worker, work int64) (solution grid.Box, spent int64) {
	s := w.search()
	if s.Exhausted() {
		return nil, 0
	}
	if c.solver == nil {
		c.measure(s.Root())
		width, length := c.across.steps(c.across.to), c.along.steps(c.along.to)
		if float64(width)*float64(length) > largestSheet {
			c.worth = nil
			return nil, 0
		}
		c.solver = packing.NewChooser(c.items, c.worth, width, length, w.seed)
	}
	c.solver.Above(c.none - int64(s.Root().Upper(w.base.Objective))*w.base.Batch - 1)
	places := c.solver.Run(work)
	s.Require(grid.AtLeast(w.base.Objective, w.base.ObjectiveOf(c.none-c.solver.Bound())))
	if places != nil {
		solution, spent = c.complete(w, places)
	}
	return solution, spent + work
}
