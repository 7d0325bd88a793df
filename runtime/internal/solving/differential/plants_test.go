package differential

// These families have the forms that the portfolio's cuts, bounds and moves look for: nested switches, a trained
// network, and distances between items that must not overlap. Each is sometimes written in odd units.

import (
	"fmt"
	"slices"
	"strings"
)

func (w *writer) maybeRescale() {
	if w.chance(0.3) {
		w.rowScales = []float64{1e-6, 1e-3, 1, 1e4, 1e8}
	}
	if w.chance(0.2) {
		w.unitScales = []float64{1e-3, 1, 1, 1e2}
	}
}

// option is a disjunct: its rows, and the members of a disjunction within it.
type option struct {
	rows   []piece
	within []option
	cost   float64
}

// either adds a disjunction, and returns the costs of its indicators.
func (w *writer) either(options ...option) sum {
	p, costs := w.nestedEither("", options)
	w.add(piece{text: p.text, yes: p.yes})
	return costs
}

// nestedEither returns a disjunction whose name starts with a path. It is false when none of it is chosen.
func (w *writer) nestedEither(path string, options []option) (p piece, costs sum) {
	name := w.name("d")
	var chosen sum
	var lines []string
	p.yes, p.no = allOf(), allOf()
	for _, o := range options {
		own := w.name("c")
		indicator := w.track(path+name+"."+own, 0, 1, true)
		body, on, off := []string{}, allOf(truth(indicator).yes), allOf(truth(indicator).no)
		for _, row := range o.rows {
			body, on.parts = append(body, statement(row).text), append(on.parts, row.yes)
		}
		if o.within != nil {
			inner, innerCosts := w.nestedEither(indicator.text+".", o.within)
			body, costs = append(body, inner.text), append(costs, innerCosts...)
			on.parts, off.parts = append(on.parts, inner.yes), append(off.parts, inner.no)
		}
		if chosen = append(chosen, term{1, indicator}); o.cost != 0 {
			costs = append(costs, term{o.cost, indicator})
		}
		lines = append(lines, fmt.Sprintf("disjunct %s { %s }", own, strings.Join(body, "; ")))
		p.yes.parts, p.no.parts = append(p.yes.parts, anyOf(off, on)), append(p.no.parts, off)
	}
	p.text = "disjunction " + name + " {\n" + strings.Join(lines, "\n") + "\n}"
	p.yes.parts = append(p.yes.parts, chosen.stands("==", 1))
	return p, costs
}

// writePlant has units that are absent, idle or in one of two modes, and must together meet some needs. An output
// may be counted downward from its upper bound, or start above 0.
func writePlant(w *writer) {
	w.maybeRescale()
	var objective, outputs sum
	rest, first := 0.0, len(w.variables)
	for range 2 + w.IntN(2) {
		sign, floor, room := pick(w, 1.0, 1, -1), pick(w, 0.0, 0, 2, -3), w.between(6, 40)
		v := w.declare(min(sign*floor, sign*(floor+room)), max(sign*floor, sign*(floor+room)), false)
		limit := func(op string, above float64) piece { return w.row(sum{{sign, v}}, op, floor+above) }
		off := option{rows: []piece{limit(pick(w, "==", "<="), pick(w, 0.0, 0, 0, 0.5))}}
		modes := []option{
			{rows: []piece{limit(">=", w.between(0, 2)), limit("<=", w.between(2, 5))}, cost: w.between(0, 6)},
			{rows: []piece{limit(">=", w.between(1, 6))}, cost: w.between(3, 20)},
		}
		if len(outputs) > 0 && w.chance(0.25) {
			modes[1].rows = append(modes[1].rows, w.row(sum{{sign, v}, outputs[0]}, "<=", w.between(5, 30)))
		}
		on := option{cost: w.between(5, 40), within: pick(w, nil, modes, []option{off, {within: modes, cost: 2}})}
		if w.chance(0.3) {
			on.rows = []piece{limit("<=", room-w.between(1, 3))}
		}
		objective = append(append(objective, w.either(on, off)...), term{sign * w.between(-1, 4), v})
		outputs, rest = append(outputs, term{sign, v}), rest+floor
	}
	w.rules(slices.DeleteFunc(slices.Clone(w.variables[first:]), func(v *variable) bool { return !v.integer }))
	w.require(w.row(outputs, pick(w, ">=", ">=", "=="), rest+w.between(1, 9)))
	used := w.declare(w.between(0, 3), w.between(3, 8), false)
	w.require(w.row(append(outputs[1:].negated(), term{pick(w, 1.0, 2), used}), "<=", w.between(-2, 2)))
	w.aim(append(objective, term{-w.between(0, 9), used}), 0, false)
}

