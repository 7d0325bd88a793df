package curves

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gdpl/compile"
	"gdpl/internal/method"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/solve"
)

var (
	firstFlag = flag.Int("first", 1, "the first seed")
	countFlag = flag.Int("count", 12, "how many models to run")
	limitFlag = flag.Duration("limit", time.Minute, "of each solve, which only turns a hang into a failure")
)

func TestAgainstOracles(t *testing.T) {
	tally := map[solve.Status]int{}
	seeds := []int{23} // which once crashed SCIP
	for i := range *countFlag {
		seeds = append(seeds, *firstFlag+i)
	}
	for _, seed := range seeds {
		m := writer{rand.New(rand.NewPCG(uint64(seed), 0))}.model()
		apart, onGrid := bestApart(t, seed, m), bestOnGrid(m)
		all := method.All()
		for _, o := range []solve.Options{{}, {Method: all[seed%len(all)], Plain: seed/len(all)%2 == 0}} {
			got := run(t, seed, m, o)
			if got == nil {
				continue
			}
			value := valueOf(got)
			if tally[got.Status]++; !near(value, apart) || value > onGrid && !near(value, onGrid) || got.Bound > onGrid && !near(got.Bound, onGrid) {
				t.Errorf("seed %d, %s, plain %v: %s at %v with the bound %v; apart %v, on the grid %v\n%s",
					seed, o.Method, o.Plain, got.Status, value, got.Bound, apart, onGrid, m.source())
			}
			if got.Point != nil && !near(value, bestAt(m, got.Point[0], got.Point[1], 1e-4)) {
				t.Errorf("seed %d, %s, plain %v: the value at %v is not %v\n%s", seed, o.Method, o.Plain, got.Point[:2], value, m.source())
			}
		}
	}
	if t.Log(tally); tally[solve.Optimal] < *countFlag/2 {
		t.Errorf("too few of the solves had an optimum to compare: %v", tally)
	}
}

func run(t *testing.T, seed int, m model, o solve.Options) *solve.Outcome {
	o.ConflictTime, o.TimeLimit, o.Threads = -1, *limitFlag, 1
	got, err := solve.Solve(t.Context(), fixture.Model(t, m.source()), o)
	if errors.Is(err, compile.ErrMissingBound) { // of abs or max around a quotient, whose divisor only a row keeps from 0
		return nil
	}
	if err != nil || got.Status != solve.Optimal && got.Status != solve.Infeasible {
		t.Errorf("seed %d, %s, plain %v: nothing is proved: %v\n%s", seed, o.Method, o.Plain, describe(got, err), m.source())
	}
	if err != nil {
		return &solve.Outcome{}
	}
	return got
}

func valueOf(o *solve.Outcome) float64 {
	if o == nil || o.Point == nil {
		return math.Inf(1)
	}
	return o.Objective
}

// near allows for the root of a row's tolerance, which is what a square root at 0 makes of it.
func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-3*max(1, min(math.Abs(a), math.Abs(b)))
}

func bestApart(t *testing.T, seed int, m model) float64 {
	best := math.Inf(1)
	for _, choice := range m.choices() {
		best = min(best, valueOf(run(t, seed, choice, solve.Options{Plain: true})))
	}
	return best
}

func bestAt(m model, x, y, tolerance float64) float64 {
	best := math.Inf(1)
	for _, choice := range m.choices() {
		best = min(best, choice.valueAt(x, y, tolerance))
	}
	return best
}

func bestOnGrid(m model) float64 {
	const steps = 120
	best := math.Inf(1)
	for _, choice := range m.choices() {
		for i := range steps + 1 {
			for j := range steps + 1 {
				best = min(best, choice.valueAt(-2+6*float64(i)/steps, -3+6*float64(j)/steps, 0))
			}
		}
	}
	return best
}

func describe(o *solve.Outcome, err error) string {
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%s at %v with the bound %v after %d nodes; %v", o.Status, o.Objective, o.Bound, o.Nodes, o.Warnings)
}
