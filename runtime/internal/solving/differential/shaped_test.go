package differential

// The shaped families write the patterns that the default route looks for, in many spellings, and as often a near
// miss of one, on which a feature must not fire.

import (
	"fmt"
	"slices"
	"strings"
)

// shaped is what the scheduling and packing families share.
type shaped struct {
	*writer
	fractional bool
	whole      bool // whether positions are integers
	spelling   string
	open       bool    // whether positions lack upper bounds
	loose      bool    // whether they may then be integers, or lack lower bounds too
	bare       bool    // whether there are no side rows
	odd        float64 // the chance of each near miss
	pairs      []piece // the disjunctions, held back until they can be shuffled
}

func newShaped(w *writer) *shaped {
	s := &shaped{
		writer: w, fractional: w.chance(0.2), whole: w.chance(0.15), open: w.chance(0.15),
		spelling: pick(w, "disjunction", "disjunction", "disjunction", "or", "inclusive", "mixed"),
		odd:      pick(w, 0, 0, 0.1, 0.25),
	}
	if w.chance(0.2) {
		w.rowScales = []float64{0.1, 0.5, 1, 2, 3, 60}
	}
	if w.chance(0.15) {
		w.unitScales = pick(w, []float64{0.5}, []float64{60}, []float64{0.1, 1, 2, 3})
	}
	if w.chance(0.15) {
		w.factor = pick(w, 0.1, 0.5, 3, 100)
	}
	w.mustSolve = s.odd == 0
	return s
}

func (s *shaped) size(low, high int) float64 {
	if s.fractional {
		return s.between(10*low, 10*high) / 10
	}
	return s.between(low, high)
}

func (s *shaped) position(lower, upper float64) *variable {
	if s.open {
		if s.loose && s.chance(0.15) {
			lower = -inf
		}
		return s.declare(tenths(lower), inf, s.loose && s.whole)
	}
	return s.declare(tenths(lower), tenths(upper), s.whole)
}

// before is a + gap <= b.
func (s *shaped) before(a *variable, gap float64, b *variable) piece {
	return s.row(sum{{1, a}, {-1, b}}, "<=", -tenths(gap))
}

// oneOf holds back a disjunction of single rows, which a near miss may spoil.
func (s *shaped) oneOf(positions []*variable, rows ...piece) {
	if s.chance(s.odd / 3) {
		rows = append(rows, s.row(sum{{1, pick(s.writer, positions...)}}, ">=", s.size(2, 9)))
	}
	s.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	bodies := make([][]piece, len(rows))
	for at, row := range rows {
		bodies[at] = []piece{row}
		if s.chance(s.odd / 4) {
			bodies[at] = append(bodies[at], s.sideRow(positions))
		}
	}
	s.pairs = append(s.pairs, s.spell(bodies))
}

func (s *shaped) spell(bodies [][]piece) piece {
	spelling := s.spelling
	if spelling == "mixed" {
		spelling = pick(s.writer, "disjunction", "or", "inclusive")
	}
	var parts []string
	means := anyOf()
	for _, body := range bodies {
		means.parts = append(means.parts, allOf(meanings(body)...))
		if spelling == "or" {
			parts = append(parts, "("+strings.Join(texts(body), " and ")+")")
		} else {
			parts = append(parts, fmt.Sprintf("disjunct %s { %s }", s.name("c"), strings.Join(texts(body), "; ")))
		}
	}
	if spelling == "or" {
		return piece{text: "constraint: " + strings.Join(parts, " or "), yes: means}
	}
	head := "disjunction " + s.name("d") + strings.TrimSuffix(" "+spelling, " disjunction")
	return piece{text: head + " { " + strings.Join(parts, "; ") + " }", yes: means}
}

// priced is a two-way disjunction whose first indicator can stand in logic and in the objective.
func (s *shaped) priced(first, second piece) *variable {
	name := s.name("d")
	chosen := s.track(name+".first", 0, 1, true)
	s.add(piece{
		text: fmt.Sprintf("disjunction %s { disjunct first { %s }; disjunct second { %s } }", name, first.text, second.text),
		yes:  anyOf(allOf(truth(chosen).yes, first.yes), allOf(truth(chosen).no, second.yes)),
	})
	return chosen
}

