package packing

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// skyline packs greedily: into the lowest ledge goes the item that fits it best, and of equals the first in an
// order. Swapping items in that order, and keeping what is no worse, improves the packing.
type skyline struct {
	items  []Item
	width  int
	random *rand.Rand
	order  []int
	score  score
	best   []Place

	ledges  []ledge
	waiting []int
	places  []Place
	work    int64
}

// ledge is a stretch of the width that is filled up to a level.
type ledge struct{ from, width, level int }

// score is a packing's length, and how much of the width reaches it.
type score struct{ length, top int }

func (a score) compare(b score) int { return cmp.Or(a.length-b.length, a.top-b.top) }

func newSkyline(items []Item, width int, random *rand.Rand) *skyline {
	s := &skyline{items: items, width: width, random: random, places: make([]Place, len(items))}
	s.score.length = math.MaxInt32 << 8
	order := make([]int, len(items))
	for i := range order {
		order[i] = i
	}
	for _, size := range []func(Item) int{
		func(i Item) int { return i.Length },
		func(i Item) int { return i.Width },
		func(i Item) int { return i.Width * i.Length },
	} {
		slices.SortStableFunc(order, func(i, j int) int { return size(items[j]) - size(items[i]) })
		if s.keeps(order) {
			s.order = slices.Clone(order)
		}
	}
	return s
}

// improve returns the best packing known after some effort. It stops at a length that cannot be beaten.
func (s *skyline) improve(bound int, effort int64) []Place {
	for s.work = 0; s.work < effort && s.score.length > bound; {
		i, j := s.random.IntN(len(s.order)), s.random.IntN(len(s.order))
		if s.order[i], s.order[j] = s.order[j], s.order[i]; !s.keeps(s.order) {
			s.order[i], s.order[j] = s.order[j], s.order[i]
		}
	}
	return slices.Clone(s.best)
}

// keeps packs in an order, and keeps the packing if it is no worse.
func (s *skyline) keeps(order []int) bool {
	s.ledges, s.waiting = append(s.ledges[:0], ledge{width: s.width}), append(s.waiting[:0], order...)
	for len(s.waiting) > 0 {
		s.work += int64(2*len(s.waiting) + 3*len(s.ledges) + 10)
		s.fillLowest()
	}
	var result score
	for _, l := range s.ledges {
		if l.level > result.length {
			result = score{length: l.level}
		}
		if l.level == result.length {
			result.top += l.width
		}
	}
	if result.compare(s.score) > 0 {
		return false
	}
	s.score, s.best = result, append(s.best[:0], s.places...)
	return true
}

// fillLowest puts an item against the higher wall of the lowest ledge, or else raises it to the lower wall.
func (s *skyline) fillLowest() {
	at := 0
	for k, l := range s.ledges {
		if l.level < s.ledges[at].level {
			at = k
		}
	}
	l, left, right := s.ledges[at], math.MaxInt, math.MaxInt
	if at > 0 {
		left = s.ledges[at-1].level
	}
	if at+1 < len(s.ledges) {
		right = s.ledges[at+1].level
	}
	choice := s.bestFit(l, max(left, right), min(left, right))
	if choice < 0 {
		s.replace(at, ledge{l.from, l.width, min(left, right)})
		return
	}
	i := s.waiting[choice]
	s.waiting = slices.Delete(s.waiting, choice, choice+1)
	width, level := s.items[i].Width, l.level+s.items[i].Length
	if left >= right {
		s.places[i] = Place{l.level, l.from}
		s.replace(at, ledge{l.from, width, level}, ledge{l.from + width, l.width - width, l.level})
	} else {
		s.places[i] = Place{l.level, l.from + l.width - width}
		s.replace(at, ledge{l.from, l.width - width, l.level}, ledge{l.from + l.width - width, width, level})
	}
}

// bestFit returns the waiting item that leaves the fewest corners, or -1 if none fits.
func (s *skyline) bestFit(l ledge, high, low int) int {
	choice, best := -1, -1
	for k, i := range s.waiting {
		item, fit := s.items[i], 0
		if item.Width > l.width {
			continue
		}
		level := l.level + item.Length
		if item.Width == l.width {
			fit = 2
		}
		if level == high || level == low && item.Width == l.width {
			fit++
		}
		if fit > best {
			choice, best = k, fit
		}
	}
	return choice
}

// replace puts ledges in the place of one, and joins neighbours that are level.
func (s *skyline) replace(at int, with ...ledge) {
	all := slices.Replace(s.ledges, at, at+1, with...)
	s.ledges = all[:0]
	for _, l := range all {
		if last := len(s.ledges) - 1; last >= 0 && s.ledges[last].level == l.level {
			s.ledges[last].width += l.width
		} else if l.width > 0 {
			s.ledges = append(s.ledges, l)
		}
	}
}
