// Package interval bounds nonlinear functions over ranges of their arguments, and arguments by a range of the result.
//
// Every range is closed, and rounded outward: it holds all that is asked for, and its ends need not be reached.
package interval

import (
	"math"

	"gdpl/internal/ir"
)

const (
	// slack is the share by which an end is moved outward. It covers a root, whose exponent is itself rounded.
	slack = 1e-13
	// largest keeps an end that has overflowed finite, and so able to be added to others.
	largest = 1e300
)

// Range is the numbers from Lower to Upper. Either may be infinite.
type Range struct{ Lower, Upper float64 }

var (
	// All is every number.
	All = Range{math.Inf(-1), math.Inf(1)}
	// None is the empty range.
	None = Range{math.Inf(1), math.Inf(-1)}

	positive = Range{0, math.Inf(1)}
)

// OfVar returns a variable's bounds.
func OfVar(v ir.Var) Range { return Range{v.Lower, v.Upper} }

// Of returns the range of an expression over the variables' bounds.
func Of(a ir.Affine, vars []ir.Var) Range {
	r := Range{a.Constant, a.Constant}
	var size Range
	for _, t := range a.Terms {
		part := OfVar(vars[t.Var]).Scaled(t.Coef)
		r.Lower, r.Upper = r.Lower+part.Lower, r.Upper+part.Upper
		size.Lower, size.Upper = size.Lower+math.Abs(part.Lower), size.Upper+math.Abs(part.Upper)
	}
	return Range{0 - sumUp(-r.Lower, size.Lower), sumUp(r.Upper, size.Upper)}
}

// sumUp rounds a sum of terms of some size upward. One that is 0 but for rounding is 0, so that 0.3 - 3 * 0.1 is
// at the edge of a domain, and not across a pole.
func sumUp(sum, size float64) float64 {
	const noise = 1e-15
	switch {
	case math.IsNaN(sum):
		return math.Inf(1)
	case math.IsInf(sum, 0) || sum == math.Trunc(sum):
		return sum
	case math.Abs(sum) <= noise*size:
		return 0
	}
	return sum + noise*size
}

// IsEmpty reports whether the range holds no number.
func (r Range) IsEmpty() bool {
	return !(r.Lower <= r.Upper) || math.IsInf(r.Lower, 1) || math.IsInf(r.Upper, -1)
}

// Has reports whether the range holds a number.
func (r Range) Has(x float64) bool { return r.Lower <= x && x <= r.Upper }

// Reach returns the size of the range's largest number.
func (r Range) Reach() float64 { return max(-r.Lower, r.Upper) }

// And returns what two ranges have in common.
func (r Range) And(s Range) Range { return Range{max(r.Lower, s.Lower), min(r.Upper, s.Upper)} }

// Or returns the least range that holds both.
func (r Range) Or(s Range) Range {
	switch {
	case r.IsEmpty() && s.IsEmpty():
		return None
	case r.IsEmpty():
		return s
	case s.IsEmpty():
		return r
	}
	return Range{min(r.Lower, s.Lower), max(r.Upper, s.Upper)}
}

// Scaled returns the range times a number that is not 0.
func (r Range) Scaled(factor float64) Range {
	if factor < 0 {
		return Range{factor*r.Upper + 0, factor*r.Lower + 0}
	}
	return Range{factor * r.Lower, factor * r.Upper}
}

// spanning returns the range between two computed numbers, rounded outward.
func spanning(a, b float64) Range { return Range{0 - up(-min(a, b)), up(max(a, b))} }

func up(x float64) float64 {
	if x != math.Trunc(x) || math.Abs(x) > 1<<53 && !math.IsInf(x, 0) {
		x += slack * math.Abs(x)
	}
	return max(x, -largest)
}

func (r Range) times(s Range) Range {
	if r.IsEmpty() || s.IsEmpty() {
		return None
	}
	least, most := math.Inf(1), math.Inf(-1)
	for _, a := range [...]float64{r.Lower, r.Upper} {
		for _, b := range [...]float64{s.Lower, s.Upper} {
			product := 0.0 // of 0 and an infinite end too
			if a != 0 && b != 0 {
				product = a * b
			}
			least, most = min(least, product), max(most, product)
		}
	}
	return spanning(least, most)
}

// power raises the part of a range that is not negative.
func (r Range) power(exponent float64) Range {
	if r = r.And(positive); r.IsEmpty() || exponent < 0 && r.Upper == 0 {
		return None
	}
	image := spanning(math.Pow(r.Lower+0, exponent), math.Pow(r.Upper, exponent))
	if image.Upper == 0 && r.Upper > 0 { // it has underflowed
		image.Upper = 1 / largest
	}
	return image
}

// over divides by a range without its 0, and keeps what lies within a third.
func (r Range) over(divisor, within Range) Range {
	above, below := r.times(divisor.power(-1)), r.times(divisor.Scaled(-1).power(-1)).Scaled(-1)
	return above.And(within).Or(below.And(within))
}
