// Package symbolic holds the values that stand for variables: linear expressions, formulas over comparisons, and
// auxiliaries. It reads a model's variables, and adds nothing to the model.
package symbolic

import (
	"slices"

	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// Algebra makes and combines the expressions of one model. What it returns is lent: it lasts until a mark from
// before is released, unless it is kept.
type Algebra struct {
	model *ir.Model
	meter *budget.Meter
	warn  func(*diag.Diagnostic)

	auxiliaries []*Auxiliary
	keptTerms   int
	linears     pool[linear]
	formulas    pool[Formula]
}

// NewAlgebra returns the algebra over a model's variables, to which more may be added.
func NewAlgebra(model *ir.Model, meter *budget.Meter, warn func(*diag.Diagnostic)) *Algebra {
	return &Algebra{model: model, meter: meter, warn: warn}
}

// Held counts the terms of the expressions that are kept, and the objects that are lent.
func (al *Algebra) Held() (keptTerms, lent int) {
	return al.keptTerms, al.linears.used + al.formulas.used
}

// pool lends out objects for the length of one statement's instance, so that rows cost no allocations.
type pool[T any] struct {
	items []*T
	used  int
}

func (p *pool[T]) take() *T {
	if p.used == len(p.items) {
		p.items = append(p.items, new(T))
	}
	p.used++
	return p.items[p.used-1]
}

// Mark is how much has been lent.
type Mark struct{ linears, formulas int }

// Mark returns how much has been lent so far.
func (al *Algebra) Mark() Mark { return Mark{al.linears.used, al.formulas.used} }

// Release takes back what was lent since a mark.
func (al *Algebra) Release(to Mark) { al.linears.used, al.formulas.used = to.linears, to.formulas }

// Keep returns a value that owes nothing to the pools.
func (al *Algebra) Keep(v value.Value) value.Value {
	switch v.Kind() {
	case value.Linear:
		l := v.Ref().(*linear)
		if l.kept {
			return v
		}
		terms := slices.Clone(normalize(l))
		al.share(terms)
		al.keptTerms += len(terms)
		al.meter.Charge(len(terms))
		return value.OfPart(value.Linear, v.Num(), &linear{Terms: terms, kept: true})
	case value.Formula:
		return al.keepCondition(ConditionOf(v)).Value()
	case value.Tuple, value.List, value.Map:
		if concrete.IsData(al.meter, v) {
			return v
		}
		return concrete.MapItems(v, al.Keep)
	default:
		return v
	}
}

// OfVariable returns a variable as a value.
func OfVariable(id ir.VarID) value.Value { return value.OfPart(value.Variable, float64(id), nil) }

// OfDisjunct returns a disjunct as a value.
func OfDisjunct(id ir.DisjunctID) value.Value { return value.OfPart(value.Disjunct, float64(id), nil) }

// Is reports whether a value is a variable, an expression in variables, a formula or an indicator.
func Is(v value.Value) bool { return v.Kind() >= value.Variable && v.Kind() <= value.Disjunct }

func isLogical(v value.Value) bool {
	return v.Kind() == value.Formula || v.Kind() == value.Truth || v.Kind() == value.Disjunct
}

// VariableOf returns a variable's id, or a disjunct's indicator.
func (al *Algebra) VariableOf(part value.Value) ir.VarID {
	if part.Kind() == value.Disjunct {
		return al.model.Disjuncts[int(part.Num())].Indicator
	}
	return ir.VarID(part.Num())
}
