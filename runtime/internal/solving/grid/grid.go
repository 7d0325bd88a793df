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

import "math"

// Limit bounds every value on the grid, so that a value plus a gap fits in an int32.
const Limit = 1 << 29

// Ref is a variable or its negative: 2v or 2v+1. Variable 0 is the constant zero.
type Ref int32

// Neg returns the negative.
func (r Ref) Neg() Ref { return r ^ 1 }

// Var returns the number of the variable.
func (r Ref) Var() int32 { return int32(r >> 1) }

// Plain returns the variable itself, not negated.
func (r Ref) Plain() Ref { return r &^ 1 }

// Lit is the statement Ref >= Min. The zero Lit is always true.
type Lit struct {
	Ref Ref
	Min int32
}

// Not returns the opposite statement.
func (l Lit) Not() Lit { return Lit{l.Ref.Neg(), 1 - l.Min} }

// AtMost returns the statement ref <= value.
func AtMost(ref Ref, value int32) Lit { return Lit{ref.Neg(), -value} }

// Edge says that From + Gap <= To when If holds.
type Edge struct {
	From, To Ref
	Gap      int32
	If       Lit
}

// Mirror returns the same constraint, stated on the negatives.
func (e Edge) Mirror() Edge { return Edge{e.To.Neg(), e.From.Neg(), e.Gap, e.If} }

// Term is a positive coefficient times a variable or its negative.
type Term struct {
	Ref  Ref
	Coef int64
}

// Sum says that the terms add up to at most Max when If holds.
type Sum struct {
	Terms []Term
	Max   int64
	If    Lit
}

// Model is a program over bounded integers.
type Model struct {
	Lower   []int32 // by Ref: the upper bound of r is -Lower[r.Neg()]
	Edges   []Edge
	Sums    []Sum
	Clauses [][]Lit
	Choices [][]Option // the disjunctions that always apply; the clauses enforce them

	Objective Ref    // to be minimised
	Costs     []Term // the terms that it adds up

	Exact   bool // both roundings give this model
	Boxed   bool // a missing or huge bound was replaced by a guess
	Rough   bool // the objective's range is too wide to count in its own steps
	Regular bool // with the choices made, the earliest point is the best one
	proves  bool

	// Differences is the share of the disjuncts' rows that are differences or bounds.
	Differences float64

	step, offset float64
	views        []view
	spare        [][]int32 // the indicators of each disjunction that may have several true here
}

// Option is one member of a disjunction.
type Option struct {
	Chosen Lit
	Edges  []Edge
}

// view gives a variable of the original model as offset + unit*ref.
type view struct {
	ref          Ref
	unit, offset float64
	loose        bool
}

// Upper returns the upper bound of a variable or its negative.
func (m *Model) Upper(r Ref) int32 { return -m.Lower[r.Neg()] }

// Proves reports whether a bound for this model, or its infeasibility, holds for the original.
func (m *Model) Proves() bool { return m.proves }

// Bound turns a lower bound on Objective into one on the original objective, taken as minimised.
func (m *Model) Bound(objective int32) float64 { return m.offset + m.step*float64(objective) }

// Below returns the largest Objective whose Bound is less than the value.
func (m *Model) Below(value float64) int32 {
	return int32(clamp(math.Ceil(snap((value-m.offset)/m.step))-1, Limit+1))
}

// Point returns the original variables' values, given each Ref's.
func (m *Model) Point(values []int32) []float64 {
	x := make([]float64, len(m.views))
	for v, view := range m.views {
		x[v] = view.offset + view.unit*float64(values[view.ref])
	}
	for _, indicators := range m.spare {
		chosen := 0.0
		for _, v := range indicators {
			x[v] *= 1 - chosen
			chosen += x[v]
		}
	}
	return x
}

// Values returns the grid values nearest to a point of the original, by Ref.
func (m *Model) Values(x []float64) []int32 {
	values := make([]int32, len(m.Lower))
	for v, view := range m.views {
		if view.ref != 0 {
			t := int32(clamp(math.Round((x[v]-view.offset)/view.unit), Limit))
			values[view.ref], values[view.ref.Neg()] = t, -t
		}
	}
	return values
}

// Sources gives each Ref in terms of the original model.
func (m *Model) Sources() []Source {
	sources := make([]Source, len(m.Lower))
	for v := len(m.views) - 1; v >= 0; v-- {
		if view := m.views[v]; view.ref != 0 {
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
