package emit

// What an auxiliary becomes is settled only in a row, whose sides and signs say how a variable t may estimate it:
//
//	t >= max(a, b)   rows alone                     t >= truth of f   f implies t
//	t <= max(a, b)   t <= a or t <= b               t <= truth of f   t implies f
//
// An auxiliary that one constraint uses is defined for that constraint and its owner. One that is used again is
// defined once more, for the whole model, where it is harmless: its true value always satisfies it.

import (
	"math"
	"slices"

	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/symbolic"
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
	if len(known) > 0 || aux.Shared && cur.Owner == ir.Global {
		d.owner, d.origin = ir.Global, ir.NoOrigin
	}
	// A row in a disjunct needs a bound on the side where the estimate is free. If the declared bounds give none,
	// the exact value lets one be inferred.
	unbounded := need&above != 0 && math.IsInf(aux.Upper, 0) || need&below != 0 && math.IsInf(aux.Lower, 0)
	if cur.Owner != ir.Global && unbounded {
		d.sides, d.owner = above|below, ir.Global
	}
	mark := cur.Algebra.Mark()
	inObjective := !aux.Shared && cur.SiteOf(d.origin).Kind == ir.ObjectiveSite
	cur.Owner, cur.Origin = d.owner, cur.helperOrigin(aux.Name, aux.Node, d.origin, aux.Number)
	switch aux.Kind {
	case symbolic.Truth:
		d.variable = cur.defineTruth(aux, d.sides)
	default:
		d.variable = cur.defineByCases(aux, d.sides, inObjective)
	}
	cur.Algebra.Release(mark)
	cur.definitions[aux] = append(known, d)
	return d.variable
}

func (cur Cursor) defineByCases(aux *symbolic.Auxiliary, need sides, inObjective bool) ir.VarID {
	t := cur.AddVar(ir.Var{Lower: aux.Lower, Upper: aux.Upper, Origin: cur.Origin})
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
