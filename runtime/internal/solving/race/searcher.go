package race

import (
	"context"
	"math"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/search"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// slice is the work between two looks at the board: about a millisecond.
	slice = 400_000
	// packingShare is how many slices the packers get for each one of the search.
	packingShare = 6
	// guessedWork is spent, at most, within bounds that were guessed: there, failure proves nothing.
	guessedWork = 1_000_000_000
)

// stage is one rounding of the model. An exact model needs only the first.
type stage struct {
	rounding grid.Options
	// hopeful ends the stage at the first point that is no solution as good as it seemed.
	hopeful bool
}

var stages = []stage{
	{rounding: grid.Options{Outer: true}, hopeful: true},
	{},
	{rounding: grid.Options{Outer: true}},
	{rounding: grid.Options{Outer: true, Fine: true}},
}

// searcher runs the search, and the packers that serve it, through the stages.
type searcher struct {
	board   *board
	model   *ir.Model
	without Levers
	seed    uint64

	*plan
	stage   int
	rebuilt bool // the plan has the bounds that follow from a solution
	search  *search.Search
	packers []*packer
	known   float64 // the best value that the search has been told of
	shaved  int32   // the bound that needed no branching
	turn    int
	work    int64
}

func (r *race) newSearcher(ctx context.Context, number int) *searcher {
	s := &searcher{board: r.board, model: r.request.Original, without: r.without}
	s.seed = uint64(r.request.Seed) + uint64(number)<<32
	s.begin(ctx, r.plan)
	return s
}

// begin starts the search on a plan. With none, the searcher is finished.
func (s *searcher) begin(ctx context.Context, p *plan) {
	if s.plan, s.search, s.packers = p, nil, nil; p == nil {
		return
	}
	s.search, s.known = search.New(ctx, p.grid, p.structure, s.seed), math.Inf(1)
	s.search.Shave()
	s.packers = newPackers(s.search, p.structure.Packings, s.seed)
	s.shaved = s.search.Bound()
	s.publish()
}

func (s *searcher) enter(ctx context.Context, stage int, implied []ir.Var) {
	if s.stage = stage; stage >= len(stages) {
		s.begin(ctx, nil)
		return
	}
	options := stages[stage].rounding
	options.Implied = implied
	s.begin(ctx, newPlan(s.model, options, s.without))
}

// run works until the given amount is spent, and reports whether there is more to do.
func (s *searcher) run(ctx context.Context, work int64) bool {
	for spent := int64(0); s.search != nil && spent < work && ctx.Err() == nil; spent += slice {
		s.listen(ctx)
		if s.search != nil {
			s.step(ctx)
		}
	}
	return s.search != nil
}

// listen passes on what the board knows. The first solution also replaces any bounds that were guessed.
func (s *searcher) listen(ctx context.Context) {
	now := s.board.read()
	if now.point != nil && !s.rebuilt && (s.grid.Boxed || s.grid.Rough) {
		s.rebuilt = true
		if s.enter(ctx, s.stage, impliedBounds(upTo(s.model, s.board.asGood(now.best)))); s.search == nil {
			return
		}
	}
	countsSteps := s.countsSteps()
	if now.best < s.known {
		cutoff := s.board.cutoff(now.best)
		if countsSteps && s.board.gap == mip.DefaultGap {
			cutoff = now.best
		}
		s.known = now.best
		s.search.Improve(s.grid.Below(cutoff), s.grid.Values(now.point))
	}
	if countsSteps && !math.IsInf(now.bound, 0) && !s.without.Has(Integral) {
		least := s.grid.Below(now.bound-s.board.noise(now.bound)) + 1
		s.search.Require(grid.Lit{Ref: s.grid.Objective, Min: least})
	}
}

func (s *searcher) step(ctx context.Context) {
	var values []int32
	if packer := s.nextPacker(); packer != nil {
		values = packer.run(s.search, slice)
	} else {
		values = s.search.Run(slice)
	}
	s.work += slice
	disappoints := values != nil && !s.accept(ctx, values)
	s.publish()
	switch {
	case s.search.Stuck() || s.grid.Boxed && !s.proves() && s.work > guessedWork:
		s.begin(ctx, nil)
	case s.search.Exhausted() && s.grid.Exact && values == nil:
		s.begin(ctx, nil)
	case s.search.Exhausted() && s.stage == 0 && !disappoints && !s.grid.Exact:
		s.enter(ctx, len(stages)-1, s.implied)
	case s.grid.Exact:
	case s.search.Exhausted() || disappoints && stages[s.stage].hopeful:
		s.enter(ctx, s.stage+1, s.implied)
	}
}

// nextPacker returns the packer whose turn it is, or nil if it is the search's.
func (s *searcher) nextPacker() *packer {
	s.turn++
	for k := range s.packers {
		if p := s.packers[(s.turn+k)%len(s.packers)]; !p.done && s.turn%(packingShare+1) != 0 {
			return p
		}
	}
	return nil
}

// accept checks a point of the grid against the model and offers it, mended by an LP where that can help. It
// reports whether the result is as good as the grid promised.
func (s *searcher) accept(ctx context.Context, values []int32) bool {
	objective, guess := values[s.grid.Objective], s.grid.Point(values)
	s.search.Improve(objective-1, values)
	point, ok := verify.Clean(s.model, guess)
	value := math.Inf(1)
	if !ok || !s.grid.Regular {
		// If the LP cannot run, HiGHS's own lane reports why.
		if polished, _ := mip.Polish(ctx, s.model, guess); polished != nil {
			point, ok = polished, true
		}
	}
	if ok {
		value = s.board.offer(point, BySearch)
	}
	return ok && s.board.cutoff(value) <= s.grid.Bound(objective)
}

// publish puts the search's bound on the board, if it holds for the model.
func (s *searcher) publish() {
	if !s.proves() {
		return
	}
	bound, by := s.search.Bound(), BySearch
	if bound <= s.shaved {
		by = ByBound
	}
	if bound > s.grid.Upper(s.grid.Objective) {
		s.board.raise(math.Inf(1), by)
	} else {
		s.board.raise(s.grid.Bound(bound), by)
	}
}
