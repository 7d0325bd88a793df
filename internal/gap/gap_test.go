package gap_test

import (
	"math"
	"testing"

	"gdpl/internal/gap"
	"gdpl/internal/ir"
)

func weighted(integer bool, constant float64, weights ...float64) *ir.Model {
	m := &ir.Model{Objective: ir.Objective{Constant: constant}}
	for _, weight := range weights {
		m.Objective.Terms = append(m.Objective.Terms, ir.Term{Var: m.AddVar(ir.Var{Upper: 100, Integer: integer}), Coef: weight})
	}
	return m
}

func TestWhatABoundMayMiss(t *testing.T) {
	for name, c := range map[string]struct {
		rule               gap.Rule
		value, may, mayNot float64
	}{
		"ordinary":         {gap.For(weighted(false, 0, 1, 2), 0, 0), 50, 4e-5, 6e-5},
		"a constant":       {gap.For(weighted(false, 1e9, 1, 2), 0, 0), 1e9 + 50, 4e-5, 6e-5},
		"an offset":        {gap.For(weighted(false, 0, 1, 2), 0, 1e9), 50, 4e-5, 6e-5},
		"a heavy weight":   {gap.For(weighted(false, 0, 1e7, 1), 0, 0), 1e8, 9e-4, 2e-3},
		"close weights":    {gap.For(weighted(false, 0, 1e7, 1e7+1), 0, 0), 1e8, 9e-4, 2e-3},
		"fine steps":       {gap.For(weighted(true, 0, 90.001, 80), 0, 0), 9000, 4e-4, 6e-4},
		"steps from a row": {gap.For(weighted(false, 0, 1), 0, 0).Stepped(1e-4), 9000, 4e-5, 6e-5},
		"tiny units":       {gap.For(weighted(false, 0, 1e-9), 0, 0), 0, 9e-16, 2e-15},
		"no gap":           {gap.For(weighted(false, 0, 1, 2), gap.None, 0), 50, 9e-10, 2e-9},
		"a wide gap":       {gap.For(weighted(true, 0, 1, 2), 0.01, 950), 50, 9, 11},
	} {
		if !c.rule.Proves(c.value-c.may, c.value) || c.rule.Proves(c.value-c.mayNot, c.value) {
			t.Errorf("%s: the tolerance is %v", name, c.rule.Tolerance(c.value))
		}
	}
}

func TestLiftRoundsUpAllButNoise(t *testing.T) {
	rule := gap.For(weighted(true, 1, 6, -10), 0, 0)
	for bound, want := range map[float64]float64{3.5: 5, 5: 5, 5.000001: 5.000001, -2.5: -1, math.Inf(1): math.Inf(1)} {
		if got := rule.Lift(bound); got != want {
			t.Errorf("%v is lifted to %v, not %v", bound, got, want)
		}
	}
	if got := gap.For(weighted(false, 1, 6, -10), 0, 0).Lift(3.5); got != 3.5 {
		t.Errorf("with no steps, 3.5 is lifted to %v", got)
	}
}
