package race

import (
	"context"
	"math"
	"slices"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/normal"
	"gdpl/runtime/internal/solving/shape"
	"gdpl/runtime/internal/solving/team"
)

// leastDifferences is the share of the disjuncts' rows that must be differences for an inexact model with no
// shape to be searched.
const leastDifferences = 0.9

// plan is a model on a grid, with what was found in it and the team that works on it.
type plan struct {
	normal    *normal.Model
	grid      *grid.Model
	structure shape.Structure
	team      *team.Team
	implied   []ir.Var // the bounds that it was built with, if not the model's own

	isFavoured bool
}

// newPlan returns nil if the model does not fit on a grid, or the context ends.
func newPlan(ctx context.Context, model *normal.Model, options grid.Options, without Features) *plan {
	return planOn(ctx, grid.Build(ctx, model.Model, options), model, options, without)
}

func planOn(ctx context.Context, g *grid.Model, model *normal.Model, options grid.Options, without Features) *plan {
	if g == nil {
		return nil
	}
	s := shape.Find(ctx, g, shape.Kinds(without&Shapes))
	if isOver(ctx) {
		return nil
	}
	return &plan{model, g, s, team.New(&g.Problem, s, team.Options{NoHeuristics: without.Has(Heuristics)}), options.Implied, isFavoured(g, s)}
}

// firstPlan returns nil if the search has nothing to work on, or no time. A model with an M of the user's own is left
// to HiGHS, so that its answer does not depend on which engine wins.
func firstPlan(ctx context.Context, source *ir.Model, without Features) *plan {
	if slices.ContainsFunc(source.Disjunctions, func(d ir.Disjunction) bool { return d.M != 0 }) {
		return nil
	}
	model, options := normal.Rewrite(ctx, source), stages[0].rounding
	if len(model.Disjuncts) == 0 || isOver(ctx) {
		return nil
	}
	g := grid.Build(ctx, model.Model, options)
	isUnbounded := slices.ContainsFunc(model.Vars, func(v ir.Var) bool { return math.IsInf(v.Upper-v.Lower, 0) })
	if isUnbounded && (g == nil || !g.Exact || !g.Proves() || g.Rough) {
		if options.Implied = impliedBounds(ctx, model.Model); model.Objective.MayRunAway(options.Implied) {
			return nil // no solution can supply the bounds
		}
		g = grid.Build(ctx, model.Model, options)
	}
	if isOver(ctx) {
		return nil
	}
	p := planOn(ctx, g, model, options, without)
	if !p.favoursSearch() && (len(source.Disjunctions) == 0 || p.isForPortfolio(ctx, source)) {
		return nil
	}
	return p
}

// isForPortfolio reports whether the search could neither prove a model, order anything in it, nor supply its bounds.
func (p *plan) isForPortfolio(ctx context.Context, source *ir.Model) bool {
	if p == nil || p.grid.Exact || p.structure.Separations > 0 {
		return false
	}
	if !p.grid.HasArtificialBounds() {
		return true
	}
	_, _, err := compile.ToMILPContext(ctx, source, compile.MILPOptions{Method: ir.BigM})
	return err == nil
}

// countsSteps reports whether the optimum is a whole number of the grid's objective steps.
func (p *plan) countsSteps() bool {
	return p != nil && p.grid.Exact && !p.normal.Relaxed && !p.grid.Rough && (p.grid.Proves() || !p.grid.HasArtificialBounds())
}

// proves reports whether the plan's bounds hold for the model. Only schedules and layouts may leave bounds to the
// grid; in other models a missing bound is more likely a mistake, which the user should hear of.
func (p *plan) proves() bool {
	return p.grid.Proves() && (!p.grid.HasArtificialBounds() || p.structure.Separations > 0)
}

// suitsSearch reports whether the search stands a chance.
func (p *plan) suitsSearch() bool {
	return p != nil && (p.grid.Exact || p.grid.HasArtificialBounds() || p.favoursSearch() || p.grid.Differences >= leastDifferences)
}

// ordersNothing reports whether the search has only the model's logic to go by. The portfolio then usually does better.
func (p *plan) ordersNothing() bool { return !p.favoursSearch() && p.structure.Separations == 0 }

// favoursSearch reports whether the search is likely to win: the model has a shape, or many pairs to put in order.
func (p *plan) favoursSearch() bool { return p != nil && p.isFavoured }

// suitsTrees reports whether a model that favours the search is also worth the portfolio's trees. Their LPs bound a sum of
// costs, of which the search sees little, but only a small tree ever ends.
func (p *plan) suitsTrees() bool {
	const leastCosts, mostRows = 3, 1000
	return len(p.normal.Objective.Terms) >= leastCosts && len(p.normal.Rows) <= mostRows
}

func isFavoured(g *grid.Model, s shape.Structure) bool {
	const manyPairs, rivals = 20, 5 // in all, and for each variable
	orderings := 0
	for _, e := range g.Edges {
		if !e.IsFixed() && !g.IsBoolean(e.From) && !g.IsBoolean(e.To) {
			orderings++
		}
	}
	isDense := g.Differences >= leastDifferences && orderings >= max(2*manyPairs, rivals*len(s.Timed()))
	return g.Exact && (isDense || s.Separations >= manyPairs) || s.HasClique()
}

// upTo returns the model of the solutions whose objective, taken as minimised, is at most a value.
func upTo(model *ir.Model, value float64) *ir.Model {
	limited := model.Derive()
	limited.LimitObjective(math.Inf(-1), value)
	return limited
}

// impliedBounds returns the bounds that follow from a model's constraints.
func impliedBounds(ctx context.Context, model *ir.Model) []ir.Var {
	if tight, feasible := compile.PresolveContext(ctx, model); feasible {
		return tight.Vars
	}
	return model.Vars
}
