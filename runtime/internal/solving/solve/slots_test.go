package solve_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/solve"
)

var slotModels = flag.Uint64("slot-models", 60, "how many random time-slot schedules to try")

// slotSchedule writes a small time-slot schedule, in one of many spellings and often with something more.
func slotSchedule(random *rand.Rand) string {
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	n := 3 + random.IntN(3)
	var jobs []string
	for i := range n {
		p, r := random.IntN(9), random.IntN(20)
		jobs = append(jobs, fmt.Sprintf("(%d, %d, %d, %d)", i+1, p, r, r+p+random.IntN(30)))
	}
	spare := random.IntN(5) / 4
	length := pick("p[i]", "p[i]", "p[i]", "p[i] / 3", "(p[i] + t % 2)", "(p[i] - 2)")
	return fmt.Sprintf("table jobs[id]: p, r, d = [%s]\nset slots = 1..%d\n", strings.Join(jobs, ", "), n+spare) +
		fmt.Sprintf("var s[1..%[1]d] in [0, 70]; var e[slots] in [0, 70]; expr last_end = s[%[1]d]\n", n+spare+1) +
		"constraint link[t in slots]: e[t] " + pick("<=", "<=", "==", "<= 3 +") + " s[t + 1]\n" +
		"disjunction slot[t in slots] {\n disjunct job[i in jobs] { " +
		pick("r[i] <= s[t] <= d[i] - p[i]; ", "-2 * s[t] <= -2 * r[i]; e[t] <= d[i]; ") +
		pick("s[t] + "+length+" <= s[t + 1]", "e[t] == s[t] + "+length, "3 * (e[t] - s[t]) >= 3 * "+length) + " }\n" +
		strings.Repeat(pick(" disjunct idle { s[t] <= e[t] <= s[t + 1] }\n", " disjunct idle { }\n", ""), spare) + "}\n" +
		"constraint once[i in jobs]: sum(slot[t].job[i] for t in slots) " + pick("==", "==", "==", ">=", "<=") + " 1\n" +
		pick("", "", "constraint: not slot[1].job[1]\n", "constraint: s[2] >= 15\n", "constraint: slot[2].job[2] implies last_end >= 40\n") +
		pick("minimize last_end", "minimize last_end", "maximize 9 - 2 * last_end", "maximize last_end", "minimize last_end - s[1]", "")
}

func TestTimeSlotsGiveThePlainAnswer(t *testing.T) {
	found := uint64(0)
	for seed := range *slotModels {
		source := slotSchedule(rand.New(rand.NewPCG(seed, 9)))
		m := fixture.Model(t, source)
		if findings := solve.Findings(m); len(findings) == 0 || !strings.Contains(findings[0], "time slots") {
			continue
		}
		found++
		want, err := solve.Solve(t.Context(), m, solve.Options{Method: ir.Reagg, Plain: true, Threads: 1, ConflictTime: -1})
		if err != nil {
			t.Fatal(err)
		}
		got, err := solve.Solve(t.Context(), m, solve.Options{Threads: 1, ConflictTime: -1})
		if err != nil {
			t.Fatal(err)
		}
		if got.Status != want.Status || math.Abs(got.Objective-want.Objective) > 1e-5 {
			t.Fatalf("seed %d: got %v %v, want %v %v\n%s", seed, got.Status, got.Objective, want.Status, want.Objective, source)
		}
	}
	if found < *slotModels/4 {
		t.Errorf("slots were found in only %d of %d models", found, *slotModels)
	}
}

// The best order of the jobs ends at 14 but forces a long wait here, so it is not the optimum at any scale.
func TestTimeSlotsProveNothingByATinyObjective(t *testing.T) {
	for _, scale := range []float64{1, 1e-9, -1e-12} {
		m := fixture.Model(t, fmt.Sprintf(`set J = 1..4
			param p[J] = [3, 5, 2, 4]
			var s[1..5] in [0, 60]
			disjunction slot[t in J] { disjunct job[i in J] { i - 1 <= s[t] <= 40; s[t] + p[i] <= s[t + 1] } }
			constraint once[i in J]: exactly(1, slot[t].job[i] for t in J)
			constraint: s[3] >= 11.5 or s[2] >= 30
			%s %v * s[5]`, map[bool]string{true: "minimize", false: "maximize"}[scale > 0], scale))
		got, err := solve.Solve(t.Context(), m, solve.Options{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		if got.Status != solve.Optimal || math.Abs(got.Objective/scale-16.5) > 1e-6 {
			t.Errorf("at scale %v: got %v %v, want 16.5", scale, got.Status, got.Objective/scale)
		}
	}
}
