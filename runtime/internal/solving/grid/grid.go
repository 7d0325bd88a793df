// Package grid restates a model in whole numbers, for the search.
//
// Each continuous variable x becomes unit*t for an integer t. Variables that two-term rows join form a group
// and get units that make those rows differences, t - u <= c. If one step divides all of a group's constants
// and no other kind of row touches it, the group is exact: once the integer variables are fixed its matrix is
// totally unimodular, so some optimum lies on the grid.
//
// Any other group is loose, and there are two ways to round its rows. Inner rounding keeps only points that
// satisfy the rows, so it finds solutions but proves nothing. Outer rounding keeps floor(t) of every real
// solution, so its bounds hold for the model, but its points need not be solutions.
package grid

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// Model is a problem on the grid, with its ties to the model that it restates.
type Model struct {
	Problem

	// These repeat what the clauses and sums say, in the form in which shapes are looked for.
	Modes     [][]Lit // exactly one of each holds
	Knapsacks []Knapsack

	Exact bool // both roundings give this model
	Rough bool // the objective's range is too wide to count in its own steps

	// Differences is the share of the disjuncts' rows that are differences or bounds.
	Differences float64

	proves       bool
	step, offset float64
	source       *ir.Model
	tree         *ir.Tree
	views        []view
	inlined      []ir.DisjunctionID // those with a member that has no variable of its own
}

// Knapsack says that the weights of the true literals add up to at most Max, in the units of the model.
type Knapsack struct {
	Lits    []Lit
	Weights []float64
	Max     float64
}

// view gives a variable of the original model as offset + unit*ref.
type view struct {
	ref          Ref
	unit, offset float64
	loose        bool
	inlined      bool // an indicator that is found from its rows; if it has a ref, that has the same edge
}

// HasArtificialBounds reports whether a missing or huge bound was replaced by one of our own.
func (m *Model) HasArtificialBounds() bool { return len(m.Artificial) > 0 }

// Proves reports whether a bound for this model, or its infeasibility, holds for the original.
func (m *Model) Proves() bool { return m.proves }

// Bound turns a lower bound on Objective into one on the original objective, taken as minimised.
func (m *Model) Bound(objective int32) float64 { return m.offset + m.step*float64(objective) }

// Step returns what one more of Objective adds to its Bound.
func (m *Model) Step() float64 { return m.Bound(1) - m.Bound(0) }

// Below returns the largest Objective whose Bound is less than the value.
func (m *Model) Below(value float64) int32 {
	return int32(clamp(math.Ceil(snap((value-m.offset)/m.step))-1, Limit+1))
}

// Point returns the original variables' values in a solution.
func (m *Model) Point(solution Box) []float64 {
	x := make([]float64, len(m.views))
	for v, view := range m.views {
		if !view.inlined {
			x[v] = view.offset + view.unit*float64(solution[view.ref])
		}
	}
	for _, id := range m.inlined {
		m.chooseMember(m.source.Disjunctions[id], x)
	}
	return x
}

// chooseMember sets the indicator of the inlined member that a point misses least, unless the disjunction does not
// apply or has its member.
func (m *Model) chooseMember(d ir.Disjunction, x []float64) {
	if d.Owner != ir.Global && x[m.source.Disjuncts[d.Owner].Indicator] == 0 {
		return
	}
	best, least := ir.VarID(-1), 0.0
	for _, member := range m.source.MembersOf(d) {
		v, missed := m.source.Disjuncts[member].Indicator, math.Inf(-1)
		if x[v] == 1 {
			return
		}
		if !m.views[v].inlined {
			continue
		}
		for _, id := range m.tree.Rows(member) {
			row := m.source.Rows[id]
			terms := m.source.TermsOf(row)
			activity := ir.Activity(terms, x)
			missed = max(missed, max(row.Lower-activity, activity-row.Upper)/math.Abs(terms[0].Coef))
		}
		if best < 0 || missed < least {
			best, least = v, missed
		}
	}
	x[best] = 1
}

// Nearest returns the box in which each variable of the original is as near to a point as the grid allows. The
// grid's own variables stay open.
func (m *Model) Nearest(x []float64) Box {
	box := slices.Clone(m.Lower)
	for v, view := range m.views {
		if view.ref != 0 && !view.inlined {
			box.Fix(view.ref, int32(clamp(math.Round((x[v]-view.offset)/view.unit), Limit)))
		}
	}
	return box
}

// Sources gives each Ref in terms of the original model. The literal of an edge is given by the indicator of a
// disjunct that implies it.
func (m *Model) Sources() []Source {
	sources := make([]Source, len(m.Lower))
	for v, view := range slices.Backward(m.views) {
		if view.ref != 0 {
			sources[view.ref] = Source{int32(v), 1 / view.unit, -view.offset / view.unit}
			sources[view.ref.Neg()] = Source{int32(v), -1 / view.unit, view.offset / view.unit}
		}
	}
	return sources
}

// Source says that a Ref is Coef times an original variable, plus Constant. Coef is 0 if there is none.
type Source struct {
	Var            int32
	Coef, Constant float64
}

func clamp(value, limit float64) float64 { return max(-limit, min(limit, value)) }
