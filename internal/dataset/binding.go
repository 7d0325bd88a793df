package dataset

import (
	"fmt"

	"gdpl/ast"
	"gdpl/internal/calendar"
	"gdpl/internal/diag"
	"gdpl/internal/label"
)

// Blank fills a cell that holds nothing: a missing entry. Keys are never blank.
var Blank = label.Label{Kind: 0xff}

// IsBlank tells a cell that holds nothing.
func IsBlank(cell label.Label) bool { return cell.Kind == Blank.Kind }

// Binding is the value that a file gives to one name, as Len rows in flat columns.
//
//	Kind    Keys                            Values
//	Set     none                            one column for each label of a member
//	Set     the index, in a family of sets  the same; an empty set has one row of blanks
//	Param   the index; none for a scalar    one column
//	Table   in the order of Decl.Keys       in the order of Decl.Columns
//
// A table may also come in pieces: a Set under the table's name, and a Param under each column's name.
// The readers have refused repeated keys and members. With no rows, there may be no columns either.
type Binding struct {
	Name   string
	Kind   Kind
	Len    int
	Keys   [][]label.Label
	Values [][]label.Label

	// Positional marks a list, or nested lists, in the order of the index sets. Keys then hold the positions,
	// counted from 1, with one column for each level.
	Positional bool
	Labelled   int // with Positional: the first columns of Keys that hold labels, where each key has one list

	// Default is the value of a param's missing entries, if the file gives one. It beats the model's default.
	Default *label.Label

	Dates calendar.Order // as the user named it for the file

	Origin Origin // may be nil
}

// Origin knows where the cells of a binding stand in their file.
type Origin interface {
	// Locate finds a cell. Columns count from 0 through Keys and on through Values.
	// A row of -1 asks for the binding as a whole.
	Locate(row, column int) Place
}

// Place is a span of a text file, or else a name such as "sites.xlsx:4:2".
type Place struct {
	Span ast.Span
	Name string
	Hint string // more about the cell, such as its sheet, or why it was not read as a number
}

// String returns "file:row:column".
func (p Place) String() string { return p.Name + p.Span.Location() }

// Errorf returns an error at the place.
func (p Place) Errorf(format string, args ...any) *diag.Diagnostic {
	d := &diag.Diagnostic{Span: p.Span, Place: p.Name, Message: fmt.Sprintf(format, args...)}
	if p.Hint != "" {
		return d.Hint("%s", p.Hint)
	}
	return d
}

// Place returns where the binding starts.
func (b *Binding) Place() Place { return b.KeyPlace(-1, 0) }

// KeyPlace returns where Keys[column][row] stands. It may read the file's text again, so call it only to report.
func (b *Binding) KeyPlace(row, column int) Place {
	if b.Origin == nil {
		return Place{}
	}
	return b.Origin.Locate(row, column)
}

// ValuePlace returns where Values[column][row] stands, at the same cost as KeyPlace.
func (b *Binding) ValuePlace(row, column int) Place { return b.KeyPlace(row, len(b.Keys)+column) }

// Row gathers one row of some columns, such as the index in a binding's Keys.
func Row(columns [][]label.Label, row int) []label.Label {
	labels := make([]label.Label, len(columns))
	for i, column := range columns {
		labels[i] = column[row]
	}
	return labels
}
