package mip_test

import (
	"math"
	"slices"
	"testing"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/verify"
)

// schedule has the optimum 83, with the shortest jobs first.
const schedule = `
param p[1..5] = [3, 1, 4, 1, 5]
var s[1..5] in [0, 20]
maximize 100 - sum(s[i] for i in 1..5)
disjunction d[i in 1..5, j in 1..5 if i < j] {
  disjunct a { s[i] + p[i] <= s[j] }; disjunct b { s[j] + p[j] <= s[i] }
}`

func solve(t *testing.T, r mip.Request) *mip.Result {
	t.Helper()
	r.Threads = 1
	result, err := mip.Solve(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// inOrder chooses the first member of every disjunction, and gives no continuous values.
func inOrder(m *ir.Model) []float64 {
	x := make([]float64, len(m.Vars))
	for id, v := range m.Vars {
		if !v.Integer {
			x[id] = math.NaN()
		}
	}
	for _, d := range m.Disjunctions {
		x[m.Disjuncts[m.MembersOf(d)[0]].Indicator] = 1 - 1e-7
	}
	return x
}

func TestCutoff(t *testing.T) {
	m := fixture.Model(t, schedule)
	for cutoff, want := range map[float64]mip.Status{70: mip.Optimal, 83: mip.Optimal, 83.01: mip.CutOff, 500: mip.CutOff} {
		got := solve(t, mip.Request{Original: m, Cutoff: &cutoff})
		if got.Status != want || want == mip.Optimal && got.Objective != 83 || got.Bound < 83 || got.Bound > max(83, cutoff) {
			t.Errorf("cut-off %v: got %s %v with bound %v", cutoff, got.Status, got.Objective, got.Bound)
		}
	}
}

func TestListenersHearOnlyWhatIsTrue(t *testing.T) {
	m := fixture.Model(t, schedule)
	for _, method := range []ir.Method{ir.BigM, ir.Hull} {
		var values, bounds []float64
		solve(t, mip.Request{
			Original: m, Method: method, Plain: true, Start: inOrder(m),
			OnBound: func(bound float64) { bounds = append(bounds, -bound) },
			OnSolution: func(x []float64, objective float64) {
				if values = append(values, objective); verify.Check(m, x) != nil {
					t.Error(verify.Check(m, x))
				}
			},
		})
		if values[0] != 76 || !slices.IsSorted(values) || values[len(values)-1] != 83 {
			t.Errorf("%s: the solutions are %v", method, values)
		}
		if !slices.IsSorted(bounds) || math.Abs(bounds[len(bounds)-1]+83) > 1e-4 {
			t.Errorf("%s: the negated bounds are %v", method, bounds)
		}
	}
}

func TestNodeLimitIsRepeatable(t *testing.T) {
	request := mip.Request{Original: fixture.Model(t, schedule), Method: ir.BigM, Plain: true, NodeLimit: 1}
	first, second := solve(t, request), solve(t, request)
	if first.Nodes > 1 || first.Bound != second.Bound || !slices.Equal(first.Point, second.Point) {
		t.Errorf("got %+v and %+v", first, second)
	}
}

func TestPolish(t *testing.T) {
	m := fixture.Model(t, schedule)
	x := inOrder(m)
	if got, err := mip.Polish(t.Context(), m, x); err != nil || !slices.Equal(got[:5], []float64{0, 3, 4, 8, 9}) {
		t.Errorf("got %v, %v", got, err)
	}
	// Job 3 before job 1 closes a cycle.
	members := m.MembersOf(m.Disjunctions[1])
	x[m.Disjuncts[members[0]].Indicator], x[m.Disjuncts[members[1]].Indicator] = 0, 1
	if got, err := mip.Polish(t.Context(), m, x); err != nil || got != nil {
		t.Errorf("a cycle gave %v, %v", got, err)
	}
}

// Without presolve, HiGHS would branch on this for ever.
func TestConfirmingInfeasibilityEnds(t *testing.T) {
	m := fixture.Model(t, "var a integer; var b integer; constraint: 2 * a - 2 * b == 1")
	if got := solve(t, mip.Request{Original: m, Plain: true}); got.Status != mip.Infeasible {
		t.Errorf("got %+v", got)
	}
}

func TestBranchingStandsInForMissingBounds(t *testing.T) {
	m := fixture.Model(t, "var x; var y; minimize x + y; constraint: x >= 1; constraint: y >= 0; constraint: x + 2 <= y or y + 3 <= x")
	if got := solve(t, mip.Request{Original: m, BranchOnMissingBounds: true}); got.Status != mip.Optimal || got.Objective != 3 {
		t.Errorf("got %+v", got)
	}
}

func TestDualsHoldTheChoices(t *testing.T) {
	m := fixture.Model(t, `
var x in [0, 20]; var y in [0, 20]
maximize 3 * x + 2 * y
disjunction d { disjunct small { x <= 1 }; disjunct large { 2 * x + y <= 6 } }
constraint: x + y <= 4`)
	got, err := mip.Duals(t.Context(), m, solve(t, mip.Request{Original: m}).Point)
	if slices.Sort(got); err != nil || !slices.Equal(got, []float64{0, 1, 1}) {
		t.Errorf("got %v, %v", got, err)
	}
}
