package race_test

import (
	"context"
	"errors"
	"flag"
	"math"
	"slices"
	"strings"
	"testing"

	"gdpl/compile"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/race"
)

var rounds = flag.Int("rounds", 25, "how many random models of each family to try")

// jobs is twelve jobs that take 78 in all. The first is released at 3, and the machine need never wait.
const jobs = `set J = 1..12
param p[j in J] = j
param r[j in J] = 2 + j
`

const plain = jobs + `var s[j in J] in [r[j], 200]
var last in [0, 300]
minimize last
constraint done[j in J]: s[j] + p[j] <= last
`

const ordered = "constraint order[i in J, j in J if i < j]: s[i] + p[i] <= s[j] or s[j] + p[j] <= s[i]\n"

var spellings = []struct {
	name, source, finding string
	optimum               float64
}{
	{"plain", plain + ordered, "1 machine of 12 tasks, bound 81", 81},
	{"maximised", strings.Replace(plain, "minimize last", "maximize 100 - 2 * last", 1) + ordered,
		"1 machine of 12 tasks, bound -62", -62},
	{"rescaled rows", plain + `disjunction d[i in J, j in J if i > j] {
		disjunct a { 0.3 * (s[j] - s[i]) >= 0.3 * p[i] }; disjunct b { -7 * s[i] <= -7 * (s[j] + p[j]) } }`,
		"1 machine of 12 tasks, bound 81", 81},
	{"rescaled variables", jobs + `var t[j in J] >= r[j] / j, <= 200
		expr s[j in J] = j * t[j]
		var hours in [0, 5]; minimize hours
		constraint done[j in J]: s[j] + p[j] <= 60 * hours
		` + ordered, "1 machine of 12 tasks, bound 1.35", 1.35},
	{"fractional data", strings.NewReplacer("= j", "= j / 8", "2 + j", "0.3 + j / 8").Replace(plain) + ordered,
		"1 machine of 12 tasks, bound 10.175", 10.175},
	{"irrational data", strings.NewReplacer("= j", "= j + sqrt(j)", "2 + j", "2").Replace(plain) + ordered,
		"1 machine of 12 tasks", 109.24900459164},
	{"integers", strings.ReplaceAll(plain, "] in [r", "] integer in [r") + ordered, "1 machine of 12 tasks, bound 81", 81},
	{"no upper bounds", strings.NewReplacer("in [r[j], 200]", ">= r[j]", " in [0, 300]", "").Replace(plain) + ordered,
		"1 machine of 12 tasks, bound 81", 81},
	{"end times", jobs + `var s[j in J] in [r[j], 200]; var e[J] in [0, 300]; var last in [0, 300]; minimize last
		constraint ends[j in J]: e[j] == s[j] + p[j] and e[j] <= last
		constraint order[i in J, j in J if i < j]: e[i] <= s[j] or e[j] <= s[i]`, "1 machine of 12 tasks, bound 81", 81},
	{"midpoints", jobs + `var m[j in J] in [r[j] + p[j] / 2, 200]; var last in [0, 300]; minimize last
		expr s[j in J] = m[j] - p[j] / 2
		constraint done[j in J]: s[j] + p[j] <= last
		` + ordered, "1 machine of 12 tasks, bound 81", 81},
	{"backwards", jobs + `var e[j in J] in [-200, -r[j]]; var first in [-300, 0]; maximize first
		constraint done[j in J]: e[j] - p[j] >= first
		constraint order[i in J, j in J if i < j]: e[i] <= e[j] - p[j] or e[j] <= e[i] - p[i]`,
		"1 machine of 12 tasks, bound -81", -81},
	{"a row that is no difference", plain + ordered + "constraint: s[2] + s[3] + 2 * s[5] >= 100.5",
		"1 machine of 12 tasks, bound 81", 81},
}

func TestEverySpellingOfAMachineIsProvedWithoutHiGHS(t *testing.T) {
	for _, c := range spellings {
		t.Run(c.name, func(t *testing.T) {
			if found := race.Findings(fixture.Model(t, c.source)); len(found) == 0 || !strings.HasPrefix(found[0], c.finding) {
				t.Errorf("found %q, want %q", found, c.finding)
			}
			result, prover := solve(t, c.source, 2, race.HiGHS)
			if result.Status != mip.Optimal || math.Abs(result.Objective-c.optimum) > 1e-6 || prover == race.ByHiGHS {
				t.Errorf("got %v %v by %s, want %v", result.Status, result.Objective, prover, c.optimum)
			}
		})
	}
}

