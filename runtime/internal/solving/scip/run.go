package scip

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/relay"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/solver"
)

// Solver is SCIP. The library is loaded when a problem first needs it. Each solve uses one core.
type Solver struct {
	// Enough, if set, is asked whenever a nonlinear problem's best value or bound moves, on SCIP's own thread. If it
	// says yes, the solve ends as optimal.
	Enough func(best, bound float64) bool
}

// Solve implements solver.Solver. It takes problems with functions too.
func (s Solver) Solve(ctx context.Context, p *milp.Problem, settings solver.Settings) (solver.Answer, error) {
	if len(p.Functions) > 0 {
		own := newProblem(p)
		if err := own.checkRange(); err != nil {
			return solver.Answer{}, err
		}
		return s.branch(ctx, own, settings, func(x []float64) []float64 { return x })
	}
	scaled, err := scale.Fit(p, settings)
	if err != nil {
		return solver.Answer{}, err
	}
	if answer, decided := scaled.Decided(); decided {
		return answer, nil
	}
	if !slices.Contains(scaled.Integer, true) {
		return solveLP(ctx, scaled, settings)
	}
	answer, err := Solver{}.branch(ctx, newProblem(&scaled.Problem), scaled.Settings(settings), scaled.Reduce)
	return scaled.Answer(answer), err
}

// load returns no library and no error if the context has ended.
func load(ctx context.Context) (*library, error) {
	if ctx.Err() == nil {
		if l, err := loader.Load(ctx); ctx.Err() == nil {
			return l, err
		}
	}
	return nil, nil //nolint:nilerr // a stop is a verdict
}

// branch solves a problem by branch and bound. The function reduce fits an incumbent to it.
func (s Solver) branch(ctx context.Context, p *problem, settings solver.Settings, reduce func([]float64) []float64) (solver.Answer, error) {
	l, err := load(ctx)
	if l == nil {
		return solver.Unfinished(), err
	}
	box := relay.New()
	return box.Await(ctx, settings, reduce, func() (solver.Answer, error) {
		answer := solver.Unfinished()
		err := l.with(ctx, func(in *instance) {
			r := &run{instance: in, ctx: ctx, problem: p, box: box, enough: s.Enough, best: math.Inf(1), bound: math.Inf(-1)}
			answer = r.solve(settings)
		})
		return answer, err
	})
}

// run is one solve by branch and bound. Its values are of the caller's objective, taken as minimised.
type run struct {
	*instance
	ctx     context.Context
	problem *problem
	box     *relay.Mailbox

	enough      func(best, bound float64) bool
	best, bound float64
	content     bool // it was stopped because enough said so
}

// Values of SCIP_STATUS.
const (
	statusOptimal = 1 + iota
	statusInfeasible
	statusUnbounded
	statusInfeasibleOrUnbounded

	statusGapLimit = 25
)

func (r *run) solve(s solver.Settings) solver.Answer {
	r.configure(s)
	r.pass(r.problem)
	if s.Cutoff != nil && r.ok() {
		r.did("take the cut-off", r.setLimit(r.h, finite(*s.Cutoff*r.problem.costScale)))
	}
	if s.Start != nil && r.ok() {
		if start := r.solutionOf(s.Start, 0); r.ok() { // SCIP checks it when the solve begins
			r.did("take the start", r.addSolution(r.h, &start, new(boolean)))
		}
	}
	defer r.listen(s.Incumbents != nil)()
	if !r.ok() {
		return solver.Unfinished()
	}
	// Any failure but of memory is numerical, such as an LP that cannot be solved. Its solutions have been posted.
	if c := r.library.solve(r.h); c != okay {
		if c == noMemory {
			r.did("solve", c)
		}
		return solver.Answer{Verdict: solver.Failed, Bound: math.Inf(-1)}
	}
	return r.answer()
}

func (r *run) answer() solver.Answer {
	a := solver.Answer{Point: r.point(), Bound: r.currentBound(), Nodes: int(r.nodes(r.h))}
	if a.Nodes > 0 { // before the first node, SCIP's stage does not allow the question
		a.Iterations = int(r.iterations(r.h))
	}
	switch status := r.status(r.h); {
	case status == statusOptimal || status == statusGapLimit || r.content:
		a.Verdict = solver.Optimal
	case status == statusInfeasible:
		a.Verdict, a.Point = solver.Infeasible, nil
	case status == statusUnbounded || status == statusInfeasibleOrUnbounded:
		a.Verdict, a.Bound = solver.Unbounded, math.Inf(-1)
	}
	return a
}

func (r *run) currentBound() float64 {
	bound := r.dualBound(r.h)
	if math.Abs(bound) >= solver.Infinite {
		return math.Inf(int(math.Copysign(1, bound)))
	}
	return bound / r.problem.costScale
}

// point returns the best solution, or nil.
func (r *run) point() []float64 {
	best, x := r.bestSolution(r.h), make([]float64, len(r.vars))
	if best == 0 || r.getValues(r.h, best, int32(len(x)), r.vars, x) != okay {
		return nil
	}
	return r.problem.outward(x)
}

// solutionOf makes a solution in the original variables, which is freed by the call that takes it.
func (r *run) solutionOf(x []float64, heuristic handle) (solution handle) {
	x = r.problem.inward(x)
	for i, value := range x {
		if x[i] = finite(value); math.IsNaN(value) {
			x[i] = 0
		}
	}
	if r.did("make a solution", r.createSolution(r.h, &solution, heuristic)) {
		r.did("make a solution", r.setValues(r.h, solution, int32(len(x)), r.vars, x))
	}
	return solution
}
