// Package tighten makes a model's relaxation tighter before a tree is searched: by merged rows, by cuts, and by narrower
// bounds where they feed a big-M. Each step takes a presolved model and returns one, which is the same if it has nothing to
// add. One that cuts also takes the model's compiled problem.
// Every number that comes from an LP is proved from its duals, so the LP's tolerances can only weaken it.
package tighten

import (
	"context"
	"math"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/simplex"
	"gdpl/runtime/internal/solving/solver"
)

// Options say how to tighten.
type Options struct {
	Method ir.Method
	// Work limits the LPs, as package simplex counts it.
	Work int
	// Limit returns a value that no solution of interest exceeds, taken as minimised. It is asked before each round.
	Limit func() float64
}

// compile returns nil on an error, which the solve proper meets again.
func (o *Options) compile(ctx context.Context, m *ir.Model) *milp.Problem {
	const workPerEntry = 100
	p, _, err := compile.ToMILPContext(ctx, m, compile.MILPOptions{Method: o.Method, Presolved: true})
	if err != nil {
		return nil
	}
	o.Work -= workPerEntry * len(p.Col)
	return p
}

// solve runs an LP within the work that is left, and takes from that all that the LP has done.
func (o *Options) solve(ctx context.Context, lp *simplex.LP) solver.Verdict {
	const stretch = 500 // iterations
	verdict := solver.Stopped
	for verdict == solver.Stopped && o.Work > 0 && ctx.Err() == nil {
		verdict = lp.Run(ctx, stretch)
		o.Work, lp.Work = o.Work-lp.Work, 0
	}
	return verdict
}

// closed returns the share of the gap, from one bound up to the limit, that another has closed. With no limit the gap is
// taken to be the bound's own size.
func (o *Options) closed(from, to float64) float64 {
	gap := o.Limit() - from
	if math.IsInf(gap, 0) {
		gap = max(math.Abs(from), math.Abs(to))
	}
	return (to - from) / max(gap, math.SmallestNonzeroFloat64)
}

// RootBound returns the value of a problem's relaxation, or NaN if it has none within the work.
func RootBound(ctx context.Context, p *milp.Problem, o Options) float64 {
	if lp := simplex.New(p); o.solve(ctx, lp) == solver.Optimal {
		return lp.Bound()
	}
	return math.NaN()
}
