// Package simplex is a dual simplex method for LPs that are solved again and again with small changes: the nodes of a tree,
// the steps of a dive, the little LPs behind a cut. A general solver spends more on setting up each such solve than on its
// few iterations, and cannot go back to an earlier basis without factorising it.
//
// Nothing rests on its accuracy. Every bound, and every verdict that there is no point, is worked out afresh from the
// multipliers by package duality; where that fails, so does the solve.
package simplex

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/duality"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// The tolerances on bounds and on reduced costs, in scaled units.
	feasible, optimal = 1e-8, 1e-10
	// A miss that nothing can mend is let be up to this size, since a check lets each of several rows be missed a little.
	forgiven = 10 * verify.Tolerance
	// A missing bound is put so far out, or so many times as far as any that is there. An optimum that leans on one is not
	// proved, and so fails.
	leastFar, farFactor = 1e6, 1e3
)

// Duration estimates how long some work takes, roughly but repeatably.
func Duration(work int) time.Duration { return time.Duration(work) * 3 * time.Nanosecond }

// LP implements solver.LP.
type LP struct {
	*matrix
	basis
	// Work counts the entries touched, roughly.
	Work int

	bounds     []span    // by variable, scaled and finite
	given      []span    // by source column, as they were last set
	crossed    int       // how many columns have none that their complement allows
	cost       []float64 // by variable, scaled
	shifted    []float64 // the costs with their shifts, while the basis is shifted
	costUnit   float64   // the source's objective is this times the scaled one, plus the offset
	offset     float64
	offsetSize float64 // of the terms that it was summed from
	cutoff     float64
	far        float64
	bound      float64 // proved by the last solve
	iterations int     // in the last solve
	stalls     int
	changed    []int32 // the columns whose bounds have changed
	random     *rand.Rand

	eliminator          eliminator
	prover              duality.Prover
	spare               []*factor
	candidates          []candidate
	row                 []entry   // of the pivot, by variable
	duals               []float64 // by row
	rho, column, shifts vector    // by place
	products            vector    // by column
	hasShifts           bool
}

// New loads a problem's relaxation. A row that makes two binaries complements gets no dual.
func New(p *milp.Problem) *LP { return newLP(newMatrix(p, true)) }

func newLP(a *matrix) *LP {
	p, n, m := a.source, int(a.n), int(a.m)
	q := &LP{
		matrix: a, basis: newBasis(n, m), eliminator: newEliminator(a), random: rand.New(rand.NewPCG(0, 0)),
		bounds: make([]span, n+m), given: make([]span, len(p.Cost)), cost: make([]float64, n+m), duals: make([]float64, m),
		rho: newVector(m), column: newVector(m), shifts: newVector(m), products: newVector(n),
	}
	q.far = max(leastFar, farFactor*scale.ExtentOf(slices.Concat(a.own.ColLower, a.own.ColUpper, a.own.RowLower, a.own.RowUpper)...).High)
	sense, terms := ir.Objective{Maximize: p.Maximize}.Sense(), []ir.Term(nil)
	for col, cost := range p.Cost {
		if q.given[col] = (span{p.ColLower[col], p.ColUpper[col]}); cost != 0 {
			terms = append(terms, ir.Term{Var: ir.VarID(col), Coef: sense * cost})
		}
	}
	for j := range a.n {
		q.setBounds(j, a.own.ColLower[j], a.own.ColUpper[j])
		q.place[j] = -1
	}
	for i := range a.m {
		q.bounds[a.n+i], q.place[a.n+i] = a.logicalBounds(i, q.bounds), a.m
	}
	q.Minimize(terms)
	q.offset, q.Work = q.offset+sense*p.Offset, 40*(len(p.Col)+len(p.Cost))
	return q
}

// SetBounds implements solver.LP.
func (q *LP) SetBounds(col ir.VarID, lower, upper float64) {
	j := q.colOf[col]
	if j < 0 {
		return
	}
	if q.own.ColLower[j] > q.own.ColUpper[j] {
		q.crossed--
	}
	q.given[col] = span{lower, upper}
	own := q.given[q.sourceCol[j]]
	if other := q.complement[j]; other >= 0 {
		own = span{max(own.lower, 1-q.given[other].upper), min(own.upper, 1-q.given[other].lower)}
	}
	if own.lower > own.upper {
		q.crossed++
	}
	q.setBounds(j, own.lower/q.colUnit[j], own.upper/q.colUnit[j])
}

