package symbolic

import (
	"cmp"
	"math"
	"slices"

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
	f.Variable = l.variable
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
	if t := a.Terms[0]; len(a.Terms) == 1 && al.isBinary(t.Var) && math.Abs(t.Coef) == 1 && a.Constant == (1-t.Coef)/2 {
		return al.ofLiteral(literal{t.Var, t.Coef < 0}, at)
	}
	d := diag.Errorf(at.Where(), "expected a comparison, a binary or a disjunct, but %s is %s", fail.Excerpt(at), v.Kind())
	fail.With(d.Hint("compare it with something, as in %s >= 1", fail.Excerpt(at)))
	return Condition{}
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
	f.Compares = !isLiteral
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

// Junction gathers the parts of an and or an or, and folds those that are known.
type Junction struct {
	*Formula
	decided bool
}

// NewJunction starts an And or an Or.
func (al *Algebra) NewJunction(form Form, at ast.Node) Junction {
	return Junction{Formula: al.newFormula(form, at)}
}

// Add reports whether later parts can still matter.
func (j *Junction) Add(c Condition) bool {
	if c.Formula == nil {
		j.decided = j.decided || c.Negated == (j.Form == And)
	} else {
		j.include(c)
	}
	return !j.decided
}

func (f *Formula) include(c Condition) {
	f.Parts, f.size = append(f.Parts, c), f.size+c.size
	f.Compares, f.twoWay = f.Compares || c.Compares, f.twoWay || c.twoWay
}

// Result returns the condition that the parts make.
func (j *Junction) Result() Condition {
	switch {
	case j.decided || len(j.Parts) == 0:
		return Known(j.decided != (j.Form == And))
	case len(j.Parts) == 1:
		return j.Parts[0]
	default:
		return Condition{Formula: j.Formula}
	}
}

// Join returns the And or the Or of some conditions.
func (al *Algebra) Join(form Form, at ast.Node, parts ...Condition) Condition {
	j := al.NewJunction(form, at)
	for _, part := range parts {
		j.Add(part)
	}
	return j.Result()
}

// Equivalence will be unfolded into two copies of each side. A side that holds another is therefore replaced by
// its truth, which keeps the size linear.
func (al *Algebra) Equivalence(a, b Condition, at ast.Node) Condition {
	if a.Formula == nil {
		return b.NegatedIf(a.Negated)
	}
	if b.Formula == nil {
		return a.NegatedIf(b.Negated)
	}
	f := al.newFormula(Iff, at)
	for _, side := range [...]Condition{a, b} {
		if side.twoWay {
			side = al.ofLiteral(al.literalOf(side), side.Node)
		}
		f.include(side)
	}
	f.twoWay = true
	return Condition{Formula: f}
}

// largestShared is the size up to which a named formula is copied into each use. A larger one is replaced by its
// truth, so that formulas built from each other cannot double at each step.
const largestShared = 64

func (al *Algebra) keepCondition(c Condition) Condition {
	if c.size > largestShared {
		c = al.ofLiteral(al.literalOf(c), c.Node)
	}
	kept := al.copyCondition(c)
	al.shareIn(kept.Formula)
	return kept
}

func (al *Algebra) copyCondition(c Condition) Condition {
	if c.kept {
		return c
	}
	f := *c.Formula
	f.kept, f.Terms, f.Parts = true, slices.Clone(f.Terms), make([]Condition, len(f.Parts))
	for i, part := range c.Parts {
		f.Parts[i] = al.copyCondition(part)
	}
	return Condition{&f, c.Negated}
}
