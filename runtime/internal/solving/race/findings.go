package race

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/runtime/internal/solving/mip"
)

// alone prepares a race in which only a searcher will run. It returns nil if no lever applies.
func alone(model *ir.Model, finish func()) *race {
	r := &race{request: mip.Request{Original: model}, plan: firstPlan(model, 0), threads: 1}
	if r.board = newBoard(r.request, finish); r.searchers() == 0 {
		return nil
	}
	return r
}

// Bounded returns the model limited to solutions as good as a first one, which can supply missing bounds and
// keeps the optimum. It reports false if it finds none.
func Bounded(ctx context.Context, model *ir.Model) (*ir.Model, bool) {
	ctx, finish := context.WithCancel(ctx)
	defer finish()
	r := alone(model, finish)
	if r == nil {
		return nil, false
	}
	r.board.request.OnSolution = func([]float64, float64) { finish() }
	r.newSearcher(ctx, 0).run(ctx, guessedWork)
	now := r.board.read()
	if now.point == nil {
		return nil, false
	}
	return upTo(model, r.board.asGood(now.best)), true
}

// Decide looks briefly for a solution of a model with no objective, by the search alone. It reports a solution,
// or that there is none, or neither.
func Decide(ctx context.Context, model *ir.Model) (point []float64, infeasible bool) {
	ctx, finish := context.WithCancel(ctx)
	defer finish()
	r := alone(model, finish)
	if r == nil {
		return nil, false
	}
	work := int64(briefWork)
	if r.plan.favoursSearch() {
		work = favouredWork
	}
	r.board.request.OnSolution = func([]float64, float64) { finish() }
	r.newSearcher(ctx, 0).run(ctx, work)
	now := r.board.read()
	return now.point, math.IsInf(now.bound, 1)
}

// Findings tells a person what the default route sees in a model, a line for each thing.
func Findings(model *ir.Model) []string {
	r := alone(model, func() {})
	if r == nil {
		return nil
	}
	var machines, packings []int
	for _, m := range r.plan.structure.Machines {
		if !m.Wide {
			machines = append(machines, len(m.Tasks))
		}
	}
	for _, p := range r.plan.structure.Packings {
		packings = append(packings, len(p.Along))
	}
	var lines []string
	if found := append(count(machines, "machine", "tasks"), count(packings, "packing", "rectangles")...); len(found) > 0 {
		r.newSearcher(context.Background(), 0)
		if bound := r.board.read().bound; !math.IsInf(bound, 0) && len(model.Objective.Terms) > 0 {
			found = append(found, "bound "+label.FormatNumber(r.board.sense()*bound))
		}
		lines = append(lines, strings.Join(found, ", "))
	}
	if r.plan.countsSteps() && len(model.Objective.Terms) > 0 {
		step := r.plan.grid.Bound(1) - r.plan.grid.Bound(0)
		lines = append(lines, "the optimum lies on a grid of step "+label.FormatNumber(step))
	}
	return append(lines, "the search on the disjunctions races HiGHS")
}

// count describes some cliques by their sizes: "2 machines of 8 to 10 tasks".
func count(sizes []int, thing, parts string) []string {
	if len(sizes) == 0 {
		return nil
	}
	if len(sizes) > 1 {
		thing += "s"
	}
	size := fmt.Sprint(slices.Min(sizes))
	if slices.Max(sizes) > slices.Min(sizes) {
		size += fmt.Sprint(" to ", slices.Max(sizes))
	}
	return []string{fmt.Sprintf("%d %s of %s %s", len(sizes), thing, size, parts)}
}
