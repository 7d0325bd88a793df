package primal

// In a trained network or a simulated plant, a few inputs decide every choice, and propagation finds those choices
// much sooner than a dive does. Elsewhere it finds at once that fixed inputs leave no solution, or too much open.

import (
	"context"
	"math"
	"slices"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// mostUndecided is the share of the integers that the inputs may leave open.
	mostUndecided = 0.1
	// A guess at the inputs is dropped if it fails so often before it has ever worked.
	chances = 2
)

// guess is a set of variables that may be a model's inputs.
type guess struct {
	inputs    []ir.VarID
	failures  int
	hasWorked bool
}

// guessInputs tries two marks of a continuous input: presolve has derived no bound for it, or it stands in no disjunct
// and has no cost.
func guessInputs(written, presolved *ir.Model) (guesses []guess) {
	given, inDisjunct := slices.Clone(written.Vars), inDisjuncts(written)
	for _, row := range written.Rows {
		if terms := written.TermsOf(row); len(terms) == 1 && row.Owner == ir.Global {
			v, a, b := &given[terms[0].Var], row.Lower/terms[0].Coef, row.Upper/terms[0].Coef
			v.Lower, v.Upper = max(v.Lower, min(a, b)), min(v.Upper, max(a, b))
		}
	}
	for _, t := range written.Objective.Terms {
		inDisjunct[t.Var] = true
	}
	var underived, outside []ir.VarID
	for id := range ir.VarID(len(given)) {
		v := presolved.Vars[id]
		if width := v.Upper - v.Lower; !v.Integer && width > 0 && !math.IsInf(width, 0) {
			if width >= (1-verify.Noise)*(given[id].Upper-given[id].Lower) {
				underived = append(underived, id)
			}
			if !inDisjunct[id] {
				outside = append(outside, id)
			}
		}
	}
	for _, inputs := range slices.CompactFunc([][]ir.VarID{underived, outside}, slices.Equal) {
		if inputs != nil {
			guesses = append(guesses, guess{inputs: inputs})
		}
	}
	return guesses
}

// forward fixes the inputs, reads the choices off, and walks on from there. The inputs are at first the relaxation's,
// and then the incumbent's with some share of them drawn afresh.
func (s *Search) forward(ctx context.Context, turn int) float64 {
	g := &s.guesses[0]
	from, _ := s.Incumbent.Best()
	if len(from) < len(s.model.Vars) || turn == 0 {
		from = s.root
	}
	m := s.Model.Derive()
	m.Vars = slices.Clone(m.Vars)
	share := min(float64(turn), 1) * (0.2 + s.random.Float64())
	for _, id := range g.inputs {
		v, value := &m.Vars[id], from[id]
		if s.random.Float64() < share { // half of the draws fall on a bound
			value = v.Lower + (2*s.random.Float64()-0.5)*(v.Upper-v.Lower)
		}
		v.Lower = min(max(value, v.Lower), v.Upper)
		v.Upper = v.Lower
	}
	x := s.decided(ctx, m)
	if x != nil {
		g.hasWorked = g.hasWorked || turn > 0 // the relaxation's values show little
	} else if g.failures++; g.failures >= chances && !g.hasWorked {
		s.guesses = s.guesses[1:]
	}
	return s.walk(ctx, x)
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
