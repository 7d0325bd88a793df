package audit

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// resource is a cumulative in its plain meaning: of tasks that need too much together, some two do not overlap.
type resource struct {
	tasks    []shape.Task
	needs    []int64
	capacity int64
}

// after returns the edge that puts one point at least a distance after another.
func after(earlier, later shape.Point, distance int32) grid.Edge {
	return grid.Edge{From: earlier.Ref, To: later.Ref, Gap: earlier.Offset + distance - later.Offset}
}

func machineFits(m shape.Machine, box grid.Box) bool {
	var edges []grid.Edge
	for i, row := range m.Before {
		for j, before := range row {
			if box.Holds(before) {
				edges = append(edges, after(m.Tasks[i].End, m.Tasks[j].Start, 0))
			}
		}
	}
	return resource{m.Tasks, slices.Repeat([]int64{1}, len(m.Tasks)), 1}.fits(box, edges)
}

// fits reports whether the tasks that are present have a schedule within a box and under some edges.
func (r resource) fits(box grid.Box, edges []grid.Edge) bool {
	for _, t := range r.tasks {
		if box.Holds(t.Present) {
			edges = append(edges, after(t.Start, t.End, t.Size))
		}
	}
	return r.branch(box, edges)
}

// branch looks at the earliest schedule, and tries each way to part two of the tasks that overload it.
func (r resource) branch(box grid.Box, edges []grid.Edge) bool {
	if box = earliest(box, edges); box == nil {
		return false
	}
	crowd := r.crowd(box)
	for _, a := range crowd {
		for _, b := range crowd {
			if a != b && r.branch(box, append(slices.Clip(edges), after(r.tasks[a].End, r.tasks[b].Start, 0))) {
				return true
			}
		}
	}
	return crowd == nil
}

// crowd returns tasks that need too much at one time of the earliest schedule, or nil.
func (r resource) crowd(box grid.Box) []int {
	for _, starting := range r.tasks {
		var running []int
		time, load := starting.Start.Least(box), int64(0)
		for i, t := range r.tasks {
			if box.Holds(t.Present) && t.Start.Least(box) <= time && time < t.End.Least(box) {
				if running, load = append(running, i), load+r.needs[i]; load > r.capacity {
					return running
				}
			}
		}
	}
	return nil
}

// earliest returns a box whose lower bounds satisfy some edges, or nil if none does (Bellman and Ford).
func earliest(box grid.Box, edges []grid.Edge) grid.Box {
	box = slices.Clone(box)
	for range len(edges) + 1 {
		moved := false
		for _, e := range edges {
			if breaksEdge(box, e) {
				return nil
			}
			if box.Slack(e) < 0 {
				box[e.To], moved = box[e.From]+e.Gap, true
			}
		}
		if !moved {
			return box
		}
	}
	return nil
}
