package scip

import (
	"context"
	"errors"
	"math"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/solver"
)

// lpAPI is SCIP's interface to its LP solver. Unlike SCIP itself, that keeps a basis and gives duals.
type lpAPI struct {
	create       func(h *handle, messages handle, name string, sense int32) code
	free         func(*handle) code
	infinity     func(handle) float64
	addColumns   func(h handle, n int32, cost, lower, upper []float64, names uintptr, entries int32, start, index []int32, coefs []float64) code
	addRows      func(h handle, n int32, lower, upper []float64, names uintptr, entries int32, start, index []int32, coefs []float64) code
	changeBounds func(h handle, n int32, cols []int32, lower, upper []float64) code
	changeCosts  func(h handle, n int32, cols []int32, cost []float64) code
	setInteger   func(h handle, parameter, value int32) code
	setReal      func(h handle, parameter int32, value float64) code
	solve        func(handle) code
	iterations   func(h handle, count *int32) code
	solution     func(h handle, objective *float64, point, duals, activities, reducedCosts []float64) code

	isOptimal, isInfeasible, hasRay, isDualInfeasible, isAtLimit func(handle) boolean
}

func (a *lpAPI) functions() map[string]any {
	return map[string]any{
		"SCIPlpiCreate": &a.create, "SCIPlpiFree": &a.free, "SCIPlpiInfinity": &a.infinity, "SCIPlpiAddCols": &a.addColumns,
		"SCIPlpiAddRows": &a.addRows, "SCIPlpiChgBounds": &a.changeBounds, "SCIPlpiChgObj": &a.changeCosts,
		"SCIPlpiSetIntpar": &a.setInteger, "SCIPlpiSetRealpar": &a.setReal, "SCIPlpiSolveDual": &a.solve,
		"SCIPlpiGetIterations": &a.iterations, "SCIPlpiGetSol": &a.solution, "SCIPlpiIsOptimal": &a.isOptimal,
		"SCIPlpiIsPrimalInfeasible": &a.isInfeasible, "SCIPlpiExistsPrimalRay": &a.hasRay,
		"SCIPlpiIsDualInfeasible": &a.isDualInfeasible, "SCIPlpiIsIterlimExc": &a.isAtLimit,
	}
}

const (
	minimize = 1 // a SCIP_OBJSEN

	// Values of SCIP_LPPARAM.
	lpPresolve, lpTolerance, lpDualTolerance, lpIterationLimit = 3, 6, 7, 10

	// stride is how many iterations are made between looks at the context.
	stride = 2000
)

// lp is a problem that stays in the LP solver between solves, which run on the caller's goroutine.
type lp struct {
	*lpAPI
	h      handle // 0 if nothing is left for the solver
	scaled *scale.Problem
}

// Load implements solver.Solver.
func (Solver) Load(ctx context.Context, p *milp.Problem) (solver.LP, error) {
	if len(p.Functions) > 0 {
		return nil, errors.New("a nonlinear problem has no LP relaxation to load")
	}
	relaxed := *p
	relaxed.Integer = make([]bool, len(p.Cost))
	scaled, err := scale.Fit(&relaxed, solver.Settings{})
	if err != nil {
		return nil, err
	}
	if _, decided := scaled.Decided(); decided {
		return &lp{scaled: scaled}, nil
	}
	l, err := loader.Load(ctx)
	if err != nil {
		return nil, err
	}
	return l.newLP(scaled, 0)
}

func solveLP(ctx context.Context, scaled *scale.Problem, s solver.Settings) (solver.Answer, error) {
	l, err := load(ctx)
	if l == nil {
		return solver.Unfinished(), err
	}
	q, err := l.newLP(scaled, s.Tolerance)
	if err != nil {
		return solver.Answer{}, err
	}
	defer q.Close()
	return q.Solve(ctx, 0), nil
}

