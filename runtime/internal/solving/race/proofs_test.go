package race_test

import (
	"math"
	"testing"

	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/race"
)

// Each model looks like one to which a rewrite, a rule or a bound applies that would lose its optimum.
var traps = []struct {
	name, source string
	optimum      float64
}{
	{"an indicator with a cost is no distance", `var s[1..3] integer in [0, 20]
		constraint order[i in 1..3, j in 1..3 if i < j]: s[i] + 2 <= s[j] or s[j] + 2 <= s[i]
		disjunction d { disjunct cheap { s[3] <= 5 }; disjunct dear { s[3] >= 9 } }
		constraint: s[1] - s[2] <= d.cheap
		minimize s[3] + 2 * d.cheap`, 2},
	{"like tasks whose ends start tasks of unlike costs", `set J = 1..3
		var enter[J] in [0, 40]; var leave[J] in [0, 40]
		constraint stay[j in J]: enter[j] + 3 <= leave[j]
		constraint blocks[i in J, j in J if i < j]: leave[i] <= enter[j] or leave[j] <= enter[i]
		constraint next[i in J, j in J if i < j]: leave[i] + 2 <= leave[j] or leave[j] + 2 <= leave[i]
		minimize sum(j * leave[j] for j in J)`, 30},
	{"two costs that lie above lines in each other", `var u in [0, 9]; var v in [0, 9]; var z in [0, 9]
		constraint: z <= 2 or z >= 5
		constraint: u + v >= 4; constraint: u + 2 * v >= 5; constraint: v >= z - 3; constraint: v >= 3 - z
		minimize 3 * u + 2 * v`, 8},
	{"a resource that no task may use", `set J = 1..3
		var s[J] integer in [0, 20]; var runs[J] binary; var meets[J, J] binary
		constraint meet[i in J, j in J if i != j]: meets[i, j] or s[j] + 3 <= s[i] or s[i] < s[j] or not runs[j]
		constraint fits[i in J]: 9 * runs[i] + sum(meets[i, j] for j in J if j != i) <= 2
		maximize 7 + sum(runs[j] for j in J)`, 7},
	{"a gap on one of two axes is no set-up", `set J = 1..3
		var x[J] in [0, 40]; var y[J] in [0, 9]
		constraint: x[1] + 2 <= x[3]
		constraint order[j in {1, 3}]: x[2] + 2 <= x[j] or x[j] + 2 <= x[2]
		constraint: x[1] + 9 <= x[3] or x[3] + 9 <= x[1] or y[1] + 1 <= y[3] or y[3] + 1 <= y[1]
		minimize 3 * x[1] + x[2] + 2 * x[3]`, 8},
	{"a choice inside an implication has a cost", `var y binary; var x in [0, 9]
		disjunction d { disjunct a { y == 0 }; disjunct b { disjunction e { disjunct p { x >= 2 }; disjunct q { x >= 5 } } } }
		minimize x + 4 * y - 5 * d.b.e.p`, -3},
	{"a row that rounding alone would break pins no binary", `var y binary; var x in [0, 9]
		disjunction d { disjunct a { (0.1 + 0.2) * y <= 0.3 }; disjunct b { x >= 5 } }
		minimize x - 9 * y`, -9},
	{"a short step after a long one", `var a in [0, 1000]; var b in [0, 90000]; var c in [0, 90000]; var z in [0, 9]
		constraint: b == a + 86400; constraint: c == b + 0.01; constraint: 60 * c - 60 * b == 0.6
		constraint: a + 2 <= z or z + 3 <= a
		minimize a + z`, 2},
	{"a short step that a whole number counts", `var a in [0, 90000]; var b in [0, 1000]; var c in [0, 1000]
		var n integer in [0, 9]; var z in [0, 9]
		constraint: a == b + 86400; constraint: c == b + 0.01; constraint: n <= 100 * c - 100 * b + 2
		constraint: b + 2 <= z or z + 3 <= b
		minimize b + z - n`, -1},
}

func TestALookalikeKeepsItsOptimum(t *testing.T) {
	for _, c := range traps {
		for _, without := range []race.Features{race.HiGHS, race.HiGHS | race.Heuristics} {
			if result, _ := solve(t, c.source, 1, without); result.Status != mip.Optimal || math.Abs(result.Objective-c.optimum) > 1e-9 {
				t.Errorf("%s: got %v %v, want %v", c.name, result.Status, result.Objective, c.optimum)
			}
		}
	}
}
