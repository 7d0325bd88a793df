package neighbourhood_test

import (
	"testing"

	"gdpl/runtime/internal/solving/audit"
	"gdpl/runtime/internal/solving/neighbourhood"
	"gdpl/runtime/internal/solving/search"
)

func TestAWalkKeepsToSolutionsAndReachesTheOptimum(t *testing.T) {
	audit.EachPlant(t, 3, func(t *testing.T, p audit.Plant) {
		objective, space := p.Structure.Objective, neighbourhood.NewSpace(p.Structure)
		first := search.New(t.Context(), p.Structure, search.Options{}).Try(nil, 1000)
		best, _ := space.Repair(t.Context(), first)
		if best == nil || best[objective] > first[objective] {
			t.Fatalf("the repair of %v is %v", first, best)
		}
		walk := neighbourhood.NewWalk(space, 1)
		walk.MoveTo(best)
		for step := 0; step < 10 || step < 300 && best[objective] > p.Optimum; step++ {
			current, _ := walk.Step(t.Context(), best, p.Optimum)
			if !audit.Satisfies(p.Structure.Problem, current) {
				t.Fatalf("%v is no solution", current)
			}
			if current[objective] < best[objective] {
				best = current
			}
		}
		if best[objective] != p.Optimum {
			t.Errorf("got %d, want %d", best[objective], p.Optimum)
		}
	})
}
