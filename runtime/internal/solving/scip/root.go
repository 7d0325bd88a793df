package scip

// Where a fractional power such as a^0.6 is forced to 0, SCIP 10.0 loses the optimum of some problems, and none of its
// settings is a sure cure. Its signed power has not been seen to, but takes only exponents above 1. So a root is also
// solved from its other side, as such a power.

import (
	"math"
	"slices"

	"gdpl/internal/interval"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// steepRoots returns the roots whose arguments can be 0.
func steepRoots(p *milp.Problem) ir.Functions {
	vars := make([]ir.Var, len(p.Cost))
	for col := range vars {
		vars[col] = ir.Var{Lower: p.ColLower[col], Upper: p.ColUpper[col]}
	}
	vars = interval.OfResults(p.Functions, vars)
	return slices.DeleteFunc(slices.Clone(p.Functions), func(f ir.Function) bool { return !interval.IsSteep(f, interval.Of(f.Last(), vars)) })
}

// IsFragile reports whether a problem has a root whose argument can be 0.
func IsFragile(p *milp.Problem) bool { return len(steepRoots(p)) > 0 }

// WithoutRoots returns a problem with the same solutions on its first columns, in which s = a^p has become
// s^(1/p) = a with s >= 0, for each root of a linear argument that can be 0. A root of a nonlinear one stays, as it is
// often a norm, which an equation would hide. Within a tolerance s may be further off than before, so it is a
// relaxation: its bound holds, and its points need a check.
func WithoutRoots(p *milp.Problem) *milp.Problem {
	own := *p
	own.Cost, own.Integer, own.ColOrigin = slices.Clip(p.Cost), slices.Clip(p.Integer), slices.Clip(p.ColOrigin)
	own.RowLower, own.RowUpper, own.RowOrigin = slices.Clip(p.RowLower), slices.Clip(p.RowUpper), slices.Clip(p.RowOrigin)
	own.RowStart, own.Col, own.Coef = slices.Clip(p.RowStart), slices.Clip(p.Col), slices.Clip(p.Coef)
	own.ColLower, own.ColUpper, own.Functions = slices.Clone(p.ColLower), slices.Clone(p.ColUpper), slices.Clone(p.Functions)
	for _, root := range steepRoots(p) {
		s, arg := root.Result, root.Last()
		if p.Functions.AnyIn(arg.Terms) {
			continue
		}
		own.ColLower[s] = 0
		power := ir.Function{Op: ir.Power, Exponent: 1 / root.Exponent, Args: []ir.Affine{{Terms: []ir.Term{{Var: s, Coef: 1}}}}}
		power.Result = own.AddColumn(ir.Var{Lower: math.Inf(-1), Upper: math.Inf(1), Origin: p.ColOrigin[s]})
		own.Functions = append(slices.DeleteFunc(own.Functions, func(f ir.Function) bool { return f.Result == s }), power)
		own.AddRow(0-arg.Constant, 0-arg.Constant, append(slices.Clip(arg.Terms), ir.Term{Var: power.Result, Coef: -1}), p.ColOrigin[s])
	}
	return &own
}
