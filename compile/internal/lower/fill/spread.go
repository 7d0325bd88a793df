// Package fill puts values into sets and params: from the lists and maps of a model, or from a data file.
package fill

import (
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Filler puts values into an indexed set or param.
type Filler struct {
	Meter *budget.Meter
	*value.Family
	IsSet bool
}

// Entry checks one value of a set or a param.
func Entry(m *budget.Meter, v value.Value, isSet bool, at ast.Node) value.Value {
	if isSet {
		return value.OfSet(concrete.AsSet(m, v, at))
	}
	if v = symbolic.Simplified(v); v.Kind() == value.Indexed {
		fail.Kind(v, at, "one value")
	}
	if !concrete.IsData(m, v) {
		d := diag.Errorf(at.Where(), "a param must be known before the solve, but %s holds variables", fail.Excerpt(at))
		fail.With(d.Hint("use expr to name an expression in variables, or let to keep a value from a solve"))
	}
	return v
}

// Spread fills a family from a list in its order, from a map or another family by key, or with one value.
func (f Filler) Spread(v value.Value, at ast.Node) {
	switch {
	case v.Kind() == value.List && (!f.IsSet || v.Len() > 0 && v.At(0).Kind() >= value.List):
		f.spreadList(v, 0, f.Domain.Len(), 0, at)
	case v.Kind() == value.Map:
		f.spreadMap(v, nil, at)
	case v.Kind() == value.Indexed:
		f.Meter.CheckSize(f.Domain.Len(), at)
		for position := range f.Domain.Len() {
			from := concrete.PositionOf(v.Family(), f.Domain.AppendMember(nil, position), at)
			f.Put(position, Entry(f.Meter, concrete.EntryAt(v.Family(), from, at), f.IsSet, at))
		}
	case v.Kind() != value.Set || v.Len() > 0 || f.IsSet: // {} is also the empty map
		f.Default = Entry(f.Meter, v, f.IsSet, at)
	}
}

// levels returns where each level of nested lists starts among the labels of an index, and then the width.
func (f Filler) levels() []int {
	starts := []int{0}
	groups := f.Domain.Groups()
	if groups == nil {
		groups = slices.Repeat([]int{1}, f.Domain.Width())
	}
	for _, width := range groups {
		starts = append(starts, starts[len(starts)-1]+width)
	}
	return starts
}

// runs cuts a stretch of the domain where the labels up to some width change, and returns the cuts and the end.
func (f Filler) runs(from, to, width int) []int {
	var cuts []int
	var previous, key []label.Label
	f.Meter.CheckSize(to-from, f.Declared)
	for position := from; position < to; position++ {
		key = f.Domain.AppendMember(key[:0], position)[:width]
		if position == from || !slices.Equal(key, previous) {
			cuts, previous = append(cuts, position), append(previous[:0], key...)
		}
	}
	return append(cuts, to)
}

func (f Filler) spreadList(list value.Value, from, to, level int, at ast.Node) {
	if levels := f.levels(); level+2 < len(levels) && list.Len() > 0 && list.At(0).Kind() == value.List {
		cuts := f.runs(from, to, levels[level+1])
		f.checkLength(list, len(cuts)-1, at)
		for i, row := range list.Items() {
			if row.Kind() != value.List {
				fail.At(at, "%s needs a list for each row, but row %d is %s", f.Name, i+1, fail.Describe(row))
			}
			f.spreadList(row, cuts[i], cuts[i+1], level+1, at)
		}
		return
	}
	if to > from || !allEmpty(list) {
		f.checkLength(list, to-from, at)
	}
	for i := range to - from {
		f.Put(from+i, Entry(f.Meter, list.At(i), f.IsSet, at))
	}
}

// allEmpty reports whether nested lists hold no value at all.
func allEmpty(v value.Value) bool {
	return v.Kind() == value.List && !slices.ContainsFunc(v.Items(), func(item value.Value) bool { return !allEmpty(item) })
}

func (f Filler) checkLength(list value.Value, want int, at ast.Node) {
	if list.Len() != want {
		fail.At(at, "%s needs %s, one for each member of its index set, but the list %s has %d",
			f.Name, label.Count(want, "value"), list.Brief(), list.Len())
	}
}

func (f Filler) spreadMap(entries value.Value, prefix []label.Label, at ast.Node) {
	for i, v := range entries.Items() {
		key, _ := entries.Map().Keys[i].AppendLabels(prefix)
		switch partial := len(key) < f.Domain.Width(); {
		case partial && v.Kind() == value.Map:
			f.spreadMap(v, key, at)
		case partial && v.Kind() == value.List:
			f.spreadRow(v, key, at)
		case !partial || v.Kind() != value.Set || v.Len() > 0:
			f.Put(concrete.PositionOf(f.Family, key, at), Entry(f.Meter, v, f.IsSet, at))
		}
	}
}

// spreadRow fills, from a list, the entries whose index starts with a prefix.
func (f Filler) spreadRow(list value.Value, prefix []label.Label, at ast.Node) {
	f.Meter.CheckSize(f.Domain.Len(), at)
	positions, _ := f.Domain.Slice(1<<len(prefix) - 1).Find(prefix)
	if len(positions) == 0 {
		concrete.PositionOf(f.Family, prefix, at)
	}
	f.checkLength(list, len(positions), at)
	for i, position := range positions {
		f.Put(int(position), Entry(f.Meter, list.At(i), f.IsSet, at))
	}
}
