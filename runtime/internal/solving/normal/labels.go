package normal

// "machine[a] != machine[b]" arrives as two members, "less" and "greater", which would make a schedule look like a
// packing. An integer that is only compared so is a label. It gets a binary for each value, and the two members become
// one: the labels share no value.

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

const (
	// mostValues bounds the values of a label.
	mostValues = 40
	// mostComparisons bounds the rows that comparing labels value by value may add.
	mostComparisons = 1 << 20
)

// inequality is two members of a disjunction: the first says a < b, and the second a > b.
type inequality struct {
	disjunction int
	a, b        ir.VarID
	members     [2]ir.DisjunctID
	rows        [2]int
}

type labeller struct {
	*Model
	isLabel  []bool
	binaries map[ir.VarID][]ir.VarID // by label, from its lower bound up
	least    map[ir.VarID]float64
}

func (m *Model) encodeLabels() {
	l := &labeller{m, make([]bool, len(m.Vars)), map[ir.VarID][]ir.VarID{}, map[ir.VarID]float64{}}
	if !slices.ContainsFunc(m.Vars, mayBeLabel) {
		return
	}
	inequalities := l.inequalities()
	l.findLabels(inequalities)
	var labels []ir.VarID
	for v, isLabel := range l.isLabel {
		if isLabel {
			labels = append(labels, ir.VarID(v))
			l.encode(ir.VarID(v))
		}
	}
	if len(labels) == 0 {
		return
	}
	m.Disjunctions = slices.Clone(m.Disjunctions)
	for _, q := range inequalities {
		if l.isLabel[q.a] && l.isLabel[q.b] {
			l.mergeMembers(q)
		}
	}
	for id, row := range slices.Clip(m.Rows) {
		switch terms := m.TermsOf(row); {
		case row.Owner == ir.Global && len(terms) == 1 && l.binaries[terms[0].Var] != nil:
			l.restrict(id, terms[0])
		case row.Owner != ir.Global && row.Lower == row.Upper:
			l.restateEquation(id)
		}
	}
	l.link(labels)
}

func mayBeLabel(v ir.Var) bool {
	return v.Integer && (v.Lower < 0 || v.Upper > 1) && v.Lower <= v.Upper && v.Upper-v.Lower < mostValues && isWhole(v.Lower) && isWhole(v.Upper)
}

// comparison reads a row as lower <= a - b <= upper, for two integers that may be labels.
func (l *labeller) comparison(row ir.Row) (a, b ir.VarID, lower, upper float64, ok bool) {
	terms := l.TermsOf(row)
	if len(terms) != 2 || !isSpan(terms) || !mayBeLabel(l.Vars[terms[0].Var]) || !mayBeLabel(l.Vars[terms[1].Var]) {
		return 0, 0, 0, 0, false
	}
	lower, upper = row.Lower/terms[0].Coef, row.Upper/terms[0].Coef
	if terms[0].Coef < 0 {
		lower, upper = upper, lower
	}
	return terms[0].Var, terms[1].Var, lower, upper, true
}

// inequalities returns the first of each disjunction.
func (l *labeller) inequalities() (all []inequality) {
	x := l.indexMembers()
	for id, d := range l.Disjunctions {
		var sides [2]inequality
		for _, member := range l.MembersOf(d) {
			row, isAlone := x.onlyRow(member)
			if !isAlone {
				continue
			}
			a, b, lower, upper, ok := l.comparison(l.Rows[row])
			for side, says := range [2]bool{upper == -1 && math.IsInf(lower, 0), lower == 1 && math.IsInf(upper, 0)} {
				if ok && says && sides[side].a == sides[side].b {
					sides[side] = inequality{id, a, b, [2]ir.DisjunctID{member}, [2]int{row}}
				}
			}
		}
		if q := sides[0]; q.a != q.b && q.a == sides[1].a && q.b == sides[1].b {
			q.members[1], q.rows[1] = sides[1].members[0], sides[1].rows[0]
			all = append(all, q)
		}
	}
	return all
}

// findLabels marks the integers whose inequality guards something, or whose value several disjunctions ask for, unless
// a disjunct measures them against another variable.
func (l *labeller) findLabels(inequalities []inequality) {
	isCompared, size := map[int]bool{}, 0.0
	for _, q := range inequalities {
		isCompared[q.rows[0]], isCompared[q.rows[1]] = true, true
		size += l.Vars[q.a].Upper - l.Vars[q.a].Lower + 1
		if d := l.Disjunctions[q.disjunction]; d.Owner != ir.Global || len(l.MembersOf(d)) > 2 {
			l.isLabel[q.a], l.isLabel[q.b] = true, true
		}
	}
	asked, isMeasured := make([]float64, len(l.Vars)), make([]bool, len(l.Vars))
	for id, row := range l.Rows {
		terms := l.TermsOf(row)
		_, _, lower, upper, isComparison := l.comparison(row)
		switch {
		case row.Owner == ir.Global || isCompared[id] || isComparison && lower == 0 && upper == 0:
		case len(terms) > 1:
			for _, t := range terms {
				isMeasured[t.Var] = true
			}
		case len(terms) == 1 && row.Lower == row.Upper:
			asked[terms[0].Var]++
		}
	}
	for v, own := range l.Vars {
		isAsked := mayBeLabel(own) && asked[v] > own.Upper-own.Lower+1
		l.isLabel[v] = (l.isLabel[v] || isAsked) && !isMeasured[v] && size <= mostComparisons
	}
}

