package normal

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// mostSwitches bounds the binaries of a big-M row: one for the order, and one for each task's machine.
const mostSwitches = 3

// recoverDisjunctions finds the rows x - y + M*(binaries) <= c in which each M covers at least half of the range of
// x - y, and adds what such a row says when it is not switched off: "x - y <= c', or some binary has its other
// value". That follows from the row. The row itself goes if the bounds imply it whenever it is switched off.
func (m *Model) recoverDisjunctions() {
	for id, row := range slices.Clip(m.Rows) {
		if count := len(m.TermsOf(row)); row.Owner != ir.Global || count < 3 || count > 2+mostSwitches {
			continue
		}
		terms, limit, ok := m.atMost(row)
		times, switches := m.partition(terms)
		if !ok || len(times) != 2 || times[0].Coef != -times[1].Coef {
			continue
		}
		_, most := m.activity(times)
		_, worst := m.activity(switches)
		least := math.Inf(1)
		for _, t := range switches {
			least = min(least, math.Abs(t.Coef)*(m.Vars[t.Var].Upper-m.Vars[t.Var].Lower))
		}
		if excess := most + worst - limit; excess > 0 && 2*least >= excess && !math.IsInf(excess, 0) {
			m.addSwitched(row.Origin, times, limit-worst, switches)
			if least >= excess {
				m.dropRow(id)
			}
		}
	}
}

// partition separates the binaries of a row from its other terms.
func (m *Model) partition(terms []ir.Term) (wide, binaries []ir.Term) {
	for _, t := range terms {
		if m.isBinary(t.Var) {
			binaries = append(binaries, t)
		} else {
			wide = append(wide, t)
		}
	}
	return wide, binaries
}

// addSwitched adds: times <= limit, or some switch is at the value that lowers its term.
func (m *Model) addSwitched(origin ir.OriginID, times []ir.Term, limit float64, switches []ir.Term) {
	signs, allOn := make([]ir.Term, len(switches)), 0.0
	for k, t := range switches {
		signs[k] = ir.Term{Var: t.Var, Coef: math.Copysign(1, t.Coef)}
		allOn += max(0, signs[k].Coef)
	}
	on, off := m.AddDisjunct(origin), m.AddDisjunct(origin)
	m.AddRow(ir.Row{Lower: math.Inf(-1), Upper: limit, Owner: on, Origin: origin}, times)
	m.AddRow(ir.Row{Lower: math.Inf(-1), Upper: allOn - 1, Owner: off, Origin: origin}, signs)
	m.AddDisjunction(ir.Disjunction{Owner: ir.Global, Origin: origin}, []ir.DisjunctID{on, off})
	onVar, offVar := m.Disjuncts[on].Indicator, m.Disjuncts[off].Indicator
	m.forward = append(m.forward, func(x []float64) {
		x[offVar] = min(1, allOn-ir.Activity(signs, x))
		x[onVar] = 1 - x[offVar]
	})
}
