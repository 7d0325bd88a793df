package tighten

// A basic step takes a disjunction together with the few global rows that share its variables (Trespalacios and
// Grossmann 2015). The hull of that is tighter than the disjunction's own: two rectangles that must not overlap, with
// the rows that measure their distance, are at least so far apart.
//
// The hull itself is never added. The disjunction is reaggregated in the one direction that matters to the bound, the
// objective's terms a on those variables:
//
//	a.x >= sum of b_j y_j,    b_j = least a.x over member j, those rows and the box.
//
// Exactly one y_j is 1, so the cut holds, and each b_j is proved from its LP's duals.

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

const (
	// A global row joins a disjunction if it has at most one variable that the disjunction lacks, and no more than so
	// many do.
	mostRows = 12
	// The steps of a statement are given up after so many in a row with no cut.
	mostMisses = 8
	// A right-hand side is rounded down to so many digits.
	digits = 7
	// loadWork is what loading a tiny LP costs.
	loadWork = 20_000
)

// step is a disjunction with the global rows that join it.
type step struct {
	ir.Disjunction
	vars []ir.VarID
	rows []ir.RowID
}

type cutter struct {
	Options
	model *ir.Model
	tree  *ir.Tree
	costs []float64 // by variable, taken as minimised
}

// BasicSteps returns a presolved model with rows added that every solution meets.
func BasicSteps(ctx context.Context, m *ir.Model, o Options) *ir.Model {
	c := &cutter{Options: o, model: m, tree: ir.NewTree(m), costs: make([]float64, len(m.Vars))}
	for _, t := range m.Objective.Terms {
		c.costs[t.Var] = m.Objective.Sense() * t.Coef
	}
	steps := c.steps()
	cut, misses := m.Derive(), map[ir.SiteID]int{}
	for _, s := range steps {
		site := m.Origins[s.Origin].Site
		if c.Work <= 0 || ctx.Err() != nil || misses[site] >= mostMisses {
			continue
		}
		if terms := c.reaggregate(ctx, s); terms != nil {
			misses[site] = 0
			cut.AddRow(ir.Row{Upper: math.Inf(1), Owner: ir.Global, Origin: s.Origin}, terms)
		} else {
			misses[site]++
		}
	}
	if len(cut.Rows) == len(m.Rows) {
		return m
	}
	return cut
}

// steps lists the plain disjunctions that some global rows join.
func (c *cutter) steps() (steps []step) {
	m := c.model
	rowsOf := make([][]ir.RowID, len(m.Vars))
	for _, id := range c.tree.Rows(ir.Global) {
		for _, t := range m.TermsOf(m.Rows[id]) {
			if v := m.Vars[t.Var]; !v.Integer && v.Lower < v.Upper {
				rowsOf[t.Var] = append(rowsOf[t.Var], id)
			}
		}
	}
	for _, id := range c.tree.Nested(ir.Global) {
		s := step{Disjunction: m.Disjunctions[id]}
		for _, member := range m.MembersOf(s.Disjunction) {
			s.vars = c.withVars(s.vars, c.tree.Rows(member))
		}
		for _, v := range s.vars {
			for _, row := range rowsOf[v] {
				if len(s.rows) <= mostRows && !slices.Contains(s.rows, row) && c.joins(row, s.vars) {
					s.rows = append(s.rows, row)
				}
			}
		}
		if s.vars = c.withVars(s.vars, s.rows); !s.Inclusive && s.Origin != ir.NoOrigin && len(s.rows) > 0 && len(s.rows) <= mostRows {
			steps = append(steps, s)
		}
	}
	return steps
}

func (c *cutter) joins(row ir.RowID, vars []ir.VarID) bool {
	outside, terms := 0, c.model.TermsOf(c.model.Rows[row])
	for _, t := range terms {
		if _, found := slices.BinarySearch(vars, t.Var); !found {
			outside++
		}
	}
	return outside <= 1 && len(terms) > 1
}

// withVars adds the variables of some rows to a sorted list.
func (c *cutter) withVars(vars []ir.VarID, rows []ir.RowID) []ir.VarID {
	for _, row := range rows {
		for _, t := range c.model.TermsOf(c.model.Rows[row]) {
			vars = append(vars, t.Var)
		}
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// reaggregate returns the terms of a step's cut, a.x - sum of b_j y_j, or nil if the box says as much.
func (c *cutter) reaggregate(ctx context.Context, s step) (cut []ir.Term) {
	var direction []ir.Term // in the step's own numbering
	largest, inBox := 0.0, 0.0
	for place, id := range s.vars {
		if cost := c.costs[id]; cost != 0 {
			direction, largest = append(direction, ir.Term{Var: ir.VarID(place), Coef: cost}), max(largest, math.Abs(cost))
		}
	}
	if len(direction) < 2 { // one variable's bound is found by propagation
		return nil
	}
	for at, t := range direction {
		v := c.model.Vars[s.vars[t.Var]]
		direction[at].Coef /= largest
		cut = append(cut, ir.Term{Var: s.vars[t.Var], Coef: direction[at].Coef})
		inBox += least(direction[at].Coef, v.Lower, v.Upper)
	}
	gains := false
	for _, member := range c.model.MembersOf(s.Disjunction) {
		bound := c.leastUnder(ctx, s, member, direction)
		if math.IsInf(bound, 0) || math.IsNaN(bound) {
			return nil
		}
		gains = gains || bound > inBox+leastGain*math.Abs(bound)
		cut = append(cut, ir.Term{Var: c.model.Disjuncts[member].Indicator, Coef: -shortened(bound)})
	}
	if !gains {
		return nil
	}
	return cut
}

// shortened rounds a number down to a few digits, and a tiny one to 0 or to a size that a solver keeps.
func shortened(number float64) float64 {
	parts := math.Pow(10, digits-max(math.Ceil(math.Log10(math.Abs(number))), 2))
	return math.Floor(number*parts) / parts
}

// leastUnder bounds some terms over a member's rows, the step's rows and the box.
func (c *cutter) leastUnder(ctx context.Context, s step, member ir.DisjunctID, direction []ir.Term) float64 {
	p := &milp.Problem{}
	for _, id := range s.vars {
		p.AddColumn(c.model.Vars[id])
	}
	for _, t := range direction {
		p.Cost[t.Var] = t.Coef
	}
	for _, id := range slices.Concat(s.rows, c.tree.Rows(member)) {
		row := c.model.Rows[id]
		terms := slices.Clone(c.model.TermsOf(row))
		for at, t := range terms {
			place, _ := slices.BinarySearch(s.vars, t.Var)
			terms[at].Var = ir.VarID(place)
		}
		p.AddRow(row.Lower, row.Upper, terms, row.Origin)
	}
	lp, err := c.Solver.Load(ctx, p)
	if err != nil {
		return math.Inf(-1)
	}
	defer lp.Close()
	answer := lp.Solve(ctx, 0)
	c.Work -= loadWork + len(p.Col)*answer.Iterations
	return proved(p, direction, answer.Duals)
}
