package branch_test

import (
	"context"
	"math"
	"testing"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/branch"
	"gdpl/runtime/internal/solving/fixture"
)

// thirds has its optimum where rounded data misses a row by less than a check allows.
const thirds = `
set parts = 1..3
var share[parts] in [0, 1]
disjunction source[p in parts] {
  disjunct own { share[p] <= 0.3333333 }
  disjunct hired { share[p] >= 0.5 }
}
constraint: sum(share[p] for p in parts) == 1
minimize sum(p * source[p].hired for p in parts) + share[1]
`

func TestATreeKeepsWhatTheCheckLetsPass(t *testing.T) {
	m := fixture.Model(t, thirds)
	p, _, err := compile.ToMILP(m, compile.MILPOptions{Method: ir.BigM, Plain: true})
	if err != nil {
		t.Fatal(err)
	}
	pool := branch.NewPool()
	for tree := branch.NewTree(m, m, p, pool, anything{}); tree.Step(t.Context()); {
	}
	if bound := pool.Standing().Bound; math.Abs(bound-1.0/3) > 1e-5 {
		t.Errorf("the bound is %v", bound)
	}
}

type anything struct{}

func (anything) Cutoff() float64                  { return math.Inf(1) }
func (anything) Found(context.Context, []float64) {}
