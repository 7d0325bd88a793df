package symbolic

import (
	"math"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/diag"
	"gdpl/internal/value"
)

// Simplified returns the number that an expression is, if its variables cancel.
func Simplified(v value.Value) value.Value {
	if v.Kind() == value.Linear && len(normalize(v.Ref().(*linear))) == 0 {
		return value.OfNumber(v.Num())
	}
	return v
}

// Multiply returns a * b.
func (al *Algebra) Multiply(a, b value.Value, atA, atB, at ast.Node) value.Value {
	if Is(a) && Is(b) {
		if a, b = Simplified(a), Simplified(b); Is(a) && Is(b) {
			d := diag.Errorf(at.Where(), "%s is not linear: both factors hold variables", fail.Excerpt(at))
			fail.With(d.Hint("if one factor is a binary, state each of its two cases in a disjunction"))
		}
	}
	if Is(a) {
		a, b, atA, atB = b, a, atB, atA
	}
	factor := concrete.Number(a, atA)
	if !Is(b) {
		other := concrete.Number(b, atB)
		return value.OfNumber(concrete.Checked(factor*other+0, math.IsInf(factor, 0) || math.IsInf(other, 0), at))
	}
	if math.IsInf(factor, 0) {
		fail.At(at, "the coefficient of a variable must be finite, but %s is %s", fail.Excerpt(atA), a)
	}
	s := al.NewSum()
	al.Add(&s, factor, b, atB)
	s.infinite = b.Kind() == value.Linear && math.IsInf(b.Num(), 0)
	return al.Total(&s, at)
}

// Divide returns a / b, a // b or a % b.
func (al *Algebra) Divide(op ast.Op, a, b value.Value, atA, atB, at ast.Node) value.Value {
	if a, b = Simplified(a), Simplified(b); Is(b) || Is(a) && op != "/" {
		fail.At(at, "%s is not linear: a variable may only be multiplied or divided by a number", fail.Excerpt(at))
	}
	divisor := concrete.Number(b, atB)
	if divisor == 0 {
		fail.At(at, "division by zero: %s is 0", fail.Excerpt(atB))
	}
	if Is(a) {
		s := al.NewSum()
		al.Add(&s, 1, a, atA)
		for i := range s.Terms {
			s.Terms[i].Coef /= divisor
		}
		return value.OfPart(value.Linear, concrete.Checked(s.constant.Sum()/divisor, s.infinite, at), s.linear)
	}
	dividend := concrete.Number(a, atA)
	result := dividend / divisor
	if op != "/" {
		quotient, remainder := concrete.FloorDivide(dividend, divisor)
		if result = quotient; op == "%" {
			result = remainder
		}
	}
	return value.OfNumber(concrete.Checked(result+0, math.IsInf(dividend, 0), at))
}

// Raise returns a ^ b.
func (al *Algebra) Raise(a, b value.Value, atA, atB, at ast.Node) value.Value {
	if a, b = Simplified(a), Simplified(b); Is(b) || Is(a) && concrete.Number(b, atB) != 1 {
		fail.At(at, "%s is not linear: it is a power with a variable in it", fail.Excerpt(at))
	}
	if Is(a) {
		return a
	}
	base, exponent := concrete.Number(a, atA), concrete.Number(b, atB)
	switch {
	case base == 0 && exponent < 0:
		fail.At(at, "division by zero: 0 is raised to the power %s", b)
	case base < 0 && exponent != math.Trunc(exponent):
		fail.At(at, "the negative number %s has no power %s", a, b)
	}
	return value.OfNumber(concrete.Checked(math.Pow(base, exponent), math.IsInf(base, 0) || math.IsInf(exponent, 0), at))
}
