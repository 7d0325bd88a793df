package compile

import (
	"context"

	"gdpl/compile/internal/presolve"
	"gdpl/compile/internal/reform"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// ErrMissingBound is matched, through errors.Is, by the error of a model in which a disjunct's constraint needs a
// bound that cannot be inferred. The error also carries a diagnostic for each such statement.
var ErrMissingBound = reform.ErrMissingBound

// MILPOptions says how a model becomes a MILP.
type MILPOptions struct {
	Method    ir.Method // for the disjunctions that name none with "using"
	Plain     bool      // no presolve: only missing bounds are inferred
	Relax     bool      // every column is continuous
	Presolved bool      // the model comes from Presolve, which need not run again
}

// Presolve returns a tighter model with the same solutions and the same ids for variables and disjuncts, or false
// if it proves that there is no solution. An impossible disjunct has its indicator fixed at 0, no rows, and no
// place in a disjunction. A forced one has it fixed at 1, and what it held is global.
func Presolve(m *ir.Model) (tight *ir.Model, feasible bool) {
	return PresolveContext(context.Background(), m)
}

// PresolveContext is Presolve, but returns the model as it is when the context ends.
func PresolveContext(ctx context.Context, m *ir.Model) (tight *ir.Model, feasible bool) {
	return presolve.Run(ctx, m)
}

// ToMILP returns a MILP whose first columns are the model's variables, and whose solutions, on those columns, are
// the model's. A model that is found to have none gives an infeasible MILP, not an error. A nonlinear model gives a
// problem with functions, whose solutions agree with the model's on all but the results.
func ToMILP(m *ir.Model, o MILPOptions) (p *milp.Problem, warnings diag.List, err error) {
	return ToMILPContext(context.Background(), m, o)
}

// ToMILPContext is ToMILP, but returns the context's error as soon as that ends.
func ToMILPContext(ctx context.Context, m *ir.Model, o MILPOptions) (p *milp.Problem, warnings diag.List, err error) {
	m, options := prepare(ctx, m, o)
	l, err := lifted(ctx, m, options)
	if err != nil {
		return nil, nil, err
	}
	result, err := reform.Compile(ctx, l.Model, options)
	if err != nil {
		return nil, nil, err
	}
	addFunctions(result.Problem, l)
	if o.Relax {
		clear(result.Problem.Integer)
	}
	return result.Problem, append(l.Warnings, result.Warnings...), nil
}

// prepare presolves a model if the options ask for it.
func prepare(ctx context.Context, m *ir.Model, o MILPOptions) (*ir.Model, reform.Options) {
	options := reform.Options{Method: o.Method, Plain: o.Plain}
	if o.Plain || o.Presolved {
		return m, options
	}
	tight, feasible := PresolveContext(ctx, m)
	if !feasible {
		options.Refuted = true
		return m, options
	}
	return tight, options
}
