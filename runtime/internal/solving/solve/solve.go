package solve

import (
	"context"
	"time"

	"gdpl/internal/diag"
	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/verify"
)

// Solve answers a model. When the context ends or the time is up, it returns the best that it has, with no error.
func Solve(ctx context.Context, m *ir.Model, o Options) (outcome *Outcome, err error) {
	defer diag.Recover(&err)
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	trace := newTracer(m, o.Progress)
	c := centre(ctx, m, o.Gap > gap.Default)
	o.Start, trace.offset = c.start(o.Start), c.offset
	route := auto
	if takesSCIP(m, o) {
		route = bySCIP
	} else if o.Plain || o.Relax {
		route = direct
	}
	if outcome, err = route(ctx, c.Model, o, trace); err != nil {
		return nil, err
	}
	c.restore(outcome)
	if outcome.Point != nil && !o.Relax {
		verify.Rest(m, outcome.Point)
	}
	outcome.Gap = gap.Relative(trace.finish(outcome), outcome.Bound, m.Objective.Unit())
	if outcome.Status == Infeasible && o.ConflictTime >= 0 {
		explainInfeasible(ctx, m, o, outcome)
	}
	outcome.SolveTime = time.Since(trace.began) - outcome.CompileTime
	return outcome, nil
}

// direct compiles a model once and hands it to HiGHS.
func direct(ctx context.Context, m *ir.Model, o Options, trace *tracer) (*Outcome, error) {
	result, err := mip.Solve(ctx, requestFor(m, o, trace))
	if err != nil {
		return nil, err
	}
	return outcomeOf(result), nil
}

// requestFor asks for the whole of a model, with its progress told to a tracer.
func requestFor(m *ir.Model, o Options, trace *tracer) mip.Request {
	return mip.Request{
		Original: m, Method: o.Method, Plain: o.Plain, Relax: o.Relax,
		Gap: o.Gap, Offset: trace.offset, Threads: o.Threads, Seed: o.Seed, Start: o.Start,
		OnSolution: func(_ []float64, objective float64) { trace.solution(objective) },
		OnBound:    trace.bound,
	}
}

// outcomeOf takes the result of a request that had no cut-off.
func outcomeOf(r *mip.Result) *Outcome {
	outcome := &Outcome{
		Status: r.Status, Point: r.Point, Objective: r.Objective, Bound: r.Bound,
		Size: r.Size, Nodes: r.Nodes, Runaway: r.Runaway, Warnings: r.Warnings, CompileTime: r.Compile,
	}
	if r.Status != Feasible && r.Status != Unknown {
		outcome.ProvedBy = ByHiGHS
	}
	return outcome
}
