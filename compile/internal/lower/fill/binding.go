package fill

import (
	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

func columnOf(b *dataset.Binding, column int, name string) *value.Column {
	locate := func(row int) dataset.Place { return b.ValuePlace(row, column) }
	return &value.Column{Name: name, Labels: b.Values[column], Locate: locate, Dates: b.Dates}
}

func appendRow(key []label.Label, columns [][]label.Label, row int) []label.Label {
	for _, column := range columns {
		key = append(key, column[row])
	}
	return key
}

// setOfRows returns the set whose members are the rows of some columns, which do not repeat.
func setOfRows(m *budget.Meter, columns [][]label.Label, rows int) *value.OrderedSet {
	m.CheckSize(rows, ast.Span{})
	set := &value.OrderedSet{}
	set.Reserve(rows * len(columns))
	var key []label.Label
	for row := range rows {
		if key = appendRow(key[:0], columns, row); len(key) > 0 && key[0] != dataset.Blank {
			set.Push(key)
		}
	}
	return set
}

// Scalar returns the value of a set or param that has no index. A param may be a list.
func Scalar(m *budget.Meter, b *dataset.Binding, isSet bool) value.Value {
	switch {
	case isSet && len(b.Keys) == 0:
		return value.OfSet(setOfRows(m, b.Values, b.Len))
	case b.Len == 0 && b.Default != nil:
		return value.OfLabel(*b.Default)
	case b.Positional && len(b.Keys) == 1 && b.Len > 0:
		column, items := columnOf(b, 0, b.Name), make([]value.Value, b.Len)
		for row := range items {
			if items[row] = column.At(row); items[row].Kind() == value.None {
				fail.With(column.Locate(row).Errorf("an item of %s is missing", b.Name))
			}
		}
		return value.OfList(items)
	case len(b.Keys) > 0:
		fail.With(b.Place().Errorf("%s has no index in the model, but the data gives it one", b.Name))
	case b.Len > 0:
		return columnOf(b, 0, b.Name).At(0)
	}
	return value.Value{}
}

// Bind fills a family from a data file.
func (f Filler) Bind(b *dataset.Binding) {
	if b.Default != nil {
		f.Default = value.OfLabel(*b.Default)
	}
	switch {
	case b.Len == 0:
	case len(b.Keys) == 0 && f.IsSet:
		fail.With(b.Place().Errorf("%s is indexed in the model, but the data gives one set", b.Name))
	case len(b.Keys) == 0:
		f.Default = columnOf(b, 0, b.Name).At(0)
	case f.IsSet:
		f.bindSets(b)
	default:
		column := columnOf(b, 0, b.Name)
		f.eachRow(b, func(row, position int) { f.Put(position, column.At(row)) })
	}
}

func (f Filler) bindSets(b *dataset.Binding) {
	var key []label.Label
	f.eachRow(b, func(row, position int) {
		if f.At(position).Kind() == value.None {
			f.Put(position, value.OfSet(&value.OrderedSet{}))
		}
		if key = appendRow(key[:0], b.Values, row); len(key) > 0 && key[0] != dataset.Blank {
			f.At(position).Set().Add(key)
		}
	})
}

// eachRow finds each row of a binding in the family's domain, and reports the first few that are not there.
func (f Filler) eachRow(b *dataset.Binding, visit func(row, position int)) {
	const denseShare = 4 // a family that the data fills to a quarter is stored in full
	if f.Domain.Len() <= denseShare*b.Len {
		f.Reserve(f.Domain.Len())
	}
	if b.Labelled > 0 {
		f.eachList(b, visit)
		return
	}
	if b.Positional {
		f.eachPosition(b, 0, b.Len, 0, f.Domain.Len(), 0, visit)
		return
	}
	var key []label.Label
	var outside diag.List
	for row := 0; row < b.Len && len(outside) < fail.MostInstances; row++ {
		key = appendRow(key[:0], b.Keys, row)
		if position := concrete.FindRespelt(f.Domain, key); position >= 0 {
			visit(row, position)
		} else if f.IsSet || b.Values[0][row] != dataset.Blank {
			d := concrete.OutsideDomain(b.KeyPlace(row, f.strayPart(key)).Errorf(""), f.Family, key)
			outside = append(outside, d.NoteAt(f.Declared, "%s is declared here", f.Name))
		}
		f.Meter.Charge(1)
	}
	fail.All(fail.Mistake, outside)
}

// strayPart returns the first label of an index that no member has in that place, or else 0.
func (f Filler) strayPart(key []label.Label) int {
	if len(key) == f.Domain.Width() && len(key) > 1 && f.Domain.Len() <= f.Meter.SetSize {
		for part := range key {
			if positions, sure := f.Domain.Slice(1 << part).Find(key[part : part+1]); sure && len(positions) == 0 {
				return part
			}
		}
	}
	return 0
}

// eachList pairs the list under each key with the entries whose index starts with that key.
func (f Filler) eachList(b *dataset.Binding, visit func(row, position int)) {
	f.Meter.CheckSize(f.Domain.Len(), f.Declared)
	if b.Labelled >= f.Domain.Width() {
		fail.With(b.ValuePlace(0, 0).Errorf("%s needs one value for each key, not a list", b.Name))
	}
	slice := f.Domain.Slice(1<<b.Labelled - 1)
	for row, end := 0, 0; row < b.Len; row = end {
		for end++; end < b.Len && b.Keys[b.Labelled][end].Num > 1; {
			end++
		}
		key := dataset.Row(b.Keys[:b.Labelled], row)
		positions, _ := slice.Find(key)
		if len(positions) == 0 {
			d := b.KeyPlace(row, 0).Errorf("no index of %s starts with %s", b.Name, value.OfKey(key).Quoted())
			fail.With(d.NoteAt(f.Declared, "%s is declared here", f.Name))
		}
		f.checkListed(b, row, end-row, len(positions))
		for i, position := range positions {
			visit(row+i, int(position))
		}
	}
}

func (f Filler) checkListed(b *dataset.Binding, row, have, want int) {
	if have != want {
		d := b.ValuePlace(row, 0).Errorf("%s needs %s here, one for each member of its index set, but the list has %d",
			b.Name, label.Count(want, "value"), have)
		fail.With(d.NoteAt(f.Declared, "%s is declared here", f.Name))
	}
}

// eachPosition pairs some rows of nested lists with a stretch of the domain, one level at a time.
func (f Filler) eachPosition(b *dataset.Binding, row, end, from, to, level int, visit func(row, position int)) {
	starts := []int{row}
	for next := row + 1; next <= end; next++ {
		if next == end || b.Keys[level][next] != b.Keys[level][next-1] {
			starts = append(starts, next)
		}
	}
	if level == len(b.Keys)-1 {
		f.checkListed(b, row, len(starts)-1, to-from)
		for i := range to - from {
			for at := starts[i]; at < starts[i+1]; at++ {
				visit(at, from+i)
			}
		}
		return
	}
	levels := f.levels()
	if level+2 >= len(levels) {
		fail.With(b.ValuePlace(row, 0).Errorf("the lists of %s are nested deeper than its index", b.Name))
	}
	cuts := f.runs(from, to, levels[level+1])
	f.checkListed(b, row, len(starts)-1, len(cuts)-1)
	for i := range len(cuts) - 1 {
		f.eachPosition(b, starts[i], starts[i+1], cuts[i], cuts[i+1], level+1, visit)
	}
}
