package normal

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// companions holds the terms that have been beside a variable in all its rows so far, as multiples of its own.
type companions struct {
	terms []ir.Term
	rows  int
}

// nameDurations finds the durations that are variables: those that the disjuncts only ever add to one time, or take
// from it. That sum becomes a new variable, with an equation that defines it.
func (m *Model) nameDurations() {
	seen := map[ir.VarID]*companions{}
	for _, row := range m.Rows {
		if wide, count := m.firstWide(m.TermsOf(row)); row.Owner != ir.Global && count == 3 && isSpan(wide[:]) {
			for _, t := range wide {
				seen[t.Var] = seen[t.Var].meet(t, wide[:])
			}
		}
	}
	if len(seen) == 0 {
		return
	}
	isTime, isWanted := m.times(), make([]bool, len(m.Vars))
	for v, c := range seen {
		isWanted[v] = len(c.terms) == 1 && c.rows > 1 && !isTime[v]
	}
	columns := m.columns(isWanted)
	for _, v := range sortedKeys(columns) {
		if time := seen[v].terms[0]; !isWanted[time.Var] || m.width(v) < m.width(time.Var) {
			m.nameSum(time.Var, ir.Term{Var: v, Coef: time.Coef}, columns[v])
		}
	}
}

func (m *Model) width(v ir.VarID) float64 { return m.Vars[v].Upper - m.Vars[v].Lower }

func (c *companions) meet(own ir.Term, row []ir.Term) *companions {
	others := slices.DeleteFunc(scaled(row, math.Copysign(1, own.Coef)), func(t ir.Term) bool { return t.Var == own.Var })
	for k := range others {
		others[k].Coef = math.Copysign(1, others[k].Coef)
	}
	if c == nil {
		return &companions{others, 1}
	}
	c.terms, c.rows = slices.DeleteFunc(c.terms, func(t ir.Term) bool { return !slices.Contains(others, t) }), c.rows+1
	return c
}

// nameSum adds a variable for time + duration, and puts it in those of some rows that hold that sum.
func (m *Model) nameSum(time ir.VarID, duration ir.Term, rows []int) {
	sum, own := []ir.Term{{Var: time, Coef: 1}, duration}, m.Vars[time]
	own.Lower, own.Upper = m.activity(sum)
	own.Integer = own.Integer && m.Vars[duration.Var].Integer
	end := m.AddVar(own)
	value := map[ir.VarID]affine{duration.Var: {terms: []ir.Term{{Var: end, Coef: duration.Coef}, {Var: time, Coef: -duration.Coef}}}}
	for _, id := range rows {
		if terms := m.TermsOf(m.Rows[id]); coefOf(duration.Var, terms) == duration.Coef*coefOf(time, terms) {
			m.substituteIn(id, value)
		}
	}
	m.AddRow(ir.Row{Owner: ir.Global, Origin: own.Origin}, append(scaled(sum, -1), ir.Term{Var: end, Coef: 1}))
	m.forward = append(m.forward, func(x []float64) { x[end] = ir.Activity(sum, x) })
}

// times marks the variables that some disjunct puts in a difference.
func (m *Model) times() []bool {
	isTime := make([]bool, len(m.Vars))
	for _, row := range m.Rows {
		if wide, count := m.firstWide(m.TermsOf(row)); row.Owner != ir.Global && count == 2 && isSpan(wide[:2]) {
			isTime[wide[0].Var], isTime[wide[1].Var] = true, true
		}
	}
	return isTime
}

// boundDurations adds, for each equation in two times and a duration, what the duration's bounds imply for the two times.
func (m *Model) boundDurations() {
	var isTime []bool
	for _, row := range slices.Clip(m.Rows) {
		terms := m.TermsOf(row)
		if row.Owner != ir.Global || row.Lower != row.Upper || len(terms) != 3 || !isSpan(terms) || m.countBinaries(terms) > 0 {
			continue
		}
		if isTime == nil {
			isTime = m.times()
		}
		times := slices.DeleteFunc(slices.Clone(terms), func(t ir.Term) bool { return !isTime[t.Var] })
		if len(times) != 2 || !isSpan(times) {
			continue
		}
		shortest, longest := m.activity(slices.DeleteFunc(slices.Clone(terms), func(t ir.Term) bool { return isTime[t.Var] }))
		lowest, highest := m.activity(times)
		if row.Lower, row.Upper = row.Lower-longest, row.Upper-shortest; row.Lower > lowest || row.Upper < highest {
			m.AddRow(row, times)
		}
	}
}
