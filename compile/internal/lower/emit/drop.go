package emit

import (
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/label"
)

// Switch is what one drop or restore says of the instances of a name whose index starts with some labels. It goes by
// name, and so also covers instances that a later change of the data adds.
type Switch struct {
	Name  string // dotted
	Index []label.Label
	On    bool
	Text  string // the target as a command spells it
}

// Switches are in the order of their commands: the last that covers an instance counts.
type Switches []Switch

// latest gives the position of the last switch of each name and index.
func (all Switches) latest() map[Path]int {
	positions := map[Path]int{}
	for i, s := range all {
		positions[Path{s.Name, label.Subscript(s.Index)}] = i
	}
	return positions
}

// Standing leaves out the switches that a later one repeats or undoes, and the restores that come before any drop.
func (all Switches) Standing() (standing Switches) {
	latest := all.latest()
	for i, s := range all {
		if latest[Path{s.Name, label.Subscript(s.Index)}] == i && (!s.On || standing != nil) {
			standing = append(standing, s)
		}
	}
	return standing
}

// lastOf gives, for each origin, the position of the last switch that covers it or what it stands in, or -1.
func (all Switches) lastOf(m *ir.Model) []int {
	latest, names, switched := all.latest(), map[string]bool{}, map[ir.SiteID]bool{}
	for _, s := range all {
		names[s.Name] = true
	}
	last := slices.Repeat([]int{-1}, len(m.Origins))
	for id, origin := range m.Origins { // parents come first
		if origin.Parent != ir.NoOrigin && m.Sites[origin.Site].Kind != ir.ObjectiveSite { // a block's objective stays
			last[id] = last[origin.Parent]
		}
		if is, known := switched[origin.Site]; known && !is {
			continue
		}
		name, index := m.Path(ir.OriginID(id))
		switched[origin.Site] = names[name] && m.Sites[origin.Site].Name != "" && m.Sites[origin.Site].Kind < ir.FixSite
		for width := 0; switched[origin.Site] && width <= len(index); width++ {
			if position, ok := latest[Path{name, label.Subscript(index[:width])}]; ok {
				last[id] = max(last[id], position)
			}
		}
	}
	return last
}

// Apply takes what is dropped out of a finished model. A dropped disjunction asks for no choice. A member of it that
// something else refers to may still be chosen, and then holds; the others are never chosen.
func (all Switches) Apply(m *ir.Model) {
	if len(all) == 0 {
		return
	}
	// Of each origin: whether it is dropped, and whether the drop came through a disjunction.
	off, loosened := make([]bool, len(m.Origins)), make([]bool, len(m.Origins))
	last := all.lastOf(m)
	for id, position := range last {
		parent := m.Origins[id].Parent
		off[id] = position >= 0 && !all[position].On
		loosened[id] = off[id] && parent != ir.NoOrigin && position == last[parent] && (loosened[parent] || m.SiteOf(parent).Kind == ir.DisjunctionSite)
	}
	isGone := func(origin ir.OriginID) bool { return off[origin] && !loosened[origin] }
	m.Rows = slices.DeleteFunc(slices.Clone(m.Rows), func(row ir.Row) bool { return isGone(row.Origin) })
	m.Disjunctions = slices.DeleteFunc(slices.Clone(m.Disjunctions), func(d ir.Disjunction) bool { return isGone(d.Origin) })

	needed := referred(m, off)
	m.Vars = slices.Clone(m.Vars)
	isIdle := func(id ir.DisjunctID) bool {
		return id != ir.Global && off[m.Disjuncts[id].Origin] && !needed[m.Disjuncts[id].Origin]
	}
	for id, d := range m.Disjuncts {
		if isIdle(ir.DisjunctID(id)) {
			m.Vars[d.Indicator].Upper = 0
		}
	}
	m.Rows = slices.DeleteFunc(m.Rows, func(row ir.Row) bool { return isIdle(row.Owner) })
}

// referred marks the origins of the variables and disjuncts that the rest of the model refers to, and those that
// they stand in.
func referred(m *ir.Model, off []bool) []bool {
	marked := make([]bool, len(m.Origins))
	mark := func(origin ir.OriginID) {
		for ; origin != ir.NoOrigin && !marked[origin]; origin = m.Origins[origin].Parent {
			marked[origin] = true
		}
	}
	markTerms := func(terms []ir.Term) {
		for _, t := range terms {
			if _, isResult := m.Functions.Find(t.Var); !isResult { // which is shared, and has the origin of its first use
				mark(m.Vars[t.Var].Origin)
			}
		}
	}
	markRead := func(terms []ir.Term) {
		markTerms(terms)
		for _, f := range m.Functions.ReadBy(terms) {
			markTerms(slices.Concat(f.Args[0].Terms, f.Last().Terms))
		}
	}
	for _, o := range append([]ir.Objective{m.Objective}, m.Later...) {
		markRead(o.Terms)
	}
	// What holds within a marked disjunct may refer to more, so this goes on until nothing is added.
	for count, before := 0, -1; count != before; {
		before, count = count, 0
		isLive := func(owner ir.DisjunctID) bool {
			return owner == ir.Global || !off[m.Disjuncts[owner].Origin] || marked[m.Disjuncts[owner].Origin]
		}
		for _, row := range m.Rows {
			if isLive(row.Owner) {
				count++
				markRead(m.TermsOf(row))
			}
		}
		for _, d := range m.Disjunctions {
			for i := 0; isLive(d.Owner) && i < len(m.MembersOf(d)); i++ {
				count++
				mark(m.Disjuncts[m.MembersOf(d)[i]].Origin)
			}
		}
	}
	return marked
}
