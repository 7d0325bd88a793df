package interval

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// Args holds a range for each argument of a function. With one argument, the second means nothing.
type Args [2]Range

// ArgsOf returns the ranges of a function's arguments over the variables' bounds.
func ArgsOf(f ir.Function, vars []ir.Var) (args Args) {
	for i, arg := range f.Args {
		args[i] = Of(arg, vars)
	}
	return args
}

// Image returns the values that a function takes where it has one.
func Image(f ir.Function, args Args) Range {
	a := withRim(f, args[0])
	switch {
	case a.IsEmpty():
		return None
	case f.Op == ir.Product:
		return a.times(args[1])
	case f.Op == ir.Quotient:
		return a.over(args[1], All)
	case f.Op == ir.Exp:
		return exp(a)
	case f.Op == ir.Log:
		return log(a)
	case f.Op == ir.XLogX:
		return xLogX(f, a.And(positive))
	case f.NeedsSign():
		return a.power(f.Exponent)
	}
	return a.power(f.Exponent).Or(a.Scaled(-1).power(f.Exponent).Scaled(parity(f)))
}

// Preimage narrows the arguments to where a function has a value, and that value lies in a range.
func Preimage(f ir.Function, args Args, result Range) Args {
	a, b := withRim(f, args[0]), args[1]
	switch {
	case f.Op == ir.Product:
		a = factor(result, b, a)
		b = factor(result, a, b)
	case f.Op == ir.Quotient:
		a = a.And(result.times(b))
		b = factor(a, result, b)
	case f.Op == ir.Exp:
		a = a.And(log(result))
	case f.Op == ir.Log:
		a = a.And(exp(result))
	case f.Op == ir.XLogX: // x * log(x) >= x from e on
		a = a.And(Range{0, max(math.E, result.Upper)})
	case f.NeedsSign():
		a = a.And(result.power(1 / f.Exponent))
	default:
		a = a.And(result.power(1 / f.Exponent)).Or(a.And(result.Scaled(parity(f)).power(1 / f.Exponent).Scaled(-1)))
	}
	return Args{a, b}
}

// withRim takes an argument that misses a closed domain by noise alone for 0.
func withRim(f ir.Function, a Range) Range {
	if f.NeedsSign() && !f.HasPole() && a.Upper < 0 && a.Upper >= -ir.Rim {
		return Range{}
	}
	return a
}

// parity returns what a whole power makes of -1.
func parity(f ir.Function) float64 { return math.Pow(-1, f.Exponent) }

// factor narrows x to where x times the other factor can be the product.
func factor(product, other, x Range) Range {
	if product.Has(0) && other.Has(0) {
		return x
	}
	return product.over(other, x)
}

func exp(a Range) Range {
	if a.IsEmpty() {
		return None
	}
	image := spanning(math.Exp(a.Lower), math.Exp(a.Upper))
	image.Upper = max(image.Upper, 1/largest) // in case it has underflowed
	return image
}

func log(a Range) Range {
	if a.IsEmpty() || a.Upper <= 0 {
		return None
	}
	return spanning(math.Log(max(a.Lower, 0)), math.Log(a.Upper))
}

// xLogX is convex, and least at 1/e.
func xLogX(f ir.Function, a Range) Range {
	if a.IsEmpty() {
		return None
	}
	return spanning(f.Of(min(max(1/math.E, a.Lower), a.Upper), 0), max(f.Of(a.Lower, 0), f.Of(a.Upper, 0)))
}

// Slopes returns a range that has the signs of a function's slope in each argument.
func Slopes(f ir.Function, args Args) Args {
	switch f.Op {
	case ir.Product:
		return Args{args[1], args[0]}
	case ir.Quotient:
		return Args{args[1], args[0].Scaled(-1)}
	case ir.XLogX:
		return Args{All}
	case ir.Power:
		if f.NeedsSign() || parity(f) < 0 {
			return Args{positive.Scaled(f.Exponent)}
		}
		return Args{args[0].Scaled(f.Exponent)}
	}
	return Args{positive}
}

// IsSteep reports whether a function is a root whose argument can be 0, where its slope is infinite. A solver makes
// an error of 1e-9 there into one of 1e-5.
func IsSteep(f ir.Function, arg Range) bool {
	return f.Op == ir.Power && f.Exponent > 0 && f.Exponent < 1 && arg.Lower <= ir.Rim
}

// OfResults returns the variables with each function's result bounded by its image.
func OfResults(functions ir.Functions, vars []ir.Var) []ir.Var {
	vars = slices.Clone(vars)
	for _, f := range functions {
		image := Image(f, ArgsOf(f, vars))
		vars[f.Result].Lower, vars[f.Result].Upper = image.Lower, image.Upper
	}
	return vars
}
