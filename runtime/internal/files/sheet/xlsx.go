package sheet

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/workbook"
)

// writeWorkbook writes a sheet for each index, beside what a workbook at the path holds already.
func writeWorkbook(w io.Writer, tables []Table, to *target) error {
	old, err := openWorkbook(to.path)
	if err != nil {
		return err
	}
	grids := Join(tables)
	if len(grids) == 0 {
		grids = []Grid{stack(nil)}
	}
	if startsAfresh(old, grids) {
		old = nil
	}
	var sheets []workbook.Table
	for _, g := range grids {
		base := sheetName(g)
		name, kept := base, false
		for n := 2; ; n++ {
			taken := slices.ContainsFunc(sheets, func(other workbook.Table) bool { return strings.EqualFold(other.Name, name) })
			if sheet := old.Sheet(name); !taken && (sheet == nil || isReplaceable(old, sheet, g)) {
				break
			}
			name, kept = fmt.Sprintf("%s %d", base, n), kept || !taken
		}
		if sheets = append(sheets, tableOf(name, g)); kept {
			to.warn("the sheet %q of %s holds more than these results, and is kept; they are on the sheet %q", base, to.path, name)
		}
	}
	warnOfStale(old, sheets, grids, to)
	if err := old.Write(w, sheets); err != nil {
		return fmt.Errorf("cannot write %s: %w", to.path, err)
	}
	return nil
}

// sheetName joins the names of a grid's tables, within the rules of Excel.
func sheetName(g Grid) string {
	const room = 31 - len(" 999")
	stem := []rune(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]'`, r) || r < ' ' || r > 0xfffd {
			return '_'
		}
		return r
	}, strings.Join(g.Names, ", ")))
	name := strings.Trim(string(stem[:min(len(stem), room)]), ", ")
	if name == "" || strings.EqualFold(name, "history") { // Excel keeps that name for itself
		name += "_"
	}
	return name
}

func tableOf(name string, g Grid) workbook.Table {
	table := workbook.Table{Name: name, Rows: len(g.Rows)}
	for i, heading := range g.Headings {
		dates := datesOf(g, i)
		column := workbook.Column{Heading: heading, Width: columnWidth(g, i), Cell: func(row int) (workbook.Value, time.Time) {
			return cellValue(g.Rows[row][i]), dates.moments[row]
		}}
		if len(dates.moments) > 0 {
			column.DateFormat, column.Width = dates.format, max(column.Width, len(dates.format)+2)
		}
		table.Columns = append(table.Columns, column)
	}
	return table
}

func cellValue(cell label.Label) workbook.Value {
	switch {
	case cell == dataset.Blank:
		return workbook.Value{}
	case cell.Kind == label.Text || math.IsNaN(cell.Num-cell.Num):
		return workbook.Value{Kind: workbook.Text, Text: cell.String()}
	case cell.Kind == label.Truth:
		return workbook.Value{Kind: workbook.Truth, Number: cell.Num}
	default:
		return workbook.Value{Kind: workbook.Number, Number: cell.Num}
	}
}

// columnWidth fits a column to rows from all over it, in characters.
func columnWidth(g Grid, column int) int {
	const sample, narrowest, widest = 2000, 8, 60
	width := runewidth.StringWidth(g.Headings[column])
	for row := len(g.Rows) - 1; row >= 0; row -= len(g.Rows)/sample + 1 {
		width = max(width, runewidth.StringWidth(g.Rows[row][column].String()))
	}
	return min(max(width, narrowest), widest) + 2
}
