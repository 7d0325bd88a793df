package slots

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

const (
	// Fewer slots than this are no work for a solver.
	leastSlots = 3
	noJob      = -1
)

// slot is a disjunction whose members all put some time between two variables.
type slot struct {
	from, to ir.VarID
	members  []member
}

// window is a least length and a range for the start.
type window struct{ length, earliest, latest float64 }

type member struct {
	window
	indicator ir.VarID
	slot, job int
}

// job is a set of members of which one is chosen. Its window holds whichever that is.
type job struct {
	window
	origin ir.OriginID
}

// gap says from + length <= to.
type gap struct {
	from, to ir.VarID
	length   float64
}

// gapOf reads a row as a gap that is not negative.
func gapOf(m *ir.Model, row ir.Row) (gap, bool) {
	terms := m.TermsOf(row)
	if len(terms) != 2 || terms[0].Coef != -terms[1].Coef {
		return gap{}, false
	}
	lower, upper := divided(row, terms[0].Coef)
	if upper <= 0 {
		return gap{terms[0].Var, terms[1].Var, -upper}, true
	}
	return gap{terms[1].Var, terms[0].Var, lower}, lower >= 0
}

// divided returns a row's limits once it is divided by a coefficient.
func divided(row ir.Row, coef float64) (lower, upper float64) {
	if coef < 0 {
		return row.Upper / coef, row.Lower / coef
	}
	return row.Lower / coef, row.Upper / coef
}

// longestChain returns the slots of the longest chain, in order.
func longestChain(m *ir.Model) (longest []slot) {
	if len(m.Members) < leastSlots*len(m.Disjunctions) {
		return nil
	}
	tree, startingAt := ir.NewTree(m), map[ir.VarID]int{}
	var all []slot
	for _, d := range m.Disjunctions {
		if s, ok := slotOf(m, tree, d); ok {
			startingAt[s.from], all = len(all), append(all, s)
		}
	}
	next, follows := links(m, tree, all, startingAt)
	used := make([]bool, len(all))
	for first := range all {
		var chain []slot
		for at := first; !follows[first] && at >= 0 && !used[at]; at = next[at] {
			chain, used[at] = append(chain, all[at]), true
		}
		if len(chain) > len(longest) {
			longest = chain
		}
	}
	for at, s := range longest {
		for i := range s.members {
			s.members[i].slot = at
		}
	}
	return longest
}

// links gives each slot one that cannot start before it ends, or -1, and tells which slots were so given.
func links(m *ir.Model, tree *ir.Tree, all []slot, startingAt map[ir.VarID]int) (next []int, follows []bool) {
	later := map[ir.VarID]int{}
	for _, id := range tree.Rows(ir.Global) {
		g, isGap := gapOf(m, m.Rows[id])
		if at, starts := startingAt[g.to]; isGap && starts {
			later[g.from] = at
		}
	}
	next, follows = make([]int, len(all)), make([]bool, len(all))
	for i, s := range all {
		at, ok := startingAt[s.to]
		if !ok {
			at, ok = later[s.to]
		}
		if next[i] = -1; ok {
			next[i], follows[at] = at, true
		}
	}
	return next, follows
}

func slotOf(m *ir.Model, tree *ir.Tree, d ir.Disjunction) (slot, bool) {
	members := m.MembersOf(d)
	entangled := func(id ir.DisjunctID) bool { return len(tree.Homes(id)) > 1 || len(tree.Nested(id)) > 0 }
	if d.Owner != ir.Global || d.Inclusive || d.M != 0 || len(members) == 0 || slices.ContainsFunc(members, entangled) {
		return slot{}, false
	}
	for _, id := range tree.Rows(members[0]) {
		g, ok := gapOf(m, m.Rows[id])
		s := slot{from: g.from, to: g.to}
		for i := 0; ok && i < len(members); i++ {
			w := s.windowOf(m, tree.Rows(members[i]))
			s.members = append(s.members, member{window: w, indicator: m.Disjuncts[members[i]].Indicator, job: noJob})
			ok = w.length >= 0 && !math.IsInf(w.length, 1)
		}
		if ok {
			return s, true
		}
	}
	return slot{}, false
}

// windowOf reads what some rows say of a slot. The length is negative if they give it none.
func (s slot) windowOf(m *ir.Model, rows []ir.RowID) window {
	w, end := window{-1, m.Vars[s.from].Lower, m.Vars[s.from].Upper}, m.Vars[s.to].Upper
	for _, id := range rows {
		row := m.Rows[id]
		if g, ok := gapOf(m, row); ok && g.from == s.from && g.to == s.to {
			w.length = max(w.length, g.length)
		}
		if terms := m.TermsOf(row); len(terms) == 1 {
			switch lower, upper := divided(row, terms[0].Coef); terms[0].Var {
			case s.from:
				w.earliest, w.latest = max(w.earliest, lower), min(w.latest, upper)
			case s.to:
				end = min(end, upper)
			}
		}
	}
	w.latest = min(w.latest, end-w.length)
	return w
}

// findJobs marks the members of each job. Rows that say "at most one" count too if they leave no slack: when they
// cover every member and are as many as the slots.
func findJobs(m *ir.Model, chain []slot, inChain []*member) []job {
	jobs := markJobs(m, inChain, func(lower, _ float64) bool { return lower > 0.5 })
	if len(jobs) > 0 {
		return jobs
	}
	jobs = markJobs(m, inChain, func(_, upper float64) bool { return upper < 1.5 })
	if len(jobs) != len(chain) || slices.ContainsFunc(inChain, func(in *member) bool { return in != nil && in.job == noJob }) {
		return nil
	}
	return jobs
}

// markJobs makes a job of each global row that counts free members of different slots, if its limits qualify.
func markJobs(m *ir.Model, inChain []*member, qualifies func(lower, upper float64) bool) (jobs []job) {
	for _, row := range m.Rows {
		terms := m.TermsOf(row)
		if row.Owner != ir.Global || len(terms) < 2 || !countsFreeMembers(terms, inChain) || !qualifies(divided(row, terms[0].Coef)) {
			continue
		}
		j := job{window: inChain[terms[0].Var].window, origin: row.Origin}
		for _, t := range terms {
			in := inChain[t.Var]
			in.job = len(jobs)
			j.window = window{min(j.length, in.length), min(j.earliest, in.earliest), max(j.latest, in.latest)}
		}
		jobs = append(jobs, j)
	}
	return jobs
}

func countsFreeMembers(terms []ir.Term, inChain []*member) bool {
	seen := map[int]bool{}
	for _, t := range terms {
		in := inChain[t.Var]
		if in == nil || in.job != noJob || t.Coef != terms[0].Coef || seen[in.slot] {
			return false
		}
		seen[in.slot] = true
	}
	return true
}
