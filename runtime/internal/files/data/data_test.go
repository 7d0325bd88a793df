package data_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gdpl/compile"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/lang"
	"gdpl/runtime/internal/files/data"
)

func schemaOf(t testing.TB, model string) dataset.Schema {
	t.Helper()
	file, err := lang.Parse("m.gdpl", []byte(model))
	if err != nil {
		t.Fatal(err)
	}
	return compile.SchemaOf(file.Stmts)
}

// show spells bindings as `name: key -> value; ...`, a line each, with _ for a blank.
func show(bindings []*dataset.Binding) string {
	spell := func(labels []label.Label) string {
		var texts []string
		for _, l := range labels {
			if texts = append(texts, l.Quoted()); l == dataset.Blank {
				texts[len(texts)-1] = "_"
			}
		}
		return strings.Join(texts, " ")
	}
	var lines []string
	for _, b := range bindings {
		head, rows := b.Name, make([]string, b.Len)
		if b.Positional {
			head += " listed"
		}
		if b.Default != nil {
			head += " default " + b.Default.Quoted()
		}
		for row := range rows {
			rows[row] = strings.Trim(spell(dataset.Row(b.Keys, row))+" > "+spell(dataset.Row(b.Values, row)), " >")
		}
		lines = append(lines, strings.TrimSpace(head+": "+strings.Join(rows, "; ")))
	}
	return strings.ReplaceAll(strings.Join(lines, "\n"), `"`, "'")
}

// example is a file and what it gives: the bindings, or a part of an error, and a part of a warning or else none.
type example struct {
	name, model, path, text string
	want, fails, warns      string
}

func check(t *testing.T, model, path string, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			if e.model == "" {
				e.model = model
			}
			if e.path == "" {
				e.path = path
			}
			table, path := data.SplitFlag(e.path)
			bindings, warnings, err := data.Parse(path, []byte(e.text), schemaOf(t, e.model), table)
			switch {
			case e.fails != "":
				if err == nil || !strings.Contains(err.Error(), e.fails) {
					t.Fatalf("got %s, %v\nwant an error with %s", show(bindings), err, e.fails)
				}
			case err != nil:
				t.Fatal(err)
			case show(bindings) != e.want:
				t.Errorf("got  %s\nwant %s", show(bindings), e.want)
			case !strings.Contains(warnings.Error(), e.warns) || e.warns == "" && len(warnings) > 0:
				t.Errorf("got the warnings %v\nwant %q", warnings, e.warns)
			}
		})
	}
}

func TestChoosingTheTableAndFormat(t *testing.T) {
	const text = "k,b\n1,2\n"
	check(t, "table one[k]: a\ntable work_orders[k]: b", "", []example{
		{name: "named like the file", path: "plans/Work Orders.CSV", text: text, want: "work_orders: 1 > 2"},
		{name: "named by the user", path: "work_orders=x.txt", text: text, want: "work_orders: 1 > 2"},
		{name: "not named", path: "x.csv", text: text, fails: "--data one=x.csv"},
		{name: "misspelt", path: "work_order=x.csv", text: text, fails: `did you mean "work_orders"?`},
		{name: "a param", path: "a=x.csv", text: "k,a\n1,2\n", want: "a: 1 > 2"},
		{name: "a scalar", model: "param n", path: "n=x.csv", text: text, fails: "n is none of these"},
		{name: "no table", model: "set s", path: "x.csv", text: text, fails: "the model declares none"},
		{name: "unknown format", path: "work_orders.log", text: text, fails: `"work_orders.log?format=csv"`},
		{name: "format named", path: "work_orders.log?format=csv", text: text, want: "work_orders: 1 > 2"},
		{name: "unknown option", path: "one.csv?decimals=comma", text: text, fails: `unknown option "decimals"`},
		{name: "old workbook", path: "one.xls", text: "\xd0\xcf\x11\xe0", fails: "save it as .xlsx"},
		{name: "empty", path: "one.csv", text: "\ufeff \n", fails: "the file is empty"},
	})
}

