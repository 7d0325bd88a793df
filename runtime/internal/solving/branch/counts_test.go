package branch_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/branch"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/verify"
)

// ovens has nested disjunctions over two indices. Its first periods need every oven, and its last none.
const ovens = `
param seed = %d
set ovens = 1..4
set hours = 1..5
param draw[k in 1..40] = round(50 + 50 * sin(seed * 17 + k * k))
var baked[ovens, hours] in [0, 60]
var stock[hours] in [0, 50]
disjunction oven[o in ovens, t in hours] {
  disjunct lit {
    disjunction heat {
      disjunct low { 5 <= baked[o, t] <= 20 + o }
      disjunct high { 30 <= baked[o, t] <= 45 + o }
    }
  }
  disjunct cold { baked[o, t] == 0 }
}
constraint sold[t in hours]:
  (if t > 1 then stock[t - 1] else 0) + sum(baked[o, t] for o in ovens) - stock[t] == (5 - t) * (36 + draw[t] / 10)
minimize sum(stock[t] + (40 + draw[5 * o + t]) * oven[o, t].lit + 30 * oven[o, t].lit.heat.high for o in ovens, t in hours)
`

type lowest struct {
	model *ir.Model
	value float64
}

func (l *lowest) Cutoff() float64 { return l.value - 1e-6 }

func (l *lowest) Found(ctx context.Context, x []float64) {
	if point, _ := mip.Polish(ctx, l.model, x[:len(l.model.Vars)]); point != nil {
		l.value = min(l.value, verify.Objective(l.model, point))
	}
}

func TestCountsKeepTheOptimum(t *testing.T) {
	for seed := range 10 {
		m := fixture.Model(t, fmt.Sprintf(ovens, seed))
		want, err := mip.Solve(t.Context(), mip.Request{Original: m, Method: ir.Hull, Plain: true, Threads: 1})
		if err != nil || want.Status != mip.Optimal {
			t.Fatalf("seed %d: got %+v, %v", seed, want, err)
		}
		// By oven, by hour and in all, for lit, low and high. The count of cold would say nothing new.
		counted := branch.WithCounts(m, m)
		if counts := len(counted.Vars) - len(m.Vars); counts != 3*(4+5+1) {
			t.Fatalf("there are %d counts", counts)
		}
		p, _, err := compile.ToMILP(counted, compile.MILPOptions{Method: ir.Reagg})
		if err != nil {
			t.Fatal(err)
		}
		goal, pool := &lowest{m, math.Inf(1)}, branch.NewPool()
		for tree := branch.NewTree(m, counted, p, pool, goal); !pool.Standing().IsExhausted; {
			tree.Step(t.Context())
		}
		if bound := pool.Standing().Bound; math.Abs(goal.value-want.Objective) > 1e-5 || math.Abs(bound-want.Objective) > 1e-5 {
			t.Errorf("seed %d: got %v with the bound %v, want %v", seed, goal.value, bound, want.Objective)
		}
	}
}
