package scip

import (
	"context"
	"math"
	"slices"
	"structs"
	"time"
	"unsafe"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/relay"
	"gdpl/runtime/internal/solving/solver"
)

// nlpAPI is SCIP's interface to its local solver, Ipopt. Each function takes SCIP, that solver, and a problem of its.
type nlpAPI struct {
	find         func(h handle, name string) handle
	create       func(h, nlpi handle, problem *handle, name string) code
	free         func(h, nlpi handle, problem *handle) code
	addColumns   func(h, nlpi, problem handle, n int32, lower, upper []float64, names uintptr) code
	addRows      func(h, nlpi, problem handle, n int32, lower, upper *float64, count *int32, cols **int32, coefs **float64, e *handle, names uintptr) code
	setObjective func(h, nlpi, problem handle, count int32, cols []int32, coefs []float64, e handle, constant float64) code
	setGuess     func(h, nlpi, problem handle, point []float64, _, _, _ uintptr) code
	solve        func(h, nlpi, problem handle, parameters nlpParameters) code
	status       func(h, nlpi, problem handle) int32
	solution     func(h, nlpi, problem handle, point, duals **float64, _, _, _ uintptr) code // which stay the problem's
}

func (a *nlpAPI) functions() map[string]any {
	return map[string]any{
		"SCIPfindNlpi": &a.find, "SCIPcreateNlpiProblem": &a.create, "SCIPfreeNlpiProblem": &a.free, "SCIPaddNlpiVars": &a.addColumns,
		"SCIPaddNlpiConstraints": &a.addRows, "SCIPsetNlpiObjective": &a.setObjective, "SCIPsetNlpiInitialGuess": &a.setGuess,
		"SCIPsolveNlpiParam": &a.solve, "SCIPgetNlpiSolstat": &a.status, "SCIPgetNlpiSolution": &a.solution,
	}
}

// nlpParameters mirrors SCIP_NLPPARAM.
type nlpParameters struct {
	_                                               structs.HostLayout
	lowerLimit, tolerance, optimality, own, seconds float64
	iterations                                      int32
	verbosity, _                                    uint16
	fastFail                                        int32
	expectInfeasible, warmStart, _                  boolean
	caller                                          uintptr
}

const (
	locallyOptimal = 1 // a SCIP_NLPSOLSTAT; only "globally" comes before it

	localTolerance  = 1e-9
	localIterations = 300
)

// Descend goes from a point to a local optimum, with every column taken as continuous. The verdict Optimal means no
// more than that, and comes with duals and no bound. With any other there may still be a point, of unknown worth.
func Descend(ctx context.Context, p *milp.Problem, from []float64) (solver.Answer, error) {
	l, err := load(ctx)
	if l == nil {
		return solver.Unfinished(), err
	}
	return relay.New().Await(ctx, solver.Settings{}, nil, func() (solver.Answer, error) {
		answer := solver.Answer{Verdict: solver.Failed, Bound: math.Inf(-1)}
		err := l.with(ctx, func(in *instance) {
			d := descent{instance: in, problem: newProblem(p), nlpi: in.nlp.find(in.h, "ipopt")}
			if d.nlpi != 0 && in.did("start Ipopt", in.nlp.create(in.h, d.nlpi, &d.own, "gdpl")) { // a SCIP may be built without it
				defer in.nlp.free(in.h, d.nlpi, &d.own)
				d.solve(ctx, from, &answer)
			}
		})
		return answer, err
	})
}

// descent is one local solve.
type descent struct {
	*instance
	problem   *problem
	nlpi, own handle
	factors   []float64 // of the rows
}

func (d *descent) solve(ctx context.Context, from []float64, answer *solver.Answer) {
	p := d.problem
	parameters := nlpParameters{
		lowerLimit: -math.MaxFloat64, tolerance: localTolerance, optimality: localTolerance, seconds: math.MaxFloat64, iterations: localIterations,
	}
	if deadline, ok := ctx.Deadline(); ok {
		parameters.seconds = max(0, time.Until(deadline).Seconds()) + 0.1
	}
	var point, duals *float64
	if d.pass(); !d.ok() || d.nlp.setGuess(d.h, d.nlpi, d.own, p.inward(from), 0, 0, 0) != okay ||
		d.nlp.solve(d.h, d.nlpi, d.own, parameters) != okay || d.nlp.solution(d.h, d.nlpi, d.own, &point, &duals, 0, 0, 0) != okay || point == nil {
		return
	}
	answer.Point = p.outward(unsafe.Slice(point, len(p.Cost)))
	if d.nlp.status(d.h, d.nlpi, d.own) > locallyOptimal {
		return
	}
	answer.Verdict, answer.Duals = solver.Optimal, make([]float64, len(d.factors))
	if duals != nil {
		for r, dual := range unsafe.Slice(duals, len(d.factors)) { // it is positive where the upper side binds
			answer.Duals[r] = -dual * d.factors[r] / p.costScale
		}
	}
}

func (d *descent) pass() {
	p := d.problem
	lower, upper, objective := make([]float64, len(p.Cost)), make([]float64, len(p.Cost)), slices.Clone(p.curved)
	for col, cost := range p.linear {
		if lower[col], upper[col] = p.bounds(col); cost != 0 {
			objective = append(objective, ir.Term{Var: ir.VarID(col), Coef: cost})
		}
	}
	d.did("pass the columns to Ipopt", d.nlp.addColumns(d.h, d.nlpi, d.own, int32(len(lower)), lower, upper, 0))
	x := d.expressionsOf(p, func(col ir.VarID, e *handle) code { return d.exprIndex(d.h, e, int32(col), 0, 0) })
	for r := range p.RowStart {
		terms, least, most, factor := p.row(r)
		linear, curved := x.split(terms)
		if d.factors = append(d.factors, factor); d.ok() {
			d.did("pass a row to Ipopt", d.nlp.addRows(d.h, d.nlpi, d.own, 1, &least, &most, &linear.count, linear.colsAt(), linear.coefsAt(), &curved, 0))
		}
	}
	if linear, curved := x.split(objective); d.ok() {
		d.did("pass the objective to Ipopt", d.nlp.setObjective(d.h, d.nlpi, d.own, linear.count, linear.cols, linear.coefs, curved, 0))
	}
}

// sparse is the linear part of a row.
type sparse struct {
	count int32
	cols  []int32
	coefs []float64
}

func (s sparse) colsAt() **int32    { return new(unsafe.SliceData(s.cols)) }
func (s sparse) coefsAt() **float64 { return new(unsafe.SliceData(s.coefs)) }

// split returns the linear part of some terms, and an expression for the rest, or 0.
func (x *expressions) split(terms []ir.Term) (linear sparse, curved handle) {
	var rest ir.Affine
	for _, t := range terms {
		if _, isResult := x.functions.Find(t.Var); isResult {
			rest.Terms = append(rest.Terms, t)
		} else {
			linear = sparse{linear.count + 1, append(linear.cols, int32(t.Var)), append(linear.coefs, t.Coef)}
		}
	}
	if rest.Terms != nil {
		curved = x.sum(rest)
	}
	return linear, curved
}
