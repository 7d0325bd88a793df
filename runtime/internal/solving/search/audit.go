package search

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// Auditor is told of all that a search concludes, so that a test can check it.
type Auditor interface {
	// Inferred tells of one conclusion.
	Inferred(Inference)
	// Learned tells of a clause that is taken to hold in every solution with an objective up to the ceiling.
	Learned(clause []grid.Lit, ceiling int32)
}

// Inference claims that a reason holds, and that a constraint, the root bounds and the reason imply a conclusion.
type Inference struct {
	By           any // a clause, a grid.Edge, a grid.Sum, a shape, or the edges of a cycle
	Root, Bounds grid.Box
	Reason       []grid.Lit
	Conclusion   grid.Lit
}

// audit tells of an inference, with the bounds as they were before the change at a place.
func (e *engine) audit(by any, conclusion lit, reason []lit, place int32) {
	if e.auditor == nil {
		return
	}
	bounds, root := slices.Clone(e.lower), e.root
	for _, c := range slices.Backward(e.changes[place:]) {
		bounds[c.ref] = c.before
	}
	if e.level() == 0 || place < e.marks[0].trail {
		root = bounds
	}
	e.auditor.Inferred(Inference{by, root, bounds, reason, conclusion})
}

// constraintOf returns what made a change whose reason is worked out on demand, or nil.
func (e *engine) constraintOf(c *change) any {
	switch c.cause {
	case byClause:
		return e.litsOf(c.source)
	case byEdge, byBarring:
		return e.arcs.Items[c.source]
	case bySum:
		return e.problem.Sums[c.source]
	}
	return nil
}
