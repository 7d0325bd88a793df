package symbolic

import (
	"slices"

	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
)

// mostRepeated is how many terms may be repeated for each argument of an auxiliary, to do without its variable.
const mostRepeated = 8

// expand restates a comparison with a single maximum or choice in it, so that it needs no variable.
func (al *Algebra) expand(f *Formula) (Condition, bool) {
	for i := 0; i < len(f.Terms) && f.Terms[i].Var < 0; i++ {
		if aux := al.Auxiliary(f.Terms[i].Var); aux.Kind == Choice && aux.mayBeInfinite() { // which no variable can be
			rest := Affine{slices.Delete(slices.Clone(f.Terms), i, i+1), f.Constant}
			return al.total(al.byCases(f.Terms[i].Coef, aux, rest, f.Relation, f.link)), true
		}
	}
	t, rest := f.Terms[0], Affine{f.Terms[1:], f.Constant}
	aux := al.Auxiliary(t.Var)
	alone := len(rest.Terms) == 0 || rest.Terms[0].Var >= 0
	small := len(aux.Args) <= 2 || !aux.Shared && len(rest.Terms) <= mostRepeated
	// A choice keeps its variable, and so its row a price and a slack, unless only the cases can be closed.
	pays := aux.Kind == Max && aux.Depth == 0 || aux.Kind == Choice && aux.Open && len(rest.Terms) == 0 && (aux.Depth == 0 || !aux.Shared)
	if !alone || !small || !pays {
		return Condition{}, false
	}
	return al.total(al.byCases(t.Coef, aux, rest, f.Relation, f.link)), true
}

// Estimate returns the condition under which a variable is at least, at most or equal to a maximum or a choice.
func (al *Algebra) Estimate(t ir.VarID, r concrete.Relation, aux *Auxiliary) Condition {
	if aux.mayBeInfinite() {
		d := diag.Errorf(aux.Node.Where(), "%s may be infinite, so it can stand only in a comparison", fail.Excerpt(aux.Node))
		fail.With(d.Hint("rule that case out with a constraint, and give it a finite value"))
	}
	return al.total(al.byCases(-1, aux, Affine{Terms: []ir.Term{{Var: t, Coef: 1}}}, r, linkOf(aux)))
}

func linkOf(aux *Auxiliary) *concrete.Link {
	return &concrete.Link{Span: aux.Node.Where(), Left: aux.Node, Right: aux.Node}
}

// byCases relates coef * aux + rest to zero: max(a, b) <= c is a <= c and b <= c, and max(a, b) >= c is a >= c or b >= c.
func (al *Algebra) byCases(coef float64, aux *Auxiliary, rest Affine, r concrete.Relation, l *concrete.Link) Condition {
	if aux.Kind == Choice {
		return al.choiceByCases(coef, aux, rest, r, l)
	}
	if r == concrete.Equal {
		return al.bothSides(coef, aux, rest, l)
	}
	j := al.NewJunction(And, l)
	if coef > 0 != (r == concrete.AtMost) {
		j.Form = Or
	}
	for _, arg := range aux.Args {
		j.Add(al.compare(al.combine(coef, arg, rest, l), r, l))
	}
	return j.Result()
}

func (al *Algebra) bothSides(coef float64, aux *Auxiliary, rest Affine, l *concrete.Link) Condition {
	return al.Join(And, l, al.byCases(coef, aux, rest, concrete.AtMost, l), al.byCases(coef, aux, rest, concrete.AtLeast, l))
}
