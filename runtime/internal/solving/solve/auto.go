package solve

import (
	"context"
	"errors"
	"time"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/race"
)

// auto is the route without --plain. Solve fills in the outcome's gap, trace, conflict and solve time.
func auto(ctx context.Context, m *ir.Model, o Options, trace *tracer) (*Outcome, error) {
	result, prover, err := raceBySlots(ctx, requestFor(m, o, trace), o.Without)
	if err != nil {
		return nil, err
	}
	outcome := outcomeOf(result)
	outcome.ProvedBy = string(prover)
	if o.WantSize && outcome.Size == (milp.Size{}) {
		began := time.Now()
		outcome.Size = sizeOf(ctx, m, o)
		outcome.CompileTime += time.Since(began)
	}
	return outcome, nil
}

// sizeOf compiles a model that was answered without HiGHS.
func sizeOf(ctx context.Context, m *ir.Model, o Options) milp.Size {
	options := compile.MILPOptions{Method: o.Method}
	p, _, err := compile.ToMILP(m, options)
	if errors.Is(err, compile.ErrMissingBound) {
		if bounded, ok := Bounded(ctx, m); ok {
			p, _, err = compile.ToMILP(bounded, options)
		}
	}
	if err != nil {
		return milp.Size{}
	}
	return p.Size()
}

// Bounded returns a model limited to solutions as good as a first one, which keeps the optimum and can supply
// missing bounds. It reports false if it finds none.
func Bounded(ctx context.Context, m *ir.Model) (*ir.Model, bool) { return race.Bounded(ctx, m) }

// Findings tells a person what the default route sees in a model, a line for each thing.
func Findings(m *ir.Model) []string { return slotFindings(m) }