func (l *labeller) encode(v ir.VarID) {
	own := l.Vars[v]
	members := make([]ir.DisjunctID, int(own.Upper-own.Lower)+1)
	for k := range members {
		members[k] = l.AddDisjunct(own.Origin)
	}
	l.AddDisjunction(ir.Disjunction{Owner: ir.Global, Origin: own.Origin}, members)
	binaries := l.indicators(members)
	l.binaries[v], l.least[v] = binaries, own.Lower
	for k, binary := range binaries {
		l.owners[literal{binary, true}] = members[k]
	}
	l.forward = append(l.forward, func(x []float64) {
		if at := int(math.Round(x[v] - own.Lower)); at >= 0 && at < len(binaries) {
			x[binaries[at]] = 1
		}
	})
}

// has returns the term that is a coefficient where a label has a value, or none if it cannot have it.
func (l *labeller) has(v ir.VarID, value, coef float64) []ir.Term {
	if at := value - l.least[v]; at >= 0 && at < float64(len(l.binaries[v])) && isWhole(at) {
		return []ir.Term{{Var: l.binaries[v][int(at)], Coef: coef}}
	}
	return nil
}

// compare replaces a row by one for each value of a: that a has it, plus sign times that b has it, is at most a limit.
func (l *labeller) compare(id int, a, b ir.VarID, sign, limit float64) {
	row := l.Rows[id]
	l.dropRow(id)
	for k := range l.binaries[a] {
		value := l.least[a] + float64(k)
		if terms := append(l.has(a, value, 1), l.has(b, value, sign)...); float64(len(terms)) > limit {
			l.AddRow(ir.Row{Lower: math.Inf(-1), Upper: limit, Owner: row.Owner, Origin: row.Origin}, terms)
		}
	}
}

func (l *labeller) mergeMembers(q inequality) {
	l.compare(q.rows[0], q.a, q.b, 1, 1)
	l.dropRow(q.rows[1])
	d := l.Disjunctions[q.disjunction]
	last := l.AddDisjunction(d, slices.DeleteFunc(slices.Clone(l.MembersOf(d)), func(id ir.DisjunctID) bool { return id == q.members[1] }))
	l.Disjunctions[q.disjunction], l.Disjunctions = l.Disjunctions[last], l.Disjunctions[:last]
	below, above := l.Disjuncts[q.members[0]].Indicator, l.Disjuncts[q.members[1]].Indicator
	l.Vars[above].Upper = 0
	l.forward = append(l.forward, func(x []float64) { x[below], x[above] = x[below]+x[above], 0 })
	l.back = append(l.back, func(x []float64) {
		if x[q.a] > x[q.b] {
			x[below], x[above] = 0, x[below]
		}
	})
}

// restrict rules out the values that a row on a label alone does not allow.
func (l *labeller) restrict(id int, own ir.Term) {
	row := l.Rows[id]
	if !isWhole(own.Coef) || !isWhole(row.Lower) || !isWhole(row.Upper) {
		return
	}
	for k, binary := range l.binaries[own.Var] {
		if value := own.Coef * (l.least[own.Var] + float64(k)); value < row.Lower || value > row.Upper {
			l.Vars[binary].Upper = 0
		}
	}
	l.dropRow(id)
}

// restateEquation says "a == value" and "a == b" in binaries.
func (l *labeller) restateEquation(id int) {
	row := l.Rows[id]
	if a, b, lower, _, ok := l.comparison(row); ok && lower == 0 && l.isLabel[a] && l.isLabel[b] {
		l.compare(id, a, b, -1, 0)
	} else if terms := l.TermsOf(row); len(terms) == 1 && l.binaries[terms[0].Var] != nil {
		if has := l.has(terms[0].Var, row.Lower/terms[0].Coef, 1); has != nil {
			l.replaceRow(id, 1, 1, has)
		}
	}
}

// link ties each label that is still used to its binaries. The others go, or they would hide that machines are alike.
func (l *labeller) link(labels []ir.VarID) {
	uses, costs := l.uses(), l.costs()
	for _, v := range labels {
		var sum affine
		for k, binary := range l.binaries[v] {
			value := l.least[v] + float64(k)
			if sum.terms = append(sum.terms, ir.Term{Var: binary, Coef: value}); uses[v] > 0 || costs[v] != 0 {
				row := ir.Row{Lower: value, Upper: value, Owner: l.owners[literal{binary, true}], Origin: l.Vars[v].Origin}
				l.AddRow(row, []ir.Term{{Var: v, Coef: 1}})
			}
		}
		if uses[v] == 0 && costs[v] == 0 {
			l.retire(v, sum.at)
		}
	}
}
