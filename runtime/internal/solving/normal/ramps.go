package normal

import (
	"cmp"
	"math"
	"slices"

	"gdpl/internal/ir"
)

// unfoldRamps finds the variables with a cost that only have to lie above several lines in one time, as abs(x - due)
// and a fine in tiers do. Such a variable lies on the highest line, which is the first line plus, for each bend,
//
//	(slope after - slope before) * max(0, x - bend)
//
// Each of those ramps has a positive cost, so one difference defines it.
func (m *Model) unfoldRamps() {
	costs, uses, lines := m.costs(), m.uses(), map[ir.VarID][]int{}
	for id, row := range m.Rows {
		if terms := m.TermsOf(row); row.Owner == ir.Global && len(terms) <= 2 {
			for _, t := range terms {
				if costs[t.Var] > 0 && uses[t.Var] <= mostValues && !m.Vars[t.Var].Integer && math.IsInf(m.sideAgainst(row, t.Var, 1), 0) {
					lines[t.Var] = append(lines[t.Var], id)
				}
			}
		}
	}
	values := map[ir.VarID]affine{}
	// A row that went with another cost's lines shows that this variable is that cost's time, and must stay.
	isGone := func(id int) bool { return isDropped(m.Rows[id]) }
	for _, v := range sortedKeys(lines) {
		if rows := lines[v]; len(rows) > 1 && len(rows) == int(uses[v]) && !slices.ContainsFunc(rows, isGone) {
			if x, pieces := m.piecesOf(v, rows); pieces != nil {
				values[v] = m.unfoldPieces(v, x, pieces, rows)
			}
		}
	}
	m.substitute(values, 1)
}

// piecesOf returns the lines that are somewhere the highest, by slope, or nil unless several rows are in one time.
func (m *Model) piecesOf(v ir.VarID, rows []int) (x ir.VarID, highest []piece) {
	var pieces []piece
	sloped := 0
	for _, id := range rows {
		line := solvedFor(v, m.TermsOf(m.Rows[id]), m.sideAgainst(m.Rows[id], v, -1))
		if len(line.terms) == 1 {
			if sloped > 0 && x != line.terms[0].Var || m.isBinary(line.terms[0].Var) {
				return x, nil
			}
			x, sloped = line.terms[0].Var, sloped+1
		}
		pieces = append(pieces, piece{coefOf(x, line.terms), line.constant})
	}
	if sloped < 2 {
		return x, nil
	}
	if lower := m.Vars[v].Lower; !math.IsInf(lower, 0) {
		pieces = append(pieces, piece{0, lower})
	}
	slices.SortFunc(pieces, func(a, b piece) int {
		return cmp.Or(cmp.Compare(a.slope, b.slope), cmp.Compare(b.intercept, a.intercept))
	})
	for _, p := range slices.CompactFunc(pieces, func(a, b piece) bool { return a.slope == b.slope }) {
		for n := len(highest); n > 1 && highest[n-1].crossing(p) <= highest[n-2].crossing(highest[n-1]); n-- {
			highest = highest[:n-1]
		}
		highest = append(highest, p)
	}
	return x, highest
}

// unfoldPieces returns the variable's value. Its upper bound becomes a limit on the time.
func (m *Model) unfoldPieces(v, x ir.VarID, pieces []piece, rows []int) affine {
	own, time := m.Vars[v], m.Vars[x]
	value := affine{[]ir.Term{{Var: x, Coef: pieces[0].slope}}, pieces[0].intercept}
	for _, id := range rows {
		m.dropRow(id)
	}
	for k, p := range pieces {
		line := affine{ir.Normalize([]ir.Term{{Var: x, Coef: p.slope}}), p.intercept}
		if !m.staysWithin(line, v, 1) {
			m.AddRow(ir.Row{Lower: math.Inf(-1), Upper: own.Upper - p.intercept, Owner: ir.Global, Origin: own.Origin}, line.terms)
		}
		if k == 0 {
			continue
		}
		bend := pieces[k-1].crossing(p)
		ramp := m.AddVar(ir.Var{Upper: max(0, time.Upper-bend), Origin: own.Origin})
		m.AddRow(ir.Row{Lower: -bend, Upper: math.Inf(1), Owner: ir.Global, Origin: own.Origin}, []ir.Term{{Var: ramp, Coef: 1}, {Var: x, Coef: -1}})
		m.forward = append(m.forward, func(p []float64) { p[ramp] = max(0, p[x]-bend) })
		value.terms = append(value.terms, ir.Term{Var: ramp, Coef: p.slope - pieces[k-1].slope})
	}
	m.retire(v, func(p []float64) float64 {
		return slices.MaxFunc(pieces, func(a, b piece) int { return cmp.Compare(a.at(p[x]), b.at(p[x])) }).at(p[x])
	})
	return value
}
