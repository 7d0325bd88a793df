package scip

import (
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/solver"
)

// expressions builds SCIP's expressions for a problem's functions. A result is written out wherever it is read, which
// lets SCIP see which sums are convex, quadratic or conic. SCIP finds the common parts again by itself.
type expressions struct {
	*instance
	functions ir.Functions
	leaf      func(col ir.VarID, e *handle) code
	made      map[ir.VarID]handle
	raised    map[ir.VarID]bool // the columns that something may want larger
}

func (in *instance) expressionsOf(p *problem, leaf func(col ir.VarID, e *handle) code) *expressions {
	x := &expressions{instance: in, functions: p.Functions, leaf: leaf, made: map[ir.VarID]handle{}, raised: map[ir.VarID]bool{}}
	if !slices.ContainsFunc(p.Functions, func(f ir.Function) bool { return f.Op == ir.XLogX }) {
		return x
	}
	note := func(terms []ir.Term, hasLower, hasUpper bool) {
		for _, t := range terms {
			x.raised[t.Var] = x.raised[t.Var] || hasLower && t.Coef > 0 || hasUpper && t.Coef < 0
		}
	}
	note(p.curved, false, true)
	for r := range p.RowStart {
		terms, lower, upper, _ := p.row(r)
		note(terms, lower > -solver.Infinite, upper < solver.Infinite)
	}
	for _, f := range p.Functions {
		note(slices.Concat(f.Args[0].Terms, f.Last().Terms), true, true)
	}
	return x
}

// keep makes an expression and holds it until the instance is closed.
func (x *expressions) keep(create func(e *handle) code) (e handle) {
	if x.ok() && x.did("build an expression", create(&e)) {
		x.exprs = append(x.exprs, e)
	}
	return e
}

// of returns the expression of a column.
func (x *expressions) of(col ir.VarID) handle {
	if e, known := x.made[col]; known {
		return e
	}
	if f, isResult := x.functions.Find(col); isResult {
		x.made[col] = x.function(f)
	} else {
		x.made[col] = x.keep(func(e *handle) code { return x.leaf(col, e) })
	}
	return x.made[col]
}

func (x *expressions) sum(a ir.Affine) handle {
	if len(a.Terms) == 1 && a.Terms[0].Coef == 1 && a.Constant == 0 {
		return x.of(a.Terms[0].Var)
	}
	parts, coefs := make([]handle, len(a.Terms)), make([]float64, len(a.Terms))
	for i, t := range a.Terms {
		parts[i], coefs[i] = x.of(t.Var), t.Coef
	}
	return x.keep(func(e *handle) code { return x.exprSum(x.h, e, int32(len(parts)), parts, coefs, a.Constant, 0, 0) })
}

func (x *expressions) function(f ir.Function) handle {
	a := x.sum(f.Args[0])
	switch f.Op {
	case ir.Product:
		return x.product(a, x.sum(f.Args[1]))
	case ir.Quotient:
		return x.product(a, x.power(x.sum(f.Args[1]), -1))
	case ir.Power:
		if f.NeedsSign() && f.Exponent > 1 { // the same where a >= 0, and with no edge of a domain for SCIP to fall off
			return x.keep(func(e *handle) code { return x.exprSignPower(x.h, e, a, f.Exponent, 0, 0) })
		}
		return x.power(a, f.Exponent)
	case ir.Exp:
		return x.keep(func(e *handle) code { return x.exprExp(x.h, e, a, 0, 0) })
	case ir.Log:
		return x.keep(func(e *handle) code { return x.exprLog(x.h, e, a, 0, 0) })
	}
	if x.raised[f.Result] {
		// SCIP's entropy corrupts the LP when it is estimated from its other side, so this is a product. The shift keeps
		// SCIP from seeing through it, lets the argument be 0, and changes the value by less than its own size.
		const shift = 1e-8
		shifted := x.sum(ir.Affine{Terms: f.Args[0].Terms, Constant: f.Args[0].Constant + shift})
		return x.product(a, x.keep(func(e *handle) code { return x.exprLog(x.h, e, shifted, 0, 0) }))
	}
	entropy := x.keep(func(e *handle) code { return x.exprEntropy(x.h, e, a, 0, 0) }) // -a * log(a)
	return x.keep(func(e *handle) code { return x.exprSum(x.h, e, 1, []handle{entropy}, []float64{-1}, 0, 0, 0) })
}

func (x *expressions) product(a, b handle) handle {
	return x.keep(func(e *handle) code { return x.exprProduct(x.h, e, 2, []handle{a, b}, 1, 0, 0) })
}

func (x *expressions) power(a handle, exponent float64) handle {
	return x.keep(func(e *handle) code { return x.exprPower(x.h, e, a, exponent, 0, 0) })
}
