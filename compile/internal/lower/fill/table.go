package fill

import (
	"strings"

	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Table fills the set and the columns of a table's declaration, from rows that are written out or from a file's.
type Table struct {
	*ast.TableDecl
	Meter *budget.Meter
}

// IsKeys reports whether a value names a table's members only, and leaves its columns as they are.
func (t Table) IsKeys(v value.Value) bool {
	return v.Kind() == value.Set && (v.Len() == 0 || v.Set().Width() == len(t.Keys))
}

// Members returns the keys of some rows.
func (t Table) Members(rows value.Value, at ast.Node) value.Value {
	if t.IsKeys(rows) {
		return rows
	}
	set := &value.OrderedSet{}
	t.eachRow(rows, at, func(key []label.Label, _ []value.Value, row ast.Node) {
		if _, added := set.Add(key); !added {
			fail.At(row, "the key %s is repeated in the table %s", value.OfKey(key).Quoted(), t.Name.Name)
		}
	})
	return value.OfSet(set)
}

// BoundMembers returns the keys that a file gives.
func (t Table) BoundMembers(b *dataset.Binding) value.Value {
	columns := b.Keys
	if b.Kind == dataset.Set {
		columns = b.Values
	}
	if b.Len > 0 && len(columns) != len(t.Keys) {
		fail.With(b.Place().Errorf("the table %s has %s, but the data gives %d", t.Name.Name, label.Count(len(t.Keys), "key"), len(columns)))
	}
	return value.OfSet(setOfRows(t.Meter, columns, b.Len))
}

// eachRow takes apart rows that are written out: keys first, then columns.
func (t Table) eachRow(rows value.Value, at ast.Node, visit func(key []label.Label, cells []value.Value, row ast.Node)) {
	if rows.Kind() != value.List && rows.Kind() != value.Set {
		fail.Kind(rows, at, "a list of rows")
	}
	t.Meter.CheckSize(rows.Len(), at)
	literal, _ := at.(*ast.List)
	for i := range rows.Len() {
		row, place := rows.At(i), at
		if literal != nil && len(literal.Items) == rows.Len() {
			place = literal.Items[i]
		}
		cells := []value.Value{row}
		if row.Kind() == value.Tuple || row.Kind() == value.List {
			cells = row.Items()
		}
		split := max(len(cells)-len(t.Columns), 0)
		key, ok := value.OfTuple(cells[:split]).Labels()
		if !ok || len(key) != len(t.Keys) || split == 0 {
			names := syntax.Names(t.Keys)
			for _, column := range t.Columns {
				names = append(names, column.Name.Name)
			}
			fail.At(place, "a row of %s has %d values (%s), but this one is %s", t.Name.Name, len(names), strings.Join(names, ", "), row.Brief())
		}
		t.Meter.Charge(1)
		visit(key, cells[split:], place)
	}
}

// Column is one column of a table, being filled.
type Column struct {
	Filler
	table    Table
	position int
}

// Column returns a column with no values yet.
func (t Table) Column(name string, position int, members value.Value) Column {
	family := &value.Family{Name: name, Declared: t.Columns[position].Name.Span, Headings: syntax.Names(t.Keys), Domain: members.Set()}
	return Column{Filler{Meter: t.Meter, Family: family}, t, position}
}

// FromRows fills the column from rows that are written out.
func (c Column) FromRows(rows value.Value, at ast.Node) {
	if c.table.IsKeys(rows) {
		return
	}
	c.table.eachRow(rows, at, func(key []label.Label, cells []value.Value, row ast.Node) {
		if position := c.Domain.Find(key); position >= 0 {
			c.Put(position, Entry(c.Meter, cells[c.position], false, row))
		}
	})
}

// FromFile fills the column from a file's rows, which are the table's members unless those were replaced.
func (c Column) FromFile(b *dataset.Binding, replaced bool) {
	if b.Len == 0 || c.position >= len(b.Values) {
		c.Unbound = b.Len > 0 && c.Default.Kind() == value.None
		return
	}
	cells := columnOf(b, c.position, c.Name)
	c.Reserve(min(b.Len, c.Domain.Len()))
	var key []label.Label
	for row := range b.Len {
		position := row
		if replaced {
			key = appendRow(key[:0], b.Keys, row)
			position = c.Domain.Find(key)
		}
		if position >= 0 {
			c.Put(position, cells.At(row))
		}
	}
}
