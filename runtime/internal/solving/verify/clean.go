package verify

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// A value is tidied to a multiple of 1/grid: people write data with few decimals, and vertices inherit them.
const grid = 1e6

// Round returns the values of a model's variables in a point that may be longer, each moved within its bounds, and
// to the nearest whole number if it is an integer. Results of functions get their true values.
func Round(m *ir.Model, x []float64) []float64 {
	rounded := slices.Clone(x[:len(m.Vars):len(m.Vars)])
	for id, v := range m.Vars {
		value := min(max(rounded[id], v.Lower), v.Upper)
		if v.Integer {
			value = math.Round(value)
		}
		rounded[id] = value + 0 // no negative zero
	}
	Evaluate(m, rounded)
	return rounded
}

// Clean rounds a point, rids it of arithmetic noise where that does no harm, and reports whether it is a solution.
func Clean(m *ir.Model, x []float64) ([]float64, bool) {
	if len(x) < len(m.Vars) {
		return nil, false
	}
	rounded := Round(m, x)
	tidied := make([]float64, len(rounded))
	for id, value := range rounded {
		tidied[id] = Tidy(value)
	}
	Evaluate(m, tidied)
	before, after := m.Objective.Value(rounded), m.Objective.Value(tidied)
	if math.Abs(before-after) <= Noise+roundoff*math.Abs(before) && Check(m, tidied) == nil {
		return tidied, true
	}
	return rounded, Check(m, rounded) == nil
}

// Tidy returns the short decimal that a value differs from by noise alone, or else the value.
func Tidy(value float64) float64 {
	for _, near := range [...]float64{math.Round(value), math.Round(value*grid) / grid} {
		distance := math.Abs(value - near)
		if distance <= roundoff*max(1, math.Abs(value)) && distance <= 1/grid || distance <= Noise && near != 0 {
			return near + 0
		}
	}
	return value
}

// Objective returns the objective's value at a point, without the noise of adding it up.
func Objective(m *ir.Model, x []float64) float64 {
	value := m.Objective.Value(x)
	size := math.Abs(m.Objective.Constant)
	for _, t := range m.Objective.Terms {
		size += math.Abs(t.Coef * x[t.Var])
	}
	if tidied := Tidy(value); math.Abs(tidied-value) <= roundoff*size {
		return tidied
	}
	return value
}

// Rest moves each variable that lacks a bound, and that neither the objective nor a row in force mentions, to the
// value nearest to 0. A solver leaves it anywhere.
func Rest(m *ir.Model, x []float64) {
	used := make([]bool, len(m.Vars))
	mark := func(terms []ir.Term) {
		for _, t := range terms {
			used[t.Var] = true
		}
	}
	mark(m.Objective.Terms)
	for _, row := range m.Rows {
		if Active(m, row.Owner, x) {
			mark(m.TermsOf(row))
		}
	}
	for _, f := range FunctionsInForce(m, x) {
		mark(slices.Concat(f.Args[0].Terms, f.Last().Terms))
	}
	for id, v := range m.Vars {
		if used[id] || !math.IsInf(v.Upper-v.Lower, 0) {
			continue
		}
		if v.Integer {
			v.Lower, v.Upper = math.Ceil(v.Lower-Noise), math.Floor(v.Upper+Noise)
		}
		x[id] = min(max(0, v.Lower), v.Upper) + 0
	}
}
