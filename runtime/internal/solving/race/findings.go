package race

import (
	"context"
	"math"
	"strings"

	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/runtime/internal/solving/mip"
)

// alone prepares a race in which only a searcher will run. It returns nil if the search has nothing to work on.
func alone(ctx context.Context, model *ir.Model, finish func()) *race {
	r := &race{request: mip.Request{Original: model}, plan: firstPlan(ctx, model, 0), threads: 1}
	r.course.now.plan = r.plan
	if r.incumbent = newIncumbent(r.request, finish); r.searchers() == 0 {
		return nil
	}
	return r
}

// Bounded returns the model limited to solutions as good as a first one, which can supply missing bounds and
// keeps the optimum. It reports false if it finds none.
func Bounded(ctx context.Context, model *ir.Model) (*ir.Model, bool) {
	ctx, finish := context.WithCancel(ctx)
	defer finish()
	r := alone(ctx, model, finish)
	if r == nil {
		return nil, false
	}
	r.incumbent.request.OnSolution = func([]float64, float64) { finish() }
	r.newSearcher(ctx, 0, 1).run(ctx, guessedWork)
	now := r.incumbent.read()
	if now.point == nil {
		return nil, false
	}
	return upTo(model, r.incumbent.rule.AsGood(now.best)), true
}

// Decide looks briefly for a solution of a model with no objective, by the search alone. It reports a solution,
// or that there is none, or neither.
func Decide(ctx context.Context, model *ir.Model) (point []float64, infeasible bool) {
	ctx, finish := context.WithCancel(ctx)
	defer finish()
	r := alone(ctx, model, finish)
	if r == nil {
		return nil, false
	}
	work := int64(briefWork)
	if r.plan.favoursSearch() {
		work = favouredWork
	}
	r.incumbent.request.OnSolution = func([]float64, float64) { finish() }
	r.newSearcher(ctx, 0, 1).run(ctx, work)
	now := r.incumbent.read()
	return now.point, math.IsInf(now.bound, 1)
}

// Findings tells a person what the default route sees in a model, a line for each thing.
func Findings(model *ir.Model) []string {
	r := alone(context.Background(), model, func() {})
	if r == nil {
		return nil
	}
	var lines []string
	if found := r.plan.structure.Describe(); len(found) > 0 {
		s := r.newSearcher(context.Background(), 0, 1)
		s.worker.Prepare()
		s.publish()
		if bound := r.incumbent.read().bound; !math.IsInf(bound, 0) && len(model.Objective.Terms) > 0 {
			found = append(found, "bound "+label.FormatNumber(r.incumbent.sense()*withoutNoise(bound, r.plan.grid.Step())))
		}
		lines = append(lines, strings.Join(found, ", "))
	}
	if r.plan.countsSteps() && len(model.Objective.Terms) > 0 {
		step := r.plan.grid.Step()
		lines = append(lines, "the optimum lies on a grid of step "+label.FormatNumber(step))
	}
	return append(lines, "the search on the disjunctions races HiGHS")
}

// withoutNoise returns 0 for a value that is far less than a step.
func withoutNoise(value, step float64) float64 {
	if math.Abs(value) < 1e-6*step {
		return 0
	}
	return value
}
