package symbolic

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// selection is what an index that holds variables picks, while more indices and members may follow.
type selection struct {
	conditions []Condition
	values     []value.Value
	member     Condition // the index is in the set; true if the bounds say so
	defined    Condition // the index has a value: it may be an entry itself
}

// Each applies a function to a value, or to each value that a selection may pick.
func Each(v value.Value, apply func(value.Value) value.Value) value.Value {
	if v.Kind() != value.Selection {
		return apply(v)
	}
	s := *v.Ref().(*selection)
	s.values = slices.Clone(s.values)
	for i, picked := range s.values {
		s.values[i] = Each(picked, apply)
	}
	return value.OfPart(value.Selection, 0, &s)
}

// Index returns x[parts], which is a selection if some parts hold variables.
func (al *Algebra) Index(x value.Value, parts []value.Value, e *ast.Index) value.Value {
	if parts = flattened(nil, parts); len(parts) == 0 {
		return x
	}
	return Each(x, func(x value.Value) value.Value {
		if !slices.ContainsFunc(parts, Is) {
			return concrete.Entry(x, concrete.AppendKey(nil, value.OfTuple(parts), e), e)
		}
		family := concrete.AsFamily(al.meter, x, e)
		width := max(family.Domain.Width(), 1)
		if len(parts) < width || len(parts) > width && x.Kind() == value.Indexed && x.Len() > 0 {
			fail.At(e, "%s takes %s", fail.Excerpt(e.X), fail.Count(width, "index", "indices"))
		}
		if !slices.ContainsFunc(parts[:width], Is) {
			return al.Index(al.Index(x, parts[:width], e), parts[width:], e)
		}
		return al.Index(al.selection(family, parts[:width], e), parts[width:], e)
	})
}

func flattened(flat, parts []value.Value) []value.Value {
	for _, part := range parts {
		if part.Kind() == value.Tuple {
			flat = flattened(flat, part.Items())
		} else {
			flat = append(flat, Simplified(part))
		}
	}
	return flat
}

// selection has a case for each entry that the declared bounds let the index reach.
func (al *Algebra) selection(family *value.Family, parts []value.Value, e *ast.Index) value.Value {
	l := &concrete.Link{Span: e.Span, Left: e, Right: e}
	ranges, points := map[int]value.Run{}, 1.0
	for i, part := range parts {
		if !Is(part) {
			continue
		}
		a := al.AffineOf(part, e)
		if al.share(a.Terms); !al.IsIntegral(a) {
			fail.With(diag.Errorf(e.Span, "an index that holds variables must be integer-valued").Hint("declare them integer, and keep the coefficients whole"))
		}
		lower, upper := al.Bounds(a)
		ranges[i] = value.Run{First: math.Ceil(lower), Last: math.Floor(upper)}
		points *= ranges[i].Last - ranges[i].First + 1
	}
	rows := al.matching(family.Domain, parts, e)
	if len(rows) == 0 && family.Domain.Len() > 0 {
		fail.With(diag.Errorf(e.Span, "%s does not exist, whatever the variables are: its index set is %s", fail.Excerpt(e), value.OfSet(family.Domain).Brief()).
			Hint("a variable can stand only for a number; to pick by position in a set S, declare a param over 1..len(S)"))
	}
	s, reached := &selection{defined: al.definedForParts(parts, e)}, &value.OrderedSet{}
	for _, row := range rows {
		var key []label.Label
		for i := range parts {
			if k := family.Domain.Part(row, i).Num(); Is(parts[i]) && value.IsWhole(k) && ranges[i].First <= k && k <= ranges[i].Last {
				key = append(key, label.OfNumber(k))
			}
		}
		if len(key) == len(ranges) {
			s.conditions, s.values = append(s.conditions, al.isRow(parts, family.Domain, row, l)), append(s.values, concrete.EntryAt(family, row, e))
			reached.Push(key)
		}
	}
	switch runs, _ := reached.Runs(); {
	case float64(reached.Len()) == points && points > 0:
	case len(ranges) == 1:
		s.member = al.inRuns(parts[slices.IndexFunc(parts, Is)], value.Merged(runs), l)
	default:
		s.member = al.Join(Or, e, s.conditions...)
	}
	return value.OfPart(value.Selection, 0, s)
}

