package slots_test

import (
	"math"
	"strings"
	"testing"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/slots"
	"gdpl/runtime/internal/solving/verify"
)

// The best order is 3, 2, 1, which ends at 10.
const schedule = `set J = 1..3
var t[1..4] in [0, 40]
minimize t[4]
disjunction slot[k in J] { disjunct job[j in J] { t[k] + j + 1 <= t[k + 1]; t[k] >= 10 - 3 * j } }
constraint once[j in J]: sum(slot[k].job[j] for k in J) == 1
`

func optimum(t *testing.T, m *ir.Model) *mip.Result {
	t.Helper()
	result, err := mip.Solve(t.Context(), mip.Request{Original: m, Model: m, Threads: 1})
	if err != nil || result.Status != mip.Optimal {
		t.Fatalf("got %+v, %v", result, err)
	}
	return result
}

func TestTheBestOrderOfTheJobsFillsTheSlots(t *testing.T) {
	for _, op := range []string{"== 1", ">= 1", "<= 1"} {
		m := fixture.Model(t, strings.Replace(schedule, "== 1", op, 1))
		r := slots.Relax(m)
		if count, jobs := r.Size(); count != 3 || jobs != 3 {
			t.Fatalf("%s: got %d slots and %d jobs", op, count, jobs)
		}
		relaxed := optimum(t, r.Model)
		point, err := mip.Polish(t.Context(), m, r.Lift(relaxed.Point))
		if err != nil || point == nil || math.Abs(relaxed.Objective-10) > 1e-6 || math.Abs(verify.Objective(m, point)-10) > 1e-6 {
			t.Errorf("%s: got the bound %v and the point %v, %v", op, relaxed.Objective, point, err)
		}
	}
}

func TestANearMissGetsNoBoundThatItDoesNotDeserve(t *testing.T) {
	for name, change := range map[string][]string{
		"a job that is quick in one slot":  {"j + 1 <=", "(if k == 2 then 0.5 else j + 1) <="},
		"a job that is early in one slot":  {"10 - 3 * j", "(if k == 1 then 0 else 10 - 3 * j)"},
		"slots that may overlap":           {"t[k] + j + 1", "t[k] + j - 2"},
		"slots that may stay empty":        {"} }", "}; disjunct idle { t[k] <= t[k + 1] } }", "== 1", "<= 1"},
		"a job that may run twice":         {"== 1", "<= 2"},
		"a job that need not run":          {"once[j in J]", "once[j in 1..2]"},
		"a slot that may hold two jobs":    {"slot[k in J] {", "slot[k in J] inclusive {"},
		"a cost on a time within the plan": {"minimize t[4]", "minimize t[4] - t[2]"},
		"a reward for a slot":              {"minimize t[4]", "", "== 1", "== 1; minimize t[4] - 9 * slot[1].job[1]"},
	} {
		m := fixture.Model(t, strings.NewReplacer(change...).Replace(schedule))
		if r := slots.Relax(m); r != nil {
			if bound, want := optimum(t, r.Model).Objective, optimum(t, m).Objective; bound > want+1e-6 {
				t.Errorf("%s: got the bound %v, past the optimum %v", name, bound, want)
			}
		}
	}
}
