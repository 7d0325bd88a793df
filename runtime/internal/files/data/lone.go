package data

// A file of rows may also fill one param or set. Nothing in the model names its headings then, so they are worked out
// from the file, which is then read as a table.

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// readLone reads a grid into a set or a param.
func (r *reader) readLone(t *gridTable, decl dataset.Decl, expected habit, size int) (*dataset.Binding, error) {
	texts, place := t.header.texts, t.place(t.header.at, 0)
	keys, values := matches(decl.Name, texts), []int(nil)
	matrix := decl.Kind == dataset.Param && isMatrix(decl, texts)
	switch {
	case decl.Kind == dataset.Set && len(keys) != 1:
		return nil, place.Errorf("the set %s needs one column with the heading %[1]q", decl.Name).
			Hint("for other headings, declare it as a table, as in: table %s[key]", decl.Name)
	case matrix:
		keys, values = []int{0}, headed(texts)[min(len(texts[0]), 1):]
	case decl.Kind == dataset.Param:
		fields, err := r.paramFields(decl, texts, place)
		if err != nil {
			return nil, err
		}
		keys, values = fields[:len(fields)-1], fields[len(fields)-1:]
	}
	t.header.layout = nil
	for _, position := range slices.Concat(keys, values) {
		t.header.layout = append(t.header.layout, []int{position})
	}
	b, err := r.readGrid(t, tableAt(decl.Name, texts, keys, values), expected, size)
	if err != nil {
		return nil, err
	}
	if b.Kind = decl.Kind; b.Kind == dataset.Set {
		b.Keys, b.Values = nil, b.Keys
	}
	if matrix {
		return unpivot(b, t), nil
	}
	return b, nil
}

// tableAt declares the table whose keys and columns are some of a file's headings.
func tableAt(name string, texts []string, keys, values []int) dataset.Decl {
	table := dataset.Decl{Name: name, Kind: dataset.Table}
	for _, position := range keys {
		table.Keys = append(table.Keys, texts[position])
	}
	for _, position := range values {
		table.Columns = append(table.Columns, dataset.Column{Name: texts[position]})
	}
	return table
}

// headed lists the positions that have a heading.
func headed(texts []string) (positions []int) {
	for position, text := range texts {
		if text != "" {
			positions = append(positions, position)
		}
	}
	return positions
}

// valueField finds the heading of a param's values, or returns -1.
func valueField(decl dataset.Decl, texts []string) int {
	for _, name := range []string{decl.Name, "value"} {
		if found := matches(name, texts); len(found) == 1 {
			return found[0]
		}
	}
	return -1
}

// namedKeys finds the headings that are named like the parts of an index, or like their sets. It is nil unless all are.
func namedKeys(decl dataset.Decl, texts []string) (keys []int) {
	for _, domain := range decl.Index {
		found := keysOf(domain, texts)
		if found == nil || slices.Contains(keys, found[0]) {
			return nil
		}
		keys = append(keys, found...)
	}
	return keys
}

func keysOf(domain dataset.Domain, texts []string) []int {
	for _, names := range [][]string{domain.Names, {domain.Set}, {strings.TrimSuffix(domain.Set, "s")}} {
		var keys []int
		for _, name := range names {
			if found := matches(name, texts); len(found) == 1 {
				keys = append(keys, found[0])
			}
		}
		if len(keys) == len(names) && len(keys) >= max(domain.Width, 1) {
			return keys
		}
	}
	return nil
}

// paramFields returns the positions of a param's keys, and then that of its value.
func (r *reader) paramFields(decl dataset.Decl, texts []string, place dataset.Place) ([]int, error) {
	value, keys := valueField(decl, texts), namedKeys(decl, texts)
	if value >= 0 && keys != nil && !slices.Contains(keys, value) {
		return append(keys, value), nil
	}
	keys = slices.DeleteFunc(headed(texts), func(position int) bool { return position == value })
	labels, known := arity(decl)
	if value < 0 || len(keys) < labels || known && len(keys) > labels {
		return nil, place.Errorf("the param %s needs a heading for each label of its index, and then %[1]q or \"value\"", decl.Name).
			Hint("the headings here are %q", texts)
	}
	if len(keys) > 1 {
		r.warn(place.Errorf("the index of %s is read from %q, in that order", decl.Name, tableAt("", texts, keys, nil).Keys).
			Hint("name the parts of its index like them, as in: param cost[source in sites, target in sites]"))
	}
	return append(keys, value), nil
}

// isMatrix tells the headings of a param with two labels: a corner that is empty or names the rows, then the columns' labels.
func isMatrix(decl dataset.Decl, texts []string) bool {
	if labels, known := arity(decl); labels > 2 || known && labels < 2 || len(texts) < 2 || namedKeys(decl, texts) != nil {
		return false
	}
	const listed = 3 // two keys and a value, perhaps after the row numbers that pandas writes
	if len(headed(texts)) <= listed && valueField(decl, texts) >= 0 {
		return false
	}
	return texts[0] == "" || len(decl.Index) == 2 && keysOf(decl.Index[0], texts[:1]) != nil
}

// unpivot turns a matrix, read as a table with one key, into an entry for each cell.
func unpivot(rows *dataset.Binding, t *gridTable) *dataset.Binding {
	b := &dataset.Binding{Name: rows.Name, Kind: dataset.Param, Len: rows.Len * len(rows.Values), Origin: matrixOrigin{t}}
	var down, across, values []label.Label
	for c, column := range rows.Values {
		heading := label.Parse(t.header.texts[t.positions[1+c]])
		down, values = append(down, rows.Keys[0]...), append(values, column...)
		across = append(across, slices.Repeat([]label.Label{heading}, rows.Len)...)
	}
	b.Keys, b.Values = [][]label.Label{down, across}, [][]label.Label{values}
	return b
}

type matrixOrigin struct{ *gridTable }

// Locate implements dataset.Origin.
func (m matrixOrigin) Locate(entry, part int) dataset.Place {
	if entry < 0 {
		return m.gridTable.Locate(entry, 0)
	}
	row, column := entry%len(m.rows), 1+entry/len(m.rows)
	switch part {
	case 0:
		return m.gridTable.Locate(row, 0)
	case 1:
		return m.place(m.header.at, m.positions[column])
	default:
		return m.gridTable.Locate(row, column)
	}
}
