package differential

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"gdpl/internal/method"
)

// general writes models that use all of the language's logic. Most rows pass near one hidden point, or nearly every
// model would be infeasible.
type general struct {
	*writer
	numbers, integers, truths []*variable
	hidden                    map[*variable]float64
	shared                    []member
	far                       []float64 // bounds that stand for infinity, to pick from
	openIntegers              bool      // whether most integers lack a bound
}

// member is a disjunct: its text in a disjunction, and what follows from its being chosen or not.
type member struct {
	text   string
	chosen *variable
	means  *condition
	nested []*variable // the indicators of its own disjunctions
}

func writeGeneral(w *writer) { (&general{writer: w}).write() }

// writeIllScaled stretches a general model in one or more ways.
func writeIllScaled(w *writer) {
	g := &general{writer: w}
	ways := 1 + w.IntN(15)
	if ways&1 != 0 || w.chance(0.5) {
		g.far = pick(w, []float64{1e5, 1e6}, []float64{1e7, 1e8}, []float64{1e9}, []float64{1e4, 1e12, 1e16})
	}
	if ways&2 != 0 {
		w.rowScales = []float64{1e-12, 1e-9, 1e-6, 1, 1, 1e6, 1e10, 1e16}
	}
	if ways&4 != 0 {
		w.unitScales = []float64{1e-6, 1e-3, 1, 1, 1e3}
	}
	if ways&8 != 0 {
		w.factor = pick(w, 1e-10, 1e-5, 1e5, 1e12)
	}
	g.write()
}

func (g *general) write() {
	g.declareVariables()
	if g.chance(0.25) {
		for range 2 + g.IntN(2) {
			g.declareShared()
		}
	}
	for range 1 + g.IntN(3) {
		text, indicators, means := g.disjunction("", 2)
		g.add(piece{text: text, yes: means})
		g.truths = append(g.truths, indicators...)
	}
	for range g.IntN(3) {
		g.require(g.constraint())
	}
	if g.far != nil && g.chance(0.4) {
		g.ownBigM()
	}
	if g.chance(0.95) {
		objective := g.terms(g.numbers, 4)
		if g.chance(0.5) {
			objective = append(objective, g.terms(g.truths, 3)...)
		}
		g.aim(objective, g.between(-3, 3), g.chance(0.5))
	} else {
		g.offset = 0
	}
}

// declareVariables leaves one integer at most without bounds, which keeps the oracle's branching finite, unless
// more are asked for.
func (g *general) declareVariables() {
	g.hidden = map[*variable]float64{}
	missing := pick(g.writer, 0, 0, 0, 0.15, 0.4)
	for at := range 2 + g.IntN(3) {
		lower, integer := g.between(-8, 3), g.chance(0.4)
		upper := lower + g.between(0, 12)
		low, high := lower, upper
		if g.far != nil && (!integer || at == 0) {
			low, high = pick(g.writer, low, -pick(g.writer, g.far...)), pick(g.writer, high, pick(g.writer, g.far...), g.far[0])
		}
		if g.chance(missing) && (!integer || at == 0) {
			low = -inf
		}
		if g.chance(missing) && (!integer || at == 0) {
			high = inf
		}
		if g.openIntegers && g.chance(0.6) {
			integer, low, high = true, pick(g.writer, low, low, low, -inf), pick(g.writer, high, inf, inf)
		}
		v := g.declare(low, high, integer)
		g.numbers, g.hidden[v] = append(g.numbers, v), g.between(int(lower), int(upper))
		if integer {
			g.integers = append(g.integers, v)
		}
		if high == inf && g.chance(0.4) {
			g.require(g.row(sum{{2, v}}, "<=", 2*upper+1))
		}
	}
	for range g.IntN(3) {
		g.truths = append(g.truths, g.binary())
	}
}

// ownBigM writes a fixed charge as users of MILP tools do.
func (g *general) ownBigM() {
	v, on := pick(g.writer, g.numbers...), pick(g.writer, g.truths...)
	g.require(g.row(sum{{1, v}, {-pick(g.writer, g.far...), on}}, "<=", g.hidden[v]-g.between(0, 2)))
}

func (g *general) terms(from []*variable, most int) sum {
	var s sum
	for _, at := range g.Perm(len(from))[:min(len(from), 1+g.IntN(most))] {
		s = append(s, term{pick(g.writer, 1.0, 1, 1, -1, -1, 2, -2, 3, -3, 5), from[at]})
	}
	return s
}

