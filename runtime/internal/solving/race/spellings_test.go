package race_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/normal"
	"gdpl/runtime/internal/solving/race"
	"gdpl/runtime/internal/solving/verify"
)

// spelling is one model of a file in testdata/spellings. Such a file starts with what its models share. Each then
// follows a line "## name | optimum | what is found", where a "!" marks what must not be found.
type spelling struct {
	name, source, finding string
	optimum               float64
}

func readSpellings(t *testing.T) (all []spelling) {
	t.Helper()
	paths, _ := filepath.Glob("testdata/spellings/*.txt")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		parts := strings.Split(string(text), "\n## ")
		for _, part := range parts[1:] {
			head, body, _ := strings.Cut(part, "\n")
			fields := strings.Split(head, " | ")
			optimum, err := strconv.ParseFloat(fields[1], 64)
			if err != nil {
				t.Fatal(err)
			}
			name := strings.TrimSuffix(filepath.Base(path), ".txt") + "/" + fields[0]
			all = append(all, spelling{name, parts[0] + "\n" + body, fields[2], optimum})
		}
	}
	if len(all) == 0 {
		t.Fatal("no spellings")
	}
	return all
}

func TestEverySpellingKeepsItsShapeAndItsOptimum(t *testing.T) {
	for _, c := range readSpellings(t) {
		t.Run(c.name, func(t *testing.T) {
			model := fixture.Model(t, c.source)
			phrase, isBarred := strings.CutPrefix(c.finding, "!")
			if found := fmt.Sprint(race.Findings(model)); strings.Contains(found, phrase) == isBarred {
				t.Errorf("found %s, want %q", found, c.finding)
			}
			result, prover := solve(t, c.source, 2, race.HiGHS)
			if result.Status != mip.Optimal || math.Abs(result.Objective-c.optimum) > 1e-6 || prover == race.ByHiGHS && !isBarred {
				t.Fatalf("got %v %v by %s, want %v", result.Status, result.Objective, prover, c.optimum)
			}
			checkRoundTrip(t, model, result.Point, c.optimum)
		})
	}
}

// checkRoundTrip takes an optimum to the respelled model and back.
func checkRoundTrip(t *testing.T, model *ir.Model, point []float64, optimum float64) {
	t.Helper()
	check := func(way string, m *ir.Model, x []float64) {
		if broken := verify.Check(m, x); broken != nil || math.Abs(m.Objective.Value(x)-optimum) > 1e-6 {
			t.Errorf("%s: the objective is %v, and the check says %v", way, m.Objective.Value(x), broken)
		}
	}
	respelled := normal.Rewrite(t.Context(), model)
	x := respelled.Forward(point)
	check("forward", respelled.Model, x)
	check("back", model, respelled.Back(x))
}
