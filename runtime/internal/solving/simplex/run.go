package simplex

import (
	"context"
	"math"
	"slices"

	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/solver"
)

const (
	// The basis is factorised afresh at this drag, before it is saved at a smaller one, and after so many updates.
	mostDrag, savedDrag, mostUpdates = 16, 4, 200
	// After so many iterations in a row that gain nothing, the costs are shifted by about so much. After a setback it is less.
	mostStalls, costShift = 30, 1e-5
	// A solve fails after so many refreshes that were called for by trouble, or so many iterations for each variable.
	mostSetbacks, iterationsEach = 8, 20
	// The context is looked at once in so many iterations.
	glance = 64
)

func (q *LP) run(ctx context.Context, limit int, isExact bool) solver.Verdict {
	if q.iterations, q.stalls, q.bound = 0, 0, math.Inf(1); q.isEmpty || q.crossed > 0 {
		return solver.Infeasible
	}
	q.bound = math.Inf(-1)
	q.settle()
	target := (q.cutoff - q.offset) / q.costUnit
	for setbacks := 0; setbacks < mostSetbacks && q.iterations < iterationsEach*len(q.x)+glance; {
		if q.value > target {
			if q.prove(); q.bound >= q.cutoff {
				return solver.Infeasible
			}
			target = q.value + (q.cutoff-q.bound)/q.costUnit
		}
		if limit > 0 && q.iterations >= limit || q.iterations%glance == glance-1 && ctx.Err() != nil {
			return solver.Stopped
		}
		if q.stalls >= mostStalls {
			q.shiftCosts(math.Ldexp(costShift, -2*setbacks))
		}
		if result := q.step(); result != pivoted {
			if verdict, isFinal := q.conclude(result, isExact); isFinal {
				return verdict
			}
			setbacks, q.isShifted = setbacks+1, false
			q.refresh()
		}
	}
	return solver.Failed
}

func (q *LP) step() outcome {
	if len(q.factor.pivots) >= mostUpdates || q.drag() > mostDrag {
		q.refresh()
	}
	result := q.iterate()
	if result == pivoted {
		q.iterations++
	}
	return result
}

// shiftCosts breaks ties, by making each variable that is not basic a little less willing to move.
func (q *LP) shiftCosts(size float64) {
	if !q.isShifted {
		q.shifted = append(q.shifted[:0], q.cost...)
	}
	for j, move := range q.move {
		if move != 0 && math.Abs(q.reduced[j]) < size {
			shift := float64(move) * size * (1 + q.random.Float64()) / max(1, q.bounds[j].upper-q.bounds[j].lower)
			q.reduced[j], q.shifted[j] = q.reduced[j]+shift, q.shifted[j]+shift
		}
	}
	q.isShifted, q.stalls = true, 0
}

// conclude proves what an iteration claims. If it cannot, a refresh may help.
func (q *LP) conclude(result outcome, isExact bool) (verdict solver.Verdict, isFinal bool) {
	isFresh := len(q.factor.pivots) == 0
	switch {
	case result == hasRay && q.isRefuted():
		q.bound = math.Inf(1)
		return solver.Infeasible, true
	case result != isDone:
		return solver.Failed, isFresh
	case !isExact:
		return solver.Optimal, true
	case q.isShifted:
		return solver.Failed, false
	}
	if q.prove(); q.bound >= q.cutoff {
		return solver.Infeasible, true
	}
	if !isFresh && q.Estimate()-q.bound > feasible*q.costUnit*(1+math.Abs(q.value)) {
		return solver.Failed, false
	}
	if math.IsInf(q.bound, 0) || slices.ContainsFunc(q.x, math.IsNaN) {
		return solver.Failed, true
	}
	return solver.Optimal, true
}

// isRefuted reports whether the multipliers in rho prove that there is no point.
func (q *LP) isRefuted() bool {
	clear(q.duals)
	for at := range q.rho.marks.all {
		q.duals[q.factor.rowAt[at]] = q.rho.value[at]
	}
	return q.prover.Bound(&q.own, nil, q.duals) > 0
}

func (q *LP) prove() {
	for i, d := range q.reduced[q.n:] {
		if q.duals[i] = -d; isNoise(d) {
			q.duals[i] = 0
		}
	}
	scaled := q.prover.Bound(&q.own, q.cost[:q.n], q.duals) * q.costUnit
	q.bound = scaled + q.offset - scale.Cancelled*q.offsetSize
	q.Work += len(q.rows.entries) + 3*len(q.x)
}
