package symbolic

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// OfFew applies a function to an expression that is one of a few numbers, as speed[n] and 1 + on are, by applying it
// to each of them. It declines any other expression, and a function that is not finite at them all.
func (al *Algebra) OfFew(v value.Value, f func(float64) float64, at ast.Node) (value.Value, bool) {
	a, finite := al.AffineOf(v, at), true
	if len(a.Terms) != 1 {
		return v, false
	}
	t := a.Terms[0]
	image := func(x float64) float64 {
		y := f(t.Coef*x + a.Constant)
		finite = finite && !math.IsNaN(y) && !math.IsInf(y, 0)
		return y
	}
	if al.isPick(a) {
		pick := al.Auxiliary(t.Var)
		aux := &Auxiliary{Name: pick.Name, Node: at, Conditions: slices.Clone(pick.Conditions)}
		for _, arg := range pick.Args {
			aux.Args = append(aux.Args, Affine{Constant: image(arg.Constant)})
		}
		if !finite {
			return v, false
		}
		return al.ofAuxiliary(1, al.choice(aux, pick.Defined), at), true
	}
	if !al.isZeroOrOne(t.Var) {
		return v, false
	}
	off, on := image(0), image(1)
	if !finite || on == off && al.isPartial(a.Terms) { // a constant would no longer ask for its index
		return v, false
	}
	s := al.NewSum()
	s.addAffine(1, Affine{[]ir.Term{{Var: t.Var, Coef: on - off}}, off})
	return Simplified(al.Total(&s, at)), true
}

// quotientOfFew returns a / b for a divisor that is one of a few numbers.
func (al *Algebra) quotientOfFew(a, b value.Value, atA, at ast.Node) (value.Value, bool) {
	if a.Kind() == value.Number {
		return al.OfFew(b, func(x float64) float64 { return a.Num() / x }, at)
	}
	inverse, ok := al.OfFew(b, func(x float64) float64 { return 1 / x }, at)
	if !ok {
		return a, false
	}
	return al.Multiply(a, inverse, atA, at, at), true
}

// powerOfFew returns a ^ b, if one is a number and the other is one of a few.
func (al *Algebra) powerOfFew(a, b value.Value, at ast.Node) (value.Value, bool) {
	switch {
	case Is(a) && b.Kind() == value.Number:
		return al.OfFew(a, func(x float64) float64 { return math.Pow(x, b.Num()) }, at)
	case Is(b) && a.Kind() == value.Number:
		return al.OfFew(b, func(x float64) float64 { return math.Pow(a.Num(), x) }, at)
	}
	return a, false
}
