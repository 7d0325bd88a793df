package lift

// A solver cannot work across a pole, nor right up to one. A pole inside an argument's range is an error. From one at
// the edge, as in log(x) with x in [0, 9], the argument is kept a margin away. That is within the tolerance of a row,
// but the function's value changes without limit there, so it is harmless only if the model has no use for those values.

import (
	"math"
	"slices"

	"gdpl/compile/internal/bounds"
	"gdpl/compile/internal/lp"
	"gdpl/internal/interval"
	"gdpl/internal/ir"
)

const (
	// poleMargin is the distance that SCIP itself keeps from a pole.
	poleMargin = 1e-9
	// A quotient that stays below this size can be had at the margin too, with its dividend moved within the tolerance.
	modestQuotient = 1e6
	// mostRows keeps the LP that bounds an argument to a few milliseconds.
	mostRows = 200
)

// rangesOf returns the ranges that a function's arguments keep to where the owner is chosen, cut to its domain.
// It reports false if they are empty.
func (s *scope) rangesOf(f ir.Function) (interval.Args, bool) {
	args, last := interval.ArgsOf(f, s.local), len(f.Args)-1
	for i, r := range interval.Preimage(f, args, interval.OfVar(s.local[f.Result])) {
		if !r.IsEmpty() {
			args[i] = r
		}
	}
	r := &args[last]
	if f.HasPole() && !inDomain(f, *r) {
		*r = r.And(s.implied(f.Last()))
	}
	if f.NeedsSign() && r.Upper >= -ir.Rim {
		r.Lower, r.Upper = max(r.Lower, 0), max(r.Upper, 0)
	}
	switch {
	case r.IsEmpty() || interval.Image(f, args).IsEmpty():
		return args, false
	case !inDomain(f, *r):
		*r = s.awayFromPole(f, args)
	}
	s.checkSize(f, args)
	return args, true
}

// awayFromPole returns the range of the last argument without what is too near to 0.
func (s *scope) awayFromPole(f ir.Function, args interval.Args) interval.Range {
	last := len(f.Args) - 1
	r, sign := args[last], 1.0
	if r.Upper <= 0 {
		r, sign = r.Scaled(-1), -1
	}
	switch {
	case r.Lower < 0:
		s.failAcrossPole(f, args[last])
	case r.Upper < poleMargin:
		s.failNearPole(f)
	case s.isWhole(f.Last()):
		return interval.Range{Lower: 1, Upper: max(1, r.Upper)}.Scaled(sign)
	default:
		args[last] = interval.Range{Lower: r.Lower, Upper: poleMargin}.Scaled(sign)
		if s.gainsFrom(f, interval.Image(f, args)) {
			s.doubt(f, sign)
		}
	}
	return interval.Range{Lower: poleMargin, Upper: max(poleMargin, r.Upper)}.Scaled(sign)
}

func (s *scope) isWhole(a ir.Affine) bool {
	return a.Constant == math.Trunc(a.Constant) &&
		!slices.ContainsFunc(a.Terms, func(t ir.Term) bool { return !s.local[t.Var].Integer || t.Coef != math.Trunc(t.Coef) })
}

// gainsFrom reports whether the model may be better off with the values that a function takes within the margin.
func (s *scope) gainsFrom(f ir.Function, lost interval.Range) bool {
	wanted, allowed, edge := s.wanted[f.Result], s.local[f.Result], modestQuotient
	if f.Op != ir.Quotient {
		edge = math.Abs(f.Of(poleMargin, 0))
	}
	return min(lost.Upper, wanted.Upper, allowed.Upper) > edge || max(lost.Lower, wanted.Lower, allowed.Lower) < -edge
}

// findWanted finds, for each result, how far down and up the owner's rows and the objective may want it to go.
// Past that, all of them are met whatever the other variables are.
func (s *scope) findWanted(read ir.Functions) {
	s.wanted = map[ir.VarID]interval.Range{}
	for _, f := range read {
		s.wanted[f.Result] = interval.None
	}
	if o := s.source.Objective; s.owner == ir.Global {
		for _, t := range o.Terms {
			s.want(t, o.Sense() > 0, math.Inf(-int(o.Sense())))
		}
	}
	for _, id := range s.tree.Rows(s.owner) {
		s.wantForRow(s.source.Rows[id])
	}
	for _, f := range slices.Backward(read) {
		down, up := !math.IsInf(s.wanted[f.Result].Lower, 1), !math.IsInf(s.wanted[f.Result].Upper, -1)
		slopes := interval.Slopes(f, interval.ArgsOf(f, s.local))
		for i, arg := range f.Args {
			rises, falls := slopes[i].Upper > 0, slopes[i].Lower < 0
			for _, t := range arg.Terms {
				if down && rises || up && falls {
					s.want(t, true, math.Inf(-1))
				}
				if up && rises || down && falls {
					s.want(t, false, math.Inf(1))
				}
			}
		}
	}
}

func (s *scope) wantForRow(row ir.Row) {
	terms := s.source.TermsOf(row)
	for i, t := range terms {
		if _, isResult := s.wanted[t.Var]; !isResult {
			continue
		}
		rest := interval.All
		if len(terms) <= mostRows { // or this would take quadratic time
			rest = interval.Of(ir.Affine{Terms: slices.Delete(slices.Clone(terms), i, i+1)}, s.local)
		}
		if !math.IsInf(row.Upper, 1) {
			s.want(t, true, row.Upper-rest.Upper)
		}
		if !math.IsInf(row.Lower, -1) {
			s.want(t, false, row.Lower-rest.Lower)
		}
	}
}

// want notes that a term is wanted down to a value, or up to it.
func (s *scope) want(t ir.Term, down bool, to float64) {
	r, isResult := s.wanted[t.Var]
	switch {
	case !isResult:
		return
	case down == (t.Coef > 0):
		r.Lower = min(r.Lower, to/t.Coef)
	default:
		r.Upper = max(r.Upper, to/t.Coef)
	}
	s.wanted[t.Var] = r
}

// implied bounds an expression by an LP over the rows in force that share variables with it. It sees what bounds on
// single variables cannot: that x - y >= 1 keeps 1 / (x - y) from its pole.
func (s *scope) implied(a ir.Affine) interval.Range {
	m := s.source
	if s.rowsOf == nil {
		s.rowsOf = map[ir.VarID][]ir.RowID{}
		for id, row := range m.Rows {
			for _, t := range m.TermsOf(row) {
				s.rowsOf[t.Var] = append(s.rowsOf[t.Var], ir.RowID(id))
			}
		}
	}
	var rows []lp.Row
	inForce, taken := append(bounds.Around(m, s.tree, s.owner), ir.Global), map[ir.RowID]bool{}
	for _, t := range a.Terms {
		for _, id := range s.rowsOf[t.Var] {
			if row := m.Rows[id]; len(rows) < mostRows && !taken[id] && slices.Contains(inForce, row.Owner) {
				rows, taken[id] = append(rows, lp.Row{Terms: m.TermsOf(row), Lower: row.Lower, Upper: row.Upper}), true
			}
		}
	}
	const noise = 1e-12 // an LP's bound of 0 may come out a little beyond
	end := func(sign float64) float64 {
		bound := s.solver.Maximize(a.Terms, sign, rows, s.local).Bound + sign*a.Constant
		if math.Abs(bound) < noise {
			return 0
		}
		return sign * bound
	}
	return interval.Range{Lower: end(-1), Upper: end(1)}
}
