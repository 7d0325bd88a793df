// Package conflict finds why a model has no solution.
package conflict

import "gdpl/internal/ir"

// Kind says what part of the model a Member is.
type Kind uint8

// The kinds of member.
const (
	Constraint Kind = iota
	Disjunction
	Disjunct // one that is declared alone, and stands in no disjunction
	Fix
	LowerBound
	UpperBound
)

// Member is a statement of the user's, at one index, or one bound of a variable.
type Member struct {
	Kind   Kind
	Origin ir.OriginID // for a bound, its variable's
	Value  float64     // a bound's value
}

// Set holds members that cannot all hold.
type Set struct {
	Members []Member
	Minimal bool // whether it is proved that dropping any one member leaves a feasible model
}
