package team

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/packing"
	"gdpl/runtime/internal/solving/shape"
)

const (
	// mostPackers bounds the packings that get a solver of their own.
	mostPackers = 8
	// packingShare is the claim of the packers together, against the prover's 1.
	packingShare = 30
)

// sheet is a packing as its solvers see it: with the rest of the model left out, and in steps of which every size is
// a multiple. Their bounds hold for the model. Their packings are only proposals.
type sheet struct {
	shape.Packing
	along, across axis
	items         []packing.Item
}

// axis is where a sheet starts and ends, and its step.
type axis struct{ from, to, step int64 }

func (a *axis) divide(size int32) {
	for rest := int64(size); rest != 0; {
		a.step, rest = rest, a.step%rest
	}
}

func (a axis) steps(to int64) int {
	if to < a.from {
		return -1
	}
	return int((to - a.from) / a.step)
}

// forms returns an item's one or two forms. With more, it counts with its least sizes.
func (s *sheet) forms(i int) []shape.Form {
	if len(s.Forms[i]) == 2 {
		return s.Forms[i]
	}
	return []shape.Form{{Length: s.Along[i].Size, Width: s.Across[i].Size}}
}

func (s *sheet) size(f shape.Form) packing.Size {
	return packing.Size{Width: int(int64(f.Width) / s.across.step), Length: int(int64(f.Length) / s.along.step)}
}

func (s *sheet) measure(root grid.Box) {
	s.along.from, s.along.to = shape.Span(s.Along, root)
	s.across.from, s.across.to = shape.Span(s.Across, root)
	for i := range s.Along {
		for _, f := range s.forms(i) {
			s.along.divide(f.Length)
			s.across.divide(f.Width)
		}
	}
	for i := range s.Along {
		forms := s.forms(i)
		item := packing.Item{Size: s.size(forms[0])}
		if other := s.size(forms[len(forms)-1]); other != item.Size {
			item.Other = other
		}
		s.items = append(s.items, item)
	}
}

// complete returns the solution that some places lead to, if any. Other constraints may allow only a mirror image.
func (s *sheet) complete(w *Worker, places []packing.Place) (solution grid.Box, work int64) {
	for _, flip := range [][2]bool{{false, false}, {false, true}, {true, false}, {true, true}} {
		found, spent := w.space().Repair(w.ctx, s.proposal(w.structure.Lower, places, flip[0], flip[1]))
		if work += spent; found != nil && found[w.base.Objective] <= w.ceiling {
			return found, work
		}
	}
	return nil, work
}

func (s *sheet) proposal(bounds grid.Box, places []packing.Place, flipAlong, flipAcross bool) grid.Box {
	box, length := slices.Clone(bounds), int64(0)
	for _, p := range places {
		length = max(length, int64(p.Along+p.Length)*s.along.step)
	}
	put := func(t shape.Task, a axis, steps, size int, extent int64, flip bool) {
		start := int64(steps) * a.step
		if flip {
			start = extent - start - int64(size)*a.step
		}
		box.Fix(t.End.Ref, t.End.From(a.from+start+int64(size)*a.step).Min)
		box.Fix(t.Start.Ref, t.Start.From(a.from+start).Min)
	}
	set := func(l grid.Lit, isTrue bool) {
		if !isTrue {
			l = l.Not()
		}
		box.Fix(l.Ref, l.Min)
	}
	for i, p := range places {
		set(s.Along[i].Present, p.Width > 0)
		forms := s.forms(i)
		if chosen := slices.IndexFunc(forms, func(f shape.Form) bool { return s.size(f) == p.Size }); chosen >= 0 {
			for k, f := range forms {
				set(f.When, k == chosen)
			}
			put(s.Along[i], s.along, p.Along, p.Length, length, flipAlong)
			put(s.Across[i], s.across, p.Across, p.Width, s.across.to-s.across.from, flipAcross)
		}
	}
	box.Fix(0, 0)
	return box
}

// packer finds the shortest strip for a packing whose items are all present.
type packer struct {
	sheet
	solver *packing.Solver
	claim  float64
}

func newPackers(w *Worker) (packers []tactic) {
	packings := slices.DeleteFunc(shape.Of[shape.Packing](w.structure), func(p shape.Packing) bool {
		return slices.ContainsFunc(p.Along, shape.Task.IsOptional)
	})
	packings = packings[:min(len(packings), mostPackers)]
	for _, p := range packings {
		packers = append(packers, &packer{sheet: sheet{Packing: p}, claim: packingShare / float64(len(packings))})
	}
	return packers
}

func (p *packer) share(w *Worker) float64 {
	if w.role == Improving {
		return p.claim * w.heuristicShare() / 4
	}
	return p.claim
}

func (p *packer) run(w *Worker, work int64) (solution grid.Box, spent int64) {
	s := w.search()
	if s.Exhausted() {
		return nil, 0
	}
	if p.solver == nil {
		p.measure(s.Root())
		p.solver = packing.New(p.items, p.across.steps(p.across.to), p.along.steps(p.along.to), w.seed)
	}
	if p.Sink != 0 {
		p.solver.Within(p.along.steps(int64(s.Root().Upper(p.Sink)) - int64(p.Tail)))
	}
	places := p.solver.Run(work)
	switch end := p.along.from + int64(p.solver.Bound())*p.along.step; {
	case end > p.along.to:
		s.Require(grid.Never)
	case p.Sink != 0:
		s.Require(grid.AtLeast(p.Sink, end+int64(p.Tail)))
	}
	if p.solver.Done() || p.Sink == 0 && places != nil {
		p.claim = 0
	}
	if places != nil {
		solution, spent = p.complete(w, places)
	}
	return solution, spent + work
}
