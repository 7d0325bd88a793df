package normal

import (
	"cmp"
	"math"
	"slices"

	"gdpl/internal/ir"
)

// stretch is the values of a difference that a member allows.
type stretch struct {
	from, to  float64
	indicator ir.VarID
}

// dropIdle takes out the disjunctions that only name the cases of one difference, such as "over, under way or to
// come", where nothing asks which case holds. Leaving a constraint out loses no solution, and since the cases cover
// every value, one of them can be chosen afterwards.
func (m *Model) dropIdle() {
	var tree *ir.Tree
	var isAsked []bool
	var kept []ir.Disjunction
	for _, d := range m.Disjunctions {
		if members := m.MembersOf(d); d.Owner == ir.Global && len(members) > 2 {
			if tree == nil {
				tree, isAsked = ir.NewTree(m.Model), m.asked()
			}
			isShared := func(id ir.DisjunctID) bool {
				own := m.Disjuncts[id].Indicator
				return isAsked[own] || m.Vars[own].Lower != 0 || m.Vars[own].Upper != 1 || len(tree.Homes(id)) > 1 || len(tree.Nested(id)) > 0
			}
			if !slices.ContainsFunc(members, isShared) && m.dropIfCovering(members, tree) {
				continue
			}
		}
		kept = append(kept, d)
	}
	m.Disjunctions = kept
}

// asked marks the variables that stand in a row or in the objective, or for more than one disjunct.
func (m *Model) asked() []bool {
	uses, isAsked := m.uses(), make([]bool, len(m.Vars))
	for _, d := range m.Disjuncts {
		uses[d.Indicator]++
		isAsked[d.Indicator] = uses[d.Indicator] > 1
	}
	for _, t := range m.Objective.Terms {
		isAsked[t.Var] = true
	}
	return isAsked
}

func (m *Model) dropIfCovering(members []ir.DisjunctID, tree *ir.Tree) bool {
	pair, cases := m.casesOf(members, tree)
	if cases == nil || !covers(cases, m.Vars[pair[0]].Integer && m.Vars[pair[1]].Integer) {
		return false
	}
	for _, id := range members {
		m.Vars[m.Disjuncts[id].Indicator].Upper = 0
		for _, row := range tree.Rows(id) {
			m.dropRow(int(row))
		}
	}
	m.forward = append(m.forward, func(x []float64) {
		for _, c := range cases {
			x[c.indicator] = 0
		}
	})
	m.back = append(m.back, func(x []float64) {
		value := x[pair[0]] - x[pair[1]]
		miss := func(c stretch) float64 { return max(c.from-value, value-c.to) }
		x[slices.MinFunc(cases, func(a, b stretch) int { return cmp.Compare(miss(a), miss(b)) }).indicator] = 1
	})
	return true
}

// casesOf returns what each member allows, or nil unless all their rows are on one difference.
func (m *Model) casesOf(members []ir.DisjunctID, tree *ir.Tree) (pair [2]ir.VarID, cases []stretch) {
	for _, id := range members {
		own := stretch{math.Inf(-1), math.Inf(1), m.Disjuncts[id].Indicator}
		for _, at := range tree.Rows(id) {
			row := m.Rows[at]
			terms := m.TermsOf(row)
			if len(terms) != 2 || terms[0].Coef != -terms[1].Coef || pair[0] != pair[1] && pair != [2]ir.VarID{terms[0].Var, terms[1].Var} {
				return pair, nil
			}
			pair = [2]ir.VarID{terms[0].Var, terms[1].Var}
			a, b := row.Lower/terms[0].Coef, row.Upper/terms[0].Coef
			if terms[0].Coef < 0 {
				a, b = b, a
			}
			own.from, own.to = max(own.from, a), min(own.to, b)
		}
		cases = append(cases, own)
	}
	return pair, cases
}

// covers reports whether some stretches leave no value out, or no whole one.
func covers(cases []stretch, whole bool) bool {
	slices.SortFunc(cases, func(a, b stretch) int { return cmp.Compare(a.from, b.from) })
	reached := math.Inf(-1)
	for _, c := range cases {
		if c.from > reached && (!whole || math.Ceil(c.from) > math.Floor(reached)+1) {
			return false
		}
		reached = max(reached, c.to)
	}
	return math.IsInf(reached, 1)
}
