package data_test

import (
	"archive/zip"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"gdpl/runtime/internal/files/data"
)

// withRows returns a workbook whose sheet t has the headings k and v, and then rows that are given as XML.
func withRows(t testing.TB, rows string, edit func(*excelize.File) error) string {
	t.Helper()
	book := workbook(t, edit, worksheet{"t", [][]any{{"k", "v"}}})
	in, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	if err != nil {
		t.Fatal(err)
	}
	var content strings.Builder
	out := zip.NewWriter(&content)
	for _, file := range in.File {
		part, _ := fs.ReadFile(in, file.Name)
		w, _ := out.Create(file.Name)
		_, _ = w.Write([]byte(strings.Replace(string(part), "</sheetData>", rows+"</sheetData>", 1)))
	}
	if err := out.Close(); err != nil {
		t.Fatal(err)
	}
	return content.String()
}

func TestWorkbookXML(t *testing.T) {
	row := func(cell string) string { return withRows(t, `<row><c><v>1</v></c>`+cell+`</row>`, nil) }
	recalculated := func(f *excelize.File) error {
		return f.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})
	}
	zero := func(formula string) string {
		return withRows(t, `<row><c><v>1</v></c><c><f>`+formula+`</f><v>0</v></c></row>`, recalculated)
	}
	check(t, "table t[k]: v", "b.xlsx", []example{
		{name: "rich text", text: row(`<c t="inlineStr"><is><r><t xml:space="preserve">a &amp; </t></r><r><rPr><b/></rPr><t>&#x3C;b</t></r><rPh><t>x</t></rPh></is></c>`), want: "t: 1 > 'a & <b'"},
		{name: "prefixes", text: row("<x:c\n r = 'B2' note='a>b' t='b'><!-- <v>0</v> --><x:v> 1 </x:v></x:c>"), want: "t: 1 > true"},
		{name: "CDATA", text: row(`<c t="str"><v><![CDATA[a<b&amp;]]></v></c>`), want: "t: 1 > 'a<b&amp;'"},
		{name: "an empty result", text: row(`<c t="str"><f>NOSUCH()</f><v></v></c>`), want: "t: 1 > _"},
		{name: "out of order", text: withRows(t, `<row r="9"><c r="B9"><v>4</v></c><c r="A9"><v>3</v></c></row><row r="2"><c r="A2"><v>1</v></c></row>`, nil), want: "t: 1 > _; 3 > 4"},
		{name: "a shared formula", text: withRows(t, `<row><c><v>2</v></c><c><f t="shared" si="0">A2*$A$2</f></c></row><row><c><v>3</v></c><c><f t="shared" si="0"/></c></row>`, nil),
			want: "t: 2 > 4; 3 > 6", warns: "calculated here"},
		{name: "saved as 0", text: zero("A2+6"), want: "t: 1 > 7", warns: "calculated here"},
		{name: "saved as 0 and unknown", text: zero("NOSUCH()"), want: "t: 1 > 0", warns: "is read as the 0"},
		{name: "an error for a key", text: withRows(t, `<row><c t="e"><v>#REF!</v></c></row>`, nil), fails: "b.xlsx:2:1: the key here is the spreadsheet error"},
		{name: "a lost text", text: row(`<c t="s"><v>99</v></c>`), fails: "the text of its cell B2 is missing"},
		{name: "too far right", text: row(`<c r="XFE2"><v>1</v></c>`), fails: "a cell outside"},
		{name: "cut short", text: withRows(t, "<row><c><v>", nil), fails: "cut short"},
	})
}

func TestWorkbookTimes(t *testing.T) {
	var examples []example
	for _, c := range []struct {
		format string
		value  any
		want   string
	}{
		{"[h]:mm", 1.5, "'36:00'"}, {"[mm]", 0.125, "'03:00'"}, {"h:mm", 1.25, "'30:00'"}, {"[h]:mm:ss", -0.5, "'-12:00'"},
		{"h:mm AM/PM", 47910.375, "'2031-03-03 09:00'"}, {"mm:ss", 90.0 / 86400, "'00:01:30'"}, {`d "days" h:mm`, 2.5, "'60:00'"},
		{"[$-409]mmm d", 47910, "'2031-03-03'"}, {"dd.mm.yyyy", "=DATE(2031,3,3)+A2", "'2031-03-04'"}, {"General", "=DATE(2031,3,3)", "'2031-03-03'"},
		{"[h]:mm", "=A2*2", "'48:00'"}, {`0.0 "h"`, 1.5, "1.5"}, {"[Magenta]0", 3, "3"},
	} {
		e := example{name: c.format, want: "t: 1 > " + c.want}
		formula, isFormula := c.value.(string)
		if isFormula {
			c.value = nil
		}
		e.text = workbook(t, func(f *excelize.File) error {
			style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &c.format})
			if isFormula {
				e.warns, err = "calculated", f.SetCellFormula("t", "B2", formula)
			}
			return errors.Join(err, f.SetCellStyle("t", "B2", "B2", style))
		}, worksheet{"t", [][]any{{"k", "v"}, {1, c.value}}})
		examples = append(examples, e)
	}
	check(t, "table t[k]: v", "b.xlsx", examples)
}

