package normal

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

func (m *Model) isBinary(v ir.VarID) bool {
	return m.Vars[v].Integer && m.Vars[v].Lower >= 0 && m.Vars[v].Upper <= 1
}

func (m *Model) countBinaries(terms []ir.Term) (count int) {
	for _, t := range terms {
		if m.isBinary(t.Var) {
			count++
		}
	}
	return count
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

// firstWide returns the first three terms that are not of binaries, and how many there are in all.
func (m *Model) firstWide(terms []ir.Term) (wide [3]ir.Term, count int) {
	for _, t := range terms {
		if !m.isBinary(t.Var) {
			if count < len(wide) {
				wide[count] = t
			}
			count++
		}
	}
	return wide, count
}

// isSpan reports whether some terms are x - y or x + d - y, up to a factor.
func isSpan(terms []ir.Term) bool {
	return len(terms) >= 2 && len(terms) <= 3 &&
		!slices.ContainsFunc(terms, func(t ir.Term) bool { return math.Abs(t.Coef) != math.Abs(terms[0].Coef) }) &&
		slices.ContainsFunc(terms, func(t ir.Term) bool { return t.Coef != terms[0].Coef })
}

// activity returns the least and the greatest value of some terms.
func (m *Model) activity(terms []ir.Term) (lowest, highest float64) {
	for _, t := range terms {
		a, b := t.Coef*m.Vars[t.Var].Lower, t.Coef*m.Vars[t.Var].Upper
		lowest, highest = lowest+min(a, b), highest+max(a, b)
	}
	return lowest, highest
}

// uses counts the rows that each variable stands in.
func (m *Model) uses() []int32 {
	count := make([]int32, len(m.Vars))
	for _, row := range m.Rows {
		for _, t := range m.TermsOf(row) {
			count[t.Var]++
		}
	}
	return count
}

// columns lists the rows of the variables that are wanted.
func (m *Model) columns(isWanted []bool) map[ir.VarID][]int {
	rows := map[ir.VarID][]int{}
	for id, row := range m.Rows {
		for _, t := range m.TermsOf(row) {
			if isWanted[t.Var] {
				rows[t.Var] = append(rows[t.Var], id)
			}
		}
	}
	return rows
}

// costs returns each variable's coefficient in the objective, taken as minimised.
func (m *Model) costs() []float64 {
	cost := make([]float64, len(m.Vars))
	for _, t := range m.Objective.Terms {
		cost[t.Var] = m.Objective.Sense() * t.Coef
	}
	return cost
}

// atMost returns a row with one side as terms <= limit.
func (m *Model) atMost(row ir.Row) (terms []ir.Term, limit float64, ok bool) {
	switch {
	case math.IsInf(row.Lower, -1) == math.IsInf(row.Upper, 1):
		return nil, 0, false
	case math.IsInf(row.Lower, -1):
		return m.TermsOf(row), row.Upper, true
	}
	return scaled(m.TermsOf(row), -1), -row.Lower, true
}

// members answers what depends on the choice of a disjunct.
type members struct {
	*ir.Tree
	model  *Model
	uses   []int32 // by variable: in how many rows it stands, the objective among them
	stands []int32 // by variable: for how many disjuncts
}

func (m *Model) indexMembers() *members {
	x := &members{Tree: ir.NewTree(m.Model), model: m, uses: m.uses(), stands: make([]int32, len(m.Vars))}
	for _, t := range m.Objective.Terms {
		x.uses[t.Var]++
	}
	for _, d := range m.Disjuncts {
		x.stands[d.Indicator]++
	}
	return x
}

// isPlain reports whether a disjunct stands in one disjunction, with a free indicator of its own.
func (x *members) isPlain(id ir.DisjunctID) bool {
	v := x.model.Disjuncts[id].Indicator
	return x.stands[v] == 1 && len(x.Homes(id)) == 1 && x.model.Vars[v].Lower == 0 && x.model.Vars[v].Upper == 1
}

// isPrivate reports whether it is plain, and nothing asks whether it is chosen.
func (x *members) isPrivate(id ir.DisjunctID) bool {
	return x.isPlain(id) && x.uses[x.model.Disjuncts[id].Indicator] == 0
}

// sealed returns the indicators that are nested in a disjunct, at any depth, if it is private and nothing outside it
// asks about them. They all fall to 0 with its own, and only then does that go unnoticed.
func (x *members) sealed(id ir.DisjunctID) (nested []ir.VarID, ok bool) {
	if !x.isPrivate(id) {
		return nil, false
	}
	within := map[ir.VarID]int32{}
	for queue := []ir.DisjunctID{id}; len(queue) > 0; queue = queue[1:] {
		if !x.isPlain(queue[0]) {
			return nil, false
		}
		for _, d := range x.Nested(queue[0]) {
			inner := x.model.MembersOf(x.model.Disjunctions[d])
			queue, nested = append(queue, inner...), append(nested, x.model.indicators(inner)...)
		}
		for _, row := range x.Rows(queue[0]) {
			for _, t := range x.model.TermsOf(x.model.Rows[row]) {
				within[t.Var]++
			}
		}
	}
	return nested, !slices.ContainsFunc(nested, func(v ir.VarID) bool { return within[v] < x.uses[v] })
}

// onlyRow returns the row of a private disjunct that holds nothing else.
func (x *members) onlyRow(id ir.DisjunctID) (row int, ok bool) {
	count := 0
	for _, at := range x.Rows(id) {
		if !isDropped(x.model.Rows[at]) {
			row, count = int(at), count+1
		}
	}
	return row, count == 1 && len(x.Nested(id)) == 0 && x.isPrivate(id)
}

// isChosen reports whether an owner's rows apply at a point. It reads the model as it is now.
func (m *Model) isChosen(owner ir.DisjunctID) func(x []float64) bool {
	if owner == ir.Global {
		return func([]float64) bool { return true }
	}
	v := m.Disjuncts[owner].Indicator
	return func(x []float64) bool { return x[v] > 0.5 }
}

func isWhole(value float64) bool { return value == math.Trunc(value) }
