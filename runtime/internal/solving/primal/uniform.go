package primal

// On a large model the first LP takes a long time. Yet one member is often safe everywhere: every unit on, every line closed,
// no plant built. So that is tried before the LP.

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
)

// slowEntries is the size from which the first LP is worth such a guess.
const slowEntries = 10_000

// uniform submits a solution with the first member of each disjunction, or failing that with the last.
func (s *Search) uniform(ctx context.Context) {
	for _, isLast := range [...]bool{false, true} {
		if point, _ := s.Incumbent.Best(); point != nil || len(s.Problem.Col) < slowEntries {
			return
		}
		m := s.Model.Derive()
		m.Vars = slices.Clone(m.Vars)
		s.chooseUniformly(m, ir.Global, isLast)
		x, _ := s.solveWithin(ctx, m, bySolver, math.Inf(1), s.now()+overtime*s.allowance())
		s.submit(ctx, x)
	}
}

// chooseUniformly fixes the user's own disjunctions within an owner. The compiler's follow from those.
func (s *Search) chooseUniformly(m *ir.Model, owner ir.DisjunctID, isLast bool) {
	for _, id := range s.tree.Nested(owner) {
		d := m.Disjunctions[id]
		members := m.MembersOf(d)
		if m.SiteOf(d.Origin).Kind != ir.DisjunctionSite || len(members) == 0 {
			continue
		}
		member := members[0]
		if isLast {
			member = members[len(members)-1]
		}
		if v := &m.Vars[s.indicator(member)]; v.Lower < v.Upper {
			v.Lower = 1
			s.chooseUniformly(m, member, isLast)
		}
	}
}
