package reform_test

import (
	"math/rand/v2"
	"testing"

	"gdpl/compile"
	"gdpl/compile/internal/modeltest"
	"gdpl/internal/ir"
)

// Only x, y and z stand in a row together.
const plant = `
var x in [0, 9]
var y in [0, 9]
var z in [0, 9]
var made[1..2] in [-1, 20]
var added[1..2] in [0, 8]
disjunction design {
  disjunct built {
    x + y + z >= 4
    added[1] <= 7
    disjunction operation[t in 1..2] {
      disjunct runs {
        2 * made[t] >= 3
        disjunction growth { disjunct grows { added[t] >= 2 }; disjunct stays { added[t] == 0; made[t] <= 5 } }
      }
      disjunct idles { made[t] == 0; added[t] == 0 }
    }
  }
  disjunct absent { x + 2 * y - z <= 1; made[1] <= 0; added[2] == 1 }
}
`

func TestPartialReaggregationGivesTheConvexHullWithFewCopies(t *testing.T) {
	m, random := modeltest.Lower(t, plant), rand.New(rand.NewPCG(5, 6))
	partial, _, err := compile.ToMILP(m, compile.MILPOptions{Relax: true})
	hull, _, hullErr := compile.ToMILP(m, compile.MILPOptions{Method: ir.Hull})
	if err != nil || hullErr != nil {
		t.Fatal(err, hullErr)
	}
	if len(partial.Copies) != 3*2 || len(hull.Copies) <= 3*2 {
		t.Errorf("%d copies, and the hull has %d; want one of x, y and z in each design", len(partial.Copies), len(hull.Copies))
	}
	for range 100 {
		for col := range m.Vars {
			partial.Cost[col] = float64(random.IntN(21) - 10)
			hull.Cost[col] = partial.Cost[col]
		}
		if got, want := modeltest.Least(partial), modeltest.Least(hull); !modeltest.Close(got, want) {
			t.Fatalf("costs %v: got %v, and the optimum is %v", partial.Cost, got, want)
		}
	}
}
