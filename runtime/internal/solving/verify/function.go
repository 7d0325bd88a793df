package verify

import (
	"fmt"

	"gdpl/internal/ir"
)

// NonlinearTolerance is how far a row with a nonlinear term may be missed, as a share of the sizes of its terms, or
// of 1 if they are smaller. Its terms have their true values: no solver's estimate of them is taken.
const NonlinearTolerance = 1e-6

// FunctionsInForce returns the functions that must have a value at a point.
func FunctionsInForce(m *ir.Model, x []float64) ir.Functions {
	return m.FunctionsRead(func(owner ir.DisjunctID) bool { return Active(m, owner, x) })
}

// Evaluate gives the results in a point their true values. One that is not in force gets any within its bounds.
func Evaluate(m *ir.Model, x []float64) {
	for _, f := range m.Functions {
		x[f.Result] = min(max(0, m.Vars[f.Result].Lower), m.Vars[f.Result].Upper)
	}
	for _, f := range FunctionsInForce(m, x) {
		x[f.Result] = f.Value(x) + 0
	}
}

func checkFunctions(m *ir.Model, x []float64) error {
	for _, f := range FunctionsInForce(m, x) {
		if value := f.Value(x); value != x[f.Result] {
			return fmt.Errorf("%s is %v, not %v", m.TermName(f), value, x[f.Result])
		}
	}
	return nil
}
