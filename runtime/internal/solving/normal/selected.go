package normal

import (
	"slices"

	"gdpl/internal/ir"
)

// substituteSelected finds the variables to which every binary of a choice gives a value, as a rectangle's
// orientation does to its width. Exactly one is 1, so such a variable equals the sum of each value times its
// binary, which takes its place in the rows that hold other variables too. Its own rows stay, and set it.
func (m *Model) substituteSelected() {
	values := m.settings()
	if len(values) == 0 {
		return
	}
	selected := map[ir.VarID]affine{}
	try := func(set []ir.VarID) {
		for _, first := range values[set[0]] {
			if sum := selection(first.Var, set, values); sum != nil && selected[first.Var].terms == nil {
				selected[first.Var] = affine{terms: sum}
			}
		}
	}
	for _, d := range m.Disjunctions {
		if members := m.MembersOf(d); d.Owner == ir.Global && !d.Inclusive && len(members) > 0 {
			try(m.indicators(members))
		}
	}
	for _, row := range m.Rows {
		if set := m.SetPartition(row); set != nil {
			try(set)
		}
	}
	m.substitute(selected, 2)
}

// settings returns, by indicator, the variables other than binaries that it fixes, with the value as the coefficient.
func (m *Model) settings() map[ir.VarID][]ir.Term {
	values := map[ir.VarID][]ir.Term{}
	for _, row := range m.Rows {
		if terms := m.TermsOf(row); row.Owner != ir.Global && row.Lower == row.Upper && len(terms) == 1 && !m.isBinary(terms[0].Var) {
			on := m.Disjuncts[row.Owner].Indicator
			values[on] = append(values[on], ir.Term{Var: terms[0].Var, Coef: row.Lower / terms[0].Coef})
		}
	}
	return values
}

// selection returns a variable as a sum over a set's binaries, or nil if one of them leaves it open.
func selection(v ir.VarID, set []ir.VarID, values map[ir.VarID][]ir.Term) (sum []ir.Term) {
	for _, binary := range set {
		at := slices.IndexFunc(values[binary], func(t ir.Term) bool { return t.Var == v })
		if at < 0 {
			return nil
		}
		sum = append(sum, ir.Term{Var: binary, Coef: values[binary][at].Coef})
	}
	return sum
}
