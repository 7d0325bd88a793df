package search_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gdpl/runtime/internal/solving/audit"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/search"
	"gdpl/runtime/internal/solving/shape"
)

const turn = 100_000

func empty() *grid.Problem {
	return &grid.Problem{Lower: grid.Box{0, 0}, Boolean: []bool{true}, Batch: 1}
}

// small returns a problem with every kind of constraint, and few enough points to list them.
func small(seed int) *grid.Problem {
	random, p := rand.New(rand.NewPCG(uint64(seed), 0)), empty()
	var wide []grid.Ref
	var truths []grid.Lit
	for range 3 {
		wide = append(wide, p.AddVar(-random.Int32N(3), 2+random.Int32N(3)))
	}
	for range 4 {
		truths = append(truths, p.AddBoolean())
	}
	side := func(r grid.Ref) grid.Ref { return r ^ grid.Ref(random.IntN(2)) }
	truth := func() grid.Lit { return grid.Truth(side(truths[random.IntN(len(truths))].Ref)) }
	for range 4 {
		order := random.Perm(len(wide))
		a, b, c := wide[order[0]], wide[order[1]], wide[order[2]]
		p.Edges = append(p.Edges, grid.Edge{From: a, To: side(b), Gap: random.Int32N(5) - 2, If: truth()})
		p.Clauses = append(p.Clauses, []grid.Lit{truth(), truth(), {Ref: side(c), Min: random.Int32N(4) - 1}})
		sum := grid.Sum{Max: random.Int64N(9) - 1, If: []grid.Lit{{}, truth(), truth()}[random.IntN(3)]}
		for _, r := range []grid.Ref{a, c, truth().Ref} {
			sum.Terms = append(sum.Terms, grid.Term{Ref: side(r), Coef: 1 + random.Int64N(3)})
		}
		p.Sums = append(p.Sums, sum)
	}
	p.Objective = side(wide[0])
	p.Costs = []grid.Term{{Ref: p.Objective, Coef: 1}}
	return p
}

// solutionsOf lists the solutions, and gives the optimum.
func solutionsOf(p *grid.Problem) (solutions []grid.Box, optimum int32) {
	point, optimum := slices.Clone(p.Lower), audit.NoSolution
	var visit func(r grid.Ref)
	visit = func(r grid.Ref) {
		if int(r) < len(point) {
			for value := p.Lower[r]; value <= p.Lower.Upper(r); value++ {
				point.Fix(r, value)
				visit(r + 2)
			}
		} else if audit.Satisfies(p, point) {
			solutions, optimum = append(solutions, slices.Clone(point)), min(optimum, point[p.Objective])
		}
	}
	visit(0)
	return solutions, optimum
}

// shop returns the tasks of one machine, as orderings alone, with the least makespan: the sum of their sizes.
func shop(tasks int32) (p *grid.Problem, optimum int32) {
	p = empty()
	p.Objective = p.AddVar(0, 10_000)
	p.Costs, p.Regular = []grid.Term{{Ref: p.Objective, Coef: 1}}, true
	var starts []grid.Ref
	for size := int32(1); size <= tasks; size++ {
		start := p.AddVar(0, 10_000)
		for k, other := range starts {
			first := p.AddBoolean()
			p.Edges = append(p.Edges, grid.Edge{From: start, To: other, Gap: size, If: first},
				grid.Edge{From: other, To: start, Gap: int32(k + 1), If: first.Not()})
		}
		starts, optimum, p.Edges = append(starts, start), optimum+size, append(p.Edges, grid.Edge{From: start, To: p.Objective, Gap: size})
	}
	return p, optimum
}

// minimise runs a search to its end, and returns the objective of its last solution.
func minimise(t *testing.T, p *grid.Problem, s *search.Search) int32 {
	best := int32(audit.NoSolution)
	for s.Shave(); !s.Exhausted() && !s.Stuck(); {
		if solution := s.Run(turn); solution != nil {
			if !audit.Satisfies(p, solution) || solution[p.Objective] >= best {
				t.Errorf("%v is no solution, or no better than %d", solution, best)
			}
			best = solution[p.Objective]
			s.Improve(best-1, solution)
		}
	}
	return best
}

