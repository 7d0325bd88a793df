package nonlinear

// A variable without a bound leaves a disjunct without an M, and a curve without an estimate. A first solution often
// supplies one: no optimum is worse than that, so the objective can be limited to it, and bounds follow. The solution
// itself is looked for within artificial bounds, which prove nothing.

import (
	"context"
	"errors"
	"math"
	"slices"

	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/scip"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// firstNodes is how long a first solution is looked for within each artificial bound.
	firstNodes = 200

	// openNodes ends a solve with no time limit in which an argument has no bound, since it may never end by itself.
	openNodes = 20_000

	// An argument with no bound has run away at this size. A slope there may be below what an LP can see.
	runaway = 1e6
)

// radii are the artificial bounds, in the order in which they are tried.
var radii = []float64{1e2, 1e4, runaway}

// opening is a variable that lacks a bound, in an argument of a function.
type opening struct {
	ir.Var
	id ir.VarID
	in ir.Function
}

func openingOf(ctx context.Context, m *ir.Model) *opening {
	if _, _, found := m.OpenArgument(m.Functions, m.Vars); !found {
		return nil
	}
	tight, feasible := compile.PresolveContext(ctx, m)
	if !feasible {
		return nil
	}
	if f, id, found := m.OpenArgument(tight.FunctionsRead(func(ir.DisjunctID) bool { return true }), tight.Vars); found {
		return &opening{tight.Vars[id], id, f}
	}
	return nil
}

// prepare returns the model to solve and its problem: the original, or that limited by a first solution.
func (s *state) prepare(ctx context.Context) (*ir.Model, *milp.Problem, error) {
	m := s.Original
	p, warnings, err := s.compile(ctx, m)
	if s.open = openingOf(ctx, m); !s.Plain && (errors.Is(err, compile.ErrMissingBound) || err == nil && s.open != nil) {
		if limited, ok := s.limited(ctx); ok {
			m, s.open = limited, openingOf(ctx, limited)
			p, warnings, err = s.compile(ctx, m)
		}
	}
	if err != nil {
		return nil, nil, err
	}
	s.result.Size, s.result.Warnings, s.poles = p.Size(), warnings, p.Poles
	return m, p, nil
}

// limited returns the model with its objective limited by a first solution, if it finds one.
func (s *state) limited(ctx context.Context) (*ir.Model, bool) {
	for _, radius := range radii {
		if s.result.Point != nil {
			break
		}
		if p, _, err := s.compile(ctx, boxed(ctx, s.Original, radius)); err == nil {
			_, _ = s.attempt(ctx, p, solver.Settings{Seed: s.Seed, NodeLimit: firstNodes}) // the solve proper meets any error again
		}
	}
	if s.result.Point == nil {
		return nil, false
	}
	const room = 1e-2 // less would leave a sliver around an optimum that is already found
	m := s.Original.Derive()
	m.LimitObjective(math.Inf(-1), s.best+room*s.rule.size(s.best))
	return m, true
}

// Bounded returns a model limited to solutions about as good as a first one, which keeps the optimum and can supply
// missing bounds. It reports false if it finds none.
func Bounded(ctx context.Context, m *ir.Model) (*ir.Model, bool) {
	if _, err := scip.Status(); err != nil { // a check or an export downloads nothing
		return nil, false
	}
	return newState(mip.Request{Original: m}).limited(ctx)
}

// boxed gives each variable that lacks a bound one at a distance from its other bound, or from 0.
func boxed(ctx context.Context, m *ir.Model, radius float64) *ir.Model {
	if tight, feasible := compile.PresolveContext(ctx, m); feasible {
		m = tight
	}
	box := m.Derive()
	box.Vars = slices.Clone(m.Vars)
	for id, v := range m.Vars {
		if _, isResult := m.Functions.Find(ir.VarID(id)); isResult {
			continue
		}
		centre := min(max(0, v.Lower), v.Upper)
		if math.IsInf(v.Lower, -1) {
			box.Vars[id].Lower = centre - radius
		}
		if math.IsInf(v.Upper, 1) {
			box.Vars[id].Upper = centre + radius
		}
	}
	return box
}

func (s *state) nodeLimit(ctx context.Context) int {
	if _, limited := ctx.Deadline(); s.NodeLimit == 0 && s.open != nil && !limited {
		return openNodes
	}
	return s.NodeLimit
}

