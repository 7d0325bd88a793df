package emit

// What an auxiliary becomes is settled only in a row, whose sides and signs say how a variable t may estimate it:
//
//	t >= max(a, b)   rows alone                     t >= truth of f   f implies t
//	t <= max(a, b)   t <= a or t <= b               t <= truth of f   t implies f
//
//	t >= a if c else b    c and t >= a, or not c and t >= b; and so for any choice, and for <=
//	t <= floor(a)         t is whole, and t <= a
//	t >= floor(a)         t is whole, and a < t + 1, which is closed only if a moves in steps
//
// An auxiliary that one constraint uses is defined for that constraint and its owner. One that is used again is
// defined once more, for the whole model, where it is harmless: its true value always satisfies it. That does
// not hold for one with a domain, such as max(log(x), 0), which is defined anew for each owner.

import (
	"math"
	"slices"

	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
)

// sides says how a variable may stand for an auxiliary.
type sides uint8

const (
	above sides = 1 << iota // it is at least the true value
	below
)

type definition struct {
	sides    sides
	variable ir.VarID
	owner    ir.DisjunctID
	origin   ir.OriginID
}

// withoutAuxiliaries replaces auxiliaries by variables, in terms that are bounded from below, from above or both.
func (cur Cursor) withoutAuxiliaries(terms []ir.Term, hasLower, hasUpper bool) []ir.Term {
	return cur.Algebra.Substitute(terms, func(aux *symbolic.Auxiliary, coef float64) ir.VarID {
		var need sides
		if hasUpper && coef > 0 || hasLower && coef < 0 {
			need |= above
		}
		if hasUpper && coef < 0 || hasLower && coef > 0 {
			need |= below
		}
		return cur.variableFor(aux, need)
	})
}

func (cur Cursor) variableFor(aux *symbolic.Auxiliary, need sides) ir.VarID {
	d, known := definition{sides: need, owner: cur.Owner, origin: cur.Origin}, cur.definitions[aux]
	serves := func(old definition) bool {
		return old.sides&need == need && (old.origin == ir.NoOrigin || old.origin == d.origin && old.owner == d.owner)
	}
	if at := slices.IndexFunc(known, serves); at >= 0 {
		return known[at].variable
	}
	if !aux.HasDomain {
		if len(known) > 0 || aux.Shared && cur.Owner == ir.Global {
			d.owner, d.origin = ir.Global, ir.NoOrigin
		}
		d = cur.widened(d, aux)
	} else if aux.Kind == symbolic.Max && !aux.Open { // so that every argument is read, and must have a value
		d.sides |= above
	}
	mark := cur.Algebra.Mark()
	inObjective := !aux.Shared && !aux.HasDomain && cur.SiteOf(d.origin).Kind == ir.ObjectiveSite
	cur.Owner, cur.Origin = d.owner, cur.helperOrigin(aux.Name, aux.Node, d.origin, aux.Number)
	switch aux.Kind {
	case symbolic.Truth:
		d.variable = cur.defineTruth(aux, d.sides)
	case symbolic.Floor, symbolic.Remainder:
		d.variable = cur.defineRounding(aux, d.sides)
	case symbolic.Product, symbolic.Nonlinear:
		d.variable, d.sides = cur.defineFunction(aux), above|below
	default:
		d.variable = cur.defineByCases(aux, d.sides, inObjective)
	}
	cur.Algebra.Release(mark)
	cur.definitions[aux] = append(known, d)
	return d.variable
}

// widened makes a definition exact, or global, where that pays and is possible.
func (cur Cursor) widened(d definition, aux *symbolic.Auxiliary) definition {
	// A variable in a disjunct needs bounds, and a choice puts its own into disjuncts. If the declared bounds give
	// none, the exact value lets them be inferred. The user's own M needs none.
	inDisjunct, unbounded := cur.Owner != ir.Global, math.IsInf(aux.Upper-aux.Lower, 0)
	if unbounded && !aux.Open && (inDisjunct && cur.M == 0 || !inDisjunct && aux.Kind == symbolic.Choice) {
		d.sides, d.owner = above|below, ir.Global
	}
	// A plain quotient is rows alone, which need no M outside a disjunct.
	if aux.Kind == symbolic.Floor && aux.Depth == 0 || aux.Kind == symbolic.Remainder {
		if d.owner = ir.Global; !aux.Open {
			d.sides = above | below
		}
	}
	return d
}

