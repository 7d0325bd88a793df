package normal

import (
	"slices"

	"gdpl/internal/ir"
)

// substituteSelected finds the variables to which every member of a disjunction gives a value, as a rectangle's
// orientation does to its width. Exactly one member is chosen, so such a variable equals the sum of each value times
// its indicator, which takes its place in the rows that hold other variables too. Its own rows stay, and set it.
func (m *Model) substituteSelected() {
	values := m.settings()
	selected := map[ir.VarID][]ir.Term{}
	for _, d := range m.Disjunctions {
		members := m.MembersOf(d)
		if d.Owner != ir.Global || d.Inclusive || len(members) == 0 {
			continue
		}
		for _, first := range values[members[0]] {
			if sum := m.selection(first.Var, members, values); sum != nil && selected[first.Var] == nil {
				selected[first.Var] = sum
			}
		}
	}
	isSelected := func(t ir.Term) bool { return selected[t.Var] != nil }
	for id := 0; id < len(m.Rows) && len(selected) > 0; id++ {
		row := m.Rows[id]
		if terms := m.TermsOf(row); len(terms) > 1 && slices.ContainsFunc(terms, isSelected) {
			m.replaceRow(id, row.Lower, row.Upper, substituted(terms, selected))
		}
	}
	m.Objective.Terms = ir.Normalize(substituted(m.Objective.Terms, selected))
}

// settings returns, by disjunct, the variables other than binaries that it fixes, with the value as the coefficient.
func (m *Model) settings() map[ir.DisjunctID][]ir.Term {
	values := map[ir.DisjunctID][]ir.Term{}
	for _, row := range m.Rows {
		if terms := m.TermsOf(row); row.Owner != ir.Global && row.Lower == row.Upper && len(terms) == 1 && !m.isBinary(terms[0].Var) {
			values[row.Owner] = append(values[row.Owner], ir.Term{Var: terms[0].Var, Coef: row.Lower / terms[0].Coef})
		}
	}
	return values
}

// selection returns a variable as a sum over the members' indicators, or nil if one of them leaves it open.
func (m *Model) selection(v ir.VarID, members []ir.DisjunctID, values map[ir.DisjunctID][]ir.Term) (sum []ir.Term) {
	for _, member := range members {
		at := slices.IndexFunc(values[member], func(t ir.Term) bool { return t.Var == v })
		if at < 0 {
			return nil
		}
		sum = append(sum, ir.Term{Var: m.Disjuncts[member].Indicator, Coef: values[member][at].Coef})
	}
	return sum
}

func substituted(terms []ir.Term, sums map[ir.VarID][]ir.Term) (result []ir.Term) {
	for _, t := range terms {
		if sum := sums[t.Var]; sum != nil {
			result = append(result, scaled(sum, t.Coef)...)
		} else {
			result = append(result, t)
		}
	}
	return result
}
