package lift

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/interval"
	"gdpl/internal/ir"
	"gdpl/internal/label"
)

// largestValue is the most that a solver tells from infinity when it multiplies.
const largestValue = 1e15

// first reports whether a place has had no message yet, and gives its span.
func (l *lifter) first(origin ir.OriginID) (ast.Span, bool) {
	site := l.source.Origins[origin].Site
	isFirst := !l.reported[site]
	l.reported[site] = true
	return l.source.Sites[site].Span, isFirst
}

func (l *lifter) placeOf(f ir.Function) (ast.Span, bool) {
	return l.first(l.source.Vars[f.Result].Origin)
}

func (s *scope) failAcrossPole(f ir.Function, r interval.Range) {
	if span, ok := s.placeOf(f); ok {
		arg := f.Last().Format(s.source.VarName)
		d := diag.Errorf(span, "%s has a pole inside its range: %s can be 0, as it lies in [%.6g, %.6g]", s.source.TermName(f), arg, r.Lower, r.Upper)
		s.Errors = append(s.Errors, d.Hint("bound %s to one side of 0, or put the term into two disjuncts, one for each side", arg))
	}
}

func (s *scope) failNearPole(f ir.Function) {
	if span, ok := s.placeOf(f); ok {
		d := diag.Errorf(span, "%s is too near its pole for the solver: %s must be within %g of 0", s.source.TermName(f), f.Last().Format(s.source.VarName), poleMargin)
		s.Errors = append(s.Errors, d.Hint("change the units of its variables"))
	}
}

// doubt notes that the margin from a pole may cut off what the model wants.
func (s *scope) doubt(f ir.Function, sign float64) {
	s.Poles = append(s.Poles, f.Result)
	if span, ok := s.placeOf(f); ok {
		arg, relation := f.Last().Format(s.source.VarName), map[float64]string{1: ">=", -1: "<="}[sign]
		d := diag.Warnf(span, "%s has a pole at the edge of its range, where %s is 0, so no answer can be proved", s.source.TermName(f), arg)
		s.Warnings = append(s.Warnings, d.Hint("keep it away from there, as with %s %s %s", arg, relation, label.FormatNumber(sign*1e-4)))
	}
}

// checkSize refuses a function that has only values which a solver takes for infinite.
func (s *scope) checkSize(f ir.Function, args interval.Args) {
	if image := interval.Image(f, args); max(image.Lower, -image.Upper) > largestValue {
		if span, ok := s.placeOf(f); ok {
			d := diag.Errorf(span, "%s takes only values beyond %g, which are too large for the solver", s.source.TermName(f), largestValue)
			s.Errors = append(s.Errors, d.Hint("change the units of its variables"))
		}
	}
}

// checkBounded reports the variable for want of whose bound a row's nonlinear part has no M.
func (s *scope) checkBounded(row ir.Row, written []ir.Term, part ir.Var, above, below bool) {
	m := s.source
	if (!above || !math.IsInf(part.Upper, 1)) && (!below || !math.IsInf(part.Lower, -1)) {
		return
	}
	if slices.ContainsFunc(s.tree.Homes(s.owner), func(d ir.DisjunctionID) bool { return m.Disjunctions[d].M != 0 }) {
		return
	}
	f, id, found := m.OpenArgument(m.Functions.ReadBy(written), s.local)
	if !found { // it has overflowed, which the reformulation will report
		return
	}
	if _, ok := s.first(row.Origin); ok {
		s.Missing = append(s.Missing, m.MissingBound(f, id, s.local[id], diag.Errorf))
	}
}
