package shape_test

import (
	"strings"
	"testing"

	"gdpl/runtime/internal/solving/audit"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

func TestEachShapeIsFoundAndHoldsInEverySolution(t *testing.T) {
	want := map[string]string{
		"targets": "early, late", "parallel": "possible tasks", "resource": "shared resource", "sequence": "right after another",
		"strip": "packing of 5 rectangles", "sheet": "possible rectangles", "machine": "machine of 5", "lateness": "machine of 5", "row": "machine of 5",
	}
	audit.EachPlant(t, 4, func(t *testing.T, p audit.Plant) {
		if found := strings.Join(p.Structure.Describe(), ", "); !strings.Contains(found, want[p.Kind]) {
			t.Errorf("found %q, want %q", found, want[p.Kind])
		}
	})
}

func TestRulesForLikeTasksKeepTheOptimumAndCutsEverySolution(t *testing.T) {
	const alike = "table J[j]: p, w, r = [(1, 3, 1, 0), (2, 3, 4, 2), (3, 3, 2, 2), (4, 3, 4, 1)]\n"
	for _, kind := range []string{"machine", "lateness", "targets", "parallel"} {
		source := fixture.Model(t, alike+fixture.Plants[kind])
		g := grid.Build(t.Context(), source, grid.Options{Outer: true})
		s := shape.Find(t.Context(), g, 0)
		a, _ := audit.Examine(t.Context(), &g.Problem, s)
		if a.CheckCuts(source, g, s); len(a.Faults()) > 0 {
			t.Errorf("%s: %s", kind, a.Faults())
		}
		if kind == "machine" && (len(shape.Of[shape.Symmetry](s)) == 0 || a.Checked()["cut"] == 0) {
			t.Errorf("found %q, and checked %v", s.Describe(), a.Checked())
		}
	}
}
