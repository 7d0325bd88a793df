package symbolic

import (
	"cmp"
	"math"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// Form is the shape of a formula.
type Form uint8

// The forms.
const (
	LiteralForm Form = iota
	ComparisonForm
	And
	Or
	Iff
)

// Formula is a statement about variables.
type Formula struct {
	Form     Form
	Variable ir.VarID // of a literal; in the other forms, the auxiliary for the formula's truth, or 0
	Affine            // of a comparison, which relates it to zero
	Relation concrete.Relation
	Mirrored bool // the comparison was written with its sides the other way round
	link     *concrete.Link
	Parts    []Condition
	Node     ast.Node

	size     int  // the formulas in it, counting repeats
	Compares bool // it holds more than binaries
	twoWay   bool // it holds an equivalence
	partial  bool // it reads an entry that variables pick, and which may not exist
	kept     bool
}

// Condition is a formula or its negation. With no formula it is true, or negated, false.
type Condition struct {
	*Formula
	Negated bool
}

// literal is a binary, or its negation.
type literal struct {
	variable ir.VarID
	negated  bool
}

// Known returns true or false as a condition.
func Known(truth bool) Condition { return Condition{Negated: !truth} }

// Not returns the negation.
func (c Condition) Not() Condition { return c.NegatedIf(true) }

// NegatedIf returns the negation, or else the condition itself.
func (c Condition) NegatedIf(so bool) Condition { return Condition{c.Formula, c.Negated != so} }

// Part returns a part of a junction, with the junction's negation pushed down.
func (c Condition) Part(position int) Condition { return c.Parts[position].NegatedIf(c.Negated) }

// IsAnd reports whether the condition says that all its parts hold.
func (c Condition) IsAnd() bool { return c.Form == And && !c.Negated || c.Form == Or && c.Negated }

// Value returns the condition as a truth or a formula.
func (c Condition) Value() value.Value {
	if c.Formula == nil {
		return value.OfTruth(!c.Negated)
	}
	return value.OfPart(value.Formula, value.OfTruth(c.Negated).Num(), c.Formula)
}

func (al *Algebra) newFormula(form Form, at ast.Node) *Formula {
	f := al.formulas.take()
	*f = Formula{Form: form, Node: at, Parts: f.Parts[:0], size: 1}
	return f
}

func (al *Algebra) ofLiteral(l literal, at ast.Node) Condition {
	f := al.newFormula(LiteralForm, at)
	f.Variable, f.partial = l.variable, l.variable < 0 && al.Auxiliary(l.variable).Defined != Known(true)
	f.Compares = f.partial // so that it gets a disjunct in which to ask
	return Condition{f, l.negated}
}

// Condition takes a value as a truth: data, a binary, one minus a binary, an indicator or a formula.
func (al *Algebra) Condition(v value.Value, at ast.Node) Condition {
	if v.Kind() == value.Formula {
		return ConditionOf(v)
	}
	if v = Simplified(v); !Is(v) {
		return Known(concrete.Truth(v, at))
	}
	a := al.AffineOf(v, at)
	if t := a.Terms[0]; len(a.Terms) == 1 && al.isZeroOrOne(t.Var) && math.Abs(t.Coef) == 1 && a.Constant == (1-t.Coef)/2 {
		return al.isOne(t.Var, at).NegatedIf(t.Coef < 0)
	}
	d := diag.Errorf(at.Where(), "expected a comparison, a binary or a disjunct, but %s is %s", fail.Excerpt(at), v.Kind())
	fail.With(d.Hint("compare it with something, as in %s >= 1", fail.Excerpt(at)))
	return Condition{}
}

// isOne states that a variable or an auxiliary, which is 0 or 1, is 1.
func (al *Algebra) isOne(id ir.VarID, at ast.Node) Condition {
	if al.isBinary(id) {
		return al.ofLiteral(literal{variable: id}, at)
	}
	return al.compare(Affine{[]ir.Term{{Var: id, Coef: 1}}, -1}, concrete.AtLeast, &concrete.Link{Span: at.Where(), Left: at, Right: at})
}

// ConditionOf is the inverse of Value, for a formula.
func ConditionOf(formulaValue value.Value) Condition {
	return Condition{formulaValue.Ref().(*Formula), formulaValue.Num() != 0}
}

// compare relates an expression to zero.
func (al *Algebra) compare(a Affine, r concrete.Relation, l *concrete.Link) Condition {
	if len(a.Terms) == 0 || math.IsInf(a.Constant, 0) {
		return Known(r.Accepts(cmp.Compare(a.Constant, 0)))
	}
	f := al.newFormula(ComparisonForm, l)
	f.Affine, f.Relation, f.link = a, r, l
	_, isLiteral := al.plainLiteral(Condition{Formula: f})
	f.partial = a.Terms[0].Var < 0 && al.isPartial(a.Terms)
	f.Compares = !isLiteral || f.partial
	return Condition{Formula: f}
}

// plainLiteral recognises a literal, also when it is spelt as a comparison such as z == 0.
func (al *Algebra) plainLiteral(c Condition) (literal, bool) {
	if c.Form == LiteralForm {
		return literal{c.Variable, c.Negated}, true
	}
	if c.Form != ComparisonForm || len(c.Terms) != 1 {
		return literal{}, false
	}
	t := c.Terms[0]
	if math.Abs(t.Coef) != 1 || !value.IsWhole(c.Constant) || !al.isBinary(t.Var) {
		return literal{}, false
	}
	atZero, atOne := c.Relation.Accepts(cmp.Compare(c.Constant, 0)), c.Relation.Accepts(cmp.Compare(c.Constant+t.Coef, 0))
	return literal{t.Var, atZero != c.Negated}, atZero != atOne
}