func (l *library) newLP(scaled *scale.Problem, tolerance float64) (*lp, error) {
	q, p := &lp{lpAPI: &l.lp, scaled: scaled}, &scaled.Problem
	if q.create(&q.h, 0, "gdpl", minimize) != okay {
		return nil, errors.New("SCIP fails to start its LP solver")
	}
	if tolerance == 0 {
		tolerance = leastTolerance
	}
	q.setInteger(q.h, lpPresolve, 0) // with it, a solve cannot go on where the last one stopped
	q.setReal(q.h, lpTolerance, tolerance)
	q.setReal(q.h, lpDualTolerance, tolerance)
	var start, index []int32 // without the zeros that scaling leaves, which the LP solver refuses
	var coefs []float64
	for r := range p.RowStart {
		start = append(start, int32(len(index)))
		cols, values := p.Row(r)
		for at, value := range values {
			if value != 0 {
				index, coefs = append(index, cols[at]), append(coefs, value)
			}
		}
	}
	if q.addColumns(q.h, int32(len(p.Cost)), p.Cost, q.ends(p.ColLower...), q.ends(p.ColUpper...), 0, 0, nil, nil, nil) != okay ||
		q.addRows(q.h, int32(len(start)), q.ends(p.RowLower...), q.ends(p.RowUpper...), 0, int32(len(index)), start, index, coefs) != okay {
		q.Close()
		return nil, errors.New("SCIP refuses the compiled model")
	}
	return q, nil
}

// ends writes bounds or sides with the LP solver's own infinity.
func (q *lp) ends(values ...float64) []float64 {
	own, infinity := make([]float64, len(values)), q.infinity(q.h)
	for i, value := range values {
		if own[i] = value; math.Abs(value) >= solver.Infinite {
			own[i] = math.Copysign(infinity, value)
		}
	}
	return own
}

func (q *lp) SetBounds(col ir.VarID, lower, upper float64) {
	if own, unit, ok := q.scaled.Column(col); ok && q.h != 0 {
		q.changeBounds(q.h, 1, []int32{own}, q.ends(lower/unit), q.ends(upper/unit))
	}
}

func (q *lp) Minimize(terms []ir.Term) {
	if q.scaled.Minimize(terms); q.h != 0 {
		cols := make([]int32, len(q.scaled.Cost))
		for col := range cols {
			cols[col] = int32(col)
		}
		q.changeCosts(q.h, int32(len(cols)), cols, q.scaled.Cost)
	}
}

// SetCutoff takes no advantage of the cut-off: every solve runs to its optimum.
func (q *lp) SetCutoff(float64) {}

func (q *lp) Solve(ctx context.Context, iterations int) solver.Answer {
	if answer, decided := q.scaled.Decided(); decided {
		return answer
	}
	if iterations <= 0 {
		iterations = math.MaxInt
	}
	a := solver.Unfinished()
	for a.Verdict == solver.Stopped && a.Iterations < iterations && ctx.Err() == nil {
		var made int32
		q.setInteger(q.h, lpIterationLimit, int32(min(stride, iterations-a.Iterations)))
		a.Verdict = q.verdict(q.solve(q.h))
		q.iterations(q.h, &made)
		a.Iterations += int(made)
	}
	if a.Verdict == solver.Optimal {
		a.Point, a.Duals = make([]float64, len(q.scaled.Cost)), make([]float64, len(q.scaled.RowStart))
		q.solution(q.h, &a.Bound, a.Point, a.Duals, nil, nil)
		a.Bound += q.scaled.Offset
	}
	return q.scaled.Answer(a)
}

func (q *lp) verdict(c code) solver.Verdict {
	switch {
	case c != okay:
		return solver.Failed
	case q.isOptimal(q.h) != 0:
		return solver.Optimal
	case q.isInfeasible(q.h) != 0:
		return solver.Infeasible
	case q.hasRay(q.h) != 0 || q.isDualInfeasible(q.h) != 0:
		return solver.Unbounded
	case q.isAtLimit(q.h) != 0:
		return solver.Stopped
	}
	return solver.Failed
}

func (q *lp) Close() {
	if q.h != 0 {
		q.free(&q.h)
		q.h = 0
	}
}
