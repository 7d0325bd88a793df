package differential

import (
	"fmt"
	"slices"
	"strings"
)

// chain gives each task one successor and one predecessor. Number n stands for none.
type chain struct {
	*shaped
	n      int
	arcs   [][]piece // by task and successor: the name of the truth value, and what it implies
	prices [][]float64
	cost   *variable
	single bool // whether only one task may have no predecessor
}

func writeSequences(w *writer) { newPlant(w).sequence() }

func (s *shaped) sequence() {
	jobs := s.jobs(pick(s.writer, 3, 4, 4, 4, 5))
	c := &chain{shaped: s, n: len(jobs), single: len(jobs) == 5 || !s.chance(s.odd)}
	if s.chance(s.odd) {
		jobs[0].length, jobs[1].length = 0, pick(s.writer, 0, jobs[1].length)
	}
	asDisjuncts := s.chance(0.6)
	c.declareArcs(jobs, asDisjuncts)
	for i := range c.n {
		c.exactlyOne(asDisjuncts, func(j int) string { return c.arcs[i][j].text })
		c.exactlyOne(asDisjuncts, func(j int) string { return c.arcs[j][i].text })
	}
	if c.single && s.chance(0.5) {
		c.exactlyOne(asDisjuncts, func(j int) string { return c.arcs[c.n][j].text })
	} else if c.single {
		c.exactlyOne(asDisjuncts, func(j int) string { return c.arcs[j][c.n].text })
	}
	s.add(piece{yes: c.successors(nil)})
	if s.chance(0.1 + s.odd) {
		s.noOverlap(jobs)
	}
	costs := sum{{1, c.cost}}
	for _, j := range jobs[:pick(s.writer, 0, 0, c.n)] {
		costs = append(costs, s.ownCost(j.start)...)
	}
	s.conclude(jobs, costs)
}

func (c *chain) declareArcs(jobs []job, asDisjuncts bool) {
	hasSetups, hasPrices := c.chance(0.7), c.chance(0.4)
	var total sum
	for i := range c.n + 1 {
		c.arcs, c.prices = append(c.arcs, make([]piece, c.n+1)), append(c.prices, make([]float64, c.n+1))
		for j := range c.n + 1 {
			if i == j || max(i, j) < c.n && c.chance(0.07) {
				continue
			}
			var rows []piece
			switch {
			case max(i, j) < c.n && hasSetups:
				rows = append(rows, c.ends(jobs[i], c.size(0, 6)+c.slip(), jobs[j].start))
			case max(i, j) < c.n:
				rows = append(rows, c.ends(jobs[i], 0, jobs[j].start))
			case c.chance(0.15):
				rows = append(rows, c.row(sum{{1, jobs[min(i, j)].start}}, pick(c.writer, ">=", "<="), c.size(1, 12)))
			}
			name := c.name("f")
			c.arcs[i][j] = piece{text: name, yes: allOf(meanings(rows)...)}
			if asDisjuncts {
				c.lines = append(c.lines, "disjunct "+name+" { "+strings.Join(texts(rows), "")+" }")
			} else if c.lines = append(c.lines, "var "+name+" binary"); rows != nil {
				c.lines = append(c.lines, "constraint: "+name+" implies "+rows[0].text)
			}
			if hasPrices {
				c.prices[i][j] = c.size(-1, 6)
				total = append(total, term{c.prices[i][j], &variable{text: name}})
			}
		}
	}
	c.cost = c.track("("+total.String()+")", -inf, inf, false)
}

func (c *chain) exactlyOne(asDisjuncts bool, nameOf func(int) string) {
	var names []string
	for k := range c.n + 1 {
		if nameOf(k) != "" {
			names = append(names, nameOf(k))
		}
	}
	if asDisjuncts {
		c.lines = append(c.lines, fmt.Sprintf("disjunction %s { %s }", c.name("d"), strings.Join(names, "; ")))
	} else {
		c.lines = append(c.lines, "constraint: "+strings.Join(names, " + ")+" == 1")
	}
}

// successors returns the meaning of the choices, given those of the first tasks. Cycles are for time to rule out.
func (c *chain) successors(next []int) *condition {
	if len(next) < c.n {
		choices := anyOf()
		for j, arc := range c.arcs[len(next)] {
			if arc.text != "" && (j == c.n && !c.single || !slices.Contains(next, j)) {
				choices.parts = append(choices.parts, allOf(arc.yes, c.successors(append(slices.Clip(next), j))))
			}
		}
		return choices
	}
	if c.single && !slices.Contains(next, c.n) {
		return anyOf()
	}
	means, cost := allOf(), 0.0
	for i, j := range next {
		if cost += c.prices[i][j]; !slices.Contains(next, i) {
			means.parts, cost = append(means.parts, c.arcs[c.n][i].yes), cost+c.prices[c.n][i]
		}
	}
	return allOf(means, sum{{1, c.cost}}.stands("==", tenths(cost)))
}

// writeSlots writes a schedule by time slots, in rows and units of very different sizes.
func writeSlots(w *writer) {
	s := newPlant(w)
	if s.shifts == nil && w.chance(0.4) {
		s.rowScales, s.factor = []float64{1e-6, 1e-3, 1, 1e4, 1e7}, pick(w, 1, 1e-5, 1e6)
		s.unitScales = pick(w, nil, []float64{1e-4}, []float64{1e3})
	}
	count := pick(w, 3, 3, 4)
	lengths, releases, dues := make([]float64, count-pick(w, 0, 0, count-3)), make([]float64, count), make([]float64, count)
	for i := range lengths {
		lengths[i], releases[i], dues[i] = s.size(1, 6), s.size(0, 8), pick(w, horizon, s.size(5, 16))
	}
	times := []*variable{s.position(0, horizon)}
	taken := make([]sum, len(lengths))
	for range count {
		from, to, name := times[len(times)-1], s.position(0, horizon+6), s.name("d")
		var bodies [][]piece
		for i, length := range lengths {
			taken[i] = append(taken[i], term{1, s.track(fmt.Sprintf("%s.m%d", name, i), 0, 1, true)})
			bodies = append(bodies, []piece{
				s.before(from, length+s.slip(), to), s.row(sum{{1, from}}, ">=", tenths(releases[i]+s.slip())), s.row(sum{{1, from}}, "<=", dues[i]),
			})
		}
		if len(lengths) < count || w.chance(s.odd) {
			s.track(fmt.Sprintf("%s.m%d", name, len(bodies)), 0, 1, true)
			bodies = append(bodies, []piece{s.before(from, s.slip(), to)})
		}
		s.named(name, s.variables[len(s.variables)-len(bodies):], bodies)
		times = append(times, to)
	}
	op := pick(w, "==", "==", ">=", "<=")
	for _, total := range taken {
		if !w.chance(s.odd / 2) {
			s.require(s.row(total, op, 1))
		}
	}
	s.minimise(times[count], times, s.finish(times))
}

// named writes a disjunction whose members m0, m1 and so on have some truth values.
func (s *shaped) named(name string, chosen []*variable, bodies [][]piece) {
	var members []string
	var total sum
	means := anyOf()
	for k, body := range bodies {
		members, total = append(members, fmt.Sprintf("disjunct m%d { %s }", k, strings.Join(texts(body), "; "))), append(total, term{1, chosen[k]})
		means.parts = append(means.parts, allOf(append(meanings(body), truth(chosen[k]).yes)...))
	}
	s.add(piece{text: "disjunction " + name + " { " + strings.Join(members, "; ") + " }", yes: allOf(means, total.stands("==", 1))})
}
