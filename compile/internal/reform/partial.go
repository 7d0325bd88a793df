package reform

// Partial reaggregation. Within a disjunction and all that it holds, many variables stand only in rows of one term:
// a unit that is off makes nothing. At fixed weights the hull lets such a variable range over a weighted sum of
// intervals, whatever the others do, so two rows say all that its copies would:
//
//	sum of L_j y_j  <=  x  <=  sum of U_j y_j,
//
// where j runs over the innermost disjuncts that limit x, each with the limits of all that it stands in. That needs
// each disjunct to hold at most one disjunction that mentions x. The hull then lifts only the other variables.

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// interval is the limits on the two sides of a variable under one disjunct, which stands in the interval at parent.
type interval struct {
	disjunct ir.DisjunctID
	home     ir.DisjunctionID
	parent   int // -1 at the top
	to       [2]float64
}

// partial is what is known of the top-level disjunction being compiled.
type partial struct {
	order     []ir.VarID
	intervals map[ir.VarID][]interval // parents first
	lifted    map[ir.VarID]bool       // it needs copies after all
	path      []interval              // the disjuncts around the one being visited
}

// reaggregated reports whether a row needs no copies, since it limits one variable that has its two rows.
func (p *partial) reaggregated(terms []ir.Term) bool {
	return len(terms) == 1 && p.intervals[terms[0].Var] != nil && !p.lifted[terms[0].Var]
}

// survey finds the variables of a top-level unit that need no copies. There are none unless every disjunction in it
// is a plain one, gets the hull, and has members of its own.
func (c *compiler) survey(u unit) {
	c.partial = partial{intervals: map[ir.VarID][]interval{}, lifted: map[ir.VarID]bool{}}
	if !c.surveyMembers(u.Disjunction, -1) {
		c.partial = partial{}
	}
}

func (c *compiler) surveyMembers(d ir.Disjunction, home ir.DisjunctionID) bool {
	p := &c.partial
	if d.Inclusive || d.Method != ir.Auto || slices.ContainsFunc(c.m.MembersOf(d), c.isShared) {
		return false
	}
	for _, member := range c.m.MembersOf(d) {
		p.path = append(p.path, interval{disjunct: member, home: home, to: unlimited})
		for _, id := range c.tree.Rows(member) {
			c.surveyRow(c.m.Rows[id])
		}
		for _, nested := range c.tree.Nested(member) {
			if !c.surveyMembers(c.m.Disjunctions[nested], nested) {
				return false
			}
		}
		p.path = p.path[:len(p.path)-1]
	}
	return true
}

func (c *compiler) surveyRow(row ir.Row) {
	p, terms := &c.partial, c.m.TermsOf(row)
	for _, t := range terms {
		if v := c.vars[t.Var]; len(terms) > 1 || math.IsInf(v.Upper-v.Lower, 0) {
			p.lifted[t.Var] = true
		}
	}
	if len(terms) != 1 || p.lifted[terms[0].Var] {
		return
	}
	id, coef := terms[0].Var, terms[0].Coef
	if p.intervals[id] == nil {
		p.order = append(p.order, id)
	}
	list, at := p.intervals[id], -1
	for _, step := range p.path {
		// The walk is depth first, so the newest interval within a parent is the one to continue, if any is.
		newest := len(list) - 1
		for newest > at && list[newest].parent != at {
			newest--
		}
		if newest > at && list[newest].home != step.home {
			p.lifted[id] = true
		}
		if step.parent = at; newest == at || list[newest].disjunct != step.disjunct {
			list, newest = append(list, step), len(list)
		}
		at = newest
	}
	for side, limit := range limits(row) {
		own := &list[at].to[turned(side, coef)]
		*own = min(*own, limit/math.Abs(coef))
	}
	p.intervals[id] = list
}

// writeIntervals writes the two rows of each variable that has no copies.
func (c *compiler) writeIntervals(u unit) {
	p := &c.partial
	for _, id := range p.order {
		for side, box := range [2]float64{up: c.vars[id].Upper, down: -c.vars[id].Lower} {
			list := p.intervals[id]
			if p.lifted[id] || !slices.ContainsFunc(list, func(own interval) bool { return own.to[side] < box }) {
				continue
			}
			c.terms = append(c.terms[:0], ir.Term{Var: id, Coef: 1})
			c.addSide(1, side, c.addLimits(list, side, -1, u.members, box), u.Origin)
		}
	}
	c.partial = partial{}
}

// addLimits takes from c.terms the limits of the members of one disjunction, within an outer limit, times their
// weights. The intervals of those that have any start after parent. It returns what is left to be multiplied by the
// weight of the disjunction's owner: the outer limit, unless the members are written out.
func (c *compiler) addLimits(list []interval, side, parent int, members []ir.DisjunctID, outer float64) float64 {
	limits, zeros, plain := map[ir.DisjunctID]float64{}, 0, len(members)
	for at := parent + 1; at < len(list) && list[at].parent >= parent; at++ {
		if list[at].parent != parent {
			continue
		}
		limit := min(list[at].to[side], outer)
		if at+1 < len(list) && list[at+1].parent == at {
			limit = c.addLimits(list, side, at, c.m.MembersOf(c.m.Disjunctions[list[at+1].home]), limit)
		}
		if limits[list[at].disjunct] = limit; limit != outer {
			plain--
		}
		if limit == 0 {
			zeros++
		}
	}
	base := outer // the weights add up to the owner's, so any base may be taken from every limit
	if zeros >= plain {
		base = 0
	}
	for _, member := range members {
		limit, listed := limits[member]
		if !listed {
			limit = outer
		}
		c.addWeight(option{indicator: c.m.Disjuncts[member].Indicator}, base-limit)
	}
	return base
}
