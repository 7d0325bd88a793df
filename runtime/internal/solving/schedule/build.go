package schedule

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// mostModes bounds the combinations of an activity's choices.
const mostModes = 256

type builder struct {
	*Shop
	structure shape.Structure
	fixed     grid.Groups[grid.Edge]
	edgesIf   grid.Groups[grid.Edge]
	index     []int32 // by variable: its activity, or -1
	sets      map[grid.Lit][]grid.Lit
	tasks     [][]use // by activity: its possible uses, with the trail from its end
}

func newBuilder(s shape.Structure) *builder {
	b := &builder{Shop: &Shop{problem: s.Problem, sink: -1}, structure: s, sets: map[grid.Lit][]grid.Lit{}}
	b.resources = shape.Of[shape.Cumulative](s)
	for _, c := range b.resources {
		b.machines = append(b.machines, shape.Machine{Tasks: c.Tasks})
	}
	for _, m := range shape.Of[shape.Machine](s) {
		// Two tasks with one presence are a pair that may share a machine, not a machine.
		if !m.Derived && (m.IsClique() || !m.Tasks[0].IsOptional() || m.Tasks[0].Present != m.Tasks[1].Present) {
			b.machines = append(b.machines, m)
		}
	}
	for _, set := range slices.Backward(s.Modes) {
		for _, l := range set {
			b.sets[l] = set
		}
	}
	b.fixed, b.edgesIf, b.index = s.FixedEdges(), s.EdgesByCondition(), slices.Repeat([]int32{-1}, len(s.Boolean))
	return b
}

func (b *builder) activityOf(start grid.Ref) int32 {
	if b.index[start.Var()] < 0 {
		b.index[start.Var()] = int32(len(b.activities))
		b.activities, b.tasks = append(b.activities, activity{start: start, end: start}), append(b.tasks, nil)
	}
	return b.index[start.Var()]
}

// addActivities makes one for each start of a task. It fails if an end is another task's start, or is not the only one.
func (b *builder) addActivities() bool {
	for k, m := range b.machines {
		for i, t := range m.Tasks {
			at := b.activityOf(t.Start.Ref)
			b.tasks[at] = append(b.tasks[at], use{int32(k), int32(i), int64(t.Start.Offset), int64(t.End.Offset)})
		}
	}
	for at, uses := range b.tasks {
		a := &b.activities[at]
		for _, u := range uses {
			if end := b.taskOf(u).End.Ref; end != a.start && end != a.end {
				if b.index[end.Var()] >= 0 || a.end != a.start {
					return false
				}
				a.end, b.index[end.Var()] = end, int32(at)
			}
		}
	}
	return true
}

func (b *builder) taskOf(u use) shape.Task { return b.machines[u.machine].Tasks[u.task] }

// choices returns the literals that each activity depends on: its presences, and the conditions of its length.
func (b *builder) choices() [][]grid.Lit {
	choices := make([][]grid.Lit, len(b.activities))
	for at, uses := range b.tasks {
		for _, u := range uses {
			choices[at] = append(choices[at], b.taskOf(u).Present)
		}
	}
	for _, e := range b.problem.Edges {
		if at := b.index[e.From.Var()]; at >= 0 && at == b.index[e.To.Var()] {
			choices[at] = append(choices[at], e.If)
		}
	}
	return choices
}

// addModes gives each activity every combination of its choices. It fails if a choice is also another activity's.
func (b *builder) addModes() bool {
	choices, owner := b.choices(), map[int32]int{}
	for at := range b.activities {
		combinations := [][]grid.Lit{nil}
		for _, l := range choices[at] {
			if known, ok := owner[l.Ref.Var()]; l.Ref == 0 || ok && known == at {
				continue
			} else if ok {
				return false
			}
			set := b.sets[l]
			if set == nil {
				set = []grid.Lit{l, l.Not()}
			}
			for _, member := range set {
				owner[member.Ref.Var()] = at
			}
			if combinations = b.combine(combinations, set); len(combinations) > mostModes || len(combinations) == 0 {
				return false
			}
		}
		for _, lits := range combinations {
			b.activities[at].modes = append(b.activities[at].modes, b.mode(int32(at), lits))
		}
	}
	return true
}

func (b *builder) combine(combinations [][]grid.Lit, set []grid.Lit) (longer [][]grid.Lit) {
	for _, lits := range combinations {
		for _, l := range set {
			if !b.problem.Lower.Fails(l) {
				longer = append(longer, append(slices.Clip(lits), l))
			}
		}
	}
	return longer
}

