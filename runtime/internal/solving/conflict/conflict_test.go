package conflict_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/conflict"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
)

func oracle(ctx context.Context, m *ir.Model) (conflict.Verdict, error) {
	result, err := mip.Solve(ctx, mip.Request{Original: m, BranchOnMissingBounds: true, Threads: 1})
	if err != nil {
		return conflict.Verdict{}, err
	}
	return conflict.Verdict{Infeasible: result.Status == mip.Infeasible, Point: result.Point}, nil
}

func describe(m *ir.Model, set *conflict.Set) string {
	marks := map[conflict.Kind]string{conflict.LowerBound: ">=", conflict.UpperBound: "<=", conflict.Fix: "=="}
	var names []string
	for _, member := range set.Members {
		names = append(names, m.Name(member.Origin)+marks[member.Kind])
	}
	return strings.Join(names, " ")
}

var cases = []struct{ name, source, want string }{
	{"crossed bounds", "var y in [0, 1]; var n integer in [0.2, 0.7]", "n>= n<="},
	{"one bound of two", "var x in [0, 5]; var y in [0, 5]; constraint big: x >= 6; constraint other: y >= 1", "big x<="},
	{"an empty disjunction", "var x in [0, 1]; disjunction d { disjunct a[i in 1..0] { x >= i } }", "d"},
	{"a fix", `
var x in [0, 9]
constraint least: x >= 3
disjunction d { disjunct low { x <= 2 }; disjunct high { x >= 5 } }
fix d.low = true`, "least d d.low=="},
	{"bounds that only gave an M", `
param p[1..4] = [3, 3, 1, 3]
var s[1..4] in [0, 50]
constraint due[j in {1, 2, 4}]: s[j] + p[j] <= 8
disjunction o[i in 1..4, j in 1..4 if i < j] { disjunct a { s[i] + p[i] <= s[j] }; disjunct b { s[j] + p[j] <= s[i] } }`,
		"due[1] due[2] due[4] o[1, 2] o[1, 4] o[2, 4] s[1]>= s[2]>= s[4]>="},
	{"a row that only gave a bound", `
var x; var y
constraint box: -50 <= x <= 50
constraint box2: -50 <= y <= 50
constraint near: -1 <= x - y <= 1
constraint apart: x + 2 <= y or y + 2 <= x`, "near apart"},
	{"a nest", `
var x in [0, 9]
constraint mid: x == 5
disjunction outer { disjunct a { disjunction inner { disjunct p { x <= 1 }; disjunct q { x >= 8 } } }; disjunct b { x == 2 } }`,
		"mid outer"},
	{"shared disjuncts", `
var x in [0, 9]
disjunct a { x >= 6 }; disjunct b { x >= 7 }; disjunct c { x <= 9 }
disjunction one { a; b }; disjunction two { b; c }
constraint cap: x <= 5`, "one cap"},
	{"a disjunct alone", "var x in [0, 9]; disjunct a { x >= 6 }; constraint force: a; constraint cap: x <= 5", "a force cap"},
	{"a block", `
template band(v) { constraint low: v >= 4; constraint high: v <= 6 }
var x in [0, 9]
block b = band(x)
constraint cap: x <= 3`, "b.low cap"},
	{"a shared definition", `
var x in [-5, 5]
expr size = abs(x)
minimize size
constraint loose: size <= 9
constraint far: size >= 7`, "far x>= x<="},
	{"a sign that settles abs", "var x in [0, 5]; constraint far: abs(x) >= 7", "far x>= x<="},
	{"a definition that rests on a bound", `
var x in [0, 5]; var y in [6, 9]
constraint top: max(x, y) == 4`, "top y>="},
}

func TestFind(t *testing.T) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			m := fixture.Model(t, c.source)
			set, err := conflict.Find(t.Context(), m, oracle, math.MaxInt)
			if err != nil {
				t.Fatal(err)
			}
			if got := describe(m, set); got != c.want || !set.Minimal {
				t.Errorf("got %q, minimal: %v; want %q", got, set.Minimal, c.want)
			}
		})
	}
}

func TestLargeModelsTakeFewSolves(t *testing.T) {
	for source, size := range map[string]int{
		"var x[1..5000] in [0, 9]; constraint c[i in 2..5000]: x[i - 1] + x[i] >= 3; constraint: x[70] + x[71] <= 2": 2,
		"var x[1..1000] in [0, 1e4]; constraint c[i in 2..1000]: x[i - 1] + 1 <= x[i]; constraint: x[1000] <= 900":   903,
		"var x[1..1000] in [0, 2]; constraint: sum(x[i] for i in 1..1000) >= 2001":                                   1001,
	} {
		solves := 0
		set, err := conflict.Find(t.Context(), fixture.Model(t, source), func(ctx context.Context, m *ir.Model) (conflict.Verdict, error) {
			solves++
			return oracle(ctx, m)
		}, math.MaxInt)
		if err != nil || !set.Minimal || len(set.Members) != size || solves > 60 {
			t.Errorf("%s: got %d members in %d solves, %v", source, len(set.Members), solves, err)
		}
	}
}

func TestWhatIsUndecidedIsKept(t *testing.T) {
	m := fixture.Model(t, "var x in [0, 5]; constraint big: x >= 6")
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	for _, ctx := range []context.Context{t.Context(), stopped} {
		set, err := conflict.Find(ctx, m, func(context.Context, *ir.Model) (conflict.Verdict, error) { return conflict.Verdict{}, nil }, math.MaxInt)
		if got := describe(m, set); err != nil || set.Minimal || !strings.HasPrefix(got, "big") || !strings.HasSuffix(got, "x<=") {
			t.Errorf("got %q, minimal: %v, %v", got, set.Minimal, err)
		}
	}
}
