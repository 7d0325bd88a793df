package tighten

// A basic step takes a disjunction together with a few rows that share its variables (Trespalacios and Grossmann 2015).
// The hull of that is tighter than the disjunction's own: two rectangles that must not overlap, with the rows that measure
// their distance, are at least so far apart.
//
// The hull itself is never added. The disjunction is reaggregated in a direction a that matters:
//
//	a.x >= sum of b_j y_j,    b_j = least a.x over those rows and the box, with option j chosen.
//
// Exactly one option is chosen, so the cut holds for any a, and each b_j is proved from its LP's duals.

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/simplex"
	"gdpl/runtime/internal/solving/solver"
)

const (
	// A cut's numbers have so many digits, and are at most so far apart.
	digits, widestCut = 10, 1e4
)

// graph is a model's compiled problem, by column.
type graph struct {
	model   *ir.Model
	problem *milp.Problem
	rowsOf  [][]int32 // none for a fixed column
}

func newGraph(m *ir.Model, p *milp.Problem) *graph {
	g := &graph{m, p, make([][]int32, len(p.Cost))}
	for r := range p.RowStart {
		cols, _ := p.Row(r)
		for _, col := range cols {
			if p.ColLower[col] < p.ColUpper[col] {
				g.rowsOf[col] = append(g.rowsOf[col], int32(r))
			}
		}
	}
	return g
}

func (g *graph) indicators(d ir.Disjunction) (cols []int32) {
	for _, member := range g.model.MembersOf(d) {
		cols = append(cols, int32(g.model.Disjuncts[member].Indicator))
	}
	return cols
}

// window is an exclusive disjunction with some rows of the compiled problem. Its options are its members, and if it is
// nested, that none is chosen.
type window struct {
	ir.Disjunction
	problem *milp.Problem // whose first columns are the members' indicators
	source  []ir.VarID    // by column
	members int
}

func (g *graph) window(d ir.Disjunction, rows []int32) *window {
	w, p := &window{Disjunction: d, problem: &milp.Problem{}}, g.problem
	places := map[ir.VarID]ir.VarID{}
	place := func(col ir.VarID) ir.VarID {
		if _, known := places[col]; !known {
			places[col], w.source = w.problem.AddColumn(ir.Var{Lower: p.ColLower[col], Upper: p.ColUpper[col], Integer: p.Integer[col]}), append(w.source, col)
		}
		return places[col]
	}
	for _, col := range g.indicators(d) {
		place(ir.VarID(col))
	}
	w.members = len(w.source)
	var terms []ir.Term
	for _, r := range rows {
		terms = terms[:0]
		cols, coefs := p.Row(int(r))
		for at, col := range cols {
			terms = append(terms, ir.Term{Var: place(ir.VarID(col)), Coef: coefs[at]})
		}
		w.problem.AddRow(p.RowLower[r], p.RowUpper[r], terms, ir.NoOrigin)
	}
	return w
}

func (w *window) options() int {
	if w.Owner == ir.Global {
		return w.members
	}
	return w.members + 1
}

// weight returns an option's share in a point of the whole problem.
func (w *window) weight(option int, x []float64) float64 {
	if option < w.members {
		return x[w.source[option]]
	}
	rest := 1.0
	for _, id := range w.source[:w.members] {
		rest -= x[id]
	}
	return rest
}

// under returns a column's bounds with an option chosen. They are within its own, so if those forbid the option, this is
// another one, whose bound does no harm.
func (w *window) under(option, col int) (lower, upper float64) {
	lower, upper = w.problem.ColLower[col], w.problem.ColUpper[col]
	switch {
	case col >= w.members:
		return lower, upper
	case col == option:
		return upper, upper
	}
	return lower, lower
}

// reaggregate returns the cut in a direction over the window's columns, if its numbers are fit for a solver.
func (w *window) reaggregate(ctx context.Context, direction []ir.Term, o *Options) (cut, bool) {
	largest := extentOf(direction).High
	for at := range direction {
		direction[at].Coef /= largest
	}
	least := w.leastByOption(ctx, direction, o)
	if least == nil {
		return cut{}, false
	}
	c := cut{lower: slices.Min(least), origin: w.Origin} // the weights add up to 1, so any base may be taken from each
	if none := least[len(least)-1]; len(least) > w.members && none-c.lower > 1/widestCut {
		c.lower = none
	}
	for _, t := range direction {
		c.terms = append(c.terms, ir.Term{Var: w.source[t.Var], Coef: t.Coef})
	}
	for option, bound := range least[:w.members] {
		if rise := shortened(bound - c.lower); rise < 0 || rise > 1/widestCut {
			c.terms = append(c.terms, ir.Term{Var: w.source[option], Coef: -rise})
		}
	}
	sizes := extentOf(c.terms)
	return c, sizes.High <= widestCut*sizes.Low
}

func extentOf(terms []ir.Term) (sizes scale.Extent) {
	for _, t := range terms {
		sizes.Add(t.Coef)
	}
	return sizes
}

// leastByOption returns nil unless each option has a bound. One that has no point gets the largest of the others.
func (w *window) leastByOption(ctx context.Context, direction []ir.Term, o *Options) (least []float64) {
	lp, largest := simplex.New(w.problem), math.Inf(-1)
	lp.Minimize(direction)
	for option := range w.options() {
		for col := range w.members {
			lower, upper := w.under(option, col)
			lp.SetBounds(ir.VarID(col), lower, upper)
		}
		switch o.solve(ctx, lp) {
		case solver.Optimal:
			least, largest = append(least, shortened(lp.Bound())), max(largest, shortened(lp.Bound()))
		case solver.Infeasible:
			least = append(least, math.Inf(1))
		default:
			return nil
		}
	}
	for option := range least {
		if least[option] = min(least[option], largest); math.IsInf(largest, 0) {
			return nil
		}
	}
	return least
}

// shortened rounds a number down to its digits.
func shortened(number float64) float64 {
	parts := math.Pow(10, digits-max(math.Ceil(math.Log10(math.Abs(number))), 2))
	return math.Floor(number*parts) / parts
}