func TestNearMissesGetNoBoundThatTheyDoNotDeserve(t *testing.T) {
	const start = "set J = 1..4; var s[J] in [0, 50]; var last in [0, 60]\nconstraint done[j in J]: s[j] + 5 <= last\n"
	for name, c := range map[string]struct {
		source  string
		optimum float64
	}{
		"under a parent": {`disjunction d { disjunct bought { }; disjunct one {
			constraint order[i in J, j in J if i < j]: s[i] + 5 <= s[j] or s[j] + 5 <= s[i] } }
			minimize last + 3 * d.bought`, 8},
		"a third way out": {`var b binary; minimize last + 3 * b
			constraint order[i in J, j in J if i < j]: s[i] + 5 <= s[j] or s[j] + 5 <= s[i] or b`, 8},
		"gaps by sequence": {`minimize last
			constraint order[i in J, j in J if i < j]: s[i] + j - i <= s[j] or s[j] + 9 <= s[i]`, 8},
		"one pair missing": {`minimize last
			constraint order[i in J, j in J if i < j and j > 2]: s[i] + 5 <= s[j] or s[j] + 5 <= s[i]`, 15},
		"a fractional optimum": {`minimize last; constraint: s[1] + s[2] + s[3] + s[4] >= 32
			constraint order[i in J, j in J if i < j]: s[i] + 5 <= s[j] or s[j] + 5 <= s[i]`, 20.5},
	} {
		for _, without := range []race.Features{0, race.HiGHS, race.Search} {
			result, _ := solve(t, start+c.source, 2, without)
			if result.Status != mip.Optimal || math.Abs(result.Objective-c.optimum) > 1e-6 {
				t.Errorf("%s, without %b: got %v %v, want %v", name, without, result.Status, result.Objective, c.optimum)
			}
		}
	}
}

// These models are too large to enumerate, but large enough for the propagators and the packer to matter.
func TestCliquesChangeNoOptimum(t *testing.T) {
	for seed := range *rounds {
		for _, source := range []string{jobShop(seed, 7, 5+seed%3), strip(seed, 8)} {
			want, _ := solve(t, source, 2, race.HiGHS|race.Machines|race.Packings)
			got, _ := solve(t, source, 2, race.HiGHS)
			if got.Status != mip.Optimal || got.Objective != want.Objective {
				t.Fatalf("got %v %v, want %v\n%s", got.Status, got.Objective, want.Objective, source)
			}
		}
	}
}

func TestHiGHSWithCutsAgreesWithTheSearch(t *testing.T) {
	for seed := range *rounds / 5 {
		for _, source := range []string{jobShop(seed, 4, 4), strip(seed, 5)} {
			want, _ := solve(t, source, 2, race.HiGHS)
			got, prover := solve(t, source, 2, race.Search)
			if got.Status != mip.Optimal || got.Objective != want.Objective || prover != race.ByHiGHS {
				t.Fatalf("got %v %v by %s, want %v\n%s", got.Status, got.Objective, prover, want.Objective, source)
			}
		}
	}
}

func TestOneThreadIsRepeatable(t *testing.T) {
	first, _ := solve(t, jobShop(1, 9, 7), 1, 0)
	second, _ := solve(t, jobShop(1, 9, 7), 1, 0)
	if first.Status != mip.Optimal || !slices.Equal(first.Point, second.Point) {
		t.Errorf("%v, and two different points", first.Status)
	}
}

func TestAnOverloadedMachineIsInfeasible(t *testing.T) {
	result, prover := solve(t, plain+ordered+"constraint: last <= 80", 2, race.HiGHS)
	if result.Status != mip.Infeasible || prover != race.ByBound {
		t.Errorf("got %v by %s", result.Status, prover)
	}
}

func TestAGuessedBoundNeverMakesAnOptimum(t *testing.T) {
	source := strings.NewReplacer("in [r[j], 200]", ">= r[j]", " in [0, 300]", "", "minimize", "maximize").Replace(plain)
	for threads := 1; threads <= 2; threads++ {
		request := mip.Request{Original: fixture.Model(t, strings.Replace(source, "1..12", "1..3", 1)+ordered), Threads: threads}
		if result, _, err := race.Solve(t.Context(), request, 0); !errors.Is(err, compile.ErrMissingBound) {
			t.Errorf("got %+v, %v", result, err)
		}
	}
}

func TestStoppingKeepsTheBestSolution(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	request := mip.Request{Original: fixture.Model(t, jobShop(1, 15, 15)), OnSolution: func([]float64, float64) { stop() }}
	result, prover, err := race.Solve(ctx, request, 0)
	if err != nil || result.Status != mip.Feasible || prover != "" || result.Bound >= result.Objective {
		t.Errorf("got %+v by %q, %v", result, prover, err)
	}
}

func BenchmarkJobShops(b *testing.B) {
	for b.Loop() {
		for seed := range 10 {
			solve(b, jobShop(seed, 12, 10), 1, 0)
		}
	}
}

func TestATinyObjectiveIsSolvedLikeAnyOther(t *testing.T) {
	result, _ := solve(t, strings.Replace(jobShop(3, 6, 6), "minimize last", "minimize 1e-13 * last", 1), 2, race.HiGHS)
	if want, _ := solve(t, jobShop(3, 6, 6), 2, race.HiGHS); math.Abs(result.Objective/1e-13-want.Objective) > 1e-6 {
		t.Errorf("got %v, want %v times 1e-13", result.Objective, want.Objective)
	}
}

func TestAPackingWithNoCommonStepIsProvedWithoutHiGHS(t *testing.T) {
	for seed := range *rounds / 5 {
		source := strings.NewReplacer("l[i]", "(l[i] + sqrt(i))", "l[j]", "(l[j] + sqrt(j))").Replace(strip(seed, 9))
		if result, prover := solve(t, source, 2, race.HiGHS); result.Status != mip.Optimal || prover == race.ByHiGHS {
			t.Fatalf("got %v by %s\n%s", result.Status, prover, source)
		}
	}
}
