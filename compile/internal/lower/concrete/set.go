package concrete

import (
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// AddToSet adds a member, which must be as wide as the others.
func AddToSet(m *budget.Meter, set *value.OrderedSet, v value.Value, at ast.Node) {
	var buffer [4]label.Label
	key := AppendKey(buffer[:0], v, at)
	if set.Len() == 0 && v.Kind() == value.Tuple && v.Len() < len(key) {
		widths := make([]int, v.Len())
		for i := range widths {
			labels, _ := v.At(i).Labels()
			widths[i] = len(labels)
		}
		set.SetGroups(widths)
	}
	if set.Len() > 0 && len(key) != set.Width() {
		fail.At(at, "the members of a set must be alike, but %s has %s and %s has %d",
			set.At(0).Brief(), label.Count(set.Width(), "part"), v.Brief(), len(key))
	}
	set.Add(key)
	m.CheckSize(set.Len(), at)
}

// addAll adds the items of a collection.
func addAll(m *budget.Meter, set *value.OrderedSet, from value.Value, at ast.Node) {
	m.CheckSize(from.Len(), at)
	for i := range from.Len() {
		AddToSet(m, set, from.At(i), at)
		m.Charge(1)
	}
}

// AsSet accepts a list too, without its repeats.
func AsSet(m *budget.Meter, v value.Value, at ast.Node) *value.OrderedSet {
	if v.Kind() == value.Set {
		return v.Set()
	}
	if v.Kind() != value.List {
		fail.Kind(v, at, "a set")
	}
	set := &value.OrderedSet{}
	addAll(m, set, v, at)
	return set
}

// Combine applies |, &, - or * to some sets, from the left.
func Combine(m *budget.Meter, op ast.Op, sets []*value.OrderedSet, at ast.Node) *value.OrderedSet {
	if op == "*" {
		return Product(sets, at)
	}
	if ranges := combineRanges(m, op, sets, at); ranges != nil {
		return ranges
	}
	result := &value.OrderedSet{}
	for i, set := range sets {
		switch {
		case op == "|":
			addAll(m, result, value.OfSet(set), at)
		case i == 0:
			result = set
		default:
			result = sift(m, result, set, op == "&", at)
		}
	}
	return result
}

// combineRanges works on sets of integers run by run, if some are ranges. Otherwise it returns nil.
func combineRanges(m *budget.Meter, op ast.Op, sets []*value.OrderedSet, at ast.Node) *value.OrderedSet {
	if op == "|" && !slices.ContainsFunc(sets, (*value.OrderedSet).IsRanges) || op != "|" && !sets[0].IsRanges() {
		return nil
	}
	result := &value.Runs{}
	for i, set := range sets {
		// Runs in no order take quadratic time, so a long list of scattered members is merged as a list.
		const mostScattered = 10_000
		runs, ok := set.Runs()
		if !ok || op == "|" && !set.IsRanges() && len(runs) > mostScattered {
			return nil
		}
		m.CheckSize(len(runs), at)
		m.Charge(len(runs))
		if i > 0 && op != "|" {
			result = result.Sifted(runs, op == "&")
			continue
		}
		for _, run := range runs {
			result.Add(run)
		}
	}
	return result.Set()
}

// Product returns all combinations of some sets.
func Product(sets []*value.OrderedSet, at ast.Node) *value.OrderedSet {
	const widest = 1000 // a product of products of one member would otherwise double without end
	product := value.Product(sets...)
	if product == nil || product.Width() > widest {
		fail.Limit(at.Where(), "this product of sets is too large: it is beyond any limit")
	}
	return product
}

// sift returns the members of a that are in b, or that are not, in a's order.
func sift(m *budget.Meter, a, b *value.OrderedSet, inside bool, at ast.Node) *value.OrderedSet {
	if a.Len() > 0 && b.Len() > 0 && a.Width() != b.Width() {
		fail.At(at, "these sets cannot share a member: one has members such as %s, the other such as %s", a.At(0).Brief(), b.At(0).Brief())
	}
	var key []label.Label
	var positions []int
	walked, probed := a, b
	if inside && b.Len() < a.Len() {
		walked, probed = b, a
	}
	m.CheckSize(walked.Len(), at)
	m.Charge(walked.Len())
	for position := range walked.Len() {
		key = walked.AppendMember(key[:0], position)
		if found := probed.Find(key); walked != a && found >= 0 {
			positions = append(positions, found)
		} else if walked == a && found >= 0 == inside {
			positions = append(positions, position)
		}
	}
	slices.Sort(positions)
	result := &value.OrderedSet{}
	result.SetGroups(a.Groups())
	for _, position := range positions {
		key = a.AppendMember(key[:0], position)
		result.Push(key)
	}
	return result
}
