package sheet_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/xuri/excelize/v2"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data"
	"gdpl/runtime/internal/files/sheet"
)

func row(value float64, index ...string) sheet.Row {
	r := sheet.Row{Value: label.OfNumber(value)}
	for _, text := range index {
		r.Index = append(r.Index, label.Parse(text))
	}
	return r
}

func written(t *testing.T, name string, tables ...sheet.Table) (path, text string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	if _, err := sheet.Write(path, tables); err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return path, string(content)
}

var (
	x    = sheet.Table{Name: "x", Keys: []string{"i"}, Rows: []sheet.Row{row(1, "a"), row(-2.5, "=SUM(A1)")}}
	y    = sheet.Table{Name: "y", Keys: []string{"i"}, Rows: []sheet.Row{row(3, "a")}}
	d    = sheet.Table{Name: "d", Keys: []string{"i", "i"}, Rows: []sheet.Row{row(4, "a;b", "2")}}
	n    = sheet.Table{Name: "n", Rows: []sheet.Row{row(5)}}
	jobs = sheet.Table{Name: "jobs", Keys: []string{"job"}, Rows: []sheet.Row{row(0, "7")}, NoValue: true}
)

func TestLayouts(t *testing.T) {
	for _, c := range []struct {
		file   string
		tables []sheet.Table
		want   string
	}{
		{"side.csv", []sheet.Table{x, y}, "i,x,y\na,1,3\n'=SUM(A1),-2.5,\n"},
		{"stacked.csv", []sheet.Table{y, d, n}, "name,i,i_2,value\ny,a,,3\nd,\"a;b\",2,4\nn,,,5\n"},
		{"scalar.TSV", []sheet.Table{n}, "name\tvalue\nn\t5\n"},
		{"set.csv", []sheet.Table{jobs}, "job\n7\n"},
		{"all.json", []sheet.Table{y, n, jobs}, "{\n  \"y\": [\n    {\"index\": [\"a\"], \"value\": 3}\n  ],\n  \"n\": 5,\n  \"jobs\": [\n    7\n  ]\n}\n"},
	} {
		if _, got := written(t, c.file, c.tables...); got != c.want {
			t.Errorf("%s: got\n%s\nwant\n%s", c.file, got, c.want)
		}
	}
}

func TestWorkbookHasASheetForEachIndexAndNoFormula(t *testing.T) {
	path, _ := written(t, "out.xlsx", x, d, y, n)
	book, err := excelize.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]string{"x, y", "d", "n"}, book.GetSheetList()); diff != "" {
		t.Error(diff)
	}
	if size, _ := book.GetSheetDimension("x, y"); size != "A1:C3" {
		t.Errorf("the sheet declares the size %s", size)
	}
	formula, _ := book.GetCellFormula("x, y", "A3")
	if text, _ := book.GetCellValue("x, y", "A3"); formula != "" || text != "=SUM(A1)" {
		t.Errorf("the label became the text %q and the formula %q", text, formula)
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	labels := []string{
		"=SUM(A1)", "+1", "-x", "@a", "'=b", "'c", "007", "7", "-7", "1.10", "a,b", `say "hi"`, "two\nlines", "tab\tbed",
		"Köln", "東京", "<b>&amp;", "_x0041_", `="007"`, "true", "inf",
	}
	numbers := []float64{1.234, 1e-9, 1.0 / 3, -1234567.125, 1e300, math.Inf(-1), 0, 1 << 52, 0.1 + 0.7}
	table := sheet.Table{Name: "v", Keys: []string{"k"}}
	want := make([][]label.Label, 2)
	for i, text := range labels {
		table.Rows = append(table.Rows, row(numbers[i%len(numbers)], text))
		want[0], want[1] = append(want[0], table.Rows[i].Index[0]), append(want[1], table.Rows[i].Value)
	}
	schema := dataset.Schema{{Name: "t", Kind: dataset.Table, Keys: []string{"k"}, Columns: []dataset.Column{{Name: "v"}}}}
	for _, name := range []string{"t.csv", "t.tsv", "t.xlsx", "t.json"} {
		path, _ := written(t, name, table)
		bindings, warnings, err := data.Read(path, schema, "")
		if err != nil || len(warnings) > 0 {
			t.Fatalf("%s: %v, %v", name, err, warnings)
		}
		digits := cmpopts.EquateApprox(0, 0)
		if name == "t.xlsx" {
			digits = cmpopts.EquateApprox(5e-15, 0)
		}
		if diff := cmp.Diff(want, [][]label.Label{bindings[0].Keys[0], bindings[0].Values[0]}, digits); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	path, before := written(t, "out.xlsx", x)
	long := sheet.Table{Name: "x", Keys: []string{"i"}, Rows: []sheet.Row{row(1, strings.Repeat("a", 40_000))}}
	if _, err := sheet.Write(path, []sheet.Table{long}); err == nil || !strings.Contains(err.Error(), "longer than a cell holds") {
		t.Errorf("got %v", err)
	}
	if after, _ := os.ReadFile(path); string(after) != before {
		t.Error("the old file changed")
	}
	if err := sheet.Check("out.ods"); err == nil {
		t.Error("an unknown format passed the check")
	}
}
