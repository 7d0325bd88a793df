// Package verify checks a point against a model as it was written, with no solver and no reformulation.
package verify

import (
	"fmt"
	"math"

	"gdpl/internal/ir"
)

const (
	// Tolerance is how far a row may be missed. So that scaling a row down does not switch it off, it shrinks with
	// the largest coefficient on a continuous variable, or the smallest if there is none. Integers are exact.
	Tolerance = 1e-7

	// Noise is how far a bound may be missed, and the largest change that tidying makes to a small value.
	Noise = 1e-9

	// roundoff is the share of the size of a row's terms that floating-point arithmetic may have lost.
	roundoff = 1e-13
)

// Check returns nil if a point is a solution, and otherwise says what it breaks. Integers must be exactly whole.
func Check(m *ir.Model, x []float64) error {
	if len(x) != len(m.Vars) {
		return fmt.Errorf("the point has %d values for %d variables", len(x), len(m.Vars))
	}
	for id, v := range m.Vars {
		value := x[id]
		if math.IsInf(value, 0) || !(v.Lower-Noise <= value && value <= v.Upper+Noise) {
			return fmt.Errorf("%s is %v, outside its bounds", m.Name(v.Origin), value)
		}
		if v.Integer && value != math.Trunc(value) {
			return fmt.Errorf("%s is %v, which is not whole", m.Name(v.Origin), value)
		}
	}
	for _, d := range m.Disjunctions {
		if !Decided(m, d, x) {
			return fmt.Errorf("%s has the wrong number of chosen members", m.Name(d.Origin))
		}
	}
	if err := checkFunctions(m, x); err != nil {
		return err
	}
	for _, row := range m.Rows {
		if !Active(m, row.Owner, x) {
			continue
		}
		if excess := Excess(m, row, x); excess != 0 {
			return fmt.Errorf("%s is missed by %v", m.Name(row.Origin), excess)
		}
	}
	return nil
}

// Active reports whether what an owner holds is in force at a point.
func Active(m *ir.Model, owner ir.DisjunctID, x []float64) bool {
	return owner == ir.Global || x[m.Disjuncts[owner].Indicator] > 0.5
}

// Decided reports whether a disjunction has as many chosen members as it should.
func Decided(m *ir.Model, d ir.Disjunction, x []float64) bool {
	chosen := 0
	for _, member := range m.MembersOf(d) {
		if Active(m, member, x) {
			chosen++
		}
	}
	if !Active(m, d.Owner, x) {
		return chosen == 0
	}
	return chosen == 1 || chosen > 1 && d.Inclusive
}

// Excess returns by how much a point misses a row, or 0 if it is within the tolerance.
func Excess(m *ir.Model, row ir.Row, x []float64) float64 {
	var activity, size, continuous float64
	smallest := 1.0
	for _, t := range m.TermsOf(row) {
		product := t.Coef * x[t.Var]
		activity, size, smallest = activity+product, size+math.Abs(product), min(smallest, math.Abs(t.Coef))
		if v := m.Vars[t.Var]; !v.Integer && v.Lower < v.Upper {
			continuous = max(continuous, math.Abs(t.Coef))
		}
	}
	excess := max(row.Lower-activity, activity-row.Upper)
	if excess > 0 && excess <= NonlinearTolerance*max(min(1, continuous), size) && !math.IsInf(size, 0) && m.Functions.AnyIn(m.TermsOf(row)) {
		return 0
	}
	if excess <= Tolerance*min(1, max(smallest, continuous))+roundoff*size && !math.IsInf(size, 0) {
		return 0
	}
	return excess
}