// near returns a side that the hidden point satisfies more often than not.
func (g *general) near(s sum, op string) float64 {
	side := 0.0
	for _, t := range s {
		side += t.coef * g.hidden[t.v]
	}
	switch op[0] {
	case '<':
		return side + g.between(-3, 5)
	case '>':
		return side - g.between(-3, 5)
	default:
		return side + g.between(-1, 1)
	}
}

func (g *general) linear() piece {
	s, op := g.terms(g.numbers, 3), pick(g.writer, "<=", "<=", "<=", ">=", ">=", ">=", "==")
	if g.chance(0.15) {
		s = append(s, g.terms(g.truths, 2)...)
	}
	if g.chance(0.02) {
		s = nil
	}
	if len(s) > 0 && g.chance(0.15) {
		s[0].coef = pick(g.writer, 0.5, -0.1, 1.5, 0.3)
	}
	return g.row(s, op, tenths(g.near(s, op)+pick(g.writer, 0, 0, 0, 0, 0.5, 0.2)))
}

func (g *general) constraint() piece {
	switch {
	case g.chance(0.55):
		return g.linear()
	case g.chance(0.25):
		return g.extreme()
	default:
		return g.formula(2, false)
	}
}

// extreme compares abs, min or max with a variable.
func (g *general) extreme() piece {
	a, b, v := g.terms(g.numbers, 2), g.terms(g.numbers, 2), pick(g.writer, g.numbers...)
	function, op := pick(g.writer, "abs", "min", "max"), pick(g.writer, "<=", ">=", "==")
	call := fmt.Sprintf("%s(%s, %s)", function, a, b)
	if function == "abs" {
		call, b = fmt.Sprintf("abs(%s)", a), a.negated()
	}
	a, b = append(a, term{-1, v}), append(b, term{-1, v})
	side := g.near(pick(g.writer, a, b), op)
	below, above := allOf(a.atMost(side), b.atMost(side)), anyOf(a.atLeast(side), b.atLeast(side))
	if function == "min" {
		below.any, above.any = true, false
	}
	means := map[string]*condition{"<=": below, ">=": above, "==": allOf(below, above)}[op]
	return piece{text: fmt.Sprintf("%s %s %s + %s", call, op, v.text, number(side)), yes: means}
}

// atom is an operand of a formula. One that may have to be false compares whole numbers only.
func (g *general) atom(negated bool) piece {
	switch {
	case len(g.truths) > 0 && g.chance(0.5):
		return truth(pick(g.writer, g.truths...))
	case negated || len(g.integers) > 0 && g.chance(0.3):
		s, op := g.terms(g.integers, 2), pick(g.writer, "<=", ">=", "==", "<", ">", "!=")
		return g.compare(s, op, g.near(s, op))
	default:
		return g.linear()
	}
}

func (g *general) formula(depth int, negated bool) piece {
	if depth == 0 || g.chance(0.2) {
		return g.atom(negated)
	}
	op := pick(g.writer, "or", "or", "and", "implies", "implies", "not", "iff", "xor", "count")
	if op == "count" {
		return g.count(depth, negated)
	}
	a := g.formula(depth-1, negated || op != "or" && op != "and")
	b := g.formula(depth-1, negated || op == "iff" || op == "xor")
	text := fmt.Sprintf("(%s) %s (%s)", a.text, op, b.text)
	same, differ := anyOf(allOf(a.yes, b.yes), allOf(a.no, b.no)), anyOf(allOf(a.yes, b.no), allOf(a.no, b.yes))
	return map[string]piece{
		"or":      {text, anyOf(a.yes, b.yes), allOf(a.no, b.no)},
		"and":     {text, allOf(a.yes, b.yes), anyOf(a.no, b.no)},
		"implies": {text, anyOf(a.no, b.yes), allOf(a.yes, b.no)},
		"not":     {"not (" + a.text + ")", a.no, a.yes},
		"iff":     {text, same, differ},
		"xor":     {text, differ, same},
	}[op]
}

