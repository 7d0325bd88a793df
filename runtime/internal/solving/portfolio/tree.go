package portfolio

import (
	"context"
	"math"
	"time"

	"gdpl/runtime/internal/solving/branch"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// A tree with no cuts stands no chance on a problem with more entries or integers than these.
	mostTreeEntries, mostTreeIntegers = 10_000, 400
	// For each second of the heuristics a tree gets hopefulShare, while it looks like ending within horizon times the
	// time so far. The estimate is rough, so it gets as much as they do during its trial and up to farHorizon, and only
	// beyond that next to nothing.
	hopefulShare, hopelessShare = 5, 0.05
	horizon, farHorizon, trial  = 100, 20_000, 300 * time.Millisecond
	// margin is the share of the tolerance that a cut-off gives up; the rest absorbs rounding.
	margin = 0.5
)

// tree is a second attempt at the proof, by branch and bound on the disjunctions.
type tree struct {
	*branch.Tree
	p           *portfolio
	began       time.Time
	spent, owed time.Duration
}

// newTree returns nil if a tree stands no chance.
func (p *portfolio) newTree(ctx context.Context, f formulation) *tree {
	if len(f.problem.Col) > mostTreeEntries || f.problem.Size().Integer > mostTreeIntegers {
		return nil
	}
	lp, err := branch.Load(ctx, p.Solver, p.Original, f.model, f.problem)
	if err != nil {
		return nil
	}
	t := &tree{p: p, began: time.Now()}
	t.Tree = branch.NewTree(lp, t)
	return t
}

// Cutoff implements branch.Goal.
func (t *tree) Cutoff() float64 {
	_, value := t.p.incumbent.Best()
	if math.IsInf(value, 0) {
		return value
	}
	return t.p.incumbent.rule.Cutoff(value, margin)
}

// Found implements branch.Goal.
func (t *tree) Found(ctx context.Context, x []float64) {
	if point, _ := mip.Polish(ctx, t.p.Original, x); point != nil {
		t.p.incumbent.Offer(point, t.p.incumbent.sense*verify.Objective(t.p.Original, point))
	}
}

// run takes the tree's share of the time, after the heuristics have had some. It reports whether that ends the solve.
func (t *tree) run(ctx context.Context, others time.Duration) bool {
	share := hopelessShare
	if left := float64(t.spent) * (1 - t.Progress()) / t.Progress() / float64(time.Since(t.began)); left < horizon {
		share = hopefulShare
	} else if left < farHorizon || t.spent < trial {
		share = 1
	}
	exhausted := false
	for t.owed += time.Duration(share * float64(others)); t.owed > 0 && !exhausted && ctx.Err() == nil; {
		began := time.Now()
		exhausted = t.Step(ctx)
		t.spent, t.owed = t.spent+time.Since(began), t.owed-time.Since(began)
	}
	c := t.p.incumbent
	if _, value := c.Best(); !exhausted || !c.rule.Proves(c.rule.Lift(t.Bound()), value) || c.rule.Refutes(value, t.Bound()) {
		return false
	}
	c.raise(t.Bound())
	t.p.finish()
	return true
}
