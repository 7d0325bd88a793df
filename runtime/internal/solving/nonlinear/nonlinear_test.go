package nonlinear

import (
	"context"
	"math"
	"testing"

	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/verify"
)

func TestAnInterruptKeepsTheBestSolution(t *testing.T) {
	m := fixture.Model(t, `set I = 1..14
var x[I] in [0, 1]
var y[I] in [0, 1]
var room in [0, 2]
constraint apart[i in I, j in I if i < j]: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= room
maximize room`)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got, err := Solve(ctx, mip.Request{Original: m, OnSolution: func([]float64, float64) { cancel() }})
	if err != nil || got.Status != mip.Feasible || verify.Check(m, got.Point) != nil || got.Bound < got.Objective {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestOptima(t *testing.T) {
	for name, c := range map[string]struct {
		source string
		status mip.Status
		want   float64
	}{
		"a heavy weight hides no light one":    {"var n integer in [1, 3]\nvar x in [-3, 2]\nminimize 1e7 * n + x^3 - 3 * x", mip.Optimal, 1e7 - 18},
		"entropy from 0":                       {"var x in [0, 1]\nminimize x * log(x)", mip.Optimal, -1 / math.E},
		"entropy from its other side":          {"var x in [0, 0.5]\nmaximize x * log(x)", mip.Optimal, 0},
		"a pole that the model shuns":          {"var x in [0, 9]\nminimize x + 4 / x", mip.Optimal, 4},
		"a pole that it may gain from":         {"var x in [0, 9]\nminimize 1e-3 * log(x) + (x - 1)^2", mip.Feasible, 0},
		"a row keeps a divisor from 0":         {"var x in [0, 9]\nvar y in [0, 9]\nconstraint: x - y >= 2\nmaximize y / (x - y)", mip.Optimal, 3.5},
		"a huge range that is not chosen":      {"var x in [0, 90]\nconstraint: exp(x) <= 5 or x <= 1\nmaximize x", mip.Optimal, math.Log(5)},
		"a ratio of flows that may vanish":     {"var a in [0, 4]\nvar b in [0, 8]\nvar r in [0, 1]\nconstraint: r == a / b or a + b == 0\nmaximize a - b / 2", mip.Optimal, 2},
		"a domain that the objective asks for": {"var x in [-3, -1]\nminimize sqrt(x)", mip.Infeasible, 0},
	} {
		got, err := Solve(t.Context(), mip.Request{Original: fixture.Model(t, c.source)})
		if err != nil || got.Status != c.status || math.Abs(got.Objective-c.want) > 1e-4 {
			t.Errorf("%s: got %+v, %v; want %s at %v", name, got, err, c.status, c.want)
		}
	}
}