func (b *builder) mode(at int32, lits []grid.Lit) mode {
	a, bounds, m := &b.activities[at], b.problem.Lower, mode{lits: lits}
	edges := slices.Clone(b.fixed.Of(a.start))
	for _, l := range lits {
		edges = append(edges, b.edgesIf.Of(l.Ref)...)
	}
	for _, e := range edges {
		if e.From == a.start && e.To == a.end {
			m.length = max(m.length, int64(e.Gap))
		}
	}
	m.release = max(int64(bounds[a.start]), int64(bounds[a.end])-m.length)
	m.deadline = min(int64(bounds.Upper(a.start)), int64(bounds.Upper(a.end))-m.length)
	for _, u := range b.tasks[at] {
		if t := b.taskOf(u); !t.IsOptional() || slices.Contains(lits, t.Present) {
			if t.End.Ref != a.start {
				u.trail += m.length
			}
			m.uses = append(m.uses, u)
		}
	}
	return m
}

// addCosts shares the objective out. A term that one edge pushes, and that pushes nothing, is a ramp.
func (b *builder) addCosts() {
	worth := map[grid.Lit]int64{}
	for _, t := range b.problem.Costs {
		into := b.fixed.Of(t.Ref.Neg())
		switch at := b.index[t.Ref.Var()]; {
		case b.problem.IsBoolean(t.Ref):
			worth[grid.Truth(t.Ref)] += t.Coef
			continue
		case t.Ref != t.Ref.Plain():
			continue
		case at >= 0:
			b.activities[at].ramps = append(b.activities[at].ramps, ramp{t.Coef, noFloor, 0, t.Ref != b.activities[at].start})
		case len(into) == 1 && len(b.fixed.Of(t.Ref)) == 0 && b.index[into[0].To.Var()] >= 0:
			a := &b.activities[b.index[into[0].To.Var()]]
			a.ramps = append(a.ramps, ramp{t.Coef, int64(b.problem.Lower[t.Ref]), int64(into[0].Gap), into[0].To.Neg() != a.start})
			b.index[t.Ref.Var()] = -2
		default:
			at = b.passThrough(t.Ref)
			if b.activities[at].weight = t.Coef; len(b.problem.Costs) == 1 {
				b.sink = at
			}
		}
		b.penalty += t.Coef
	}
	for k := range b.activities {
		for i := range b.activities[k].modes {
			m := &b.activities[k].modes[i]
			for _, l := range m.lits {
				m.cost += worth[l]
			}
			b.penalty = max(b.penalty, m.cost)
		}
	}
	b.penalty = 2*b.penalty + 1
}

// addBudgets takes the sums that are over modes alone.
func (b *builder) addBudgets() {
	modesWith := map[grid.Lit][]*mode{}
	for k := range b.activities {
		for i := range b.activities[k].modes {
			m := &b.activities[k].modes[i]
			for _, l := range m.lits {
				modesWith[l] = append(modesWith[l], m)
			}
		}
	}
	isOther := func(t grid.Term) bool { return !b.problem.IsBoolean(t.Ref) || modesWith[grid.Truth(t.Ref)] == nil }
	for _, sum := range b.problem.Sums {
		if sum.Implied || sum.If != (grid.Lit{}) || slices.ContainsFunc(sum.Terms, isOther) {
			continue
		}
		for _, t := range sum.Terms {
			for _, m := range modesWith[grid.Truth(t.Ref)] {
				m.spends = append(m.spends, spend{len(b.budgets), t.Coef})
			}
			sum.Max -= t.Coef * int64(grid.Truth(t.Ref).Min-1)
		}
		b.budgets = append(b.budgets, sum.Max)
	}
}

// passThrough returns the activity of a variable, which gets one with no machine if it has none.
func (b *builder) passThrough(r grid.Ref) int32 {
	at := b.activityOf(r)
	if b.activities[at].modes == nil {
		b.activities[at].modes = []mode{b.mode(at, nil)}
	}
	return at
}

func (b *builder) addLags() {
	isTimed := func(r grid.Ref) bool { return r == r.Plain() && !b.problem.IsBoolean(r) && b.index[r.Var()] >= -1 }
	for _, e := range b.problem.Edges {
		if !e.IsFixed() || !isTimed(e.From) || !isTimed(e.To) {
			continue
		}
		if from, to := b.passThrough(e.From), b.passThrough(e.To); from != to {
			l := lag{to, e.From != b.activities[from].start, e.To != b.activities[to].start, int64(e.Gap)}
			b.activities[from].succs = append(b.activities[from].succs, l)
			l.other = from
			b.activities[to].preds = append(b.activities[to].preds, l)
		}
	}
}

// sort reports whether the precedences form no cycle, as a longest wait would.
func (b *builder) sort() bool {
	waiting := make([]int, len(b.activities))
	for k, a := range b.activities {
		if waiting[k] = len(a.preds); waiting[k] == 0 {
			b.order = append(b.order, int32(k))
		}
	}
	for k := 0; k < len(b.order); k++ {
		for _, l := range b.activities[b.order[k]].succs {
			if waiting[l.other]--; waiting[l.other] == 0 {
				b.order = append(b.order, l.other)
			}
		}
	}
	return len(b.order) == len(b.activities)
}
