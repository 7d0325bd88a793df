package shape

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// Machine is tasks of which no two overlap: a clique of pairs that a disjunction, or a path of precedences, orders.
type Machine struct {
	Tasks []Task
	// Before[i][j] implies that task i ends before task j starts. It is Never if no choice says so.
	Before [][]grid.Lit
	// Setup[i][j] is the time that must lie between them whenever i comes first. It is nil if that is always 0.
	Setup [][]int32
	// Derived tells that the tasks are those of a packing or a resource that are too large to stand side by side.
	Derived bool
}

// Renamed drops the machine: among a few free tasks, the edges find all that it would.
func (Machine) Renamed(Renaming) Shape { return nil }

// IsClique reports whether the machine says more than its pairs do.
func (m Machine) IsClique() bool { return len(m.Tasks) >= smallestClique }

func findMachines(f *finder) {
	s := f.separated()
	edges, leastGap := f.orderedPairs()
	// A path counts as an ordering if it is no shorter than the task's own gaps, which it would otherwise cut down.
	gap := func(u, v nodeID) int32 {
		if at, ok := s.line[pairOf(u, v)]; ok {
			gap, _ := s.lines[at].from(u)
			return gap
		}
		if length := f.path(s.nodes[u].end, s.nodes[v].start); length >= int64(leastGap[u]) && s.nodes[u].start != s.nodes[v].start {
			return leastGap[u]
		}
		return barred
	}
	hasResources := len(Of[Cumulative](f.Structure)) > 0
	for _, ids := range cliques(len(s.nodes), edges, func(u, v nodeID) bool { return gap(u, v) != barred || gap(v, u) != barred }) {
		gaps := square(len(ids), barred, func(i, j int) int32 { return gap(ids[i], ids[j]) })
		if m := s.machine(ids, f.tasksOf(s.nodesOf(ids), gaps)); len(m.Tasks) >= 2 {
			m.Derived = hasResources && f.isDerived(m)
			f.Shapes = append(f.Shapes, m)
		}
	}
}

// orderedPairs returns the pairs that are kept apart on one axis, and each task's least gap to another. Instants are
// left out: no choice orders two of them, so each would have a machine of its own.
func (f *finder) orderedPairs() (edges []pair, leastGap []int32) {
	s := f.separated()
	leastGap, lasts := slices.Repeat([]int32{barred}, len(s.nodes)), make([]bool, len(s.nodes))
	for _, o := range s.lines {
		for side, u := range o.pair {
			leastGap[u] = min(leastGap[u], o.gap[side])
			lasts[u] = lasts[u] || o.gap[side] != 0 || s.nodes[u].start != s.nodes[u].end
		}
	}
	for _, o := range s.lines {
		if lasts[o.pair[0]] && lasts[o.pair[1]] {
			edges = append(edges, o.pair)
		}
	}
	return edges, leastGap
}

// isDerived reports whether all of a machine's orderings are ones that a recogniser added.
func (f *finder) isDerived(m Machine) bool {
	return !slices.ContainsFunc(m.Before, func(row []grid.Lit) bool {
		return slices.ContainsFunc(row, func(l grid.Lit) bool { return l != grid.Never && int(l.Ref) < len(f.model.Lower) })
	})
}

func (s *separated) nodesOf(ids []nodeID) []node {
	nodes := make([]node, len(ids))
	for i, id := range ids {
		nodes[i] = s.nodes[id]
	}
	return nodes
}

// machine finds the choices that order some tasks, those of no length aside.
func (s *separated) machine(ids []nodeID, tasks []Task) (m Machine) {
	var kept []nodeID
	for i, t := range tasks {
		if t.Size > 0 {
			kept, m.Tasks = append(kept, ids[i]), append(m.Tasks, t)
		}
	}
	m.Before = square(len(kept), grid.Never, func(i, j int) grid.Lit {
		o, ok := s.orderOf(pairOf(kept[i], kept[j]))
		gap, chosen := o.from(kept[i])
		setup := int64(gap) - int64(m.Tasks[i].End.Offset) + int64(m.Tasks[j].Start.Offset)
		if !ok || setup < 0 {
			return grid.Never
		}
		// A pair that may stand apart on another axis keeps no set-up on this one.
		if _, isLine := s.line[o.pair]; setup > 0 && isLine {
			if m.Setup == nil {
				m.Setup = square(len(kept), 0, func(int, int) int32 { return 0 })
			}
			m.Setup[i][j] = int32(min(setup, grid.Limit))
		}
		return chosen
	})
	return m
}

// orderOf returns a way in which a pair is known to be separated.
func (s *separated) orderOf(p pair) (order, bool) {
	if at, ok := s.line[p]; ok {
		return s.lines[at], true
	}
	if at, ok := s.plane[p]; ok {
		own, _ := split(s.planes[at], p)
		return own, true
	}
	return order{}, false
}

func describeMachines(s Structure) []string {
	var sizes []int
	isOptional, hasSetups := false, false
	for _, m := range Of[Machine](s) {
		if m.IsClique() && !m.Derived {
			sizes = append(sizes, len(m.Tasks))
			isOptional, hasSetups = isOptional || slices.ContainsFunc(m.Tasks, Task.IsOptional), hasSetups || m.Setup != nil
		}
	}
	parts := "tasks"
	if isOptional {
		parts = "possible tasks"
	}
	if hasSetups {
		parts += " with set-ups"
	}
	return count(sizes, "machine", parts)
}
