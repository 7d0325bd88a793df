// Package formula calculates the formulas that a workbook was saved without the values of, as programs other than
// spreadsheets do. References, look-ups and sums are followed here, each cell once and each look-up through an index.
// All else goes to excelize, on a scratch sheet that holds just the operands.
package formula

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/xuri/efp"
	"github.com/xuri/excelize/v2"

	"gdpl/runtime/internal/files/workbook"
)

// Work is counted in cells read. The budget, about a second, grows with each formula by what a modest one needs.
const (
	initialBudget    = 50_000_000
	budgetPerFormula = 3_000
	costOfCopy       = 150 // of a cell, to the scratch sheet
	deepest          = 20_000
)

// Why a formula has no value.
var (
	ErrTooLong  = errors.New("this workbook's formulas take too long to calculate")
	errCircular = errors.New("it depends on itself, or on too long a chain of others")
)

type value = workbook.Value

// Calculator calculates the formulas of one workbook.
type Calculator struct {
	book    *workbook.Book
	scratch *excelize.File
	lines   map[area]*line
	known   map[string]value // the results of formulas over large areas, by their resolved text
	active  map[*workbook.Cell]bool
	budget  int
	err     error
}

// New returns a calculator that has done no work yet.
func New(book *workbook.Book) *Calculator {
	return &Calculator{
		book: book, lines: map[area]*line{}, known: map[string]value{}, active: map[*workbook.Cell]bool{}, budget: initialBudget,
	}
}

// Calculate gives a cell the value of its formula, and with it the cells that it depends on.
func (c *Calculator) Calculate(sheet *workbook.Sheet, at workbook.Address) (value, error) {
	c.err = nil
	v := c.cell(sheet, at, sheet.Cell(at))
	return v, c.err
}

func (c *Calculator) fail(err error) value {
	if c.err == nil {
		c.err = err
	}
	return value{}
}

func (c *Calculator) spend(work int) bool {
	if c.budget -= work; c.budget < 0 {
		c.fail(ErrTooLong)
	}
	return c.err == nil
}

func (c *Calculator) cell(sheet *workbook.Sheet, at workbook.Address, cell *workbook.Cell) value {
	v := c.book.Value(cell)
	switch {
	case v.Kind != workbook.Pending && v.Kind != workbook.Zeroed || c.err != nil:
		return v
	case c.active[cell] || len(c.active) > deepest:
		return c.fail(errCircular)
	}
	c.active[cell], c.budget = true, c.budget+budgetPerFormula
	defer delete(c.active, cell)
	written, parser := sheet.Formula(at), efp.ExcelParser()
	tokens := parser.Parse(written.Text)
	f := frame{c, sheet, at, written.Shift}
	v = f.eval(tokens)
	if c.err != nil {
		c.budget -= budgetPerFormula // it may be asked for again
		return v
	}
	if v.Kind == workbook.Empty {
		v.Kind = workbook.Number
	}
	if cell.Format == (workbook.Format{}) {
		const earliest = 10_000 // days; a smaller number is the difference of two dates
		if shows := f.shows(tokens); shows != workbook.Date || v.Number >= earliest {
			cell.Format.Shows = shows
		}
	}
	c.book.Store(cell, v)
	return v
}

// frame is the cell whose formula is being calculated.
type frame struct {
	*Calculator
	sheet *workbook.Sheet
	at    workbook.Address
	shift workbook.Address
}

func (f frame) eval(tokens []efp.Token) value {
	if v, ok := f.native(tokens); ok || f.err != nil {
		return v
	}
	if a, ok := f.area(tokens); ok && a.First == a.Last {
		return f.valueAt(a, 0, 0)
	}
	if len(tokens) == 1 {
		switch text := tokens[0].TValue; tokens[0].TSubType {
		case efp.TokenSubTypeText:
			return value{Kind: workbook.Text, Text: text}
		case efp.TokenSubTypeNumber, efp.TokenSubTypeLogical:
			return valueOf(text)
		}
	}
	return f.delegate(tokens)
}

func number(n float64) value { return value{Kind: workbook.Number, Number: n} }

// valueOf types what excelize returns as a text. "007" and "1.10" are no numbers that it would write.
func valueOf(text string) value {
	n, err := strconv.ParseFloat(text, 64)
	switch {
	case text == "TRUE":
		return value{Kind: workbook.Truth, Number: 1}
	case text == "FALSE":
		return value{Kind: workbook.Truth}
	case err == nil && !math.IsNaN(n-n) && (strconv.FormatFloat(n, 'f', -1, 64) == text || strings.ContainsAny(text, "+-")):
		return number(n)
	}
	return value{Kind: workbook.Text, Text: text}
}

// callEnd returns the index after the call or the brackets that open at an index.
func callEnd(tokens []efp.Token, at int) int {
	for depth := 0; at < len(tokens); {
		switch tokens[at].TSubType {
		case efp.TokenSubTypeStart:
			depth++
		case efp.TokenSubTypeStop:
			depth--
		}
		if at++; depth <= 0 {
			break
		}
	}
	return at
}

// callOf takes apart tokens that are one call.
func callOf(tokens []efp.Token) (name string, args [][]efp.Token, ok bool) {
	last := len(tokens) - 1
	if last < 1 || tokens[0].TType != efp.TokenTypeFunction || callEnd(tokens, 0) <= last {
		return "", nil, false
	}
	for start, at := 1, 1; at <= last && last > 1; at = callEnd(tokens, at) {
		if at == last || tokens[at].TType == efp.TokenTypeArgument {
			args, start = append(args, tokens[start:at]), at+1
		}
	}
	return strings.TrimPrefix(strings.ToUpper(tokens[0].TValue), "_XLFN."), args, true
}
