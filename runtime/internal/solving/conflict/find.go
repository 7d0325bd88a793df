package conflict

// The search is a deletion filter. It starts from the whole model and tries to leave out a run of members: if the
// rest is still infeasible they are gone for good, and otherwise it tries each half of the run. That takes about
// k log(n/k) tests for k members out of n, and what is kept is a true conflict at every moment, so it can stop at any.
//
// Statements go first, while every bound still helps, so the conflict names as few of them as it can. Then come
// the disjuncts declared alone, and last the bounds. Where presolve sees the infeasibility, a first round with
// presolve alone does most of the work with no solver.

import (
	"cmp"
	"context"
	"slices"

	"gdpl/compile"
	"gdpl/internal/ir"
)

// Verdict is an oracle's answer. With neither field set, it could not tell.
type Verdict struct {
	Infeasible bool
	Point      []float64 // a solution
	Nodes      int       // that it explored
}

// Oracle decides whether a model has a solution, within a limit of its own. The model has no objective, and may
// lack the bounds that a reformulation needs.
type Oracle func(ctx context.Context, m *ir.Model) (Verdict, error)

const (
	// A test counts as its model's size plus overhead, times firstNodes plus the nodes that it took.
	overhead, firstNodes = 100, 20

	// quickTests ends the round with presolve alone. It is enough for ten members in a million. A larger conflict is
	// better served by an oracle, whose points prove many members needed at once.
	quickTests = 200
)

type finder struct {
	*parts
	oracle Oracle
	needed []bool // proved: without it, the rest is feasible
	work   int    // that is left
	unsure bool   // whether a member is kept only because a test of it was not decided
}

// Find returns a conflict within a model that is known to be infeasible. When the context ends or the work is
// spent, it returns the smallest so far.
func Find(ctx context.Context, m *ir.Model, oracle Oracle, work int) (*Set, error) {
	f := &finder{parts: divide(m), work: work}
	f.needed = make([]bool, len(f.members))
	statements := []Kind{Constraint, Disjunction, Fix}

	f.quickRound(ctx, f.keptOf(statements...))
	f.oracle = func(ctx context.Context, sub *ir.Model) (Verdict, error) {
		if _, feasible := compile.PresolveContext(ctx, sub); !feasible {
			return Verdict{Infeasible: true}, nil
		}
		return oracle(ctx, sub)
	}
	if err := f.filter(ctx, f.keptOf(statements...)); err != nil {
		return nil, err
	}
	housed := f.housed()
	alone := slices.DeleteFunc(f.keptOf(Disjunct), func(part int) bool { return housed[part] })
	if err := f.filter(ctx, alone); err != nil {
		return nil, err
	}
	_, idle := f.build()
	f.keep(idle, false)
	if err := f.filter(ctx, f.keptOf(LowerBound, UpperBound)); err != nil {
		return nil, err
	}
	return f.set(housed), nil
}

// quickRound filters some parts with presolve for an oracle, if it can tell that the whole is infeasible.
func (f *finder) quickRound(ctx context.Context, run []int) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer func(work int) { f.work = work }(f.work)
	tests := 0
	f.oracle = func(_ context.Context, sub *ir.Model) (Verdict, error) {
		if tests++; tests == quickTests {
			cancel()
		}
		_, feasible := compile.PresolveContext(ctx, sub)
		return Verdict{Infeasible: !feasible}, nil
	}
	if whole, _ := f.test(ctx); whole.Infeasible {
		_ = f.filter(ctx, run) // this oracle has no errors
	}
	f.unsure = false
}

func (f *finder) test(ctx context.Context) (Verdict, error) {
	sub, _ := f.build()
	verdict, err := f.oracle(ctx, sub)
	f.work -= (overhead + len(sub.Vars) + len(sub.Rows)) * (firstNodes + verdict.Nodes)
	return verdict, err
}

// filter leaves out as many of some parts as it can.
func (f *finder) filter(ctx context.Context, run []int) error {
	run = slices.DeleteFunc(slices.Clone(run), func(part int) bool { return f.needed[part] })
	if len(run) == 0 {
		return nil
	}
	if ctx.Err() != nil || f.work <= 0 {
		f.unsure = true
		return nil //nolint:nilerr // what is kept is still a conflict
	}
	f.keep(run, false)
	verdict, err := f.test(ctx)
	if verdict.Infeasible {
		return nil
	}
	f.keep(run, true)
	switch {
	case err != nil:
		return err
	case len(run) > 1:
		if err := f.filter(ctx, run[len(run)/2:]); err != nil {
			return err
		}
		return f.filter(ctx, run[:len(run)/2])
	case verdict.Point == nil:
		f.unsure = true
	default:
		f.rotate(ctx, run[0], verdict.Point)
	}
	return nil
}

// set lists what is kept: the statements in the order of the source, and then the bounds.
func (f *finder) set(housed map[int]bool) *Set {
	set := &Set{Minimal: !f.unsure}
	for part, member := range f.members {
		if f.kept[part] && !housed[part] {
			set.Members = append(set.Members, member)
		}
	}
	slices.SortStableFunc(set.Members, func(a, b Member) int {
		first, second := f.model.SiteOf(a.Origin).Span, f.model.SiteOf(b.Origin).Span
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(first.Start, second.Start), cmp.Compare(a.Origin, b.Origin))
	})
	return set
}

func rank(m Member) int {
	if m.Kind == LowerBound || m.Kind == UpperBound {
		return 1
	}
	return 0
}
