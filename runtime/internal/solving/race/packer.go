package race

import (
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/packing"
	"gdpl/runtime/internal/solving/search"
	"gdpl/runtime/internal/solving/shape"
)

// mostPackers bounds the packings that get a solver of their own.
const mostPackers = 8

// packer solves one packing with the rest of the model left out. Its bounds hold for the model. Its packings are
// only proposals, which the search completes or rejects.
type packer struct {
	shape.Packing
	solver        *packing.Solver
	along, across axis
	done          bool
}

// axis is where a strip starts and ends, and the step of which every size is a multiple.
type axis struct{ from, to, step int64 }

func axisOf(tasks []shape.Task, lower []int32) axis {
	var a axis
	a.from, a.to = shape.Span(tasks, lower)
	for _, t := range tasks {
		for size := int64(t.Size); size != 0; {
			a.step, size = size, a.step%size
		}
	}
	return a
}

func (a axis) steps(to int64) int {
	if to < a.from {
		return -1
	}
	return int((to - a.from) / a.step)
}

func newPackers(s *search.Search, packings []shape.Packing, seed uint64) []*packer {
	var packers []*packer
	for _, found := range packings[:min(len(packings), mostPackers)] {
		if s.Exhausted() {
			break
		}
		p := &packer{Packing: found, along: axisOf(found.Along, s.Floor()), across: axisOf(found.Across, s.Floor())}
		items := make([]packing.Item, len(p.Along))
		for i := range items {
			items[i].Width, items[i].Length = int(int64(p.Across[i].Size)/p.across.step), int(int64(p.Along[i].Size)/p.along.step)
		}
		p.solver = packing.New(items, p.across.steps(p.across.to), p.along.steps(p.along.to), seed)
		p.tell(s)
		packers = append(packers, p)
	}
	return packers
}

// run works for a while, and returns the solution that a new packing led to, if any.
func (p *packer) run(s *search.Search, work int64) []int32 {
	if p.Sink != 0 {
		p.solver.Within(p.along.steps(-int64(s.Floor()[p.Sink.Neg()]) - int64(p.Tail)))
	}
	places := p.solver.Run(work)
	p.tell(s)
	p.done = p.solver.Done() || p.Sink == 0 && places != nil
	if places == nil {
		return nil
	}
	// Other constraints may allow only a mirror image.
	for _, flip := range [][2]bool{{false, false}, {false, true}, {true, false}, {true, true}} {
		if values := s.Try(p.proposal(places, flip[0], flip[1])); values != nil {
			return values
		}
	}
	return nil
}

// tell gives the search the solver's bound.
func (p *packer) tell(s *search.Search) {
	switch end := p.along.from + int64(p.solver.Bound())*p.along.step; {
	case end > p.along.to:
		s.Require(shape.Never)
	case p.Sink != 0:
		s.Require(grid.Lit{Ref: p.Sink, Min: int32(min(end+int64(p.Tail), grid.Limit+1))})
	}
}

// proposal returns the statements that put each item in its place.
func (p *packer) proposal(places []packing.Place, flipAlong, flipAcross bool) []grid.Lit {
	length := int64(0)
	for i, place := range places {
		length = max(length, int64(place.Along)*p.along.step+int64(p.Along[i].Size))
	}
	var lits []grid.Lit
	put := func(t shape.Task, a axis, steps int, extent int64, flip bool) {
		start := int64(steps) * a.step
		if flip {
			start = extent - start - int64(t.Size)
		}
		if value := int32(a.from + start - int64(t.Offset)); t.Ref != 0 {
			lits = append(lits, grid.Lit{Ref: t.Ref, Min: value}, grid.AtMost(t.Ref, value))
		}
	}
	for i, place := range places {
		put(p.Along[i], p.along, place.Along, length, flipAlong)
		put(p.Across[i], p.across, place.Across, p.across.to-p.across.from, flipAcross)
	}
	return lits
}