func TestFormulasWithNoSavedValue(t *testing.T) {
	rates := worksheet{"The rates", [][]any{{"saw", 10, 1}, {"Drill", 20, 1}, {"saw", 40, 2}}}
	var examples []example
	for formula, want := range map[string]string{
		`VLOOKUP(A2,'The rates'!A:C,2,FALSE)`:                             "20",
		`VLOOKUP(25,'The rates'!B1:C3,2)*3`:                               "3",
		`HLOOKUP(10,'The rates'!A1:C3,3,0)`:                               "40",
		`VLOOKUP("dr*",'The rates'!A1:B3,2,0)`:                            "20",
		`IFERROR(VLOOKUP("x",rates,2,0),-1)`:                              "-1",
		`IFERROR(1/C9,7)`:                                                 "7",
		`INDEX('The rates'!B:B,MATCH("SAW",'The rates'!A:A,0))+0.5`:       "10.5",
		`_xlfn.XLOOKUP("x",'The rates'!A1:A3,'The rates'!B1:B3,"none")`:   "'none'",
		`SUMIF('The rates'!A:A,"saw",'The rates'!B:B)`:                    "50",
		`SUMIFS('The rates'!B:B,'The rates'!A:A,"saw",'The rates'!C:C,2)`: "40",
		`COUNTIF('The rates'!B1:B3,">15")`:                                "2",
		`MAX('The rates'!B:B)/SUM('The rates'!C:C)`:                       "10",
		`SUMPRODUCT('The rates'!B1:B3,'The rates'!C1:C3)`:                 "110",
		`ROW()*-(2+INDIRECT("'The rates'!C3"))`:                           "-8",
		`A2&"-"&"say ""hi"""`:                                             `'drill-say \'hi\''`,
		`"00"&7`:                                                          "'007'",
		`A2="drill"`:                                                      "true",
	} {
		examples = append(examples, example{name: formula, want: "t: 'drill' > " + want, warns: "calculated here"})
	}
	examples = append(examples, example{name: "B2+1", fails: "depends on itself"}, example{name: "SUM(Table1[x])", fails: "cannot be followed"})
	for i, e := range examples {
		examples[i].text = workbook(t, func(f *excelize.File) error {
			return errors.Join(f.SetCellFormula("t", "B2", e.name), f.SetDefinedName(&excelize.DefinedName{Name: "rates", RefersTo: "'The rates'!$A$1:$C$3"}))
		}, worksheet{"t", [][]any{{"k", "v"}, {"drill"}}}, rates)
	}
	check(t, "table t[k]: v", "t=b.xlsx", examples)
}

func TestWorkbookLayouts(t *testing.T) {
	merge := func(areas ...string) func(*excelize.File) error {
		return func(f *excelize.File) (err error) {
			for _, area := range areas {
				from, to, _ := strings.Cut(area, ":")
				err = errors.Join(err, f.MergeCell("t", from, to))
			}
			return err
		}
	}
	sum := func(f *excelize.File) error { return f.SetCellFormula("t", "B4", "SUM(B2:B3)") }
	jobs, matrix := worksheet{"t", [][]any{{"k", "v"}, {"a", 1}}}, [][]any{{"Set-ups", "min"}, {}, {nil, "From", "a"}, {nil, "a", 5}}
	check(t, "table t[k]: v\nparam set_up[t, t]\nset sites\nparam rate", "b.xlsx", []example{
		{name: "units below a merged heading", text: workbook(t, merge("A1:A2"), worksheet{"t", [][]any{{"k", "v"}, {nil, "h"}, {"a", 1}}}), want: "t: 'a' > 1", warns: "units"},
		{name: "a caption", text: workbook(t, merge("A2:B2"), worksheet{"t", [][]any{{"k", "v"}, {"Line 1"}, {"a", 1}}}), want: "t: 'a' > 1", warns: "captions"},
		{name: "a sum under any name", text: workbook(t, sum, worksheet{"t", [][]any{{"k", "v"}, {"a", 1}, {"b", 2}, {"East"}}}), want: "t: 'a' > 1; 'b' > 2", warns: "totals"},
		{name: "a sheet for each name", text: workbook(t, nil, jobs, worksheet{"Set up", matrix}, worksheet{"Sites", [][]any{{"Site"}, {"x"}}}, worksheet{"Sheet1", [][]any{{"Rate", 2}}}),
			want: "t: 'a' > 1\nset_up: 'a' 'a' > 5\nsites: 'x'\nrate: 2"},
		{name: "beside an unnamed table", text: workbook(t, nil, worksheet{"Data", jobs.rows}, worksheet{"set_up", matrix}), want: "set_up: 'a' 'a' > 5\nt: 'a' > 1"},
		{name: "a table on a set's sheet", text: workbook(t, nil, worksheet{"sites", jobs.rows}), want: "t: 'a' > 1"},
		{name: "one value", text: workbook(t, nil, worksheet{"rate", [][]any{{2}}}), want: "rate: 2"},
		{name: "one value below its name", text: workbook(t, nil, worksheet{"Rate", [][]any{{"Rate"}, {2}}}), want: "rate: 2"},
		{name: "notes", text: workbook(t, nil, jobs, worksheet{"Notes", [][]any{{"Rate", "ask Ute"}}}), want: "t: 'a' > 1", warns: `the sheet "Notes"`},
	})
}

