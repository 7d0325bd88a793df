package concrete

import (
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// AppendKey appends the labels that a value has as an index.
func AppendKey(key []label.Label, v value.Value, at ast.Node) []label.Label {
	if v.Kind() == value.Number {
		number := v.Num()
		if !value.IsWhole(number) {
			number = value.Snap(number)
		}
		return append(key, label.OfNumber(number))
	}
	key, ok := v.AppendLabels(key)
	if !ok || v.Kind() == value.Tuple && v.Len() == 0 {
		fail.Kind(v, at, "a number, a text or a tuple of them")
	}
	return key
}

// FindRespelt also tries other spellings of a key's labels, since one file may give as a text the 1.5 that another
// gives as a number.
func FindRespelt(set *value.OrderedSet, key []label.Label) int {
	position := set.Find(key)
	if position >= 0 || set.Len() == 0 || len(key) != set.Width() {
		return position
	}
	respelt := slices.Clone(key)
	for part, l := range key {
		if other, ok := l.Respell(); ok && (l.Kind == label.Text) != (set.Part(0, part).Kind() == value.Text) {
			respelt[part] = other
		}
	}
	if position = set.Find(respelt); position >= 0 {
		return position
	}
	for part, l := range key {
		if other, ok := l.Respell(); ok {
			respelt[part] = other
		}
	}
	return set.Find(respelt)
}

// Entry returns x[key].
func Entry(x value.Value, key []label.Label, e *ast.Index) value.Value {
	switch x.Kind() {
	case value.Indexed:
		return EntryAt(x.Family(), PositionOf(x.Family(), key, e), e)
	case value.Map:
		return mapEntry(x, key, e)
	case value.List, value.Tuple, value.Set:
		if len(key) == 0 || key[0].Kind != label.Number || !value.IsWhole(key[0].Num) || key[0].Num < 1 || key[0].Num > float64(x.Len()) {
			fail.At(e, "%s%s does not exist: the positions of %s run from 1 to %d", fail.Excerpt(e.X), label.Subscript(key), x.Kind(), x.Len())
		}
		if x = x.At(int(key[0].Num) - 1); len(key) == 1 {
			return x
		}
		return Entry(x, key[1:], e)
	default:
		fail.At(e, "%s takes no index: it is %s", fail.Excerpt(e.X), fail.Describe(x))
		return x
	}
}

// mapEntry also reaches into nested maps: m["a", 1] may be m["a"][1].
func mapEntry(x value.Value, key []label.Label, e *ast.Index) value.Value {
	for width := len(key); width > 0; width-- {
		if v, ok := x.Map().Get(key[:width]); ok && width == len(key) {
			return v
		} else if ok && v.IsCollection() {
			return Entry(v, key[width:], e)
		}
	}
	fail.At(e, "%s%s does not exist: the map is %s", fail.Excerpt(e.X), label.Subscript(key), x.Brief())
	return x
}

// PositionOf finds an index in a family.
func PositionOf(family *value.Family, key []label.Label, at ast.Node) int {
	position := FindRespelt(family.Domain, key)
	if position < 0 {
		fail.With(OutsideDomain(diag.Errorf(at.Where(), ""), family, key))
	}
	return position
}

// OutsideDomain words an error for an index that a family lacks.
func OutsideDomain(d *diag.Diagnostic, family *value.Family, key []label.Label) *diag.Diagnostic {
	domain := family.Domain
	d.Message = family.Name + label.Subscript(key) + " does not exist: "
	if domain.Len() > 0 && len(key) != domain.Width() {
		d.Message += family.Name + " takes " + fail.Count(domain.Width(), "index", "indices")
		if len(key) == 1 && d.Span.Source != nil && strings.HasPrefix(d.Span.Source.Text[d.Span.End:], "[") {
			d.Hint("they stand in one pair of brackets, as in %s[i, j]", family.Name)
		}
		return d
	}
	d.Message += value.OfKey(key).Quoted() + " is outside its index set " + value.OfSet(domain).Brief()
	if len(key) == 1 && key[0].Kind == label.Text {
		const mostCandidates = 10_000
		names := make([]string, min(domain.Len(), mostCandidates))
		for i := range names {
			names[i] = domain.At(i).String()
		}
		return d.Suggest("%s", key[0].Text, names)
	}
	return d
}

// EntryAt returns a family's entry, which must have a value.
func EntryAt(family *value.Family, position int, at ast.Node) value.Value {
	v := family.At(position)
	if v.Kind() == value.None {
		FailMissing(family, position, at)
	}
	return v
}

// ItemAt is EntryAt for any collection.
func ItemAt(from value.Value, position int, at ast.Node) value.Value {
	if from.Kind() == value.Indexed {
		return EntryAt(from.Family(), position, at)
	}
	return from.At(position)
}

// FailMissing explains why an entry has no value.
func FailMissing(family *value.Family, position int, at ast.Node) {
	if family.Unbound {
		fail.All(fail.Absence, diag.List{fail.NoData(family.Name, family.Declared)})
	}
	d := diag.Errorf(at.Where(), "%s%s has no value", family.Name, label.Subscript(family.Domain.AppendMember(nil, position)))
	if column, row := family.At(position).Cell(); column != nil {
		d.Hint("%s: its cell is blank", column.Locate(row))
	} else if family.Unfinished {
		d.Hint("a declaration can use only its own earlier entries")
	} else {
		d.NoteAt(family.Declared, "the entry is missing, and %s has no default", family.Name)
	}
	fail.With(d)
}

// AddEntries adds a value to a growing family, or each entry of an indexed one with its index after the prefix.
func AddEntries(to *value.Family, prefix []label.Label, v value.Value) {
	if v.Kind() == value.Indexed {
		for position := range v.Len() {
			AddEntries(to, v.Family().Domain.AppendMember(prefix, position), v.At(position))
		}
	} else if len(prefix) > 0 && (to.Domain.Len() == 0 || to.Domain.Width() == len(prefix)) {
		position, _ := to.Domain.Add(prefix)
		to.Put(position, v)
	}
}

// MapItems returns a tuple, list or map with each item replaced.
func MapItems(v value.Value, replace func(value.Value) value.Value) value.Value {
	items := make([]value.Value, v.Len())
	for i := range items {
		items[i] = replace(v.At(i))
	}
	switch v.Kind() {
	case value.Tuple:
		return value.OfTuple(items)
	case value.List:
		return value.OfList(items)
	default:
		return value.OfMap(v.Map().WithValues(items))
	}
}

// IsData reports whether a value holds no part of the model.
func IsData(m *budget.Meter, v value.Value) bool {
	items := 0
	return holdsOnlyData(m, v, &items)
}

// holdsOnlyData counts the items as it goes, since lists that repeat each other can be far larger than they look.
func holdsOnlyData(m *budget.Meter, v value.Value, items *int) bool {
	const perMember = 4 // so that a list of rows may be as long as a set
	if v.Kind() != value.Tuple && v.Kind() != value.List && v.Kind() != value.Map {
		return v.Kind() < value.Indexed
	}
	*items += v.Len()
	m.CheckSize(*items/perMember, ast.Span{})
	only := true
	for i := range v.Len() {
		only = holdsOnlyData(m, v.At(i), items) && only
	}
	return only
}

// AsFamily returns a collection as entries under an index: a list by its positions, and a map by its keys.
func AsFamily(m *budget.Meter, x value.Value, e *ast.Index) *value.Family {
	if !x.IsCollection() {
		fail.At(e, "%s takes no index: it is %s", fail.Excerpt(e.X), fail.Describe(x))
	}
	if x.Kind() == value.Indexed {
		return x.Family()
	}
	m.CheckSize(x.Len(), e)
	family := &value.Family{Name: fail.Excerpt(e.X), Domain: value.Range(1, float64(x.Len()))}
	if x.Kind() == value.Map {
		family.Domain = AsSet(m, value.OfList(x.Map().Keys), e.X)
	}
	for position := range x.Len() {
		family.Put(position, x.At(position))
	}
	return family
}
