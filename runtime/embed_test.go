package runtime_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"gdpl/runtime"
)

// hard has far too many orders to be proved, and a poor first solution.
const hard = `set J = 1..60
param p[j in J] = 3 + j * 37 % 23
var start[j in J] in [j * 53 % 211, 2000]
disjunction order[i in J, j in J if i < j] {
  disjunct before { start[i] + p[i] <= start[j] }
  disjunct after { start[j] + p[j] <= start[i] }
}
minimize sum((1 + j % 7) * start[j] for j in J)
`

func TestErrorsAndWarningsHavePlaces(t *testing.T) {
	_, err := runtime.Parse("m.gdpl", []byte("var load\nminimize lod\nconstraint: y >= 1"))
	found := runtime.Diagnostics(fmt.Errorf("wrapped: %w", err))
	if len(found) != 2 || found[0].File != "m.gdpl" || found[0].Line != 2 || found[0].Column != 10 || found[1].Line != 3 ||
		!strings.Contains(found[0].Message, "lod") || !strings.Contains(strings.Join(found[0].Notes, ""), "load") {
		t.Errorf("got %+v", found)
	}
	if found := runtime.Diagnostics(nil); found != nil {
		t.Errorf("no error has %+v", found)
	}
	warnings := solve(t, parse(t, "var x in [0, 9]\nconstraint: x in 2..5"), runtime.Options{}).Warnings
	if len(warnings) != 1 || warnings[0].Line != 2 {
		t.Errorf("got %+v", warnings)
	}
}

func TestTheConflictIsData(t *testing.T) {
	result := solve(t, parse(t, "var x[1..2] in [0, 3]\nconstraint high[i in 1..2]: x[i] >= 2 * i"), runtime.Options{})
	got, minimal := result.Conflict()
	want := []runtime.Culprit{
		{Name: "high", Index: []any{2.0}, Kind: "constraint", Text: "x[2] >= 4", File: "m.gdpl", Line: 2},
		{Name: "x", Index: []any{2.0}, Kind: "upper", Text: "x[2] <= 3", File: "m.gdpl", Line: 1},
	}
	if diff := cmp.Diff(want, got); diff != "" || !minimal {
		t.Errorf("minimal is %v\n%s", minimal, diff)
	}
	if got, minimal := solve(t, parse(t, "var x"), runtime.Options{}).Conflict(); got != nil || minimal {
		t.Errorf("a feasible model has the conflict %v", got)
	}
}

func TestProgressCanEndASolve(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	model, seen := parse(t, hard), math.Inf(1)
	model.OnProgress(func(p runtime.Progress) {
		if seen = p.Objective; !math.IsInf(seen, 0) {
			cancel()
		}
	})
	result, err := model.Solve(ctx, runtime.Options{TimeLimit: time.Minute})
	if must(t, err); result.Status != runtime.Feasible || result.Objective > seen+1e-6 || ctx.Err() == nil {
		t.Errorf("%s %v, after a report of %v", result.Status, result.Objective, seen)
	}
}

func TestStartsServeTheNextSolve(t *testing.T) {
	const free = "var x[{\"a\", 2}] integer in [0, 90]\ndisjunction d { disjunct low { x[2] <= 40 }; disjunct high { x[2] >= 60 } }\n" +
		"constraint cap: x[\"a\"] <= 50"
	model, path := parse(t, free), filepath.Join(t.TempDir(), "start.json")
	must(t, os.WriteFile(path, []byte(`{"x": [{"index": ["a"], "value": 5}, {"index": [2], "value": 71}]}`), 0o600))
	model.SetStartFile(path)
	model.SetStart("x", 37, "a")
	model.SetStart("d.high", 1)
	result := solve(t, model, runtime.Options{TimeLimit: time.Nanosecond})
	want := []runtime.Entry{{Index: []any{"a"}, Value: 37}, {Index: []any{2.0}, Value: 71}}
	if diff := cmp.Diff(want, result.Values("x")); diff != "" || result.Warnings != nil {
		t.Errorf("%v\n%s", result.Warnings, diff)
	}

	model.SetStart("x", 80, "a")
	model.SetStart("x", 1, "b")
	if got := fmt.Sprint(solve(t, model, runtime.Options{}).Warnings); !strings.Contains(got, "break cap") || !strings.Contains(got, "x[b]") {
		t.Errorf("the warnings are %s", got)
	}
	if got := solve(t, model, runtime.Options{}).Warnings; got != nil {
		t.Errorf("the start served twice: %v", got)
	}
}

func TestExport(t *testing.T) {
	model, folder := parse(t, floors), t.TempDir()
	must(t, model.Set("sites", []string{"north"}))
	must(t, model.Set("floor", []float64{4.25}))
	for file, want := range map[string]string{"m.lp": "4.25", "m.mps": "ENDATA", "m.nl": "4.25", "m.tex": `\sum`} {
		must(t, model.Export(t.Context(), filepath.Join(folder, file), runtime.Options{Plain: true}))
		if text, _ := os.ReadFile(filepath.Join(folder, file)); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q:\n%s", file, want, text)
		}
	}
	if err := model.Export(t.Context(), filepath.Join(folder, "m.gms"), runtime.Options{}); err == nil || !strings.Contains(err.Error(), ".mps") {
		t.Errorf("got %v", err)
	}
}

// TestAnotherModule builds the manual's program outside the checkout. In place of "go mod tidy", which needs the
// network, it takes this module's sums.
func TestAnotherModule(t *testing.T) {
	if testing.Short() {
		t.Skip("it links a program")
	}
	root, err := filepath.Abs("..")
	must(t, err)
	read := func(name string) []byte {
		content, err := os.ReadFile(filepath.Join(root, name))
		must(t, err)
		return content
	}
	listing := regexp.MustCompile("(?s)```go\n(package main.*?)```\n+It prints:\n+```text\n(.*?)```").FindSubmatch(read("docs/go.md"))
	folder := t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "main.go"), listing[1], 0o600))
	must(t, os.WriteFile(filepath.Join(folder, "go.sum"), read("go.sum"), 0o600))
	requirements := strings.Replace(string(read("go.mod")), "module gdpl", "module example.com/planner", 1)
	must(t, os.WriteFile(filepath.Join(folder, "go.mod"), []byte(requirements), 0o600))

	var printed []byte
	for _, args := range [][]string{{"mod", "edit", "-require=gdpl@v0.0.0", "-replace=gdpl=" + root}, {"run", "."}} {
		var complaints strings.Builder
		command := exec.CommandContext(t.Context(), "go", args...)
		command.Dir, command.Stderr = folder, &complaints
		if printed, err = command.Output(); err != nil {
			t.Fatalf("go %v: %v\n%s", args, err, &complaints)
		}
	}
	if string(printed) != string(listing[2]) {
		t.Errorf("it prints\n%s", printed)
	}
}
