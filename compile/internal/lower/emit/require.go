package emit

// A formula is lowered from the top, with negations pushed down as it goes:
//
//	a comparison or a literal      one row; two comparisons of the same terms in a row are one ranged row
//	a and b                        each in turn
//	a or b, over binaries only     one clause; a conjunction in it is distributed, or replaced by its truth
//	a or b, with comparisons       one exclusive disjunction, with a disjunct for each alternative that owns its
//	                               rows, and one more for all the binaries. Exclusive is right, since a disjunct
//	                               that is not chosen says nothing
//
// Everything else is first unfolded into these. No formula is visited more than a fixed number of times.

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Cursor says where rows and disjunctions go.
type Cursor struct {
	*Builder
	Owner  ir.DisjunctID
	Origin ir.OriginID
	Method ir.Method // of the disjunction around the owner, which the disjunctions of formulas inherit
	M      float64
	Parts  uint16
}

// Require makes a condition hold whenever the owner is chosen.
func (cur Cursor) Require(c symbolic.Condition) {
	cur.meter.Charge(1)
	defined, c := cur.Algebra.Split(c)
	cur.requireIndices(defined)
	switch c = cur.Algebra.Unfold(c); {
	case c.Formula == nil:
		if c.Negated {
			cur.addRow(nil, 1, math.Inf(1))
		}
	case c.Form == symbolic.LiteralForm:
		truth := value.OfTruth(!c.Negated).Num()
		cur.addRow([]ir.Term{{Var: c.Variable, Coef: 1}}, truth, truth)
	case c.Form == symbolic.ComparisonForm:
		lower, upper := sidesOf(c)
		cur.addRow(c.Terms, lower, upper)
	case c.IsAnd():
		cur.requireAll(c)
	default:
		if either := cur.Algebra.Alternatives(c); either.Formula == nil || !either.Not().IsAnd() {
			cur.Require(either)
		} else if either.Compares {
			cur.requireCases(either)
		} else {
			cur.requireClause(either)
		}
	}
}

// requireIndices keeps indices in their sets, with rows that do not count as the constraint's own.
func (cur Cursor) requireIndices(defined symbolic.Condition) {
	if defined != symbolic.Known(true) {
		cur.Origin = cur.helperOrigin("index", cur.SiteOf(cur.Origin).Span, cur.Origin)
		cur.Require(defined)
	}
}

// sidesOf returns the range that a plain comparison allows its terms.
func sidesOf(c symbolic.Condition) (lower, upper float64) {
	lower, upper = 0-c.Constant, 0-c.Constant
	switch c.Relation {
	case concrete.AtMost:
		lower = math.Inf(-1)
	case concrete.AtLeast:
		upper = math.Inf(1)
	}
	return lower, upper
}

func (cur Cursor) requireAll(c symbolic.Condition) {
	for i := 0; i < len(c.Parts); i++ {
		if i+1 < len(c.Parts) && cur.requireRange(c.Part(i), c.Part(i+1)) {
			i++
		} else {
			cur.Require(c.Part(i))
		}
	}
}

// requireRange adds one row for two comparisons, if they bound the same terms from both sides.
func (cur Cursor) requireRange(a, b symbolic.Condition) bool {
	isBound := func(c symbolic.Condition) bool {
		return c.Form == symbolic.ComparisonForm && !c.Negated && (c.Relation == concrete.AtMost || c.Relation == concrete.AtLeast) && c.Terms[0].Var >= 0
	}
	if !isBound(a) || !isBound(b) {
		return false
	}
	sign := math.Copysign(1, a.Terms[0].Coef*b.Terms[0].Coef)
	same := func(s, t ir.Term) bool { return s.Var == t.Var && sign*s.Coef == t.Coef }
	if a.Relation == b.Relation == (sign > 0) || !slices.EqualFunc(a.Terms, b.Terms, same) {
		return false
	}
	lower, upper := sidesOf(b)
	if b.Relation == concrete.AtMost {
		lower = 0 - sign*a.Constant
	} else {
		upper = 0 - sign*a.Constant
	}
	if lower > upper && !value.Near(lower, upper) {
		return false
	}
	cur.addRow(b.Terms, min(lower, upper), max(lower, upper))
	return true
}

func (cur Cursor) requireCases(either symbolic.Condition) {
	binaries, cases := cur.Algebra.NewJunction(symbolic.Or, either.Node), cur.Algebra.NewJunction(symbolic.Or, either.Node)
	for _, part := range either.Parts {
		if part.Compares {
			cases.Add(part)
		} else {
			binaries.Add(part)
		}
	}
	cases.Add(binaries.Result())
	cur.addCases(cur.helperOrigin("or", either.Node, cur.Origin), either.Node, cases.Parts...)
}

