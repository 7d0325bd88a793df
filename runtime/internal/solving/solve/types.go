// Package solve takes a ground model to an answer that has been checked.
package solve

import (
	"time"

	"gdpl/internal/diag"
	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/conflict"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/race"
)

// Status says how a solve ended. Its String method gives the word that users see.
type Status = mip.Status

// The statuses of an Outcome.
const (
	Unknown    = mip.Unknown
	Optimal    = mip.Optimal
	Feasible   = mip.Feasible
	Infeasible = mip.Infeasible
	Unbounded  = mip.Unbounded
)

// What can prove an outcome.
const (
	ByHiGHS  = string(race.ByHiGHS)
	ByBound  = string(race.ByBound)
	BySearch = string(race.BySearch)
)

// Options steer a solve. The zero value gives the defaults.
type Options struct {
	Method ir.Method
	Plain  bool // hand the reformulation straight to HiGHS
	Relax  bool // solve the LP relaxation of the compiled model

	Solver string // BySCIP takes SCIP for a linear model too

	TimeLimit time.Duration // 0 for none
	Gap       float64       // as gap.For takes it
	Threads   int           // 0 for every core
	Seed      int

	// WantSize asks for the size of the MILP even if the answer needed none, which costs a compilation.
	WantSize bool

	// Without switches features off. No answer depends on it; tests use it to show that.
	Without race.Features

	// Start is a point to begin from, with a value for each variable, or NaN where there is none. It is used
	// only if it can be repaired into a solution.
	Start []float64

	// ConflictTime limits the search for the cause of infeasibility: 0 for the default, negative for no search.
	ConflictTime time.Duration

	// Progress is told of each better solution or bound, one call at a time and never after Solve has returned.
	Progress func(Progress)
}

// Progress is the state of a solve at one moment. Best and Bound are infinite until there is one.
type Progress struct {
	Elapsed     time.Duration
	Best, Bound float64
	unit        float64 // of the objective
}

// Gap returns the relative distance between Best and Bound.
func (p Progress) Gap() float64 { return gap.Relative(p.Best, p.Bound, p.unit) }

// Outcome is the answer to a model. Its values are in the model's own sense.
type Outcome struct {
	Status    Status
	Point     []float64 // a value for each variable of the model; nil without a solution
	Objective float64   // meaningful only with a Point
	Bound     float64   // infinite if none is known
	Gap       float64   // infinite without both a Point and a Bound
	ProvedBy  string    // "" unless the status is Optimal, Infeasible or Unbounded

	Size     milp.Size     // of the MILP; see Options.WantSize
	Nodes    int           // that the solvers explored
	Conflict *conflict.Set // when infeasible, if one was looked for
	Runaway  []mip.Runaway // when unbounded
	Warnings diag.List

	CompileTime, SolveTime time.Duration
	Trace                  []Progress
}
