// Package normal respells a model so that as many of its rows as possible are differences, which is the form that
// the search and its shapes know. Each rewrite keeps the optimum, and every variable keeps its id.
//
//	idle.go       a disjunction that rules nothing out, and that nothing asks about, goes
//	selected.go   a size that a disjunction sets becomes a sum over its indicators
//	slack.go      an equation with a slack on either side becomes two inequalities
//	bigm.go       a difference with an M of the user's own becomes a disjunction
//	ends.go       a time plus a size that depends on a choice becomes a variable
//	distance.go   a cost on the distance between two times becomes costs on times
package normal

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// Model is a respelled model, with the ways between its points and the original's.
type Model struct {
	*ir.Model
	original int
	forward  []func(x []float64) // each sets some added variables, from earlier ones
	back     []func(x []float64) // each repairs variables of the original; the last is applied first
}

// Rewrite respells a model.
func Rewrite(source *ir.Model) *Model {
	m := &Model{Model: source.Derive(), original: len(source.Vars)}
	m.Rows, m.Vars = slices.Clone(m.Rows), slices.Clone(m.Vars)
	m.dropIdle()
	m.substituteSelected()
	m.splitSlacks()
	m.recoverDisjunctions()
	m.nameEnds()
	m.unfoldDistances()
	return m
}

// Unchanged returns a model as it is.
func Unchanged(source *ir.Model) *Model { return &Model{Model: source, original: len(source.Vars)} }

// Forward extends a solution of the original to one of this model.
func (m *Model) Forward(point []float64) []float64 {
	x := append(slices.Clone(point[:m.original]), make([]float64, len(m.Vars)-m.original)...)
	for _, set := range m.forward {
		set(x)
	}
	return x
}

// Back turns a solution of this model into one of the original that is no worse. It reuses the memory.
func (m *Model) Back(x []float64) []float64 {
	for _, repair := range slices.Backward(m.back) {
		repair(x)
	}
	return x[:m.original:m.original]
}

func (m *Model) isBinary(v ir.VarID) bool {
	return m.Vars[v].Integer && m.Vars[v].Lower >= 0 && m.Vars[v].Upper <= 1
}

// replaceRow gives a row new sides and terms.
func (m *Model) replaceRow(id int, lower, upper float64, terms []ir.Term) {
	row := m.Rows[id]
	row.Lower, row.Upper = lower, upper
	m.AddRow(row, terms)
	last := len(m.Rows) - 1
	m.Rows[id], m.Rows = m.Rows[last], m.Rows[:last]
}

func (m *Model) dropRow(id int) { m.replaceRow(id, math.Inf(-1), math.Inf(1), nil) }

// activity returns the least and the greatest value of some terms.
func (m *Model) activity(terms []ir.Term) (lowest, highest float64) {
	for _, t := range terms {
		a, b := t.Coef*m.Vars[t.Var].Lower, t.Coef*m.Vars[t.Var].Upper
		lowest, highest = lowest+min(a, b), highest+max(a, b)
	}
	return lowest, highest
}

// uses counts the rows that each variable stands in.
func (m *Model) uses() []int32 {
	count := make([]int32, len(m.Vars))
	for _, row := range m.Rows {
		for _, t := range m.TermsOf(row) {
			count[t.Var]++
		}
	}
	return count
}

// costs returns each variable's coefficient in the objective, taken as minimised.
func (m *Model) costs() []float64 {
	cost := make([]float64, len(m.Vars))
	for _, t := range m.Objective.Terms {
		cost[t.Var] = m.Objective.Sense() * t.Coef
	}
	return cost
}

// atMost returns a row with one side as terms <= limit.
func (m *Model) atMost(row ir.Row) (terms []ir.Term, limit float64, ok bool) {
	switch {
	case math.IsInf(row.Lower, -1) == math.IsInf(row.Upper, 1):
		return nil, 0, false
	case math.IsInf(row.Lower, -1):
		return m.TermsOf(row), row.Upper, true
	}
	return scaled(m.TermsOf(row), -1), -row.Lower, true
}

func scaled(terms []ir.Term, factor float64) []ir.Term {
	terms = slices.Clone(terms)
	for k := range terms {
		terms[k].Coef *= factor
	}
	return terms
}

func isWhole(value float64) bool { return value == math.Trunc(value) }
