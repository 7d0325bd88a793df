package explain_test

import (
	"encoding/json"
	"strings"
	"testing"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/compile/internal/modeltest"
	"gdpl/internal/ir"
)

const source = `var x[1..2] in [0, 10]
disjunction size[i in 1..2] { disjunct small { x[i] <= 4 }; disjunct large { x[i] <= 9 } }
disjunction gap using hull { disjunct a { x[1] + 2 <= x[2] }; disjunct b { x[2] + 3 <= x[1] } }
disjunction settled { disjunct never { x[1] >= 20 }; disjunct always { } }
disjunction none[i in 1..0] { disjunct a { } }
constraint either: x[1] <= 1 or x[2] <= 1
`

func explain(t *testing.T) *compile.Explanation {
	t.Helper()
	e, err := compile.Explain(modeltest.Lower(t, source), compile.MILPOptions{})
	if err != nil {
		t.Fatal(err)
	}
	e.Findings = []string{"1 machine of 2 tasks"}
	return e
}

func requireInOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	rest := text
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("no %q at its place in\n%s", part, text)
		}
	}
}

func TestText(t *testing.T) {
	requireInOrder(t, explain(t).String(),
		"Found ", "5 disjunctions from 5 statements, of which the bounds settle 1", "1 machine of 2 tasks",
		"Solved ", "hull for 1 disjunction", "Would help  nothing stands out",
		"size (m.gdpl:2:", "2 disjunctions of 2 disjuncts", "as written", "reagg: ", "yes, proved",
		"size[1] becomes", "size[1].small + size[1].large == 1", "x[1] + 5 * size[1].small <= 9",
		"rows", "bigm", "hull", "reagg",
		"gap (", "completed", "hull: the model asks", "x[1]@gap.a - x[2]@gap.a + 2 * gap.a <= 0",
		"settled (", "the bounds settle 1 of 1", "none (", "no instances", "either (", "rewritten with",
		"The whole MILP")
}

func TestAdvice(t *testing.T) {
	m := modeltest.Lower(t, "var x in [0, 1e7]; var y in [0, 9]\ndisjunction d { disjunct a { x + 2 <= y }; disjunct b { y + 3 <= x } }")
	e, err := compile.Explain(m, compile.MILPOptions{Method: ir.BigM, Plain: true})
	if err != nil {
		t.Fatal(err)
	}
	requireInOrder(t, e.String(), "Would help", "leaving out --plain", "tighter bounds on x: its range of 10000000", "leaving the method of d")
}

func TestJSON(t *testing.T) {
	text, err := json.Marshal(explain(t))
	if err != nil {
		t.Fatal(err)
	}
	requireInOrder(t, string(text),
		`{"format":1,"disjunctions":[{"name":"size","count":2,"method":"reagg","shared":"as written","hull_tight":true`,
		`{"name":"gap","count":1,"method":"hull","shared":"completed","hull_tight":true`,
		`{"name":"none","count":0`, `{"name":"either"`, `"kind":"formula"`, `"findings":["1 machine of 2 tasks"]`)
}

func TestAtGivesOneDisjunction(t *testing.T) {
	e, file := explain(t), ast.NewSource("m.gdpl", source)
	start := strings.Index(source, "gap")
	if got := e.At(ast.Span{Source: file, Start: start, End: start + 3}); !strings.HasPrefix(got, "gap (") || strings.Contains(got, "size[") {
		t.Errorf("got\n%s", got)
	}
	if got := e.At(ast.Span{Source: file, Start: 0, End: 5}); got != "" {
		t.Errorf("a variable is explained as\n%s", got)
	}
}

func TestSizeIsThatOfTheCompiledModel(t *testing.T) {
	for seed := range uint64(500) {
		m, options := modeltest.Random(seed), compile.MILPOptions{Method: ir.Method(seed % 4), Plain: seed%3 == 0}
		p, _, wantErr := compile.ToMILP(m, options)
		e, err := compile.Explain(m, options)
		if (err == nil) != (wantErr == nil) {
			t.Fatalf("seed %d: Explain gives %v, and ToMILP %v", seed, err, wantErr)
		}
		if err != nil {
			continue
		}
		text, _ := json.Marshal(e)
		size, _ := json.Marshal(p.Size())
		requireInOrder(t, string(text), `"milp":`+string(size))
		requireInOrder(t, e.String(), "as compiled")
	}
}
