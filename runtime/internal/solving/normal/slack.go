package normal

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// splitSlacks rewrites rest + a*early - b*late == target, where the two slacks stand nowhere else and cost nothing
// or more, as
//
//	rest + a*early - b*lower(late) >= target      rest + a*lower(early) - b*late <= target
//
// Every solution of the equation satisfies both. From a solution of both, lowering each slack as far as it will go
// gives one of the equation that costs no more.
func (m *Model) splitSlacks() {
	var uses []int32
	var costs []float64
	for id, row := range slices.Clip(m.Rows) {
		terms := m.TermsOf(row)
		if row.Owner != ir.Global || row.Lower != row.Upper || len(terms) < 3 || len(terms) > 4 {
			continue
		}
		if uses == nil {
			uses, costs = m.uses(), m.costs()
		}
		find := func(sign float64) int {
			return slices.IndexFunc(terms, func(t ir.Term) bool {
				v := m.Vars[t.Var]
				return sign*t.Coef > 0 && uses[t.Var] == 1 && costs[t.Var] >= 0 && !math.IsInf(v.Lower, 0) && !m.isBinary(t.Var) && m.canTake(t, terms, row.Lower)
			})
		}
		if up, down := find(1), find(-1); up >= 0 && down >= 0 {
			m.splitSlack(id, terms[up], terms[down])
		}
	}
}

// canTake reports whether a term can take whatever value the rest of an equation leaves to it, its bounds aside.
func (m *Model) canTake(own ir.Term, terms []ir.Term, side float64) bool {
	v := m.Vars[own.Var]
	return !v.Integer || isWhole(v.Lower) && isWhole(side/own.Coef) &&
		!slices.ContainsFunc(terms, func(t ir.Term) bool { return !m.Vars[t.Var].Integer || !isWhole(t.Coef/own.Coef) })
}

func (m *Model) splitSlack(id int, up, down ir.Term) {
	row := m.Rows[id]
	rest := slices.DeleteFunc(slices.Clone(m.TermsOf(row)), func(t ir.Term) bool { return t == up || t == down })
	leastUp, leastDown := m.Vars[up.Var].Lower, m.Vars[down.Var].Lower
	m.replaceRow(id, row.Lower-down.Coef*leastDown, math.Inf(1), append(slices.Clone(rest), up))
	m.AddRow(ir.Row{Lower: math.Inf(-1), Upper: row.Upper - up.Coef*leastUp, Owner: ir.Global, Origin: row.Origin}, append(slices.Clone(rest), down))
	m.back = append(m.back, func(x []float64) {
		short := row.Lower - ir.Activity(rest, x) - up.Coef*leastUp - down.Coef*leastDown
		x[up.Var], x[down.Var] = leastUp+max(0, short/up.Coef), leastDown+max(0, short/down.Coef)
	})
}
