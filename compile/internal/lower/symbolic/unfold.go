package symbolic

import (
	"cmp"
	"math"

	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/diag"
	"gdpl/internal/value"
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
	case c.partial && c.Form <= ComparisonForm:
		return al.unfold(al.Join(And, c.Node, al.definedFor(c), al.total(c)), within)
	case c.Form != ComparisonForm:
		return c
	case al.isZeroProduct(c.Formula):
		factors := al.Auxiliary(c.Terms[0].Var).Args
		some := al.Join(Or, c.Node, al.compare(factors[0], concrete.Equal, c.link), al.compare(factors[1], concrete.Equal, c.link))
		return al.total(some.NegatedIf(c.Negated != (c.Relation == concrete.Unequal)))
	case c.Negated || c.Relation&concrete.Equal == 0:
		if l, ok := al.plainLiteral(c); ok {
			return al.ofLiteral(l, c.Node)
		}
		return al.unfold(al.total(al.closed(c, within)), within)
	case c.Terms[0].Var < 0:
		if expanded, ok := al.expand(c.Formula); ok {
			return al.unfold(expanded, within)
		}
	}
	return c
}

func (al *Algebra) isZeroProduct(f *Formula) bool {
	t := f.Terms[0]
	return t.Var < 0 && len(f.Terms) == 1 && f.Constant == 0 && al.Auxiliary(t.Var).Kind == Product && f.Relation == f.Relation.Mirrored()
}

// closed restates a strict or negated comparison with <=, >= and ==. The opposite of a strict one is closed as it
// is. Any other is exact only if its terms move in steps: for whole terms, a < 2.5 and a < 3 are both a <= 2.
func (al *Algebra) closed(c Condition, within *Condition) Condition {
	r := c.Relation
	if c.Negated {
		r = r.Negated()
	}
	if r&concrete.Equal != 0 {
		return al.compare(c.Affine, r, c.link)
	}
	scale, stepped := al.wholeScale(c.Terms)
	if !stepped {
		al.failOpen(c, within)
	}
	a := c.Affine
	if scale != 1 {
		a = al.scaled(scale, a)
		for i, t := range a.Terms {
			a.Terms[i].Coef = math.Round(t.Coef)
		}
	}
	constant := value.Snap(a.Constant)
	if r == concrete.Unequal && !value.IsWhole(constant) {
		return Known(true)
	}
	either := al.NewJunction(Or, c.Node)
	if r&concrete.Less != 0 {
		either.Add(al.compare(Affine{a.Terms, math.Floor(constant) + 1}, concrete.AtMost, c.link))
	}
	if r&concrete.Greater != 0 {
		either.Add(al.compare(Affine{a.Terms, math.Ceil(constant) - 1}, concrete.AtLeast, c.link))
	}
	return either.Result()
}

// failOpen explains a comparison that would need an epsilon.
func (al *Algebra) failOpen(c Condition, within *Condition) {
	l, r := c.link, cmp.Or(c.link.Relation, c.Relation)
	left, right := fail.Excerpt(l.Left), fail.Excerpt(l.Right)
	d := diag.Errorf(l.Span, "%s needs integer-valued sides: there is no hidden epsilon", r)
	others := ""
	if c.Negated {
		d.Message = "the formula needs " + fail.Excerpt(l) + " to be false, so its sides must be integer-valued: there is no hidden epsilon"
		r, others = r.Negated(), otherAlternatives(c, within)
	}
	switch {
	case l.Relation == 0 && r == concrete.Unequal:
		d.Hint("say where %s may lie, as in `%[1]s <= low or %[1]s >= high`, or declare it integer", left)
	case r == concrete.Unequal:
		d.Hint("write `%s <= %s - gap or %[1]s >= %[2]s + gap%s`, with a gap of your choice", left, right, others)
	case c.Negated:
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
