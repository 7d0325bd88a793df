package sheet_test

import (
	"archive/zip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"gdpl/internal/label"
	"gdpl/runtime/internal/files/sheet"
)

func open(t *testing.T, path string) *excelize.File {
	t.Helper()
	book, err := excelize.OpenFile(path)
	must(t, err)
	return book
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func partsOf(t *testing.T, path string) map[string]string {
	t.Helper()
	archive, err := zip.OpenReader(path)
	must(t, err)
	parts := map[string]string{}
	for _, file := range archive.File {
		content, err := fs.ReadFile(archive, file.Name)
		must(t, err)
		parts[file.Name] = string(content)
	}
	must(t, archive.Close())
	return parts
}

// rewrite writes to a workbook again, and checks its sheets and the warnings.
func rewrite(t *testing.T, path, sheets, warns string, tables ...sheet.Table) *excelize.File {
	t.Helper()
	warnings, err := sheet.Write(path, tables)
	must(t, err)
	if got := fmt.Sprint(warnings); (warns == "") != (warnings == nil) || !strings.Contains(got, warns) {
		t.Errorf("got the warnings %s, want %q", got, warns)
	}
	book := open(t, path)
	if got := strings.Join(book.GetSheetList(), "|"); got != sheets {
		t.Errorf("got the sheets %s, want %s", got, sheets)
	}
	return book
}

func TestOtherSheetsStayByteForByte(t *testing.T) {
	path, book := filepath.Join(t.TempDir(), "own.xlsx"), excelize.NewFile()
	must(t, book.SetCellValue("Sheet1", "A1", "mine"), book.SetCellFormula("Sheet1", "B1", "1+1"),
		book.AddComment("Sheet1", excelize.Comment{Cell: "A1", Text: "a note"}),
		book.AddChart("Sheet1", "D1", &excelize.Chart{Type: excelize.Col, Series: []excelize.ChartSeries{{Values: "Sheet1!$B$1"}}}),
		book.SaveAs(path))
	before := partsOf(t, path)
	rewrite(t, path, "Sheet1|x", "", x)
	rewrite(t, path, "Sheet1|x|n", "", x, n)
	after := partsOf(t, path)
	for _, edited := range []string{"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"} {
		delete(before, edited)
	}
	for name, content := range before {
		if after[name] != content {
			t.Errorf("%s changed", name)
		}
	}
}

func TestEarlierResultsAreReplaced(t *testing.T) {
	path, _ := written(t, "out.xlsx", x)
	shorter := x
	shorter.Rows = x.Rows[:1]
	if rows, _ := rewrite(t, path, "x", "", shorter).GetRows("x"); len(rows) != 2 {
		t.Errorf("got the rows %q", rows)
	}
	rewrite(t, path, "x, y", "", x, y)
	rewrite(t, path, "x, y|n", "", n)
	rewrite(t, path, "x, y|n|y, x", `"x, y" of `+path+" still holds earlier results", y, x)
}

func TestASheetThatSomeoneAddedToIsKept(t *testing.T) {
	path, _ := written(t, "out.xlsx", x)
	book := open(t, path)
	must(t, book.SetCellValue("x", "C2", "ask Ute"), book.Save())
	for range 2 {
		if note, _ := rewrite(t, path, "x|x 2", `they are on the sheet "x 2"`, x).GetCellValue("x", "C2"); note != "ask Ute" {
			t.Errorf("the note became %q", note)
		}
	}
}

func TestAFormattedTableGrowsWithItsRows(t *testing.T) {
	path, _ := written(t, "out.xlsx", x)
	book := open(t, path)
	must(t, book.AddTable("x", &excelize.Table{Range: "A1:B3"}), book.Save())
	longer := x
	longer.Rows = append([]sheet.Row{row(9, "z")}, x.Rows...)
	if tables, _ := rewrite(t, path, "x", "", longer).GetTables("x"); len(tables) != 1 || tables[0].Range != "A1:B4" {
		t.Errorf("got %+v", tables)
	}
}

func TestADamagedWorkbookIsRefusedAhead(t *testing.T) {
	path, whole := written(t, "out.xlsx", x)
	must(t, os.WriteFile(path, []byte(whole[:len(whole)/2]), 0o600))
	if err := sheet.Check(path); err == nil || !strings.Contains(err.Error(), "its sheets would be lost") {
		t.Errorf("got %v", err)
	}
}

func TestDatesWidthsAndAFrozenHeading(t *testing.T) {
	ends := sheet.Table{Name: "ends", Keys: []string{"day"}}
	for _, pair := range [][2]string{{"2031-03-03", "2031-03-03 12:00"}, {"2031-03-04 06:00", "13.03.2031"}, {"a day with a very long name", "2031-03-03"}} {
		ends.Rows = append(ends.Rows, sheet.Row{Index: []label.Label{label.Parse(pair[0])}, Value: label.Parse(pair[1])})
	}
	path, _ := written(t, "out.xlsx", ends)
	book := open(t, path)
	stored, _ := book.GetRows("ends", excelize.Options{RawCellValue: true})
	if diff := cmp.Diff([][]string{{"day", "ends"}, {"47910", "47910.5"}, {"47911.25", "47920"}, {"a day with a very long name", "47910"}}, stored); diff != "" {
		t.Error(diff)
	}
	shown, _ := book.GetCellValue("ends", "B2")
	width, _ := book.GetColWidth("ends", "A")
	if panes, _ := book.GetPanes("ends"); shown != "2031-03-03 12:00" || width < 27 || !panes.Freeze || panes.YSplit != 1 {
		t.Errorf("got the date %s, the width %v and the panes %+v", shown, width, panes)
	}
	cells, err := sheet.Read(path, map[string][]string{"ends": {"day"}})
	if err != nil || len(cells) != 3 || cells[0].Index[0] != "2031-03-03" || cells[1].Index[0] != "2031-03-04 06:00" {
		t.Errorf("as a start, got %v, %v", cells, err)
	}
}
