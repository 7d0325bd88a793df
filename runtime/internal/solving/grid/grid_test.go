package grid_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/grid"
)

func TestTheStepOfTheObjective(t *testing.T) {
	for _, c := range []struct {
		a, b string
		step float64 // 0 if there is no exact grid
	}{
		{"6", "9", 3},
		{"0.1 + 0.2", "1.25", 0.05},
		{"1 / 3", "1 / 7", 1.0 / 21},
		{"2 * sqrt(2)", "3 * sqrt(2)", math.Sqrt2},
		{"1", "sqrt(2)", 0},
		{"1e6", "1e6 + 1e-5", 0},
	} {
		m := grid.Build(t.Context(), fixture.Model(t, fmt.Sprintf(`param a = %s; param b = %s
			var s in [0, a + b]; var u in [0, a + b]; minimize s
			constraint: s + a <= u or u + b <= s`, c.a, c.b)), grid.Options{})
		if step := m.Bound(1) - m.Bound(0); m.Exact != (c.step > 0) || m.Exact && math.Abs(step-c.step) > 1e-12 {
			t.Errorf("%s and %s: exact is %v with step %v, want %v", c.a, c.b, m.Exact, step, c.step)
		}
	}
}

// around returns a model whose rows, of very different scales, all hold at a point, most with no slack.
func around(random *rand.Rand) (*ir.Model, []float64) {
	m, x := &ir.Model{}, make([]float64, 5)
	for v := range x {
		integer := v >= 3
		if x[v] = float64(random.IntN(9) - 4); !integer {
			x[v] += float64(random.IntN(8)) / 8
		}
		m.AddVar(ir.Var{Lower: math.Floor(x[v]) - float64(random.IntN(3)), Upper: 5, Integer: integer})
	}
	terms := func() (terms []ir.Term) {
		for range 1 + random.IntN(3) {
			coef := float64(random.IntN(7)-3) * []float64{1, 1, 1, 0.1, math.Pi, 1e6, 1e12, 1e-11}[random.IntN(8)]
			terms = append(terms, ir.Term{Var: ir.VarID(random.IntN(len(x))), Coef: coef})
		}
		return ir.Normalize(terms)
	}
	// A row on all three continuous variables keeps them loose. An exact group keeps only an optimum.
	m.AddRow(ir.Row{Lower: math.Inf(-1), Upper: 15, Owner: ir.Global}, []ir.Term{{Var: 0, Coef: 1}, {Var: 1, Coef: 1}, {Var: 2, Coef: 1}})
	for range 3 {
		row := terms()
		m.AddRow(ir.Row{Lower: math.Inf(-1), Upper: ir.Activity(row, x) + float64(random.IntN(3)/2), Owner: ir.Global}, row)
	}
	m.Objective = ir.Objective{Terms: terms(), Maximize: random.IntN(2) == 0}
	return m, x
}

// admits reports whether values, by Ref, satisfy a model, its objective's variable aside.
func admits(m *grid.Model, values []int32) bool {
	holds := func(l grid.Lit) bool { return values[l.Ref] >= l.Min }
	for r, lower := range m.Lower {
		if values[r] < lower {
			return false
		}
	}
	return !slices.ContainsFunc(m.Clauses, func(c []grid.Lit) bool { return !slices.ContainsFunc(c, holds) }) &&
		!slices.ContainsFunc(m.Edges, func(e grid.Edge) bool { return values[e.From]+e.Gap > values[e.To] }) &&
		!slices.ContainsFunc(m.Sums, func(s grid.Sum) bool {
			for _, term := range s.Terms {
				s.Max -= term.Coef * int64(values[term.Ref])
			}
			return s.Max < 0
		})
}

func TestOutwardRoundingKeepsEverySolutionRoundedDown(t *testing.T) {
	for seed := range 10000 {
		source, x := around(rand.New(rand.NewPCG(uint64(seed), 1)))
		want := source.Objective.Sense() * source.Objective.Value(x)
		m := grid.Build(t.Context(), source, grid.Options{Outer: true, Fine: seed%2 == 0})
		if m == nil || m.HasArtificialBounds() {
			continue
		}
		values := make([]int32, len(m.Lower))
		for r, s := range m.Sources() {
			if r%2 == 0 {
				exact := s.Coef*x[s.Var] + s.Constant
				values[r] = int32(math.Floor(exact + 1e-10 + 1e-13*math.Abs(exact)))
				values[r+1] = -values[r]
			}
		}
		if len(m.Costs) > 1 {
			least := m.Below(want + 1e-6*(m.Bound(1)-m.Bound(0)) + 1e-9*math.Abs(want))
			values[m.Objective] = min(least, m.Lower.Upper(m.Objective))
			values[m.Objective.Neg()] = -values[m.Objective]
		}
		if !admits(m, values) {
			t.Errorf("seed %d: %v is lost, or its objective overstated, in\n%+v\n%+v", seed, x, *source, *m)
		}
	}
}
