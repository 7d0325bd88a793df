// Package tabular finds a table in the rows of a CSV file or a sheet, and reads its cells.
//
// Gather takes the rows of one table, and leaves out those that are no data. Finish then reads numbers out of the texts
// of all the tables of a file, since what a cell means may depend on another table's keys.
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

// Grid is the rows of a CSV file or of a sheet. A row is known by an opaque number; the first is 0.
type Grid interface {
	// Row appends a row's cells, as trimmed texts, typed values or blanks. It returns the next row, or -1 at the end.
	Row(at int, cells []label.Label) (_ []label.Label, next int, err error)
	Place(at, position int) dataset.Place
}

// Sheet is a grid that knows more of its cells than their values. Anything may stand to the right of its table.
type Sheet interface {
	Grid
	// Pick is Row for the cells at some positions, which it puts in the same order.
	Pick(at int, positions []int, cells []label.Label) (next int, err error)
	// Sums tells a formula that adds up the cells right above or below it.
	Sums(at, position int) bool
	// Summarises tells a formula at the foot of a column that is a statistic of all its cells from some row on.
	Summarises(at, position, top int) bool
	// AreMerged tells whether two cells of a row are one.
	AreMerged(at, first, last int) bool
	// Shown spells a number with the zeros that its format adds, or returns "".
	Shown(at, position int) string
}

// Source is a grid whose headings have been found.
type Source struct {
	Grid
	Header Header
	Habit  Habit
	Size   int // a guess at the number of rows
}

// Table is the rows gathered from a grid, and afterwards the origin of its cells.
type Table struct {
	Source
	file      *input.File
	sheet     Sheet // or nil
	decl      dataset.Decl
	fields    []dataset.Column
	positions []int // of the fields
	rows      []int32
	columns   [][]label.Label
	keys      int
	notesFrom int                                       // the rows from here on look like notes below the table
	warned    map[string]bool                           // the warnings that are given only once
	reshape   func(*dataset.Binding) []*dataset.Binding // for a grid that holds something else than a table
	scratch   []label.Label
}

// Locate implements dataset.Origin.
func (t *Table) Locate(row, column int) dataset.Place {
	if row < 0 {
		return t.Place(t.Header.at, 0)
	}
	position := t.positions[column]
	if position == match.Absent {
		return t.Place(int(t.rows[row]), t.positions[0])
	}
	place := t.Place(int(t.rows[row]), position)
	if heading := t.Header.Texts[position]; heading != "" {
		place.Hint = strings.TrimSuffix(fmt.Sprintf("in the column %q, %s", heading, place.Hint), ", ")
	}
	return place
}

func newTable(file *input.File, source Source) *Table {
	sheet, _ := source.Grid.(Sheet)
	return &Table{Source: source, file: file, sheet: sheet, warned: map[string]bool{}}
}

// Gather takes the rows below the headings for a table, a param or a set.
func Gather(file *input.File, source Source, decl dataset.Decl) (t *Table, err error) {
	if t = newTable(file, source); decl.Kind == dataset.Table {
		t.decl = decl
		t.positions, err = t.Header.Layout.Positions(decl, t.Header.Texts, func(position int) dataset.Place {
			return t.Place(t.Header.at, position)
		}, file.Warn)
	} else {
		err = t.layOutLone(decl)
	}
	if err == nil {
		err = t.gather()
	}
	if err != nil {
		return nil, err
	}
	t.warnOfSettingsAbove()
	t.dropNotes()
	t.dropUnits()
	t.dropTotals()
	if len(t.rows) == 0 {
		file.Warn(t.Locate(-1, 0).Errorf("there are no rows below the headings, so the table %s is empty", decl.Name))
	}
	return t, t.checkCells()
}

// Finish reads the cells of a file's tables.
func Finish(tables ...*Table) (bindings []*dataset.Binding, err error) {
	keys := findLabels(tables)
	for _, t := range tables {
		if err := t.readColumns(keys); err != nil {
			return nil, err
		}
		b := &dataset.Binding{
			Name: t.decl.Name, Kind: dataset.Table, Len: len(t.rows),
			Keys: t.columns[:t.keys], Values: t.columns[t.keys:], Origin: t,
		}
		if t.reshape != nil {
			bindings = append(bindings, t.reshape(b)...)
		} else {
			bindings = append(bindings, b)
		}
	}
	return bindings, nil
}

func (t *Table) makeColumns() {
	t.fields, t.keys, t.rows = t.decl.Fields(), len(t.decl.Keys), make([]int32, 0, t.Size)
	for range t.positions {
		t.columns = append(t.columns, make([]label.Label, 0, t.Size))
	}
}

// pick reads the cells at some positions. From a text, it leaves the whole row in t.scratch.
func (t *Table) pick(at int, positions []int, picked []label.Label) (next int, err error) {
	if t.sheet != nil {
		return t.sheet.Pick(at, positions, picked)
	}
	t.scratch, next, err = t.Row(at, t.scratch[:0])
	for i, position := range positions {
		if picked[i] = dataset.Blank; 0 <= position && position < len(t.scratch) {
			picked[i] = t.scratch[position]
		}
	}
	return next, err
}

func (t *Table) checkWidth(at int) error {
	if width := len(t.Header.Texts); len(t.scratch) > width && filled(t.scratch[width:]) > 0 {
		return t.Place(at, width).Errorf("this row has %d cells, but there are %s", len(t.scratch), label.Count(width, "heading")).
			Hint("put quotes around a text or a number that holds the separator")
	}
	return nil
}

func (t *Table) gather() (err error) {
	t.makeColumns()
	picked, afterGap := make([]label.Label, len(t.positions)), false
	for at, next := t.Header.next, 0; at >= 0; at = next {
		if next, err = t.pick(at, t.positions, picked); err != nil {
			return err
		}
		if err := t.checkWidth(at); err != nil {
			return err
		}
		switch {
		case filled(picked) == 0 || t.repeatsHeader(picked):
			afterGap = true
		case t.isComment():
			t.warnOnce(at, 0, "lines such as this one are taken for comments, and left out")
		case len(t.rows) == 0 && t.areUnits(picked):
			t.file.Warn(t.Place(at, slices.Max(t.positions)).Errorf("this row is taken for units, and left out"))
		case t.isBanner(at, picked):
			t.warnOnce(at, t.positions[0], "rows such as this one, merged across the table, are taken for captions, and left out")
		default:
			afterGap = afterGap && isNote(picked)
			if t.add(at, picked); !afterGap {
				t.notesFrom = len(t.rows)
			}
		}
	}
	return nil
}

func (t *Table) add(at int, cells []label.Label) {
	t.rows = append(t.rows, int32(at))
	for i, cell := range cells {
		if cell.Kind == label.Text {
			cell = label.Parse(cell.Text)
		}
		t.columns[i] = append(t.columns[i], cell)
	}
}

// TextCell is a text without its padding, or a blank.
func TextCell(text string) label.Label {
	if text = textfile.Trim(text); text == "" {
		return dataset.Blank
	}
	return label.Label{Kind: label.Text, Text: text}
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
