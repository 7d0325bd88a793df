package primal

// In a trained network or a simulated plant, a few inputs decide every choice, and propagation finds those choices
// much sooner than a dive does. Elsewhere it finds at once that fixed inputs leave no solution, or too much open.

import (
	"context"
	"math"
	"slices"

	"gdpl/compile"
	"gdpl/internal/ir"
)

// mostUndecided is the share of the integers that the inputs may leave open.
const mostUndecided = 0.1

// forward fixes the inputs, reads the choices off, and walks on from there. The inputs are at first the relaxation's,
// and then the incumbent's with some share of them drawn afresh.
func (s *Search) forward(ctx context.Context, turn int) float64 {
	if len(s.inputs) == 0 {
		return math.Inf(1)
	}
	from, _ := s.Incumbent.Best()
	if len(from) < len(s.model.Vars) || turn == 0 {
		from = s.root
	}
	m := s.Model.Derive()
	m.Vars = slices.Clone(m.Vars)
	share := min(float64(turn), 1) * (0.2 + s.random.Float64())
	for _, id := range s.inputs {
		v, value := &m.Vars[id], from[id]
		if s.random.Float64() < share { // half of the draws fall on a bound
			value = v.Lower + (2*s.random.Float64()-0.5)*(v.Upper-v.Lower)
		}
		v.Lower = min(max(value, v.Lower), v.Upper)
		v.Upper = v.Lower
	}
	return s.walk(ctx, s.decided(ctx, m))
}

// decided returns a point with the integer values that a model comes to with little or no search, or nil. Presolve
// limits its work, so a deep network takes several rounds.
func (s *Search) decided(ctx context.Context, m *ir.Model) []float64 {
	open := len(s.integers)
	for before := math.MaxInt; 0 < open && open < before; {
		var feasible bool
		s.work += compileWork * len(s.Problem.Col)
		if m, feasible = compile.PresolveContext(ctx, m); !feasible {
			return nil
		}
		before, open = open, 0
		for _, id := range s.integers {
			if m.Vars[id].Lower < m.Vars[id].Upper {
				open++
			}
		}
	}
	if float64(open) > mostUndecided*float64(len(s.integers)) {
		return nil
	}
	if open > 0 {
		x, _ := s.solveWithin(ctx, m, byTree, math.Inf(1), s.now()+s.allowance())
		return x
	}
	x := make([]float64, len(m.Vars))
	for id, v := range m.Vars {
		x[id] = v.Lower
	}
	return x
}