func (cur Cursor) defineRounding(aux *symbolic.Auxiliary, need sides) ir.VarID {
	al, quotient := cur.Algebra, cur.Algebra.QuotientOf(aux)
	if quotient.Origin = cur.Origin; !(quotient.Lower <= quotient.Upper) {
		quotient.Lower, quotient.Upper = math.Inf(-1), math.Inf(1)
	}
	if aux.Kind == symbolic.Remainder {
		quotient.Origin = cur.helperOrigin("quotient", aux.Node, cur.Origin)
		q, r := cur.AddVar(quotient), cur.AddVar(ir.Var{Upper: aux.Upper, Integer: true, Origin: cur.Origin})
		cur.Require(al.Leftover(aux, q, concrete.Equal, symbolic.Affine{Terms: []ir.Term{{Var: r, Coef: 1}}}))
		return r
	}
	q, divisor := cur.AddVar(quotient), symbolic.Affine{Constant: aux.Divisor}
	if need&below != 0 {
		cur.Require(al.Leftover(aux, q, concrete.AtLeast, symbolic.Affine{}))
	}
	switch {
	case need&above != 0 && !al.IsExact(aux):
		d := diag.Errorf(aux.Node.Where(), "%s is pushed against its open side here: there is no hidden epsilon", fail.Excerpt(aux.Node))
		d.Hint("on reals, the model may gain only from a greater floor, or from a smaller ceil")
		fail.With(d.Hint("instead, declare an integer n with n <= e <= n + 1; where e is whole, n may then be either neighbour"))
	case need&above != 0:
		cur.Require(al.Leftover(aux, q, concrete.Less, divisor))
	case aux.Depth == 0: // the true value meets this too, and it bounds the estimate
		cur.Require(al.Leftover(aux, q, concrete.AtMost, divisor))
	}
	return q
}

func (cur Cursor) defineByCases(aux *symbolic.Auxiliary, need sides, inObjective bool) ir.VarID {
	t := cur.AddVar(ir.Var{Lower: aux.Lower, Upper: aux.Upper, Origin: cur.Origin})
	if need == above|below && aux.Kind == symbolic.Choice {
		cur.Require(cur.Algebra.Estimate(t, concrete.Equal, aux))
		return t
	}
	if need&above != 0 {
		cur.Require(cur.Algebra.Estimate(t, concrete.AtLeast, aux))
	}
	// Only the objective may leave out what the bounds rule out: a conflict would fail to name those bounds.
	if inObjective {
		aux = cur.Algebra.Contenders(aux)
	}
	if need&below != 0 {
		cur.Require(cur.Algebra.Estimate(t, concrete.AtMost, aux))
	}
	return t
}

func (cur Cursor) defineTruth(aux *symbolic.Auxiliary, need sides) ir.VarID {
	al, holds, fails := cur.Algebra, symbolic.Known(true), symbolic.Known(true)
	if need&below != 0 {
		holds = aux.Conditions[0]
	}
	if need&above != 0 {
		fails = aux.Conditions[0].Not()
	}
	if aux.Conditions[0].Compares {
		first := cur.addCases(cur.Origin, aux.Node, holds, fails)
		return cur.Disjuncts[first].Indicator
	}
	t := cur.AddVar(ir.Var{Upper: 1, Integer: true, Origin: cur.Origin})
	is := al.Condition(symbolic.OfVariable(t), aux.Node)
	cur.Require(al.Join(symbolic.Or, aux.Node, is.Not(), holds))
	cur.Require(al.Join(symbolic.Or, aux.Node, is, fails))
	return t
}
