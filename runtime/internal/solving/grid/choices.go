package grid

// A member of a disjunction is private if nothing else depends on whether it is the chosen one. Such a member needs
// no variable: it is enough that its rows hold. So one that is a single difference becomes the literal of that edge,
// which all disjunctions share, and one that is clauses over binaries is multiplied into the disjunction's clause.
// A guard then looks the same however it was spelled: before or after or not present(a) or not present(b).

import (
	"cmp"
	"math"
	"slices"

	"gdpl/internal/ir"
)

// fewMembers is the size up to which "at most one" is a clause for each pair.
const fewMembers = 5

// mostProducts bounds the clauses that come of multiplying two members out.
const mostProducts = 16

// alternative is a private member that is one edge.
type alternative struct {
	Edge
	indicator ir.VarID
}

// noIndicator marks an edge that its member implies only where a guard holds.
const noIndicator = -1

// either is a choice between two edges and nothing else.
type either [2]alternative

// markInlined finds the private members that may do without a variable.
func (b *builder) markInlined() {
	users := make([]int32, len(b.source.Vars))
	count := func(terms []ir.Term) {
		for _, t := range terms {
			users[t.Var]++
		}
	}
	count(b.source.Objective.Terms)
	for _, row := range b.source.Rows {
		count(b.source.TermsOf(row))
	}
	for _, d := range b.source.Disjuncts {
		users[d.Indicator]++
	}
	tree := b.model.tree
	for k, d := range b.source.Disjuncts {
		id := ir.DisjunctID(k)
		lower, upper := b.bounds(d.Indicator)
		if users[d.Indicator] == 1 && lower == 0 && upper == 1 && len(tree.Homes(id)) == 1 && len(tree.Nested(id)) == 0 {
			b.model.views[d.Indicator].inlined = b.isSimple(tree.Rows(id))
		}
	}
}

// isSimple reports whether some rows are one inequality in two wide variables, or all over binaries.
func (b *builder) isSimple(rows []ir.RowID) bool {
	for _, id := range rows {
		row := b.source.Rows[id]
		terms := b.source.TermsOf(row)
		if len(terms) == 0 || slices.ContainsFunc(terms, func(t ir.Term) bool { return !b.isBinary(t.Var) }) {
			return len(rows) == 1 && len(terms) == 2 && (math.IsInf(row.Lower, -1) || math.IsInf(row.Upper, 1))
		}
	}
	return len(rows) > 0
}

// choice is a disjunction on its way to clauses.
type choice struct {
	own     []Lit // of the members that have a variable
	edges   []alternative
	guards  []Lit   // of the members that are one clause
	several [][]Lit // the members that are more, multiplied out
	holds   bool    // some member is always true
}

func (b *builder) addDisjunction(id ir.DisjunctionID) {
	m, d := b.model, b.source.Disjunctions[id]
	members, owner := b.source.MembersOf(d), b.chosen(d.Owner)
	var c choice
	for _, member := range members {
		if !m.views[b.source.Disjuncts[member].Indicator].inlined || !b.inline(member, &c) {
			c.own = append(c.own, b.chosen(member))
		}
	}
	if len(c.own) < len(members) {
		m.inlined = append(m.inlined, id)
	} else if owner == (Lit{}) && !d.Inclusive {
		if m.Modes = append(m.Modes, c.own); len(c.own) == 2 && c.own[0] == c.own[1].Not() {
			return
		}
	}
	if !d.Inclusive {
		b.allowOne(c.own)
	}
	rest := append(slices.Clip(c.own), c.guards...)
	if owner != (Lit{}) {
		for _, l := range c.own {
			m.Clauses = append(m.Clauses, []Lit{l.Not(), owner})
		}
		rest = append(rest, owner.Not())
	}
	if c.holds {
		return
	}
	if c.several == nil {
		b.addChoice(c.edges, rest)
	}
	for _, clause := range c.several {
		b.addChoice(c.edges, append(slices.Clip(rest), clause...))
	}
}

// inline adds a private member to a choice. If its rows turn out to be of no simple form, it gets a variable after
// all, and the result is false.
func (b *builder) inline(member ir.DisjunctID, c *choice) bool {
	m, v := b.model, b.source.Disjuncts[member].Indicator
	edgesBefore, sumsBefore, clausesBefore := len(m.Edges), len(m.Sums), len(m.Clauses)
	b.addRows(member, Lit{})
	edges, sums, clauses := m.Edges[edgesBefore:], m.Sums[sumsBefore:], m.Clauses[clausesBefore:]
	m.Edges, m.Sums, m.Clauses = m.Edges[:edgesBefore], m.Sums[:sumsBefore], m.Clauses[:clausesBefore]
	isWide := func(clause []Lit) bool {
		return slices.ContainsFunc(clause, func(l Lit) bool { return !m.IsBoolean(l.Ref) })
	}
	switch {
	case len(edges) == 1:
		c.edges = append(c.edges, alternative{edges[0], v})
	case len(sums) > 0 || slices.ContainsFunc(clauses, isWide) || len(clauses) > 1 && len(c.several)*len(clauses) > mostProducts:
		m.views[v] = view{ref: m.AddBoolean().Ref, unit: 1}
		b.addRows(member, b.chosen(member))
		return false
	case len(clauses) == 0:
		c.holds = true
	case len(clauses) == 1:
		c.guards = append(c.guards, clauses[0][1:]...) // the first is the condition's
	default:
		c.several = multiplied(c.several, clauses)
		c.holds = c.holds || c.several == nil
	}
	return true
}

