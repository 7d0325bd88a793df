package ir

import (
	"math"
	"strings"

	"gdpl/ast"
	"gdpl/internal/diag"
)

// TermName writes a function for a message.
func (m *Model) TermName(f Function) string {
	name := m.VarName(f.Result)
	if f.Op == Product || f.Op == Quotient || f.Op == XLogX || f.Exponent == -1 {
		return strings.TrimSuffix(strings.TrimPrefix(name, "("), ")")
	}
	return name
}

// OpenArgument finds a variable in the arguments of some functions that lacks one of some bounds. It prefers one
// that the user declared.
func (m *Model) OpenArgument(among Functions, vars []Var) (in Function, open VarID, found bool) {
	for _, f := range among {
		for _, arg := range f.Args {
			for _, t := range arg.Terms {
				if _, isResult := m.Functions.Find(t.Var); isResult || !math.IsInf(vars[t.Var].Upper-vars[t.Var].Lower, 0) {
					continue
				}
				if in, open, found = f, t.Var, true; m.SiteOf(m.Vars[open].Origin).Kind == VarSite {
					return in, open, true
				}
			}
		}
	}
	return in, open, found
}

// MissingBound says, as an error or a warning, that a function needs a bound which a variable lacks.
func (m *Model) MissingBound(f Function, id VarID, v Var, as func(ast.Span, string, ...any) *diag.Diagnostic) *diag.Diagnostic {
	side, example := "upper", "<="
	if !math.IsInf(v.Upper, 1) {
		side, example = "lower", ">="
	}
	d := as(m.SiteOf(m.Vars[f.Result].Origin).Span, "%s has no %s bound, and %s needs one", m.VarName(id), side, m.TermName(f))
	return d.NoteAt(m.SiteOf(v.Origin).Span, "give it one here, with `%s` or `in [low, high]`", example)
}

// NotLinear returns an error at a nonlinear model's first term, which says what follows from that.
func (m *Model) NotLinear(so string) *diag.Diagnostic {
	f := m.Functions[0]
	return diag.Errorf(m.SiteOf(m.Vars[f.Result].Origin).Span, "%s is not linear, so %s", m.TermName(f), so)
}
