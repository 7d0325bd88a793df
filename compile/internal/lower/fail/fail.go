// Package fail ends an evaluation with an error. It panics with a *Failure, which the evaluator catches, gives its
// index values, and turns back into an error.
package fail

import (
	"slices"

	"gdpl/ast"
	"gdpl/internal/diag"
)

// Cause says why an evaluation ended.
type Cause uint8

// The causes. From Excess on, nothing is gained by trying something else.
const (
	Mistake   Cause = iota
	Absence         // data or a solution is needed and there is none
	Excess          // a limit was passed
	Interrupt       // the context ended
)

// Failure is what an evaluation panics with.
type Failure struct {
	Diagnostics diag.List
	Cause       Cause
	Complete    bool // it needs no note of the loops and blocks that led to it
}

// At fails with a message about a node.
func At(at ast.Node, format string, args ...any) { With(diag.Errorf(at.Where(), format, args...)) }

// With fails for a mistake.
func With(d *diag.Diagnostic) { For(Mistake, d) }

// For fails for a cause.
func For(why Cause, d *diag.Diagnostic) { panic(&Failure{Diagnostics: diag.List{d}, Cause: why}) }

// All fails with diagnostics that are complete, if there are any.
func All(why Cause, found diag.List) {
	if len(found) > 0 {
		panic(&Failure{Diagnostics: found, Cause: why, Complete: true})
	}
}

// Limit fails for a limit. With no span, it blames what is being evaluated.
func Limit(at ast.Span, format string, args ...any) {
	For(Excess, diag.Errorf(at, format, args...).Hint("if that is meant, --limits N multiplies every limit by N"))
}

// These keep a flood of errors from hiding the first.
const (
	MostErrors    = 20
	MostInstances = 5 // of one statement
)

// Merge adds to a list the diagnostics that it lacks.
func Merge(list *diag.List, diagnostics diag.List) {
	for _, d := range diagnostics {
		same := func(old *diag.Diagnostic) bool {
			return old.Span == d.Span && old.Place == d.Place && old.Message == d.Message
		}
		if !slices.ContainsFunc(*list, same) {
			*list = append(*list, d)
		}
	}
}
