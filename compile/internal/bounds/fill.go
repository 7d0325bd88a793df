package bounds

import (
	"context"
	"iter"
	"math"
	"slices"

	"gdpl/compile/internal/outward"
	"gdpl/internal/ir"
)

// Fill returns the model's variables with the missing bounds of those in disjuncts inferred, where they can be.
// It returns false if it finds that the model has no solution.
//
// No finite bound changes, with one exception: while a disjunct's row still lacks a bound, the indicators that
// inference decides are fixed, since an impossible disjunct needs no bounds.
func Fill(ctx context.Context, m *ir.Model, tree *ir.Tree) ([]ir.Var, bool) {
	wanted := openInDisjuncts(m)
	if len(wanted) == 0 {
		return m.Vars, true
	}
	tight, ok := Propagate(ctx, m, tree)
	if ok && lacksBounds(m, tight) {
		tight, ok = searchBounds(ctx, m, tree, tight)
	}
	if !ok {
		return m.Vars, false
	}
	vars := slices.Clone(m.Vars)
	for _, id := range wanted {
		adopt(&vars[id], tight[id])
	}
	if lacksBounds(m, vars) {
		for id := range vars {
			adopt(&vars[id], tight[id])
		}
		for _, d := range m.Disjuncts {
			vars[d.Indicator] = tight[d.Indicator]
		}
	}
	return vars, true
}

func adopt(v *ir.Var, tight ir.Var) {
	if math.IsInf(v.Lower, -1) {
		v.Lower = tight.Lower
	}
	if math.IsInf(v.Upper, 1) {
		v.Upper = tight.Upper
	}
}

// openInDisjuncts lists the variables in disjuncts' rows that lack a bound.
func openInDisjuncts(m *ir.Model) (open []ir.VarID) {
	isOpen := func(v ir.Var) bool { return math.IsInf(v.Upper-v.Lower, 1) }
	if !slices.ContainsFunc(m.Vars, isOpen) {
		return nil
	}
	listed := make([]bool, len(m.Vars))
	for _, row := range m.Rows {
		for _, t := range m.TermsOf(row) {
			if row.Owner != ir.Global && !listed[t.Var] && isOpen(m.Vars[t.Var]) {
				listed[t.Var], open = true, append(open, t.Var)
			}
		}
	}
	return open
}

// needs yields the missing bounds that disjuncts' rows could use: a variable times 1 for its upper bound, or
// times -1 for its lower one.
func needs(m *ir.Model, vars []ir.Var) iter.Seq[ir.Term] {
	return func(yield func(ir.Term) bool) {
		for _, row := range m.Rows {
			if row.Owner == ir.Global || Excluded(m, vars, row.Owner) {
				continue
			}
			for _, t := range m.TermsOf(row) {
				up, down := !math.IsInf(row.Upper, 1), !math.IsInf(row.Lower, -1)
				if t.Coef < 0 {
					up, down = down, up
				}
				if up && math.IsInf(vars[t.Var].Upper, 1) && !yield(ir.Term{Var: t.Var, Coef: 1}) ||
					down && math.IsInf(vars[t.Var].Lower, -1) && !yield(ir.Term{Var: t.Var, Coef: -1}) {
					return
				}
			}
		}
	}
}

func lacksBounds(m *ir.Model, vars []ir.Var) bool {
	for range needs(m, vars) {
		return true
	}
	return false
}

// searchBounds asks a search for each bound that is needed, and propagates those that it gets.
func searchBounds(ctx context.Context, m *ir.Model, tree *ir.Tree, vars []ir.Var) ([]ir.Var, bool) {
	search, escapes, found := NewSearch(ctx, m, tree, vars), map[ir.Term]bool{}, false
	for need := range needs(m, vars) {
		if escapes[need] {
			continue
		}
		bound, ray := search.Max([]ir.Term{need}, 1, ir.Global, true)
		switch {
		case math.IsInf(bound, -1):
			return nil, false
		case math.IsInf(bound, 1):
			escapes[need] = true
			for _, t := range ray {
				escapes[ir.Term{Var: t.Var, Coef: math.Copysign(1, t.Coef)}] = true
			}
		default:
			found = true
			if !setBound(&vars[need.Var], need.Coef, bound) {
				return nil, false
			}
		}
	}
	if len(escapes) > 0 && search.refutes() {
		return nil, false
	}
	if !found {
		return vars, true
	}
	bounded := m.Derive()
	bounded.Vars = vars
	return Propagate(ctx, bounded, tree)
}

// setBound applies sign * v <= bound, and returns false if that leaves v no value.
func setBound(v *ir.Var, sign, bound float64) bool {
	if v.Integer {
		bound = outward.Floor(bound)
	}
	if sign > 0 {
		v.Upper = max(bound, v.Lower)
		return !outward.Crossed(v.Lower, bound)
	}
	v.Lower = min(0-bound, v.Upper)
	return !outward.Crossed(-bound, v.Upper)
}
