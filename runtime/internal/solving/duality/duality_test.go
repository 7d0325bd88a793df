package duality_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/duality"
)

// cover has x + 2 y >= 4 and x - y <= 1. Its least x + y is 2, at (0, 2).
func cover(upper float64) *milp.Problem {
	p := &milp.Problem{}
	x, y := p.AddColumn(ir.Var{Upper: upper}), p.AddColumn(ir.Var{Upper: upper})
	p.AddRow(4, math.Inf(1), []ir.Term{{Var: x, Coef: 1}, {Var: y, Coef: 2}}, ir.NoOrigin)
	p.AddRow(math.Inf(-1), 1, []ir.Term{{Var: x, Coef: 1}, {Var: y, Coef: -1}}, ir.NoOrigin)
	return p
}

func TestNoMultipliersPassTheOptimum(t *testing.T) {
	var prover duality.Prover
	r, costs := rand.New(rand.NewPCG(1, 0)), []float64{1, 1}
	for _, upper := range []float64{9, math.Inf(1)} {
		if got := prover.Bound(cover(upper), costs, []float64{0.5, 0}); got > 2 || got < 2-1e-9 {
			t.Errorf("the optimal multipliers give %v", got)
		}
		for range 1000 {
			y := []float64{0.5 + r.NormFloat64()/10, r.NormFloat64() / 10}
			if got := prover.Bound(cover(upper), costs, y); !(got <= 2) {
				t.Fatalf("%v gives %v", y, got)
			}
		}
	}
	if got := prover.Bound(cover(9), costs, []float64{math.NaN(), 0}); !(got <= 2) {
		t.Errorf("NaN gives %v", got)
	}
}

func TestOnlyAnEmptyProblemIsRefuted(t *testing.T) {
	for upper, isEmpty := range map[float64]bool{1: true, 4.0 / 3: false, 2: false} {
		if got := new(duality.Prover).Bound(cover(upper), nil, []float64{1, 0}); got > 0 != isEmpty {
			t.Errorf("up to %v, the bound is %v", upper, got)
		}
	}
}
