package curves

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// expr is a piece of a model's text, with its value at (x, y). That is NaN outside its domain.
type expr struct {
	text string
	at   func(x, y float64) float64
}

// constraint is left <= right, or with equal, left == right.
type constraint struct {
	left  expr
	right float64
	equal bool
}

func (c constraint) String() string {
	return fmt.Sprintf("%s %s %v", c.left.text, map[bool]string{false: "<=", true: "=="}[c.equal], c.right)
}

func (c constraint) holds(x, y, tolerance float64) bool {
	excess := c.left.at(x, y) - c.right
	return excess <= tolerance && (!c.equal || excess >= -tolerance)
}

type disjunct struct {
	constraints []constraint
	charge      float64
}

// model minimises over x and y, within [-2, 4] and [-3, 3].
type model struct {
	objective    expr
	global       []constraint
	disjunctions [][]disjunct
}

type writer struct{ *rand.Rand }

func (w writer) number(reach int) float64 { return float64(w.IntN(4*reach+1)-2*reach) / 2 }

func (w writer) weight() float64 { return []float64{-2, -1, -0.5, 0.5, 1, 3}[w.IntN(6)] }

func (w writer) linear() expr {
	a, b, c := w.weight(), w.weight(), w.number(2)
	switch w.IntN(3) {
	case 0:
		a = 0
	case 1:
		b = 0
	}
	return expr{fmt.Sprintf("(%v * x + %v * y + %v)", a, b, c), func(x, y float64) float64 { return a*x + b*y + c }}
}

func apply(format string, f func(a, b float64) float64, a, b expr) expr {
	return expr{strings.NewReplacer("A", a.text, "B", b.text).Replace(format), func(x, y float64) float64 { return f(a.at(x, y), b.at(x, y)) }}
}

// rim forgives what rounding does to an argument at the edge of its domain.
func rim(a float64) float64 {
	if a < 0 && a > -1e-6 {
		return 0
	}
	return a
}

var shapes = []struct {
	format string
	of     func(a, b float64) float64
	pole   bool // so A is kept at 0.25 or more
}{
	{"(A * B)", func(a, b float64) float64 { return a * b }, false},
	{"(A^2)", func(a, _ float64) float64 { return a * a }, false},
	{"(A^3 / 8)", func(a, _ float64) float64 { return a * a * a / 8 }, false},
	{"exp(A / 4)", func(a, _ float64) float64 { return math.Exp(a / 4) }, false},
	{"sqrt(A)", func(a, _ float64) float64 { return math.Sqrt(rim(a)) }, false},
	{"(A^1.5)", func(a, _ float64) float64 { return math.Pow(rim(a), 1.5) }, false},
	{"max(sqrt(A), B)", func(a, b float64) float64 { return math.Max(math.Sqrt(rim(a)), b) }, false},
	{"(abs(A) * B)", func(a, b float64) float64 { return math.Abs(a) * b }, false},
	{"log(A)", func(a, _ float64) float64 { return math.Log(a) }, true},
	{"(A * log(A))", func(a, _ float64) float64 { return a * math.Log(a) }, true},
	{"(B / A)", func(a, b float64) float64 { return b / a }, true},
	{"(A^(-2))", func(a, _ float64) float64 { return 1 / (a * a) }, true},
}

// curve returns a nonlinear expression, and adds the constraints that keep it from its poles.
func (w writer) curve(nested bool, guards *[]constraint) expr {
	shape, a := shapes[w.IntN(len(shapes))], w.linear()
	if nested && !shape.pole {
		a = apply("(A / 4 + B)", func(a, b float64) float64 { return a/4 + b }, w.curve(false, guards), a)
	}
	if shape.pole {
		*guards = append(*guards, constraint{left: apply("-A", func(a, _ float64) float64 { return -a }, a, a), right: -0.25})
	}
	return apply(shape.format, shape.of, a, w.linear())
}

func (w writer) sum(guards *[]constraint) expr {
	total := w.linear()
	for range 1 + w.IntN(2) {
		k := w.weight()
		total = apply(fmt.Sprintf("A + %v * B", k), func(a, b float64) float64 { return a + k*b }, total, w.curve(w.IntN(5) == 0, guards))
	}
	return total
}

func (w writer) constraints(count int) (all []constraint) {
	for range count {
		c := constraint{left: w.linear(), right: w.number(3) + 0.1, equal: w.IntN(6) == 0} // the tenth keeps curves from just touching
		if w.IntN(4) > 0 {
			c.left = w.sum(&all)
		}
		all = append(all, c)
	}
	return all
}

func (w writer) model() (m model) {
	m.global, m.objective = w.constraints(w.IntN(3)/2), w.linear()
	if w.IntN(2) == 0 {
		m.objective = w.sum(&m.global)
	}
	for range 1 + w.IntN(2) {
		members := make([]disjunct, 2)
		for k := range members {
			members[k] = disjunct{w.constraints(1 + w.IntN(2)), w.number(1)}
		}
		m.disjunctions = append(m.disjunctions, members)
	}
	return m
}

func (m model) source() string {
	text, charges := "var x in [-2, 4]\nvar y in [-3, 3]\n", ""
	for _, c := range m.global {
		text += fmt.Sprintf("constraint: %v\n", c)
	}
	for d, members := range m.disjunctions {
		text += fmt.Sprintf("disjunction d%d {\n", d)
		for k, member := range members {
			text += fmt.Sprintf("  disjunct k%d {\n", k)
			for _, c := range member.constraints {
				text += fmt.Sprintf("    %v\n", c)
			}
			text, charges = text+"  }\n", charges+fmt.Sprintf(" + %v * d%d.k%d", member.charge, d, k)
		}
		text += "}\n"
	}
	return text + "minimize " + m.objective.text + charges + "\n"
}

// choices returns a model with no disjunction for each way to choose.
func (m model) choices() (all []model) {
	if len(m.disjunctions) == 0 {
		return []model{m}
	}
	for _, member := range m.disjunctions[0] {
		charged := apply(fmt.Sprintf("A + %v", member.charge), func(a, _ float64) float64 { return a + member.charge }, m.objective, m.objective)
		global := append(append([]constraint{}, m.global...), member.constraints...)
		all = append(all, model{charged, global, m.disjunctions[1:]}.choices()...)
	}
	return all
}

// valueAt returns the objective of a model with no disjunction at a point, or infinity if that is no solution.
func (m model) valueAt(x, y, tolerance float64) float64 {
	for _, c := range m.global {
		if !c.holds(x, y, tolerance) {
			return math.Inf(1)
		}
	}
	if value := m.objective.at(x, y); !math.IsNaN(value) {
		return value
	}
	return math.Inf(1)
}
