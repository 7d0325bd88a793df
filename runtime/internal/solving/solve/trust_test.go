package solve_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/internal/method"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/race"
	"gdpl/runtime/internal/solving/solve"
	"gdpl/runtime/internal/solving/verify"
)

// everyWay solves a model by default, and through HiGHS under each method, with and without Plain.
func everyWay(t *testing.T, source string, examine func(*testing.T, *ir.Model, *solve.Outcome, error)) {
	m := fixture.Model(t, source)
	for _, method := range append(method.All(), ir.Auto) {
		for suffix, plain := range map[string]bool{"": false, " plain": true} {
			t.Run(method.String()+suffix, func(t *testing.T) {
				options := solve.Options{Method: method, Plain: plain, Threads: 1}
				if method != ir.Auto {
					options.Without = race.AllFeatures &^ race.HiGHS
				}
				got, err := solve.Solve(t.Context(), m, options)
				examine(t, m, got, err)
			})
		}
	}
}

var optima = []struct {
	name, source string
	want         float64
}{
	{"no variables", "constraint: 1 <= 2", 0},
	{"a leak would save a fixed charge", `
var flow in [0, 1e9]; var charge in [0, 70]
minimize charge
constraint: flow >= 3
disjunction d { disjunct shut { flow == 0 }; disjunct open { charge == 70 } }`, 70},
	{"the user's own big-M", `
var flow[1..3] >= 0; var open[1..3] binary
minimize sum((10 + i) * open[i] + flow[i] for i in 1..3)
constraint: sum(flow[i] for i in 1..3) >= 2
constraint link[i in 1..3]: flow[i] <= 1e12 * open[i]`, 13},
	{"a leak through a general integer", `
var trucks integer >= 0; var load >= 0
minimize trucks
constraint: load <= 1e8 * trucks
constraint: load >= 3e8 + 2`, 4},
	{"an M beyond a float's digits", `
var x in [0, 1e17]
maximize x
constraint: x <= 6
disjunction d { disjunct a { x <= 3 }; disjunct b { x >= 7 } }`, 3},
	{"a schedule with a vast horizon", `
param p[1..5] = [3, 1, 4, 1, 5]
var s[1..5] in [0, 1e12]
minimize sum(s[i] for i in 1..5)
disjunction d[i in 1..5, j in 1..5 if i < j] {
  disjunct a { s[i] + p[i] <= s[j] }; disjunct b { s[j] + p[j] <= s[i] }
}`, 17},
	{"integers beyond 32 bits", `
var a integer in [-1e12, 10]; var b integer in [0, 2147483647]; var c integer in [0, 9]; var d integer in [0, 9]
maximize 9 * a - 9 * b + 5 * c + 4 * d
constraint: a - b + 6 * c + 4 * d <= 35
constraint: a - b + 2 * c + 5 * d <= 29`, 112},
	{"a far integer optimum", "var n integer in [-1e13, 0]; var k integer in [0, 9]; maximize k - n; constraint: 2 * n - 3 * k >= -8e12", 4e12},
	{"a tiny row", "var x in [0, 9]; maximize x; constraint: 1e-14 * x <= 2e-14", 2},
	{"a huge row", "var x in [0, 9]; maximize x; constraint: 1e22 * x <= 2e22", 2},
	{"a tiny column", "var x >= 0; var y in [0, 1]; maximize x; constraint: 1e-11 * x + y <= 4", 4e11},
	{"a tiny objective", "var n integer in [0, 9]; var k integer in [0, 9]; maximize 3e-12 * n + 2e-12 * k; constraint: 2 * n + k <= 11", 21e-12},
	{"a huge objective", "var n integer in [0, 9]; maximize 1e25 * n; constraint: 2 * n <= 7", 3e25},
	{"a clock in milliseconds", `
param p[1..4] = [30, 10, 40, 20]
var s[1..4] >= 0
constraint: 1.8e12 <= s[i] <= 1.8e12 + 500 for i in 1..4
minimize sum(s[i] for i in 1..4) - 7.2e12
constraint: s[i] + p[i] <= s[j] or s[j] + p[j] <= s[i] for i in 1..4, j in 1..4 if i < j`, 100},
	{"a clock with decimals", `
var s in [1798000000.1, 1798000000.3]; var t in [1798000000.1, 1798000000.3]; var late binary
minimize 2 + late
constraint: s + 0.2 <= t or late`, 2},
	{"heavy weights that differ by one", `
var take[1..6] binary
maximize sum((1e8 + (5 * i) % 7) * take[i] for i in 1..6)
constraint: sum((3 + i % 2) * take[i] for i in 1..6) <= 11`, 3e8 + 15},
	{"a light weight beside a heavy one", `
param p[1..4] = [9, 4, 6, 1]
var s[1..4] in [0, 50]; var end in [0, 60]
minimize 1e9 * end + sum(s[i] for i in 1..4)
constraint: s[i] + p[i] <= end for i in 1..4
constraint: s[i] + p[i] <= s[j] or s[j] + p[j] <= s[i] for i in 1..4, j in 1..4 if i < j`, 2e10 + 17},
	{"a bound that stands for infinity", "var x in [-1e30, 1e30]; minimize x; constraint: x >= 2", 2},
}

