package solve

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/conflict"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/nonlinear"
	"gdpl/runtime/internal/solving/race"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// defaultConflictTime is as long as one waits for an explanation that one did not ask for. On one thread, where the
	// clock decides nothing, conflictWork takes its place, and lasts about as long.
	defaultConflictTime, conflictWork = 5 * time.Second, 20_000_000

	// testNodes keeps one hard test from taking all of that.
	testNodes = 2000
)

// boxRadius is wide enough for most counts, and keeps the Ms that it gives small enough to trust.
const boxRadius = 1e4

// explainInfeasible adds a conflict to an outcome. The verdict stands if that fails, so failures are warnings.
func explainInfeasible(ctx context.Context, m *ir.Model, o Options, outcome *Outcome) {
	limit, work := cmp.Or(o.ConflictTime, defaultConflictTime), math.MaxInt
	if o.Threads == 1 && o.ConflictTime == 0 {
		limit, work = math.MaxInt64, conflictWork
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	if warning := blameOwnM(ctx, m); warning != nil {
		outcome.Warnings = append(outcome.Warnings, warning)
		return
	}
	set, err := conflict.Find(ctx, m, feasible, work)
	if err != nil {
		outcome.Warnings = append(outcome.Warnings,
			diag.Warnf(ast.Span{}, "cannot look for the conflict: %s", diag.From(err)[0].Message))
	}
	outcome.Conflict = set
}

// feasible is the oracle of the search for a conflict.
func feasible(ctx context.Context, m *ir.Model) (conflict.Verdict, error) {
	if m.IsNonlinear() {
		point, infeasible, err := nonlinear.Decide(ctx, m, testNodes)
		return conflict.Verdict{Infeasible: infeasible, Point: point}, err
	}
	if point, infeasible := race.Decide(ctx, m); point != nil || infeasible {
		return conflict.Verdict{Infeasible: infeasible, Point: point}, nil
	}
	return decide(ctx, m)
}

// decide asks HiGHS, but never about an unbounded integer. Dropping bounds makes many, and where they have no whole
// solution HiGHS can allocate without end. So it looks for a solution with such integers in a box, and then for a
// proof with them continuous. What neither settles is left undecided.
func decide(ctx context.Context, m *ir.Model) (conflict.Verdict, error) {
	tight, feasible := compile.PresolveContext(ctx, m)
	if !feasible {
		return conflict.Verdict{Infeasible: true}, nil
	}
	boxed, relaxed := tight.Derive(), tight.Derive()
	boxed.Vars, relaxed.Vars = slices.Clone(tight.Vars), slices.Clone(tight.Vars)
	for id, v := range tight.Vars {
		if v.Integer && math.IsInf(v.Upper-v.Lower, 0) {
			centre := min(max(0, v.Lower), v.Upper)
			boxed.Vars[id].Lower, boxed.Vars[id].Upper = max(v.Lower, centre-boxRadius), min(v.Upper, centre+boxRadius)
			relaxed.Vars[id].Integer = false
		}
	}
	verdict, err := ask(ctx, boxed)
	if err != nil || verdict.Point != nil || slices.Equal(boxed.Vars, tight.Vars) {
		return verdict, err
	}
	verdict, err = ask(ctx, relaxed)
	if point, ok := verify.Clean(m, verdict.Point); ok {
		return conflict.Verdict{Point: point}, err
	}
	return conflict.Verdict{Infeasible: verdict.Infeasible, Nodes: verdict.Nodes}, err
}

func ask(ctx context.Context, m *ir.Model) (conflict.Verdict, error) {
	result, err := mip.Solve(ctx, mip.Request{Original: m, BranchOnMissingBounds: true, Threads: 1, NodeLimit: testNodes})
	if err != nil {
		return conflict.Verdict{}, err
	}
	return conflict.Verdict{Infeasible: result.Status == Infeasible, Point: result.Point, Nodes: result.Nodes}, nil
}

// blameOwnM returns a warning unless the model is infeasible whatever Ms the user chose.
func blameOwnM(ctx context.Context, m *ir.Model) *diag.Diagnostic {
	first := slices.IndexFunc(m.Disjunctions, func(d ir.Disjunction) bool { return d.M != 0 })
	if first < 0 {
		return nil
	}
	safe := m.Derive()
	safe.Objective, safe.Disjunctions = ir.Objective{Origin: ir.NoOrigin}, slices.Clone(m.Disjunctions)
	for id := range safe.Disjunctions {
		safe.Disjunctions[id].M = 0
	}
	span := m.SiteOf(m.Disjunctions[first].Origin).Span
	switch verdict, _ := feasible(ctx, safe); { // an error leaves it undecided
	case verdict.Infeasible:
		return nil
	case verdict.Point != nil:
		return diag.Warnf(span, "the model has solutions, but an M given with bigm(M) is too small and cuts them all off")
	default:
		return diag.Warnf(span, "the model may be infeasible only because an M given with bigm(M) is too small")
	}
}
