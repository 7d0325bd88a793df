package mip

import (
	"math"
	"time"

	"gdpl/internal/diag"
	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solver"
)

// Status says how a solve ended.
type Status uint8

// The statuses.
const (
	Unknown    Status = iota // stopped with no solution
	Optimal                  // a solution, proved to be within the gap
	Feasible                 // stopped with a solution
	Infeasible               // proved to have no solution
	Unbounded                // has solutions as good as one likes
	CutOff                   // proved to have no solution as good as Request.Cutoff
)

var statusNames = []string{"unknown", "optimal", "feasible", "infeasible", "unbounded", "cut off"}

func (s Status) String() string { return statusNames[s] }

// DefaultGap is gap.Default.
const DefaultGap = gap.Default

// Request is one model to solve. Objective values and bounds are in the model's own sense, here and in Result.
// The time limit is the context's deadline.
type Request struct {
	// Original is the model as written. Every solution is checked against it, and has its length.
	Original *ir.Model
	// Model is what is compiled: Original if nil, else a tighter model with the same objective, whose first
	// variables are Original's. Statuses and bounds speak of this one.
	Model *ir.Model

	Solver solver.Solver // HiGHS if nil
	Method ir.Method
	Plain  bool
	// Presolved says that Model has been through compile.Presolve.
	Presolved bool
	// BranchOnMissingBounds enforces by branching the rows for which no M can be derived, which is otherwise an
	// error. It suits small models only.
	BranchOnMissingBounds bool
	Relax                 bool // solve the LP relaxation; its point is not a solution, and is not checked

	Gap     float64 // as gap.For takes it
	Offset  float64 // likewise
	Threads int     // 0 leaves it to HiGHS
	Seed    int

	// NodeLimit, if not 0, stops HiGHS after so many nodes. Unlike a time limit, it is repeatable.
	NodeLimit int

	Start  []float64 // a point to start from; ignored unless it can be repaired into a solution
	Cutoff *float64  // only solutions at least this good, give or take an LP's noise, are wanted

	// Incumbents brings checked solutions that are found elsewhere during the solve.
	Incumbents <-chan []float64

	// Yield is solver.Settings.Yield, for the first solve.
	Yield func()

	// The callbacks may be nil. They are called one at a time, and never after Solve has returned.
	OnSolution func(point []float64, objective float64) // each checked improvement; the point may be kept
	OnBound    func(bound float64)                      // each better bound that can be relied on
}

// Rule says when a bound proves a value of the request's objective.
func (r Request) Rule() gap.Rule { return gap.For(r.Original, r.Gap, r.Offset) }

// Limit returns the cut-off, taken as minimised and with a margin for an LP's noise, or +Inf if there is none.
func (r Request) Limit() float64 {
	if r.Cutoff == nil {
		return math.Inf(1)
	}
	cutoff := r.Original.Objective.Sense() * *r.Cutoff
	return cutoff + r.Rule().Noise(cutoff)
}

// Result is what is known of a Request when its solve ends.
type Result struct {
	Status    Status
	Point     []float64 // nil without a solution
	Objective float64
	Bound     float64 // no solution is better; infinite if nothing is known
	Runaway   []Runaway
	BySearch  bool // the proof is not the solver's

	Nodes    int
	Size     milp.Size
	Warnings diag.List
	Compile  time.Duration
}

// Runaway is a variable that moves without limit while the objective improves.
type Runaway struct {
	Var ir.VarID
	Up  bool // whether it grows, or falls
}
