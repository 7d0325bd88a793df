package lsp_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"gdpl/cmd/gdpl/internal/lsp"
	"gdpl/runtime"
)

const model = `set jobs = 1..3
# When each job starts.
var start[jobs] in [0, 20]
disjunction order[i in jobs, j in jobs if i < j] {
  disjunct before { start[i] + 2 <= start[j] }
  disjunct after { start[j] + 2 <= start[i] }
}
`

func TestDiagnostics(t *testing.T) {
	e := newEditor(t)
	e.save("prices.csv", "part,price\nbolt,1\nbolt,2\n")
	e.save("part.gdpl", "param a = missing\n")
	for _, c := range []struct{ text, want string }{
		{"var x\nconstraint: x = 1\nminimize y", "^1:14-1:15 .*`==`.*\n2:9-2:10 unknown name `y`"},
		{"print \"𝑥é\", 𝑦\r\nprint nope", "^0:13-0:15 unknown name `𝑦`\n1:6-1:10 "},
		{"\ufeffprint a\u2028print b\nprint c", "^0:7-0:8 .*\n0:15-0:16 .*\n1:6-1:7 "},
		{"var x[1..3]\nconstraint c[i in 1..3]: x[i] <= x[i + 1]", `^1:\d+-1:\d+ .*x\[4\]`},
		{"var x\nimport \"part.gdpl\"", "^1:0-1:18 .*part.gdpl:1:11: unknown name"},
		{"\ndata \"prices.csv\"\ntable parts[part]: price", "^1:5-1:17 .*prices.csv:3"},
		{"set jobs\nparam p[jobs]\nvar x[j in jobs] <= p[j]\nsolve\nwrite x to \"x.csv\"", "^$"},
		{model, "^$"},
	} {
		e.show(c.text)
		e.diagnostics(regexp.MustCompile(c.want).MatchString)
	}
	if written, _ := filepath.Glob(filepath.Join(e.folder, "x.csv")); written != nil {
		t.Error("a command ran")
	}
}

func TestALongEvaluationHoldsNothingUp(t *testing.T) {
	e := newEditor(t)
	at := e.show("param n = 90000\nassert: sum(i * j for i in 1..‸n, j in 1..n) > 0")
	if got := e.locations("textDocument/definition", at); got != "0:6-0:7" {
		t.Error(got)
	}
	e.show("assert: 1 > 2")
	e.diagnostics(func(text string) bool { return strings.HasPrefix(text, "0:") })
}

func TestHover(t *testing.T) {
	e := newEditor(t)
	for _, c := range []struct{ text, want string }{
		{model + "minimize sta‸rt[1]", `(?s)var start\[jobs\] in \[0, 20\].*When each job starts.*3.*20`},
		{model + "constraint: ‸order[1, 2].before", `(?s)disjunction order\[i in jobs, j in jobs if i < j\]\n.*(reagg|big-?[mM]|hull)`},
		{model + "constraint: order[1, 2].before‸ implies (", `disjunct before { start\[i\] \+ 2`},
		{model + "minimize start‸[1] +", `(?s)When each job starts.*3`},
		{"print atm‸ost(1, true)", `atmost\(n, truths\)`},
		{"print true x‸or false", "exactly one side"},
		{"constraint c: true\ndr‸op c", "Switches a constraint"},
		{"constraint c: true\nprint c.du‸al", "a unit more"},
		{"var x bin‸ary", "0 or 1"},
		{"import \"scheduling\"\nblock b = scheduling.no_over‸lap(1, 2, 3)", "no two tasks overlap"},
		{"table t[de‸fault]", "^$"},
		{"# the ‸var", "^$"},
	} {
		var hover struct{ Contents struct{ Value string } }
		e.call("textDocument/hover", e.show(c.text), &hover)
		if !regexp.MustCompile(c.want).MatchString(hover.Contents.Value) {
			t.Errorf("%s\ngives\n%s", c.text, hover.Contents.Value)
		}
	}
}

