package shape

import (
	"cmp"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// mostWideMachines bounds the cliques of wide items taken from one axis of a packing; they differ by one item.
const mostWideMachines = 4

// addProjections adds what a packing implies on each axis: the items that cross any line fit in the width, and
// those that cannot stand side by side form a machine.
func (f *finder) addProjections(p Packing) {
	along, across := Cumulative{Across: p.Across}, Cumulative{Across: p.Along}
	for i, forms := range p.Forms {
		if forms == nil || p.Along[i].IsOptional() {
			forms = []Form{{p.Along[i].Present, p.Along[i].Size, p.Across[i].Size}}
		}
		for _, form := range forms {
			along.Tasks = append(along.Tasks, Task{p.Along[i].Start, p.Along[i].End, form.Length, form.When})
			across.Tasks = append(across.Tasks, Task{p.Across[i].Start, p.Across[i].End, form.Width, form.When})
			along.Needs, across.Needs = append(along.Needs, int64(form.Width)), append(across.Needs, int64(form.Length))
		}
	}
	f.Shapes = append(f.Shapes, along, across)
	if s := f.separated(); p.Along[0].Start.Ref == s.nodes[p.ids[0][0]].start {
		f.addWideMachines(p.ids[0], p.Along, p.Across)
	} else {
		f.addWideMachines(p.ids[0], Mirror(p.Along), p.Across)
	}
	f.addWideMachines(p.ids[1], p.Across, p.Along)
}

// addWideMachines adds cliques of items that cannot stand side by side: those wider than half of the width,
// with one narrower item and the wide ones that it does not fit beside.
func (f *finder) addWideMachines(ids []nodeID, along, across []Task) {
	from, to := Span(across, f.Lower)
	var items []int
	for i, id := range ids {
		if id != 0 {
			items = append(items, i)
		}
	}
	slices.SortStableFunc(items, func(i, j int) int { return cmp.Compare(across[j].Size, across[i].Size) })

	var candidates [][]int
	var wide []int
	for _, i := range items {
		clash := 0
		for clash < len(wide) && int64(across[wide[clash]].Size)+int64(across[i].Size) > to-from {
			clash++
		}
		if 2*int64(across[i].Size) > to-from {
			wide = append(wide, i)
		} else {
			candidates = append(candidates, append(slices.Clone(wide[:clash]), i))
		}
	}
	load := func(items []int) (total int64) {
		for _, i := range items {
			total += int64(along[i].Size)
		}
		return total
	}
	candidates = append(candidates, wide)
	slices.SortStableFunc(candidates, func(a, b []int) int { return cmp.Compare(load(b), load(a)) })
	for _, items := range candidates[:min(len(candidates), mostWideMachines)] {
		if len(items) >= smallestClique && load(items) >= load(wide) {
			m := f.separated().machine(pick(ids, items), pick(along, items))
			m.Derived = true
			f.Shapes = append(f.Shapes, m)
		}
	}
}

func pick[T any](all []T, places []int) []T {
	some := make([]T, len(places))
	for k, at := range places {
		some[k] = all[at]
	}
	return some
}

// Room returns the capacity of a resource, given the bounds.
func (c Cumulative) Room(b grid.Box) int64 {
	if c.Across == nil {
		return c.Capacity
	}
	from, to := Span(c.Across, b)
	return max(to-from, 0)
}
