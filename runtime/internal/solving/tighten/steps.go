package tighten

// One direction needs no LP to be discovered: the objective's own, on a window's variables. Its cut says what each member
// costs at the least. That bounds deep in a tree too, so it is added whether or not the root's point misses it.

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/duality"
)

const (
	// A row joins a disjunction if it has at most one variable that the disjunction lacks, and no more than so many do.
	mostRows = 12
	// A row with an indicator is the disjunction's own if it has no more than so many other variables.
	longestOwn = 8
	// The steps of a statement are given up after so many in a row with no cut.
	mostMisses = 8
)

// BasicSteps adds rows that every solution meets.
func BasicSteps(ctx context.Context, m *ir.Model, p *milp.Problem, o Options) *ir.Model {
	g, misses := newGraph(m, p), map[ir.SiteID]int{}
	var cuts []cut
	for _, d := range m.Disjunctions {
		if d.Inclusive || d.Origin == ir.NoOrigin || o.Work <= 0 || ctx.Err() != nil || misses[m.Origins[d.Origin].Site] >= mostMisses {
			continue
		}
		site := m.Origins[d.Origin].Site
		if c, ok := g.costCut(ctx, d, &o); ok {
			misses[site], cuts = 0, append(cuts, c)
		} else {
			misses[site]++
		}
	}
	return withCuts(m, cuts)
}

// joinedRows returns a disjunction's own rows and those that join it, or nil if none does.
func (g *graph) joinedRows(d ir.Disjunction) (rows []int32) {
	own := g.indicators(d)
	vars := slices.Clone(own)
	for _, col := range own {
		for _, r := range g.rowsOf[col] {
			if cols, _ := g.problem.Row(int(r)); len(cols) <= len(own)+longestOwn && !slices.Contains(rows, r) {
				rows, vars = append(rows, r), append(vars, cols...)
			}
		}
	}
	slices.Sort(vars)
	vars, joined := slices.Compact(vars), 0
	for _, col := range vars {
		for _, r := range g.rowsOf[col] {
			if !g.problem.Integer[col] && joined <= mostRows && g.joins(r, vars) && !slices.Contains(rows, r) {
				rows, joined = append(rows, r), joined+1
			}
		}
	}
	if joined == 0 || joined > mostRows {
		return nil
	}
	return rows
}

func (g *graph) joins(r int32, vars []int32) bool {
	outside := 0
	cols, _ := g.problem.Row(int(r))
	for _, col := range cols {
		if _, found := slices.BinarySearch(vars, col); !found {
			if outside++; outside > 1 {
				return false
			}
		}
	}
	return true
}

// costCut reports false if the box says as much.
func (g *graph) costCut(ctx context.Context, d ir.Disjunction, o *Options) (cut, bool) {
	w := g.window(d, g.joinedRows(d))
	var direction []ir.Term
	for col := w.members; col < len(w.source); col++ {
		if cost := g.model.Objective.Sense() * g.problem.Cost[w.source[col]]; cost != 0 {
			direction = append(direction, ir.Term{Var: ir.VarID(col), Coef: cost})
		}
	}
	if len(direction) < 2 { // one variable's bound is found by propagation
		return cut{}, false
	}
	c, ok := w.reaggregate(ctx, direction, o)
	inBox := 0.0
	for _, t := range c.terms {
		inBox += duality.Least(t.Coef, g.problem.ColLower[t.Var], g.problem.ColUpper[t.Var])
	}
	return c, ok && c.lower > inBox+leastGain*(1+math.Abs(c.lower))
}
