package tabular

// A param may have the labels of its last index for headings.

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/match"
)

// corner finds the column of a matrix's row labels, above which stands a caption or nothing.
func (h Header) corner(decl dataset.Decl) (position int, isMatrix bool) {
	labels, known := decl.Arity()
	if labels > 2 || known && labels < 2 || match.IsList(decl, h.Texts) {
		return 0, false
	}
	headed := match.Headed(h.Texts)
	first := headed[0]
	if position, ok := h.onlyColumnOfNames(); ok && labels == 2 {
		return position, true
	}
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

var remarkHeadings = []string{"note", "notes", "remark", "remarks", "comment", "comments", "description", "unit", "bemerkung", "kommentar"}

func (h Header) holdsRemarks(position int) bool {
	return slices.Contains(remarkHeadings, match.Fold(h.Texts[position])) && !slices.ContainsFunc(h.column(position), isNumber)
}

// onlyColumnOfNames finds row labels that stand to the right, where the first column holds the numbers of one of them.
func (h Header) onlyColumnOfNames() (position int, ok bool) {
	headed := match.Headed(h.Texts)
	for _, position := range headed[1:] {
		if names := h.column(position); slices.Contains(names, h.Texts[headed[0]]) && !repeats(names) && !slices.ContainsFunc(names, isNumber) {
			return position, !slices.ContainsFunc(h.column(headed[0]), isWord)
		}
	}
	return 0, false
}

// spellLikeRows gives the headings of a square matrix the case of its row labels.
func (h Header) spellLikeRows(corner int) {
	rows := h.column(corner)
	for position, text := range h.Texts {
		if at := slices.IndexFunc(rows, func(row string) bool { return strings.EqualFold(row, text) }); at >= 0 && !slices.Contains(rows, text) {
			h.Texts[position] = rows[at]
		}
	}
}

// runsAcross finds the first label of a param with one index whose labels stand in a row, above one row of values.
func (h Header) runsAcross(decl dataset.Decl) (first int, ok bool) {
	headed := match.Headed(h.Texts)
	if labels, _ := decl.Arity(); labels > 1 || len(h.below) != 1 || match.IsList(decl, h.Texts) || len(headed) < 2 {
		return 0, false
	}
	hasCaption := isWord(textAt(h.below[0], headed[0]))
	if hasCaption {
		headed = headed[1:]
	}
	isList := len(headed) < 3 && isNumber(h.Texts[headed[0]]) != isNumber(h.Texts[headed[len(headed)-1]])
	return headed[0], len(headed) > 1 && !isList && !slices.ContainsFunc(headed, func(position int) bool { return isWord(textAt(h.below[0], position)) })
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

// matrixColumns lists the columns of values, without those of remarks or totals.
func (t *Table) matrixColumns(corner int) (columns []int, err error) {
	_, isOnTheRight := t.Header.onlyColumnOfNames()
	for _, position := range match.Headed(t.Header.Texts) {
		if text := t.Header.Texts[position]; isError(text) {
			return nil, errorAsKey(t.Place(t.Header.at, position), text)
		} else if (position > corner || isOnTheRight && position < corner) && !t.Header.holdsRemarks(position) {
			columns = append(columns, position)
		}
	}
	if last := len(columns) - 1; last > 0 && t.Header.sumsAcross(columns) {
		t.file.Warn(t.Place(t.Header.at, columns[last]).Errorf("the column %q holds totals, and is left out", t.Header.Texts[columns[last]]))
		columns = columns[:last]
	}
	return columns, nil
}

// unpivot turns a matrix, read as a table with one key or none, into an entry for each cell.
func (t *Table) unpivot(rows *dataset.Binding) []*dataset.Binding {
	b := &dataset.Binding{Name: rows.Name, Kind: dataset.Param, Len: rows.Len * len(rows.Values), Origin: matrixOrigin{t}}
	var across, values []label.Label
	for c, column := range rows.Values {
		heading := label.Parse(t.Header.Texts[t.positions[t.keys+c]])
		values = append(values, column...)
		across = append(across, slices.Repeat([]label.Label{heading}, rows.Len)...)
	}
	for _, down := range rows.Keys {
		b.Keys = append(b.Keys, slices.Repeat(down, len(rows.Values)))
	}
	b.Keys, b.Values = append(b.Keys, across), [][]label.Label{values}
	return []*dataset.Binding{b}
}

type matrixOrigin struct{ *Table }

// Locate implements dataset.Origin.
func (m matrixOrigin) Locate(entry, part int) dataset.Place {
	if entry < 0 {
		return m.Table.Locate(entry, 0)
	}
	row, column := entry%len(m.rows), m.keys+entry/len(m.rows)
	switch part - m.keys {
	case -1:
		return m.Table.Locate(row, 0)
	case 0:
		return m.Place(m.Header.at, m.positions[column])
	default:
		return m.Table.Locate(row, column)
	}
}