// multiplied returns clauses that say: all of some clauses hold, if there are any, or else all of a member's, each of
// which starts with its condition. Those that are always true are left out.
func multiplied(known, member [][]Lit) (product [][]Lit) {
	for _, clause := range member {
		if known == nil {
			product = append(product, clause[1:])
		}
		for _, other := range known {
			if !slices.ContainsFunc(clause[1:], func(l Lit) bool { return slices.Contains(other, l.Not()) }) {
				product = append(product, slices.Concat(other, clause[1:]))
			}
		}
	}
	return product
}

// addChoice says that one of some edges or other literals holds.
func (b *builder) addChoice(edges []alternative, others []Lit) {
	m := b.model
	others = slices.DeleteFunc(others, func(l Lit) bool { return l == Never })
	if len(b.links.byCondition) > 0 && len(others) > 0 {
		edges = slices.Clone(edges)
		for k, e := range edges {
			if own := b.links.restated(e.Edge, others); own != e.Edge {
				edges[k] = alternative{own, noIndicator}
			}
		}
	}
	switch {
	case slices.Contains(others, Lit{}):
	case len(edges) == 2 && len(others) == 0:
		b.eithers = append(b.eithers, either(edges))
	case len(edges) == 1 && len(others) == 1:
		b.addEdge(edges[0].Edge, others[0].Not())
	case len(edges) == 1 && len(others) == 0:
		b.addEdge(edges[0].Edge, Lit{})
	default:
		clause := make([]Lit, 0, len(edges)+len(others))
		for _, e := range edges {
			clause = append(clause, b.edgeLit(e, len(others) == 0))
		}
		m.Clauses = append(m.Clauses, append(clause, others...))
	}
}

func (b *builder) addEdge(e Edge, when Lit) {
	if e.If = when; b.model.Lower.Holds(when) {
		e.If = Lit{}
	}
	b.model.Edges = append(b.model.Edges, e)
}

// edgeLit returns the literal that implies an edge. Setting it exactly where the edge holds loses no solution, so it
// may be given its converse.
func (b *builder) edgeLit(e alternative, reify bool) Lit {
	m := b.model
	l, known := b.edgeLits[e.Edge]
	if !known {
		l = m.AddBoolean()
		b.edgeLits[e.Edge] = l
		b.addEdge(e.Edge, l)
		if e.indicator != noIndicator {
			m.views[e.indicator] = view{ref: l.Ref, unit: 1, inlined: true}
		}
	}
	if reify && !b.reified[l] {
		b.reified[l] = true
		m.Converses = append(m.Converses, Edge{From: e.To, To: e.From, Gap: 1 - e.Gap, If: l.Not()})
	}
	return l
}

// addEithers gives each choice between two edges one Boolean. Two opposite edges leave a hole in the values of a
// difference. Holes in the same difference that overlap are one; and to be past a hole is to be past those before it.
func (b *builder) addEithers() {
	m := b.model
	for k, e := range b.eithers {
		if e[0].From > e[1].From {
			b.eithers[k] = either{e[1], e[0]}
		}
	}
	slices.SortStableFunc(b.eithers, func(p, q either) int {
		return cmp.Or(cmp.Compare(p[0].From, q[0].From), cmp.Compare(p[0].To, q[0].To), cmp.Compare(q[1].Gap, p[1].Gap))
	})
	var last []Edge // of the hole before
	for _, e := range b.eithers {
		isHole := e[0].From == e[1].To && e[0].To == e[1].From
		follows := isHole && last != nil && last[0].From == e[0].From && last[0].To == e[0].To
		switch {
		case isHole && int64(e[0].Gap)+int64(e[1].Gap) <= 1: // no whole number lies in it
		case follows && -e[1].Gap < last[0].Gap:
			last[0].Gap = max(last[0].Gap, e[0].Gap)
		default:
			past := m.AddBoolean()
			if follows {
				m.Clauses = append(m.Clauses, []Lit{past.Not(), last[0].If})
			}
			b.addEdge(e[0].Edge, past)
			b.addEdge(e[1].Edge, past.Not())
			if last = nil; isHole {
				last = m.Edges[len(m.Edges)-2:]
			}
			m.views[e[0].indicator] = view{ref: past.Ref, unit: 1, inlined: true}
		}
	}
}

func (b *builder) allowOne(options []Lit) {
	if len(options) <= fewMembers {
		for k, l := range options {
			for _, earlier := range options[:k] {
				b.model.Clauses = append(b.model.Clauses, []Lit{l.Not(), earlier.Not()})
			}
		}
		return
	}
	sum := Sum{Max: 1}
	for _, l := range options {
		sum.Terms = append(sum.Terms, Term{l.Ref, 1})
		sum.Max += int64(l.Min - 1)
	}
	b.model.Sums = append(b.model.Sums, sum)
}
