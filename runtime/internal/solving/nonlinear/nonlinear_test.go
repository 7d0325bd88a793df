package nonlinear

import (
	"context"
	"math"
	"testing"

	"gdpl/internal/ir"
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

// SCIP by itself calls 98.19 optimal here, under most seeds.
func TestARootThatIsForcedToZeroLosesNoOptimum(t *testing.T) {
	m := fixture.Model(t, `table materials[material]: price, supply, demand = [(0, 6, 30, 0), (1, 2, 30, 0), (2, 0, 0, 0), (3, 0, 0, 0), (4, 0, 0, 4), (5, 0, 0, 5)]
table units[unit]: source, target, gain, least, most, charge, rate = [
  (6, 0, 2, 2.7, 1.1, 16, 8, 4), (7, 1, 2, 3.4, 0.5, 12, 17, 6), (8, 1, 2, 2.4, 1.4, 8, 8, 8), (9, 0, 3, 3.1, 1.4, 9, 20, 9),
  (10, 0, 3, 3.6, 0.6, 8, 17, 4), (11, 0, 3, 3.4, 1.5, 14, 12, 7), (12, 3, 4, 2.2, 1.2, 9, 8, 4), (13, 3, 4, 3.4, 1.5, 10, 7, 5),
  (14, 3, 4, 3.6, 1.0, 15, 15, 5), (15, 2, 5, 2.9, 1.3, 14, 18, 4), (16, 2, 5, 3.4, 0.7, 10, 16, 9), (17, 3, 5, 3.7, 1.4, 12, 15, 8)]
var bought[m in materials] in [0, supply[m]]
var feed[u in units] in [0, most[u]]
var made[u in units] in [0, gain[u] * log(1 + most[u])]
var cost[u in units] in [0, charge[u] + rate[u] * most[u]^0.6]
constraint balance[m in materials]:
  bought[m] + sum(made[u] for u in units if target[u] == m) >= demand[m] + sum(feed[u] for u in units if source[u] == m)
disjunction plant[u in units] {
  disjunct built { feed[u] >= least[u]; made[u] == gain[u] * log(1 + feed[u]) }
  disjunct absent { feed[u] == 0; made[u] == 0; cost[u] == 0 }
}
constraint priced[u in units]: cost[u] == rate[u] * feed[u]^0.6
minimize sum(charge[u] * plant[u].built for u in units) + sum(cost) + sum(price[m] * bought[m] for m in materials)`)
	for _, seed := range []int{3, 4} {
		got, err := Solve(t.Context(), mip.Request{Original: m, Method: ir.BigM, Plain: true, Seed: seed, NodeLimit: 2000})
		if err != nil || got.Bound > 88.865 || got.Status == mip.Optimal && got.Objective > 88.866 {
			t.Errorf("seed %d: got %+v, %v; want 88.8647", seed, got, err)
		}
	}
}
