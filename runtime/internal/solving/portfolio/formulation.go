package portfolio

import (
	"context"
	"math"
	"slices"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/branch"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/mirror"
	"gdpl/runtime/internal/solving/tighten"
)

const (
	// On a large model, each of these is some tenths of a second.
	tightenWork, cutWork, measureWork = 100_000_000, 60_000_000, 30_000_000

	// mostEntries is the size from which that work would not finish even one LP.
	mostEntries = 200_000

	// worthCopies is the share of the root bound that copies must add to it, to be worth their size.
	worthCopies = 0.005
)

// formulation is a presolved model under one method.
type formulation struct {
	model   *ir.Model
	method  ir.Method
	problem *milp.Problem
	mirrors []mirror.Swap // if there are any, the model is widened for them, and only a tree may have it
}

// formulate reports false unless the model compiles to a problem on which a solver's word counts.
func formulate(ctx context.Context, m *ir.Model, method ir.Method) (formulation, bool) {
	p, _, err := compile.ToMILPContext(ctx, m, compile.MILPOptions{Method: method, Presolved: true})
	return formulation{model: m, method: method, problem: p}, err == nil && mip.IsTrusted(p)
}

// firstFormulation reports false if there is nothing to help with. An M of the user's own may cut solutions off, and
// the answer must not depend on whether a heuristic comes upon one.
func firstFormulation(ctx context.Context, r mip.Request) (formulation, bool) {
	if slices.ContainsFunc(r.Model.Disjunctions, func(d ir.Disjunction) bool { return d.M != 0 }) ||
		!slices.ContainsFunc(r.Model.Vars, func(v ir.Var) bool { return v.Integer }) {
		return formulation{}, false
	}
	return presolved(ctx, r.Model, r.Method)
}

// presolved is formulate for a model that has yet to be presolved.
func presolved(ctx context.Context, m *ir.Model, method ir.Method) (formulation, bool) {
	tight, feasible := compile.PresolveContext(ctx, m)
	if !feasible {
		return formulation{}, false
	}
	return formulate(ctx, tight, method)
}

// with returns the formulation of a tighter model, if there is one.
func (f formulation) with(ctx context.Context, m *ir.Model) formulation {
	if m == f.model {
		return f
	}
	if tighter, ok := formulate(ctx, m, f.method); ok {
		tighter.mirrors = f.mirrors
		return tighter
	}
	return f
}

func (p *portfolio) tightening(f formulation, work int) tighten.Options {
	return tighten.Options{Method: f.method, Work: work, Limit: p.incumbent.limit}
}

// measured picks the method. Where the automatic choice has made copies, they stay only if they raise the root
// bound, and that bound can be had in good time.
func (p *portfolio) measured(ctx context.Context, f formulation) formulation {
	if f.method != ir.Auto || len(f.problem.Copies) == 0 {
		return f
	}
	compact, ok := formulate(ctx, f.model, ir.Reagg)
	if !ok || len(compact.problem.Col) >= len(f.problem.Col) {
		return f
	}
	o := p.tightening(f, measureWork)
	weak := tighten.RootBound(ctx, compact.problem, o)
	if math.IsNaN(weak) {
		return f
	}
	if strong := tighten.RootBound(ctx, f.problem, o); strong-weak > worthCopies*math.Abs(strong-f.model.Objective.Sense()*f.problem.Offset) {
		return f
	}
	return compact
}

// strengthened returns a formulation with the same solutions, the better method, and cuts.
func (p *portfolio) strengthened(ctx context.Context, f formulation) formulation {
	if f = f.with(ctx, tighten.Merged(f.model)); len(f.problem.Col) > mostEntries {
		return f
	}
	f = p.measured(ctx, f)
	o := p.tightening(f, cutWork)
	f = f.with(ctx, tighten.BasicSteps(ctx, f.model, f.problem, o))
	return f.with(ctx, tighten.Switches(ctx, f.model, f.problem, o))
}

// narrowed returns a formulation that keeps the solutions that are as good as the incumbent.
func (p *portfolio) narrowed(ctx context.Context, f formulation) formulation {
	if len(f.problem.Col) > mostEntries {
		return f
	}
	o := p.tightening(f, tightenWork)
	return f.with(ctx, tighten.Bounds(ctx, f.model, o))
}

// mirrored returns a formulation in which a tree can leave out mirror images, or else the one that it is given.
func (p *portfolio) mirrored(ctx context.Context, f formulation) formulation {
	if len(f.problem.Col) > mostTreeEntries {
		return f
	}
	wide, mirrors := mirror.Find(p.Original, branch.Private(p.Original, p.Original))
	if mirrors == nil {
		return f
	}
	own, ok := presolved(ctx, wide, f.method)
	if !ok {
		return f
	}
	own = p.narrowed(ctx, p.strengthened(ctx, own))
	own.mirrors = mirrors
	return own
}
