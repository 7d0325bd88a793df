package normal

import (
	"math"

	"gdpl/internal/ir"
)

// relaxWholeTimes lets integers be real where that changes nothing: in a group of variables that only differences
// join, with whole constants. Once the binaries are fixed, its matrix is totally unimodular, so some optimum is whole;
// and the grid, whose step divides those constants, has only whole points. The grid can then prove a horizon for them,
// and count in steps greater than 1.
func (m *Model) relaxWholeTimes() {
	hasWide := false
	for v, own := range m.Vars {
		hasWide = hasWide || own.Integer && !m.isBinary(ir.VarID(v))
	}
	if !hasWide {
		return
	}
	groups, isHeld := ir.NewUnions(len(m.Vars)), make([]bool, len(m.Vars))
	for _, row := range m.Rows {
		terms := m.TermsOf(row)
		wide, count := m.firstWide(terms)
		if isFree := count == 0 || m.isWholeDifference(row, wide[:min(count, len(wide))]); !isFree {
			for _, t := range terms {
				isHeld[t.Var] = isHeld[t.Var] || !m.isBinary(t.Var)
			}
		} else if count == 2 {
			groups.Join(wide[0].Var, wide[1].Var)
		}
	}
	sizes := make([]int32, len(m.Vars))
	for v, own := range m.Vars {
		root := groups.Find(ir.VarID(v))
		isHeld[root] = isHeld[root] || isHeld[v] || !isWhole(own.Lower) || !isWhole(own.Upper)
		sizes[root]++
	}
	for v := range m.Vars {
		if root := groups.Find(ir.VarID(v)); !isHeld[root] && sizes[root] > 1 {
			m.Vars[v].Integer = false
		}
	}
}

func (m *Model) isWholeDifference(row ir.Row, wide []ir.Term) bool {
	unit := wide[0].Coef
	if len(wide) > 2 || len(wide) == 2 && wide[1].Coef != -unit {
		return false
	}
	for _, t := range m.TermsOf(row) {
		if !isWhole(t.Coef / unit) {
			return false
		}
	}
	return isWhole(row.Lower/unit) && isWhole(row.Upper/unit)
}

// roundSides moves the sides of each difference of integers inward to whole numbers, as a duration of 2.5 between
// whole starts is one of 3. Sides that are all but whole stay.
func (m *Model) roundSides() {
	for id, row := range m.Rows {
		terms := m.TermsOf(row)
		if len(terms) != 2 || !m.Vars[terms[0].Var].Integer || !m.Vars[terms[1].Var].Integer || math.Abs(terms[0].Coef) != 1 || !isSpan(terms) {
			continue
		}
		if math.Abs(row.Lower-math.Round(row.Lower)) > nearly && math.IsInf(row.Upper, 1) {
			m.Rows[id].Lower = math.Ceil(row.Lower)
		}
		if math.Abs(row.Upper-math.Round(row.Upper)) > nearly && math.IsInf(row.Lower, -1) {
			m.Rows[id].Upper = math.Floor(row.Upper)
		}
	}
}