func TestOptima(t *testing.T) {
	for _, c := range optima {
		t.Run(c.name, func(t *testing.T) {
			everyWay(t, c.source, func(t *testing.T, m *ir.Model, got *solve.Outcome, err error) {
				if err != nil {
					t.Fatal(err)
				}
				if got.Status != solve.Optimal || math.Abs(got.Objective-c.want) > 1e-12*c.want || got.Gap > 1e-9 {
					t.Fatalf("got %s %v with gap %v, want %v", got.Status, got.Objective, got.Gap, c.want)
				}
				if err := verify.Check(m, got.Point); err != nil || len(got.Warnings) > 0 {
					t.Error(err, got.Warnings)
				}
			})
		})
	}
}

func TestAConstantChangesNoSolution(t *testing.T) {
	everyWay(t, "var n integer in [0, 9]; var k integer in [0, 9]; maximize 1e18 + 3 * n + 2 * k; constraint: 2 * n + k <= 11",
		func(t *testing.T, _ *ir.Model, got *solve.Outcome, err error) {
			if err != nil || got.Status != solve.Optimal || !slices.Equal(got.Point, []float64{1, 9}) {
				t.Errorf("got %+v, %v", got, err)
			}
		})
}

func TestAnUnusedVariableRestsNearZero(t *testing.T) {
	everyWay(t, "var idle; var count integer >= 2.5; var a in [0, 9]; minimize a; constraint: a >= 4 or a == 1",
		func(t *testing.T, _ *ir.Model, got *solve.Outcome, err error) {
			if err != nil || !slices.Equal(got.Point[:3], []float64{0, 3, 1}) {
				t.Errorf("got %+v, %v", got, err)
			}
		})
}

func TestTheGapIsObeyedAndTheBoundIsTheOneProved(t *testing.T) {
	m := fixture.Model(t, `
var take[1..30] binary; var x in [0, 1]
maximize 1000 + x + sum((1 + 1e-8 * (i * i % 17)) * take[i] for i in 1..30)
constraint: 9 * x + sum((2 + i % 2) * take[i] for i in 1..30) <= 11`)
	for _, plain := range []bool{false, true} {
		exact, err := solve.Solve(t.Context(), m, solve.Options{Plain: plain, Gap: gap.None})
		if want := 1005 + 1.0/9 + 75e-8; err != nil || exact.Status != solve.Optimal || math.Abs(exact.Objective-want) > 1e-9 {
			t.Errorf("with no gap: got %+v, %v", exact, err)
		}
		loose, err := solve.Solve(t.Context(), m, solve.Options{Plain: plain, Gap: 0.01})
		if err != nil || loose.Status != solve.Optimal || loose.Gap > 0.01 || loose.Bound < exact.Objective {
			t.Errorf("with a wide gap: got %+v, %v", loose, err)
		}
	}
}

