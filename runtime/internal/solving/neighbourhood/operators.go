package neighbourhood

import (
	"cmp"
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// operators are the ways to choose the items to free. Each returns about as many as it is asked for.
var operators = []func(w *Walk, count int) []int32{
	(*Walk).window,
	(*Walk).twoWindows,
	(*Walk).scattered,
	(*Walk).wholeJobs,
	(*Walk).machines,
	(*Walk).costly,
}

// inTime sorts items by one of their coordinates in the current solution.
func (w *Walk) inTime(items []int32) []int32 {
	axis := w.random.IntN(1 << 10)
	time := func(item int32) int32 { return w.current[w.items[item][axis%len(w.items[item])]] }
	slices.SortStableFunc(items, func(a, b int32) int { return cmp.Compare(time(a), time(b)) })
	return items
}

func (w *Walk) all() []int32 {
	items := make([]int32, len(w.items))
	for k := range items {
		items[k] = int32(k)
	}
	return items
}

// run returns some items that stand next to each other in a list. Those at its ends are taken as often as the rest.
func (w *Walk) run(items []int32, count int) []int32 {
	count = min(count, len(items))
	first := w.random.IntN(len(items)+1) - count/2
	return items[max(0, min(first, len(items)-count)):][:count]
}

func (w *Walk) window(count int) []int32 { return w.run(w.inTime(w.all()), count) }

func (w *Walk) twoWindows(count int) []int32 {
	items := w.inTime(w.all())
	return slices.Concat(w.run(items, (count+1)/2), w.run(items, count/2))
}

// scattered takes items at random from a stretch of time that holds a few times as many.
func (w *Walk) scattered(count int) []int32 {
	items := w.run(w.inTime(w.all()), count<<w.random.IntN(5)*2)
	w.random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items[:min(count, len(items))]
}

func (w *Walk) wholeJobs(count int) (items []int32) {
	for _, k := range w.random.Perm(len(w.jobs)) {
		if len(items) >= count {
			break
		}
		items = append(items, w.run(w.inTime(slices.Clone(w.jobs[k])), max(count, 2))...)
	}
	return items
}

// machines takes a stretch of time on two or more machines.
func (w *Walk) machines(count int) []int32 {
	all := shape.Of[shape.Machine](w.Structure)
	var items []int32
	for taken, k := range w.random.Perm(len(all)) {
		if len(items) >= count && taken >= 2 {
			break
		}
		for _, t := range all[k].Tasks {
			if w.current.Holds(t.Present) {
				items = append(items, w.itemOf[t.Start.Ref.Var()])
			}
		}
	}
	if len(items) == 0 {
		return w.scattered(count)
	}
	return w.run(w.inTime(items), count)
}

// costly follows tight edges back from a term of the objective, chosen by its share, and takes the items that it meets.
func (w *Walk) costly(count int) (items []int32) {
	if w.into == nil {
		w.into = new(grid.GroupByRef(len(w.Lower), func(add func(grid.Ref, grid.Edge)) {
			for _, e := range w.Edges {
				add(e.To, e)
				add(e.From.Neg(), e.Mirror())
			}
		}))
	}
	seen := make([]bool, len(w.Boolean))
	for tries := 0; len(items) < count && tries < count; tries++ {
		for stack := []grid.Ref{w.costlyTerm()}; len(stack) > 0 && len(items) < count; {
			at := len(stack) - 1 - w.random.IntN(min(2, len(stack)))
			r := stack[at]
			if stack = slices.Delete(stack, at, at+1); seen[r.Var()] {
				continue
			}
			if seen[r.Var()] = true; w.itemOf[r.Var()] >= 0 && w.random.IntN(3) > 0 {
				items = append(items, w.itemOf[r.Var()])
			}
			for _, e := range w.into.Of(r) {
				if w.current.Holds(e.If) && w.current.Slack(e) == 0 {
					stack = append(stack, e.From)
				}
			}
		}
	}
	return append(items, w.scattered(max(count-len(items), 1))...)
}

func (w *Walk) costlyTerm() (chosen grid.Ref) {
	total := 0.0
	for _, t := range w.Costs {
		share := float64(t.Coef) * float64(w.current[t.Ref]-w.Lower[t.Ref])
		if total += share; w.random.Float64()*total < share {
			chosen = t.Ref
		}
	}
	return chosen
}
