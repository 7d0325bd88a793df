package tighten

// Rules are often written member by member: whichever task a unit begins, it begins nothing in the next hour. Such rows
// differ only in which member j of one disjunction they mention, and are reaggregated:
//
//	c_j y_j + r.x <= b for each j, with c_j > 0,    becomes    sum of c_j y_j + r.x <= b.
//
// At most one y_j is 1. If one is, the new row is that member's own. If none is, it is r.x <= b, as they all are. So the
// solutions are the same, with fewer rows and a tighter relaxation.

import (
	"encoding/binary"
	"math"
	"slices"

	"gdpl/internal/ir"
)

// longestMerged bounds the rows that are looked at, each of which is read once for each of its terms.
const longestMerged = 8

// Merged returns a model with the same solutions, in which such rows are one, or the model itself if there are none.
func Merged(m *ir.Model) *ir.Model {
	groups := likeRows(m)
	merged, isGone := m.Derive(), make([]bool, len(m.Rows))
	for _, g := range groups {
		if g = slices.DeleteFunc(g, func(own mention) bool { return isGone[own.row] }); len(g) > 1 {
			row, terms := sumOf(m, g)
			for _, own := range g {
				isGone[own.row] = true
			}
			merged.AddRow(row, terms)
		}
	}
	if len(merged.Rows) == len(m.Rows) {
		return m
	}
	var rows []ir.Row
	for id, row := range merged.Rows {
		if id >= len(isGone) || !isGone[id] {
			rows = append(rows, row)
		}
	}
	merged.Rows = rows
	return merged
}

// mention is a member's term in a row, which is turned by sign into one with an upper side.
type mention struct {
	row  ir.RowID
	sign float64
	ir.Term
}

// likeRows groups the global rows with one side by all but one member's term. No group has a member twice.
func likeRows(m *ir.Model) (groups [][]mention) {
	home := homesOf(m)
	places := map[string]int{}
	var key []byte
	for id, row := range m.Rows {
		terms, sign, side := m.TermsOf(row), 1.0, row.Upper
		if math.IsInf(side, 1) {
			sign, side = -1, -row.Lower
		} else if !math.IsInf(row.Lower, -1) {
			continue
		}
		if row.Owner != ir.Global || len(terms) > longestMerged {
			continue
		}
		for _, t := range terms {
			if home[t.Var] < 0 || sign*t.Coef < 0 {
				continue
			}
			key = appendRest(appendTerm(key[:0], int32(home[t.Var]), side), terms, sign, t.Var)
			at, known := places[string(key)]
			if !known {
				at, groups = len(groups), append(groups, nil)
				places[string(key)] = at
			}
			if !slices.ContainsFunc(groups[at], func(own mention) bool { return own.Var == t.Var }) {
				groups[at] = append(groups[at], mention{ir.RowID(id), sign, t})
			}
		}
	}
	return groups
}

// appendRest adds to a key all the terms but one variable's.
func appendRest(key []byte, terms []ir.Term, sign float64, without ir.VarID) []byte {
	for _, t := range terms {
		if t.Var != without {
			key = appendTerm(key, int32(t.Var), sign*t.Coef)
		}
	}
	return key
}

func appendTerm(key []byte, id int32, number float64) []byte {
	return binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(key, uint32(id)), math.Float64bits(number+0))
}

// homesOf returns, by variable, a disjunction that lets at most one member be chosen and in which it is one's
// indicator, or -1.
func homesOf(m *ir.Model) []ir.DisjunctionID {
	home := slices.Repeat([]ir.DisjunctionID{-1}, len(m.Vars))
	for id, d := range m.Disjunctions {
		for _, member := range m.MembersOf(d) {
			if !d.Inclusive {
				home[m.Disjuncts[member].Indicator] = ir.DisjunctionID(id)
			}
		}
	}
	return home
}

// sumOf returns the first row of a group, with the other members' terms added.
func sumOf(m *ir.Model, group []mention) (ir.Row, []ir.Term) {
	first := group[0]
	terms := slices.Clone(m.TermsOf(m.Rows[first.row]))
	for _, own := range group[1:] {
		terms = append(terms, ir.Term{Var: own.Var, Coef: first.sign * own.sign * own.Coef})
	}
	return m.Rows[first.row], terms
}
