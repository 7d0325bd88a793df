package sheet

import (
	"fmt"
	"math"

	"gdpl/internal/label"
	"gdpl/runtime/internal/files/workbook"
)

func readWorkbook(path string, content []byte, keys map[string][]string) (cells []Cell, err error) {
	book, err := workbook.Open(content, math.MaxInt32)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s as a workbook: %w", path, err)
	}
	const margin = 64 // columns that someone may have added
	width := margin
	for _, own := range keys {
		width += 1 + len(own)
	}
	for _, sheet := range book.Sheets {
		if err := sheet.Load(); err != nil {
			return nil, fmt.Errorf("cannot read the sheet %s of %s: %w", sheet.Name, path, err)
		}
		cells = append(cells, cellsOf(path, textsOf(book, sheet, width), keys)...)
	}
	return cells, nil
}

// textsOf spells the first columns of a sheet.
func textsOf(book *workbook.Book, sheet *workbook.Sheet, width int) (rows [][]string) {
	for _, row := range sheet.Rows {
		var texts []string
		for _, cell := range row.Cells {
			if len(texts) <= int(cell.Column) && int(cell.Column) < width {
				texts = append(append(texts, make([]string, int(cell.Column)-len(texts))...), spellCell(book, &cell))
			}
		}
		rows = append(append(rows, make([][]string, row.Index-len(rows))...), texts)
	}
	return rows
}

func spellCell(book *workbook.Book, cell *workbook.Cell) string {
	switch v := book.Value(cell); v.Kind {
	case workbook.Truth:
		return label.OfTruth(v.Number != 0).String()
	case workbook.Number, workbook.Zeroed:
		if text, ok := book.Moment(v.Number, cell.Format.Shows); ok {
			return text
		}
		return exact(v.Number)
	default:
		return v.Text
	}
}