// matching lists the members of a set that agree with the known parts of a tuple, and have numbers for the others.
func (al *Algebra) matching(set *value.OrderedSet, parts []value.Value, at ast.Node) (rows []int) {
	al.meter.CheckSize(set.Len(), at)
	var known []label.Label
	var mask uint64
	for i, part := range parts {
		if !Is(part) {
			known, mask = concrete.AppendKey(known, part, at), mask|1<<i
		}
	}
	candidates, narrowed, count := []int32(nil), false, set.Len()
	if mask != 0 && len(parts) == set.Width() {
		if candidates, narrowed = set.Slice(mask).Find(known); narrowed {
			count = len(candidates)
		}
	}
	al.meter.Charge(count)
	for row := range count {
		if narrowed {
			row = int(candidates[row])
		}
		agrees := true
		for i, part := range parts {
			own := set.Part(row, i)
			agrees = agrees && (Is(part) && own.Kind() != value.Text || value.Equal(part, own))
		}
		if agrees {
			rows = append(rows, row)
		}
	}
	return rows
}

// isRow states that the parts of a tuple which hold variables equal those of a set's member.
func (al *Algebra) isRow(parts []value.Value, set *value.OrderedSet, row int, l *concrete.Link) Condition {
	all := al.NewJunction(And, l)
	for i, part := range parts {
		if Is(part) {
			all.Add(al.relateVariables(part, value.OfNumber(set.Part(row, i).Num()), concrete.Equal, l))
		}
	}
	return all.Result()
}

// Pick ends a selection, whose values must be numbers or expressions. It leaves any other value as it is.
func (al *Algebra) Pick(v value.Value, at ast.Node) value.Value {
	if v.Kind() != value.Selection {
		return v
	}
	s := v.Ref().(*selection)
	aux := &Auxiliary{Name: "entry", Node: at, Conditions: slices.Clone(s.conditions)}
	for _, picked := range s.values {
		if _, isNumber := picked.Countable().Float(); !isNumber && (picked.Kind() == value.Text || picked.IsCollection()) {
			d := diag.Errorf(at.Where(), "a variable can pick only a number, but %s may be %s", fail.Excerpt(at), fail.Describe(picked))
			fail.With(d.Hint(`test the data first, as in: n in {k for k in K if kind[k] == "steel"}`))
		}
		aux.Args = append(aux.Args, al.KeptAffine(1, al.Pick(picked, at), at))
	}
	// Outside the set it has no value. Any stands in there, so that its definition rules nothing out.
	if s.member != Known(true) {
		aux.Conditions, aux.Args = append(aux.Conditions, s.member.Not()), append(aux.Args, Affine{})
		if len(s.values) > 0 {
			aux.Args[len(s.values)] = aux.Args[0]
		}
	}
	return al.ofAuxiliary(1, al.choice(aux, al.Join(And, at, s.defined, s.member)), at)
}

// relateTuple compares a tuple that holds variables with another, or looks for it among allowed tuples.
func (al *Algebra) relateTuple(a, b value.Value, l *concrete.Link) Condition {
	parts := flattened(nil, []value.Value{a})
	if l.Relation == 0 {
		set, some := concrete.AsSet(al.meter, b, l.Right), al.NewJunction(Or, l)
		if set.Len() > 0 && set.Width() != len(parts) {
			fail.At(l, "%s has %s, but the set has members such as %s", fail.Excerpt(l.Left), label.Count(len(parts), "part"), set.At(0).Brief())
		}
		for _, row := range al.matching(set, parts, l) {
			some.Add(al.isRow(parts, set, row, l))
		}
		some.Add(al.never(al.definedForParts(parts, l), l))
		return some.Result().NegatedIf(l.Absent)
	}
	others, all := flattened(nil, []value.Value{b}), al.NewJunction(And, l)
	if l.Relation != concrete.Equal && l.Relation != concrete.Unequal || len(others) != len(parts) {
		fail.At(l, "a tuple that holds variables takes only in, == and !=, with tuples of as many parts")
	}
	equal := *l
	equal.Relation = concrete.Equal
	for i, part := range parts {
		all.Add(al.Relate(part, others[i], &equal))
	}
	return al.Join(Or, l, all.Result(), al.never(al.definedForParts(slices.Concat(parts, others), l), l)).NegatedIf(l.Relation == concrete.Unequal)
}
