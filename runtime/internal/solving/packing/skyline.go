package packing

import (
	"math"
	"math/rand/v2"
	"slices"
)

// skyline packs greedily: into the lowest ledge goes the form that fits it best, and of equals the first in an
// order. Swapping forms in that order, and keeping what is no worse, improves the packing. The aim is to leave out as
// little as possible from a box of a given length: one step shorter than the best strip so far, or a given sheet.
type skyline struct {
	items  []Item
	worth  []int64 // by item: what is lost if it is left out
	width  int
	length int
	random *rand.Rand
	order  []piece
	lost   int64 // by that order
	idle   int
	best   []Place

	ledges  []ledge
	waiting []piece
	places  []Place // of no size for an item that is left out
	work    int64
}

// piece is a form of an item.
type piece struct {
	Size
	item int
}

// ledge is a stretch of the width that is filled up to a level.
type ledge struct{ from, width, level int }

// endless is a length that no packing reaches.
const endless = math.MaxInt32 << 8

// newSheet prepares to fill a box with the items that are worth most.
func newSheet(items []Item, worth []int64, width, length int, random *rand.Rand) *skyline {
	s := &skyline{items: items, worth: worth, width: width, length: length, random: random, places: make([]Place, len(items))}
	for i, item := range items {
		for _, form := range item.forms() {
			s.order = append(s.order, piece{form, i})
		}
	}
	return s
}

// newSkyline prepares to pack a strip, and packs it in a few usual orders.
func newSkyline(items []Item, width int, random *rand.Rand) *skyline {
	worth := make([]int64, len(items))
	for i, item := range items {
		worth[i] = int64(item.least(Size.area))
	}
	s := newSheet(items, worth, width, endless, random)
	var best []piece
	for _, size := range []func(Size) int{Size.length, func(s Size) int { return s.Width }, Size.area} {
		slices.SortStableFunc(s.order, func(a, b piece) int { return size(b.Size) - size(a.Size) })
		if s.pack(); s.best == nil || lengthOf(s.places) <= lengthOf(s.best) {
			s.best, best = slices.Clone(s.places), slices.Clone(s.order)
		}
	}
	s.order = best
	return s
}

// improve returns the shortest packing known after some effort. It stops at a length that cannot be beaten.
func (s *skyline) improve(bound int, effort int64) []Place {
	for s.work = 0; s.work < effort && lengthOf(s.best) > bound; {
		if s.length != lengthOf(s.best)-1 {
			s.length = lengthOf(s.best) - 1
			s.lost = s.pack()
		} else {
			s.shake()
		}
		if s.lost == 0 {
			s.best = slices.Clone(s.places)
		}
	}
	return s.best
}

// shake swaps two forms in the order, and keeps that if no more is lost, or if nothing has helped for long.
func (s *skyline) shake() {
	const patience = 4 // times the number of swaps there are
	i, j := s.random.IntN(len(s.order)), s.random.IntN(len(s.order))
	s.order[i], s.order[j] = s.order[j], s.order[i]
	switch lost := s.pack(); {
	case lost < s.lost || lost > s.lost && s.idle > patience*len(s.order)*len(s.order):
		s.lost, s.idle = lost, 0
	case lost > s.lost:
		s.order[i], s.order[j] = s.order[j], s.order[i]
	}
	s.idle++
}

// pack packs in the order, and returns the worth of what is left out.
func (s *skyline) pack() (lost int64) {
	s.ledges, s.waiting = append(s.ledges[:0], ledge{width: s.width}), append(s.waiting[:0], s.order...)
	clear(s.places)
	for len(s.waiting) > 0 && s.fillLowest() {
		s.work += int64(len(s.waiting) + 3*len(s.ledges) + 10)
	}
	for i, p := range s.places {
		if p.Width == 0 {
			lost += s.worth[i]
		}
	}
	s.work += int64(len(s.order) + 10)
	return lost
}

// fillLowest puts an item against the higher wall of the lowest ledge, or else raises it to the lower wall. It
// returns false if nothing more fits.
func (s *skyline) fillLowest() bool {
	at := 0
	for k, l := range s.ledges {
		if l.level < s.ledges[at].level {
			at = k
		}
	}
	l, left, right := s.ledges[at], s.length, s.length
	if at > 0 {
		left = s.ledges[at-1].level
	}
	if at+1 < len(s.ledges) {
		right = s.ledges[at+1].level
	}
	choice := s.bestFit(l, max(left, right), min(left, right))
	if choice < 0 {
		isOnly := len(s.ledges) == 1
		s.replace(at, ledge{l.from, l.width, min(left, right)})
		return !isOnly
	}
	p := s.waiting[choice]
	if s.waiting = slices.Delete(s.waiting, choice, choice+1); s.items[p.item].Other != (Size{}) {
		s.waiting = slices.DeleteFunc(s.waiting, func(other piece) bool { return other.item == p.item })
	}
	if level := l.level + p.Length; left >= right {
		s.places[p.item] = Place{l.level, l.from, p.Size}
		s.replace(at, ledge{l.from, p.Width, level}, ledge{l.from + p.Width, l.width - p.Width, l.level})
	} else {
		s.places[p.item] = Place{l.level, l.from + l.width - p.Width, p.Size}
		s.replace(at, ledge{l.from, l.width - p.Width, l.level}, ledge{l.from + l.width - p.Width, p.Width, level})
	}
	return true
}

// bestFit returns the waiting form that leaves the fewest corners, or -1 if none fits.
func (s *skyline) bestFit(l ledge, high, low int) int {
	const perfect = 3
	choice, best := -1, -1
	for k, p := range s.waiting {
		level, fit := l.level+p.Length, 0
		if p.Width > l.width || level > s.length {
			continue
		}
		if p.Width == l.width {
			fit = 2
		}
		if level == high || level == low && p.Width == l.width {
			fit++
		}
		if fit > best {
			if choice, best = k, fit; fit == perfect {
				break
			}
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
