package differential

import "slices"

// rectangle is a job on each axis, and the sheets that it may lie on.
type rectangle struct {
	along, across job
	on            []*variable
}

// writeRectangles writes rectangles that may turn, and that lie in a strip, may be left out, or pick a sheet.
func writeRectangles(w *writer) {
	s := newPlant(w)
	kind, spelling := pick(w, "strip", "optional", "optional", "sheets"), pick(w, guardSpellings...)
	turns, bySizes, asDisjuncts := kind == "strip" || w.chance(0.3), w.chance(0.5), w.chance(0.5)
	width, length := s.size(4, 7), s.size(4, 8)
	if kind == "strip" {
		length = horizon
	}
	all := make([]rectangle, pick(w, 3, 3, 3, 4))
	var costs sum
	var alongs []job
	var sizes [2]float64
	for i := range all {
		r := &all[i]
		if i == 0 || w.chance(0.7) {
			sizes = [2]float64{s.size(1, 5), s.size(2, 4)}
		}
		r.along, r.across = job{s.declare(0, length, s.whole), sizes[0], nil}, job{s.declare(0, width, s.whole), sizes[1], nil}
		if turns && w.chance(0.8) {
			s.turn(r, bySizes)
		}
		s.require(s.row(append(sum{{1, r.along.start}}, r.along.extra...), "<=", tenths(length-r.along.length+s.slip())))
		s.require(s.row(append(sum{{1, r.across.start}}, r.across.extra...), "<=", tenths(width-r.across.length+s.slip())))
		switch alongs = append(alongs, r.along); {
		case kind == "sheets":
			r.on = s.choose(2, asDisjuncts)
			costs = append(costs, term{s.slip(), r.on[1]})
		case kind == "optional" && w.chance(0.85):
			r.on = []*variable{s.binary()}
			costs = append(costs, term{-s.size(0, 9) + s.slip(), r.on[0]})
		}
		for _, other := range all[:i] {
			s.keepApart(spelling, *r, other)
		}
	}
	if kind == "optional" && w.chance(0.8) {
		s.aim(append(costs, s.finish(startsOf(alongs))...).negated(), 0, true)
	} else {
		s.conclude(alongs, costs)
	}
}

// turn gives a rectangle a second form, by a binary or by variables for its sizes.
func (s *shaped) turn(r *rectangle, bySizes bool) {
	length, width := r.along.length, r.across.length
	otherLength, otherWidth := tenths(width+s.slip()/2), pick(s.writer, length, length, length, s.size(1, 5))
	if !bySizes {
		turned := s.binary()
		r.along.extra, r.across.extra = sum{{tenths(otherLength - length), turned}}, sum{{tenths(otherWidth - width), turned}}
		return
	}
	along, across := s.declare(0, 9, false), s.declare(0, 9, false)
	form := func(length, width float64) []piece {
		op := "=="
		if s.chance(s.odd) {
			op = ">="
		}
		return []piece{s.row(sum{{1, along}}, op, length), s.row(sum{{1, across}}, "==", width)}
	}
	s.add(s.spell([][]piece{form(length, width), form(otherLength, otherWidth)}))
	r.along, r.across = job{r.along.start, 0, sum{{1, along}}}, job{r.across.start, 0, sum{{1, across}}}
}

func (s *shaped) keepApart(spelling string, a, b rectangle) {
	for sheet := range max(len(a.on), len(b.on), 1) {
		rows := []piece{
			s.ends(a.along, s.slip(), b.along.start), s.ends(b.along, 0, a.along.start),
			s.ends(a.across, 0, b.across.start), s.ends(b.across, s.slip(), a.across.start),
		}
		if s.chance(s.odd / 3) {
			rows = pick(s.writer, rows[:2], rows[2:], rows[1:])
		}
		s.guarded(spelling, slices.Concat(guardOn(a.on, sheet), guardOn(b.on, sheet)), rows...)
	}
}
