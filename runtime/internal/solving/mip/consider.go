package mip

import (
	"cmp"
	"context"
	"math"
	"time"

	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

// choice is a point's integer values, with the verdict of the LP over the rest.
type choice struct {
	point   []float64
	verdict solver.Verdict
}

// consider makes what it can of a point from HiGHS or the user: a better solution, a proof that the model is
// unbounded, or nothing. It returns the verdict on the point's integer values.
func (s *state) consider(ctx context.Context, x []float64) solver.Verdict {
	m := s.Original
	x = verify.Round(m, x)
	if s.repeats(x) {
		return s.lastChoice.verdict
	}
	ctx, cancel := WithGrace(ctx)
	defer cancel()
	point, verdict, err := s.engine.on(m).polish(ctx, x)
	s.err, s.lastChoice = cmp.Or(s.err, err), choice{x, verdict}
	if verdict == solver.Unbounded {
		point = s.anyPoint(ctx, x)
	}
	if point == nil {
		var ok bool
		if point, ok = verify.Clean(m, x); !ok {
			return verdict
		}
	}
	// HiGHS can miss a ray that gains little, so the first solution is tried for one whatever its verdict.
	if (verdict == solver.Unbounded || !s.rayTried) && s.result.Runaway == nil && m.Objective.MayRunAway(m.Vars) {
		s.result.Runaway, err = s.engine.on(m).findRay(ctx, chosenRows(m, point))
		s.err, s.rayTried = cmp.Or(s.err, err), true
	}
	if verdict == solver.Unbounded && s.result.Runaway == nil {
		s.err = cmp.Or(s.err, s.engine.on(m).outOfRange(chosenRows(m, point)))
	}
	if s.result.Runaway == nil {
		s.improve(point, verify.Objective(m, point))
	}
	return verdict
}

// repeats reports whether a point has the integer values of the last one that was polished to the end.
func (s *state) repeats(x []float64) bool {
	if s.lastChoice.verdict != solver.Optimal {
		return false
	}
	for id, v := range s.Original.Vars {
		if v.Integer && x[id] != s.lastChoice.point[id] {
			return false
		}
	}
	return true
}

// anyPoint polishes a point with no regard to the objective.
func (s *state) anyPoint(ctx context.Context, x []float64) []float64 {
	aimless := *s.Original
	aimless.Objective.Terms = nil
	point, _, err := s.engine.on(&aimless).polish(ctx, x)
	s.err = cmp.Or(s.err, err)
	return point
}

// improve keeps a checked solution unless there is a better one. On a tie the later one is kept, so that the result
// does not depend on which of HiGHS's earlier points there was time to look at.
func (s *state) improve(point []float64, objective float64) {
	value := s.sense * objective
	if value > s.best+s.rule.Roundoff(value) {
		return
	}
	better := value < s.best
	s.best, s.result.Point, s.result.Objective = value, point, objective
	if s.contradicts(s.bound) {
		s.bound = math.Inf(-1)
	}
	if better && value <= s.limit && s.OnSolution != nil {
		s.OnSolution(point, objective)
	}
}

// WithGrace returns a context that ends a moment after another.
func WithGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(polishGrace, cancel) })
	return longer, func() {
		stop()
		cancel()
	}
}
