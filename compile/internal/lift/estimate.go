package lift

// The hull of lifted disjuncts is weak: a stand-in is tied to its term only for the whole point, and not for each
// disjunct's share of it. So a disjunct also gets linear rows that its nonlinear ones imply over its own ranges:
// tangents and secants. The hull of those is an outer estimate of the perspective
// (Furman, Sawaya and Grossmann 2020), with no division by an indicator.

import (
	"math"

	"gdpl/internal/interval"
	"gdpl/internal/ir"
)

// An estimate whose coefficients are further apart than this would cost an LP more than it gives.
const widestSpread = 1e6

// samples are the places of the tangents, as shares of an argument's range. Most curves bend most at the low end.
var samples = []float64{0, 0.1, 0.3, 0.6, 1}

// addEstimates adds the linear rows that the owner's nonlinear rows imply.
func (s *scope) addEstimates() {
	for _, id := range s.tree.Rows(s.owner) {
		row := s.source.Rows[id]
		if !s.source.Functions.AnyIn(s.source.TermsOf(row)) {
			continue
		}
		s.addEstimatesOfSide(row, 1, row.Upper)
		s.addEstimatesOfSide(row, -1, -row.Lower)
	}
}

// addEstimatesOfSide adds rows that sign * terms <= limit implies.
func (s *scope) addEstimatesOfSide(row ir.Row, sign, limit float64) {
	var last string
	for _, along := range samples {
		below, ok := s.below(s.source.TermsOf(row), sign, along)
		if !ok || math.IsInf(limit, 1) || below.Key() == last {
			continue
		}
		last = below.Key()
		if r := interval.Of(below, s.local); r.Upper > limit && !math.IsInf(interval.Of(below, s.Vars).Upper, 1) {
			s.addRow(ir.Row{Lower: math.Inf(-1), Upper: limit - below.Constant, Origin: row.Origin}, below.Terms, nil)
		}
	}
}

// below returns a linear expression that is at most sign * terms, where the owner is chosen.
func (s *scope) below(terms []ir.Term, sign, along float64) (sum ir.Affine, ok bool) {
	for _, t := range terms {
		f, isResult := s.source.Functions.Find(t.Var)
		if !isResult {
			sum.Terms = append(sum.Terms, ir.Term{Var: t.Var, Coef: sign * t.Coef})
			continue
		}
		plane, ok := interval.Below(f, sign*t.Coef, s.ranges[f.Result], along)
		if !ok {
			return sum, false
		}
		sum.Constant += plane.Constant
		for i, arg := range f.Args {
			sum.Constant += plane.Slopes[i] * arg.Constant
			for _, u := range arg.Terms {
				sum.Terms = append(sum.Terms, ir.Term{Var: u.Var, Coef: plane.Slopes[i] * u.Coef})
			}
		}
	}
	sum.Terms = ir.Normalize(sum.Terms)
	least, most := math.Inf(1), 0.0
	for _, t := range sum.Terms {
		least, most = min(least, math.Abs(t.Coef)), max(most, math.Abs(t.Coef))
	}
	return sum, most > 0 && most <= widestSpread*least && !s.source.Functions.AnyIn(sum.Terms)
}
