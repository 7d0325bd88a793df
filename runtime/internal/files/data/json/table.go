package json

import (
	"slices"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/cell"
	"gdpl/runtime/internal/files/data/match"
	"gdpl/runtime/internal/files/data/numeral"
)

// absent stands for the node of a field that a record lacks.
const absent = -1

// table reads an array of records or of rows, an object of records, or an object of columns.
func (v *valueReader) table(id int) error {
	items := v.items(id)
	switch {
	case v.isScalar(id):
		return v.placeOf(id).Errorf("the table %s needs an array of records", v.Name)
	case len(items) == 0:
		return nil
	case v.isObject(id) && v.isSplit(items):
		return v.tableOfSplit(items)
	case v.isObject(id) && (v.isArray(items[0]+1) || v.areHeadings(items)):
		return v.tableOfColumns(items)
	case v.isObject(id):
		return v.tableByKey(items)
	case v.isObject(items[0]):
		return v.tableOfRecords(v.decl, items, nil)
	case v.isScalar(items[0]) || len(v.decl.Columns) > 0 && len(v.items(items[0])) == len(v.decl.Keys):
		v.Kind = dataset.Set // just the keys: the columns come under their own names
		return v.members(id, nil)
	}
	width := len(v.decl.Headings())
	return v.addRows(items, width, upTo(width))
}

// tableByKey reads {"a": {"cost": 1}, ...}.
func (v *valueReader) tableByKey(keys []int) error {
	if len(v.decl.Keys) != 1 {
		return v.placeOf(keys[0]).Errorf("the table %s has %s, so it needs an array of records", v.Name, label.Count(len(v.decl.Keys), "key"))
	}
	records, columns := make([]int, len(keys)), v.decl
	for i, key := range keys {
		records[i] = key + 1
	}
	columns.Keys, columns.KeyColumns = nil, nil
	return v.tableOfRecords(columns, records, keys)
}

// tableOfRecords finds a table's fields in each record. The keys, if not nil, are the records' own.
func (v *valueReader) tableOfRecords(table dataset.Decl, records, keys []int) error {
	var names []string
	var fields []int
	var l match.Layout
	seen := make(match.Layout, len(table.Headings()))
	for i, record := range records {
		if !v.isObject(record) {
			return v.placeOf(record).Errorf("expected a record of %s, in braces", v.Name)
		}
		written := v.items(record)
		if i == 0 || !slices.EqualFunc(written, names, func(key int, name string) bool { return v.spelling(key) == name }) {
			names = v.spellings(written)
			l = match.LayoutOf(table, names)
			if err := v.checkFields(l, written, seen); err != nil {
				return err
			}
		}
		if fields = fields[:0]; keys != nil {
			fields = append(fields, keys[i])
		}
		for _, positions := range l {
			if fields = append(fields, absent); len(positions) > 0 {
				fields[len(fields)-1] = written[positions[0]] + 1
			}
		}
		if slices.Contains(fields[:len(v.decl.Keys)], absent) {
			return l.Lack(table, slices.Index(fields, absent), names, v.placeOf(record), v.warn)
		}
		if err := v.addRow(record, fields); err != nil {
			return err
		}
	}
	for i, positions := range seen {
		if positions != nil {
			continue
		}
		if err := l.Lack(table, i, names, v.placeOf(records[len(records)-1]), v.warn); err != nil {
			return err
		}
	}
	return nil
}

// checkFields refuses a field that stands twice in a record, and notes in seen those that stand once.
func (v *valueReader) checkFields(l match.Layout, keys []int, seen match.Layout) error {
	for i, positions := range l {
		if len(positions) > 1 {
			again := keys[positions[1]]
			return v.placeOf(again).Errorf("the key %q is repeated", v.spelling(again))
		}
		if len(positions) == 1 {
			seen[i] = positions
		}
	}
	return nil
}

// areHeadings tells whether an object's keys name all the keys and columns of the table.
func (v *valueReader) areHeadings(keys []int) bool {
	l := match.LayoutOf(v.decl, v.spellings(keys))
	return l.Matched() > 1 && l.Serves(v.decl)
}

