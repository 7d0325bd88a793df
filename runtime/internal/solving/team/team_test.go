package team_test

import (
	"slices"
	"sync"
	"testing"

	"gdpl/runtime/internal/solving/audit"
	"gdpl/runtime/internal/solving/team"
)

// work runs a worker for at most so many turns, and returns its bound.
func work(t *testing.T, p audit.Plant, w *team.Worker, turns int) int32 {
	for ; turns > 0 && !w.Exhausted(); turns-- {
		if solution, _ := w.Run(); solution != nil && !audit.Satisfies(&p.Grid.Problem, solution) {
			t.Errorf("%v is no solution", solution)
		}
	}
	bound, _ := w.Bound()
	return bound
}

func TestAWorkerProvesTheOptimum(t *testing.T) {
	audit.EachPlant(t, 2, func(t *testing.T, p audit.Plant) {
		for _, noHeuristics := range []bool{false, true} {
			w := team.New(&p.Grid.Problem, p.Structure, team.Options{NoHeuristics: noHeuristics, Auditor: p}).Worker(t.Context(), team.Alone, 0)
			if bound := work(t, p, w, 5000); !w.Exhausted() || bound != p.Optimum {
				t.Errorf("got the bound %d, want %d", bound, p.Optimum)
			}
		}
	})
}

// With no branching, nothing finds the optimum before a wrong bound could lose it.
func TestTheSolverOfAShapeGivesItsOptimumAsTheBound(t *testing.T) {
	hasSolver := []string{"machine", "lateness", "row", "sequence", "strip", "sheet"}
	audit.EachPlant(t, 6, func(t *testing.T, p audit.Plant) {
		options := team.Options{NoHeuristics: true, NoBranching: true, Auditor: p}
		bound := work(t, p, team.New(&p.Grid.Problem, p.Structure, options).Worker(t.Context(), team.Alone, 0), 50)
		if bound > p.Optimum || bound < p.Optimum && slices.Contains(hasSolver, p.Kind) {
			t.Errorf("got the bound %d, want %d", bound, p.Optimum)
		}
	})
}

func TestWorkersSideBySideProveTheOptimum(t *testing.T) {
	audit.EachPlant(t, 1, func(t *testing.T, p audit.Plant) {
		shared := team.New(&p.Grid.Problem, p.Structure, team.Options{Auditor: p})
		var group sync.WaitGroup
		for _, role := range []team.Role{team.Proving, team.Improving} {
			group.Go(func() {
				if bound := work(t, p, shared.Worker(t.Context(), role, uint64(role)), 5000); bound != p.Optimum {
					t.Errorf("got the bound %d, want %d", bound, p.Optimum)
				}
			})
		}
		group.Wait()
	})
}
