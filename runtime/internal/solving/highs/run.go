package highs

// A run has an OS thread to itself, since HiGHS keeps its scheduler in thread-local storage. A cancelled run
// is left behind, to stop at its next callback: presolve makes none, and can overrun any time limit.

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/solver"
)

// Solver is HiGHS. The library is loaded when a problem first needs it.
type Solver struct{}

// Solve implements solver.Solver.
func (Solver) Solve(ctx context.Context, p *milp.Problem, s solver.Settings) (solver.Answer, error) {
	if len(p.Functions) > 0 {
		return solver.Answer{}, errors.New("HiGHS cannot solve a nonlinear problem")
	}
	scaled, err := scale.Fit(p, s)
	if err != nil {
		return solver.Answer{}, err
	}
	if answer, decided := scaled.Decided(); decided {
		return answer, nil
	}
	own := tamed{&scaled.Problem}
	if !own.roundSides() {
		return solver.Answer{Verdict: solver.Infeasible}, nil
	}
	if err := own.relaxWideColumns(ctx); err != nil {
		return solver.Answer{}, err
	}
	answer, err := run(ctx, own.Problem, scaled.Settings(s), scaled.Reduce)
	return scaled.Answer(answer), err
}

// run minimises a problem that has at least one column. The function reduce fits an incumbent to it.
func run(ctx context.Context, p *milp.Problem, s solver.Settings, reduce func([]float64) []float64) (solver.Answer, error) {
	unfinished := solver.Unfinished()
	if ctx.Err() != nil {
		return unfinished, nil //nolint:nilerr // a stop is a verdict
	}
	l, err := load(ctx)
	if err != nil {
		if ctx.Err() != nil {
			err = nil
		}
		return unfinished, err
	}
	box := newMailbox(ctx, len(p.Cost))
	box.yield = s.Yield
	return box.Await(ctx, s, reduce, func() (solver.Answer, error) { return l.solve(ctx, p, s, box) })
}

func (l *library) solve(ctx context.Context, p *milp.Problem, s solver.Settings, box *mailbox) (solver.Answer, error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	l.resetScheduler(1) // or this thread would keep its last thread count
	defer l.resetScheduler(1)
	h := l.create()
	defer l.destroy(h)

	if err := l.set(h, options(ctx, p, s)...); err != nil {
		return solver.Answer{}, err
	}
	integer := slices.Contains(p.Integer, true)
	if err := l.pass(h, p, integer); err != nil {
		return solver.Answer{}, err
	}
	if s.Start != nil && integer {
		l.setSolution(h, s.Start, nil, nil, nil)
	}
	defer l.listen(h, box, integer)()
	l.run(h)
	return l.answer(h, p, integer), nil
}

// Constants of the C API.
const (
	statusError      = -1
	minimize         = 1
	rowwise          = 2
	solutionFeasible = 2

	modelOptimal               = 7
	modelInfeasible            = 8
	modelUnboundedOrInfeasible = 9
	modelUnbounded             = 10
	modelObjectiveBound        = 11
	modelTimeLimit             = 13
	modelIterationLimit        = 14
	modelSolutionLimit         = 16
	modelInterrupt             = 17
)

func (l *library) pass(h instance, p *milp.Problem, integer bool) error {
	cols := int32(len(p.Cost))
	status := l.passLP(h, cols, int32(len(p.RowStart)), int32(len(p.Col)), rowwise, minimize, p.Offset,
		p.Cost, p.ColLower, p.ColUpper, p.RowLower, p.RowUpper, p.RowStart, p.Col, p.Coef)
	if status != statusError && integer {
		kinds := make([]int32, cols)
		for col, whole := range p.Integer {
			if whole {
				kinds[col] = 1
			}
		}
		status = l.setIntegrality(h, 0, cols-1, kinds)
	}
	if status == statusError {
		return errors.New("HiGHS refuses the compiled model")
	}
	return nil
}

func (l *library) answer(h instance, p *milp.Problem, integer bool) solver.Answer {
	a := solver.Unfinished()
	a.Verdict = verdict(l.modelStatus(h))
	var quality, iterations int32
	l.intInfo(h, "simplex_iteration_count", &iterations)
	a.Iterations = int(max(iterations, 0))
	l.intInfo(h, "primal_solution_status", &quality)
	if quality == solutionFeasible || a.Verdict == solver.Optimal {
		a.Point = make([]float64, len(p.Cost))
		if !integer && a.Verdict == solver.Optimal {
			a.Duals = make([]float64, len(p.RowStart))
		}
		l.solution(h, a.Point, nil, nil, a.Duals)
	}
	var nodes int64
	l.longInfo(h, "mip_node_count", &nodes)
	a.Nodes = int(max(nodes, 0))
	switch {
	case integer && (a.Verdict == solver.Optimal || a.Verdict == solver.Stopped && a.Nodes > 0):
		l.floatInfo(h, "mip_dual_bound", &a.Bound)
	case a.Verdict == solver.Optimal:
		l.floatInfo(h, "objective_function_value", &a.Bound)
	}
	return a
}

func verdict(status int32) solver.Verdict {
	switch status {
	case modelOptimal:
		return solver.Optimal
	case modelInfeasible, modelObjectiveBound:
		return solver.Infeasible
	case modelUnbounded, modelUnboundedOrInfeasible:
		return solver.Unbounded
	case modelTimeLimit, modelIterationLimit, modelSolutionLimit, modelInterrupt:
		return solver.Stopped
	default:
		return solver.Failed
	}
}
