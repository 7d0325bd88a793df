package normal

// "if", a product with a binary and a variable index each arrive as a variable that every member of a disjunction
// bounds from one side, or sets: an estimate. Where the rest of the model only gains from its lying on that bound, the
// bound can take its place.

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// estimate is a variable with one row in each member of a disjunction.
type estimate struct {
	v         ir.VarID
	home      ir.Disjunction
	rows      []int
	values    []affine // on each of those rows
	direction float64  // the sign of the way in which they stop it; 0 if they are equations
}

type folder struct {
	*Model
	cost     []float64
	pinned   map[ir.DisjunctID]pin
	sets     choices
	replaced map[ir.VarID]affine
	isSpent  map[int]bool // the rows that have been rewritten
}

func (m *Model) foldEstimates() {
	estimates := m.estimates()
	if len(estimates) == 0 {
		return
	}
	isWanted := make([]bool, len(m.Vars))
	for _, e := range estimates {
		isWanted[e.v] = true
	}
	f, columns := &folder{m, m.costs(), m.pins(), m.exactlyOnes(), map[ir.VarID]affine{}, map[int]bool{}}, m.columns(isWanted)
	var others []estimate
	outside := func(e estimate) []int {
		return slices.DeleteFunc(slices.Clone(columns[e.v]), func(id int) bool { return slices.Contains(e.rows, id) })
	}
	for _, e := range estimates {
		if !isWanted[e.v] {
			continue
		}
		if isWanted[e.v] = false; !f.isPressed(e, outside(e)) {
			continue
		}
		if !slices.ContainsFunc(e.values, func(a affine) bool { return len(a.terms) > 0 }) {
			f.lookUp(e)
		} else {
			others = append(others, e)
		}
	}
	m.substitute(f.replaced, 1)
	for _, e := range others {
		if rows := outside(e); len(rows) == 1 && m.Rows[rows[0]].Owner == e.home.Owner && f.cost[e.v] == 0 {
			f.push(e, rows[0])
		}
	}
}

// estimates returns the candidates: those that constants bound, and those that stand in just one more row.
func (m *Model) estimates() (all []estimate) {
	uses := m.uses()
	isCandidate := func(row ir.Row, t ir.Term) bool {
		return !m.Vars[t.Var].Integer && (len(m.TermsOf(row)) == 1 || uses[t.Var] <= mostValues+1)
	}
	if !slices.ContainsFunc(m.Rows, func(row ir.Row) bool {
		return row.Owner != ir.Global && slices.ContainsFunc(m.TermsOf(row), func(t ir.Term) bool { return isCandidate(row, t) })
	}) {
		return nil
	}
	tree := ir.NewTree(m.Model)
	for _, d := range m.Disjunctions {
		members := m.MembersOf(d)
		if d.Inclusive || len(members) == 0 {
			continue
		}
		for _, id := range tree.Rows(members[0]) {
			for _, t := range m.TermsOf(m.Rows[id]) {
				if !isCandidate(m.Rows[id], t) || len(m.TermsOf(m.Rows[id])) > 1 && int(uses[t.Var]) != len(members)+1 {
					continue
				}
				if e, ok := m.estimateOf(t.Var, d, tree); ok {
					all = append(all, e)
				}
			}
		}
	}
	return all
}

func (m *Model) estimateOf(v ir.VarID, d ir.Disjunction, tree *ir.Tree) (e estimate, ok bool) {
	e = estimate{v: v, home: d}
	for k, member := range m.MembersOf(d) {
		for _, id := range tree.Rows(member) {
			row := m.Rows[id]
			if coefOf(v, m.TermsOf(row)) == 0 {
				continue
			}
			side, direction := m.sideAgainst(row, v, -1), -1.0
			switch {
			case row.Lower == row.Upper:
				direction = 0
			case math.IsInf(side, 0):
				side, direction = m.sideAgainst(row, v, 1), 1
			case !math.IsInf(m.sideAgainst(row, v, 1), 0):
				return e, false
			}
			if k > 0 && direction != e.direction || math.IsInf(side, 0) {
				return e, false
			}
			e.direction, e.rows, e.values = direction, append(e.rows, int(id)), append(e.values, solvedFor(v, m.TermsOf(row), side))
		}
		if len(e.rows) != k+1 {
			return e, false
		}
	}
	return e, true
}

// isPressed reports whether the estimate may always lie on its member's row: that is within its bounds, nothing else
// holds it back, and nothing reads it where the disjunction does not apply.
func (f *folder) isPressed(e estimate, outside []int) bool {
	isNested := e.home.Owner != ir.Global
	return f.cost[e.v]*e.direction <= 0 && (!isNested || f.cost[e.v] == 0) &&
		!slices.ContainsFunc(e.values, func(a affine) bool { return !f.staysWithin(a, e.v, 1) || !f.staysWithin(a, e.v, -1) }) &&
		!slices.ContainsFunc(outside, func(id int) bool {
			row := f.Rows[id]
			return isNested && row.Owner != e.home.Owner || e.direction != 0 && !math.IsInf(f.sideAgainst(row, e.v, e.direction), 0)
		})
}

// lookUp replaces an estimate of constants by their sum over the binaries that choose among them.
func (f *folder) lookUp(e estimate) {
	var sum affine
	members := f.MembersOf(e.home)
	pins, _ := exclusivePins(members, f.pinned, f.sets)
	for k, member := range members {
		when := literal{f.Disjuncts[member].Indicator, true}.value()
		if pins != nil {
			when = pins[k].value()
		}
		sum.terms = append(sum.terms, scaled(when.terms, e.values[k].constant)...)
		sum.constant += when.constant * e.values[k].constant
		f.dropRow(e.rows[k])
	}
	own := f.Vars[e.v]
	f.replaced[e.v] = sum
	f.retire(e.v, func(x []float64) float64 { return min(max(sum.at(x), own.Lower), own.Upper) })
}

// push moves the one row that reads an estimate into each member, with the member's bound in the estimate's place.
func (f *folder) push(e estimate, outer int) {
	isReplaced := func(t ir.Term) bool { return f.replaced[t.Var].terms != nil }
	if f.isSpent[outer] || slices.ContainsFunc(e.rows, func(id int) bool { return f.isSpent[id] }) ||
		slices.ContainsFunc(e.values, func(a affine) bool { return slices.ContainsFunc(a.terms, isReplaced) }) {
		return
	}
	row := f.Rows[outer]
	for k, id := range e.rows {
		f.replaceRow(id, row.Lower, row.Upper, f.TermsOf(row))
		f.substituteIn(id, map[ir.VarID]affine{e.v: e.values[k]})
		f.isSpent[id] = true
	}
	f.dropRow(outer)
	f.isSpent[outer] = true
	own, indicators := f.Vars[e.v], f.indicators(f.MembersOf(e.home))
	f.retire(e.v, func(x []float64) float64 {
		chosen := max(0, slices.IndexFunc(indicators, func(v ir.VarID) bool { return x[v] > 0.5 }))
		return min(max(e.values[chosen].at(x), own.Lower), own.Upper)
	})
}
