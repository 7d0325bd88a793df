package highs

import (
	"context"
	"math"
	"sync"
	"testing"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// knapsack has the optimum 21, with all but the first item.
func knapsack() *milp.Problem {
	p := &milp.Problem{Maximize: true}
	var weights []ir.Term
	for _, item := range [][2]float64{{8, 5}, {11, 7}, {6, 4}, {4, 3}} {
		id := p.AddColumn(ir.Var{Upper: 1, Integer: true})
		p.Cost[id], weights = item[0], append(weights, ir.Term{Var: id, Coef: item[1]})
	}
	p.AddRow(math.Inf(-1), 14, weights, ir.NoOrigin)
	return p
}

func TestRunsAtOnceWithDifferentThreadCounts(t *testing.T) {
	var group sync.WaitGroup
	for worker := range 4 {
		group.Go(func() {
			for round := range 3 {
				got, err := Run(t.Context(), knapsack(), Settings{Threads: (worker + round) % 3, Seed: -round})
				if err != nil || got.Verdict != Optimal || math.Abs(got.Bound-21) > 1e-6 || got.Point[0] > 0.5 {
					t.Errorf("got %+v, %v", got, err)
				}
			}
		})
	}
	group.Wait()
}

func TestCancelledRunSaysNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got, err := Run(ctx, knapsack(), Settings{}); err != nil || got.Verdict != Stopped || !math.IsInf(got.Bound, 1) {
		t.Errorf("got %+v, %v", got, err)
	}
}
