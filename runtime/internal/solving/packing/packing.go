// Package packing finds the shortest strip that holds some rectangles, with a proof.
//
// A skyline heuristic gives the first packings. Then each length is decided exactly. The items are placed along
// one axis only, so that those crossing any line fit in the width (columns.go); if that cannot be done, the
// length is refuted. If it can, they are stacked across (stack.go). This split is that of Clautiaux, Carlier and
// Moukrim (2007) and of Côté, Dell'Amico and Iori (2014). Either axis may be the easy one, so both are tried in
// turn, with growing effort. Identical items are one kind with a count, so they are never permuted.
//
// The same calls give the same results: effort is counted in work, never in time.
package packing

import (
	"math/rand/v2"
	"slices"
)

// Size is a rectangle's width across the strip and its length along it. Both are positive.
type Size struct{ Width, Length int }

// Item is a rectangle. If it may turn, or has a second form, Other is that.
type Item struct {
	Size
	Other Size
}

// forms returns the one or two sizes that an item may have.
func (i Item) forms() []Size {
	if i.Other == (Size{}) {
		return []Size{i.Size}
	}
	return []Size{i.Size, i.Other}
}

// within returns the item without a form that does not fit in a box, and whether one is left.
func (i Item) within(width, length int) (Item, bool) {
	fits := func(s Size) bool { return s.Width <= width && s.Length <= length }
	if !fits(i.Other) {
		i.Other = Size{}
	}
	if !fits(i.Size) {
		i = Item{Size: i.Other}
	}
	return i, i.Size != Size{}
}

func (i Item) least(measure func(Size) int) int {
	if i.Other == (Size{}) {
		return measure(i.Size)
	}
	return min(measure(i.Size), measure(i.Other))
}

func (s Size) area() int   { return s.Width * s.Length }
func (s Size) length() int { return s.Length }

// Place is the corner of an item nearest to the strip's own, and the form that it has there.
type Place struct {
	Along, Across int
	Size
}

// mostExactItems is the size past which the exact search is hopeless, and only bounds and heuristics run.
const mostExactItems = 120

// firstEffort is the work of the first attempt on a length.
const firstEffort = 20_000

// Solver closes in on the shortest length from both sides.
type Solver struct {
	items  []Item
	width  int
	bound  int // no packing is shorter
	limit  int // only packings up to this length are of interest
	places []Place
	fresh  bool // places has not been handed out

	skyline *skyline
	boxes   map[int]*trial
	random  *rand.Rand
	effort  int64
	turn    int
	work    int64
}

// New prepares to pack items in a strip of the given width, and of at most the given length.
func New(items []Item, width, longest int, seed uint64) *Solver {
	items = slices.Clone(items)
	s := &Solver{items: items, width: width, limit: longest, boxes: map[int]*trial{}, effort: firstEffort}
	s.random = rand.New(rand.NewPCG(seed, 0))
	for i, item := range items {
		var fits bool
		if items[i], fits = item.within(width, longest); !fits {
			s.bound = longest + 1
			return s
		}
	}
	s.bound = min(lowerBound(items, width), longest+1)
	s.skyline = newSkyline(items, width, s.random)
	return s
}

// Bound returns a length that no packing is shorter than.
func (s *Solver) Bound() int { return s.bound }

// Done reports whether no packing of interest is left.
func (s *Solver) Done() bool { return s.bound > s.limit }

// Within asks only for packings of at most a length.
func (s *Solver) Within(length int) { s.limit = min(s.limit, length) }

// Run works for about the given effort, of which a unit takes a few nanoseconds. It returns early when the
// bound rises, or with a packing shorter than any before.
func (s *Solver) Run(work int64) []Place {
	bound := s.bound
	for limit := s.work + work; s.work < limit && s.bound == bound && !s.fresh && !s.Done(); {
		s.step(min(s.effort, max(work, firstEffort)))
	}
	if !s.fresh {
		return nil
	}
	s.fresh = false
	return s.places
}

// step takes the next turn of a round: the heuristic, the bound itself, the longest length of interest, and
// one in between.
func (s *Solver) step(effort int64) {
	turn := s.turn
	if s.turn = (s.turn + 1) % 4; s.turn == 0 {
		s.effort = effort + effort/4
	}
	switch {
	case turn == 0 || len(s.items) > mostExactItems:
		s.work += effort
		s.accept(s.skyline.improve(s.bound, effort))
	case turn == 1:
		s.decide(s.bound, effort)
	case turn == 2:
		s.decide(s.limit, effort)
	case s.limit-s.bound >= 2:
		s.decide((s.bound+s.limit)/2, effort)
	}
}

func (s *Solver) decide(length int, effort int64) {
	b := s.boxes[length]
	if b == nil {
		for known := range s.boxes {
			if known != s.bound && known != s.limit && known != (s.bound+s.limit)/2 {
				delete(s.boxes, known)
			}
		}
		b = newTrial(s.items, s.width, length)
		s.boxes[length] = b
	}
	s.work += 2 * effort
	switch places, verdict := b.decide(effort, s.random); verdict {
	case possible:
		s.accept(places)
	case impossible:
		s.bound = nextLength(s.items, length)
	}
}

func (s *Solver) accept(places []Place) {
	if length := lengthOf(places); length <= s.limit {
		s.places, s.limit, s.fresh = places, length-1, true
	}
}

func lengthOf(places []Place) (length int) {
	for _, p := range places {
		length = max(length, p.Along+p.Length)
	}
	return length
}

// nextLength returns the least length past a refuted one that a row of items can add up to.
func nextLength(items []Item, refuted int) int {
	longest := 0
	for _, item := range items {
		longest = max(longest, item.Length, item.Other.Length)
	}
	if refuted+longest > widestSums {
		return refuted + 1
	}
	reach := newSums(refuted + longest)
	for _, item := range items {
		reach.addEither(item.Length, item.Other.Length)
	}
	for length := refuted + 1; length <= refuted+longest; length++ {
		if reach.has(length) {
			return length
		}
	}
	return refuted + 1
}
