package race_test

import (
	"fmt"
	"strings"
	"testing"

	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/race"
)

// flowShop keeps six jobs in one order on three machines. The rows of the second member can be given.
func flowShop(seed int, objective, second string) string {
	return fmt.Sprintf(`set J = 1..6; set M = 1..3
param p[j in J, m in M] = 1 + (%d * j * j + 7 * m * j + m * m) %% 13
var s[J, M] in [0, 400]
minimize %s
constraint route[j in J, m in M if m > 1]: s[j, m - 1] + p[j, m - 1] <= s[j, m]
disjunction order[i in J, j in J if i < j] {
  disjunct first { s[i, m] + p[i, m] <= s[j, m] for m in M }
  disjunct second { s[j, m] + p[j, m] <= s[i, m] for m in %s }
}`, seed, objective, second)
}

func TestOneChoiceForAllStagesMakesAMachineOfEach(t *testing.T) {
	for stages, want := range map[string]string{"M": "3 machines of 6 tasks", "2..3": "2 machines of 6 tasks"} {
		for seed, objective := range []string{"max(s[j, 3] + p[j, 3] for j in J)", "sum(j * s[j, 3] for j in J)", "sum(max(0, s[j, 3] - 4 * j) for j in J)"} {
			source := flowShop(seed+1, objective, stages)
			if found := race.Findings(fixture.Model(t, source)); !strings.HasPrefix(found[0], want) {
				t.Errorf("found %q, want %q", found, want)
			}
			got, _ := solve(t, source, 1, race.HiGHS)
			if bare, _ := solve(t, source, 1, race.HiGHS|race.Shapes|race.Heuristics); got.Status != mip.Optimal || got.Objective != bare.Objective {
				t.Errorf("got %v %v, want %v\n%s", got.Status, got.Objective, bare.Objective, source)
			}
		}
	}
}
