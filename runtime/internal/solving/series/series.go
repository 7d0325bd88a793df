// Package series answers what takes more than one solve: objectives in order, and the best few solutions.
package series

import (
	"context"
	"math"
	"time"

	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/solve"
	"gdpl/runtime/internal/solving/verify"
)

// leadingShare is the part of the time left that a solve may take when others are to follow it.
const leadingShare = 0.75

// clock shares one time limit among solves.
type clock struct{ deadline time.Time } // zero for no limit

func newClock(limit time.Duration) clock {
	if limit == 0 {
		return clock{}
	}
	return clock{time.Now().Add(limit)}
}

// next returns the time limit of the next solve.
func (c clock) next(last bool) time.Duration {
	switch left := time.Until(c.deadline); {
	case c.deadline.IsZero():
		return 0
	case last:
		return max(1, left)
	default:
		return max(1, time.Duration(leadingShare*float64(left)))
	}
}

func (c clock) isUp() bool { return !c.deadline.IsZero() && time.Now().After(c.deadline) }

// inOrder optimises each of a model's objectives among the optima of those before it. The outcome's objective and
// bound are the first's, and it is optimal only if every step is.
func inOrder(ctx context.Context, m *ir.Model, o solve.Options) (*solve.Outcome, error) {
	limit := newClock(o.TimeLimit)
	o.TimeLimit = limit.next(len(m.Later) == 0)
	first, err := solve.Solve(ctx, m, o)
	if err == nil && first.Status == solve.Unknown && verify.Check(m, o.Start) == nil && o.Start != nil { // it had no time to look
		first.Status, first.Point, first.Objective = solve.Feasible, o.Start, verify.Objective(m, o.Start)
		first.Gap = gap.Relative(first.Objective, first.Bound, m.Objective.Unit())
	}
	if err != nil || len(m.Later) == 0 || first.Point == nil {
		return first, err
	}
	stage := m.Derive()
	o.WantSize, o.ConflictTime = false, -1
	for i, objective := range m.Later {
		stage = stage.Derive()
		hold(stage, first.Point, o.Relax)
		stage.Objective, o.Start, o.TimeLimit = objective, first.Point, limit.next(i == len(m.Later)-1)
		next, err := solve.Solve(ctx, stage, o)
		if err != nil {
			return nil, err
		}
		addCost(first, next)
		if next.Status == solve.Unbounded {
			first.Status, first.ProvedBy, first.Runaway, first.Point, first.Gap = next.Status, next.ProvedBy, next.Runaway, nil, math.Inf(1)
			return first, nil
		}
		if next.Point != nil {
			first.Point = next.Point
		}
		if next.Status != solve.Optimal { // "infeasible" too, which only rounding can cause
			first.Status, first.ProvedBy = solve.Feasible, ""
		}
	}
	first.Objective = verify.Objective(m, first.Point)
	first.Bound = m.Objective.Sense() * min(m.Objective.Sense()*first.Bound, m.Objective.Sense()*first.Objective)
	first.Gap = gap.Relative(first.Objective, first.Bound, m.Objective.Unit())
	return first, nil
}

// hold keeps the objective as good as it is at a point. Any room would be used up by the next objective, and show in
// the answer. Only a relaxed point, which has not been checked, gets some.
func hold(m *ir.Model, point []float64, relaxed bool) {
	m.Objective.Constant = 0
	value := m.Objective.Sense() * verify.Objective(m, point)
	if relaxed {
		value += verify.Noise * max(1, math.Abs(value))
	}
	m.LimitObjective(math.Inf(-1), value)
}

func addCost(to, from *solve.Outcome) {
	to.CompileTime, to.SolveTime, to.Nodes = to.CompileTime+from.CompileTime, to.SolveTime+from.SolveTime, to.Nodes+from.Nodes
}
