package normal

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// affine is terms plus a constant.
type affine struct {
	terms    []ir.Term
	constant float64
}

func (a affine) at(x []float64) float64 { return a.constant + ir.Activity(a.terms, x) }

// solvedFor returns the value that a variable has where some terms add up to a side.
func solvedFor(v ir.VarID, terms []ir.Term, side float64) affine {
	own := coefOf(v, terms)
	rest := slices.DeleteFunc(slices.Clone(terms), func(t ir.Term) bool { return t.Var == v })
	for k := range rest {
		rest[k].Coef /= -own
	}
	return affine{rest, side / own}
}

func coefOf(v ir.VarID, terms []ir.Term) float64 {
	if at := slices.IndexFunc(terms, func(t ir.Term) bool { return t.Var == v }); at >= 0 {
		return terms[at].Coef
	}
	return 0
}

// sideAgainst returns the side of a row that stops a variable from moving in the direction of a sign. It is infinite
// if there is none.
func (m *Model) sideAgainst(row ir.Row, v ir.VarID, direction float64) float64 {
	if direction*coefOf(v, m.TermsOf(row)) > 0 {
		return row.Upper
	}
	return row.Lower
}

// boundAgainst is sideAgainst for a variable's own bounds.
func (m *Model) boundAgainst(v ir.VarID, direction float64) float64 {
	if direction > 0 {
		return m.Vars[v].Upper
	}
	return m.Vars[v].Lower
}

// extreme returns the furthest that the bounds let an expression go in the direction of a sign.
func (m *Model) extreme(a affine, direction float64) float64 {
	lowest, highest := m.activity(a.terms)
	if direction > 0 {
		return highest + a.constant
	}
	return lowest + a.constant
}

// staysWithin reports whether an expression cannot pass a variable's bound in the direction of a sign.
func (m *Model) staysWithin(a affine, v ir.VarID, direction float64) bool {
	return direction*m.extreme(a, direction) <= direction*m.boundAgainst(v, direction)
}

// replaceRow gives a row new sides and terms. One that has no terms left goes, unless it is false.
func (m *Model) replaceRow(id int, lower, upper float64, terms []ir.Term) {
	row := m.Rows[id]
	if row.Lower, row.Upper = lower, upper; len(terms) == 0 && lower <= 0 && upper >= 0 {
		row.Lower, row.Upper = math.Inf(-1), math.Inf(1)
	}
	m.AddRow(row, terms)
	last := len(m.Rows) - 1
	m.Rows[id], m.Rows = m.Rows[last], m.Rows[:last]
}

func (m *Model) dropRow(id int) { m.replaceRow(id, math.Inf(-1), math.Inf(1), nil) }

func isDropped(row ir.Row) bool { return math.IsInf(row.Lower, -1) && math.IsInf(row.Upper, 1) }

// substitute puts expressions in the place of variables, in the objective and in each row that has at least so many
// terms.
func (m *Model) substitute(values map[ir.VarID]affine, leastTerms int) {
	if len(values) == 0 {
		return
	}
	isReplaced := make([]bool, len(m.Vars))
	for v := range values {
		isReplaced[v] = true
	}
	holdsOne := func(t ir.Term) bool { return isReplaced[t.Var] }
	for id, row := range slices.Clip(m.Rows) {
		if terms := m.TermsOf(row); len(terms) >= leastTerms && slices.ContainsFunc(terms, holdsOne) {
			m.substituteIn(id, values)
		}
	}
	if slices.ContainsFunc(m.Objective.Terms, holdsOne) {
		a := substituted(m.Objective.Terms, values)
		m.Objective.Terms, m.Objective.Constant = a.terms, m.Objective.Constant+a.constant
	}
}

func (m *Model) substituteIn(id int, values map[ir.VarID]affine) {
	row := m.Rows[id]
	a, size := substituted(m.TermsOf(row), values), 0.0
	for _, t := range m.TermsOf(row) {
		size += math.Abs(t.Coef * values[t.Var].constant)
	}
	m.replaceRow(id, tidied(row.Lower-a.constant, size), tidied(row.Upper-a.constant, size), a.terms)
}

func substituted(terms []ir.Term, values map[ir.VarID]affine) (a affine) {
	for _, t := range terms {
		if value, ok := values[t.Var]; ok {
			a.terms, a.constant = append(a.terms, scaled(value.terms, t.Coef)...), a.constant+t.Coef*value.constant
		} else {
			a.terms = append(a.terms, t)
		}
	}
	a.terms = cancelled(a.terms)
	return a
}

const (
	// roundoff is the share of some numbers that adding them up may lose.
	roundoff = 1e-14
	// nearly is how far a whole value must miss a row to be beyond the tolerance of any check.
	nearly = 1e-6
)

// less returns a - b, without what is rounding alone.
func less(a, b float64) float64 { return tidied(a-b, math.Abs(b)) }

// tidied returns 0 or a short decimal for a sum that differs from one by no more than the rounding of its parts, whose
// sizes add up to the given one. 86400.01 - 86400 is off by 5e-12, which is a large error in 0.01, and can make a row
// false. Decimals that are too fine to be told from chance are not tried.
func tidied(sum, size float64) float64 {
	const finest, chance = 1e9, 1e-4
	doubt := roundoff * size
	switch {
	case isWhole(sum):
		return sum
	case math.Abs(sum) <= doubt:
		return 0
	}
	for scale := 1.0; scale <= finest && doubt*scale <= chance; scale *= 10 {
		if near := math.Round(sum*scale) / scale; math.Abs(near-sum) <= doubt {
			return near
		}
	}
	return sum
}

// cancelled adds up terms in place, and drops those that differ from 0 by rounding alone.
func cancelled(terms []ir.Term) []ir.Term {
	slices.SortStableFunc(terms, func(a, b ir.Term) int { return int(a.Var - b.Var) })
	kept := terms[:0]
	for k := 0; k < len(terms); {
		sum, size := ir.Term{Var: terms[k].Var}, 0.0
		for ; k < len(terms) && terms[k].Var == sum.Var; k++ {
			sum.Coef, size = sum.Coef+terms[k].Coef, size+math.Abs(terms[k].Coef)
		}
		if size > math.Abs(sum.Coef) {
			sum.Coef = tidied(sum.Coef, size)
		}
		if sum.Coef != 0 {
			kept = append(kept, sum)
		}
	}
	return kept
}

// retire fixes at 0 a variable that no longer stands anywhere. On the way back it gets the given value.
func (m *Model) retire(v ir.VarID, value func(x []float64) float64) {
	m.Vars[v].Lower, m.Vars[v].Upper = 0, 0
	m.forward = append(m.forward, func(x []float64) { x[v] = 0 })
	m.back = append(m.back, func(x []float64) { x[v] = value(x) })
}

// dropDisjunctions takes out those for which a function, called on each in turn, returns true.
func (m *Model) dropDisjunctions(drop func(ir.Disjunction) bool) {
	var dropped []int
	for id, d := range slices.Clip(m.Disjunctions) {
		if drop(d) {
			dropped = append(dropped, id)
		}
	}
	if len(dropped) == 0 {
		return
	}
	kept := make([]ir.Disjunction, 0, len(m.Disjunctions)-len(dropped))
	for id, d := range m.Disjunctions {
		if len(dropped) > 0 && dropped[0] == id {
			dropped = dropped[1:]
		} else {
			kept = append(kept, d)
		}
	}
	m.Disjunctions = kept
}

func scaled(terms []ir.Term, factor float64) []ir.Term {
	terms = slices.Clone(terms)
	for k := range terms {
		terms[k].Coef *= factor
	}
	return terms
}
