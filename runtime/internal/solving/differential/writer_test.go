package differential

// A writer makes each piece of a model twice over, side by side: as source text, and as a condition for the oracle.
// Rescaling touches the text alone, so the oracle always sees the plain numbers.

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

var inf = math.Inf(1)

type variable struct {
	text         string // how an expression writes it
	index        int
	entry        int // which of the lines declares it
	lower, upper float64
	integer      bool

	declared string // how an expression writes it before the shift is taken off
	shift    float64
}

type term struct {
	coef float64
	v    *variable
}

type sum []term

// piece is a formula or a statement, with what makes it true and, where the language allows that, false.
type piece struct {
	text    string
	yes, no *condition
}

type writer struct {
	*rand.Rand
	lines      []string
	variables  []*variable
	conditions map[int]*condition // what each of the lines requires
	names      int

	rowScales, unitScales []float64 // to pick from; none for 1

	shifts, weights []float64 // likewise, for variables and for the objective's terms; none for no change
	reversed        bool      // whether the text declares the negative of each variable
	nodes           int       // that the oracle may take; 0 for no limit

	objective sum
	constant  float64
	offset    float64 // what the text adds to the objective beyond that
	maximize  bool
	factor    float64 // by which the text scales the objective

	unbounded bool // whether a variable lacks a bound, so that a reformulation may refuse the model
	mustSolve bool // whether the default route has to solve it all the same
}

func (w *writer) chance(p float64) bool { return w.Float64() < p }

// between returns a whole number from low to high.
func (w *writer) between(low, high int) float64 { return float64(low + w.IntN(high-low+1)) }

func pick[T any](w *writer, from ...T) T { return from[w.IntN(len(from))] }

func (w *writer) name(prefix string) string {
	w.names++
	return prefix + strconv.Itoa(w.names)
}

func number(value float64) string { return strconv.FormatFloat(value+0, 'g', -1, 64) }

// tenths drops the noise from a sum of numbers with one decimal.
func tenths(value float64) float64 { return math.Round(value*10) / 10 }

func (w *writer) track(text string, lower, upper float64, integer bool) *variable {
	v := &variable{text: text, index: len(w.variables), entry: len(w.lines) - 1, lower: lower, upper: upper, integer: integer}
	w.variables = append(w.variables, v)
	return v
}

// declare writes a variable. A continuous one may be declared in another unit.
func (w *writer) declare(lower, upper float64, integer bool) *variable {
	name := w.name("x")
	line, text, unit := "var "+name, name, ""
	if integer {
		line += " integer"
	} else if len(w.unitScales) > 0 {
		scale := number(pick(w, w.unitScales...))
		text, unit = "("+scale+" * "+name+")", " / "+scale
	}
	shift := 0.0
	if len(w.shifts) > 0 {
		shift = pick(w, w.shifts...)
	}
	low, high := lower+shift, upper+shift
	if w.reversed {
		text, low, high = "(-"+text+")", -high, -low
	}
	var bounds []string
	if low > -inf {
		bounds = append(bounds, " >= "+number(low)+unit)
	}
	if high < inf {
		bounds = append(bounds, " <= "+number(high)+unit)
	}
	w.unbounded = w.unbounded || len(bounds) < 2
	w.lines = append(w.lines, line+strings.Join(bounds, ","))
	v := w.track(text, lower, upper, integer)
	if shift != 0 {
		v.text, v.declared, v.shift = "("+text+" + "+number(-shift)+")", text, shift
	}
	return v
}

func (w *writer) binary() *variable {
	name := w.name("b")
	w.lines = append(w.lines, "var "+name+" binary")
	return w.track(name, 0, 1, true)
}

func (s sum) String() string {
	var parts []string
	for _, t := range s {
		if t.coef == 1 {
			parts = append(parts, t.v.text)
		} else {
			parts = append(parts, number(t.coef)+" * "+t.v.text)
		}
	}
	if len(parts) == 0 {
		return "0"
	}
	return strings.Join(parts, " + ")
}

func (s sum) negated() sum {
	turned := slices.Clone(s)
	for at := range turned {
		turned[at].coef *= -1
	}
	return turned
}