// tableOfColumns reads {"site": ["a", "b"], "cost": [1, 2]}, or as pandas writes it, {"site": {"0": "a"}, "cost": {"0": 1}}.
func (v *valueReader) tableOfColumns(keys []int) error {
	names := v.spellings(keys)
	positions, err := match.LayoutOf(v.decl, names).Positions(v.decl, names, func(i int) dataset.Place { return v.placeOf(keys[i]) }, v.warn)
	if err != nil || len(positions) == 0 {
		return err
	}
	columns := make([][]int, len(positions))
	for i, position := range positions {
		if position == match.Absent {
			continue
		}
		column := keys[position] + 1
		if columns[i] = v.items(column); v.isScalar(column) || v.isArray(column) != v.isArray(keys[positions[0]]+1) || len(columns[i]) != len(columns[0]) {
			return v.placeOf(column).Errorf("the columns of %s must be arrays of the same length", v.Name)
		}
		if v.isObject(column) {
			if !slices.Equal(v.spellings(columns[i]), v.spellings(v.items(keys[positions[0]]+1))) {
				return v.placeOf(column).Errorf("the columns of %s must name the same rows, in the same order", v.Name)
			}
			for row := range columns[i] {
				columns[i][row]++
			}
		}
	}
	fields := make([]int, len(columns))
	for row := range columns[0] {
		for i := range columns {
			if fields[i] = absent; positions[i] != match.Absent {
				fields[i] = columns[i][row]
			}
		}
		if err := v.addRow(fields[0], fields); err != nil {
			return err
		}
	}
	return nil
}

// isSplit tells {"columns": [headings], "data": [rows]}, as pandas writes it.
func (v *valueReader) isSplit(keys []int) bool {
	names := v.spellings(keys)
	return slices.Contains(names, "columns") && slices.Contains(names, "data") && !v.areHeadings(keys) &&
		!slices.ContainsFunc(keys, func(key int) bool { return !v.isArray(key + 1) })
}

func (v *valueReader) tableOfSplit(keys []int) error {
	part := func(name string) int { return keys[slices.Index(v.spellings(keys), name)] + 1 }
	names := v.spellings(v.items(part("columns")))
	positions, err := match.LayoutOf(v.decl, names).Positions(v.decl, names, func(int) dataset.Place { return v.placeOf(part("columns")) }, v.warn)
	if err != nil {
		return err
	}
	return v.addRows(v.items(part("data")), len(names), positions)
}

// addRows adds arrays of one width, of which some positions hold the keys and columns.
func (v *valueReader) addRows(rows []int, width int, positions []int) error {
	fields := make([]int, len(positions))
	for _, row := range rows {
		items := v.items(row)
		if !v.isArray(row) || len(items) != width {
			return v.placeOf(row).Errorf("a row of %s is an array of %s: its keys, then its columns", v.Name, label.Count(width, "value"))
		}
		for i, position := range positions {
			if fields[i] = absent; position != match.Absent {
				fields[i] = items[position]
			}
		}
		if err := v.addRow(row, fields); err != nil {
			return err
		}
	}
	return nil
}

func upTo(n int) []int {
	positions := make([]int, n)
	for i := range positions {
		positions[i] = i
	}
	return positions
}

// paramOfRecords reads [{"site": "a", "cost": 1}] as the table that its first record shows.
func (v *valueReader) paramOfRecords(id int) error {
	names := v.spellings(v.items(id + 1))
	fields, err := match.ParamFields(v.decl, names, v.placeOf(id+1), v.warn)
	if err != nil {
		return err
	}
	v.decl = match.TableAt(v.Name, names, fields[:len(fields)-1], fields[len(fields)-1:])
	return v.tableOfRecords(v.decl, v.items(id), nil)
}

// areEntryRows tells [["a", 1, 2.5]] from a matrix: its first row starts with a name and ends in a number.
func (v *valueReader) areEntryRows(id int) bool {
	if !v.isArray(id) || int(v.nodes[id].next) == id+1 || !v.isArray(id+1) {
		return false
	}
	row := v.items(id + 1)
	if labels, known := v.decl.Arity(); len(row) <= labels || known && len(row) != labels+1 || labels == 0 {
		return false
	}
	first, _ := v.scalar(row[0])
	last, err := v.scalar(row[len(row)-1])
	return err == nil && first.Kind == label.Text && !numeral.Read(first.Text).IsNumber() && last.Kind == label.Number
}

func (v *valueReader) paramOfRows(id int) error {
	width := len(v.items(id + 1))
	v.decl.Keys = make([]string, width-1)
	return v.addRows(v.items(id), width, upTo(width))
}

// addRow adds the nodes of a row's keys and columns.
func (v *valueReader) addRow(row int, fields []int) (err error) {
	cells, keys := make([]cell.Cell, len(fields)), len(v.decl.Keys)
	for i, field := range fields {
		switch {
		case field == absent:
			cells[i] = cell.At(dataset.Blank, v.nodes[row].Extent)
		case i < keys:
			cells[i], err = v.label(field)
		default:
			cells[i], err = v.scalar(field)
		}
		if err != nil {
			return err
		}
	}
	return v.Add(cells[:keys], cells[keys:])
}
