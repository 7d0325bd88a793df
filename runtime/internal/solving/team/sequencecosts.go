package team

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/sequencing"
	"gdpl/runtime/internal/solving/shape"
)

// push says that a variable is at least a task's start plus a gap.
type push struct {
	task int
	gap  int64
}

// addCosts states the objective in terms of the order, and returns how many terms it could not.
func (s *sequencer) addCosts(p *sequencing.Problem, whole *grid.Problem, root grid.Box) (unexplained int) {
	arcs, fixed := map[grid.Lit][]*int64{}, whole.FixedEdges()
	for i, row := range p.Arc {
		for j := range row {
			arcs[s.arc(i, j)] = append(arcs[s.arc(i, j)], &row[j])
		}
	}
	for _, t := range whole.Costs {
		own := slices.IndexFunc(s.machine.Tasks, func(task shape.Task) bool { return task.Start.Ref == t.Ref.Plain() })
		truth := grid.Truth(t.Ref)
		switch {
		case whole.IsBoolean(t.Ref) && len(arcs[truth]) == 1:
			*arcs[truth][0] += t.Coef
			p.Constant += t.Coef * int64(truth.Min-1)
		case whole.IsBoolean(t.Ref) && len(arcs[truth.Not()]) == 1:
			*arcs[truth.Not()][0] -= t.Coef
			p.Constant += t.Coef * int64(truth.Min)
		case own >= 0:
			slope := t.Coef * int64(1-2*(t.Ref&1))
			p.Tasks[own].Slope += slope
			p.Constant -= slope * int64(s.machine.Tasks[own].Start.Offset)
		case !addPushed(p, t.Coef, int64(root[t.Ref]), s.pushes(t.Ref, fixed)):
			if p.Constant += t.Coef * int64(root[t.Ref]); !root.IsFixed(t.Ref) {
				unexplained++
			}
		}
	}
	return unexplained
}

// pushes returns the tasks whose start or end is a Ref, or has an edge to it.
func (s *sequencer) pushes(r grid.Ref, fixed grid.Groups[grid.Edge]) (pushes []push) {
	for i, t := range s.machine.Tasks {
		own := push{i, -sequencing.Barred}
		note := func(from grid.Ref, gap int32) {
			switch from {
			case t.Start.Ref:
				own.gap = max(own.gap, int64(gap)-int64(t.Start.Offset))
			case t.End.Ref:
				own.gap = max(own.gap, int64(gap)+int64(t.Size)-int64(t.End.Offset))
			}
		}
		note(r, 0)
		for _, mirrored := range fixed.Of(r.Neg()) {
			note(mirrored.To.Neg(), mirrored.Gap)
		}
		if own.gap > -sequencing.Barred {
			pushes = append(pushes, own)
		}
	}
	return pushes
}

// addPushed adds the cost of a variable that one task pushes, or two, or all. It is no less than what the later one
// makes it.
func addPushed(p *sequencing.Problem, weight, floor int64, pushes []push) bool {
	switch {
	case len(pushes) == 1:
		t := &p.Tasks[pushes[0].task]
		t.Ramps = append(t.Ramps, sequencing.Ramp{Weight: weight, Floor: floor, Gap: pushes[0].gap})
	case len(pushes) == 2:
		for k, own := range pushes {
			p.Pairs[own.task] = append(p.Pairs[own.task], sequencing.Pair{Other: pushes[1-k].task, Weight: weight, Gap: own.gap})
		}
	case len(pushes) == len(p.Tasks) && p.Makespan == 0:
		p.Makespan = weight
		for _, own := range pushes {
			p.Tasks[own.task].Tail = own.gap
		}
	default:
		return false
	}
	return true
}