func TestDefinitionAndReferences(t *testing.T) {
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
	e := newEditor(t)
	e.save("part.gdpl", "\nparam heat = 3\nparam twice = 2 * heat\n")
	for _, c := range []struct{ method, text, want string }{
		{"definition", model + "constraint: order[1, 2].af‸ter", "5:11-5:16"},
		{"definition", model + "constraint c[k in jobs]: start[‸k] +", "7:13-7:14"},
		{"definition", "import \"part.gdpl\"\nprint part.‸heat", "part.gdpl 1:6-1:10"},
		{"definition", "import \"mo‸des\"", "modes.gdpl 0:0-0:0"},
		{"definition", "print su‸m(1)", ""},
		{"references", "var 𝑥\nprint \"𝑥\", ‸𝑥, sum(i for i in 1..2)", "0:4-0:6, 1:12-1:14"},
		{"references", "print sum(i‸ for i in 1..2), sum(i for i in 1..2)", "0:10-0:11, 0:16-0:17"},
		{"references", "import \"part.gdpl\"\nprint part.‸heat", "1:11-1:15, part.gdpl 1:6-1:10, part.gdpl 2:18-2:22"},
	} {
		at := e.show(c.text)
		at["context"] = object{"includeDeclaration": true}
		if got := e.locations("textDocument/"+c.method, at); got != c.want {
			t.Errorf("%s\ngives %s", c.text, got)
		}
	}
}

func TestRename(t *testing.T) {
	e := newEditor(t)
	e.save("user.gdpl", "import \"my_part.gdpl\"\nprint my_part.heat\n")
	e.save("my_part.gdpl", "param heat = 3\n")
	for _, c := range []struct{ text, name, want string }{
		{model + "print order[1, 2].‸after", "later", "my modèle.gdpl 5:11-5:16 7:18-7:23"},
		{"import \"my_part.gdpl\"\nprint my_part.h‸eat", "warmth", "my modèle.gdpl 1:14-1:18; my_part.gdpl 0:6-0:10; user.gdpl 1:14-1:18"},
		{model + "print ‸start", "jobs", "would clash"},
		{model + "print ‸start", "i", "would clash"},
		{"param ‸a = 1\ntemplate t(b) { var x >= a + b }", "b", "would clash"},
		{"param ‸a = 1\nprint max(a, 2)", "max", "would clash"},
		{model + "print ‸start", "table", "cannot be a name"},
		{model + "print ‸start\nprint start +", "begin", "syntax errors"},
		{"print ‸sum(1)", "total", "part of GDPL"},
	} {
		at := e.show(c.text)
		at["newName"] = c.name
		var edit struct {
			Changes map[uri.URI][]protocol.TextEdit
		}
		if err := e.try("textDocument/rename", at, &edit); err != nil {
			if !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s\ngives %v", c.text, err)
			}
			continue
		}
		var files []string
		for address, edits := range edit.Changes {
			text := filepath.Base(address.FsPath())
			for _, one := range edits {
				text += " " + showRange(one.Range) + strings.TrimPrefix(one.NewText, c.name)
			}
			files = append(files, text)
		}
		if slices.Sort(files); strings.Join(files, "; ") != c.want {
			t.Errorf("%s\ngives %q", c.text, files)
		}
	}
}

func TestCompletion(t *testing.T) {
	e := newEditor(t)
	e.save("jobs.csv", "")
	for _, c := range []struct{ text, has, lacks string }{
		{model + "‸", "constraint solve while drop", "and"},
		{model + "constraint cap: true\ndrop ‸", "cap order", "start sum"},
		{model + "constraint cap[jobs]: true\nprint cap[1].‸", "dual slack", "start"},
		{model + "while ‸", "start result", "and"},
		{model + "constraint c[k in jobs]: st‸", "start k sum order", "i before constraint c"},
		{model + "constraint c[k in jobs]: start[k] <= ‸\nvar later", "start k", "later"},
		{model + "constraint: order[1, first(jobs)].‸\nvar y", "before after", "start"},
		{model + "disjunction d[k in jobs] {\n  disjunct a[m in jobs] { start[‸", "k m", "a"},
		{model + "minimize sum(start[‸] for k in jobs)", "k", "i"},
		{"import \"scheduling\"\nblock b = scheduling.no‸", "no_overlap", "sum"},
		{"template t(a) { var spill }\nblock b = t(1)\nprint b.‸", "spill", "a"},
		{"print result.‸", "status objective", "sum"},
		{"disjunction d using ‸", "hull bigm reagg", "sum"},
		{"solve relax, ‸", "time_limit", "sum"},
		{"var x ‸", "integer binary in", "default"},
		{"import \"‸\"", "scheduling", "jobs.csv"},
		{"data \"jo‸", "jobs.csv", "scheduling"},
		{"var ‸", "", "sum var"},
		{"# ‸", "", "sum var"},
		{"print 1.‸", "", "sum and"},
	} {
		var items []struct{ Label string }
		e.call("textDocument/completion", e.show(c.text), &items)
		for _, label := range strings.Fields(c.has + " " + c.lacks) {
			if slices.Contains(items, struct{ Label string }{label}) != slices.Contains(strings.Fields(c.has), label) {
				t.Errorf("%s\nis wrong about %s: %v", c.text, label, items)
			}
		}
	}
}

