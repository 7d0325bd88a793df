package symbolic

// An entry such as price[n] has a value only where n is in its set. A comparison that reads it asks for that,
// whether it is required to hold or to fail. So `n == 0 or price[n] <= 3` lets n be 0, and `not price[n] <= 3` does not.
//
// A formula is partial while it still has to ask. An auxiliary's own definition is total: it holds a stand-in value
// outside the set, and so is harmless wherever it is stated.

import (
	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// Defined returns the condition under which an expression has a value.
func (al *Algebra) Defined(a Affine, at ast.Node) Condition {
	if !al.isPartial(a.Terms) {
		return Known(true)
	}
	all := al.NewJunction(And, at)
	al.eachAuxiliary(a.Terms, func(aux *Auxiliary) { all.Add(aux.Defined) })
	return all.Result()
}

func (al *Algebra) isPartial(terms []ir.Term) (partial bool) {
	al.eachAuxiliary(terms, func(aux *Auxiliary) { partial = partial || aux.Defined != Known(true) })
	return partial
}

func (al *Algebra) definedForAll(args []Affine, at ast.Node) Condition {
	all := al.NewJunction(And, at)
	for _, arg := range args {
		all.Add(al.Defined(arg, at))
	}
	return all.Result()
}

// definedForParts returns the condition under which every part of a tuple has a value.
func (al *Algebra) definedForParts(parts []value.Value, at ast.Node) Condition {
	all := al.NewJunction(And, at)
	for _, part := range parts {
		if Is(part) {
			all.Add(al.Defined(al.AffineOf(part, at), at))
		}
	}
	return all.Result()
}

// never returns a comparison that is false, but has a value only where the given condition holds. Joined to a formula
// by `or`, it makes the formula's negation ask for that too.
func (al *Algebra) never(defined Condition, l *concrete.Link) Condition {
	if defined == Known(true) {
		return Known(false)
	}
	zero := al.choice(&Auxiliary{Name: "entry", Node: l, Args: []Affine{{}}, Conditions: []Condition{Known(true)}}, defined)
	return al.compare(Affine{[]ir.Term{{Var: zero, Coef: 1}}, -1}, concrete.AtLeast, l)
}

// definedFor returns the condition under which a formula is true or false: all its parts are, or it is decided by
// a part that always is.
func (al *Algebra) definedFor(c Condition) Condition {
	switch {
	case c.Formula == nil || !c.partial:
		return Known(true)
	case c.Form == LiteralForm:
		return al.Auxiliary(c.Variable).Defined
	case c.Form == ComparisonForm:
		return al.Defined(c.Affine, c.Node)
	}
	all, some := al.NewJunction(And, c.Node), al.NewJunction(Or, c.Node)
	for _, part := range c.Parts {
		if all.Add(al.definedFor(part)); !part.partial && c.Form != Iff {
			some.Add(part.NegatedIf(c.Form == And))
		}
	}
	some.Add(all.Result())
	return some.Result()
}

// Split returns what a comparison or a literal asks for, and the rest of it. A junction asks through its parts.
func (al *Algebra) Split(c Condition) (defined, rest Condition) {
	if c.Formula == nil || !c.partial || c.Form > ComparisonForm {
		return Known(true), c
	}
	return al.definedFor(c), al.total(c)
}

// total returns a condition that reads the stand-in values, and asks for nothing.
func (al *Algebra) total(c Condition) Condition {
	if c.Formula == nil || !c.partial {
		return c
	}
	f := al.newFormula(c.Form, c.Node)
	f.Affine, f.Relation, f.link = c.Affine, c.Relation, c.link
	for _, part := range c.Parts {
		f.include(al.total(part))
	}
	if f.Compares, f.twoWay = c.Compares, c.twoWay; c.Form == LiteralForm {
		f.Variable, f.Compares = c.Variable, false
	}
	return Condition{f, c.Negated}
}
