package tabular

// A file of rows may also fill one param or set. Nothing in the model names its headings then, so they are worked out
// from the file, which is then read as a table.

import (
	"slices"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/match"
)

// readLone reads a grid into a set or a param.
func (t *gridTable) readLone(decl dataset.Decl) (*dataset.Binding, error) {
	texts, place := t.Header.Texts, t.Place(t.Header.at, 0)
	keys, values := match.Names(decl.Name, texts), []int(nil)
	matrix := decl.Kind == dataset.Param && match.IsMatrix(decl, texts)
	switch {
	case decl.Kind == dataset.Set && len(keys) != 1:
		return nil, place.Errorf("the set %s needs one column with the heading %[1]q", decl.Name).
			Hint("for other headings, declare it as a table, as in: table %s[key]", decl.Name)
	case matrix:
		keys, values = []int{0}, match.Headed(texts)[min(len(texts[0]), 1):]
	case decl.Kind == dataset.Param:
		fields, err := match.ParamFields(decl, texts, place, t.file.Warn)
		if err != nil {
			return nil, err
		}
		keys, values = fields[:len(fields)-1], fields[len(fields)-1:]
	}
	t.Header.Layout = nil
	for _, position := range slices.Concat(keys, values) {
		t.Header.Layout = append(t.Header.Layout, []int{position})
	}
	b, err := t.read(match.TableAt(decl.Name, texts, keys, values))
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

// unpivot turns a matrix, read as a table with one key, into an entry for each cell.
func unpivot(rows *dataset.Binding, t *gridTable) *dataset.Binding {
	b := &dataset.Binding{Name: rows.Name, Kind: dataset.Param, Len: rows.Len * len(rows.Values), Origin: matrixOrigin{t}}
	var down, across, values []label.Label
	for c, column := range rows.Values {
		heading := label.Parse(t.Header.Texts[t.positions[1+c]])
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
		return m.Place(m.Header.at, m.positions[column])
	default:
		return m.gridTable.Locate(row, column)
	}
}
