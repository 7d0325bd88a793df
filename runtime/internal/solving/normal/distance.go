package normal

import (
	"cmp"
	"math"
	"slices"

	"gdpl/internal/ir"
)

// piece is the line slope*(x - y) + intercept.
type piece struct{ slope, intercept float64 }

func (p piece) at(difference float64) float64 { return p.slope*difference + p.intercept }

func (p piece) crossing(steeper piece) float64 {
	return (p.intercept - steeper.intercept) / (steeper.slope - p.slope)
}

// distance is a variable that only has to lie above two lines in x - y, as abs(x - y) and max(0, x - y) do.
type distance struct {
	v, x, y       ir.VarID
	gentle, steep piece
	rows          []int
}

// bend returns the x - y at which the lines cross.
func (d distance) bend() float64 { return d.gentle.crossing(d.steep) }

// unfoldDistances takes such variables out of the model where they have a cost, and so lie on the higher line:
//
//	v = gentle(x - y) + (steep.slope - gentle.slope) * (later - y),   later = max(x - bend, y)
//
// The new variable has a positive cost, so two differences define it.
func (m *Model) unfoldDistances() {
	costs, uses := m.costs(), m.uses()
	rowsOf := map[ir.VarID][]int{}
	for id, row := range m.Rows {
		for _, t := range m.TermsOf(row) {
			if costs[t.Var] > 0 && uses[t.Var] <= 2 && row.Owner == ir.Global && len(m.TermsOf(row)) == 3 {
				rowsOf[t.Var] = append(rowsOf[t.Var], id)
			}
		}
	}
	var added []ir.Term
	for _, t := range m.Objective.Terms {
		if rows := rowsOf[t.Var]; len(rows) > 0 && len(rows) == int(uses[t.Var]) {
			if d, ok := m.distanceOf(t.Var, rows); ok && uses[d.x] > 2 && uses[d.y] > 2 {
				added = append(added, scaled(m.unfold(d, t.Coef), t.Coef)...)
			}
		}
	}
	if len(added) > 0 {
		m.Objective.Terms = cancelled(append(added, m.Objective.Terms...))
	}
}

func (m *Model) distanceOf(v ir.VarID, rows []int) (d distance, ok bool) {
	d = distance{v: v, rows: rows}
	var pieces []piece
	for k, id := range rows {
		terms, limit, isOneSided := m.atMost(m.Rows[id])
		at := slices.IndexFunc(terms, func(t ir.Term) bool { return t.Var == v })
		if !isOneSided || at < 0 || terms[at].Coef > 0 {
			return d, false
		}
		own, pair := -terms[at].Coef, slices.Delete(slices.Clone(terms), at, at+1)
		if pair[0].Coef != -pair[1].Coef || k > 0 && (d.x != pair[0].Var || d.y != pair[1].Var) {
			return d, false
		}
		d.x, d.y, pieces = pair[0].Var, pair[1].Var, append(pieces, piece{pair[0].Coef / own, -limit / own})
	}
	if len(pieces) == 1 {
		pieces = append(pieces, piece{0, m.Vars[v].Lower})
	}
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.slope, b.slope) })
	d.gentle, d.steep = pieces[0], pieces[1]
	return d, d.gentle.slope < d.steep.slope && !math.IsInf(d.bend(), 0) && m.isFree(d)
}

// isFree reports whether the variable may always lie on the higher line, whatever its lower bound and its type. A
// binary may not, since it may be a disjunct's indicator.
func (m *Model) isFree(d distance) bool {
	own, x, y := m.Vars[d.v], m.Vars[d.x], m.Vars[d.y]
	if math.IsInf(x.Upper-x.Lower+y.Upper-y.Lower, 0) || x.Integer != y.Integer || slices.ContainsFunc([]ir.VarID{d.v, d.x, d.y}, m.isBinary) {
		return false
	}
	isFraction := func(value float64) bool { return !isWhole(value) }
	if x.Integer && isFraction(d.bend()) || own.Integer &&
		(!x.Integer || slices.ContainsFunc([]float64{d.gentle.slope, d.gentle.intercept, d.steep.slope, d.steep.intercept}, isFraction)) {
		return false
	}
	height := func(difference float64) float64 { return max(d.gentle.at(difference), d.steep.at(difference)) }
	low, high := x.Lower-y.Upper, x.Upper-y.Lower
	return min(height(low), height(high), height(min(max(d.bend(), low), high))) >= own.Lower
}

// unfold returns what to add to the objective for each unit of the variable's coefficient. The variable's upper
// bound becomes a limit on x - y.
func (m *Model) unfold(d distance, coef float64) []ir.Term {
	own, x, y, bend := m.Vars[d.v], m.Vars[d.x], m.Vars[d.y], d.bend()
	add := func(lower, upper float64, terms ...ir.Term) {
		m.AddRow(ir.Row{Lower: lower, Upper: upper, Owner: ir.Global, Origin: own.Origin}, terms)
	}
	for _, id := range d.rows {
		m.dropRow(id)
	}
	for _, p := range []piece{d.gentle, d.steep} {
		if max(p.at(x.Lower-y.Upper), p.at(x.Upper-y.Lower)) > own.Upper {
			add(math.Inf(-1), own.Upper-p.intercept, ir.Term{Var: d.x, Coef: p.slope}, ir.Term{Var: d.y, Coef: -p.slope})
		}
	}
	later := m.AddVar(ir.Var{Lower: max(x.Lower-bend, y.Lower), Upper: max(x.Upper-bend, y.Upper), Integer: x.Integer, Origin: own.Origin})
	add(-bend, math.Inf(1), ir.Term{Var: later, Coef: 1}, ir.Term{Var: d.x, Coef: -1})
	add(0, math.Inf(1), ir.Term{Var: later, Coef: 1}, ir.Term{Var: d.y, Coef: -1})
	m.Vars[d.v].Lower, m.Vars[d.v].Upper = 0, 0
	m.forward = append(m.forward, func(p []float64) { p[d.v], p[later] = 0, max(p[d.x]-bend, p[d.y]) })
	m.back = append(m.back, func(p []float64) { p[d.v] = max(d.gentle.at(p[d.x]-p[d.y]), d.steep.at(p[d.x]-p[d.y])) })
	m.Objective.Constant += coef * d.gentle.intercept
	return []ir.Term{
		{Var: d.v, Coef: -1}, {Var: d.x, Coef: d.gentle.slope}, {Var: d.y, Coef: -d.steep.slope},
		{Var: later, Coef: d.steep.slope - d.gentle.slope},
	}
}
