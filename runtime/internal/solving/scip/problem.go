package scip

import (
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solver"
)

// Values of SCIP_VARTYPE.
const binaryVar, integerVar, continuousVar = 0, 1, 3

// problem is a problem as SCIP gets it. Its objective is turned to be minimised, and multiplied by costScale. SCIP
// takes only a linear one, so a last column bounds the nonlinear part. The columns of results are fixed and unused.
type problem struct {
	*milp.Problem
	costScale float64
	linear    []float64 // the costs
	curved    []ir.Term // the objective's terms in results
}

func newProblem(p *milp.Problem) *problem {
	own := &problem{Problem: p, costScale: 1, linear: make([]float64, len(p.Cost))}
	if len(p.Functions) > 0 { // a linear problem has been scaled
		own.costScale = raising(p.Cost)
	}
	for col, cost := range p.Cost {
		if cost *= own.factor(); own.isResult(ir.VarID(col)) && cost != 0 {
			own.curved = append(own.curved, ir.Term{Var: ir.VarID(col), Coef: cost})
		} else {
			own.linear[col] = cost
		}
	}
	return own
}

// factor is what the objective is multiplied by.
func (p *problem) factor() float64 {
	if p.Maximize {
		return -p.costScale
	}
	return p.costScale
}

// raising returns the factor that brings the largest of some coefficients up to 1, since tolerances are absolute.
func raising(coefs []float64) float64 {
	largest := 0.0
	for _, coef := range coefs {
		largest = max(largest, math.Abs(coef))
	}
	if largest == 0 || largest >= 1 {
		return 1
	}
	return math.Exp2(math.Ceil(-math.Log2(largest)))
}

func (p *problem) isResult(col ir.VarID) bool {
	_, found := p.Functions.Find(col)
	return found
}

func (p *problem) bounds(col int) (lower, upper float64) {
	if p.isResult(ir.VarID(col)) {
		return 0, 0
	}
	return finite(p.ColLower[col]), finite(p.ColUpper[col])
}

// row returns a row's terms and sides, and the factor that they have been multiplied by.
func (p *problem) row(r int) (terms []ir.Term, lower, upper, factor float64) {
	cols, coefs := p.Row(r)
	factor = raising(coefs)
	for at, col := range cols {
		terms = append(terms, ir.Term{Var: ir.VarID(col), Coef: factor * coefs[at]})
	}
	return terms, finite(factor * p.RowLower[r]), finite(factor * p.RowUpper[r]), factor
}

// inward turns a point into one of SCIP's, and outward turns it back. The results get their true values either way.
func (p *problem) inward(x []float64) []float64 {
	x = p.outward(x)
	if p.curved != nil {
		x = append(x, ir.Activity(p.curved, x))
	}
	for _, f := range p.Functions {
		x[f.Result] = 0
	}
	return x
}

func (p *problem) outward(x []float64) []float64 {
	x = slices.Clone(x[:len(p.Cost)])
	for _, f := range p.Functions {
		x[f.Result] = f.Value(x)
	}
	return x
}

// checkRange refuses numbers that SCIP would take for 0 or for infinite. A nonlinear problem cannot be scaled freely.
func (p *problem) checkRange() error {
	for col := range p.Cost {
		if p.ColLower[col] >= solver.Infinite || p.ColUpper[col] <= -solver.Infinite || math.Abs(p.Cost[col]) >= solver.Infinite {
			return &solver.RangeError{Origin: p.ColOrigin[col]}
		}
	}
	for r := range p.RowStart {
		terms, lower, upper, _ := p.row(r)
		if lower >= solver.Infinite || upper <= -solver.Infinite {
			return &solver.RangeError{Origin: p.RowOrigin[r]}
		}
		if err := p.checkTerms(terms, p.RowOrigin[r]); err != nil {
			return err
		}
	}
	for _, f := range p.Functions {
		if err := p.checkTerms(slices.Concat(f.Args[0].Terms, f.Last().Terms), p.ColOrigin[f.Result]); err != nil {
			return err
		}
	}
	return nil
}

func (p *problem) checkTerms(terms []ir.Term, origin ir.OriginID) error {
	// SCIP drops a coefficient up to the first, which matters if the term can pass the second. Beyond the third it
	// no longer propagates.
	const epsilon, negligible, huge = 1e-9, 1e-7, 1e15
	least, most, lost := 1.0, 1.0, false
	for _, t := range terms {
		size := math.Abs(t.Coef)
		least, most = min(least, size), max(most, size)
		lost = lost || size <= epsilon && size*max(-p.ColLower[t.Var], p.ColUpper[t.Var]) > negligible
	}
	if lost || most > huge {
		return &solver.RangeError{Origin: origin, Low: least, High: most}
	}
	return nil
}

// pass hands a problem to SCIP.
func (in *instance) pass(p *problem) {
	for col := range p.Cost {
		lower, upper := p.bounds(col)
		in.addColumn(lower, upper, p.linear[col], p.Integer[col])
	}
	x := in.expressionsOf(p, func(col ir.VarID, e *handle) code { return in.exprVar(in.h, e, in.vars[col], 0, 0) })
	for r := 0; r < len(p.RowStart) && in.ok(); r++ {
		terms, lower, upper, _ := p.row(r)
		x.addRow(nameOf("r", r), terms, lower, upper)
	}
	if p.curved != nil {
		in.addColumn(-solver.Infinite, solver.Infinite, 1, false)
		x.addRow("objective", append(slices.Clip(p.curved), ir.Term{Var: ir.VarID(len(p.Cost)), Coef: -1}), -solver.Infinite, 0)
	}
	if in.ok() {
		in.did("take the objective", in.addOffset(in.h, p.factor()*p.Offset))
	}
}

func (in *instance) addColumn(lower, upper, cost float64, integer bool) {
	var v handle
	kind := int32(continuousVar)
	if integer {
		const noise = 1e-9
		if kind, lower, upper = integerVar, math.Ceil(lower-noise), math.Floor(upper+noise); lower >= 0 && upper <= 1 {
			kind = binaryVar
		}
	}
	if in.ok() && in.did("take a column", in.createVar(in.h, &v, nameOf("x", len(in.vars)), lower, upper, cost, kind)) {
		in.vars = append(in.vars, v)
		in.did("take a column", in.addVar(in.h, v))
	}
}

func (x *expressions) addRow(name string, terms []ir.Term, lower, upper float64) {
	if !x.ok() {
		return
	}
	var row handle
	vars, coefs := make([]handle, len(terms)), make([]float64, len(terms))
	for i, t := range terms {
		vars[i], coefs[i] = x.vars[t.Var], t.Coef
	}
	if !x.functions.AnyIn(terms) {
		x.did("take a row", x.createLinear(x.h, &row, name, int32(len(vars)), vars, coefs, lower, upper))
	} else if e := x.sum(ir.Affine{Terms: terms}); x.ok() {
		x.did("take a row", x.createNonlinear(x.h, &row, name, e, lower, upper))
	}
	if x.ok() {
		x.did("take a row", x.addCons(x.h, row))
		x.releaseCons(x.h, &row)
	}
}
