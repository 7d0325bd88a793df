package symbolic

import (
	"slices"

	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Relate compares two values, which may be symbolic or not.
func (al *Algebra) Relate(a, b value.Value, l *concrete.Link) Condition {
	switch {
	case l.Relation == 0 && Is(a):
		return al.variableIn(a, b, l).NegatedIf(l.Absent)
	case a.Kind() == value.Tuple && (Holds(a) || b.Kind() == value.Tuple && Holds(b) && l.Relation != 0):
		return al.relateTuple(a, b, l)
	case l.Relation == 0:
		return Known(concrete.Contains(al.meter, b, a, l.Left, l.Right) != l.Absent)
	case a.Kind() == value.Number && b.Kind() == value.Number:
		return Known(l.Relation.Accepts(concrete.CompareNumbers(a.Num(), b.Num(), l.OfSolution)))
	case Is(a) || Is(b):
		return al.relateVariables(a, b, l.Relation, l)
	default:
		return Known(concrete.Relate(al.meter, a, b, l))
	}
}

// Holds reports whether a value is symbolic, or a tuple with a symbolic part.
func Holds(v value.Value) bool {
	return Is(v) || v.Kind() == value.Tuple && slices.ContainsFunc(v.Parts(), Holds)
}

// mostListed is how many members a set of ranges may have, and still give a real a disjunct for each.
const mostListed = 64

// variableIn states that an expression in variables equals one of some values.
func (al *Algebra) variableIn(x, in value.Value, l *concrete.Link) Condition {
	if in.Kind() != value.Set {
		d := "in needs a set on its right; for an interval write low <= %s <= high"
		fail.At(l, d, fail.Excerpt(l.Left))
	}
	if runs, ok := in.Set().Runs(); ok && al.IsIntegral(al.AffineOf(x, l.Left)) {
		return al.inRuns(x, value.Merged(runs), l)
	} else if in.Set().IsRanges() && len(runs) < in.Len() {
		d := diag.Warnf(l.Span, "a range holds only whole numbers, so this makes %s whole", fail.Excerpt(l.Left))
		al.warn(d.Hint("for an interval write %s <= %s <= %s; if whole numbers are meant, declare the variable integer",
			label.FormatNumber(runs[0].First), fail.Excerpt(l.Left), label.FormatNumber(runs[0].Last)))
		if in.Len() > mostListed {
			whole := al.relateVariables(al.Floor(1, x, l.Left), x, concrete.AtLeast, l)
			return al.Join(And, l, whole, al.inRuns(x, value.Merged(runs), l))
		}
	}
	al.meter.CheckSize(in.Len(), l.Right)
	some := al.NewJunction(Or, l)
	for i := 0; i < in.Len() && some.Add(al.relateVariables(x, in.At(i), concrete.Equal, l)); i++ {
		al.meter.Charge(1)
	}
	return some.Result()
}

// inRuns states that an integer lies in one of some runs.
func (al *Algebra) inRuns(x value.Value, runs []value.Run, l *concrete.Link) Condition {
	al.meter.Charge(len(runs))
	some := al.NewJunction(Or, l)
	for _, run := range runs {
		first, last := value.OfNumber(run.First), value.OfNumber(run.Last)
		if run.First == run.Last {
			some.Add(al.relateVariables(x, first, concrete.Equal, l))
		} else {
			some.Add(al.Join(And, l, al.relateVariables(x, first, concrete.AtLeast, l), al.relateVariables(x, last, concrete.AtMost, l)))
		}
	}
	return some.Result()
}

func (al *Algebra) relateVariables(a, b value.Value, r concrete.Relation, l *concrete.Link) Condition {
	if isLogical(a) && isLogical(b) && (r == concrete.Equal || r == concrete.Unequal) && (a.Kind() == value.Formula || b.Kind() == value.Formula) {
		return al.Equivalence(al.Condition(a, l.Left), al.Condition(b, l.Right), l).NegatedIf(r == concrete.Unequal)
	}
	sign, s := 1.0, al.NewSum()
	if !Is(a) { // 2 <= x reads better as x >= 2 than as -x <= -2
		sign = -1
	}
	al.Add(&s, sign, a, l.Left)
	al.Add(&s, -sign, b, l.Right)
	difference := al.finish(&s, l)
	if sign < 0 {
		r = r.Mirrored()
	}
	c := al.compare(difference, r, l)
	if c.Formula != nil {
		c.Mirrored = sign < 0
	}
	return c
}
