package sheet

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/mattn/go-runewidth"
	"github.com/xuri/excelize/v2"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// writeWorkbook writes a sheet for each index, with bold headings that stay in view.
func writeWorkbook(w io.Writer, tables []Table) (err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	var names []string
	for i, g := range Join(tables) {
		names = append(names, sheetName(g, names))
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), names[i])
		} else {
			_, err = book.NewSheet(names[i])
		}
		if err == nil {
			err = writeSheet(book, names[i], g, bold)
		}
		if err != nil {
			return fmt.Errorf("cannot write the sheet %s: %w", names[i], err)
		}
	}
	return book.Write(w)
}

// sheetName joins the names of a grid's tables, within the rules of Excel.
func sheetName(g Grid, taken []string) string {
	const room = excelize.MaxSheetNameLength - len(" 999")
	stem := []rune(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]'`, r) || r < ' ' || r > 0xfffd {
			return '_'
		}
		return r
	}, strings.Join(g.Names, ", ")))
	base := strings.Trim(string(stem[:min(len(stem), room)]), ", ")
	if base == "" || strings.EqualFold(base, "history") { // Excel keeps that name for itself
		base += "_"
	}
	name := base
	for n := 2; slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(other, name) }); n++ {
		name = fmt.Sprintf("%s %d", base, n)
	}
	return name
}

func writeSheet(book *excelize.File, name string, g Grid, bold int) error {
	if len(g.Rows) >= excelize.TotalRows {
		return fmt.Errorf("its %d rows are more than a sheet holds; write a .csv file", len(g.Rows))
	}
	// Readers that stream, such as openpyxl's, stop at the size that a sheet declares.
	corner, err := excelize.CoordinatesToCellName(len(g.Headings), len(g.Rows)+1)
	if err := errors.Join(err, book.SetSheetDimension(name, "A1:"+corner)); err != nil {
		return err
	}
	stream, err := book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	cells := make([]any, len(g.Headings))
	for i, heading := range g.Headings {
		cells[i] = excelize.Cell{StyleID: bold, Value: heading}
		err = errors.Join(err, stream.SetColWidth(i+1, i+1, columnWidth(g, i)))
	}
	frozen := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	if err := errors.Join(err, stream.SetPanes(frozen), stream.SetRow("A1", cells)); err != nil {
		return err
	}
	for n, row := range g.Rows {
		for i, cell := range row {
			if len(cell.Text) > excelize.TotalCellChars && len(utf16.Encode([]rune(cell.Text))) > excelize.TotalCellChars {
				return fmt.Errorf("a text in row %d is longer than a cell holds; write a .csv file", n+2)
			}
			cells[i] = cellValue(cell)
		}
		if err := stream.SetRow(fmt.Sprintf("A%d", n+2), cells); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// cellValue gives a text as a string, which excelize never stores as a formula.
func cellValue(cell label.Label) any {
	switch {
	case cell == dataset.Blank:
		return nil
	case math.IsInf(cell.Num, 0) || math.IsNaN(cell.Num):
		return cell.String()
	case cell.Kind == label.Number: // a sheet holds 15 digits, and excelize would cut the rest off unrounded
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(cell.Num, 'g', 15, 64), 64)
		return rounded
	default:
		return cell.Any()
	}
}

// columnWidth fits a column to its first rows, in characters.
func columnWidth(g Grid, column int) float64 {
	const sample, narrowest, widest = 200, 8, 60
	width := runewidth.StringWidth(g.Headings[column])
	for _, row := range g.Rows[:min(len(g.Rows), sample)] {
		width = max(width, runewidth.StringWidth(row[column].String()))
	}
	return float64(min(max(width, narrowest), widest) + 2)
}