// The work is measured in bytes allocated, which unlike time does not depend on the machine.
func TestWorkFollowsTheFilledCells(t *testing.T) {
	for name, cells := range map[string]string{
		"far formats":  `<c><v>1</v></c><c r="XFD%[1]d" s="0"/>`,
		"far notes":    `<c><v>1</v></c><c r="XFD%[1]d"><v>1</v></c>`,
		"look-ups":     `<c><f>VLOOKUP(A%[1]d,$A$1:$C$99999,3,FALSE)</f></c><c><v>1</v></c>`,
		"running sums": `<c><f>SUM($C$2:C%[1]d)/(ROW()-1)</f></c><c><v>1</v></c>`,
		"shares":       `<c><f>C%[1]d/MAX(C:C)</f></c><c><v>3</v></c>`,
	} {
		allocated := func(n int) uint64 {
			var rows strings.Builder
			for row := 2; row <= n+1; row++ {
				fmt.Fprintf(&rows, `<row><c><v>%[1]d</v></c>`+cells+`</row>`, row)
			}
			content := []byte(withRows(t, rows.String(), nil))
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			bindings, _, err := data.Parse("b.xlsx", content, schemaOf(t, "table t[k]: v"), "")
			if runtime.ReadMemStats(&after); err != nil || bindings[0].Len != n || bindings[0].Values[0][n-1].Num != 1 {
				t.Fatalf("%s: %v", name, err)
			}
			return after.TotalAlloc - before.TotalAlloc
		}
		if small, large := allocated(500), allocated(2000); large > 6*small || large > 100<<20 {
			t.Errorf("%s: 500 rows take %d bytes, and 2,000 take %d", name, small, large)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(`<row r="2"><c r="A2" t="inlineStr"><is><t>a</t></is></c><c s="0"><f>IF(A2="a",VLOOKUP(A2,A:B,1,0),SUM(C1:D9))</f></c></row>`)
	f.Add(`<row><c t="s"><v>0</v></c><c><f t="shared" si="1">INDEX(A:A,MATCH(1,1:1))</f><v>1</v></c></row><mergeCell ref="A2:B3"/>`)
	schema := schemaOf(f, "table t[k]: v\nparam n")
	f.Fuzz(func(t *testing.T, rows string) {
		bindings, _, _ := data.Parse("f.xlsx", []byte(withRows(t, rows, nil)), schema, "")
		for _, b := range bindings {
			checkShape(t, b, "f.xlsx")
		}
	})
}

func TestFormulasThatSumUpOrGiveDates(t *testing.T) {
	formulas := func(first any, texts ...string) string {
		rows := [][]any{{"k", "v"}, {"a", first}, {"b", first}}
		for i := range texts {
			rows = append(rows, []any{i})
		}
		return workbook(t, func(f *excelize.File) (err error) {
			for i, text := range texts {
				err = errors.Join(err, f.SetCellFormula("t", fmt.Sprint("B", i+4), text))
			}
			return err
		}, worksheet{"t", rows})
	}
	const data, dates = "t: 'a' > 2; 'b' > 2", "t: 'a' > '2031-03-04'; 'b' > '2031-03-04'"
	day := time.Date(2031, time.March, 4, 0, 0, 0, 0, time.UTC)
	check(t, "table t[k]: v", "b.xlsx", []example{
		{name: "statistics", text: formulas(2, "ROUND(AVERAGE(B2:B3),1)", "MAX(B2:B3)"), want: data, warns: "totals"},
		{name: "a moving average", text: formulas(2, "AVERAGE(B2:B3)", "AVERAGE(B3:B4)"), want: data + "; 0 > 2; 1 > 2", warns: "calculated"},
		{name: "a table's total", text: formulas(2, "SUBTOTAL(109,Jobs[v])"), want: data, warns: "totals"},
		{name: "later", text: formulas(day, "B2+2*3", "IF(1>0,EDATE(B2,1),0)"), want: dates + "; 0 > '2031-03-10'; 1 > '2031-04-04'", warns: "calculated"},
		{name: "days between", text: formulas(day, "B2+7-B3", "B2-(B3-1)"), want: dates + "; 0 > 7; 1 > 1", warns: "calculated"},
		{name: "durations", text: formulas(13*time.Hour, "B2+B3", "B2*24"), want: "t: 'a' > '13:00'; 'b' > '13:00'; 0 > '26:00'; 1 > 13", warns: "calculated"},
	})
}