// count writes exactly, atmost or atleast, and means one of the truth assignments that fit.
func (g *general) count(depth int, negated bool) piece {
	function := pick(g.writer, "exactly", "atmost", "atleast")
	negated = negated || function != "atleast"
	operands := make([]piece, 2+g.IntN(2))
	for at := range operands {
		operands[at] = g.formula(min(depth-1, g.IntN(2)), negated)
	}
	k := pick(g.writer, 0, 1, 1, 1, 2, 2, 3)
	p := piece{fmt.Sprintf("%s(%d, %s)", function, k, strings.Join(texts(operands), ", ")), anyOf(), anyOf()}
	for set := range uint(1) << len(operands) {
		assignment, n := allOf(), bits.OnesCount(set)
		for at, operand := range operands {
			if set>>at&1 == 1 {
				assignment.parts = append(assignment.parts, operand.yes)
			} else if negated {
				assignment.parts = append(assignment.parts, operand.no)
			}
		}
		if n == k || n < k && function == "atmost" || n > k && function == "atleast" {
			p.yes.parts = append(p.yes.parts, assignment)
		} else {
			p.no.parts = append(p.no.parts, assignment)
		}
	}
	return p
}

// disjunct writes a disjunct whose full name starts with a path.
func (g *general) disjunct(path string, depth int, rows func() []piece) member {
	name := g.name("c")
	m := member{chosen: g.track(path+name, 0, 1, true)}
	body, off := rows(), allOf(truth(m.chosen).no)
	for at := range body {
		body[at] = statement(body[at])
	}
	if depth > 0 && g.chance(0.15) {
		text, indicators, means := g.disjunction(path+name+".", depth-1)
		body, m.nested = append(body, piece{text: text, yes: means}), indicators
	}
	for _, indicator := range m.nested {
		off.parts = append(off.parts, truth(indicator).no)
	}
	m.text = fmt.Sprintf("disjunct %s { %s }", name, strings.Join(texts(body), "; "))
	m.means = anyOf(off, allOf(append(meanings(body), truth(m.chosen).yes)...))
	return m
}

func (g *general) someRows() (rows []piece) {
	for range pick(g.writer, 0, 1, 1, 1, 1, 2, 2, 2, 3) {
		if g.chance(0.85) {
			rows = append(rows, g.linear())
		} else {
			rows = append(rows, g.constraint())
		}
	}
	return rows
}

// sameSides returns a maker of rows that differ in their right-hand sides alone.
func (g *general) sameSides() func() []piece {
	sides := []sum{g.terms(g.numbers, 2), g.terms(g.numbers, 3), g.terms(g.numbers, 2)}[:1+g.IntN(3)]
	return func() (rows []piece) {
		for _, s := range sides {
			rows = append(rows, g.row(s, "<=", g.near(s, "<=")))
		}
		return rows
	}
}

func (g *general) declareShared() {
	m := g.disjunct("", 1, g.someRows)
	g.add(piece{text: m.text, yes: m.means})
	g.shared = append(g.shared, member{text: m.chosen.text, chosen: m.chosen, means: allOf()})
	g.truths = append(g.truths, m.chosen)
}

// disjunction returns a disjunction's text, all the indicators within it, and its meaning when it is in force.
func (g *general) disjunction(path string, depth int) (text string, indicators []*variable, means *condition) {
	name, inclusive, rows := g.name("d"), g.chance(0.2), g.someRows
	if g.chance(0.2) {
		rows = g.sameSides()
	}
	var members []member
	if len(g.shared) > 0 && (path == "" || g.chance(0.3)) {
		members = slices.DeleteFunc(slices.Clone(g.shared), func(member) bool { return g.chance(0.4) })
	}
	for size := pick(g.writer, 1, 2, 2, 2, 2, 2, 3, 3, 4); len(members) < size; {
		members = append(members, g.disjunct(path+name+".", depth, rows))
	}
	var chosen sum
	var lines []string
	means = allOf()
	for _, m := range members {
		chosen, lines, means.parts = append(chosen, term{1, m.chosen}), append(lines, m.text), append(means.parts, m.means)
		indicators = append(append(indicators, m.chosen), m.nested...)
	}
	head, op := "disjunction "+name, "=="
	if inclusive {
		head, op = head+" inclusive", ">="
	}
	if g.chance(0.08) {
		head += " using " + pick(g.writer, method.All()...).String()
	}
	means.parts = append(means.parts, chosen.stands(op, 1))
	indent := "\n" + strings.Repeat("  ", 2-depth)
	return head + " {" + indent + "  " + strings.Join(lines, indent+"  ") + indent + "}", indicators, means
}
