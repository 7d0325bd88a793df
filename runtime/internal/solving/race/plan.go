package race

import (
	"math"
	"slices"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// leastDifferences is the share of the disjuncts' rows that must be differences for an inexact model with no
// machine or packing to be searched.
const leastDifferences = 0.9

// plan is a model on a grid, with what was found in it. It never changes, so searchers may share it.
type plan struct {
	grid      *grid.Model
	structure shape.Structure
	implied   []ir.Var // the bounds that it was built with, if not the model's own
}

// newPlan returns nil if the model does not fit on a grid.
func newPlan(model *ir.Model, options grid.Options, without Levers) *plan {
	g := grid.Build(model, options)
	if g == nil {
		return nil
	}
	return &plan{g, without.strip(shape.Find(g)), options.Implied}
}

// firstPlan returns nil if no lever applies to a model. One with an M of the user's own is left to HiGHS, so
// that its answer does not depend on which engine wins.
func firstPlan(model *ir.Model, without Levers) *plan {
	if len(model.Disjunctions) == 0 {
		return nil
	}
	for _, d := range model.Disjunctions {
		if d.M != 0 {
			return nil
		}
	}
	options := stages[0].rounding
	if slices.ContainsFunc(model.Vars, func(v ir.Var) bool { return math.IsInf(v.Upper-v.Lower, 0) }) {
		if options.Implied = impliedBounds(model); model.Objective.MayRunAway(options.Implied) {
			return nil // no solution can supply the bounds
		}
	}
	return newPlan(model, options, without)
}

// countsSteps reports whether the optimum is a whole number of the grid's objective steps.
func (p *plan) countsSteps() bool { return p != nil && p.grid.Exact && !p.grid.Rough }

// proves reports whether the plan's bounds hold for the model. Only schedules and layouts may leave bounds to the
// grid; in other models a missing bound is more likely a mistake, which the user should hear of.
func (p *plan) proves() bool {
	return p.grid.Proves() && (!p.grid.Boxed || p.structure.Separations > 0)
}

// suitsSearch reports whether the search stands a chance.
func (p *plan) suitsSearch() bool {
	return p != nil && (p.grid.Exact || p.grid.Boxed || !p.structure.IsEmpty() || p.grid.Differences >= leastDifferences)
}

// favoursSearch reports whether the search is likely to win.
func (p *plan) favoursSearch() bool { return p != nil && !p.structure.IsEmpty() }

// upTo returns the model of the solutions whose objective, taken as minimised, is at most a value.
func upTo(model *ir.Model, value float64) *ir.Model {
	limited := model.Derive()
	limited.LimitObjective(math.Inf(-1), value)
	return limited
}

// impliedBounds returns the bounds that follow from a model's constraints.
func impliedBounds(model *ir.Model) []ir.Var {
	if tight, feasible := compile.Presolve(model); feasible {
		return tight.Vars
	}
	return model.Vars
}
