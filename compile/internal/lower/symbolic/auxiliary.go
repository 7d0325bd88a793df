package symbolic

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Auxiliary is a function of the variables that is not linear. It stands in an expression as a term with a
// negative variable, until a row needs a real one for it.
type Auxiliary struct {
	ir.Var     // the range of its true value
	Kind       Kind
	Args       []Affine
	Conditions []Condition
	Divisor    float64     // positive
	Function   ir.Function // of a product or a nonlinear one, without its arguments

	Defined Condition // where it has a value
	Open    bool      // some estimate of it cannot be stated, as it would need an epsilon
	// HasDomain says that it holds a nonlinear function which lacks a value somewhere. That has no stand-in, so the
	// auxiliary may be defined only where it is used.
	HasDomain bool

	Name   string
	Number label.Label // tells it from others of that name
	Node   ast.Node
	Shared bool // it stands in a named expression

	Depth int // of auxiliaries within auxiliaries

	order float64 // 1 if the first of a choice's two arguments is never the less, -1 if never the greater
	jump  *jump   // of a choice by an inequality that has an open side
}

// Kind is the function that an auxiliary stands for.
type Kind uint8

// The kinds.
const (
	Truth     Kind = iota // 1 if its condition holds, and else 0
	Max                   // the greatest argument; min(a, b) is -max(-a, -b), and abs(a) is max(a, -a)
	Choice                // the argument whose condition holds
	Floor                 // the argument over the divisor, rounded down; ceil(a) is -floor(-a)
	Remainder             // what that leaves of a whole argument
	Product               // of two arguments. Its being 0 is an either-or; anything else is nonlinear
	Nonlinear             // any other function of the IR
)

// Auxiliary returns what a negative variable stands for.
func (al *Algebra) Auxiliary(id ir.VarID) *Auxiliary { return al.auxiliaries[-id-1] }

// newAuxiliary enters an auxiliary whose arguments are kept. It keeps its conditions.
func (al *Algebra) newAuxiliary(aux *Auxiliary, defined Condition) ir.VarID {
	within := func(inner *Auxiliary) {
		aux.Depth, aux.HasDomain = max(aux.Depth, inner.Depth+1), aux.HasDomain || inner.HasDomain
	}
	for _, arg := range aux.Args {
		aux.Open = aux.Open || al.IsOpen(arg.Terms)
		al.eachAuxiliary(arg.Terms, within)
	}
	for i, c := range aux.Conditions {
		aux.Conditions[i], aux.Open = al.copyCondition(al.total(c)), aux.Open || !al.isTwoSided(c)
		al.eachAuxiliaryIn(c.Formula, within)
	}
	if defined.Formula != nil {
		defined = al.keepCondition(al.total(defined))
	}
	// Contradictory or overflowing bounds say nothing about the auxiliary.
	if aux.Defined = defined; !(aux.Lower <= aux.Upper) || math.IsInf(aux.Lower, 1) || math.IsInf(aux.Upper, -1) {
		aux.Lower, aux.Upper = math.Inf(-1), math.Inf(1)
	}
	const depthFactor = 100 // auxiliaries chain through indexed expressions, far deeper than templates nest
	if limit := depthFactor * al.meter.Depth; aux.Depth > limit {
		fail.Limit(aux.Node.Where(), "this is nested too deeply: the limit is %d levels", limit)
	}
	al.meter.CheckModelSize(len(al.auxiliaries), aux.Node.Where())
	al.auxiliaries = append(al.auxiliaries, aux)
	aux.Number = label.OfNumber(float64(len(al.auxiliaries)))
	return ir.VarID(-len(al.auxiliaries))
}

func (al *Algebra) ofAuxiliary(coef float64, id ir.VarID, at ast.Node) value.Value {
	s := al.NewSum()
	s.Terms = append(s.Terms, ir.Term{Var: id, Coef: coef})
	return al.Total(&s, at)
}

// IsOpen reports whether some terms hold an auxiliary that is open.
func (al *Algebra) IsOpen(terms []ir.Term) (open bool) {
	al.eachAuxiliary(terms, func(aux *Auxiliary) { open = open || aux.Open })
	return open
}

// isStepped reports whether an expression can be compared in every way.
func (al *Algebra) isStepped(a Affine) bool {
	_, stepped := al.wholeScale(a.Terms)
	return stepped && !al.IsOpen(a.Terms)
}

// isTwoSided reports whether a condition can be required both to hold and to fail.
func (al *Algebra) isTwoSided(c Condition) bool {
	switch {
	case c.Formula == nil:
		return true
	case c.Form == LiteralForm:
		return c.Variable >= 0 || !al.Auxiliary(c.Variable).Open
	case c.Form == ComparisonForm && al.isZeroProduct(c.Formula):
		factors := al.Auxiliary(c.Terms[0].Var).Args
		return al.isStepped(factors[0]) && al.isStepped(factors[1])
	case c.Form == ComparisonForm:
		return al.isStepped(c.Affine)
	}
	return !slices.ContainsFunc(c.Parts, func(part Condition) bool { return !al.isTwoSided(part) })
}

// eachAuxiliary visits the auxiliaries that stand directly in terms of normal form.
func (al *Algebra) eachAuxiliary(terms []ir.Term, visit func(*Auxiliary)) {
	for i := 0; i < len(terms) && terms[i].Var < 0; i++ {
		visit(al.Auxiliary(terms[i].Var))
	}
}

func (al *Algebra) eachAuxiliaryIn(f *Formula, visit func(*Auxiliary)) {
	if f == nil {
		return
	}
	if f.Form == LiteralForm && f.Variable < 0 {
		visit(al.Auxiliary(f.Variable))
	}
	al.eachAuxiliary(f.Terms, visit)
	for _, part := range f.Parts {
		al.eachAuxiliaryIn(part.Formula, visit)
	}
}

func (al *Algebra) share(terms []ir.Term) {
	al.eachAuxiliary(terms, func(aux *Auxiliary) { aux.Shared = true })
}

func (al *Algebra) shareIn(f *Formula) {
	al.eachAuxiliaryIn(f, func(aux *Auxiliary) { aux.Shared = true })
}

// literalOf returns a literal that is true exactly when a formula is.
func (al *Algebra) literalOf(c Condition) literal {
	if l, ok := al.plainLiteral(c); ok {
		return l
	}
	if c.Variable == 0 {
		aux := &Auxiliary{Var: ir.Var{Upper: 1, Integer: true}, Name: "truth", Node: c.Node, Shared: c.kept}
		aux.Conditions = []Condition{{Formula: c.Formula}}
		c.Variable = al.newAuxiliary(aux, al.definedFor(c))
	}
	return literal{c.Variable, c.Negated}
}

// Substitute replaces the auxiliaries of some terms by variables, in the order in which they were written.
func (al *Algebra) Substitute(terms []ir.Term, variableFor func(aux *Auxiliary, coef float64) ir.VarID) []ir.Term {
	l := al.newLinear()
	for _, t := range slices.Backward(terms) {
		if t.Var < 0 {
			t.Var = variableFor(al.Auxiliary(t.Var), t.Coef)
		}
		l.Terms = append(l.Terms, t)
	}
	return normalize(l)
}
