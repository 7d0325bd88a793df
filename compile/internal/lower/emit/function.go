package emit

import (
	"math"
	"slices"

	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/ir"
)

// defineFunction returns the result of a nonlinear term. Equal terms share one, wherever they stand: a function holds
// only where it is read. The result has no bounds of its own, so that none goes stale when others are changed.
func (cur Cursor) defineFunction(aux *symbolic.Auxiliary) ir.VarID {
	f, args := aux.Function, aux.Args
	if f.Op == ir.Power {
		args = args[:1]
	}
	for _, arg := range args {
		terms := slices.Clone(cur.withoutAuxiliaries(arg.Terms, true, true))
		f.Args = append(f.Args, ir.Affine{Terms: terms, Constant: arg.Constant})
	}
	if f.Op == ir.Product && f.Args[0].Key() > f.Args[1].Key() {
		slices.Reverse(f.Args)
	}
	key := f.Key()
	if known, ok := cur.results[key]; ok {
		return known
	}
	f.Result = cur.AddVar(ir.Var{Lower: math.Inf(-1), Upper: math.Inf(1), Origin: cur.Origin})
	cur.Functions, cur.results[key] = append(cur.Functions, f), f.Result
	return f.Result
}

// requireDomains keeps the functions that an objective reads within their domains, even in a model that is left
// without its objective. It adds a row with no limits, as a constraint so that a conflict can name it.
func (cur Cursor) requireDomains(terms []ir.Term) {
	var partial []ir.Term
	for _, f := range cur.Functions.ReadBy(terms) {
		if f.IsPartial() {
			partial = append(partial, ir.Term{Var: f.Result, Coef: 1})
		}
	}
	if partial != nil {
		cur.Origin = cur.NewOrigin(NewSite(ir.ConstraintSite, "", cur.SiteOf(cur.Origin).Span), cur.Origins[cur.Origin].Parent, nil)
		cur.addRow(partial, math.Inf(-1), math.Inf(1))
	}
}
