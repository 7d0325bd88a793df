package symbolic

import (
	"cmp"
	"math"

	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
)

// Unfold rewrites a condition as a known truth, a literal, a junction, or a comparison with <=, >= or == that is
// not negated.
func (al *Algebra) Unfold(c Condition) Condition { return al.unfold(c, nil) }

// Alternatives flattens an Or, and unfolds its parts. If one is left, it returns that.
func (al *Algebra) Alternatives(c Condition) Condition {
	either := al.NewJunction(Or, c.Node)
	either.decided = al.gather(either.Formula, c, c)
	return either.Result()
}

// unfold is Unfold for a condition that stands in the given Or, if any.
func (al *Algebra) unfold(c Condition, within *Condition) Condition {
	switch {
	case c.Formula == nil:
		return c
	case c.Form == Iff:
		a, b := c.Parts[0], c.Part(1)
		if c.Compares {
			return al.Join(Or, c.Node, al.Join(And, a.Node, a, b), al.Join(And, b.Node, a.Not(), b.Not()))
		}
		return al.Join(And, c.Node, al.Join(Or, c.Node, a.Not(), b), al.Join(Or, c.Node, a, b.Not()))
	case c.Form != ComparisonForm:
		return c
	case c.Negated || c.Relation&concrete.Equal == 0:
		if l, ok := al.plainLiteral(c); ok {
			return al.ofLiteral(l, c.Node)
		}
		return al.unfold(al.onIntegers(c, within), within)
	case c.Terms[0].Var < 0:
		if expanded, ok := al.expand(c.Formula); ok {
			return al.unfold(expanded, within)
		}
	}
	return c
}

// onIntegers restates a strict or negated comparison, which is exact only on integers: a < 0 is a + 1 <= 0.
func (al *Algebra) onIntegers(c Condition, within *Condition) Condition {
	r := c.Relation
	if c.Negated {
		if r = r.Negated(); !al.isIntegral(c.Affine) {
			al.failNotIntegral(c.link, cmp.Or(c.link.Relation, c.Relation), func() string { return otherAlternatives(c, within) })
		}
	}
	whole := math.Round(c.Constant)
	if r&concrete.Equal != 0 {
		return al.compare(Affine{c.Terms, whole}, r, c.link)
	}
	either := al.NewJunction(Or, c.Node)
	if r&concrete.Less != 0 {
		either.Add(al.compare(Affine{c.Terms, whole + 1}, concrete.AtMost, c.link))
	}
	if r&concrete.Greater != 0 {
		either.Add(al.compare(Affine{c.Terms, whole - 1}, concrete.AtLeast, c.link))
	}
	return either.Result()
}

// failNotIntegral explains a comparison that would need an epsilon. If it is needed false, rest gives what
// else the formula allows.
func (al *Algebra) failNotIntegral(l *concrete.Link, r concrete.Relation, rest func() string) {
	left, right := fail.Excerpt(l.Left), fail.Excerpt(l.Right)
	d := diag.Errorf(l.Span, "%s needs integer-valued sides: there is no hidden epsilon", r)
	others := ""
	if rest != nil {
		d.Message = "the formula needs " + fail.Excerpt(l) + " to be false, so its sides must be integer-valued: there is no hidden epsilon"
		r, others = r.Negated(), rest()
	}
	switch {
	case r == concrete.Unequal:
		d.Hint("write `%s <= %s - gap or %[1]s >= %[2]s + gap%s`, with a gap of your choice", left, right, others)
	case rest != nil:
		d.Hint("write the cases with `or`, as in `%s %s %s%s`; on the boundary either one holds", left, r|concrete.Equal, right, others)
	case r == concrete.Less:
		d.Hint("write `%s <= %s`, or `%[1]s <= %[2]s - gap` with a gap of your choice", left, right)
	default:
		d.Hint("write `%s >= %s`, or `%[1]s >= %[2]s + gap` with a gap of your choice", left, right)
	}
	fail.With(d)
}

func otherAlternatives(c Condition, within *Condition) string {
	if within != nil && len(within.Parts) == 2 {
		for i := range within.Parts {
			if other := within.Part(i); other.Formula != c.Formula && !other.Negated {
				return " or " + fail.Excerpt(other.Node)
			}
		}
	}
	return " or ..."
}

// gather flattens a condition into alternatives, and reports whether one of them is simply true.
func (al *Algebra) gather(either *Formula, c, within Condition) bool {
	switch c = al.unfold(c, &within); {
	case c.Formula == nil:
		return !c.Negated
	case c.Not().IsAnd():
		al.meter.Charge(len(c.Parts))
		for i := range c.Parts {
			if al.gather(either, c.Part(i), c) {
				return true
			}
		}
	default:
		either.include(c)
	}
	return false
}

// mostRepeated is how many terms may be repeated for each argument of a maximum, to do without its variable.
const mostRepeated = 8

// expand restates a comparison with a single auxiliary in it, so that it needs no variable.
func (al *Algebra) expand(f *Formula) (Condition, bool) {
	t, rest := f.Terms[0], Affine{f.Terms[1:], f.Constant}
	aux := al.Auxiliary(t.Var)
	alone := len(rest.Terms) == 0 || rest.Terms[0].Var >= 0
	if aux.Kind != Max || aux.depth > 0 || !alone || len(aux.Args) > 2 && (aux.Shared || len(rest.Terms) > mostRepeated) {
		return Condition{}, false
	}
	return al.byCases(t.Coef, aux, rest, f.Relation, f.link), true
}

// Estimate returns the condition under which a variable is at least, at most or equal to an auxiliary.
func (al *Algebra) Estimate(t ir.VarID, r concrete.Relation, aux *Auxiliary) Condition {
	at := &concrete.Link{Span: aux.Node.Where(), Left: aux.Node, Right: aux.Node}
	return al.byCases(-1, aux, Affine{Terms: []ir.Term{{Var: t, Coef: 1}}}, r, at)
}

// byCases relates coef * aux + rest to zero: max(a, b) <= c is a <= c and b <= c, and max(a, b) >= c is a >= c or b >= c.
func (al *Algebra) byCases(coef float64, aux *Auxiliary, rest Affine, r concrete.Relation, l *concrete.Link) Condition {
	if r == concrete.Equal {
		return al.Join(And, l, al.byCases(coef, aux, rest, concrete.AtMost, l), al.byCases(coef, aux, rest, concrete.AtLeast, l))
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
