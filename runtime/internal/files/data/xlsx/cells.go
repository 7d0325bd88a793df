package xlsx

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/tabular"
)

// sheetGrid is one sheet. Its rows are known by their numbers, from 0.
type sheetGrid struct {
	book        *excelize.File
	file, sheet string
	texts       [][]string
	dates       map[int]bool   // by style: whether it shows a number as a date
	calculated  *dataset.Place // the first formula that had no saved value
	from1904    bool
	merged      map[int][]merge // by row
}

// merge is a block of merged cells, whose value stands at its top left.
type merge struct{ top, left, right int }

// unmerge indexes the merged cells and takes them out of the sheet, where excelize would scan them all for each cell.
func (g *sheetGrid) unmerge() error {
	blocks, err := g.book.GetMergeCells(g.sheet, true)
	if err != nil || len(blocks) == 0 {
		return err
	}
	g.merged = map[int][]merge{}
	for _, block := range blocks {
		left, top, startErr := excelize.CellNameToCoordinates(block.GetStartAxis())
		right, bottom, endErr := excelize.CellNameToCoordinates(block.GetEndAxis())
		if err := errors.Join(startErr, endErr); err != nil {
			return err
		}
		for at := top - 1; at < min(bottom, len(g.texts)); at++ {
			g.merged[at] = append(g.merged[at], merge{top - 1, left - 1, right - 1})
		}
	}
	return g.book.UnmergeCell(g.sheet, "A1", cellName(excelize.TotalRows-1, excelize.MaxColumns-1))
}

func (g *sheetGrid) Place(at, position int) dataset.Place {
	return dataset.Place{
		Name: fmt.Sprintf("%s:%d:%d", g.file, at+1, position+1),
		Hint: fmt.Sprintf("at cell %s of the sheet %q", cellName(at, position), g.sheet),
	}
}

func cellName(at, position int) string {
	name, _ := excelize.CoordinatesToCellName(position+1, at+1)
	return name
}

func (g *sheetGrid) Row(at int, cells []label.Label, wanted []int) ([]label.Label, int, error) {
	next := at + 1
	if next >= len(g.texts) {
		next = -1
	}
	if at >= len(g.texts) || len(g.texts[at]) == 0 {
		return cells, next, nil
	}
	width := len(g.texts[at])
	if len(wanted) > 0 {
		width = slices.Max(wanted) + 1
	}
	for position := range width {
		value := dataset.Blank
		if wanted == nil || slices.Contains(wanted, position) {
			var err error
			if value, err = g.cell(at, position); err != nil {
				return nil, 0, err
			}
		}
		cells = append(cells, value)
	}
	return cells, next, nil
}

func (g *sheetGrid) cell(at, position int) (label.Label, error) {
	for _, block := range g.merged[at] {
		if block.left <= position && position <= block.right {
			at, position = block.top, block.left
			break
		}
	}
	name, text := cellName(at, position), ""
	if position < len(g.texts[at]) {
		text = g.texts[at][position]
	}
	if text == "" {
		return g.calculate(at, position)
	}
	kind, _ := g.book.GetCellType(g.sheet, name)
	number, isNumber := storedNumber(text)
	switch {
	case kind == excelize.CellTypeBool:
		return label.OfTruth(number != 0 || strings.EqualFold(text, "true")), nil
	case kind == excelize.CellTypeDate:
		return tabular.TextCell(strings.TrimSuffix(strings.TrimSuffix(text, "Z"), "T00:00:00")), nil
	case !isNumber || kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber:
		return tabular.TextCell(text), nil
	case g.isDate(name):
		return g.date(number), nil
	}
	return label.OfNumber(number), nil
}

func storedNumber(text string) (float64, bool) {
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil && !math.IsNaN(number)
}

// calculate gives the value of a formula that was saved without one, as programs other than spreadsheets do.
func (g *sheetGrid) calculate(at, position int) (label.Label, error) {
	name := cellName(at, position)
	formula, _ := g.book.GetCellFormula(g.sheet, name)
	if formula == "" {
		return dataset.Blank, nil
	}
	text, err := g.book.CalcCellValue(g.sheet, name, excelize.Options{RawCellValue: true})
	if kind, _ := g.book.GetCellType(g.sheet, name); err != nil && kind == excelize.CellTypeFormula {
		text = "" // which is the value that it was saved with
	} else if err != nil {
		return dataset.Blank, g.Place(at, position).Errorf("the formula =%s was saved without its value", formula).
			Hint("open the workbook in a spreadsheet program, and save it again")
	}
	if text != "" && g.calculated == nil {
		g.calculated = new(g.Place(at, position))
	}
	if number, ok := storedNumber(text); ok {
		return label.OfNumber(number), nil
	}
	return tabular.TextCell(text), nil
}

func (g *sheetGrid) isDate(name string) bool {
	id, _ := g.book.GetCellStyle(g.sheet, name)
	isDate, known := g.dates[id]
	if !known {
		style, err := g.book.GetStyle(id)
		isDate = err == nil && showsDate(style)
		g.dates[id] = isDate
	}
	return isDate
}

// showsDate tells the number formats of dates and times. The built-in ones are numbered in ECMA-376, 18.8.30.
func showsDate(style *excelize.Style) bool {
	if style.CustomNumFmt == nil {
		id := style.NumFmt
		return 14 <= id && id <= 22 || 27 <= id && id <= 36 || 45 <= id && id <= 47 || 50 <= id && id <= 58
	}
	for format := strings.ToLower(*style.CustomNumFmt); format != ""; {
		first, rest := format[0], format[1:]
		switch first {
		case 'y', 'm', 'd', 'h', 's':
			return true
		case '"':
			_, rest, _ = strings.Cut(rest, `"`)
		case '[':
			_, rest, _ = strings.Cut(rest, "]")
		case '\\', '_', '*':
			rest = rest[min(1, len(rest)):]
		case '0', '#':
			return false
		}
		format = rest
	}
	return false
}

// date spells a date or a time as ISO 8601 does, so that it is never taken for the count of days that it is kept as.
func (g *sheetGrid) date(days float64) label.Label {
	moment, err := excelize.ExcelDateToTime(days, g.from1904)
	if err != nil {
		return label.OfNumber(days)
	}
	moment = moment.Round(time.Second)
	day, clock := moment.Format(time.DateOnly), strings.TrimSuffix(moment.Format(time.TimeOnly), ":00")
	switch {
	case days < 1:
		return tabular.TextCell(clock)
	case clock == "00:00":
		return tabular.TextCell(day)
	default:
		return tabular.TextCell(day + " " + clock)
	}
}
