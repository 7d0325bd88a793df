package grid

import (
	"math"

	"gdpl/internal/ir"
)

// fewMembers is the size up to which "at most one" is a clause for each pair.
const fewMembers = 5

// addDisjunctions ties the indicators together. The edges of disjunct d are those in edges[d].
func (b *builder) addDisjunctions(edges []ir.Range) {
	m, mentioned := b.model, b.mentioned()
	for _, d := range b.source.Disjunctions {
		members := b.source.MembersOf(d)
		options := make([]Option, len(members))
		for k, id := range members {
			options[k] = Option{Chosen: b.chosen(id), Edges: m.Edges[edges[id].Start:edges[id].End]}
		}
		if d.Owner == ir.Global {
			m.Choices = append(m.Choices, options)
		}
		if len(options) == 2 && options[0].Chosen == options[1].Chosen.Not() && d.Owner == ir.Global {
			continue
		}
		b.requireOne(options, b.chosen(d.Owner))
		switch {
		case d.Owner == ir.Global && b.arePrivate(members, mentioned):
			b.reify(members, options)
		case !d.Inclusive:
			b.allowOne(options)
		}
	}
}

// mentioned marks the variables that a row or the objective names.
func (b *builder) mentioned() []bool {
	marks := make([]bool, len(b.source.Vars))
	for _, terms := range [][]ir.Term{b.source.Terms, b.source.Objective.Terms} {
		for _, t := range terms {
			marks[t.Var] = true
		}
	}
	return marks
}

// arePrivate reports whether nothing depends on which of the disjuncts is the chosen one.
func (b *builder) arePrivate(members []ir.DisjunctID, mentioned []bool) bool {
	for _, id := range members {
		v := b.source.Disjuncts[id].Indicator
		lower, upper := b.bounds(v)
		if mentioned[v] || lower != 0 || upper != 1 || len(b.tree.Homes(id)) > 1 || len(b.tree.Nested(id)) > 0 {
			return false
		}
	}
	return true
}

// reify lets several private members be true, and makes one that is a single edge true exactly when it holds.
// A branch on it then splits the points in two, and no point is met twice.
func (b *builder) reify(members []ir.DisjunctID, options []Option) {
	indicators := make([]int32, len(members))
	for k, id := range members {
		indicators[k] = int32(b.source.Disjuncts[id].Indicator)
		if rows := b.tree.Rows(id); len(rows) == 1 && len(options[k].Edges) == 1 && isOneSided(b.source.Rows[rows[0]]) {
			e := options[k].Edges[0]
			b.model.Edges = append(b.model.Edges, Edge{From: e.To, To: e.From, Gap: 1 - e.Gap, If: e.If.Not()})
		}
	}
	b.model.spare = append(b.model.spare, indicators)
}

func isOneSided(row ir.Row) bool { return math.IsInf(row.Lower, -1) || math.IsInf(row.Upper, 1) }

// requireOne says that some option is chosen exactly when the owner is.
func (b *builder) requireOne(options []Option, owner Lit) {
	some := make([]Lit, 0, len(options)+1)
	for _, o := range options {
		some = append(some, o.Chosen)
		if owner != (Lit{}) {
			b.model.Clauses = append(b.model.Clauses, []Lit{o.Chosen.Not(), owner})
		}
	}
	b.model.Clauses = append(b.model.Clauses, append(some, owner.Not()))
}

func (b *builder) allowOne(options []Option) {
	if len(options) <= fewMembers {
		for k, o := range options {
			for _, earlier := range options[:k] {
				b.model.Clauses = append(b.model.Clauses, []Lit{o.Chosen.Not(), earlier.Chosen.Not()})
			}
		}
		return
	}
	sum := Sum{Max: 1}
	for _, o := range options {
		sum.Terms = append(sum.Terms, Term{o.Chosen.Ref, 1})
		sum.Max += int64(o.Chosen.Min - 1)
	}
	b.model.Sums = append(b.model.Sums, sum)
}