func (s sum) atLeast(side float64) *condition {
	q := &inequality{constant: new(big.Rat).Neg(exact(side))}
	for _, t := range s {
		q.vars, q.coefs = append(q.vars, t.v.index), append(q.coefs, exact(t.coef))
	}
	return &condition{atom: q}
}

func (s sum) atMost(side float64) *condition { return s.negated().atLeast(-side) }

var (
	mirrored = map[string]string{"<=": ">=", ">=": "<=", "==": "==", "<": ">", ">": "<", "!=": "!="}
	opposite = map[string]string{"<=": ">", ">=": "<", "==": "!=", "<": ">=", ">": "<=", "!=": "=="}
)

// stands returns the meaning of a comparison. The strict ones are for whole numbers only.
func (s sum) stands(op string, side float64) *condition {
	switch op {
	case "<=":
		return s.atMost(side)
	case ">=":
		return s.atLeast(side)
	case "==":
		return allOf(s.atMost(side), s.atLeast(side))
	case "<":
		return s.atMost(side - 1)
	case ">":
		return s.atLeast(side + 1)
	default:
		return anyOf(s.atMost(side-1), s.atLeast(side+1))
	}
}

// compare writes a comparison in one of its spellings, with terms on either side.
func (w *writer) compare(s sum, op string, side float64) piece {
	split := len(s) - w.IntN(max(1, len(s)))
	written, limit := unshifted(s, side)
	left, right := written[:split].String(), number(limit)
	if split < len(s) {
		right = written[split:].negated().String() + " + " + right
	}
	text := left + " " + op + " " + right
	if w.chance(0.3) {
		text = right + " " + mirrored[op] + " " + left
	}
	return piece{text, s.stands(op, side), s.stands(opposite[op], side)}
}

// row is a comparison that is never negated, and so may be rescaled.
func (w *writer) row(s sum, op string, side float64) piece {
	if len(w.rowScales) == 0 {
		return w.compare(s, op, side)
	}
	scale := number(pick(w, w.rowScales...))
	return piece{text: fmt.Sprintf("%s * (%s) %s %s * %s", scale, s, op, scale, number(side)), yes: s.stands(op, side)}
}

func truth(v *variable) piece {
	return piece{v.text, sum{{1, v}}.atLeast(1), sum{{1, v}}.atMost(0)}
}

func texts(pieces []piece) (all []string) {
	for _, p := range pieces {
		all = append(all, p.text)
	}
	return all
}

func meanings(pieces []piece) (all []*condition) {
	for _, p := range pieces {
		all = append(all, p.yes)
	}
	return all
}

// statement makes a formula fit to stand in a disjunct or alone.
func statement(p piece) piece { return piece{text: "constraint: " + p.text, yes: p.yes} }

func (w *writer) add(p piece) {
	w.conditions[len(w.lines)] = p.yes
	w.lines = append(w.lines, p.text)
}

func (w *writer) require(p piece) { w.add(statement(p)) }

func (w *writer) aim(objective sum, constant float64, maximize bool) {
	for at := range objective {
		if len(w.weights) > 0 {
			objective[at].coef *= pick(w, w.weights...)
		}
	}
	w.objective, w.constant, w.maximize = objective, constant, maximize
	written, moved := unshifted(objective, 0)
	text := written.String() + " + " + number(constant+w.offset)
	w.offset += moved
	if w.factor != 1 {
		text = number(w.factor) + " * (" + text + ")"
	}
	w.lines = append(w.lines, map[bool]string{false: "minimize ", true: "maximize "}[maximize]+text)
}

func (w *writer) source() string { return strings.Join(w.lines, "\n") + "\n" }

func (w *writer) sense() float64 {
	if w.maximize {
		return -1
	}
	return 1
}

// answer returns the optimum, turned to be minimised and before the text's factor: +Inf if the model is infeasible,
// -Inf if it is unbounded, and NaN if the oracle cannot tell.
func (w *writer) answer() float64 {
	costs := make([]float64, len(w.variables))
	for _, t := range w.objective {
		costs[t.v.index] = tenths(costs[t.v.index] + w.sense()*t.coef)
	}
	whole := allOf()
	for _, entry := range slices.Sorted(maps.Keys(w.conditions)) {
		whole.parts = append(whole.parts, w.conditions[entry])
	}
	return optimum(w.variables, costs, whole, cmp.Or(w.nodes, math.MaxInt)) + w.sense()*w.constant
}
