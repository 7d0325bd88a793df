// Package results turns the outcome of a solve into what users read: tables, a summary and a JSON document.
package results

import (
	"math"
	"strconv"
	"time"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/elastic"
	"gdpl/runtime/internal/solving/solve"
)

// Result is an outcome, together with the model that gives its numbers their names.
type Result struct {
	solve.Outcome
	Model *ir.Model

	Options solve.Options // that the solve was given

	Relaxed     bool     // the point solves the LP relaxation only
	Interrupted bool     // the user stopped the solve
	LPBound     *float64 // the value of the LP relaxation, if it was asked for

	ParseTime, LowerTime time.Duration

	Later     []float64 // the values of the objectives after the first
	Solutions []*Result // all that the solve kept, the best first, if a number of them was asked for

	Expressions []*Family              // the named expressions, if they were asked for
	Instances   map[ir.OriginID]string // members of the conflict, as their source reads with its numbers
	Distances   elastic.Distances      // by which they must move

	// Declared lists the top-level variables and disjunctions, so that one with no instances has its empty table.
	Declared []ir.Site
	// Headings gives the index headings of a top-level name, or nil. It may be nil.
	Headings func(name string) []string
}

const (
	// exactDigits is how many decimal digits a float64 always holds. What lies beyond is rounding noise.
	exactDigits = 15
	// wholeTolerance is the solver's noise around a whole number, far below its feasibility tolerance.
	wholeTolerance = 1e-9
)

// New wraps an outcome, and clears its numbers of rounding noise.
func New(model *ir.Model, outcome *solve.Outcome, relaxed bool) *Result {
	r := &Result{Outcome: *outcome, Model: model, Relaxed: relaxed}
	r.Objective, r.Bound = whole(r.Objective), whole(r.Bound)
	if r.Bound == r.Objective && r.Solved() {
		r.Gap = 0
	}
	for i, x := range r.Point {
		r.Point[i] = trim(x)
		if relaxed { // a solution has been snapped and then checked; a relaxed point has not
			r.Point[i] = whole(x)
		}
	}
	return r
}

// Solved reports whether there is a point to read.
func (r *Result) Solved() bool { return r.Status == solve.Optimal || r.Status == solve.Feasible }

// All lists the solutions of the solve.
func (r *Result) All() []*Result {
	if r.Solutions == nil && r.Solved() {
		return []*Result{r}
	}
	return r.Solutions
}

// Seconds is the time that compiling and solving took.
func (r *Result) Seconds() float64 { return (r.CompileTime + r.SolveTime).Seconds() }

func trim(x float64) float64 {
	if x == math.Trunc(x) || math.IsNaN(x) {
		return x + 0 // not -0
	}
	trimmed, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', exactDigits, 64), 64)
	return trimmed
}

func whole(x float64) float64 {
	if nearest := math.Round(x); math.Abs(x-nearest) <= wholeTolerance && (nearest != 0 || math.Abs(x) < 1e-13) {
		return nearest + 0
	}
	return trim(x)
}

func finite(x float64) bool { return !math.IsInf(x, 0) && !math.IsNaN(x) }
