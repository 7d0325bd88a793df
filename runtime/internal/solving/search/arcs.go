package search

import "gdpl/runtime/internal/solving/grid"

// cycleCheck is how often a chain of pushes is searched for a cycle. A cycle of positive length would
// otherwise raise its bounds lap by lap until a domain ran out.
const cycleCheck = 8

// arc is one direction of an edge: from + gap <= to, when the condition holds.
type arc struct {
	from, to ref
	gap      int32
	when     lit
}

// addArcs stores each edge and its mirror image, sorted by where they start.
func (e *engine) addArcs(edges []grid.Edge) {
	starts := make([]int32, len(e.lower)+2)
	for _, edge := range edges {
		starts[edge.From+2]++
		starts[edge.To.Neg()+2]++
	}
	for r := 1; r < len(starts); r++ {
		starts[r] += starts[r-1]
	}
	e.arcs, e.arcsIf = make([]arc, 2*len(edges)), make([][]int32, len(e.lower))
	for _, edge := range edges {
		for _, side := range [2]grid.Edge{edge, edge.Mirror()} {
			id := starts[side.From+1]
			starts[side.From+1]++
			e.arcs[id] = arc{side.From, side.To, side.Gap, side.If}
			if side.If.Ref != 0 {
				e.arcsIf[side.If.Ref] = append(e.arcsIf[side.If.Ref], id)
			}
		}
	}
	e.arcsFrom = starts
}

// push carries a ref's bound along its arcs, and bars those that can no longer hold.
func (e *engine) push(from ref, at int32) bool {
	first := e.arcsFrom[from]
	arcs, lower := e.arcs[first:e.arcsFrom[from+1]], e.lower
	bound := lower[from]
	e.work += int64(len(arcs))
	for k := range arcs {
		a := &arcs[k]
		reach := bound + a.gap
		switch {
		case reach <= lower[a.to]:
		case e.holds(a.when):
			if !e.follow(first+int32(k), reach, at) {
				return false
			}
		case reach > -lower[a.to.Neg()] && !e.fails(a.when):
			e.raise(a.when.Not(), byBarring, first+int32(k), 0)
		}
	}
	return true
}

// switchOn applies the arcs whose condition has just become true.
func (e *engine) switchOn(r ref) bool {
	for _, id := range e.arcsIf[r] {
		a := &e.arcs[id]
		if reach := e.lower[a.from] + a.gap; reach > e.lower[a.to] && e.holds(a.when) && !e.follow(id, reach, -1) {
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
	if !e.raise(lit{Ref: e.arcs[id].to, Min: reach}, byEdge, id, pusher) {
		return false
	}
	e.changes[len(e.changes)-1].depth = depth
	return true
}

// closesCycle reports whether an arc raises a ref that started the chain of pushes behind it. If so, it records
// the conflict: the conditions on that cycle cannot all hold.
func (e *engine) closesCycle(id, pusher int32) bool {
	start := pusher
	for e.changes[start].ref != e.arcs[id].to {
		c := &e.changes[start]
		if c.cause != byEdge || c.extra < 0 {
			return false
		}
		start = c.extra
	}
	notes := len(e.notes)
	e.note(e.arcs[id].when)
	for at := pusher; at != start; at = e.changes[at].extra {
		e.note(e.arcs[e.changes[at].source].when)
	}
	return !e.refute(notes)
}

// explainBarring says why an arc cannot hold. What slack there is weakens the bound on its tail.
func (e *engine) explainBarring(a *arc, place int32, reasons []lit) []lit {
	upper := -e.lowerBefore(a.to.Neg(), place)
	return append(reasons, lit{Ref: a.from, Min: upper + 1 - a.gap}, grid.AtMost(a.to, upper))
}
