package audit

import (
	"maps"
	"slices"
	"testing"

	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/normal"
	"gdpl/runtime/internal/solving/shape"
)

// Plant is one of the fixture's plants on the grid, examined.
type Plant struct {
	*Auditor
	Kind      string
	Grid      *grid.Model
	Structure shape.Structure
	Optimum   int32
}

// EachPlant runs a test on so many plants of each kind, and fails it on any fault that the plant's auditor then has.
func EachPlant(t *testing.T, count int, test func(*testing.T, Plant)) {
	const tasks = 5
	for _, kind := range slices.Sorted(maps.Keys(fixture.Plants)) {
		t.Run(kind, func(t *testing.T) {
			for seed := range count {
				source := fixture.Tasks(seed, tasks) + fixture.Plants[kind]
				p := Plant{Kind: kind, Grid: grid.Build(t.Context(), normal.Rewrite(t.Context(), fixture.Model(t, source)).Model, grid.Options{Outer: true})}
				p.Structure = shape.Find(t.Context(), p.Grid, 0)
				if p.Auditor, p.Optimum = Examine(t.Context(), &p.Grid.Problem, p.Structure); p.Auditor == nil {
					t.Fatalf("too hard to examine:\n%s", source)
				}
				if test(t, p); t.Failed() || len(p.Faults()) > 0 {
					t.Fatalf("%s\n%s", p.Faults(), source)
				}
			}
		})
	}
}
