package sheet

// Writing to a workbook that exists keeps all of it but the cells that an earlier write left for the same names. Those are
// known by their sheet's name and headings. A sheet that someone has added a column or a formula to is theirs, and is kept.

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"gdpl/runtime/internal/files/workbook"
)

// openWorkbook returns the workbook at a path, or nil if there is none.
func openWorkbook(path string) (*workbook.Book, error) {
	if info, _ := os.Stat(path); info == nil || !info.Mode().IsRegular() {
		return nil, nil
	}
	content, err := os.ReadFile(path)
	if err != nil || !bytes.HasPrefix(content, []byte("PK")) && !bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")) {
		return nil, err
	}
	old, err := workbook.Open(content, math.MaxInt32)
	if err != nil {
		return nil, fmt.Errorf("will not write %s: the workbook there is damaged or has a password, and its sheets would be lost", path)
	}
	if old.IsStrict() {
		return nil, fmt.Errorf("will not write %s: it is a Strict Open XML workbook; save it as an ordinary one", path)
	}
	return old, nil
}

// startsAfresh tells a workbook that holds nothing but earlier results, some on sheets that this write would leave stale.
func startsAfresh(old *workbook.Book, grids []Grid) (stale bool) {
	if old == nil || len(old.Names) > 0 {
		return false
	}
	for _, sheet := range old.Sheets {
		if !isSuperseded(old, sheet, grids) || sheet.HasExtras {
			return false
		}
		stale = stale || !slices.ContainsFunc(grids, func(g Grid) bool { return sheetName(g) == sheet.Name })
	}
	return stale
}

// contentsOf returns the headings of a sheet that is a plain table, as a write leaves it, and the names if it lists scalars.
func contentsOf(book *workbook.Book, sheet *workbook.Sheet) (headings, scalars []string) {
	if sheet.Load() != nil || sheet.HasFormulas || len(sheet.Merged) > 0 || len(sheet.Rows) == 0 {
		return nil, nil
	}
	for _, cell := range sheet.Rows[0].Cells {
		headings = append(headings, book.Value(&cell).Text)
	}
	for i, row := range sheet.Rows {
		if row.Index != i || int(row.Cells[len(row.Cells)-1].Column) >= len(headings) {
			return nil, nil
		}
		if i > 0 && slices.Equal(headings, []string{"name", "value"}) {
			scalars = append(scalars, book.Value(&row.Cells[0]).Text)
		}
	}
	return headings, scalars
}

// isReplaceable tells whether a grid may take the place of a sheet with its name.
func isReplaceable(book *workbook.Book, sheet *workbook.Sheet, g Grid) bool {
	headings, scalars := contentsOf(book, sheet)
	return sheet.IsEmpty() && !sheet.HasExtras || slices.Equal(headings, g.Headings) && allIn(scalars, g.Names)
}

func allIn(some, all []string) bool {
	return !slices.ContainsFunc(some, func(name string) bool { return !slices.Contains(all, name) })
}

// isSuperseded tells a sheet such as "x, y" that holds the results of names which are all being written again.
func isSuperseded(book *workbook.Book, sheet *workbook.Sheet, grids []Grid) bool {
	var names []string
	for _, g := range grids {
		if names = append(names, g.Names...); sheet.Name == sheetName(g) && isReplaceable(book, sheet, g) {
			return true
		}
	}
	own := strings.Split(sheet.Name, ", ")
	if !allIn(own, names) {
		return false
	}
	headings, scalars := contentsOf(book, sheet)
	keys := len(headings) - len(own)
	return slices.Equal(scalars, own) || keys > 0 && slices.Equal(headings[keys:], own) &&
		slices.ContainsFunc(grids, func(g Grid) bool { return slices.Equal(g.Headings[:g.Keys], headings[:keys]) })
}

// warnOfStale points out earlier results that stay, since other sheets may refer to them.
func warnOfStale(old *workbook.Book, written []workbook.Table, grids []Grid, to *target) {
	for i := 0; old != nil && i < len(old.Sheets); i++ {
		sheet := old.Sheets[i]
		if !slices.ContainsFunc(written, func(t workbook.Table) bool { return strings.EqualFold(t.Name, sheet.Name) }) && isSuperseded(old, sheet, grids) {
			to.warn("the sheet %q of %s still holds earlier results", sheet.Name, to.path)
		}
	}
}