// checkOpen refuses a solution in which an argument with no bound has run away.
func (s *state) checkOpen() error {
	m, x := s.Original, s.result.Point
	if s.open == nil || x == nil {
		return nil
	}
	far := slices.Clone(m.Vars)
	for id, v := range far {
		if math.Abs(x[id]-min(max(0, v.Lower), v.Upper)) < runaway {
			far[id] = ir.Var{}
		} else if x[id] < 0 {
			far[id].Upper = 0
		}
	}
	if f, id, found := m.OpenArgument(verify.FunctionsInForce(m, x), far); found && !s.isBounded(id) {
		return m.MissingBound(f, id, far[id], diag.Errorf).Hint("the objective keeps improving as it runs away")
	}
	return nil
}

// isBounded reports whether a variable's bounds follow from the model and its best solution.
func (s *state) isBounded(id ir.VarID) bool {
	m := s.Original.Derive()
	m.LimitObjective(math.Inf(-1), s.best+s.rule.tolerance(s.best))
	tight, feasible := compile.Presolve(m)
	return feasible && !math.IsInf(tight.Vars[id].Upper-tight.Vars[id].Lower, 0)
}

// findRay follows up SCIP's word that a problem is unbounded, or infeasible. It sets the runaway variables if there is a
// solution, and a ray from it on which the arguments of functions stand still.
func (s *state) findRay(ctx context.Context, p *milp.Problem) (bound float64, err error) {
	if s.result.Point == nil {
		aimless := *p
		aimless.Cost = make([]float64, len(p.Cost))
		if answer, err := s.attempt(ctx, &aimless, solver.Settings{Seed: s.Seed, NodeLimit: s.nodeLimit(ctx)}); answer.Verdict == solver.Infeasible {
			return math.Inf(1), err
		}
	}
	if s.result.Point != nil {
		result, err := mip.Solve(ctx, mip.Request{Original: directions(s.Original, s.result.Point), Solver: scip.Solver{}, Threads: 1})
		if err != nil {
			return 0, err
		}
		s.result.Runaway = result.Runaway
	}
	if s.result.Runaway == nil && s.open != nil && ctx.Err() == nil {
		err = s.Original.MissingBound(s.open.in, s.open.id, s.open.Var, diag.Errorf).Hint("without it, the objective may improve for ever")
	}
	return math.Inf(-1), err
}

// directions returns the linear model of the ways in which a solution can move for ever, with its choices and the
// values of its functions held.
func directions(m *ir.Model, x []float64) *ir.Model {
	cone := held(m, x)
	cone.Functions, cone.Objective.Constant = nil, 0
	end := func(limit float64) float64 {
		if math.IsInf(limit, 0) {
			return limit
		}
		return 0
	}
	for id, v := range m.Vars {
		cone.Vars[id] = ir.Var{Lower: end(v.Lower), Upper: end(v.Upper), Origin: v.Origin}
	}
	for id, row := range cone.Rows {
		cone.Rows[id].Lower, cone.Rows[id].Upper = end(row.Lower), end(row.Upper)
	}
	for _, f := range verify.FunctionsInForce(m, x) {
		cone.Vars[f.Result].Lower, cone.Vars[f.Result].Upper = 0, 0
		for _, arg := range f.Args {
			cone.AddRow(ir.Row{Owner: ir.Global, Origin: m.Vars[f.Result].Origin}, arg.Terms)
		}
	}
	return cone
}

// Decide looks for any solution of a model that may lack bounds, within a limit on nodes. With neither a point nor
// infeasible, it could not tell.
func Decide(ctx context.Context, m *ir.Model, nodes int) (point []float64, infeasible bool, err error) {
	result, err := Solve(ctx, mip.Request{Original: m, Threads: 1, NodeLimit: nodes})
	if err == nil {
		return result.Point, result.Status == mip.Infeasible, nil
	}
	if _, aboutModel := errors.AsType[*diag.Diagnostic](err); !aboutModel && !errors.As(err, new(diag.List)) {
		return nil, false, err
	}
	s := newState(mip.Request{Original: m})
	s.limited(ctx)
	return s.result.Point, false, nil
}
