package schedule_test

import (
	"slices"
	"testing"

	"gdpl/runtime/internal/solving/audit"
	"gdpl/runtime/internal/solving/neighbourhood"
	"gdpl/runtime/internal/solving/schedule"
)

func TestAProposalLeadsToASolutionAsGoodAsItPromises(t *testing.T) {
	audit.EachPlant(t, 3, func(t *testing.T, p audit.Plant) {
		if !slices.Contains([]string{"machine", "lateness", "parallel", "resource"}, p.Kind) {
			return
		}
		shop, space := schedule.New(p.Structure), neighbourhood.NewSpace(p.Structure)
		if first, _ := space.Repair(t.Context(), shop.Dispatch()); first == nil {
			t.Fatal("the dispatched schedule is none")
		}
		improver := shop.Improver(1)
		improver.MoveTo(shop.Dispatch())
		improver.Run(2_000_000)
		promised, isFeasible := improver.Best()
		solution, _ := space.Repair(t.Context(), improver.Proposal())
		if !isFeasible || solution == nil || promised != int64(p.Optimum) || solution[p.Structure.Objective] != p.Optimum {
			t.Errorf("it promised %d and gave %v, want %d", promised, solution, p.Optimum)
		}
	})
}