// sideRow is a bound, a difference, or a row that is neither.
func (s *shaped) sideRow(positions []*variable) piece {
	order := s.Perm(len(positions))
	a, b := positions[order[0]], positions[order[1]]
	switch s.IntN(6) {
	case 0:
		return s.row(sum{{1, a}}, pick(s.writer, "<=", ">=", "=="), s.size(1, 8))
	case 1:
		return s.before(a, s.size(0, 4), b)
	case 2:
		return s.before(a, -s.size(0, 6), b)
	case 3:
		return s.row(sum{{1, a}, {-1, b}}, "==", s.size(0, 5))
	case 4:
		return s.row(sum{{1, a}, {pick(s.writer, 1.0, 2), b}}, pick(s.writer, "<=", ">="), s.size(4, 14))
	default:
		return s.row(sum{{2, a}, {-pick(s.writer, 1.0, 3), b}}, ">=", s.size(0, 5))
	}
}

// finish writes the disjunctions, some perhaps under a parent, and then the side rows. It returns the parent's cost.
func (s *shaped) finish(positions []*variable) (costs sum) {
	s.Shuffle(len(s.pairs), func(i, j int) { s.pairs[i], s.pairs[j] = s.pairs[j], s.pairs[i] })
	if len(s.pairs) > 0 && s.chance(s.odd) {
		under := s.pairs[:1+s.IntN(len(s.pairs))]
		s.pairs = s.pairs[len(under):]
		parent := s.priced(piece{text: strings.Join(texts(under), "\n  "), yes: allOf(meanings(under)...)},
			pick(s.writer, piece{yes: allOf()}, s.sideRow(positions)))
		costs = sum{{-s.size(0, 6), parent}}
	}
	for _, pair := range s.pairs {
		s.add(pair)
	}
	if s.bare {
		return costs
	}
	for range pick(s.writer, 0, 0, 0, 1, 1, 2) {
		s.require(s.sideRow(positions))
		s.mustSolve = false
	}
	return costs
}

// minimise writes an objective, as often as not the plain one, and sometimes turned round.
func (s *shaped) minimise(end *variable, positions []*variable, costs sum) {
	objective := sum{{1, end}}
	switch s.IntN(10) {
	case 0:
		objective = nil
		fallthrough
	case 1:
		for _, v := range positions[:min(4, len(positions))] {
			objective = append(objective, term{s.size(1, 3), v})
		}
		s.mustSolve = false
	case 2:
		objective, s.mustSolve = sum{{pick(s.writer, 1.0, 2), end}, {-1, pick(s.writer, positions...)}}, false
	case 3:
		objective, s.mustSolve = pick(s.writer, nil, sum{{1, pick(s.writer, positions...)}}, sum{{-1, end}}), false
	}
	objective = append(objective, costs...)
	if s.chance(0.25) {
		s.aim(objective.negated(), s.size(0, 20), true)
	} else {
		s.aim(objective, pick(s.writer, 0, 0, s.size(0, 5)), false)
	}
}

func writeScheduling(w *writer) { newShaped(w).schedule() }

func (s *shaped) schedule() {
	w := s.writer
	n, machines := pick(w, 3, 4, 4, 5, 5, 6), 1
	if n == 6 || w.chance(0.3) {
		machines = 2
	}
	lengths, total := make([]float64, n), 0.0
	for i := range lengths {
		if lengths[i] = s.size(1, 7); i > 0 && w.chance(0.25) {
			lengths[i] = lengths[i-1]
		}
		total += lengths[i]
	}
	windows, horizon := w.chance(0.5), total+pick(w, 0.0, 4, 12, 12, 40)
	starts := make([]*variable, n)
	for i := range starts {
		release, deadline := 0.0, horizon
		if windows {
			release, deadline = s.size(-2, 7), pick(w, horizon, horizon, horizon-s.size(0, 8))
		}
		starts[i] = s.position(release, max(release, deadline-lengths[i]))
	}
	end := s.position(0, horizon+6)
	for i, start := range starts {
		if !w.chance(s.odd) {
			s.require(s.before(start, lengths[i]+pick(w, 0, 0, 0, s.size(0, 5)), end))
		}
		if i > 0 && w.chance(0.4*float64(machines-1)+0.05) {
			s.require(s.before(starts[i-1], lengths[i-1], start))
		}
	}
	costs := s.orderings(starts, lengths, machines)
	s.minimise(end, starts, append(costs, s.finish(starts)...))
}

