package solve

import (
	"context"
	"errors"
	"io"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/nonlinear"
	"gdpl/runtime/internal/solving/scip"
)

// BySCIP is what proves the outcomes that SCIP is asked for.
const BySCIP = "scip"

func takesSCIP(m *ir.Model, o Options) bool { return o.Solver == BySCIP || m.IsNonlinear() }

// Prepare installs the solver that a solve will need, if there is none, ahead of its time limit. It refuses a model
// that the solver of the options cannot take.
func Prepare(ctx context.Context, m *ir.Model, o Options, notices io.Writer) error {
	switch {
	case o.Solver == ByHiGHS && m.IsNonlinear():
		return m.NotLinear("HiGHS cannot solve it").Hint("use the solver scip, which is taken if none is named")
	case takesSCIP(m, o):
		scip.Prepare(ctx, notices)
	default:
		highs.Prepare(ctx, notices)
	}
	return nil
}

// bySCIP is the route of a nonlinear model, and of a linear one for which SCIP is asked. The search takes no part.
func bySCIP(ctx context.Context, m *ir.Model, o Options, trace *tracer) (*Outcome, error) {
	request, solve := requestFor(m, o, trace), nonlinear.Solve
	if !m.IsNonlinear() {
		request.Solver, solve = scip.Solver{}, linearBySCIP
	}
	result, err := solve(ctx, request)
	if err != nil {
		return nil, err
	}
	outcome := outcomeOf(result)
	if outcome.ProvedBy != "" {
		outcome.ProvedBy = BySCIP
	}
	return outcome, nil
}

func linearBySCIP(ctx context.Context, r mip.Request) (*mip.Result, error) {
	result, err := mip.Solve(ctx, r)
	if errors.Is(err, compile.ErrMissingBound) && !r.Plain && !r.Relax {
		if bounded, ok := Bounded(ctx, r.Original); ok {
			r.Model = bounded
			return mip.Solve(ctx, r)
		}
	}
	return result, err
}

// Duals returns, for each row of a model, the objective's change for a unit more on its binding side, with the
// integers held at their values in a solution. It returns nil if it finds none.
func Duals(ctx context.Context, m *ir.Model, x []float64) ([]float64, error) {
	if m.IsNonlinear() {
		return nonlinear.Duals(ctx, m, x)
	}
	return mip.Duals(ctx, m, x)
}