func TestOneParamOrSetFromRows(t *testing.T) {
	const entries = "d: 'a' 1 > 5; 'b' 2 > 6"
	check(t, "set sites\nset weeks\nparam p[sites]\nparam d[sites, w in weeks]", "d=x.csv", []example{
		{name: "set", path: "sites.csv", text: "sites\na\n7\n", want: "sites: 'a'; 7"},
		{name: "set with no heading", path: "sites.csv", text: "a\nb\n", fails: `one column with the heading "sites"`},
		{name: "one index", path: "p.csv", text: "Prices\nplace;value\np;1,5\n", want: "p: 'p' > 1.5"},
		{name: "no headings", path: "p.csv", text: "a,1\nb,2\n", fails: "needs a heading for each label"},
		{name: "named keys", text: "w,note,d,Site\n1,x,5,a\n2,y,6,b\n", want: entries},
		{name: "row numbers", text: ",site,week,d\n0,a,1,5\n1,b,2,6\n", want: entries},
		{name: "keys in order", text: "from,to,value\na,1,5\nb,2,6\n", want: entries, warns: `read from ["from" "to"], in that order`},
		{name: "matrix", text: ",1,2\na,5,\nd,7,8\n", want: "d: 'a' 1 > 5; 'd' 1 > 7; 'a' 2 > _; 'd' 2 > 8"},
		{name: "matrix with a corner", text: "site,1\na,5\n", want: "d: 'a' 1 > 5"},
		{name: "repeated column", text: ",1,1\na,5,6\n", fails: "is repeated"},
		{name: "comment", model: "table d[k]: v", text: "k,v\n# spare\n#1,2\n", want: "d: '#1' > 2", warns: "taken for comments"},

		{name: "JSON records", path: "x.json", text: `{"d": [{"w": 1, "site": "a", "d": 5}, {"d": 6, "site": "b", "w": 2}]}`, want: entries},
		{name: "JSON rows", path: "x.json", text: `{"d": [["a", 1, 5], ["b", 2, 6]]}`, want: entries},
		{name: "JSON lists by key", path: "x.json", text: `{"d": {"a": [5, 6]}}`, want: "d listed: 'a' 1 > 5; 'a' 2 > 6"},
		{name: "JSON lists and objects", path: "x.json", text: `{"d": {"a": [5], "b": {"1": 6}}}`, fails: "mixes arrays and objects"},
	})
}

func TestWidthOfAFlatSet(t *testing.T) {
	check(t, "", "d.dat", []example{
		{name: "from a test", model: "set arcs\nparam n = (1, 2) in arcs", text: "set arcs := 1 2 1 3;", want: "arcs: 1 2; 1 3"},
		{name: "brackets beat a test", model: "set arcs\nparam n = ((1, 2), 3) in arcs", text: "set arcs := (1,2,3);", want: "arcs: 1 2 3"},
		{name: "from a family's pattern", model: "set f[1..1]\nset g = {i for (i, j) in f[1]}", text: "set f[1] := a b;", want: "f: 1 > 'a' 'b'"},
		{name: "from an earlier set", model: "set f[1..2]", text: "set f[1] := (a,b); set f[2] := c d;", want: "f: 1 > 'a' 'b'; 2 > 'c' 'd'"},
	})
}