// orderings keeps apart the tasks of each machine. It returns the costs of some orders.
func (s *shaped) orderings(starts []*variable, lengths []float64, machines int) (costs sum) {
	setups := s.chance(0.15 + s.odd)
	gap := func(i int) float64 {
		if setups {
			return lengths[i] + pick(s.writer, 0, s.size(-2, 4), s.size(0, 9))
		}
		return lengths[i]
	}
	for i := range starts {
		for j := i + machines; j < len(starts); j += machines {
			first, second := s.before(starts[i], gap(i), starts[j]), s.before(starts[j], gap(j), starts[i])
			switch {
			case s.chance(s.odd / 2):
			case s.chance(s.odd / 2):
				chosen := s.priced(first, second)
				if costs = append(costs, term{s.size(-3, 3), chosen}); len(costs) > 1 && s.chance(0.5) {
					s.require(s.compare(sum{{1, chosen}, {1, costs[0].v}}, "==", 1))
				}
			default:
				s.oneOf(starts, first, second)
			}
		}
	}
	return costs
}

// box is a rectangle. The text may place it by its far edge across the strip: by y + width, not by y.
type box struct {
	x, y          *variable
	length, width float64
	shift         float64
}

func writePacking(w *writer) { newShaped(w).pack() }

func (s *shaped) pack() {
	w := s.writer
	strip, byFarEdge := s.size(5, 9), w.chance(0.5)
	boxes, total := make([]box, pick(w, 3, 3, 3, 4, 4, 4, 4, 5)), 0.0
	for i := range boxes {
		if boxes[i] = (box{length: s.size(1, 6), width: s.size(2, 5)}); i > 0 && w.chance(0.35) {
			boxes[i] = boxes[i-1]
		}
		total += boxes[i].length
	}
	horizon := pick(w, total, total, total+5, tenths(0.7*total))
	end := s.position(0, horizon)
	var xs, all []*variable
	for i := range boxes {
		b := &boxes[i]
		if byFarEdge {
			b.shift = b.width
		}
		left, low, high := 0.0, b.shift, strip-b.width+b.shift
		if w.chance(s.odd) {
			left, low, high = s.size(0, 3), low+s.size(-1, 1), high+s.size(0, 3)
		}
		b.x, b.y = s.position(left, max(left, horizon-b.length)), s.declare(tenths(low), tenths(max(low, high)), s.whole)
		if !w.chance(s.odd / 2) {
			s.require(s.before(b.x, b.length+pick(w, 0, 0, 0, 0, 0, s.between(0, int(8*s.odd))), end))
		}
		xs, all = append(xs, b.x), append(all, b.x, b.y)
	}
	for i := range boxes {
		for j := range i {
			s.apart(boxes[i], boxes[j], all)
		}
	}
	s.minimise(end, xs, s.finish(all))
}

func (s *shaped) apart(a, b box, positions []*variable) {
	gap := func(size float64) float64 {
		if s.chance(s.odd / 4) {
			return size + s.size(-2, 2)
		}
		return size
	}
	rows := []piece{
		s.before(a.x, gap(a.length), b.x), s.before(b.x, gap(b.length), a.x),
		s.before(a.y, gap(a.width-a.shift+b.shift), b.y), s.before(b.y, gap(b.width-b.shift+a.shift), a.y),
	}
	if s.chance(s.odd / 2) {
		at := s.IntN(len(rows))
		rows = slices.Delete(rows, at, at+1)
	}
	if !s.chance(s.odd / 3) {
		s.oneOf(positions, rows...)
	}
}
