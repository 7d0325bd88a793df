package symbolic

// `if e > 0 then a else b` on reals has an open side, e < 0 or e > 0, which no row can state. What a - b does at
// e == 0 decides whether that matters. Tiered prices are the usual case: a tariff is continuous there, and a
// discount jumps the way that the buyer wants.

import (
	"cmp"
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// jump is the range of a choice's first argument less its second, on the boundary of its condition.
type jump struct{ lower, upper float64 }

// inward returns the expression that is positive where an inequality holds, and negative where it fails.
func (al *Algebra) inward(c Condition) (e Affine, ok bool) {
	if c.Form != ComparisonForm || c.Relation == concrete.Equal || c.Relation == concrete.Unequal {
		return Affine{}, false
	}
	if c.Relation&concrete.Greater == 0 != c.Negated {
		return al.scaled(-1, c.Affine), true
	}
	return al.scaled(1, c.Affine), true
}

// along writes a as slope * e + offset, if it is.
func along(a, e Affine) (slope, offset float64, ok bool) {
	if len(a.Terms) == 0 {
		return 0, a.Constant, true
	}
	slope = a.Terms[0].Coef / e.Terms[0].Coef
	same := func(s, t ir.Term) bool { return s.Var == t.Var && value.Near(s.Coef, slope*t.Coef) }
	if !value.Near(a.Constant, slope*e.Constant) {
		offset = a.Constant - slope*e.Constant
	}
	return slope, offset, slices.EqualFunc(a.Terms, e.Terms, same)
}

// hinges returns what is step where e > 0, and 0 elsewhere, if step is a continuous function of e that is 0 at e == 0.
//
// Just inside the boundary each maximum in step equals one of its arguments, which makes step a line there. So the
// result is that line's slope times max(e, 0), plus each maximum's excess over that argument if it bends further in.
// Such an excess is 0 up to its bend, and so for all e <= 0. A maximum that bends outside has no excess inside.
func (al *Algebra) hinges(name string, step, e Affine, at ast.Node) (Affine, bool) {
	line, bends := step, Affine{}
	for _, t := range step.Terms {
		if t.Var >= 0 {
			break
		}
		aux := al.Auxiliary(t.Var)
		if aux.Kind != Max || len(aux.Args) != 2 || aux.Defined != Known(true) {
			continue
		}
		slope, offset, ok := along(al.combine(-1, aux.Args[1], aux.Args[0], at), e)
		if !ok {
			continue
		}
		near := aux.Args[1]
		if cmp.Or(offset, slope) > 0 {
			near = aux.Args[0]
		}
		excess := al.combine(-1, near, Affine{Terms: []ir.Term{{Var: t.Var, Coef: 1}}}, at)
		if line = al.combine(-t.Coef, excess, line, at); slope*offset < 0 {
			bends = al.combine(t.Coef, excess, bends, at)
		}
	}
	slope, offset, ok := along(line, e)
	if !ok || offset != 0 || slope == 0 && al.isPartial(e.Terms) {
		return Affine{}, false
	}
	if slope == 0 {
		return bends, true
	}
	return al.combine(slope, Affine{Terms: []ir.Term{{Var: al.maximum(name, []Affine{e, {}}, at), Coef: 1}}}, bends, at), true
}

// jumpOf bounds step where e == 0.
func (al *Algebra) jumpOf(step, e Affine, at ast.Node) jump {
	// An auxiliary holds only earlier ones, which stand after it, so one pass reaches them all.
	for i := 0; i < len(step.Terms) && step.Terms[i].Var < 0; {
		t := step.Terms[i]
		if known, ok := al.onBoundary(al.Auxiliary(t.Var), e, at); ok {
			step = al.combine(t.Coef, known, Affine{slices.Delete(slices.Clone(step.Terms), i, i+1), step.Constant}, at)
		} else {
			i++
		}
	}
	// Adding a multiple of e changes nothing there, so take the one that cancels a variable.
	if i := slices.IndexFunc(step.Terms, func(t ir.Term) bool { return t.Var == e.Terms[0].Var }); i >= 0 {
		step = al.combine(-step.Terms[i].Coef/e.Terms[0].Coef, e, step, at)
	}
	lower, upper := al.Bounds(step)
	return jump{lower, upper}
}

// onBoundary returns what an auxiliary equals where e == 0, if that decides its case.
func (al *Algebra) onBoundary(aux *Auxiliary, e Affine, at ast.Node) (known Affine, ok bool) {
	var first bool
	switch {
	case aux.Kind == Max && len(aux.Args) == 2:
		var offset float64
		_, offset, ok = along(al.combine(-1, aux.Args[1], aux.Args[0], at), e)
		first = offset > 0
	case aux.Kind == Truth, aux.Kind == Choice && len(aux.Args) == 2 && !aux.mayBeInfinite():
		c := aux.Conditions[0]
		if c.Formula == nil || c.Form != ComparisonForm {
			return Affine{}, false
		}
		var offset float64
		_, offset, ok = along(c.Affine, e)
		first = c.Relation.Accepts(cmp.Compare(offset, 0)) != c.Negated
	default:
		return Affine{}, false
	}
	switch {
	case aux.Kind == Truth:
		return Affine{Constant: value.OfTruth(first).Num()}, ok
	case first:
		return aux.Args[0], ok
	default:
		return aux.Args[1], ok
	}
}

// closedIf adds its boundary to the condition of one of a choice's two cases, if that lets in no new point: on the
// boundary, that case's comparison with zero must imply the other's. The first side exceeds the second by coef times the jump.
func (al *Algebra) closedIf(c Condition, j jump, coef float64, r concrete.Relation) Condition {
	if c.Formula == nil || c.Relation&concrete.Equal != 0 != c.Negated {
		return c
	}
	lower, upper := math.Min(coef*j.lower, coef*j.upper), math.Max(coef*j.lower, coef*j.upper)
	if r != concrete.AtLeast && !(lower >= 0) || r != concrete.AtMost && !(upper <= 0) {
		return c
	}
	open := c.Relation
	if c.Negated {
		open = open.Negated()
	}
	return al.compare(c.Affine, open|concrete.Equal, c.link)
}