// rules says the same of a few neighbours among some indicators, which may or may not exclude each other.
func (w *writer) rules(indicators []*variable) {
	for range w.IntN(3) {
		other, at := pick(w, indicators...), w.IntN(len(indicators)-2)
		sign, weight := pick(w, 1.0, 1, -1), pick(w, -1.0, -1, 1)
		for _, own := range indicators[at : at+2+w.IntN(2)] {
			if own != other {
				w.require(w.compare(sum{{sign * pick(w, 1.0, 1, 2), own}, {2 * weight, other}}, "<=", weight+1))
			}
		}
	}
}

// writeNetwork has two layers of ReLUs, whose bounds must be derived.
func writeNetwork(w *writer) {
	w.maybeRescale()
	weighted := func(layer []*variable) (s sum) {
		for _, v := range layer {
			s = append(s, term{pick(w, -2, -1, -0.5, 0.3, 1, 2), v})
		}
		return s
	}
	layer := []*variable{w.declare(-2, w.between(1, 3), false), w.declare(-w.between(1, 3), 1, false)}
	for range 2 {
		next := make([]*variable, 2+w.IntN(2))
		for at := range next {
			drive, value := w.declare(-inf, inf, false), w.declare(-inf, inf, false)
			w.require(w.row(append(weighted(layer), term{-1, drive}), "==", w.between(-1, 1)))
			w.either(option{rows: []piece{w.row(sum{{1, drive}}, ">=", 0), w.row(sum{{1, value}, {-1, drive}}, "==", 0)}},
				option{rows: []piece{w.row(sum{{1, drive}}, "<=", 0), w.row(sum{{1, value}}, "==", 0)}})
			next[at] = value
		}
		layer = next
	}
	w.aim(weighted(layer), 0, w.chance(0.5))
}

// writeDistances has squares that must not overlap, and pays for the distances between them along each axis.
func writeDistances(w *writer) {
	w.maybeRescale()
	places := make([][2]*variable, 2+w.IntN(2))
	var objective sum
	for i := range places {
		places[i] = [2]*variable{w.declare(0, w.between(4, 9), false), w.declare(-w.between(0, 2), w.between(2, 6), false)}
		for _, other := range places[:i] {
			var sides []option
			for axis, own := range places[i] {
				distance := w.declare(0, 12, false)
				for _, step := range []sum{{{1, own}, {-1, other[axis]}}, {{-1, own}, {1, other[axis]}}} {
					w.require(w.row(append(step.negated(), term{1, distance}), ">=", pick(w, 0, 0, -0.5)))
					sides = append(sides, option{rows: []piece{w.row(step, ">=", w.between(1, 4))}, cost: pick(w, 0.0, 0, 0, 1)})
				}
				objective = append(objective, term{w.between(1, 5), distance})
			}
			if w.chance(0.2) {
				sides = []option{sides[0], sides[1], {within: sides[2:]}}
			}
			objective = append(objective, w.either(sides...)...)
		}
	}
	if w.chance(0.3) {
		w.aim(objective.negated(), 0, true)
		return
	}
	w.aim(objective, 0, false)
}

// writeLayouts places three items by their corners, on one or two axes that may be mirrored but for a near miss. The box may be
// too small to hold the mirror image.
func writeLayouts(w *writer) {
	w.maybeRescale()
	const items = 3
	var objective sum
	var sides [items][]option // by pair
	slip := func() float64 { return pick(w, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, -0.5) }
	for range 1 + w.IntN(2) {
		var corners []*variable
		var sizes []float64
		for range items {
			corners, sizes = append(corners, w.declare(pick(w, 0.0, 0, 0, 2), pick(w, 12, 12, w.between(3, 8)), false)), append(sizes, w.between(1, 4))
		}
		for i := range items {
			j, distance := (i+1)%items, w.declare(0, 15, false)
			for _, pair := range [][2]int{{i, j}, {j, i}} {
				a, b := pair[0], pair[1]
				step := sum{{1, corners[b]}, {-1, corners[a]}}
				w.require(w.row(append(step.negated(), term{1, distance}), ">=", (sizes[b]-sizes[a])/2+slip()))
				sides[i] = append(sides[i], option{rows: []piece{w.row(step, ">=", sizes[a]+slip())}})
			}
			objective = append(objective, term{w.between(1, 5), distance}, term{slip(), corners[i]})
		}
	}
	for _, options := range sides {
		objective = append(objective, w.either(options...)...)
	}
	w.aim(objective, 0, false)
}