// addCases adds a disjunction in which each condition has a disjunct, and returns the first of them.
func (cur Cursor) addCases(own ir.OriginID, at ast.Node, cases ...symbolic.Condition) ir.DisjunctID {
	d := ir.Disjunction{Owner: cur.Owner, Origin: own}
	if cur.Owner != ir.Global {
		d.Method, d.M, d.Parts = cur.Method, cur.M, cur.Parts
	}
	var buffer [4]ir.DisjunctID
	members := buffer[:0]
	for i, c := range cases {
		place := at
		if c.Formula != nil {
			place = c.Node
		}
		members = append(members, cur.NewDisjunct(cur.helperOrigin("case", place, d.Origin, label.OfNumber(float64(i+1)))))
	}
	cur.SetMembers(cur.NewDisjunction(d), members)
	for i, c := range cases {
		cur.Owner, cur.Origin = members[i], cur.Disjuncts[members[i]].Origin
		cur.Require(c)
	}
	return members[0]
}

// mostDistributed is how many literals may be repeated for each part of a conjunction beside them.
const mostDistributed = 4

func (cur Cursor) requireClause(either symbolic.Condition) {
	at := slices.IndexFunc(either.Parts, symbolic.Condition.IsAnd)
	if at >= 0 && len(either.Parts) <= mostDistributed+1 && !slices.ContainsFunc(either.Parts[at+1:], symbolic.Condition.IsAnd) {
		all := either.Parts[at]
		for i := range all.Parts {
			either.Parts[at] = all.Part(i)
			cur.Require(either)
		}
		return
	}
	if a := cur.Algebra.AffineOf(cur.Algebra.Count(either.Parts, 0, either.Node), either.Node); len(a.Terms) > 0 || a.Constant < 1 {
		cur.addRow(a.Terms, 1-a.Constant, math.Inf(1))
	}
}

// addRow adds lower <= terms <= upper, and whatever its auxiliaries need. The terms are in normal form.
func (cur Cursor) addRow(terms []ir.Term, lower, upper float64) {
	if len(terms) > 0 && terms[0].Var < 0 {
		if cur.Algebra.IsOpen(terms) { // a side that the bounds imply must not ask for an epsilon
			least, most := cur.Algebra.Bounds(symbolic.Affine{Terms: terms})
			if least >= lower {
				lower = math.Inf(-1)
			} else if most <= upper {
				upper = math.Inf(1)
			}
			if math.IsInf(lower, -1) && math.IsInf(upper, 1) && !cur.Algebra.HasDomain(terms) {
				return
			}
		}
		terms = cur.withoutAuxiliaries(terms, !math.IsInf(lower, -1), !math.IsInf(upper, 1))
	}
	row := ir.Row{Lower: lower, Upper: upper, Owner: cur.Owner, Origin: cur.Origin}
	row.Terms = ir.Range{Start: int32(len(cur.Terms)), End: int32(len(cur.Terms) + len(terms))}
	cur.Terms, cur.Rows = append(budget.Grown(cur.Terms, len(terms)), terms...), append(budget.Grown(cur.Rows, 1), row)
}

// SetObjectives makes some expressions the objective and those that break its ties.
func (cur Cursor) SetObjectives(goals []symbolic.Affine, maximize bool) {
	var all []ir.Objective
	for _, a := range goals {
		at := cur.SiteOf(cur.Origin).Span
		if defined := cur.Algebra.Defined(a, at); defined != symbolic.Known(true) {
			indices := cur // as a constraint, so that a conflict can name it
			indices.Origin = cur.NewOrigin(NewSite(ir.ConstraintSite, "", at), cur.Origins[cur.Origin].Parent, nil)
			indices.Require(defined)
		}
		terms := slices.Clone(cur.withoutAuxiliaries(slices.Clone(a.Terms), maximize, !maximize))
		cur.requireDomains(terms)
		all = append(all, ir.Objective{Terms: terms, Constant: a.Constant, Maximize: maximize, Origin: cur.Origin})
	}
	cur.Objective, cur.Later, cur.LaterGoals = all[0], all[1:], goals[1:]
}

// Nest keeps a disjunct that is declared alone inside another from being chosen without it.
func (b *Builder) Nest(inner, outer ir.DisjunctID) {
	own := b.Disjuncts[inner].Origin
	cur := Cursor{Builder: b, Owner: ir.Global, Origin: b.helperOrigin("nested", b.SiteOf(own).Span, own)}
	cur.addRow([]ir.Term{{Var: b.Disjuncts[outer].Indicator, Coef: 1}, {Var: b.Disjuncts[inner].Indicator, Coef: -1}}, 0, math.Inf(1))
}
