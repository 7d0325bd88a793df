package shape

import (
	"cmp"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// mostWideMachines bounds the cliques of wide items taken from one axis of a packing; they differ by one item.
const mostWideMachines = 4

func (s *separated) machines() []Machine {
	edges := make([]pair, len(s.lines))
	for k, o := range s.lines {
		edges[k] = o.pair
	}
	var machines []Machine
	for _, refs := range cliques(edges) {
		tasks := tasksOf(refs, square(len(refs), barred, func(i, j int) int32 {
			gap, _ := s.lines[s.line[pairOf(refs[i], refs[j])]].from(refs[i])
			return gap
		}))
		if tasks = slices.DeleteFunc(tasks, func(t Task) bool { return t.Size == 0 }); len(tasks) >= smallestClique {
			machines = append(machines, s.machine(tasks))
		}
	}
	return machines
}

// machine finds the choices that order some tasks.
func (s *separated) machine(tasks []Task) Machine {
	return Machine{Tasks: tasks, Before: square(len(tasks), Never, func(i, j int) grid.Lit {
		first, second := tasks[i], tasks[j]
		lead := first.Ref
		if lead != lead.Plain() {
			lead = second.Ref.Plain()
		}
		for _, o := range s.orders(pairOf(first.Ref.Plain(), second.Ref.Plain())) {
			if gap, chosen := o.from(lead); int64(gap) >= int64(first.Offset)+int64(first.Size)-int64(second.Offset) {
				return chosen
			}
		}
		return Never
	})}
}

// orders returns the ways in which a pair is known to be separated.
func (s *separated) orders(p pair) []order {
	var orders []order
	if at, ok := s.line[p]; ok {
		orders = append(orders, s.lines[at])
	}
	if at, ok := s.plane[p]; ok {
		own, _ := split(s.planes[at], p)
		orders = append(orders, own)
	}
	return orders
}

// wideMachines returns cliques of items that cannot stand side by side: those wider than half of the width,
// with one narrower item and the wide ones that it does not fit beside.
func (s *separated) wideMachines(m *grid.Model, along, across []Task) []Machine {
	from, to := Span(across, m.Lower)
	var items []int
	for i := range along {
		if along[i].Ref != 0 {
			items = append(items, i)
		}
	}
	slices.SortStableFunc(items, func(i, j int) int { return cmp.Compare(across[j].Size, across[i].Size) })

	var candidates [][]Task
	var wide []Task
	for _, i := range items {
		clash := 0
		for clash < len(wide) && int64(across[items[clash]].Size)+int64(across[i].Size) > to-from {
			clash++
		}
		if 2*int64(across[i].Size) > to-from {
			wide = append(wide, along[i])
		} else {
			candidates = append(candidates, append(slices.Clone(wide[:clash]), along[i]))
		}
	}
	candidates = append(candidates, wide)
	slices.SortStableFunc(candidates, func(a, b []Task) int { return cmp.Compare(load(b), load(a)) })

	var machines []Machine
	for _, tasks := range candidates[:min(len(candidates), mostWideMachines)] {
		if len(tasks) >= smallestClique && load(tasks) >= load(wide) {
			machine := s.machine(tasks)
			machine.Wide = true
			machines = append(machines, machine)
		}
	}
	return machines
}

func load(tasks []Task) (total int64) {
	for _, t := range tasks {
		total += int64(t.Size)
	}
	return total
}
