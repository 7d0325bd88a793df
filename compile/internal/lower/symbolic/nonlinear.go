package symbolic

import (
	"math"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/interval"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// nonlinear returns factor times a function of some kept expressions.
func (al *Algebra) nonlinear(factor float64, f ir.Function, at ast.Node, args ...Affine) value.Value {
	aux := al.newNonlinear(f, at, args...)
	return al.ofAuxiliary(factor, al.newAuxiliary(aux, al.definedForAll(args, at)), at)
}

var functionNames = []string{"product", "quotient", "power", "exp", "log", "product"}

func (al *Algebra) newNonlinear(f ir.Function, at ast.Node, args ...Affine) *Auxiliary {
	aux := &Auxiliary{Kind: Nonlinear, Function: f, Name: functionNames[f.Op], Node: at, Args: args, HasDomain: f.IsPartial()}
	aux.Integer = f.Op == ir.Product || f.Op == ir.Power && !f.IsPartial()
	var ranges interval.Args
	for i, arg := range args {
		ranges[i].Lower, ranges[i].Upper = al.Bounds(arg)
		aux.Integer = aux.Integer && al.IsIntegral(arg)
	}
	image := interval.Image(f, ranges)
	aux.Lower, aux.Upper = image.Lower, image.Upper
	return aux
}

// nonlinearProduct multiplies two expressions of which neither is a choice. A solver makes much more of a square, and
// of x * log(x), than of their factors. A square stays a Product here, since x * x == 0 is linear.
func (al *Algebra) nonlinearProduct(x, y Affine, at ast.Node) value.Value {
	for _, pair := range [...][2]Affine{{x, y}, {y, x}} {
		if log, other := pair[0], pair[1]; len(log.Terms) == 1 && log.Constant == 0 && log.Terms[0].Var < 0 {
			if aux := al.Auxiliary(log.Terms[0].Var); aux.Kind == Nonlinear && aux.Function.Op == ir.Log {
				if k, ok := ratio(other, aux.Args[0]); ok {
					return al.nonlinear(k*log.Terms[0].Coef, ir.Function{Op: ir.XLogX}, at, aux.Args[0])
				}
			}
		}
	}
	k, isSquare := ratio(x, y)
	aux := al.newNonlinear(ir.Function{Op: ir.Product}, at, x, y)
	if isSquare {
		aux = al.newNonlinear(ir.Function{Op: ir.Power, Exponent: 2}, at, y)
		aux.Args = []Affine{y, y}
	} else {
		k = 1
	}
	aux.Kind = Product
	return al.ofAuxiliary(k, al.newAuxiliary(aux, al.definedForAll(aux.Args, at)), at)
}

// quotient divides by an expression in variables.
func (al *Algebra) quotient(a, b value.Value, atA, atB, at ast.Node) value.Value {
	dividend, divisor := al.finiteFactor(a, atA), al.finiteFactor(b, atB)
	switch {
	case len(dividend.Terms) > 0:
		return al.nonlinear(1, ir.Function{Op: ir.Quotient}, at, dividend, divisor)
	case dividend.Constant == 0:
		return value.OfNumber(0)
	}
	return al.nonlinear(dividend.Constant, ir.Function{Op: ir.Power, Exponent: -1}, at, divisor)
}

// power returns a ^ b, where at least one holds variables.
func (al *Algebra) power(a, b value.Value, atA, atB, at ast.Node) value.Value {
	if Is(b) { // a ^ b is exp(b * log(a))
		if Is(a) {
			return al.Apply("exp", al.Multiply(b, al.Apply("log", a, atA, at), atB, at, at), at, at)
		}
		base := concrete.Number(a, atA)
		if !(base > 0) || math.IsInf(base, 0) {
			fail.At(at, "a power with variables in its exponent needs a finite positive base, but %s is %s", fail.Excerpt(atA), a)
		}
		return al.Apply("exp", al.Multiply(b, value.OfNumber(math.Log(base)), atB, at, at), at, at)
	}
	switch exponent := concrete.Number(b, atB); {
	case math.IsInf(exponent, 0):
		fail.At(at, "the exponent of a variable must be finite, but %s is %s", fail.Excerpt(atB), b)
	case exponent == 0:
		return value.OfNumber(1)
	case exponent != 1:
		return al.unary(ir.Function{Op: ir.Power, Exponent: value.Snap(exponent)}, a, atA, at)
	}
	return a
}

var builtinFunctions = map[string]ir.Function{"sqrt": {Op: ir.Power, Exponent: 0.5}, "exp": {Op: ir.Exp}, "log": {Op: ir.Log}}

// TakesVariables reports whether Apply knows a built-in function.
func TakesVariables(name string) bool {
	_, ok := builtinFunctions[name]
	return ok
}

// Apply returns sqrt, exp or log of an expression.
func (al *Algebra) Apply(name string, v value.Value, atV, at ast.Node) value.Value {
	return al.unary(builtinFunctions[name], v, atV, at)
}

// unary applies a function of one argument. Of what takes only a few values, it is linear.
func (al *Algebra) unary(f ir.Function, v value.Value, atV, at ast.Node) value.Value {
	a := al.finiteFactor(v, atV)
	if len(a.Terms) == 0 {
		return value.OfNumber(concrete.Checked(f.Of(a.Constant, 0), false, at))
	}
	if image, ok := al.OfFew(v, func(x float64) float64 { return f.Of(x, 0) }, at); ok {
		return image
	}
	return al.nonlinear(1, f, at, a)
}

// HasDomain reports whether some terms hold a nonlinear function that lacks a value somewhere.
func (al *Algebra) HasDomain(terms []ir.Term) (has bool) {
	al.eachAuxiliary(terms, func(aux *Auxiliary) { has = has || aux.HasDomain })
	return has
}

// ratio returns the number that one expression is of another, if there is one.
func ratio(a, b Affine) (float64, bool) {
	if len(a.Terms) == 0 || len(b.Terms) == 0 {
		return 0, false
	}
	slope, offset, ok := along(a, b)
	return slope, ok && offset == 0
}
