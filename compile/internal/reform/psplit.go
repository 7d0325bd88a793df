package reform

// P-split (Kronqvist, Misener and Tsay 2022). The variables of a choice are cut into P parts, in the order in which
// its rows mention them, and each row into its partial sums s over those parts. The hull is then taken in the space of
// the partial sums. Option j, with weight y_j, gets a copy v_j of each s that it uses, whose range is [L, U]:
//
//	s = sum of v_j,    (sum of a row's v_j) <= b y_j,    L y_j <= v_j <= U y_j.
//
// At y_j = 1 the other copies are 0, so v_j = s and the row holds. Rows whose partial sums are multiples of each other
// share them. So one part is at least as tight as big-M, and with a part for each variable this is the hull of the
// one disjunction. Where the box leaves a row unbounded, the hull is written instead.

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gdpl/compile/internal/outward"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// defaultParts is the least that gains on big-M.
const defaultParts = 2

func init() {
	register("psplit", writer{write: (*compiler).pSplit, loose: "P-split takes the hull of partial sums only"})
}

// partialSum is some of a row's terms, scaled so that the largest coefficient is 1, with the options' copies.
type partialSum struct {
	terms  []ir.Term
	bounds ir.Var
	copies []share
}

// split is the partial sums of the loaded choice.
type split struct {
	*compiler
	parts   int
	sums    []*partialSum
	byTerms map[string]*partialSum
}

func (c *compiler) pSplit(u unit, _ bool) {
	ch := &c.choice
	if ch.open {
		c.hull(u, false)
		return
	}
	c.layOut()
	s := &split{compiler: c, parts: min(cmp.Or(int(u.Parts), defaultParts), len(ch.vars)), byTerms: map[string]*partialSum{}}
	for _, placed := range ch.rows {
		if o, row := ch.options[placed.option], c.m.Rows[placed.id]; !o.dead && c.needed(row) {
			copies := s.copiesOf(c.m.TermsOf(row), o)
			c.scaled(row.Lower, row.Upper, row.Origin, func(factor float64) float64 {
				c.terms = append(c.terms, copies...)
				return c.addWeight(o, factor)
			})
		}
	}
	for _, sum := range s.sums {
		s.link(sum)
	}
}

// copiesOf returns a row's terms, written in an option's copies of its partial sums.
func (s *split) copiesOf(terms []ir.Term, o option) (copies []ir.Term) {
	parts := map[int][]ir.Term{}
	for _, t := range terms {
		part := int(s.choice.local[t.Var]-1) * s.parts / len(s.choice.vars)
		parts[part] = append(parts[part], t)
	}
	for _, part := range slices.Sorted(maps.Keys(parts)) {
		sum, factor := s.intern(parts[part])
		if n := len(sum.copies); n == 0 || sum.copies[n-1].option != o { // an option's rows come together
			column := s.newCopy(sum.bounds, milp.Copy{In: s.m.Disjuncts[o.disjunct].Origin},
				func(factor float64) float64 { return s.addWeight(o, factor) })
			sum.copies = append(sum.copies, share{replica{column: column}, o})
		}
		copies = append(copies, ir.Term{Var: sum.copies[len(sum.copies)-1].column, Coef: factor})
	}
	return copies
}

// intern returns the partial sum of which some terms are a multiple, and that multiple. It changes the terms.
func (s *split) intern(terms []ir.Term) (*partialSum, float64) {
	factor := slices.MaxFunc(terms, func(a, b ir.Term) int { return cmp.Compare(math.Abs(a.Coef), math.Abs(b.Coef)) }).Coef
	for at := range terms {
		terms[at].Coef /= factor
	}
	key := fmt.Sprint(terms)
	if s.byTerms[key] == nil {
		bounds := ir.Var{Lower: 0 - outward.Max(terms, -1, s.vars), Upper: outward.Max(terms, 1, s.vars), Origin: s.vars[terms[0].Var].Origin}
		s.byTerms[key] = &partialSum{terms: terms, bounds: bounds}
		s.sums = append(s.sums, s.byTerms[key])
	}
	return s.byTerms[key], factor
}

// link holds what the copies leave of a partial sum within its range, times the weight of the options that have none.
func (s *split) link(sum *partialSum) {
	lower, upper := sum.bounds.Lower, sum.bounds.Upper
	if len(sum.copies) == s.choice.live() {
		lower, upper = 0, 0
	}
	s.scaled(lower, upper, s.choice.origin, func(factor float64) float64 {
		s.terms = append(s.terms, sum.terms...)
		constant := factor
		for _, own := range sum.copies {
			s.terms = append(s.terms, ir.Term{Var: own.column, Coef: -1})
			constant += s.addWeight(own.option, -factor)
		}
		return constant
	})
}
