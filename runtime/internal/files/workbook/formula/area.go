package formula

import (
	"cmp"
	"strings"

	"github.com/xuri/efp"

	"gdpl/runtime/internal/files/workbook"
)

// area is a block of cells on a sheet.
type area struct {
	sheet *workbook.Sheet
	workbook.Area
}

func (a area) height() int { return a.Last.Row - a.First.Row + 1 }
func (a area) width() int  { return a.Last.Column - a.First.Column + 1 }

func (a area) row(n int) area {
	a.First.Row += n
	a.Last.Row = a.First.Row
	return a
}

func (a area) column(n int) area {
	a.First.Column += n
	a.Last.Column = a.First.Column
	return a
}

// area resolves tokens that stand for cells: a reference, a defined name, or a call of INDEX or INDIRECT.
func (f frame) area(tokens []efp.Token) (area, bool) {
	if len(tokens) == 1 && tokens[0].TSubType == efp.TokenSubTypeRange {
		return f.reference(tokens[0].TValue)
	}
	switch name, args, _ := callOf(tokens); {
	case name == "INDIRECT" && len(args) == 1:
		f.shift = workbook.Address{}
		return f.reference(f.eval(args[0]).Text)
	case name == "INDEX" && (len(args) == 2 || len(args) == 3):
		return f.index(args)
	}
	return area{}, false
}

func (f frame) reference(text string) (area, bool) {
	name := strings.ToLower(text)
	text = cmp.Or(f.book.Names[strings.ToLower(f.sheet.Name)+"!"+name], f.book.Names[name], text)
	a := area{sheet: f.sheet}
	if at := strings.LastIndexByte(text, '!'); at >= 0 {
		a.sheet, text = f.book.Sheet(strings.ReplaceAll(strings.Trim(text[:at], "'"), "''", "'")), text[at+1:]
	}
	var ok bool
	if a.Area, ok = workbook.ParseArea(text, f.shift); !ok || a.sheet == nil {
		return a, false
	}
	if err := a.sheet.Load(); err != nil {
		f.fail(err)
	}
	return a, true
}

func (f frame) index(args [][]efp.Token) (area, bool) {
	a, ok := f.area(args[0])
	first, second := f.eval(args[1]), number(0)
	if len(args) == 3 {
		second = f.eval(args[2])
	} else if a.height() == 1 {
		first, second = second, first
	}
	row, column := int(first.Number), int(second.Number)
	if !ok || first.Kind != workbook.Number || second.Kind != workbook.Number || min(row, column) < 0 || row > a.height() || column > a.width() {
		return a, false
	}
	if row > 0 {
		a = a.row(row - 1)
	}
	if column > 0 {
		a = a.column(column - 1)
	}
	return a, true
}

func (c *Calculator) valueAt(a area, row, column int) value {
	at := workbook.Address{Row: a.First.Row + row, Column: a.First.Column + column}
	return c.cell(a.sheet, at, a.sheet.Cell(at))
}

// each visits the filled cells of an area, by their offsets in it.
func (c *Calculator) each(a area, visit func(row, column int, v value)) {
	for _, row := range a.sheet.RowsFrom(a.First.Row) {
		if row.Index > a.Last.Row || !c.spend(1) {
			return
		}
		cells := row.CellsFrom(a.First.Column)
		for i := 0; i < len(cells) && int(cells[i].Column) <= a.Last.Column && c.spend(1); i++ {
			at := workbook.Address{Row: row.Index, Column: int(cells[i].Column)}
			visit(at.Row-a.First.Row, at.Column-a.First.Column, c.cell(a.sheet, at, &cells[i]))
		}
	}
}