type entry struct {
	Name     string
	Children []entry
}

func TestOutline(t *testing.T) {
	e := newEditor(t)
	var entries []entry
	e.call("textDocument/documentSymbol", e.show(model+"table t[k]: a\nvar half in [0,\nif true { minimize 1 }"), &entries)
	if got := fmt.Sprint(entries); got != "[{jobs []} {start []} {order [{before []} {after []}]} {t [{a []}]} {half []} {minimize []}]" {
		t.Error(got)
	}
}

func TestFormatting(t *testing.T) {
	e := newEditor(t)
	for text, want := range map[string]string{"var  𝑥\r\nprint 𝑥": "0:0-1:8 var 𝑥\r\nprint 𝑥\r\n", model: "", "var  x in [": ""} {
		var edits []protocol.TextEdit
		e.call("textDocument/formatting", e.show(text), &edits)
		got := ""
		for _, edit := range edits {
			got += showRange(edit.Range) + " " + edit.NewText
		}
		if got != want {
			t.Errorf("%q gives %q", text, got)
		}
	}
}

func TestEveryRequestIsAnsweredWhileAModelIsTyped(t *testing.T) {
	e := newEditor(t)
	text := model + "template t(a) { var s >= a }\nblock b[k in jobs] = t(k)\nprint \"𝑥\", b[1].s for k in jobs"
	for typed := range text {
		at := e.show(text[:typed] + cursorMark)
		for _, method := range []string{"completion", "definition", "documentHighlight", "documentSymbol", "formatting"} {
			e.call("textDocument/"+method, at, nil)
		}
	}
}

func TestLifeCycle(t *testing.T) {
	e := newEditor(t)
	if err := e.try("textDocument/codeLens", object{}, nil); err == nil {
		t.Error("an unknown method was answered")
	}
	if err := e.try("textDocument/hover", object{"position": "nowhere"}, nil); err == nil {
		t.Error("bad parameters were accepted")
	}
	e.call("shutdown", nil, nil)
	e.notify("exit", nil)
	if err := <-e.served; err != nil {
		t.Error(err)
	}
	e = newEditor(t)
	e.notify("exit", nil)
	if err := <-e.served; !errors.Is(err, lsp.ErrNoShutdown) {
		t.Error(err)
	}
}

func TestMessagesOutOfTurn(t *testing.T) {
	const initialize, exit = `{"jsonrpc":"2.0","id":1,"method":"initialize","params":{}}`, `{"jsonrpc":"2.0","method":"exit"}`
	call := func(method string) string { return `{"jsonrpc":"2.0","id":2,"method":"` + method + `"}` }
	for _, test := range []struct {
		messages []string
		codes    string
		want     error
	}{
		{[]string{call("textDocument/hover"), call("unheard/of"), call("shutdown"), exit}, "-32002 -32002 -32002", lsp.ErrNoShutdown},
		{[]string{initialize, initialize, call("unheard/of"), call("shutdown"), call("unheard/of"), exit}, "-32600 -32601 -32600", nil},
		{[]string{initialize, "{oops", "7", call("shutdown"), exit}, "-32700 -32600", nil},
		{[]string{initialize, `{"jsonrpc":"2.0","method":"shutdown"}`, exit}, "", lsp.ErrNoShutdown},
	} {
		var in, out strings.Builder
		for _, message := range test.messages {
			fmt.Fprintf(&in, "Content-Length: %d\r\n\r\n%s", len(message), message)
		}
		err := lsp.Serve(t.Context(), strings.NewReader(in.String()), &out, runtime.Frontend())
		codes := strings.Join(regexp.MustCompile(`-32\d+`).FindAllString(out.String(), -1), " ")
		if codes != test.codes || !errors.Is(err, test.want) {
			t.Errorf("%s gave %s and %v", test.messages, codes, err)
		}
	}
}
