package normal

import (
	"slices"

	"gdpl/internal/ir"
)

// assumeForced looks at the binaries that have one value, by their bounds or by being alone in a choice. The rows
// that one owns become global, and beside a time it becomes a constant.
func (m *Model) assumeForced() {
	for _, v := range m.lastOptions() {
		m.Vars[v].Lower = m.Vars[v].Upper
	}
	values := map[ir.VarID]affine{}
	isFixed := func(t ir.Term) bool { return m.width(t.Var) == 0 && m.isBinary(t.Var) }
	for id, row := range slices.Clip(m.Rows) {
		if row.Owner != ir.Global && m.Vars[m.Disjuncts[row.Owner].Indicator].Lower == 1 {
			m.Rows[id].Owner = ir.Global
		}
		if terms := m.TermsOf(row); len(terms) > 1 && slices.ContainsFunc(terms, isFixed) && m.countBinaries(terms) < len(terms) {
			for _, t := range terms {
				if isFixed(t) {
					values[t.Var] = affine{constant: m.Vars[t.Var].Lower}
				}
			}
			m.substituteIn(id, values)
		}
	}
}

// lastOptions returns the binaries that are the only one of their choice that may be 1.
func (m *Model) lastOptions() (alone []ir.VarID) {
	var open []ir.VarID
	try := func() {
		if open = slices.DeleteFunc(open, func(v ir.VarID) bool { return m.Vars[v].Upper < 1 }); len(open) == 1 {
			alone = append(alone, open[0])
		}
		open = open[:0]
	}
	for _, d := range m.Disjunctions {
		if d.Owner == ir.Global {
			for _, member := range m.MembersOf(d) {
				open = append(open, m.Disjuncts[member].Indicator)
			}
			try()
		}
	}
	for _, row := range m.Rows {
		open = append(open, m.SetPartition(row)...)
		try()
	}
	return alone
}

// link says that a variable lies a constant past another.
type link struct {
	other  ir.VarID
	offset float64
}

// mergeRigid keeps one of each set of variables that equations hold at fixed distances: a task's start and end, or
// the steps of a job that may not wait. It is an integer if any is, and then all the distances are whole.
func (m *Model) mergeRigid() {
	links := map[ir.VarID][]link{}
	for _, row := range m.Rows {
		terms := m.TermsOf(row)
		if row.Owner == ir.Global && row.Lower == row.Upper && len(terms) == 2 && isSpan(terms) && m.countBinaries(terms) == 0 {
			a, b, offset := terms[0].Var, terms[1].Var, row.Lower/terms[0].Coef
			links[a], links[b] = append(links[a], link{b, -offset}), append(links[b], link{a, offset})
		}
	}
	values, isMet := map[ir.VarID]affine{}, map[ir.VarID]bool{}
	for _, first := range sortedKeys(links) {
		if isMet[first] {
			continue
		}
		body := []link{{first, 0}}
		isMet[first] = true
		for k := 0; k < len(body); k++ {
			for _, l := range links[body[k].other] {
				if !isMet[l.other] {
					isMet[l.other], body = true, append(body, link{l.other, less(body[k].offset, -l.offset)})
				}
			}
		}
		m.mergeBody(body, values)
	}
	m.substitute(values, 1)
}

// mergeBody gives the variables of a set their values in terms of the earliest, which takes on their bounds.
func (m *Model) mergeBody(body []link, values map[ir.VarID]affine) {
	kept := body[0]
	for _, l := range body {
		if own, best := m.Vars[l.other].Integer, m.Vars[kept.other].Integer; own && !best || own == best && l.offset < kept.offset {
			kept = l
		}
	}
	whole := m.Vars[kept.other]
	for _, l := range body {
		own, offset := m.Vars[l.other], less(l.offset, kept.offset)
		if own.Integer && !isWhole(offset) {
			return
		}
		whole.Lower, whole.Upper = max(whole.Lower, less(own.Lower, offset)), min(whole.Upper, less(own.Upper, offset))
	}
	if whole.Lower > whole.Upper || whole.Integer && (!isWhole(whole.Lower) || !isWhole(whole.Upper) || whole.Lower >= 0 && whole.Upper <= 1) {
		return
	}
	m.Vars[kept.other] = whole
	for _, l := range body {
		if l != kept {
			values[l.other] = affine{[]ir.Term{{Var: kept.other, Coef: 1}}, less(l.offset, kept.offset)}
			m.retire(l.other, values[l.other].at)
		}
	}
}
