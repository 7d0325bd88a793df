package packing

import "slices"

// leastStackWork is granted to each stacking, however little of the attempt's work is left.
const leastStackWork = 20_000

// stacker gives items a place across the strip, when their places along it are fixed.
//
// The strip is cut into cells wherever an item starts or ends, and filled from one side. In the lowest niche,
// either some item is the first one to lie on its floor, or none is and the niche is lost up to its lower wall.
// The height of a cell plus the items still to cover it must stay within the width.
type stacker struct {
	items   []placement
	spans   []span
	cuts    []int
	heights []int // a stack of rows, one height for each cell
	loads   []int // by cell: the widths still to come
	width   int
	work    int64
}

// span is the cells that an item covers.
type span struct {
	from, to int
	done     bool
}

// stack sets each item's Across, if it can. It takes its work from the budget.
func (s *stacker) stack(items []placement, width int, budget *int64) verdict {
	s.items, s.width, s.cuts, s.spans = items, width, s.cuts[:0], s.spans[:0]
	for _, p := range items {
		s.cuts = append(s.cuts, p.Along, p.Along+p.Length)
	}
	slices.Sort(s.cuts)
	s.cuts = slices.Compact(s.cuts)
	cells := max(len(s.cuts)-1, 0)
	s.heights, s.loads = append(s.heights[:0], make([]int, cells)...), append(s.loads[:0], make([]int, cells)...)
	for _, p := range items {
		from, _ := slices.BinarySearch(s.cuts, p.Along)
		to, _ := slices.BinarySearch(s.cuts, p.Along+p.Length)
		s.spans = append(s.spans, span{from: from, to: to})
		for cell := from; cell < to; cell++ {
			s.loads[cell] += p.Width
		}
	}
	granted := max(*budget/4, leastStackWork)
	s.work = granted
	found := s.fill(len(items))
	*budget -= granted - s.work + int64(20*len(items))
	switch {
	case found:
		return possible
	case s.work < 0:
		return undecided
	}
	return impossible
}

// niche is the first run of lowest cells, with the heights on either side.
type niche struct{ from, to, floor, left, right int }

func (s *stacker) lowest(row []int) niche {
	n := niche{floor: slices.Min(row), left: s.width, right: s.width}
	n.from = slices.Index(row, n.floor)
	for n.to = n.from; n.to < len(row) && row[n.to] == n.floor; {
		n.to++
	}
	if n.from > 0 {
		n.left = row[n.from-1]
	}
	if n.to < len(row) {
		n.right = row[n.to]
	}
	return n
}

func (s *stacker) fill(left int) bool {
	if left == 0 {
		return true
	}
	if s.work -= int64(2*len(s.loads) + 2*len(s.items) + 10); s.work < 0 {
		return false
	}
	n := s.lowest(s.heights[len(s.heights)-len(s.loads):])
	for i, span := range s.spans {
		isTwin := i > 0 && !s.spans[i-1].done && s.spans[i-1] == span && s.items[i-1].Width == s.items[i].Width
		if !span.done && !isTwin && span.from >= n.from && span.to <= n.to && s.lay(i, n, left) {
			return true
		}
	}
	top := len(s.heights)
	found := s.lose(n.from, n.to, min(n.left, n.right)) && s.fill(left)
	s.heights = s.heights[:top]
	return found
}

// lay puts an item on a niche's floor as the first one there.
func (s *stacker) lay(i int, n niche, left int) bool {
	span, width, top := &s.spans[i], s.items[i].Width, len(s.heights)
	found := s.lose(n.from, span.from, min(n.left, n.floor+width))
	if found {
		for cell := span.from; cell < span.to; cell++ {
			s.heights[top+cell] += width
			s.loads[cell] -= width
		}
		span.done, s.items[i].Across = true, n.floor
		found = s.fill(left - 1)
		span.done = false
		for cell := span.from; cell < span.to; cell++ {
			s.loads[cell] += width
		}
	}
	s.heights = s.heights[:top]
	return found
}

// lose pushes a row in which some cells are raised to a height, if their items still fit above it.
func (s *stacker) lose(from, to, height int) bool {
	for _, load := range s.loads[from:to] {
		if height+load > s.width {
			return false
		}
	}
	top := len(s.heights)
	s.heights = append(s.heights, s.heights[top-len(s.loads):]...)
	for cell := from; cell < to; cell++ {
		s.heights[top+cell] = height
	}
	return true
}
