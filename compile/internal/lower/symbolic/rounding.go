package symbolic

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// Floor returns the greatest whole number that is not above v, or with a sign of -1, the least that is not below.
func (al *Algebra) Floor(sign float64, v value.Value, at ast.Node) value.Value {
	return al.floor(sign, al.KeptAffine(sign, v, at), 1, at)
}

// floor returns factor * floor(a / divisor), for a positive divisor.
func (al *Algebra) floor(factor float64, a Affine, divisor float64, at ast.Node) value.Value {
	if math.IsInf(a.Constant, 0) || math.IsInf(divisor, 0) {
		fail.At(at, "%s is undefined, as it holds both a variable and inf", fail.Excerpt(at))
	}
	if quotient := al.scaled(1/divisor, a); al.IsIntegral(quotient) {
		s := al.NewSum()
		s.addAffine(factor, quotient)
		return al.Total(&s, at)
	}
	aux := &Auxiliary{Kind: Floor, Name: "rounded", Node: at, Args: []Affine{a}, Divisor: divisor}
	aux.Var, aux.Open = al.QuotientOf(aux), !al.IsExact(aux)
	return al.ofAuxiliary(factor, al.newAuxiliary(aux, al.Defined(a, at)), at)
}

// QuotientOf returns the range of the whole quotient of a floor or a remainder.
func (al *Algebra) QuotientOf(aux *Auxiliary) ir.Var {
	lower, upper := al.Bounds(aux.Args[0])
	return ir.Var{Lower: math.Floor(value.Snap(lower / aux.Divisor)), Upper: math.Floor(value.Snap(upper / aux.Divisor)), Integer: true}
}

// IsExact reports whether the dividend of a floor moves in steps, so that being below the next multiple is closed.
func (al *Algebra) IsExact(floor *Auxiliary) bool {
	_, ok := al.wholeScale(floor.Args[0].Terms, floor.Divisor)
	return ok
}

// floorDivide returns v // divisor, or v % divisor, which has the divisor's sign.
func (al *Algebra) floorDivide(op ast.Op, v value.Value, divisor float64, at ast.Node) value.Value {
	sign := math.Copysign(1, divisor)
	a, size := al.KeptAffine(sign, v, at), sign*divisor
	if op == "//" {
		return al.floor(1, a, size, at)
	}
	if al.IsIntegral(a) && value.IsWhole(size) {
		aux := &Auxiliary{Var: ir.Var{Upper: size - 1, Integer: true}, Kind: Remainder, Name: "remainder", Node: at, Args: []Affine{a}, Divisor: size}
		return al.ofAuxiliary(sign, al.newAuxiliary(aux, al.Defined(a, at)), at)
	}
	s := al.NewSum()
	s.addAffine(sign, a)
	al.Add(&s, 1, al.floor(-divisor, a, size, at), at)
	return al.Total(&s, at)
}

// Leftover relates what is left of a dividend, after so many times its divisor, to an expression.
func (al *Algebra) Leftover(aux *Auxiliary, quotient ir.VarID, r concrete.Relation, to Affine) Condition {
	s, l := al.NewSum(), linkOf(aux)
	s.addAffine(1, aux.Args[0])
	s.addAffine(-1, to)
	s.Terms = append(s.Terms, ir.Term{Var: quotient, Coef: -aux.Divisor})
	return al.total(al.compare(al.finish(&s, l), r, l))
}

// wholeScale returns a factor that makes some terms whole at every point, and some other numbers too. There is
// none if a variable is continuous, or if the steps would be too fine for a solver to tell apart.
func (al *Algebra) wholeScale(terms []ir.Term, numbers ...float64) (float64, bool) {
	const finest, largest = 1000, 1e6
	for _, t := range terms {
		if numbers = append(numbers, math.Abs(t.Coef)); !al.variable(t.Var).Integer {
			return 0, false
		}
	}
	isFraction := func(x float64) bool { return !value.IsWhole(value.Snap(x)) }
	if !slices.ContainsFunc(numbers, isFraction) {
		return 1, true
	}
	for _, scale := range []float64{1 / slices.Min(numbers), 1} {
		for _, x := range numbers {
			times := 1.0
			for times <= finest && isFraction(x*scale*times) {
				times++
			}
			if scale *= times; times > finest {
				scale = math.Inf(1)
				break
			}
		}
		if scale*slices.Max(numbers) <= largest {
			return scale, true
		}
	}
	return 0, false
}