func TestReadTakesOptionsOffThePath(t *testing.T) {
	path, schema := filepath.Join(t.TempDir(), "a=b.csv"), schemaOf(t, "table t[k]: v")
	if _, _, err := data.Read(path, schema, ""); err == nil || !strings.Contains(err.Error(), "cannot read "+path) {
		t.Errorf("a missing file gave %v", err)
	}
	if err := os.WriteFile(path, []byte("k;v\na;1.234\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	table, path := data.SplitFlag(path + "?decimal=comma")
	if bindings, _, err := data.Read(path, schema, table); err != nil || show(bindings) != "t: 'a' > 1234" {
		t.Errorf("got %s, %v", show(bindings), err)
	}
}

const fuzzModel = "param grid[1..2, 1..2]\nset s\nset arcs\nset after[s]\nparam n\nparam p[s]\nparam c[(i, j) in arcs, s]\ntable t[k]: v, w"

// fuzz checks that any file gives an error with a place, or bindings of the promised shape.
func fuzz(f *testing.F, path string, seeds ...string) {
	target, path := data.SplitFlag(path)
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	schema := schemaOf(f, fuzzModel)
	f.Fuzz(func(t *testing.T, content []byte) {
		bindings, warnings, err := data.Parse(path, content, schema, target)
		for _, d := range append(warnings, diag.From(err)...) {
			if !strings.HasPrefix(d.Error(), path+":") {
				t.Errorf("no place in %v", d)
			}
		}
		for _, b := range bindings {
			checkShape(t, b, path)
		}
	})
}

func checkShape(t *testing.T, b *dataset.Binding, path string) {
	for c, column := range slices.Concat(b.Keys, b.Values) {
		if len(column) != b.Len {
			t.Fatalf("%s has %d rows, and %d cells in column %d", b.Name, b.Len, len(column), c)
		}
		for row, cell := range column {
			place := b.KeyPlace(row, c).Errorf("").Error()
			if !strings.HasPrefix(place, path+":") || c < len(b.Keys) && cell == dataset.Blank {
				t.Fatalf("%s has %v at %q", b.Name, cell, place)
			}
		}
	}
}

func FuzzCSV(f *testing.F) {
	fuzz(f, "f.csv", "k,v,w\na,1,\"2,5\"\nTotal,1,", "Plan\n\nK;V;W\n;kg;m\nK\xf6ln;1.234,5;(3 €)\n", "\xff\xfek\x00\t\x00v\x00")
}

func FuzzMatrix(f *testing.F) {
	fuzz(f, "grid=f.csv", ",1,2\na,3,\n", "x;y;grid\n1;2;3,5\n")
}

func FuzzJSON(f *testing.F) {
	fuzz(f, "f.json", `{"s": [1, "a"], "arcs": [[1, 2]], "after": {"1": []}, "n": 1e3, "p": [1, null], "c": {"1,2": {"a": 3}}}`,
		`{"t": [{"k": "\u00e9", "v": 1, "w": true}], "p": [{"index": [1], "value": 2}]} // note`,
		`{"t": {"k": [1], "v": [2], "w": [3]}}`, `{"t": {"a": {"v": 1, "w": 2}}}`, `[[1, 2, 3]]`,
		`{"c": {"a": [1, 2]}, "p": [["a", 1]], "t": {"columns": ["k", "v", "w"], "data": [[1, 2, 3]]}}`,
		`{"p": [{"s": "a", "p": 1}], "t": {"k": {"0": 1}, "v": {"0": 2}, "w": {"0": 3}}}`)
}

func FuzzDat(f *testing.F) {
	fuzz(f, "f.dat", "set s := a 'b c'; set arcs := (1,*) 2 3 (4,5); set after[a] := ; param n default 1;",
		"param c default 0 := [*,*,a] (tr) : 1 2 := 3 . 4; set arcs: 1 2 := 3 + -; param: t: v w := a 1 2; end;")
}

func BenchmarkMillionRows(b *testing.B) {
	var text strings.Builder
	text.WriteString("order,step,machine,hours\n")
	for i := range 1_000_000 {
		fmt.Fprintf(&text, "A-%d,%d,M%d,%d.%02d\n", i/10, i%10, i%50, i%97, i%100)
	}
	content, schema := []byte(text.String()), schemaOf(b, "table ops[order, step]: machine, hours")
	for b.Loop() {
		if _, _, err := data.Parse("ops.csv", content, schema, ""); err != nil {
			b.Fatal(err)
		}
	}
}
