// Package solver is what GDPL asks of a MILP solver. An implementation passes on what its solver says, and keeps that
// solver's quirks to itself; package mip decides what to believe. Package solvertest is the suite that each must pass.
//
// Objective values, bounds and duals are of the objective taken as minimised, whatever the problem's sense.
package solver

import (
	"context"
	"fmt"
	"math"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// Infinite is the size from which a bound or a side may be taken for infinite.
const Infinite = 1e20

// Solver solves problems, any number of them at once. It never changes one.
type Solver interface {
	// Solve returns as soon as the context ends, with the verdict Stopped and no error.
	Solve(ctx context.Context, p *milp.Problem, s Settings) (Answer, error)
	// Load keeps a problem's LP relaxation, to be changed and solved many times.
	Load(ctx context.Context, p *milp.Problem) (LP, error)
}

// LP is a loaded linear program, for one goroutine at a time. Each solve starts from the last one's basis.
type LP interface {
	// SetBounds gives a column bounds within those that it was loaded with.
	SetBounds(col ir.VarID, lower, upper float64)
	// Minimize replaces the objective.
	Minimize(terms []ir.Term)
	// SetCutoff lets a solve end as Infeasible once the optimum is known to exceed a value. It holds until the objective
	// is replaced.
	SetCutoff(value float64)
	// Solve stops after so many iterations, or with 0 only when the context ends. An optimum comes with its duals.
	Solve(ctx context.Context, iterations int) Answer
	Close()
}

// Verdict is what a solver makes of a problem.
type Verdict uint8

// The verdicts.
const (
	Stopped Verdict = iota // by the context or a limit
	Optimal
	Infeasible
	Unbounded // or infeasible: a solver does not always know which
	Failed    // it gave up, for numerical reasons
)

// Settings steer one solve. The zero value gives the solver's own defaults, but for a gap of 0.
type Settings struct {
	RelativeGap, AbsoluteGap float64
	Resolution               float64 // the least difference between objective values that must be seen, if not 0
	Tolerance                float64 // for rows, bounds, integrality and reduced costs
	SecondOpinion            bool    // with no presolve, and otherwise as unlike the usual solve as may be
	Hasty                    bool    // one of many small solves, for a solution and not a proof; with no cut-off, for any one
	NodeLimit                int
	Threads, Seed            int
	Cutoff                   *float64  // nodes with a worse bound are dropped
	Start                    []float64 // a value for every column

	// The listeners are called on Solve's own goroutine. News that is overtaken while they work is dropped.
	OnSolution func(point []float64)
	OnBound    func(bound float64)

	// Yield may be called now and then on the solver's own thread, which waits for it, even after Solve has returned.
	Yield func()

	// Incumbents brings solutions that were found elsewhere during the solve, with a value for every column. The
	// solver may count on them, and spend less on improving solutions itself.
	Incumbents <-chan []float64
}

// Answer is the end of a solve.
type Answer struct {
	Verdict Verdict
	Point   []float64 // nil if there is none, or if the context ended the solve
	Bound   float64
	// Duals has, at the optimum of a problem with no integers, each row's change in the objective for a unit more
	// on its binding side.
	Duals []float64

	Nodes, Iterations int
}

// Unfinished is the answer of a solve that has learnt nothing.
func Unfinished() Answer { return Answer{Bound: math.Inf(-1)} }

// RangeError says that a part of a problem has numbers that no scaling brings within a solver's range.
type RangeError struct {
	Origin ir.OriginID
	// Low and High are the sizes of a row's coefficients if they are too far apart. Otherwise they are 0, and the
	// part calls for a value of Infinite or more.
	Low, High float64
}

func (e *RangeError) Error() string {
	if e.High == 0 {
		return fmt.Sprintf("values of %g or more are taken for infinite", Infinite)
	}
	return fmt.Sprintf("coefficients from %.3g to %.3g are too far apart", e.Low, e.High)
}
