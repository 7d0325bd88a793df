package portfolio

// On one thread all effort is counted and not timed, so that a run can be repeated exactly.

import (
	"context"
	"math"
	"time"

	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/primal"
)

const (
	// The heuristics go first, until they have failed in a row once for so many integers, or so often.
	integersPerFailure, mostFailures = 100, 4
	// They also stop within this share of the root bound, where a tree's own solutions are good.
	nearRoot = 0.02
	// The first turns of the trees and of the solver. Each round is so many times the last.
	firstTurn, firstNodes, growth = 500 * time.Millisecond, 100, 4
)

// inTurn gives the trees and the solver ever longer turns. Once the trees give up, the solver has all the time.
func (p *portfolio) inTurn(ctx context.Context, first formulation) (*mip.Result, error) {
	strong := p.strengthened(ctx, first)
	s := p.newSearch(ctx, strong, 0)
	defer s.Close()
	if s != nil {
		p.incumbent.raise(s.RootBound())
		for ctx.Err() == nil && s.Failures() <= min(s.Choices()/integersPerFailure, mostFailures) && !p.incumbent.isNear(nearRoot) {
			s.Step(ctx)
		}
	}
	narrow := p.narrowed(ctx, strong)
	p.beginFinal(ctx, narrow)
	g := &grower{portfolio: p}
	for length, nodes := firstTurn, firstNodes; ; length, nodes = growth*length, min(growth*nodes, math.MaxInt32) {
		if !g.growAlone(ctx, s, length) || 0 < p.NodeLimit && p.NodeLimit <= nodes {
			return p.prove(ctx, narrow, nil, p.NodeLimit)
		}
		if result, err := p.prove(ctx, narrow, nil, nodes); err != nil || result.Status != mip.Feasible && result.Status != mip.Unknown {
			return result, err
		}
	}
}

// growAlone goes on while the trees are hopeful, or doubtful but ahead of the solver. It gives the heuristics their share, if
// there are any, and reports whether it was the time that ran out.
func (g *grower) growAlone(ctx context.Context, s *primal.Search, length time.Duration) bool {
	for owed := time.Duration(0); length > 0; length -= turn {
		if outlook, isAhead := g.judge(); outlook == hopeless || outlook == doubtful && !isAhead || ctx.Err() != nil || !g.grow(ctx, turn) {
			return false
		}
		g.visitHost(ctx, doubtful)
		for owed += time.Duration(float64(turn) / ofHeuristics[hopeful]); s != nil && owed > 0 && ctx.Err() == nil; {
			owed -= max(s.Step(ctx), time.Millisecond)
		}
	}
	return true
}
