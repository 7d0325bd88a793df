package differential

// On small models the optimum is mostly found before a wrong step could lose it, so the right answer says little of
// the proof. The audit looks at the steps.

import (
	"math"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/audit"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/normal"
	"gdpl/runtime/internal/solving/shape"
	"gdpl/runtime/internal/solving/slots"
	"gdpl/runtime/internal/solving/team"
)

func (c *trial) audit() {
	if c.harsh || c.sought == nil && !c.features {
		return
	}
	source := c.unmoved()
	if a, g, s := c.auditGrid(source, true); a != nil {
		a.CheckCuts(source, g, s)
		c.hear(a)
	}
	rewritten := normal.Rewrite(c.Context(), source)
	respelled, isEquivalent := rewritten.Model, !rewritten.Relaxed
	if relaxation := slots.Relax(source); relaxation != nil {
		respelled, isEquivalent = relaxation.Model, false
	}
	if a, g, s := c.auditGrid(respelled, isEquivalent); a != nil {
		c.auditTeam(g, s, team.Options{NoHeuristics: true, Auditor: a})
		c.auditTeam(g, s, team.Options{NoHeuristics: true, NoBranching: true, Auditor: a})
		c.hear(a)
	}
}

// auditGrid compares the optimum on the grid with the oracle's, and checks the shapes.
func (c *trial) auditGrid(m *ir.Model, isEquivalent bool) (*audit.Auditor, *grid.Model, shape.Structure) {
	g := grid.Build(c.Context(), m, grid.Options{Outer: true})
	if g == nil || !g.Proves() {
		return nil, nil, shape.Structure{}
	}
	s := shape.Find(c.Context(), g, 0)
	a, optimum := audit.Examine(c.Context(), &g.Problem, s)
	if a == nil {
		c.tally["beyond the audit"]++
		return nil, nil, s
	}
	bound := math.Inf(1)
	if optimum != audit.NoSolution {
		bound = c.plainValue(c.sense() * g.Bound(optimum))
	}
	if slack := c.slack(); bound > c.want+slack || math.IsInf(c.want, -1) || isEquivalent && g.Exact && !g.Rough && bound < c.want-slack {
		c.faultf("audit: the optimum on the grid is %v, and exact is %v", bound, g.Exact)
	}
	return a, g, s
}

// auditTeam has two workers take turns, so that they exchange clauses.
func (c *trial) auditTeam(g *grid.Model, s shape.Structure, o team.Options) {
	t, turns := team.New(&g.Problem, s, o), 200
	if o.NoBranching {
		turns = 4
	}
	workers := []*team.Worker{t.Worker(c.Context(), team.Proving, uint64(c.seed)), t.Worker(c.Context(), team.Proving, 0)}
	for turn := 0; turn < turns && !workers[0].Exhausted() && !workers[0].Stuck(); turn++ {
		workers[turn%2].Run()
	}
}

func (c *trial) hear(a *audit.Auditor) {
	for _, fault := range a.Faults() {
		c.faultf("audit: %s", fault)
	}
	for kind, count := range a.Checked() {
		c.tally["checked "+kind] += count
	}
}
