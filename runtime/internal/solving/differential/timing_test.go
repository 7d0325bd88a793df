package differential

import (
	"fmt"
	"slices"
)

// writeTiming writes a machine whose tasks cost for being early, late or far from each other.
func writeTiming(w *writer) {
	s := newPlant(w)
	s.open = false // a distance with no horizon keeps the search busy for seconds, on a guess
	jobs, spelling := s.jobs(pick(w, 3, 3, 4, 4)), pick(w, "abs", "max", "rows", "slacks")
	s.noOverlap(jobs)
	var costs sum
	targets := w.chance(0.5)
	for i, a := range jobs {
		if targets {
			costs = append(costs, s.deviation(spelling, sum{{1, a.start}}, s.size(0, 12))...)
		}
		for _, b := range jobs[:i] {
			if w.chance(0.15) || !targets && w.chance(0.7) {
				apart := pick(w, 0, tenths(b.length-a.length)/2, tenths(b.length-a.length)/2, s.size(-4, 4))
				costs = append(costs, s.deviation(spelling, sum{{1, a.start}, {-1, b.start}}, apart)...)
			}
		}
	}
	if w.chance(s.odd) {
		costs = append(costs, s.pricedLead(jobs))
	}
	if w.chance(0.2) {
		costs = append(costs, term{s.size(1, 3), s.makespan(jobs)})
	}
	if costs = append(costs, s.finish(startsOf(jobs))...); w.chance(0.2) {
		s.aim(costs.negated(), 0, true)
	} else {
		s.aim(costs, 0, false)
	}
}

// deviation returns the cost of a sum's distance from a target. A near miss limits it, or keeps it from 0.
func (s *shaped) deviation(spelling string, value sum, target float64) sum {
	lower, upper := 0.0, pick(s.writer, inf, 60)
	if s.chance(s.odd) {
		lower, upper = s.size(-1, 2), s.size(3, 9)
	}
	minus := func(terms sum, v *variable) sum { return append(slices.Clone(terms), term{-1, v}) }
	excess := func(text string, sides ...float64) term {
		v := s.track(text, -inf, inf, false)
		means := allOf(sum{{1, v}}.atLeast(0))
		for _, sign := range sides {
			means.parts = append(means.parts, minus(value.times(sign), v).atMost(sign*target))
		}
		s.add(piece{yes: means})
		return term{s.size(1, 4), v}
	}
	text := fmt.Sprintf("%s + %s", value, number(-target))
	switch spelling {
	case "abs":
		return sum{excess("abs("+text+")", 1, -1)}
	case "max":
		return sum{excess("max(0, "+text+")", 1), excess("max(0, -("+text+"))", -1)}
	case "rows":
		v := s.declare(lower, upper, s.whole && s.chance(0.7))
		s.require(s.row(minus(value, v), "<=", target))
		s.require(s.row(minus(value.times(-pick(s.writer, 1, 1, 2.0)), v), "<=", -target))
		return sum{{s.size(1, 4), v}}
	}
	early, late := s.declare(0, upper, s.whole && s.chance(0.7)), s.declare(lower, upper, s.whole && s.chance(0.7))
	s.require(s.row(append(minus(value, late), term{pick(s.writer, 1, 1, 1, 2.0), early}), "==", target))
	return sum{{s.size(0, 4) + s.slip(), early}, {s.size(1, 4), late}}
}

// pricedLead lets one job start a step after another at the price of a disjunct, which looks like a lateness.
func (s *shaped) pricedLead(jobs []job) term {
	starts := startsOf(jobs)
	chosen := s.priced(s.sideRow(starts), s.sideRow(starts))
	s.require(s.row(sum{{1, starts[0]}, {-1, starts[1]}, {-1, chosen}}, "<=", s.between(-3, 3)))
	return term{s.size(1, 3), chosen}
}

func (s sum) times(factor float64) sum {
	scaled := slices.Clone(s)
	for at := range scaled {
		scaled[at].coef *= factor
	}
	return scaled
}
