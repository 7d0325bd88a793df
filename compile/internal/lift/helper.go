package lift

import (
	"context"
	"math"
	"slices"

	"gdpl/compile/internal/bounds"
	"gdpl/internal/ir"
)

// withHelperBounds gives a variable of the compiler's own, such as that for abs(log(x)), the bounds that it lacks. If
// it is read only within one disjunct, it is free where that is not chosen, and so may as well keep to its range there.
func withHelperBounds(ctx context.Context, m *ir.Model, tree *ir.Tree) *ir.Model {
	owners := helperOwners(m)
	if len(owners) == 0 {
		return m
	}
	tight, feasible := bounds.Propagate(ctx, m, tree)
	if !feasible {
		return m
	}
	bounded, local := m.Derive(), bounds.NewLocal(m, tree, tight)
	bounded.Vars = slices.Clone(m.Vars)
	for id, all := range owners {
		outermost := slices.IndexFunc(all, func(outer ir.DisjunctID) bool {
			return !slices.ContainsFunc(all, func(d ir.DisjunctID) bool { return !slices.Contains(bounds.Around(m, tree, d), outer) })
		})
		v := &bounded.Vars[id]
		if outermost >= 0 && !local.Under(ctx, all[outermost], func(vars []ir.Var) { *v = vars[id] }) {
			v.Lower = min(max(0, v.Lower), v.Upper) // its disjunct is never chosen
			v.Upper = v.Lower
		}
	}
	return bounded
}

// helperOwners lists, for each of the compiler's variables that lacks a bound, the owners of what reads it.
func helperOwners(m *ir.Model) map[ir.VarID][]ir.DisjunctID {
	owners := map[ir.VarID][]ir.DisjunctID{}
	note := func(terms []ir.Term, owner ir.DisjunctID) {
		for _, f := range m.Functions.ReadBy(terms) { // a row's terms have no room to spare, so they are not overwritten
			terms = append(append(terms, f.Args[0].Terms...), f.Last().Terms...)
		}
		for _, t := range terms {
			v := m.Vars[t.Var]
			if _, isResult := m.Functions.Find(t.Var); !isResult && math.IsInf(v.Upper-v.Lower, 0) &&
				m.SiteOf(v.Origin).Kind == ir.HelperSite && !slices.Contains(owners[t.Var], owner) {
				owners[t.Var] = append(owners[t.Var], owner)
			}
		}
	}
	note(slices.Clip(m.Objective.Terms), ir.Global)
	for _, row := range m.Rows {
		note(m.TermsOf(row), row.Owner)
	}
	return owners
}