func TestNoTimeAndNoHorizonIsUnknown(t *testing.T) {
	m := fixture.Model(t, `
var s[1..9] >= 0
minimize sum(s[i] for i in 1..9)
constraint: s[i] + i <= s[j] or s[j] + j <= s[i] for i in 1..9, j in 1..9 if i < j`)
	for threads := range 3 {
		if got, err := solve.Solve(t.Context(), m, solve.Options{TimeLimit: 1, Threads: threads}); err != nil || got.Status != solve.Unknown {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestInfeasible(t *testing.T) {
	for name, source := range map[string]string{
		"a false constant":  "constraint: 1 >= 2",
		"no whole number":   "var n integer in [0.2, 0.8]",
		"an unbounded LP":   "var x >= 0; var a binary; var b binary; maximize x; constraint: a + b == 1; constraint: a == b",
		"a leak would help": "var x in [0, 1e9]; var y in [0, 1e9]; constraint: x - y == 15; constraint: x - y <= 10 or x - y >= 20",
	} {
		t.Run(name, func(t *testing.T) {
			everyWay(t, source, func(t *testing.T, _ *ir.Model, got *solve.Outcome, err error) {
				if err != nil || got.Status != solve.Infeasible || got.Conflict == nil || len(got.Conflict.Members) == 0 {
					t.Errorf("got %+v, %v", got, err)
				}
			})
		})
	}
}

func TestUnboundedNamesWhatRunsAway(t *testing.T) {
	everyWay(t, `
var idle >= 0; var sold integer >= 0; var debt <= 0; var pace in [0, 9]
maximize 1e-9 * sold + pace
constraint: sold + 2 * debt <= 4
constraint: pace <= 1 or pace == 5`, func(t *testing.T, m *ir.Model, got *solve.Outcome, err error) {
		if err != nil {
			t.Fatal(err)
		}
		var names []string
		for _, r := range got.Runaway {
			names = append(names, m.Name(m.Vars[r.Var].Origin)+map[bool]string{true: " up", false: " down"}[r.Up])
		}
		if got.Status != solve.Unbounded || got.Point != nil || !slices.Equal(names, []string{"sold up", "debt down"}) {
			t.Errorf("got %s, %v", got.Status, names)
		}
	})
}

func TestNumbersOutOfRangeAreRefusedWithTheirPlace(t *testing.T) {
	for _, source := range []string{
		"var y in [0, 1]\nvar x in [0, 1e25]\nmaximize x + y",
		"var y in [0, 1]\nvar x >= 1e25\nminimize x + y",
		"var a >= 0; var b >= 0; maximize a; constraint: a + b <= 1e18\nconstraint: 1e-15 * a + 1e15 * b <= 1",
	} {
		_, err := solve.Solve(t.Context(), fixture.Model(t, source), solve.Options{Method: ir.BigM, Plain: true})
		if err == nil || !strings.HasPrefix(err.Error(), "m.gdpl:2:") {
			t.Errorf("%s: got %v", source, err)
		}
	}
}

func TestRelax(t *testing.T) {
	for source, want := range map[string]solve.Status{
		"var n integer in [0, 5]; maximize n; constraint: 2 * n == 3": solve.Optimal,
		"var n integer in [0, 1]; maximize n; constraint: 2 * n == 3": solve.Infeasible,
		"var n integer >= 0; maximize n":                              solve.Unbounded,
	} {
		got, err := solve.Solve(t.Context(), fixture.Model(t, source), solve.Options{Plain: true, Relax: true})
		if err != nil || got.Status != want || want == solve.Optimal && got.Objective != 1.5 {
			t.Errorf("%s: got %+v, %v", source, got, err)
		}
	}
}

// hard is a market split problem: solutions are everywhere, and a proof takes hours.
const hard = `
param a[i in 1..6, j in 1..50] = (i * i * 7919 + j * j * j * 104729 + i * j * j * 1299709) % 9973 % 100
var x[1..50] binary; var miss[1..6] >= 0
minimize sum(miss[i] for i in 1..6)
constraint split[i in 1..6]: sum(a[i, j] * x[j] for j in 1..50) + miss[i] == sum(a[i, j] for j in 1..50) // 2`

func TestCancellingKeepsTheBestSolution(t *testing.T) {
	m := fixture.Model(t, hard)
	for _, plain := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		got, err := solve.Solve(ctx, m, solve.Options{Plain: plain, Progress: func(p solve.Progress) {
			if !math.IsInf(p.Best, 0) {
				cancel()
			}
		}})
		cancel()
		if err != nil || got.Status != solve.Feasible || verify.Check(m, got.Point) != nil || got.ProvedBy != "" {
			t.Fatalf("got %+v, %v", got, err)
		}
		if last := got.Trace[len(got.Trace)-1]; last.Best != got.Objective || last.Bound != got.Bound {
			t.Errorf("the trace ends at %+v, not at %v and %v", last, got.Objective, got.Bound)
		}
	}
}

func TestNoTimeGivesNoVerdict(t *testing.T) {
	got, err := solve.Solve(t.Context(), fixture.Model(t, hard), solve.Options{Plain: true, TimeLimit: 1})
	if err != nil || got.Status != solve.Unknown || got.Point != nil || !math.IsInf(got.Gap, 1) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestTooSmallAnMIsBlamed(t *testing.T) {
	m := fixture.Model(t, `
var x in [0, 100]; var y in [0, 100]
constraint: x - y >= 50
disjunction d using bigm(5) { disjunct a { x <= y }; disjunct b { x >= 60 } }`)
	got, err := solve.Solve(t.Context(), m, solve.Options{Plain: true})
	if err != nil || got.Conflict != nil || !strings.Contains(got.Warnings.Error(), "the model has solutions") {
		t.Errorf("got %+v, %v", got, err)
	}
}
