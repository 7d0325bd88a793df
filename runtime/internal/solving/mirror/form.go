package mirror

import (
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/duality"
)

// Numbers are the same if they differ by this share of their size, and never if by more than the second figure. That covers
// the rounding of a few sums, and is far within what an LP allows.
const sameShare, sameAtMost = 1e-12, 1e-10

// form is terms plus a constant. The terms are in order, as a row's are.
type form struct {
	terms    []ir.Term
	constant float64
	size     float64 // of the numbers that the constant was summed from
}

var one = form{constant: 1}

func variable(id ir.VarID) form { return form{terms: []ir.Term{{Var: id, Coef: 1}}} }

// plus adds a multiple of another form, and drops the terms that cancel.
func (f form) plus(multiple float64, other form) form {
	terms := slices.Clone(f.terms)
	for _, t := range other.terms {
		t.Coef *= multiple
		at, found := slices.BinarySearchFunc(terms, t, func(a, b ir.Term) int { return int(a.Var - b.Var) })
		switch {
		case !found:
			terms = slices.Insert(terms, at, t)
		case isSame(terms[at].Coef, -t.Coef, 0):
			terms = slices.Delete(terms, at, at+1)
		default:
			terms[at].Coef += t.Coef
		}
	}
	size := max(f.size, math.Abs(f.constant), math.Abs(multiple)*max(other.size, math.Abs(other.constant)))
	return form{terms, f.constant + multiple*other.constant, size}
}

func isSame(a, b, size float64) bool {
	return math.Abs(a-b) <= min(sameShare*max(math.Abs(a), size), sameAtMost)
}

func (f form) coef(id ir.VarID) float64 {
	if at := slices.IndexFunc(f.terms, func(t ir.Term) bool { return t.Var == id }); at >= 0 {
		return f.terms[at].Coef
	}
	return 0
}

// followsFrom reports whether a form is at most 0 if another is, by having the same terms but for a factor.
func (f form) followsFrom(other form) bool {
	if len(f.terms) != len(other.terms) {
		return false
	}
	factor := 1.0
	if len(f.terms) > 0 {
		factor = f.terms[0].Coef / other.terms[0].Coef
	}
	rest := f.plus(-factor, other)
	return factor > 0 && len(rest.terms) == 0 && (rest.constant <= 0 || isSame(rest.constant, 0, rest.size))
}

// most returns a form's largest value in a box.
func (f form) most(vars []ir.Var) float64 {
	most := f.constant
	for _, t := range f.terms {
		most -= duality.Least(-t.Coef, vars[t.Var].Lower, vars[t.Var].Upper)
	}
	return most
}
