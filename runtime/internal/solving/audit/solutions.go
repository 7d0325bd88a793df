package audit

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/search"
	"gdpl/runtime/internal/solving/shape"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// conflicts is the effort on one question to the plain search.
	conflicts = 20_000
	// samples is how many times a further solution is looked for.
	samples = 12
)

// NoSolution is the optimum of a problem that has none.
const NoSolution = math.MaxInt32

// Examine solves a problem by the plain search, with no shape, and checks what was found in it: each shape and load row
// must hold in every solution, the orderings that were added must lose none, and the symmetry rules must keep the
// optimum. It returns an auditor that knows solutions which keep those rules, or nil if the problem is too hard.
func Examine(ctx context.Context, base *grid.Problem, s shape.Structure) (a *Auditor, optimum int32) {
	optimum, solutions, ok := solve(ctx, shape.Structure{Problem: base})
	kept, known, isSettled := solve(ctx, unabridged(base, s.Broken()))
	if !ok || !isSettled {
		return nil, 0
	}
	a = New(s.Problem, known...)
	a.judge("optimum", kept == optimum, "the added constraints and the symmetry rules change it from %d to %d", optimum, kept)
	whole := unabridged(base, s)
	extender := search.New(ctx, whole, search.Options{})
	for _, solution := range solutions {
		var values []grid.Lit
		for r, value := range solution {
			values = append(values, grid.Lit{Ref: grid.Ref(r), Min: value})
		}
		extended := extender.Try(values, conflicts)
		a.judge("solution", Satisfies(base, solution), "%v is none", solution)
		a.judge("extension", extended != nil || extender.Stuck(), "the added constraints lose %v", solution)
		for _, sequence := range shape.Of[shape.Sequence](s) {
			a.judge("sequence", extended == nil || hasOrder(sequence, extended, nil), "%v is no order of %+v", extended, sequence)
		}
	}
	claims{a, ctx, whole}.checkAll(s)
	return a, optimum
}

// unabridged returns a structure's problem with what was absorbed, and without the load rows. Of the shapes only the
// sequences stay, since they define their orderings.
func unabridged(base *grid.Problem, s shape.Structure) shape.Structure {
	whole := shape.Structure{Problem: s.Derive()}
	if whole.Sums = base.Sums; s.Absorbed != nil {
		whole.Edges, whole.Clauses = append(whole.Edges, base.Edges...), append(whole.Clauses, base.Clauses...)
	}
	for _, sequence := range shape.Of[shape.Sequence](s) {
		whole.Shapes = append(whole.Shapes, sequence)
	}
	return whole
}

// solve returns the optimum, with solutions of which at least half are looked for among the optimal ones.
func solve(ctx context.Context, s shape.Structure) (optimum int32, solutions []grid.Box, ok bool) {
	prover := search.New(ctx, s, search.Options{})
	for turns := 0; !prover.Exhausted(); turns++ {
		const work, mostTurns = 400_000, 500
		if turns == mostTurns || prover.Stuck() {
			return 0, nil, false
		}
		if solution := prover.Run(work); solution != nil {
			solutions = []grid.Box{withConverses(s.Problem, solution)}
			prover.Improve(solution[s.Objective]-1, solution)
		}
	}
	if solutions == nil {
		return NoSolution, nil, true
	}
	optimum = solutions[0][s.Objective]
	random, sampler := rand.New(rand.NewPCG(1, 1)), search.New(ctx, s, search.Options{})
	for k := range samples {
		assumed := []grid.Lit{grid.AtMost(s.Objective, optimum), anyBound(random, s.Lower), anyBound(random, s.Lower)}
		if solution := sampler.Try(assumed[k%2:][:2], conflicts); solution != nil && !sampler.Stuck() {
			solutions = append(solutions, withConverses(s.Problem, solution))
		}
	}
	return optimum, solutions, true
}

func anyBound(random *rand.Rand, box grid.Box) grid.Lit {
	r := grid.Ref(random.IntN(len(box)))
	return grid.Lit{Ref: r, Min: min(box[r]+1+random.Int32N(box.Upper(r)-box[r]+1)/2, box.Upper(r))}
}

// withConverses makes true each literal with a converse whose edge holds, which the search may leave open.
func withConverses(p *grid.Problem, solution grid.Box) grid.Box {
	for _, e := range p.Converses {
		if breaksEdge(solution, e) {
			solution.Fix(e.If.Ref.Plain(), 1)
		}
	}
	return solution
}

// CheckCuts checks that the known solutions of a model satisfy the cuts from its shapes.
func (a *Auditor) CheckCuts(source *ir.Model, m *grid.Model, s shape.Structure) {
	cut := shape.WithCuts(source, m, s)
	for _, solution := range a.known {
		if point := m.Point(solution); len(cut.Rows) > len(source.Rows) && verify.Check(source, point) == nil {
			broken := slices.IndexFunc(cut.Rows[len(source.Rows):], func(row ir.Row) bool {
				const tolerance = 1e-6
				return ir.Activity(cut.TermsOf(row), point) < row.Lower-tolerance*max(1, math.Abs(row.Lower))
			})
			a.judge("cut", broken < 0, "number %d loses %v", broken, point)
		}
	}
}
