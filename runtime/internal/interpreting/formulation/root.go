package formulation

import (
	"context"
	"math"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/tighten"
	"gdpl/runtime/internal/solving/verify"
)

// Each relaxation gets about half a second of work, and none is tried that has more entries than this.
const rootWork, mostRootEntries = 30_000_000, 200_000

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
		bound := tighten.RootBound(ctx, p, tighten.Options{Solver: highs.Solver{}, Work: rootWork})
		return verify.Tidy(model.Objective.Sense()*bound) + 0
	})
}
