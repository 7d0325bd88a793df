package normal

import (
	"maps"
	"math"
	"slices"

	"gdpl/internal/ir"
)

// substituteSizes takes out the variables that an equation gives as a constant or a sum over the binaries of one
// choice. A time stays, since its task would go with it.
func (m *Model) substituteSizes() {
	var sets choices
	var isKept []bool
	sizes := map[ir.VarID]affine{}
	for id, row := range slices.Clip(m.Rows) {
		terms := m.TermsOf(row)
		if row.Owner != ir.Global || row.Lower != row.Upper || len(terms) > mostValues+1 || m.countBinaries(terms) != len(terms)-1 {
			continue
		}
		if sets == nil {
			sets, isKept = m.exactlyOnes(), m.times()
		}
		wide, binaries := m.partition(terms)
		isOther := func(t ir.Term) bool { return sets.nameOf(t.Var) != sets.nameOf(binaries[0].Var) }
		if v := wide[0].Var; !isKept[v] && !slices.ContainsFunc(binaries, isOther) && m.canTake(wide[0], terms, row.Lower) {
			sizes[v], isKept[v] = solvedFor(v, terms, row.Lower), true
			m.limitInstead(id, v, sizes[v], len(binaries) > 0 && sets[binaries[0].Var] != nil)
		}
	}
	m.substitute(sizes, 1)
	for _, v := range sortedKeys(sizes) {
		m.retire(v, sizes[v].at)
	}
}

// limitInstead replaces the row that defines a variable by one that keeps its value within its bounds, as far as the
// other bounds do not. If the value is over a set, one binary at most is 1.
func (m *Model) limitInstead(id int, v ir.VarID, value affine, isOverSet bool) {
	lowest, highest := m.activity(value.terms)
	if isOverSet {
		lowest, highest = 0, 0
		for _, t := range value.terms {
			lowest, highest = min(lowest, t.Coef), max(highest, t.Coef)
		}
	}
	lower, upper := less(m.Vars[v].Lower, value.constant), less(m.Vars[v].Upper, value.constant)
	if lowest >= lower {
		lower = math.Inf(-1)
	}
	if highest <= upper {
		upper = math.Inf(1)
	}
	if m.replaceRow(id, lower, upper, value.terms); isDropped(m.Rows[id]) {
		m.dropRow(id)
	}
}

// deepestTotals bounds the chain of totals that is seen through: a cost, its parts, and theirs.
const deepestTotals = 4

// substituteTotals takes out the variables that stand in one row only, which sets them: a total that the objective
// names, or a wait between two times. The row is an equation, or the variable's cost presses it against the row and
// its own bound is never in the way.
func (m *Model) substituteTotals() {
	for range deepestTotals {
		var uses []int32
		var costs []float64
		totals := map[ir.VarID]affine{}
		for id, row := range slices.Clip(m.Rows) {
			terms := m.TermsOf(row)
			if row.Owner != ir.Global || len(terms) < 3 {
				continue
			}
			if uses == nil {
				uses, costs = m.uses(), m.costs()
			}
			for _, t := range terms {
				if uses[t.Var] != 1 || m.isBinary(t.Var) {
					continue
				}
				if value, ok := m.totalOf(t, row, costs[t.Var]); ok {
					totals[t.Var] = value
					m.limitInstead(id, t.Var, value, false)
					m.retire(t.Var, value.at)
					break
				}
			}
		}
		if m.substitute(totals, 1); len(totals) == 0 {
			return
		}
	}
}

func (m *Model) totalOf(t ir.Term, row ir.Row, cost float64) (value affine, ok bool) {
	side, isEquation := m.sideAgainst(row, t.Var, -cost), row.Lower == row.Upper
	if !isEquation && (cost == 0 || !math.IsInf(row.Upper-row.Lower, 0)) || math.IsInf(side, 0) || !m.canTake(t, m.TermsOf(row), side) {
		return value, false
	}
	value = solvedFor(t.Var, m.TermsOf(row), side)
	return value, isEquation || m.staysWithin(value, t.Var, -math.Copysign(1, cost))
}

// dropSpare takes out the variables that cost nothing and can always grow until their rows hold, with those rows: a
// distance or a lateness whose weight is 0.
func (m *Model) dropSpare() {
	isSpare, costs := make([]bool, len(m.Vars)), m.costs()
	isHeld := slices.Clone(isSpare)
	for _, row := range m.Rows {
		terms := m.TermsOf(row)
		for _, t := range terms {
			if costs[t.Var] == 0 && !m.isBinary(t.Var) {
				isHeld[t.Var] = isHeld[t.Var] || row.Owner != ir.Global || t.Coef > 0 && !math.IsInf(row.Upper, 0) || t.Coef < 0 && !math.IsInf(row.Lower, 0)
				isSpare[t.Var] = !isHeld[t.Var] && !m.Vars[t.Var].Integer && !math.IsInf(m.Vars[t.Var].Lower, 0)
			}
		}
	}
	if !slices.Contains(isSpare, true) {
		return
	}
	columns := m.columns(isSpare)
	for _, v := range sortedKeys(columns) {
		rows := slices.DeleteFunc(columns[v], func(id int) bool { return isDropped(m.Rows[id]) })
		needs := []affine{{constant: m.Vars[v].Lower}}
		for _, id := range rows {
			needs = append(needs, solvedFor(v, m.TermsOf(m.Rows[id]), m.sideAgainst(m.Rows[id], v, -1)))
		}
		if !slices.ContainsFunc(needs, func(a affine) bool { return !m.staysWithin(a, v, 1) }) {
			for _, id := range rows {
				m.dropRow(id)
			}
			m.retire(v, func(x []float64) float64 { return needs[nearest(needs, -1, x)].at(x) })
		}
	}
}

func sortedKeys[T any](byVar map[ir.VarID]T) []ir.VarID { return slices.Sorted(maps.Keys(byVar)) }
