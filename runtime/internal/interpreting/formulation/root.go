package formulation

import (
	"context"
	"math"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

// Each relaxation gets about half a second of work, in iterations times entries,
// and none is tried that has more entries than this.
const rootWork, mostRootEntries = 300_000_000, 200_000

// AddRootBounds adds to a model's explanation the value of its relaxation under each method. Explaining installs
// nothing, so without HiGHS there are none.
func AddRootBounds(ctx context.Context, e *compile.Explanation, model *ir.Model) {
	if len(model.Disjunctions) == 0 || len(model.Objective.Terms) == 0 || len(model.Terms) > mostRootEntries {
		return
	}
	if _, err := highs.Status(); err != nil {
		return
	}
	e.AddRootBounds(ctx, func(p *milp.Problem) float64 {
		if len(p.Col) > mostRootEntries {
			return math.NaN()
		}
		return verify.Tidy(model.Objective.Sense()*rootBound(ctx, p)) + 0
	})
}

// rootBound returns the value of a problem's relaxation, taken as minimised, or NaN if it has none within the work.
func rootBound(ctx context.Context, p *milp.Problem) float64 {
	lp, err := highs.Solver{}.Load(ctx, p)
	if err != nil {
		return math.NaN()
	}
	defer lp.Close()
	if root := lp.Solve(ctx, 1+rootWork/(len(p.Col)+1)); root.Verdict == solver.Optimal {
		return root.Bound
	}
	return math.NaN()
}
