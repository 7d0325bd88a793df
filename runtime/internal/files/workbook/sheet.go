package workbook

import (
	"cmp"
	"slices"
)

// Kind is the type of a cell's value.
type Kind uint8

// The kinds.
const (
	Empty Kind = iota
	Number
	Text
	Truth
	Error   // such as #REF!
	Pending // a formula that was saved without its value
	Zeroed  // a formula that was saved with 0, in a workbook that asks to be calculated
)

// Value is what a cell holds.
type Value struct {
	Kind   Kind
	Number float64 // a truth is 0 or 1
	Text   string
}

// Cell is a filled cell, in 16 bytes.
type Cell struct {
	number float64 // or the index of a text
	Column uint16
	kind   Kind
	Format Format
}

// Row is the filled cells of a row, from the left.
type Row struct {
	Index int
	Cells []Cell
}

// Sheet is one sheet. All but its name and whether it is hidden wait for Load.
type Sheet struct {
	Name        string
	Hidden      bool
	Rows        []Row // those with a filled cell, from the top
	Merged      []Area
	HasFormulas bool
	HasExtras   bool // such as a chart, a note or a conditional format

	book     *Book
	part     string
	loaded   bool
	err      error
	formulas map[Address]Formula // those with no value, and those that may total their column
}

// Load reads the sheet, once.
func (s *Sheet) Load() error {
	if !s.loaded {
		r := &sheetReader{Sheet: s, shared: map[string]sharedFormula{}, at: Address{-1, -1}}
		s.loaded, s.formulas = true, map[Address]Formula{}
		if s.err = cmp.Or(s.book.scan(s.part, r.visit), r.damage); s.err == nil {
			r.finish()
		}
	}
	return s.err
}

// Size returns the bytes that the sheet unpacks to.
func (s *Sheet) Size() uint64 {
	if part := s.book.parts[s.part]; part != nil {
		return part.UncompressedSize64
	}
	return 0
}

// IsEmpty tells a sheet with no filled cell, such as a chart. A large one is not read to find out.
func (s *Sheet) IsEmpty() bool {
	const large = 1 << 20
	return s.Size() == 0 || s.Size() < large && s.Load() == nil && len(s.Rows) == 0
}

// RowsFrom returns the filled rows from an index on.
func (s *Sheet) RowsFrom(index int) []Row {
	if len(s.Rows) == 0 {
		return nil
	}
	if guess := index - s.Rows[0].Index; 0 <= guess && guess < len(s.Rows) && s.Rows[guess].Index == index {
		return s.Rows[guess:]
	}
	at, _ := slices.BinarySearchFunc(s.Rows, index, func(row Row, index int) int { return row.Index - index })
	return s.Rows[at:]
}

// CellsFrom returns the filled cells from a column on.
func (r Row) CellsFrom(column int) []Cell {
	if column < len(r.Cells) && int(r.Cells[column].Column) == column {
		return r.Cells[column:]
	}
	at, _ := slices.BinarySearchFunc(r.Cells, column, func(cell Cell, column int) int { return int(cell.Column) - column })
	return r.Cells[at:]
}

// Cell returns a filled cell, or nil.
func (s *Sheet) Cell(at Address) *Cell {
	if rows := s.RowsFrom(at.Row); len(rows) > 0 && rows[0].Index == at.Row {
		if cells := rows[0].CellsFrom(at.Column); len(cells) > 0 && int(cells[0].Column) == at.Column {
			return &cells[0]
		}
	}
	return nil
}

// Formula returns the formula of a cell that has no value, or that is a single call such as SUM(B2:B9).
func (s *Sheet) Formula(at Address) Formula { return s.formulas[at] }

// Value returns what a cell holds. A nil cell is empty.
func (b *Book) Value(cell *Cell) Value {
	switch {
	case cell == nil:
		return Value{}
	case cell.kind == Text || cell.kind == Error:
		return Value{Kind: cell.kind, Text: b.texts[int(cell.number)]}
	}
	return Value{Kind: cell.kind, Number: cell.number}
}

// Store gives a cell a value.
func (b *Book) Store(cell *Cell, value Value) {
	if cell.kind, cell.number = value.Kind, value.Number; value.Kind == Text || value.Kind == Error {
		cell.number, b.texts = float64(len(b.texts)), append(b.texts, value.Text)
	}
}
