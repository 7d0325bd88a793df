package normal

import (
	"slices"

	"gdpl/internal/ir"
)

// dropExhaustive takes out the disjunctions inside a disjunct that only list the values of a choice.
func (m *Model) dropExhaustive() {
	pins := m.pins()
	if len(pins) == 0 {
		return
	}
	x, sets := m.indexMembers(), m.exactlyOnes()
	m.dropDisjunctions(func(d ir.Disjunction) bool {
		members := m.MembersOf(d)
		own, left := exclusivePins(members, pins, sets)
		saysMore := func(id ir.DisjunctID) bool {
			_, ok := x.onlyRow(id)
			return !ok
		}
		if d.Owner == ir.Global || own == nil || len(left) > 0 || slices.ContainsFunc(members, saysMore) {
			return false
		}
		applies := m.isChosen(d.Owner)
		for k, p := range own {
			m.dropRow(p.row)
			m.retire(m.Disjuncts[members[k]].Indicator, func(x []float64) float64 {
				if applies(x) {
					return p.value().at(x)
				}
				return 0
			})
		}
		return true
	})
}

// switcher takes out the disjunctions that binaries decide, and lets those binaries own the members' rows.
//
// If each member pins a literal and no two of those can hold together, a member is chosen exactly when its literal
// holds. "y implies rows" is a sealed member beside one that only says "not y": choosing the latter whenever it holds
// loses nothing, so the same is true of it.
type switcher struct {
	*Model
	index    *members
	sets     choices
	pinned   map[ir.DisjunctID]pin
	replaced map[ir.VarID]affine
	isOwner  map[ir.VarID]bool
	moved    map[ir.DisjunctID]ir.DisjunctID
}

// mergeSwitches makes a second round for the disjunctions that an indicator of the first round decides.
func (m *Model) mergeSwitches() {
	for range 2 {
		pins := m.pins()
		if len(pins) == 0 {
			return
		}
		s := &switcher{m, m.indexMembers(), m.exactlyOnes(), pins, map[ir.VarID]affine{}, map[ir.VarID]bool{}, map[ir.DisjunctID]ir.DisjunctID{}}
		if m.dropDisjunctions(s.merge); len(s.replaced) == 0 {
			return
		}
		for id, row := range m.Rows {
			if owner, ok := s.moved[row.Owner]; ok {
				m.Rows[id].Owner = owner
			}
		}
		for id, d := range m.Disjunctions {
			if owner, ok := s.moved[d.Owner]; ok {
				m.Disjunctions[id].Owner = owner
			}
		}
		m.substitute(s.replaced, 1)
	}
}

func (s *switcher) merge(d ir.Disjunction) bool {
	members := s.MembersOf(d)
	if d.Owner != ir.Global {
		return false
	}
	own, left := exclusivePins(members, s.pinned, s.sets)
	var nested []ir.VarID
	if own == nil {
		own, nested = s.implication(members)
	}
	if own == nil || !s.mayMerge(members, own) || slices.ContainsFunc(left, func(v ir.VarID) bool { return s.Vars[v].Lower > 0 }) {
		return false
	}
	for _, v := range left {
		s.Vars[v].Upper, s.isOwner[v] = 0, true
	}
	for k, p := range own {
		if s.holdsMore(members[k], p) {
			s.moved[members[k]] = s.ownerFor(p.literal, s.sets, d.Origin)
		}
		if p.row >= 0 {
			s.dropRow(p.row)
		} else if nested != nil {
			s.forward = append(s.forward, clearUnless(p.value(), nested))
		}
		v := s.Disjuncts[members[k]].Indicator
		s.replaced[v], s.isOwner[p.v] = p.value(), true
		s.retire(v, p.value().at)
	}
	return true
}

// clearUnless returns a step that sets some indicators to 0 where a literal's value is 0.
func clearUnless(holds affine, indicators []ir.VarID) func(x []float64) {
	return func(x []float64) {
		for _, v := range indicators {
			x[v] *= holds.at(x)
		}
	}
}

// implication returns the literals that decide "y implies rows", and the indicators that are nested among those rows.
// The literal for the rows has no row of its own.
func (s *switcher) implication(members []ir.DisjunctID) (own []pin, nested []ir.VarID) {
	if len(members) != 2 {
		return nil, nil
	}
	for k, id := range members {
		p, isPinned := s.pinned[id]
		if _, isAlone := s.index.onlyRow(id); !isPinned || !isAlone {
			continue
		}
		if nested, ok := s.index.sealed(members[1-k]); ok {
			own = []pin{p, p}
			own[1-k] = pin{p.not(), -1}
			return own, nested
		}
	}
	return nil, nil
}

// mayMerge keeps a binary from owning rows and being replaced in the same round.
func (s *switcher) mayMerge(members []ir.DisjunctID, own []pin) bool {
	for _, p := range own {
		s.isOwner[p.v] = s.isOwner[p.v] || slices.Contains(s.indicators(members), p.v)
	}
	for k, p := range own {
		_, isReplaced := s.replaced[p.v]
		_, hasOwner := s.owners[p.literal]
		isUnowned := !p.isTrue && !hasOwner && s.sets[p.v] != nil && s.holdsMore(members[k], p)
		if isReplaced || isUnowned || s.isOwner[s.Disjuncts[members[k]].Indicator] || !s.index.isPlain(members[k]) {
			return false
		}
	}
	return true
}

// holdsMore reports whether a member has anything but its pin.
func (s *switcher) holdsMore(id ir.DisjunctID, p pin) bool {
	return len(s.index.Nested(id)) > 0 ||
		slices.ContainsFunc(s.index.Rows(id), func(at ir.RowID) bool { return int(at) != p.row && !isDropped(s.Rows[at]) })
}
