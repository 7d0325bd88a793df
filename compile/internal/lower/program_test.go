package lower_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"gdpl/ast"
	"gdpl/compile/internal/lower"
	"gdpl/compile/internal/lower/schema"
	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/lang"
)

func parse(t testing.TB, text string) *ast.File {
	t.Helper()
	file, err := lang.Parse("test.gdpl", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func expression(t testing.TB, text string) ast.Expr {
	t.Helper()
	e, err := lang.ParseExpr("expression", text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func started(t testing.TB, options lower.Options, text string) *script {
	t.Helper()
	s := newScript(t.Context(), options)
	s.must(t, text)
	return s
}

func (s *script) must(t testing.TB, text string) {
	t.Helper()
	if err := s.run(parse(t, text).Stmts, nil); err != nil {
		t.Fatal(err)
	}
}

func (s *script) expect(t *testing.T, text, want string) {
	t.Helper()
	if v, err := s.Eval(s.ctx, expression(t, text), nil); err != nil || v.String() != want {
		t.Errorf("%s is %v (%v), want %s", text, v, err, want)
	}
}

func expectError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// cells places each cell at its row and column in an imaginary file.
type cells struct{}

func (cells) Locate(row, column int) dataset.Place {
	return dataset.Place{Name: fmt.Sprintf("file:%d:%d", row+1, column+1)}
}

// bound makes a binding from columns of words, of which the first few are keys. A dot is a blank.
func bound(name string, kind dataset.Kind, keys int, columns ...string) *dataset.Binding {
	b := &dataset.Binding{Name: name, Kind: kind, Origin: cells{}}
	var all [][]label.Label
	for _, column := range columns {
		var labels []label.Label
		for word := range strings.FieldsSeq(column) {
			if labels = append(labels, label.Parse(word)); word == "." {
				labels[len(labels)-1] = dataset.Blank
			}
		}
		all, b.Len = append(all, labels), len(labels)
	}
	b.Keys, b.Values = all[:keys], all[keys:]
	return b
}

func (s *script) bind(rank lower.Rank, bindings ...*dataset.Binding) { s.Bind(bindings, rank) }

func TestSourcesOfDataHaveAnOrder(t *testing.T) {
	s := started(t, lower.Options{}, "param base = 10\nparam p = 1\nparam twice = 2 * p")
	s.expect(t, "twice", "2")
	s.bind(lower.FromModel, bound("p", dataset.Param, 0, "2"))
	s.expect(t, "twice", "4")
	s.bind(lower.FromFlag, bound("p", dataset.Param, 0, "3"))
	s.bind(lower.FromModel, bound("p", dataset.Param, 0, "9"))
	s.expect(t, "twice", "6")
	s.Define("p", expression(t, "base + 1"))
	s.expect(t, "twice", "22")
	s.must(t, "let base = 20")
	s.expect(t, "twice", "42")
	s.must(t, "let p = 0")
	s.expect(t, "twice", "0")
}

func TestBindings(t *testing.T) {
	s := started(t, lower.Options{}, `set I; set after[I]; param q[I] default 7; param grid[I, 1..2]; param half[{1.5}]
		table whole[k]: a, b
		table pieces[k]: c`)
	grid := bound("grid", dataset.Param, 2, "1 1 2 2", "1 2 1 2", "1 2 3 4")
	grid.Positional = true
	s.bind(lower.FromModel, grid, bound("I", dataset.Set, 0, "x y"), bound("after", dataset.Set, 1, "x x y", "1 2 ."),
		bound("q", dataset.Param, 1, "y x", "1 ."), bound("half", dataset.Param, 1, "1.5", "3"),
		bound("whole", dataset.Table, 1, "m n", "1 many", ". 4"),
		bound("pieces", dataset.Set, 0, "5 6"), bound("c", dataset.Param, 1, "6 5", "60 50"))
	s.expect(t, `(after["x"], after["y"], q["x"], q["y"], grid["y", 1], half[1.5], b["n"], c[5])`, "({1, 2}, {}, 7, 1, 3, 3, 4, 50)")

	for text, want := range map[string]string{
		`a["n"] + 1`: `file:2:2: a is the text "many"`, `a["n"] > 1`: "file:2:2", "max(a)": "file:2:2", `b["m"]`: "file:1:3: its cell is blank",
	} {
		_, err := s.Eval(s.ctx, expression(t, text), nil)
		expectError(t, err, want)
	}

	s.bind(lower.FromFlag, bound("a", dataset.Param, 1, "m n", "8 9"))
	s.expect(t, "sum(a)", "17")
	s.bind(lower.FromFlag, bound("grid", dataset.Param, 2, "x y", "1 3", "0 0"))
	_, err := s.Lower(s.ctx)
	expectError(t, err, `file:2:2: grid["y", 3] does not exist`)
}

func TestSchema(t *testing.T) {
	got := schema.Of(parse(t, `set arcs; set N = 1..3; param cost[arcs, N]
		table t[a, b]: c = "C (EUR)"
		minimize sum(cost[i, j, 1] for (i, j) in arcs)`).Stmts)
	want := dataset.Schema{
		{Name: "arcs", Kind: dataset.Set, Width: 2},
		{Name: "N", Kind: dataset.Set, Width: 1},
		{Name: "cost", Kind: dataset.Param, Index: []dataset.Domain{{Set: "arcs", Width: 2}, {Set: "N", Width: 1}}},
		{Name: "t", Kind: dataset.Table, Keys: []string{"a", "b"}, Columns: []dataset.Column{{Name: "c", Heading: "C (EUR)"}}},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestReplaceDropAndRestore(t *testing.T) {
	s := started(t, lower.Options{Replace: true}, "param p = 1\nvar x in [p, 9]\nminimize x\nsolve")
	s.must(t, "param q = 3\nparam p = q + 1")
	if s.expect(t, "x", "1"); !s.Outdated() {
		t.Error("the solution should be outdated")
	}
	s.must(t, "solve")
	s.expect(t, "x", "4")

	restore := s.Snapshot()
	s.must(t, "maximize x\nlet q = 0\nfix x = 2\nparam extra = 1\nsolve")
	s.expect(t, "x", "2")
	restore()
	s.expect(t, "x", "4")
	s.must(t, "solve")
	s.expect(t, "x", "4")

	expectError(t, s.run(parse(t, "param p = nothing").Stmts, nil), "unknown name")
	s.expect(t, "p", "4")
	expectError(t, s.Drop("q"), "still in use")
	s.must(t, "param p = 2")
	if err := s.Drop("q"); err != nil || strings.Join(s.Names(), " ") != "p x" || len(s.Statements()) != 3 {
		t.Errorf("after dropping q: %v, %v", err, s.Names())
	}
	s.must(t, "param r = p\nparam p = r")
	expectError(t, s.Check(s.ctx), "depends on itself")
}

func TestLoadSkipsCommandsAndCheckMissingData(t *testing.T) {
	p := lower.NewProgram(lower.Options{})
	err := p.Load(t.Context(), parse(t, `param n; param k = 1; var x[1..n]
		for i in 1..2 { constraint: x[i] >= 0 }
		let k = 2
		param r = 1 / (k - 1)
		if n > 5 { param many = 1 }
		if true { param twice = 2 * many }
		for i in 1..2 { let k = 3 }
		assert: k == 3
		solve
		if result.status == "optimal" { constraint: x[1] <= 0 }`))
	if err = errors.Join(err, p.Check(t.Context())); err != nil {
		t.Fatal(err)
	}
	p.Define("n", expression(t, "2"))
	if m, err := p.Lower(t.Context()); err != nil || len(m.Rows) != 2 {
		t.Errorf("got %v, %v", m, err)
	}
}

func TestDescribeMembersAndTable(t *testing.T) {
	s := started(t, lower.Options{}, `import "modes"
		table ops[job, step]: p = [(1, 1, 2), (1, 2, 3)]
		var x[ops] integer in [0, 1 + 2]
		expr e = 2 * x[1, 1] - min(x[1, 2], 1) - 1
		disjunction d { disjunct a { x[1, 1] >= 1 }; disjunct b {} }
		block s = modes.semi_continuous(x[1, 1], 1, 2)
		param pair[1..2, 1..1] = 0`)
	for name, want := range map[string]string{
		"ops": "table ops = {(1, 1), (1, 2)}  # 2 members",
		"x":   "var x: 2 entries\n  x[1, 1] integer in [0, 3]\n  x[1, 2] integer in [0, 3]",
		"e":   "expr e = -min(x[1, 2], 1) + 2 * x[1, 1] - 1",
		"d":   "disjunction d: 1 instance\n  d\n    a\n      x[1, 1] >= 1\n    b",
	} {
		if got, err := s.Describe(s.ctx, name); got != want {
			t.Errorf("%s is described as %q (%v), want %q", name, got, err, want)
		}
	}
	if got := fmt.Sprint(s.Members("d"), s.Members("s.mode"), s.Members("modes")); got != "[a b] [off on] [all_different fixed_charge semi_continuous]" {
		t.Errorf("the members are %s", got)
	}
	for name, want := range map[string]string{"p": "[job step] [{[1 1] 2} {[1 2] 3}]", "pair": "[index1 index2] [{[1 1] 0} {[2 1] 0}]", "1 + 1": "[] [{[] 2}]"} {
		table, err := s.Table(s.ctx, expression(t, name), nil)
		if err != nil || fmt.Sprint(table.Keys, table.Rows) != want {
			t.Errorf("the table of %s is %v (%v), want %s", name, table, err, want)
		}
	}
}

func TestInterruptLeavesTheProgramUsable(t *testing.T) {
	s := started(t, lower.Options{}, "param n = 4e8\nvar x[1..2]\nconstraint c[k in 1..2]: x[k] >= sum(1 for i in 1..n if k > 1)")
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := s.Lower(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("got %v", err)
	}
	s.must(t, "let n = 3")
	if m, err := s.Lower(s.ctx); err != nil || len(m.Rows) != 2 || len(m.Vars) != 2 {
		t.Errorf("got %v, %v", m, err)
	}
}

// TestFiltersAreLookUps allows far less work than a scan would take.
func TestFiltersAreLookUps(t *testing.T) {
	s := started(t, lower.Options{Limits: lower.Limits{Work: 100_000}}, `set N = 1..2000
		set Arcs = {(i, 1 + (i + k) % 2000) for i in N, k in 1..3}
		param group[i in N] = i // 2`)
	s.expect(t, "sum(sum(1 for (a, j) in Arcs if a == i) for i in N)", "6000")
	s.expect(t, "sum(1 for i in N, j in N if (i, j) in Arcs)", "6000")
	s.expect(t, "sum(1 for a in N, b in N if a < b and group[a] == group[b])", "999")
	s.expect(t, "sum(len(N - {1}) + max(group[j] for j in N) for i in N)", "5998000")
	_, err := s.Eval(s.ctx, expression(t, "sum(1 for a in N, b in N if a < b)"), nil)
	expectError(t, err, "limit of 100000")
}

func TestWhatGrowsOnTheWayIsRefused(t *testing.T) {
	options := lower.Options{Limits: lower.Limits{SetSize: 10_000, ModelSize: 50_000}}
	for _, text := range []string{
		"var x\nconstraint c[i in 1..200, j in 1..200 if i < j]: x >= i",
		"var x\nconstraint: any(x >= i for i in 1..1e8)",
		"var x[1..5000]\nexpr e[i in 1..5000] = sum(x[j] for j in 1..i)",
		"set s = {2 * i for i in 1..1e8}",
		"param doubled[i in 1..99] = if i == 1 then 0 else (doubled[i - 1], doubled[i - 1])",
		"template t(n) { if n > 0 { block b[1..2] = t(n - 1) } }\nblock b = t(99)",
	} {
		expectError(t, newScript(t.Context(), options).runText("big.gdpl", text), "too large", "--limits")
	}
}

func TestLimitsCanBeRaised(t *testing.T) {
	small := lower.Limits{ModelSize: 10_000}
	const text = "var x[1..3000]\nconstraint c[i in 2..3000]: x[i - 1] <= x[i] + x[1] + x[2]"
	expectError(t, newScript(t.Context(), lower.Options{Limits: small}).runText("big.gdpl", text), "too large", "--limits")
	if err := newScript(t.Context(), lower.Options{Limits: small.Times(2)}).runText("big.gdpl", text); err != nil {
		t.Error(err)
	}
}

func TestSpellingsLowerAlike(t *testing.T) {
	const head = "import \"scheduling\"; import \"packing\"\nset I = 1..4; param p[i in I] = i + 1; var x[I] in [0, 20]; var y[I] in [0, 9]\n"
	names := regexp.MustCompile(`(?m)^( *(disjunction|disjunct)) .*\{$|^( *)[^:\n]*:`)
	for _, spellings := range [][]string{{
		"disjunction d[i in I, j in I if i < j] { disjunct a { x[i] + p[i] <= x[j] }; disjunct b { x[j] + p[j] <= x[i] } }",
		"constraint c[i in I, j in I if i < j]: x[i] + p[i] <= x[j] or x[j] + p[j] <= x[i]",
		"block b = scheduling.no_overlap(I, x, p)",
	}, {
		"constraint c[i in I, j in I if i < j]: any(x[i] + p[i] <= x[j], x[j] + p[j] <= x[i], y[i] + p[i] <= y[j], y[j] + p[j] <= y[i])",
		"block b = packing.rectangles(I, x, y, p, p)",
	}} {
		var want string
		for i, text := range spellings {
			s := newScript(t.Context(), lower.Options{})
			if err := s.runText("spelling.gdpl", head+text); err != nil {
				t.Fatal(err)
			}
			if got := names.ReplaceAllString(s.model.String(), "$1$3"); i == 0 {
				want = got
			} else if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("%s:\n%s", text, diff)
			}
		}
	}
}
