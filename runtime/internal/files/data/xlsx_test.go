package data_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

type worksheet struct {
	name string
	rows [][]any
}

func workbook(t testing.TB, edit func(*excelize.File) error, sheets ...worksheet) string {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	must(book.SetSheetName("Sheet1", sheets[0].name))
	for _, sheet := range sheets {
		_, err := book.NewSheet(sheet.name)
		must(err)
		for i, row := range sheet.rows {
			must(book.SetSheetRow(sheet.name, fmt.Sprintf("A%d", i+1), &row))
		}
	}
	if edit != nil {
		must(edit(book))
	}
	content, err := book.WriteToBuffer()
	must(err)
	return content.String()
}

// untyped stores formulas as programs do that cannot calculate them: with neither a value nor a type.
func untyped(t *testing.T, book string) string {
	t.Helper()
	in, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	if err != nil {
		t.Fatal(err)
	}
	var content strings.Builder
	out := zip.NewWriter(&content)
	for _, file := range in.File {
		part, _ := fs.ReadFile(in, file.Name)
		w, _ := out.Create(file.Name)
		_, _ = w.Write(bytes.ReplaceAll(part, []byte(` t="str"`), nil))
	}
	if err := out.Close(); err != nil {
		t.Fatal(err)
	}
	return content.String()
}

func TestWorkbookCells(t *testing.T) {
	book := func(edit func(*excelize.File) error, rows ...[]any) string {
		return workbook(t, edit, worksheet{"Plan", append([][]any{{"Spring plan"}, {}, {"Job", "Step", "V"}}, rows...)})
	}
	rounded := func(f *excelize.File) error {
		style, _ := f.NewStyle(&excelize.Style{CustomNumFmt: new(`[Red]"days: "#,##0`)})
		return f.SetCellStyle("Plan", "C4", "C4", style)
	}
	formula := func(text string) func(*excelize.File) error {
		return func(f *excelize.File) error { return f.SetCellFormula("Plan", "C4", text) }
	}
	merged := func(f *excelize.File) error { return f.MergeCell("Plan", "A4", "A5") }
	check(t, "table t[job, step]: v", "b.xlsx", []example{
		{name: "types", text: book(nil, []any{"007", 1, true}, nil, []any{" 7 ", 2, "2,5"}, []any{"x", 3, 1.234}), want: "t: '007' 1 > true; 7 2 > 2.5; 'x' 3 > 1.234"},
		{name: "shown rounded", text: book(rounded, []any{"a", 1, 1234.56}), want: "t: 'a' 1 > 1234.56"},
		{name: "date", text: book(nil, []any{"a", 1, time.Date(2031, 3, 4, 0, 0, 0, 0, time.UTC)}), want: "t: 'a' 1 > '2031-03-04'"},
		{name: "formula with no value", text: book(formula("B4*3"), []any{"a", 2}), want: "t: 'a' 2 > 6", warns: "b.xlsx:4:3: warning: formulas"},
		{name: "broken formula", text: untyped(t, book(formula("NOSUCH(1)"), []any{"a", 2})), fails: "b.xlsx:4:3: the formula =NOSUCH(1)"},
		{name: "merged key", text: book(merged, []any{"a", 1, 5}, []any{nil, 2, 6}), want: "t: 'a' 1 > 5; 'a' 2 > 6"},
		{name: "repeated key", text: book(nil, []any{"a", 1, 5}, []any{"a", "1", 6}), fails: `at cell A5 of the sheet "Plan"`},
		{name: "no workbook", text: "job,step,v", fails: "not an XLSX workbook"},
	})
}

func TestWorkbookSheets(t *testing.T) {
	a, b, notes := [][]any{{"k", "x"}, {1, 2}}, [][]any{{"k", "y"}, {3, 4}}, [][]any{{"Read me"}}
	years := workbook(t, nil, worksheet{"2030", a}, worksheet{"R&D", [][]any{{"k", "x"}, {5, 6}}})
	const one = "table sites[k]: x"
	check(t, one+"\ntable work_orders[k]: y", "b.xlsx", []example{
		{name: "by name", text: workbook(t, nil, worksheet{"Work orders", b}, worksheet{"SITES", a}, worksheet{"Sheet3", nil}), want: "sites: 1 > 2\nwork_orders: 3 > 4"},
		{name: "misspelt", text: workbook(t, nil, worksheet{"sites", a}, worksheet{"work_order", b}), want: "sites: 1 > 2", warns: `did you mean "work_orders"?`},
		{name: "only sheet", path: "sites.xlsx", text: workbook(t, nil, worksheet{"Sheet1", a}), want: "sites: 1 > 2"},
		{name: "beside notes", model: one, text: workbook(t, nil, worksheet{"Notes", notes}, worksheet{"Data", a}), want: "sites: 1 > 2"},
		{name: "two that fit", model: one, text: years, fails: `"b.xlsx?sheet=2030"`},
		{name: "none named", text: years, fails: `--data sites="b.xlsx?sheet=2030"`},
		{name: "sheet named", path: "sites=b.xlsx?sheet=R&D", text: years, want: "sites: 5 > 6"},
		{name: "no such sheet", path: "b.xlsx?sheet=2031", text: years, fails: `no sheet "2031"`},
	})
}

func FuzzXLSX(f *testing.F) {
	fuzz(f, "f.xlsx", workbook(f, nil, worksheet{"t", [][]any{{"k", "v", "w"}, {"a", 1.5, true}}}))
}
