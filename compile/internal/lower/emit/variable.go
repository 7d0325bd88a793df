package emit

import (
	"math"

	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// NewVariable adds a variable that the user declared. In a disjunct, an empty range rules out only that disjunct.
func (cur Cursor) NewVariable(lower, upper float64, integer bool) ir.VarID {
	if integer {
		lower, upper = value.Snap(lower), value.Snap(upper)
	}
	if lower > upper && value.Near(lower, upper) {
		lower, upper = upper, lower
	}
	if cur.Owner != ir.Global {
		cur.owners[ir.VarID(len(cur.Vars))] = cur.Owner
		if lower > upper || integer && math.Ceil(lower) > upper {
			cur.Require(symbolic.Known(false))
			lower, upper = 0, 0
		}
	}
	cur.Vars = budget.Grown(cur.Vars, 1)
	return cur.AddVar(ir.Var{Lower: lower, Upper: upper, Integer: integer, Origin: cur.Origin})
}

// WarnOfOwnVariables looks for a disjunct's variable that counts even when the disjunct is not chosen: its range
// lacks 0 and a sum outside reads it, or the objective is free to push it to a bound other than 0.
func (b *Builder) WarnOfOwnVariables(warn func(*diag.Diagnostic)) {
	if len(b.owners) == 0 {
		return
	}
	report := func(id ir.VarID, use ir.OriginID) {
		v, disjunct := b.Vars[id], b.Name(b.Disjuncts[b.owners[id]].Origin)
		d := diag.Warnf(b.SiteOf(v.Origin).Span, "%s keeps the range [%s, %s] when %s is not chosen",
			b.Name(v.Origin), label.FormatNumber(v.Lower), label.FormatNumber(v.Upper), disjunct)
		d.NoteAt(b.SiteOf(use).Span, "so it counts here either way")
		warn(d.Hint("for 0 when it is not chosen, write %s * %s", disjunct, b.Name(v.Origin)))
	}
	lacksZero := func(id ir.VarID) bool { return b.Vars[id].Lower > 0 || b.Vars[id].Upper < 0 }
	heldOutside := map[ir.VarID]bool{}
	for _, row := range b.Rows {
		for _, t := range b.TermsOf(row) {
			if owner, ok := b.owners[t.Var]; ok && !b.IsWithin(row.Origin, b.Disjuncts[owner].Origin) {
				if heldOutside[t.Var] = true; row.Owner == ir.Global && len(b.TermsOf(row)) > 1 && lacksZero(t.Var) {
					report(t.Var, row.Origin)
				}
			}
		}
	}
	for _, t := range b.Objective.Terms {
		sought := b.Vars[t.Var].Lower
		if b.Objective.Sense()*t.Coef < 0 {
			sought = b.Vars[t.Var].Upper
		}
		if _, ok := b.owners[t.Var]; ok && (lacksZero(t.Var) || !heldOutside[t.Var] && sought != 0) {
			report(t.Var, b.Objective.Origin)
		}
	}
}