func TestEveryStepKeepsEverySolutionOfInterest(t *testing.T) {
	checked := map[string]int{}
	for seed := range 400 {
		p := small(seed)
		solutions, want := solutionsOf(p)
		auditor := audit.New(p, solutions...)
		s := search.New(t.Context(), shape.Structure{Problem: p}, search.Options{Seed: uint64(seed), Auditor: auditor})
		for r := range grid.Ref(len(p.Lower)) { // questions under assumptions teach it more than one descent would
			l := grid.Lit{Ref: r, Min: p.Lower.Upper(r)}
			exists := slices.ContainsFunc(solutions, func(solution grid.Box) bool { return solution.Holds(l) })
			if found := s.Try([]grid.Lit{l}, 1000); (found != nil) != exists || exists && (!found.Holds(l) || !audit.Satisfies(p, found)) {
				t.Fatalf("seed %d: got %v for %v", seed, found, l)
			}
		}
		if got := minimise(t, p, s); got != want || solutions != nil && s.Bound() != want || len(auditor.Faults()) > 0 {
			t.Fatalf("seed %d: got %d with the bound %d, want %d\n%s", seed, got, s.Bound(), want, auditor.Faults())
		}
		for kind, count := range auditor.Checked() {
			checked[kind] += count
		}
	}
	for _, kind := range []string{"learned", "grid.Edge", "grid.Sum", "[]grid.Lit"} {
		if checked[kind] < 1000 {
			t.Errorf("too little was checked: %v", checked)
		}
	}
}

func TestACycleIsRefutedWithoutClimbingItsDomains(t *testing.T) {
	p := empty()
	times := []grid.Ref{p.AddVar(0, grid.Limit), p.AddVar(0, grid.Limit), p.AddVar(0, grid.Limit)}
	var all []grid.Lit
	for k, from := range times {
		all = append(all, p.AddBoolean())
		p.Edges = append(p.Edges, grid.Edge{From: from, To: times[(k+1)%len(times)], Gap: 1, If: all[k]})
	}
	auditor := audit.New(p)
	s := search.New(t.Context(), shape.Structure{Problem: p}, search.Options{Auditor: auditor})
	if s.Try(all, 10) != nil || s.Stuck() || s.Try(all[1:], 10) == nil || auditor.Checked()["[]grid.Edge"] == 0 || len(auditor.Faults()) > 0 {
		t.Errorf("stuck is %v, after %v\n%s", s.Stuck(), auditor.Checked(), auditor.Faults())
	}
}

func TestALongProofForgetsNoClauseThatItNeeds(t *testing.T) {
	p, want := shop(8)
	if got := minimise(t, p, search.New(t.Context(), shape.Structure{Problem: p}, search.Options{})); got != want {
		t.Errorf("got %d, want %d", got, want)
	}
}

func TestAClauseFromAnotherSearchBringsItsCeiling(t *testing.T) {
	p, optimum := shop(5)
	var exchange search.Exchange
	options := search.Options{Exchange: &exchange}
	listener, teller := search.New(t.Context(), shape.Structure{Problem: p}, options), search.New(t.Context(), shape.Structure{Problem: p}, options)
	teller.Improve(optimum-1, nil)
	minimise(t, p, teller)
	if minimise(t, p, listener); listener.Bound() != optimum {
		t.Errorf("got the bound %d, want %d", listener.Bound(), optimum)
	}
}

func TestSearchesSideBySideProveTheOptimum(t *testing.T) {
	p, want := shop(7)
	var exchange search.Exchange
	var group sync.WaitGroup
	found := make([]int32, 3)
	for k := range found {
		group.Go(func() {
			s := search.New(t.Context(), shape.Structure{Problem: p}, search.Options{Seed: uint64(k), Exchange: &exchange})
			if found[k] = minimise(t, p, s); s.Bound() != want {
				t.Errorf("got the bound %d, want %d", s.Bound(), want)
			}
		})
	}
	if group.Wait(); slices.Min(found) != want {
		t.Errorf("got %v, want %d", found, want)
	}
}

func TestAStoppedSearchProvesNothing(t *testing.T) {
	p, optimum := shop(9)
	ctx, stop := context.WithCancel(t.Context())
	s := search.New(ctx, shape.Structure{Problem: p}, search.Options{})
	s.Improve(optimum-1, nil)
	s.Run(turn)
	stop()
	if s.Run(math.MaxInt32); !s.Stuck() || s.Exhausted() {
		t.Errorf("stuck is %v and exhausted is %v", s.Stuck(), s.Exhausted())
	}
}

func TestTheLargestNumbersDoNotOverflow(t *testing.T) {
	p := empty()
	low, high, choice := p.AddVar(-grid.Limit, grid.Limit), p.AddVar(-grid.Limit, grid.Limit), p.AddBoolean()
	p.Objective, p.Costs = high, []grid.Term{{Ref: high, Coef: 1}}
	p.Edges = []grid.Edge{{From: low, To: high, Gap: grid.Limit, If: choice}, {From: high, To: low, Gap: grid.Limit, If: choice.Not()}}
	p.Sums = []grid.Sum{{Terms: []grid.Term{{Ref: low, Coef: 1 << 26}, {Ref: high.Neg(), Coef: 1 << 26}}, Max: 1 << 55}}
	auditor := audit.New(p)
	if got := minimise(t, p, search.New(t.Context(), shape.Structure{Problem: p}, search.Options{Auditor: auditor})); got != -grid.Limit || len(auditor.Faults()) > 0 {
		t.Errorf("got %d, want %d\n%s", got, -grid.Limit, auditor.Faults())
	}
}
