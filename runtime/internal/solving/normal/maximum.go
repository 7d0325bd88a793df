package normal

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// loosenMaxima finds v == max(a, b), which is the rows v >= a and v >= b with the disjunction "v <= a or v <= b", and
// drops the disjunction where nothing else wants v high. From any solution, v can then be lowered until one of those
// rows is tight, which satisfies a member and costs no more. A minimum is the mirror image.
func (m *Model) loosenMaxima() {
	if !slices.ContainsFunc(m.Objective.Terms, func(t ir.Term) bool { return !m.isBinary(t.Var) }) {
		return
	}
	isWanted, candidates := m.cappedVariables()
	if len(candidates) == 0 {
		return
	}
	x, columns, costs := m.indexMembers(), m.columns(isWanted), m.costs()
	m.dropDisjunctions(func(d ir.Disjunction) bool {
		v, ok := candidates[d.Members]
		return ok && m.loosen(v, -math.Copysign(1, costs[v]), m.MembersOf(d), x, columns[v])
	})
}

// cappedVariables finds the terms of the objective whose only rows in disjuncts are one in each member of a disjunction.
func (m *Model) cappedVariables() (isCapped []bool, byMembers map[ir.Range]ir.VarID) {
	owned, costs, capped := make([]int, len(m.Vars)), m.costs(), map[ir.DisjunctID][]ir.VarID{}
	for _, row := range m.Rows {
		for _, t := range m.TermsOf(row) {
			if row.Owner != ir.Global && costs[t.Var] != 0 && !m.isBinary(t.Var) {
				owned[t.Var]++
				if math.IsInf(m.sideAgainst(row, t.Var, -costs[t.Var]), 0) {
					capped[row.Owner] = append(capped[row.Owner], t.Var)
				}
			}
		}
	}
	isCapped, byMembers = make([]bool, len(m.Vars)), map[ir.Range]ir.VarID{}
	for k := 0; k < len(m.Disjunctions) && len(capped) > 0; k++ {
		d := m.Disjunctions[k]
		if members := m.MembersOf(d); d.Owner == ir.Global && len(members) > 0 {
			for _, v := range capped[members[0]] {
				if owned[v] == len(members) {
					isCapped[v], byMembers[d.Members] = true, v
				}
			}
		}
	}
	return isCapped, byMembers
}

// loosen reports whether the members match all that stops a variable from moving in the direction of a sign, and if
// so takes them out.
func (m *Model) loosen(v ir.VarID, direction float64, members []ir.DisjunctID, x *members, column []int) bool {
	caps, rows := m.capsOf(v, direction, members, x)
	if caps == nil {
		return false
	}
	bound := m.boundAgainst(v, direction)
	stops := []affine{{constant: bound}}
	if !slices.ContainsFunc(caps, func(a affine) bool { return m.staysWithin(a, v, direction) }) || m.Vars[v].Integer && !isWhole(bound) {
		return false
	}
	next := 0
	for _, id := range column {
		side := m.sideAgainst(m.Rows[id], v, direction)
		if math.IsInf(side, 0) {
			continue
		}
		// The rows come in the order of the members.
		stop := solvedFor(v, m.TermsOf(m.Rows[id]), side)
		at := slices.IndexFunc(caps[next:], func(a affine) bool { return a.constant == stop.constant && slices.Equal(a.terms, stop.terms) })
		if at < 0 || m.Rows[id].Owner != ir.Global {
			return false
		}
		stops, next = append(stops, stop), next+at
	}
	indicators := m.indicators(members)
	for k, id := range rows {
		m.dropRow(id)
		m.retire(indicators[k], func(x []float64) float64 { return x[indicators[k]] })
	}
	m.back = append(m.back, func(x []float64) {
		x[v] = stops[nearest(stops, direction, x)].at(x)
		x[indicators[nearest(caps, direction, x)]] = 1
	})
	return true
}

// capsOf returns the value past which each member keeps the variable, with its row, or nil if one says anything else.
func (m *Model) capsOf(v ir.VarID, direction float64, members []ir.DisjunctID, x *members) (caps []affine, rows []int) {
	for _, member := range members {
		id, ok := x.onlyRow(member)
		if !ok {
			return nil, nil
		}
		row := m.Rows[id]
		own, side := coefOf(v, m.TermsOf(row)), m.sideAgainst(row, v, -direction)
		if own == 0 || !math.IsInf(m.sideAgainst(row, v, direction), 0) || !m.canTake(ir.Term{Var: v, Coef: own}, m.TermsOf(row), side) {
			return nil, nil
		}
		caps, rows = append(caps, solvedFor(v, m.TermsOf(row), side)), append(rows, id)
	}
	return caps, rows
}

// nearest returns which value is met first on the way in the direction of a sign.
func nearest(values []affine, direction float64, x []float64) (best int) {
	least := math.Inf(1)
	for k, a := range values {
		if own := direction * a.at(x); own < least {
			best, least = k, own
		}
	}
	return best
}
