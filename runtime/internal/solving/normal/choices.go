package normal

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// literal says that a binary is 1, or that it is 0.
type literal struct {
	v      ir.VarID
	isTrue bool
}

func (l literal) not() literal { return literal{l.v, !l.isTrue} }

// value returns the expression that is 1 where the literal holds, and else 0.
func (l literal) value() affine {
	if l.isTrue {
		return affine{[]ir.Term{{Var: l.v, Coef: 1}}, 0}
	}
	return affine{[]ir.Term{{Var: l.v, Coef: -1}}, 1}
}

// choices gives, for each binary of a set of which exactly one is 1, the first such set.
type choices map[ir.VarID][]ir.VarID

// nameOf names a binary's choice by its first binary. A binary in no set is a choice by itself.
func (c choices) nameOf(v ir.VarID) ir.VarID {
	if set := c[v]; set != nil {
		return set[0]
	}
	return v
}

func (c choices) add(set []ir.VarID) {
	if !slices.ContainsFunc(set, func(v ir.VarID) bool { return c[v] != nil }) {
		for _, v := range set {
			c[v] = set
		}
	}
}

// exactlyOnes finds the disjunctions whose choice something asks about, and the sets that add up to 1.
func (m *Model) exactlyOnes() choices {
	sets, isUsed := choices{}, m.uses()
	for _, t := range m.Objective.Terms {
		isUsed[t.Var]++
	}
	for _, d := range m.Disjunctions {
		members := m.MembersOf(d)
		if d.Owner == ir.Global && !d.Inclusive && slices.ContainsFunc(members, func(id ir.DisjunctID) bool { return isUsed[m.Disjuncts[id].Indicator] > 0 }) {
			sets.add(m.indicators(members))
		}
	}
	for _, row := range m.Rows {
		if set := m.SetPartition(row); set != nil {
			sets.add(set)
		}
	}
	return sets
}

func (m *Model) indicators(members []ir.DisjunctID) []ir.VarID {
	set := make([]ir.VarID, len(members))
	for k, id := range members {
		set[k] = m.Disjuncts[id].Indicator
	}
	return set
}

// ownerFor returns a disjunct that is chosen exactly when a literal holds. For a binary in a set, the literal must be
// that it is 1.
func (m *Model) ownerFor(l literal, sets choices, origin ir.OriginID) ir.DisjunctID {
	if owner, known := m.owners[l]; known {
		return owner
	}
	m.Disjuncts = append(m.Disjuncts, ir.Disjunct{Indicator: l.v, Origin: origin})
	on := ir.DisjunctID(len(m.Disjuncts) - 1)
	if m.owners[literal{l.v, true}] = on; sets[l.v] == nil {
		off := m.AddDisjunct(origin)
		m.AddDisjunction(ir.Disjunction{Owner: ir.Global, Origin: origin}, []ir.DisjunctID{off, on})
		m.owners[literal{l.v, false}] = off
		opposite := m.Disjuncts[off].Indicator
		m.forward = append(m.forward, func(x []float64) { x[opposite] = 1 - x[l.v] })
	}
	return m.owners[l]
}

// pin is a row that leaves a binary one value.
type pin struct {
	literal
	row int
}

// pins returns the first pin of each disjunct that has one. A value that all but satisfies a row is not ruled out.
func (m *Model) pins() map[ir.DisjunctID]pin {
	pins := map[ir.DisjunctID]pin{}
	for id, row := range slices.Backward(m.Rows) {
		if terms := m.TermsOf(row); row.Owner != ir.Global && len(terms) == 1 && m.isBinary(terms[0].Var) {
			miss := func(value float64) float64 { return max(row.Lower-value, value-row.Upper) / math.Abs(terms[0].Coef) }
			if on, off := miss(terms[0].Coef), miss(0); min(on, off) <= roundoff && max(on, off) > nearly {
				pins[row.Owner] = pin{literal{terms[0].Var, on < off}, id}
			}
		}
	}
	return pins
}

// exclusivePins returns the members' pins if no two of them can hold together, and else nil. The binaries that are
// left are those of the same set that no member pins.
func exclusivePins(members []ir.DisjunctID, pins map[ir.DisjunctID]pin, sets choices) (own []pin, left []ir.VarID) {
	for _, id := range members {
		p, ok := pins[id]
		if !ok {
			return nil, nil
		}
		own = append(own, p)
	}
	if len(own) == 0 || len(own) == 2 && own[0].literal == own[1].not() {
		return own, nil
	}
	left = slices.Clone(sets[own[0].v])
	for _, p := range own {
		at := slices.Index(left, p.v)
		if at < 0 || !p.isTrue {
			return nil, nil
		}
		left = slices.Delete(left, at, at+1)
	}
	return own, left
}
