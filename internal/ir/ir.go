// Package ir holds a ground generalized disjunctive program, in flat slices with integer ids.
//
// A point x, with one value for each variable, is a solution when
//
//   - each variable is within its bounds, and whole if it is an integer;
//   - each row holds whose owner is Global or a chosen disjunct, one whose indicator is 1;
//   - in each disjunction whose owner is Global or chosen, exactly one member is chosen (at least one, if it is
//     inclusive), and in every other disjunction none is;
//   - each function that the objective or such a row reads, directly or through others, has a value, and its result
//     has that value. The result of any other is free.
//
// That is all of the semantics. Formulas, abs, min and max arrive as rows, disjunctions and variables of the
// compiler's own. A disjunct may stand in any number of disjunctions, or in none. Ownership has no cycles.
//
// Rows are linear even so, and a stage that ignores the functions sees a relaxation: what it rules out is ruled out,
// but what it finds need be no solution.
//
// A finished Model is never changed: a stage that derives another one copies the slices that it alters, and
// keeps every VarID, so that a point of one is a point of the other.
package ir

import (
	"cmp"
	"math"
	"slices"

	"gdpl/internal/label"
	"gdpl/internal/method"
)

// VarID indexes a Model's Vars.
type VarID int32

// RowID indexes a Model's Rows.
type RowID int32

// DisjunctID indexes a Model's Disjuncts.
type DisjunctID int32

// DisjunctionID indexes a Model's Disjunctions.
type DisjunctionID int32

// Global owns the rows and disjunctions that stand in no disjunct.
const Global DisjunctID = -1

// Model is a ground program.
type Model struct {
	Vars         []Var
	Rows         []Row
	Disjuncts    []Disjunct
	Disjunctions []Disjunction
	Functions    Functions // none in a linear model
	Objective    Objective
	Later        []Objective // break ties, in order. A single solve ignores them, and so does Derive.

	Terms   []Term       // the rows' terms
	Members []DisjunctID // the disjunctions' members

	Sites   []Site
	Origins []Origin
	Labels  []label.Label // the origins' indices
}

// Range is the part of a flat slice from Start up to End.
type Range struct{ Start, End int32 }

// Var is a variable. A missing bound is infinite. A binary or an indicator is an integer within [0, 1].
type Var struct {
	Lower, Upper float64
	Origin       OriginID
	Integer      bool
}

// Term is a coefficient times a variable.
type Term struct {
	Var  VarID
	Coef float64
}

// Row is Lower <= terms <= Upper; either side may be infinite. Its terms are sorted by variable, with no
// repeats and no zeros. It has none if it is a false constant constraint.
type Row struct {
	Lower, Upper float64
	Terms        Range
	Owner        DisjunctID
	Origin       OriginID
}

// Disjunct is one alternative. Its rows and nested disjunctions name it as their owner.
type Disjunct struct {
	Indicator VarID
	Origin    OriginID
}

// Disjunction is a choice among disjuncts, each listed once.
type Disjunction struct {
	Members   Range
	Owner     DisjunctID
	Origin    OriginID
	Inclusive bool
	Method    Method  // Auto unless the source says "using"
	Parts     uint16  // the P of "using psplit(P)"; 0 if there is none
	M         float64 // the user's own M; 0 if there is none
}

// Objective is Terms + Constant, with its terms kept as a row's are.
type Objective struct {
	Terms    []Term
	Constant float64
	Maximize bool
	Origin   OriginID // NoOrigin if the model has no objective
}

// Method is a way to turn a disjunction into rows.
type Method = method.ID

// The methods that stages name. Package method has them all.
const (
	Auto  = method.Auto
	BigM  = method.BigM
	Hull  = method.Hull
	Reagg = method.Reagg
)

// ParseMethod returns the method of that name.
func ParseMethod(name string) (Method, bool) { return method.Parse(name) }

// TermsOf returns a row's terms, which the caller must not change.
func (m *Model) TermsOf(row Row) []Term { return m.Terms[row.Terms.Start:row.Terms.End:row.Terms.End] }

// MembersOf returns a disjunction's members, which the caller must not change.
func (m *Model) MembersOf(d Disjunction) []DisjunctID {
	return m.Members[d.Members.Start:d.Members.End:d.Members.End]
}

// Derive returns a model that shares this one's memory, but to which one may append. Clone a slice before
// changing an element of it.
func (m *Model) Derive() *Model {
	return &Model{
		Vars: slices.Clip(m.Vars), Rows: slices.Clip(m.Rows), Objective: m.Objective, Functions: slices.Clip(m.Functions),
		Disjuncts: slices.Clip(m.Disjuncts), Disjunctions: slices.Clip(m.Disjunctions),
		Terms: slices.Clip(m.Terms), Members: slices.Clip(m.Members),
		Sites: slices.Clip(m.Sites), Origins: slices.Clip(m.Origins), Labels: slices.Clip(m.Labels),
	}
}

// Activity returns the value of some terms at a point.
func Activity(terms []Term, x []float64) float64 {
	sum := 0.0
	for _, t := range terms {
		sum += t.Coef * x[t.Var]
	}
	return sum
}

// Value returns the objective's value at a point.
func (o Objective) Value(x []float64) float64 { return o.Constant + Activity(o.Terms, x) }

// Unit returns the size below which the objective's values count as small: 1, or its largest coefficient if that
// is less. Gaps are absolute below it, so an objective in tiny units is still optimised.
func (o Objective) Unit() float64 {
	largest := 0.0
	for _, t := range o.Terms {
		largest = max(largest, math.Abs(t.Coef))
	}
	return min(1, cmp.Or(largest, 1))
}

// MayRunAway reports whether the variables' bounds leave the objective free to improve for ever.
func (o Objective) MayRunAway(vars []Var) bool {
	return slices.ContainsFunc(o.Terms, func(t Term) bool {
		cost := o.Sense() * t.Coef
		return cost > 0 && math.IsInf(vars[t.Var].Lower, -1) || cost < 0 && math.IsInf(vars[t.Var].Upper, 1)
	})
}

// Sense returns the factor that turns the objective into one to minimise: 1 or -1.
func (o Objective) Sense() float64 {
	if o.Maximize {
		return -1
	}
	return 1
}
