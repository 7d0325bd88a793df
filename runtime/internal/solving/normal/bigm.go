package normal

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

const (
	// mostSwitches bounds the binaries that switch a row off: one for the order, and one for each task's machine.
	mostSwitches = 3
	// An M is meant to switch its row off if it covers this share of the row's range, or is so many times its gap.
	farShare, farGaps = 0.9, 10
)

// switched is the row times + sizes <= limit, which holds when each switch is at the value that raises its term.
type switched struct {
	times, sizes, switches []ir.Term
	limit                  float64
}

type recoverer struct {
	*Model
	sets  choices
	mixed []int32   // by binary: the rows in which it stands beside times
	signs [][2]bool // by time: whether those rows have it first, and second
}

// recoverDisjunctions finds the rows x - y + M*(binaries) <= c, and adds what such a row says when it is not switched
// off: "x - y <= c', or some binary has its other value". That follows from the row. The row itself goes if the bounds
// imply it whenever it is switched off. It also goes if its M is only meant to be large; the model is then Relaxed.
func (m *Model) recoverDisjunctions() {
	var rows []int
	for id, row := range m.Rows {
		terms := m.TermsOf(row)
		if row.Owner != ir.Global || row.Lower == row.Upper || len(terms) < 3 {
			continue
		}
		if wide, count := m.firstWide(terms); count < len(terms) && count <= len(wide) && isSpan(wide[:count]) {
			rows = append(rows, id)
		}
	}
	if len(rows) == 0 {
		return
	}
	r := recoverer{m, m.exactlyOnes(), make([]int32, len(m.Vars)), make([][2]bool, len(m.Vars))}
	for _, id := range rows {
		for _, t := range m.TermsOf(m.Rows[id]) {
			r.mixed[t.Var]++
			for k, direction := range [2]float64{1, -1} {
				r.signs[t.Var][k] = r.signs[t.Var][k] || !math.IsInf(m.sideAgainst(m.Rows[id], t.Var, direction), 0)
			}
		}
	}
	for _, id := range rows {
		row := m.Rows[id]
		if !math.IsInf(row.Upper, 1) && r.recover(id, m.TermsOf(row), row.Upper) {
			m.Rows[id].Upper = math.Inf(1)
		}
		if !math.IsInf(row.Lower, -1) && r.recover(id, scaled(m.TermsOf(row), -1), -row.Lower) {
			m.Rows[id].Lower = math.Inf(-1)
		}
		if isDropped(m.Rows[id]) {
			m.dropRow(id)
		}
	}
}

// recover looks at one side of a row, as terms <= limit, and reports whether that side can go.
func (r recoverer) recover(id int, terms []ir.Term, limit float64) bool {
	s, least := r.split(terms, limit)
	if len(s.switches) == 0 || len(s.switches) > mostSwitches || r.isNeverOn(s) {
		return false
	}
	_, most := r.activity(terms)
	shortest, longest := r.activity(s.sizes)
	excess, gap := most-limit, math.Abs(s.limit)+longest-shortest
	isFar := least >= excess || r.isOrdering(s) && (least >= farShare*excess || gap > 0 && least >= farGaps*gap)
	if excess <= 0 && !r.isOrdering(s) || !isFar && 2*least < excess {
		return false
	}
	r.addCases(r.Rows[id].Origin, s)
	if r.Relaxed = r.Relaxed || isFar && least < excess; !isFar {
		r.hasM[id] = true
	}
	return isFar
}

// isNeverOn reports whether two switches are of one set, so that they are sizes.
func (r recoverer) isNeverOn(s switched) bool {
	for k, a := range s.switches {
		if slices.ContainsFunc(s.switches[:k], func(b ir.Term) bool { return a.Coef > 0 && b.Coef > 0 && r.sets.nameOf(a.Var) == r.sets.nameOf(b.Var) }) {
			return true
		}
	}
	return false
}

// isOrdering reports whether two of a row's times come first in some rows and second in others, as a lateness does not.
func (r recoverer) isOrdering(s switched) bool {
	count := 0
	for _, t := range s.times {
		if r.signs[t.Var] == [2]bool{true, true} {
			count++
		}
	}
	return count >= 2
}

// split takes the binaries with the largest coefficients for switches, and returns the least M too. Where a switch
// must be 1, the others of its set are 0.
func (r recoverer) split(terms []ir.Term, limit float64) (s switched, least float64) {
	size := func(t ir.Term) float64 { return math.Abs(t.Coef) * r.width(t.Var) }
	times, binaries := r.partition(terms)
	largest := 0.0
	for _, t := range binaries {
		largest = max(largest, size(t))
	}
	s, least = switched{times: times, limit: limit}, largest
	for _, t := range binaries {
		switch {
		case size(t) == 0:
			s.limit -= t.Coef * r.Vars[t.Var].Lower
		case 2*size(t) >= largest:
			s.switches, s.limit, least = append(s.switches, t), less(s.limit, max(0, t.Coef)), min(least, size(t))
		default:
			s.sizes = append(s.sizes, t)
		}
	}
	s.sizes = slices.DeleteFunc(s.sizes, func(t ir.Term) bool {
		return slices.ContainsFunc(s.switches, func(on ir.Term) bool { return on.Coef > 0 && r.sets.nameOf(on.Var) == r.sets.nameOf(t.Var) })
	})
	return s, least
}

// addCases adds a switched row. A size that concerns one pair alone, such as "the two share a runway", is a further
// switch: the row holds with its lesser value in any case.
func (r recoverer) addCases(origin ir.OriginID, s switched) {
	if len(s.sizes) == 1 && r.mixed[s.sizes[0].Var] <= 2 {
		size := s.sizes[0]
		r.addSwitched(origin, s.times, s.limit-min(0, size.Coef), s.switches)
		r.addSwitched(origin, s.times, s.limit-max(0, size.Coef), append(s.switches, size))
		return
	}
	r.addSwitched(origin, append(s.times, s.sizes...), s.limit, s.switches)
}

// addSwitched adds: terms <= limit, or some switch is at the value that lowers its term.
func (m *Model) addSwitched(origin ir.OriginID, terms []ir.Term, limit float64, switches []ir.Term) {
	signs, allOn := make([]ir.Term, len(switches)), 0.0
	for k, t := range switches {
		signs[k] = ir.Term{Var: t.Var, Coef: math.Copysign(1, t.Coef)}
		allOn += max(0, signs[k].Coef)
	}
	on, off := m.AddDisjunct(origin), m.AddDisjunct(origin)
	m.AddRow(ir.Row{Lower: math.Inf(-1), Upper: limit, Owner: on, Origin: origin}, terms)
	m.AddRow(ir.Row{Lower: math.Inf(-1), Upper: allOn - 1, Owner: off, Origin: origin}, signs)
	m.AddDisjunction(ir.Disjunction{Owner: ir.Global, Origin: origin}, []ir.DisjunctID{on, off})
	onVar, offVar := m.Disjuncts[on].Indicator, m.Disjuncts[off].Indicator
	m.forward = append(m.forward, func(x []float64) {
		x[offVar] = min(1, allOn-ir.Activity(signs, x))
		x[onVar] = 1 - x[offVar]
	})
}