func (q *LP) setBounds(j int32, lower, upper float64) {
	q.own.ColLower[j], q.own.ColUpper[j], q.changed = lower, upper, append(q.changed, j)
	if math.IsInf(lower, 0) {
		lower = min(upper, 0) - q.far
	}
	if math.IsInf(upper, 0) {
		upper = max(lower, 0) + q.far
	}
	q.bounds[j] = span{lower, upper}
}

// Minimize implements solver.LP.
func (q *LP) Minimize(terms []ir.Term) {
	clear(q.cost)
	q.offset, q.offsetSize, q.cutoff = 0, 0, math.Inf(1)
	for _, t := range terms {
		own, constant := q.rewrite(int32(t.Var), t.Coef)
		if q.offset += constant; own.Coef != 0 {
			q.cost[own.Var] += own.Coef * q.colUnit[own.Var]
		}
		q.offsetSize += math.Abs(constant)
	}
	q.costUnit = 1 / inverse(scale.ExtentOf(q.cost...).High)
	for j := range q.cost[:q.n] {
		q.cost[j] /= q.costUnit
	}
	if q.factor != nil {
		q.isShifted = false
		q.price()
	}
}

// SetCutoff implements solver.LP.
func (q *LP) SetCutoff(value float64) { q.cutoff = value }

// Close implements solver.LP.
func (*LP) Close() {}

// Solve implements solver.LP. It never says Unbounded, but fails.
func (q *LP) Solve(ctx context.Context, iterations int) solver.Answer {
	answer := solver.Unfinished()
	if ctx.Err() != nil {
		return answer
	}
	if answer.Verdict = q.Run(ctx, iterations); answer.Verdict == solver.Optimal {
		answer.Point, answer.Bound, answer.Duals = q.Point(nil), q.bound, q.Duals()
	}
	answer.Iterations = q.iterations
	return answer
}

// Run is Solve, with the results left in the LP.
func (q *LP) Run(ctx context.Context, iterations int) solver.Verdict {
	return q.run(ctx, iterations, true)
}

// Try is Run for an estimate. Only the verdict Infeasible comes with a bound.
func (q *LP) Try(ctx context.Context, iterations int) solver.Verdict {
	return q.run(ctx, iterations, false)
}

// Bound returns what the last solve has proved. After Infeasible it is at least the cut-off.
func (q *LP) Bound() float64 { return q.bound }

// Estimate returns the objective's value at the basis, which is a bound but for rounding and tolerances.
func (q *LP) Estimate() float64 { return q.value*q.costUnit + q.offset }

// Duals returns the multipliers that have proved an optimum, by row.
func (q *LP) Duals() []float64 {
	duals := make([]float64, len(q.source.RowStart))
	for i, r := range q.sourceRow {
		duals[r] = q.duals[i] * q.rowFactor[i] * q.costUnit
	}
	return duals
}

// Point writes the basis's point over a slice, within the bounds.
func (q *LP) Point(x []float64) []float64 {
	x = append(x[:0], q.source.ColUpper...)
	for j, col := range q.sourceCol {
		value := q.x[j]
		if b := q.bounds[j]; value < b.lower {
			value = b.lower
		} else if value > b.upper {
			value = b.upper
		}
		if x[col] = value * q.colUnit[j]; q.complement[j] >= 0 {
			x[q.complement[j]] = 1 - value
		}
	}
	return x
}

// Reduced returns, after an optimum, how much each unit of a column above its lower bound adds to Bound. If it is negative,
// each unit below its upper bound adds its size. It is 0 for a column that is fixed, by its own bounds or another's.
func (q *LP) Reduced(col ir.VarID) float64 {
	j := q.colOf[col]
	if j < 0 || q.bounds[j].lower == q.bounds[j].upper {
		return 0
	}
	own, _ := q.rewrite(int32(col), q.prover.Reduced[j]*q.costUnit/q.colUnit[j])
	return own.Coef
}
