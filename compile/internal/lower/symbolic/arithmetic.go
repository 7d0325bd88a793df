package symbolic

import (
	"math"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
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
			return al.product(al.finiteFactor(a, atA), al.finiteFactor(b, atB), at)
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
	if factor == 0 && len(al.auxiliaries) > 0 && b.Kind() != value.Variable {
		// An entry that variables pick must exist, whatever its weight.
		if defined := al.Defined(al.AffineOf(b, atB), at); defined != Known(true) {
			return al.ofAuxiliary(1, al.choice(&Auxiliary{Name: "entry", Node: at, Args: []Affine{{}}, Conditions: []Condition{Known(true)}}, defined), at)
		}
	}
	s := al.NewSum()
	al.Add(&s, factor, b, atB)
	s.infinite = b.Kind() == value.Linear && math.IsInf(b.Num(), 0)
	return al.Total(&s, at)
}

func (al *Algebra) finiteFactor(v value.Value, at ast.Node) Affine {
	a := al.KeptAffine(1, v, at)
	if math.IsInf(a.Constant, 0) {
		fail.At(at, "the coefficient of a variable must be finite, but %s holds inf", fail.Excerpt(at))
	}
	return a
}

// Divide returns a / b, a // b or a % b.
func (al *Algebra) Divide(op ast.Op, a, b value.Value, atA, atB, at ast.Node) value.Value {
	if a, b = Simplified(a), Simplified(b); Is(b) && op == "/" {
		if quotient, ok := al.quotientOfFew(a, b, atA, at); ok {
			return quotient
		}
		return al.quotient(a, b, atA, atB, at)
	}
	if Is(b) {
		fail.At(at, "%s needs a number on its right, but %s holds variables", op, fail.Excerpt(atB))
	}
	divisor := concrete.Number(b, atB)
	if divisor == 0 {
		fail.At(at, "division by zero: %s is 0", fail.Excerpt(atB))
	}
	if Is(a) && op != "/" {
		return al.floorDivide(op, a, divisor, at)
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
	a, b = Simplified(a), Simplified(b)
	if power, ok := al.powerOfFew(a, b, at); ok {
		return power
	}
	if Is(a) || Is(b) {
		return al.power(a, b, atA, atB, at)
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
