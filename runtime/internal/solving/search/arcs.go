package search

import (
	"cmp"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// cycleCheck is how often a chain of pushes is searched for a cycle. A cycle of positive length would
// otherwise raise its bounds lap by lap until a domain ran out.
const cycleCheck = 8

// arc is an edge or its mirror image.
type arc = grid.Edge

func (e *engine) addArcs(lists ...[]grid.Edge) {
	e.arcs = grid.GroupByRef(len(e.lower), func(add func(ref, arc)) {
		for _, edges := range lists {
			for _, edge := range edges {
				add(edge.From, edge)
				add(edge.To.Neg(), edge.Mirror())
			}
		}
	})
	e.arcsIf = grid.GroupByRef(len(e.lower), func(add func(ref, int32)) {
		for id, a := range e.arcs.Items {
			if a.If.Ref != 0 {
				add(a.If.Ref, int32(id))
			}
		}
	})
}

// pushAll carries the first bounds along the arcs. In the order of a solution, one pass does nearly all of it.
func (e *engine) pushAll(solution grid.Box) {
	var refs []ref
	for r := range ref(len(e.lower)) {
		if len(e.arcs.Of(r)) > 0 {
			refs = append(refs, r)
		}
	}
	if solution != nil {
		slices.SortFunc(refs, func(a, b ref) int { return cmp.Compare(solution[a], solution[b]) })
	}
	for _, r := range refs {
		e.refuted = e.refuted || !e.push(r, -1)
	}
}

// push carries a ref's bound along its arcs, and bars those that can no longer hold.
func (e *engine) push(from ref, at int32) bool {
	first, arcs, lower := e.arcs.Start(from), e.arcs.Of(from), e.lower
	bound := lower[from]
	e.work += int64(len(arcs))
	for k := range arcs {
		a := &arcs[k]
		reach := bound + a.Gap
		switch {
		case reach <= lower[a.To]:
		case lower.Holds(a.If):
			if !e.follow(first+int32(k), reach, at) {
				return false
			}
		case reach > lower.Upper(a.To) && !lower.Fails(a.If):
			e.raise(a.If.Not(), byBarring, first+int32(k), 0)
		}
	}
	return true
}

// switchOn applies the arcs whose condition has just become true.
func (e *engine) switchOn(r ref) bool {
	for _, id := range e.arcsIf.Of(r) {
		a := &e.arcs.Items[id]
		if reach := e.lower[a.From] + a.Gap; reach > e.lower[a.To] && e.holds(a.If) && !e.follow(id, reach, -1) {
			return false
		}
	}
	return true
}

// follow raises an arc's head, pushed by the change at the given place, or -1.
func (e *engine) follow(id, reach, pusher int32) bool {
	depth := uint16(1)
	if pusher >= 0 {
		depth = e.changes[pusher].depth + 1
		if depth%cycleCheck == 0 && e.closesCycle(id, pusher) {
			return false
		}
	}
	if !e.raise(lit{Ref: e.arcs.Items[id].To, Min: reach}, byEdge, id, pusher) {
		return false
	}
	e.changes[len(e.changes)-1].depth = depth
	return true
}

// closesCycle reports whether an arc raises a ref that started the chain of pushes behind it. If so, it records
// the conflict: the conditions on that cycle cannot all hold.
func (e *engine) closesCycle(id, pusher int32) bool {
	arcs, start := e.arcs.Items, pusher
	for e.changes[start].ref != arcs[id].To {
		c := &e.changes[start]
		if c.cause != byEdge || c.extra < 0 {
			return false
		}
		start = c.extra
	}
	cycle := []arc{arcs[id]}
	for at := pusher; at != start; at = e.changes[at].extra {
		cycle = append(cycle, arcs[e.changes[at].source])
	}
	e.reasons = e.reasons[:0]
	for _, a := range cycle {
		e.reasons = append(e.reasons, a.If)
	}
	if e.auditor != nil {
		e.audit(slices.Clone(cycle), grid.Never, e.reasons, int32(len(e.changes)))
	}
	return !e.conclude(grid.Never, e.reasons)
}

// explainBarring says why an arc cannot hold. What slack there is weakens the bound on its tail.
func (e *engine) explainBarring(a *arc, place int32, reasons []lit) []lit {
	upper := -e.lowerBefore(a.To.Neg(), place)
	return append(reasons, lit{Ref: a.From, Min: upper + 1 - a.Gap}, grid.AtMost(a.To, upper))
}
