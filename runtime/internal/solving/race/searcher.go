package race

import (
	"context"
	"math"
	"time"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/shape"
	"gdpl/runtime/internal/solving/team"
	"gdpl/runtime/internal/solving/verify"
)

// guessedWork is spent, at most, within bounds that were guessed: there, failure proves nothing.
const guessedWork = 1_000_000_000

// searcher runs a worker through the stages, and stands between it and the model as written.
type searcher struct {
	incumbent *incumbent
	model     *ir.Model
	role      team.Role
	seed      uint64
	loan      *loan // nil if HiGHS has a core of its own
	spare     *loan // nil unless the portfolio may borrow this one's core too
	givesWay  bool  // it has no core of its own
	lends     bool  // the core that HiGHS borrows is this one's

	course *course
	leg
	worker *team.Worker
	known  float64 // the best value that the worker has been told of
	work   int64
}

func (r *race) newSearcher(ctx context.Context, number, count int) *searcher {
	s := &searcher{incumbent: r.incumbent, model: r.request.Original, course: &r.course}
	if s.seed = uint64(r.request.Seed) + uint64(number)<<32; count > 1 {
		s.role = team.Proving + team.Role(number%2)
	}
	s.follow(ctx)
	return s
}

// follow takes up the course's leg, if it is a new one. With no plan, the searcher is finished.
func (s *searcher) follow(ctx context.Context) {
	if now := s.course.current(); now != s.leg {
		if s.leg, s.worker = now, nil; now.plan != nil {
			s.worker, s.known = now.team.Worker(ctx, s.role, s.seed), math.Inf(1)
		}
	}
}

func (s *searcher) enter(ctx context.Context, stage int, implied func() []ir.Var) {
	s.course.advance(ctx, s.leg, stage, implied)
	s.follow(ctx)
}

// run works until the given amount is spent, and reports whether there is more to do.
func (s *searcher) run(ctx context.Context, work int64) bool {
	for began := s.work; s.worker != nil && s.work-began < work && !isOver(ctx); {
		s.takeRole()
		stepped := time.Now()
		if s.listen(ctx); s.worker != nil {
			s.step(ctx)
		}
		s.giveWay(ctx, time.Since(stepped))
	}
	return s.worker != nil
}

// takeRole waits while HiGHS has this searcher's core, and stands in for the one whose core HiGHS has.
func (s *searcher) takeRole() {
	if s.spare != nil {
		s.spare.wait()
	}
	switch {
	case s.loan == nil:
	case s.lends && s.loan.isOut.Load():
		s.loan.wait()
	case s.loan.isOut.Load():
		s.worker.Become(team.Alone)
	default:
		s.worker.Become(s.role)
	}
}

// giveWay rests after some work, while the portfolio holds the best solution and the best bound.
func (s *searcher) giveWay(ctx context.Context, worked time.Duration) {
	if !s.givesWay {
		return
	}
	if now := s.incumbent.read(); now.finder == ByHiGHS && now.bounder == ByHiGHS {
		rest(ctx, idleFactor*worked, nil)
	}
}

// listen passes on what the race knows. The first solution also replaces any bounds that were guessed.
func (s *searcher) listen(ctx context.Context) {
	now := s.incumbent.read()
	s.follow(ctx)
	if s.worker != nil && now.point != nil && !s.rebuilt && (s.grid.HasArtificialBounds() && !s.proves() || s.grid.Rough) {
		s.enter(ctx, s.stage, func() []ir.Var { return impliedBounds(ctx, upTo(s.normal.Model, s.incumbent.rule.AsGood(now.best))) })
	}
	if s.worker == nil {
		return
	}
	if now.best < s.known {
		cutoff := s.incumbent.cutoff(now.best)
		if s.countsSteps() && !s.incumbent.rule.IsLoose() {
			cutoff = now.best
		}
		s.known = now.best
		s.worker.Adopt(s.grid.Below(now.best)+1, func() grid.Box { return s.grid.Nearest(s.normal.Forward(now.point)) })
		s.worker.Limit(s.grid.Below(cutoff))
	}
	if s.countsSteps() && !math.IsInf(now.bound, 0) && !s.course.without.Has(Integral) {
		s.worker.Raise(s.grid.Below(now.bound-s.incumbent.rule.Noise(now.bound)) + 1)
	}
}

func (s *searcher) step(ctx context.Context) {
	solution, work := s.worker.Run()
	s.work += work
	disappoints := solution != nil && !s.accept(ctx, solution)
	s.publish()
	switch isExhausted := s.worker.Exhausted(); {
	case s.worker.Stuck() || s.grid.HasArtificialBounds() && !s.proves() && s.work > guessedWork:
		s.worker = nil
	case isExhausted && s.grid.Exact && solution == nil:
		s.enter(ctx, len(stages), nil)
	case isExhausted && s.stage == 0 && !disappoints && !s.grid.Exact:
		s.enter(ctx, len(stages)-1, nil)
	case s.grid.Exact:
	case isExhausted || disappoints && stages[s.stage].hopeful:
		s.enter(ctx, s.stage+1, nil)
	}
}

// accept checks a point of the grid against the model and offers it, polished by an LP where that can help. It
// reports whether the result is as good as the grid promised.
func (s *searcher) accept(ctx context.Context, solution grid.Box) bool {
	guess := s.normal.Back(s.grid.Point(solution))
	point, ok := verify.Clean(s.model, guess)
	value := math.Inf(1)
	if !ok || !s.grid.Regular && (!s.grid.Exact || len(shape.Of[shape.Network](s.structure)) == 0) {
		// If the LP cannot run, HiGHS's own lane reports why.
		if polished, _ := mip.Polish(ctx, s.model, guess); polished != nil {
			point, ok = polished, true
		}
	}
	if ok {
		value = s.incumbent.offer(point, BySearch)
	}
	return ok && s.incumbent.cutoff(value) <= s.grid.Bound(solution[s.grid.Objective])
}

// publish passes the worker's bound on, if it holds for the model.
func (s *searcher) publish() {
	if !s.proves() {
		return
	}
	bound, isDirect := s.worker.Bound()
	by := BySearch
	if isDirect {
		by = ByBound
	}
	if bound > s.grid.Lower.Upper(s.grid.Objective) {
		s.incumbent.raise(math.Inf(1), by)
	} else {
		s.incumbent.raise(s.grid.Bound(bound), by)
	}
}
