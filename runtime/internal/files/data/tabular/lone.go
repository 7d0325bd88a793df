package tabular

// A file of rows may also fill one param or set. Nothing in the model names its headings then, so they are worked out
// from the file, which is then read as a table.

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/match"
	"gdpl/runtime/internal/files/data/numeral"
)

// layOutLone finds the keys and values of a set or a param.
func (t *Table) layOutLone(decl dataset.Decl) (err error) {
	var keys, values []int
	t.reshape = func(b *dataset.Binding) []*dataset.Binding {
		if b.Kind = decl.Kind; b.Kind == dataset.Set {
			b.Keys, b.Values = nil, b.Keys
		}
		return []*dataset.Binding{b}
	}
	if decl.Kind == dataset.Set {
		keys, err = t.setFields(decl)
	} else if corner, ok := t.Header.corner(decl); ok {
		keys, t.reshape = []int{corner}, t.unpivot
		values, err = t.matrixColumns(corner)
	} else if keys, err = t.paramFields(decl); err == nil {
		keys, values = keys[:len(keys)-1], keys[len(keys)-1:]
	}
	t.decl, t.positions = match.TableAt(decl.Name, t.Header.Texts, keys, values), slices.Concat(keys, values)
	return err
}

func (t *Table) setFields(decl dataset.Decl) ([]int, error) {
	headed := match.Headed(t.Header.Texts)
	switch width := max(decl.Width, decl.LeastWidth); {
	case t.Header.found() == 1:
		return t.Header.Layout[0], nil
	case width > 1 && len(headed) == width && !slices.ContainsFunc(t.Header.Texts, isNumber):
		t.file.Warn(t.Locate(-1, 0).Errorf("this row is taken for the headings of %s, and not for a member", decl.Name).
			Hint("to name them, declare it as a table, as in: table %s[from, to]", decl.Name))
		return headed, nil
	}
	return nil, t.Locate(-1, 0).Errorf("the set %s needs one column with the heading %[1]q", decl.Name).
		Hint("for other headings, declare it as a table, as in: table %s[key]", decl.Name)
}

// paramFields also takes a last heading of any name for that of the values, if it stands above numbers.
func (t *Table) paramFields(decl dataset.Decl) ([]int, error) {
	h, place := t.Header, t.Locate(-1, 0)
	fields, err := match.ParamFields(decl, h.Texts, place, t.file.Warn)
	if last := slices.Max(match.Headed(h.Texts)); err != nil && h.below != nil && isWord(h.Texts[last]) && isNumber(textAt(h.below[0], last)) {
		renamed := slices.Clone(h.Texts)
		renamed[last] = decl.Name
		if fields, other := match.ParamFields(decl, renamed, place, t.file.Warn); other == nil {
			return fields, nil
		}
	}
	return fields, err
}

func isNumber(text string) bool { return numeral.Read(text).IsNumber() }

// isWord tells a text that can be no value in a column of numbers.
func isWord(text string) bool {
	return !isNumber(text) && !isError(text) && numeral.Word(text).Kind == label.Text &&
		!slices.Contains([]string{"", "na", "nan", "null", "none"}, match.FoldPunctuation(text))
}

// corner finds the column of a matrix's row labels, above which stands a caption or nothing.
func (h Header) corner(decl dataset.Decl) (position int, isMatrix bool) {
	labels, known := decl.Arity()
	if labels > 2 || known && labels < 2 || match.IsList(decl, h.Texts) {
		return 0, false
	}
	headed := match.Headed(h.Texts)
	first := headed[0]
	if left := h.column(first - 1); first > 0 && (len(left) == 0 || left[0] != "" && (len(left) == 1 || left[0] != left[1])) {
		return first - 1, true
	}
	if labels < 2 || len(headed) < 2 {
		return 0, false
	}
	// With just two more headings, this may also be a list under headings of its own: from, to, minutes.
	rows, second := h.column(first), h.column(headed[1])
	return first, len(headed) != 3 || match.NamesRows(decl, h.Texts[first]) && !repeats(rows) || strings.ContainsAny(h.Texts[first], `/\`) ||
		slices.Contains(rows, h.Texts[headed[1]]) || !repeats(rows) && !slices.ContainsFunc(second, isWord)
}

// column returns the first cells below a heading.
func (h Header) column(position int) (texts []string) {
	for _, row := range h.below {
		texts = append(texts, textAt(row, position))
	}
	return texts
}

func repeats(texts []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(texts)))) < len(texts)
}

// matrixColumns lists the columns to the right of the corner, without one of totals.
func (t *Table) matrixColumns(corner int) (columns []int, err error) {
	for _, position := range match.Headed(t.Header.Texts) {
		if text := t.Header.Texts[position]; isError(text) {
			return nil, errorAsKey(t.Place(t.Header.at, position), text)
		} else if position > corner {
			columns = append(columns, position)
		}
	}
	if last := len(columns) - 1; last > 0 && t.Header.sumsAcross(columns) {
		t.file.Warn(t.Place(t.Header.at, columns[last]).Errorf("the column %q holds totals, and is left out", t.Header.Texts[columns[last]]))
		columns = columns[:last]
	}
	return columns, nil
}

// unpivot turns a matrix, read as a table with one key, into an entry for each cell.
func (t *Table) unpivot(rows *dataset.Binding) []*dataset.Binding {
	b := &dataset.Binding{Name: rows.Name, Kind: dataset.Param, Len: rows.Len * len(rows.Values), Origin: matrixOrigin{t}}
	var down, across, values []label.Label
	for c, column := range rows.Values {
		heading := label.Parse(t.Header.Texts[t.positions[1+c]])
		down, values = append(down, rows.Keys[0]...), append(values, column...)
		across = append(across, slices.Repeat([]label.Label{heading}, rows.Len)...)
	}
	b.Keys, b.Values = [][]label.Label{down, across}, [][]label.Label{values}
	return []*dataset.Binding{b}
}

type matrixOrigin struct{ *Table }

// Locate implements dataset.Origin.
func (m matrixOrigin) Locate(entry, part int) dataset.Place {
	if entry < 0 {
		return m.Table.Locate(entry, 0)
	}
	row, column := entry%len(m.rows), 1+entry/len(m.rows)
	switch part {
	case 0:
		return m.Table.Locate(row, 0)
	case 1:
		return m.Place(m.Header.at, m.positions[column])
	default:
		return m.Table.Locate(row, column)
	}
}
