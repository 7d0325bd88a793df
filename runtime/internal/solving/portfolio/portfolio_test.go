package portfolio_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/portfolio"
	"gdpl/runtime/internal/solving/verify"
)

// network is far beyond a proof, and a solver alone finds no solution of it for a long time.
const network = `
set layers = 1..4
set places = 1..30
var input[places] in [-1, 1]
var drive[layers, places]
var value[layers, places]
constraint summed[l in layers, n in places]: drive[l, n] == 0.1 * sin(l + n)
  + sum(round(30 * sin(7 * l + n * n + 3 * k * n)) / 100 * (if l == 1 then input[k] else value[l - 1, k]) for k in places)
disjunction gate[l in layers, n in places] {
  disjunct passes { drive[l, n] >= 0; value[l, n] == drive[l, n] }
  disjunct blocks { drive[l, n] <= 0; value[l, n] == 0 }
}
maximize sum(round(10 * cos(n)) * value[4, n] for n in places)
`

const plants = `
set plants = 1..12
var made[plants] in [0, 60]
disjunction unit[p in plants] {
  disjunct on { made[p] >= 9 + p; made[p] <= 25 + 2 * p }
  disjunct off { made[p] == 0 }
}
constraint: sum(made[p] for p in plants) == 171
constraint: sum(p * made[p] for p in plants) <= 1000
minimize sum((40 + round(25 * sin(p))) * unit[p].on + (3 + round(10 * cos(3 * p)) / 10) * made[p] for p in plants)
`

func TestAStopAtTheFirstSolutionReturnsIt(t *testing.T) {
	m := fixture.Model(t, network)
	for threads := 1; threads <= 2; threads++ {
		ctx, stop := context.WithCancel(t.Context())
		got, err := portfolio.Solve(ctx, mip.Request{Original: m, Threads: threads, OnSolution: func([]float64, float64) { stop() }}, nil)
		if stop(); err != nil || got.Status != mip.Feasible {
			t.Fatalf("%d threads: got %+v, %v", threads, got, err)
		}
		if err := verify.Check(m, got.Point); err != nil || got.Bound < got.Objective {
			t.Errorf("%d threads: %v, with the objective %v and the bound %v", threads, err, got.Objective, got.Bound)
		}
	}
}

func TestOneThreadRepeatsItself(t *testing.T) {
	m := fixture.Model(t, plants)
	run := func() (seen []float64) {
		got, err := portfolio.Solve(t.Context(), mip.Request{
			Original: m, Threads: 1, Seed: 3, OnSolution: func(point []float64, _ float64) { seen = append(seen, point...) },
		}, nil)
		if err != nil || got.Status != mip.Optimal {
			t.Fatalf("got %+v, %v", got, err)
		}
		return append(seen, got.Point...)
	}
	if first, second := run(), run(); !slices.Equal(first, second) {
		t.Errorf("the solutions differ:\n%v\n%v", first, second)
	}
}

func TestCutoffsAndThreadsAgreeWithThePlainSolve(t *testing.T) {
	m := fixture.Model(t, plants)
	want, err := mip.Solve(t.Context(), mip.Request{Original: m, Plain: true, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	for _, threads := range []int{1, 2, 6} {
		for shift, status := range map[float64]mip.Status{1: mip.Optimal, -1: mip.CutOff} {
			got, err := portfolio.Solve(t.Context(), mip.Request{Original: m, Threads: threads, Cutoff: new(want.Objective + shift)}, nil)
			if err != nil || got.Status != status || status == mip.Optimal && math.Abs(got.Objective-want.Objective) > 1e-6 {
				t.Errorf("%d threads, a cut-off %v from %v: got %+v, %v", threads, shift, want.Objective, got, err)
			}
		}
	}
}

// units is too large for a quick LP. With all of them on, the cost is 24 * (300 * 50 + 3 * 15000).
const units = `
set units = 1..300
set hours = 1..24
var power[units, hours] in [0, 100]
disjunction state[u in units, t in hours] {
  disjunct on { power[u, t] >= 20 + u % 7 }
  disjunct off { power[u, t] == 0 }
}
constraint: sum(power[u, t] for u in units) == 15000 for t in hours
minimize sum(50 * state[u, t].on + 3 * power[u, t] for u in units, t in hours)
`

func TestALargeModelHasASolutionBeforeItsFirstLP(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	got, err := portfolio.Solve(ctx, mip.Request{Original: fixture.Model(t, units), Threads: 1, OnSolution: func([]float64, float64) { stop() }}, nil)
	if err != nil || got.Status != mip.Feasible || math.Abs(got.Objective-1_440_000) > 1e-3 {
		t.Errorf("got %v at %v, %v", got.Status, got.Objective, err)
	}
}

func TestAProofByTheTreesLeavesNoGap(t *testing.T) {
	got, err := portfolio.Solve(t.Context(), mip.Request{Original: fixture.Model(t, plants), Threads: 1}, nil)
	if err != nil || got.Status != mip.Optimal || !got.BySearch || got.Bound != got.Objective {
		t.Errorf("got %+v, %v", got, err)
	}
}
