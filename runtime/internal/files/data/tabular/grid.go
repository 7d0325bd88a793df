// Package tabular finds a table in the rows of a CSV file or a sheet, and reads its cells.
package tabular

import (
	"fmt"
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/internal/textfile"
	"gdpl/runtime/internal/files/data/input"
	"gdpl/runtime/internal/files/data/match"
)

// headerSearch is how many rows of titles and notes may stand above the headings.
const headerSearch = 200

// Grid is the rows of a CSV file or of a sheet. A row is known by an opaque number; the first is 0.
type Grid interface {
	// Row appends a row's cells, as trimmed texts, typed values or blanks. It returns the next row, or -1 at the end.
	// If wanted is not nil, the cells at other positions need only tell whether they are blank.
	Row(at int, cells []label.Label, wanted []int) (_ []label.Label, next int, err error)
	Place(at, position int) dataset.Place
}

// Header is the row that matches a table's headings best.
type Header struct {
	at, next int
	Texts    []string
	Layout   match.Layout
}

// FindHeader returns the best row so far, also with an error.
func FindHeader(g Grid, table dataset.Decl) (best Header, err error) {
	switch table.Kind {
	case dataset.Set:
		table.Keys = []string{table.Name}
	case dataset.Param:
		table.Keys = []string{""} // matches nothing, which leaves the first row that is no title
	case dataset.Table:
	}
	for at, n := 0, 0; at >= 0 && n < headerSearch; n++ {
		cells, next, err := g.Row(at, nil, nil)
		if err != nil {
			return best, err
		}
		h := Header{at: at, next: next, Texts: cellTexts(cells)}
		h.Layout = match.LayoutOf(table, h.Texts)
		if filled(cells) > 0 && (best.Texts == nil || h.Beats(best)) {
			best = h
		}
		if h.Layout.Matched() == len(h.Layout) {
			break
		}
		at = next
	}
	return best, nil
}

// Beats prefers the row with more of the wanted headings, and then the first row that is no title.
func (h Header) Beats(other Header) bool {
	if h.Layout.Matched() != other.Layout.Matched() {
		return h.Layout.Matched() > other.Layout.Matched()
	}
	return h.size() > 1 && (other.size() <= 1 || h.at < other.at)
}

func (h Header) size() int {
	return len(slices.DeleteFunc(slices.Clone(h.Texts), func(text string) bool { return text == "" }))
}

func cellTexts(cells []label.Label) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		if !dataset.IsBlank(cell) {
			texts[i] = cell.String()
		}
	}
	return texts
}

func filled(cells []label.Label) int {
	n := 0
	for _, cell := range cells {
		if !dataset.IsBlank(cell) {
			n++
		}
	}
	return n
}

// Source is a grid whose headings have been found.
type Source struct {
	Grid
	Header Header
	Habit  Habit
	Size   int  // a guess at the number of rows
	Closed bool // nothing may stand to the right of the headings
}

// gridTable is a table being read from a grid, and afterwards the origin of its cells.
type gridTable struct {
	Source
	file      *input.File
	positions []int // of the table's keys and columns
	rows      []int32
	columns   [][]label.Label
	keys      int
	notesFrom int  // the rows from here on look like notes below the table
	commented bool // a comment has been warned of
}

// Locate implements dataset.Origin.
func (t *gridTable) Locate(row, column int) dataset.Place {
	if row < 0 {
		return t.Place(t.Header.at, 0)
	}
	place := t.Place(int(t.rows[row]), t.positions[column])
	place.Hint = strings.TrimSuffix(fmt.Sprintf("in the column %q, %s", t.Header.Texts[t.positions[column]], place.Hint), ", ")
	return place
}

// Read reads the rows below the headings into a table, a param or a set.
func Read(file *input.File, source Source, decl dataset.Decl) (*dataset.Binding, error) {
	t := &gridTable{Source: source, file: file}
	if decl.Kind != dataset.Table {
		return t.readLone(decl)
	}
	return t.read(decl)
}

func (t *gridTable) read(table dataset.Decl) (*dataset.Binding, error) {
	var err error
	t.positions, err = t.Header.Layout.Positions(table, t.Header.Texts, func(position int) dataset.Place {
		return t.Place(t.Header.at, position)
	})
	if err != nil {
		return nil, err
	}
	t.keys, t.rows = len(table.Keys), make([]int32, 0, t.Size)
	for range t.positions {
		t.columns = append(t.columns, make([]label.Label, 0, t.Size))
	}
	if err := t.gather(); err != nil {
		return nil, err
	}
	t.dropNotes()
	t.dropTotals()
	b := &dataset.Binding{
		Name: table.Name, Kind: dataset.Table, Len: len(t.rows),
		Keys: t.columns[:t.keys], Values: t.columns[t.keys:], Origin: t,
	}
	if b.Len == 0 {
		t.file.Warn(b.Place().Errorf("there are no rows below the headings, so the table %s is empty", table.Name))
	}
	if err := checkKeys(b); err != nil {
		return nil, err
	}
	return b, t.readColumns(b)
}

func (t *gridTable) gather() (err error) {
	var cells []label.Label
	picked, afterGap := make([]label.Label, len(t.positions)), false
	for at, next := t.Header.next, 0; at >= 0; at = next {
		if cells, next, err = t.Row(at, cells[:0], t.positions); err != nil {
			return err
		}
		if width := len(t.Header.Texts); t.Closed && len(cells) > width && filled(cells[width:]) > 0 {
			return t.Place(at, width).Errorf("this row has %d cells, but there are %s", len(cells), label.Count(width, "heading")).
				Hint("put quotes around a text or a number that holds the separator")
		}
		for i, position := range t.positions {
			if picked[i] = dataset.Blank; position < len(cells) {
				picked[i] = cells[position]
			}
		}
		switch {
		case filled(picked) == 0 || t.repeatsHeader(picked):
			afterGap = true
		case t.isComment(cells):
			t.warnOfComment(at)
		case len(t.rows) == 0 && t.areUnits(picked):
			t.file.Warn(t.Place(at, t.positions[len(t.positions)-1]).Errorf("this row is taken for units, and left out"))
		default:
			afterGap = afterGap && isNote(picked)
			if t.add(at, picked); !afterGap {
				t.notesFrom = len(t.rows)
			}
		}
	}
	return nil
}

func (t *gridTable) add(at int, cells []label.Label) {
	t.rows = append(t.rows, int32(at))
	for i, cell := range cells {
		if cell.Kind == label.Text {
			cell = label.Parse(cell.Text)
		}
		t.columns[i] = append(t.columns[i], cell)
	}
}

// checkKeys refuses a row with no key.
func checkKeys(b *dataset.Binding) error {
	for c, column := range b.Keys {
		if row := slices.IndexFunc(column, dataset.IsBlank); row >= 0 {
			return b.KeyPlace(row, c).Errorf("this row of %s has no key", b.Name).Hint("fill in the key, or delete the row")
		}
	}
	return nil
}

// TextCell is a text without its padding, or a blank.
func TextCell(text string) label.Label {
	if text = textfile.Trim(text); text == "" {
		return dataset.Blank
	}
	return label.Label{Kind: label.Text, Text: text}
}
