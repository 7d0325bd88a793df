package solve

import (
	"context"
	"time"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/nonlinear"
	"gdpl/runtime/internal/solving/race"
)

// auto is the route without --plain. Solve fills in the outcome's gap, trace, conflict and solve time.
func auto(ctx context.Context, m *ir.Model, o Options, trace *tracer) (*Outcome, error) {
	request, sizer := requestFor(m, o, trace), newSizer(m, o.Method)
	defer sizer.stop()
	if o.WantSize {
		request.OnSolution = func(_ []float64, objective float64) {
			trace.solution(objective)
			sizer.solution(objective)
		}
	}
	result, prover, err := raceBySlots(ctx, request, o.Without)
	if err != nil {
		return nil, err
	}
	outcome := outcomeOf(result)
	outcome.ProvedBy = string(prover)
	if o.WantSize && outcome.Size == (milp.Size{}) {
		began := time.Now()
		if outcome.Point != nil {
			sizer.solution(outcome.Objective)
		}
		outcome.Size = sizer.size(ctx)
		outcome.CompileTime += time.Since(began)
	}
	return outcome, nil
}

// Bounded returns a model limited to solutions as good as a first one, which keeps the optimum and can supply
// missing bounds. It reports false if it finds none.
func Bounded(ctx context.Context, m *ir.Model) (*ir.Model, bool) {
	if m.IsNonlinear() {
		return nonlinear.Bounded(ctx, m)
	}
	return race.Bounded(ctx, m)
}

// Findings tells a person what the default route sees in a model, a line for each thing.
func Findings(m *ir.Model) []string {
	if m.IsNonlinear() {
		return nil
	}
	return slotFindings(m)
}
