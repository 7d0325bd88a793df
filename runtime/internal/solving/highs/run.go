package highs

// A run has an OS thread to itself, since HiGHS keeps its scheduler in thread-local storage. The goroutine that
// asked for it waits apart, and passes on the news that the callback leaves in a mailbox. So a slow listener never
// holds HiGHS up, and a cancelled run is simply left behind, to stop at its next callback: presolve makes none, and
// can overrun any time limit.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"gdpl/internal/diag"
	"gdpl/internal/milp"
)

// Verdict is what HiGHS makes of a problem.
type Verdict uint8

// The verdicts.
const (
	Stopped Verdict = iota // by the context or the node limit
	Optimal
	Infeasible
	Unbounded // or infeasible: HiGHS does not always know which
	Failed    // it gave up, for numerical reasons
)

// Settings steer one run. The zero value gives HiGHS's own defaults, but for a gap of 0.
type Settings struct {
	RelativeGap, AbsoluteGap float64
	Resolution               float64 // the least difference between objective values that must be seen, if not 0
	Tolerance                float64 // for rows, bounds, integrality and reduced costs
	NoPresolve               bool
	NodeLimit                int
	Threads, Seed            int
	Cutoff                   *float64  // nodes with a worse bound are dropped; only for minimising
	Start                    []float64 // a value for every column

	// The listeners are called on Run's own goroutine. News that is overtaken while they work is dropped.
	OnSolution func(point []float64)
	OnBound    func(bound float64)
}

// Answer is the end of a run.
type Answer struct {
	Verdict Verdict
	Point   []float64 // nil if there is none, or if the context ended the run
	Bound   float64
	Nodes   int
}

// Run solves a problem that has at least one column. It returns as soon as the context ends.
func Run(ctx context.Context, p *milp.Problem, s Settings) (Answer, error) {
	unfinished := Answer{Bound: math.Inf(-sense(p))}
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
	box := newMailbox(ctx, len(p.Cost), unfinished.Bound)
	var answer Answer
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() { done <- err }()
		defer diag.Recover(&err)
		answer, err = l.solve(ctx, p, s, box)
	}()
	for {
		select {
		case <-box.news:
			box.deliver(s)
		case <-ctx.Done():
			unfinished.Bound = box.deliver(s)
			return unfinished, nil
		case err := <-done:
			if answer.Verdict != Optimal {
				box.deliver(s)
			}
			return answer, err
		}
	}
}

func (l *library) solve(ctx context.Context, p *milp.Problem, s Settings, box *mailbox) (Answer, error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	h := l.create()
	defer l.resetScheduler(1) // or this thread would keep its first thread count
	defer l.destroy(h)

	for _, option := range options(ctx, p, s) {
		if l.setOption(h, option.name, fmt.Sprint(option.value)) == statusError {
			return Answer{}, fmt.Errorf("HiGHS refuses the option %s = %v", option.name, option.value)
		}
	}
	integer := slices.Contains(p.Integer, true)
	if err := l.pass(h, p, integer); err != nil {
		return Answer{}, err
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
	rowwise          = 2
	solutionFeasible = 2

	modelOptimal               = 7
	modelInfeasible            = 8
	modelUnboundedOrInfeasible = 9
	modelUnbounded             = 10
	modelObjectiveBound        = 11
	modelTimeLimit             = 13
	modelSolutionLimit         = 16
	modelInterrupt             = 17
)

const (
	// maxThreads keeps a mistyped count from exhausting the process.
	maxThreads = 256

	// The feasibility jump heuristic spends some milliseconds whatever the size, which is more than the whole
	// solve of a problem with fewer entries than this.
	fewEntries = 500
)

type option struct {
	name  string
	value any
}

func options(ctx context.Context, p *milp.Problem, s Settings) []option {
	all := []option{
		{"output_flag", false},
		{"mip_rel_gap", s.RelativeGap}, {"mip_abs_gap", s.AbsoluteGap},
		{"threads", min(max(s.Threads, 0), maxThreads)}, {"random_seed", s.Seed & math.MaxInt32},
		{"mip_heuristic_run_feasibility_jump", len(p.Col) >= fewEntries},
	}
	if deadline, ok := ctx.Deadline(); ok {
		// The context ends the wait; this ends the parts of the run that make no callbacks.
		all = append(all, option{"time_limit", max(0, time.Until(deadline).Seconds()) + 0.1})
	}
	if s.Tolerance > 0 {
		all = append(all, option{"mip_feasibility_tolerance", s.Tolerance},
			option{"primal_feasibility_tolerance", s.Tolerance}, option{"dual_feasibility_tolerance", s.Tolerance})
	}
	if s.NoPresolve {
		all = append(all, option{"presolve", "off"})
	}
	if s.NodeLimit > 0 {
		all = append(all, option{"mip_max_nodes", min(s.NodeLimit, math.MaxInt32)})
	}
	if s.Cutoff != nil {
		all = append(all, option{"objective_bound", *s.Cutoff})
	}
	return all
}

func sense(p *milp.Problem) int {
	if p.Maximize {
		return -1
	}
	return 1
}

func (l *library) pass(h instance, p *milp.Problem, integer bool) error {
	cols := int32(len(p.Cost))
	status := l.passLP(h, cols, int32(len(p.RowStart)), int32(len(p.Col)), rowwise, int32(sense(p)), p.Offset,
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

func (l *library) answer(h instance, p *milp.Problem, integer bool) Answer {
	a := Answer{Verdict: verdict(l.modelStatus(h)), Bound: math.Inf(-sense(p))}
	var quality int32
	l.intInfo(h, "primal_solution_status", &quality)
	if quality == solutionFeasible || a.Verdict == Optimal {
		a.Point = make([]float64, len(p.Cost))
		l.solution(h, a.Point, nil, nil, nil)
	}
	var nodes int64
	l.longInfo(h, "mip_node_count", &nodes)
	a.Nodes = int(max(nodes, 0))
	switch {
	case integer && (a.Verdict == Optimal || a.Verdict == Stopped && a.Nodes > 0):
		l.floatInfo(h, "mip_dual_bound", &a.Bound)
	case a.Verdict == Optimal:
		l.floatInfo(h, "objective_function_value", &a.Bound)
	}
	return a
}

func verdict(status int32) Verdict {
	switch status {
	case modelOptimal:
		return Optimal
	case modelInfeasible, modelObjectiveBound:
		return Infeasible
	case modelUnbounded, modelUnboundedOrInfeasible:
		return Unbounded
	case modelTimeLimit, modelSolutionLimit, modelInterrupt:
		return Stopped
	default:
		return Failed
	}
}
