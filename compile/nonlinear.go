package compile

import (
	"context"
	"math"

	"gdpl/compile/internal/lift"
	"gdpl/compile/internal/reform"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// lifted takes the nonlinear terms out of a model's disjuncts. A linear model stays as it is.
func lifted(ctx context.Context, m *ir.Model, o reform.Options) (lift.Lifted, error) {
	if !m.IsNonlinear() {
		return lift.Lifted{Model: m}, nil
	}
	l := lift.Run(ctx, m, o.Plain)
	switch {
	case ctx.Err() != nil:
		return l, ctx.Err()
	case len(l.Errors) > 0:
		return l, l.Errors
	case len(l.Missing) > 0:
		return l, reform.MissingBounds(l.Missing)
	}
	return l, nil
}

// addFunctions completes the problem of a lifted model. A bound that was inferred for a result may have taken the
// place of a row, so it becomes one.
func addFunctions(p *milp.Problem, l lift.Lifted) {
	p.Functions, p.Poles = l.Functions, l.Poles
	for _, f := range p.Functions {
		lower, upper := &p.ColLower[f.Result], &p.ColUpper[f.Result]
		if !math.IsInf(*lower, -1) || !math.IsInf(*upper, 1) {
			p.AddRow(*lower, *upper, []ir.Term{{Var: f.Result, Coef: 1}}, p.ColOrigin[f.Result])
			*lower, *upper = math.Inf(-1), math.Inf(1)
		}
	}
}
