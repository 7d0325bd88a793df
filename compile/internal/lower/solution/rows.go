package solution

import (
	"context"
	"math"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// Duals gives, for each row of a model, the objective's change for a unit more on its binding side at a solution.
type Duals func(ctx context.Context, m *ir.Model, x []float64) ([]float64, error)

// rows is what is known of the rows of each origin. It is worked out when a command first asks.
type rows struct {
	duals, slacks map[ir.OriginID]float64
}

// Dual returns the objective's change for a unit more on a constraint's right-hand side. A constraint that became
// several rows moves them all.
func (s *Solution) Dual(ctx context.Context, c *emit.Instance, at ast.Node) float64 {
	if s == nil || s.x == nil {
		s.FailUnsolved(at)
	}
	if s.duals == nil {
		if s.Duals == nil {
			fail.At(at, "%s has no value: no solver is at hand", fail.Excerpt(at))
		}
		duals, err := s.Duals(ctx, s.Finished, s.x)
		if ctx.Err() != nil {
			panic(&fail.Failure{Cause: fail.Interrupt})
		}
		if err != nil {
			fail.At(at, "%s has no value: %v", fail.Excerpt(at), err)
		}
		s.duals = map[ir.OriginID]float64{}
		for id, row := range s.Finished.Rows {
			s.duals[emit.Unfolded(s.Finished, row.Origin)] += duals[id]
		}
	}
	if c.Mirrored {
		return value.Snap(0 - s.duals[c.Origin])
	}
	return value.Snap(s.duals[c.Origin])
}

// Slack returns how far a constraint is from its nearest limit. It is negative for one that is not in force, and is missed.
func (s *Solution) Slack(c *emit.Instance, at ast.Node) float64 {
	if s == nil || s.x == nil {
		s.FailUnsolved(at)
	}
	if c.Origin == ir.NoOrigin {
		return c.Slack
	}
	if c.Limits != nil {
		return s.slackOfLimits(c.Limits)
	}
	if s.slacks == nil {
		s.slacks = map[ir.OriginID]float64{}
		for _, row := range s.Stated {
			slack := distance(row.Lower, s.affine(symbolic.Affine{Terms: s.Builder.TermsOf(row)}), row.Upper)
			if old, seen := s.slacks[row.Origin]; !seen || slack < old {
				s.slacks[row.Origin] = slack
			}
		}
	}
	slack, ok := s.slacks[c.Origin]
	if !ok {
		fail.At(at, "%s has no value: the constraint is an either-or, and has no one limit", fail.Excerpt(at))
	}
	return slack
}

func (s *Solution) slackOfLimits(limits []emit.Limit) float64 {
	slack := math.Inf(1)
	for _, l := range limits {
		lower, upper := -l.Constant, -l.Constant
		if l.Relation&concrete.Less != 0 {
			lower = math.Inf(-1)
		}
		if l.Relation&concrete.Greater != 0 {
			upper = math.Inf(1)
		}
		slack = min(slack, distance(lower, s.affine(symbolic.Affine{Terms: l.Terms}), upper))
	}
	return slack
}

func distance(lower, activity, upper float64) float64 {
	if value.Near(activity, lower) || value.Near(activity, upper) {
		return 0
	}
	return value.Snap(min(activity-lower, upper-activity))
}
