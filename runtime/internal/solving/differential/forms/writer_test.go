package forms

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// The reals are held to a few values by a disjunction, so that the compiler must treat them as reals, and the
// oracle can still try them all. Those values and the constants are halves, so boundaries are met often.
const declarations = `var a binary; var b binary
var m integer in [1, 3]
var x in [0, 3]; var y in [-1, 2]
constraint: x in {0, 1.5, 2, 3} and y in {-1, 0, 0.5, 2}
param price[{0, 1, 2, 3}] = [3, -2, 0, 5]
param cost[1..3, 1..3] = [[1, 4, 0], [2, -3, 2], [0, 1, 6]]
param allowed[1..3] = [true, false, true]
expr level[k in 1..3] = if k == 1 then x else if k == 2 then y + 1 else n
`

type point struct{ a, b, n, m, x, y float64 }

func eachPoint(visit func(point)) {
	for i := range 2 * 2 * 6 * 3 * 4 * 4 {
		visit(point{
			a: float64(i & 1), b: float64(i >> 1 & 1), x: []float64{0, 1.5, 2, 3}[i>>2&3], y: []float64{-1, 0, 0.5, 2}[i>>4&3],
			n: float64(i>>6%6 - 1), m: float64(i>>6/6 + 1),
		})
	}
}

// term is a piece of source with its meaning. A truth is 0 or 1, and what has no value is NaN.
type term struct {
	text string
	at   func(point) float64
}

// use says where a term stands.
type use struct {
	push    int  // -1 if the model gains from a number being small or a formula false, 1 for the opposite, 0 for either
	whole   bool // it must be integer-valued
	partial bool // an index in it may leave its set
}

func (u use) pushed(times int) use { return use{u.push * times, u.whole, u.partial} }

// writer writes only what has a closed meaning, unless it is reckless.
type writer struct {
	*rand.Rand
	reckless bool
	exprs    strings.Builder
	named    []term
}

func pick[T any](w *writer, choices ...T) T { return choices[w.IntN(len(choices))] }

func bit(truth bool) float64 {
	if truth {
		return 1
	}
	return 0
}

func constant(k float64) term { return term{fmt.Sprintf("(%v)", k), func(point) float64 { return k }} }

// lazy applies a function that decides for itself what to make of a missing value.
func lazy(format string, f func(v ...float64) float64, args ...term) term {
	texts := make([]any, len(args))
	for i, arg := range args {
		texts[i] = arg.text
	}
	return term{fmt.Sprintf(format, texts...), func(p point) float64 {
		values := make([]float64, len(args))
		for i, arg := range args {
			values[i] = arg.at(p)
		}
		return f(values...)
	}}
}

func apply(format string, f func(v ...float64) float64, args ...term) term {
	return lazy(format, func(v ...float64) float64 {
		for _, value := range v {
			if math.IsNaN(value) {
				return value
			}
		}
		return f(v...)
	}, args...)
}

var (
	a = term{"a", func(p point) float64 { return p.a }}
	b = term{"b", func(p point) float64 { return p.b }}
	n = term{"n", func(p point) float64 { return p.n }}
	m = term{"m", func(p point) float64 { return p.m }}
	x = term{"x", func(p point) float64 { return p.x }}
	y = term{"y", func(p point) float64 { return p.y }}
)

func add(v ...float64) float64      { return v[0] + v[1] }
func multiply(v ...float64) float64 { return v[0] * v[1] }

func ifElse(v ...float64) float64 {
	if math.IsNaN(v[0]) {
		return v[0]
	}
	return v[2-int(v[0])]
}

func (w *writer) number(depth int, u use) term {
	if w.reckless && w.IntN(4) == 0 {
		u.push = w.IntN(3) - 1
	}
	if depth <= 0 {
		if u.whole || w.IntN(2) == 0 {
			return pick(w, n, n, m, a, b, constant(float64(w.IntN(5)-1)))
		}
		return pick(w, x, y, constant(float64(w.IntN(6))/2))
	}
	deeper := func(u use) term { return w.number(depth-1-w.IntN(2), u) }
	total := use{push: u.push, whole: u.whole}
	switch w.IntN(16) {
	case 0, 1:
		return apply("(%s + %s)", add, deeper(u), deeper(u))
	case 2:
		k := w.IntN(5) - 2
		return apply("(%s * %s)", multiply, constant(float64(k)), deeper(u.pushed(min(max(k, -1), 1))))
	case 3:
		return pick(w, apply("max(%s, %s)", func(v ...float64) float64 { return max(v[0], v[1]) }, deeper(u), deeper(u)),
			apply("abs(%s)", func(v ...float64) float64 { return math.Abs(v[0]) }, deeper(u.pushed(0))))
	case 4:
		return apply("(%s + 0)", func(v ...float64) float64 { return v[0] }, w.formula(depth-1, use{push: u.push}))
	case 5:
		return apply(pick(w, "(%s * %s)", "(%[2]s * %[1]s)"), multiply, w.formula(depth-2, use{}), deeper(total))
	case 6:
		factor := pick(w, apply("(%s - 2 * %s + 1)", func(v ...float64) float64 { return v[0] - 2*v[1] + 1 }, a, b), w.entry(0, use{whole: true}, false))
		return apply("(%s * %s)", multiply, factor, deeper(total.pushed(0)))
	case 7, 8:
		return lazy("(if %s then %s else %s)", ifElse, w.formula(depth-1, use{}), deeper(u), deeper(u))
	case 9:
		return w.entry(depth, u, true)
	case 10, 11:
		return w.rounding(depth, u)
	case 12:
		return w.oneSided(depth, u)
	case 13:
		return w.tiers(u)
	case 14:
		return w.ofFew(depth, u)
	default:
		return w.shared(depth)
	}
}

// shared names a whole expression, or uses one again.
func (w *writer) shared(depth int) term {
	if len(w.named) == 0 || w.IntN(2) == 0 {
		t := w.number(depth-1, use{whole: true})
		name := fmt.Sprint("e", len(w.named))
		fmt.Fprintf(&w.exprs, "expr %s = %s\n", name, t.text)
		w.named = append(w.named, term{name, t.at})
	}
	return pick(w, w.named...)
}

// oneSided writes a choice on reals, which is closed because of how its branches lie.
func (w *writer) oneSided(depth int, u use) term {
	if u.whole {
		return lazy("(if %s then 3 else -1)", func(v ...float64) float64 { return 4*v[0] - 1 }, w.formula(depth-1, use{push: u.push}))
	}
	switch w.IntN(3) {
	case 0:
		return apply("(%s * %s)", multiply, w.formula(depth-1, use{push: u.push}), x)
	case 1:
		return lazy("(if %s then %s else %s + 2)", func(v ...float64) float64 { return ifElse(v[0], v[1], v[2]+2) }, w.formula(depth-1, use{push: -u.push}), y, x)
	default:
		return apply(pick(w, "(if %[1]s > 1.5 then 4.5 - 2 * %[1]s else %[1]s)", "(if %[1]s <= 1.5 then %[1]s else 4.5 - 2 * %[1]s)"),
			func(v ...float64) float64 { return min(v[0], 4.5-2*v[0]) }, x)
	}
}

func (w *writer) entry(depth int, u use, ofVariables bool) term {
	index := func() term {
		if u.partial && w.IntN(2) == 0 {
			return w.number(depth-1, use{whole: true, partial: true})
		}
		return pick(w, m, apply("(1 + %s %% 3)", func(v ...float64) float64 { return 1 + v[0] - 3*math.Floor(v[0]/3) }, w.number(depth-1, use{whole: true})))
	}
	from := func(first, k float64, values ...float64) float64 {
		if k < first || int(k-first) >= len(values) {
			return math.NaN()
		}
		return values[int(k-first)]
	}
	cost := func(v ...float64) float64 {
		return from(1, v[0], from(1, v[1], 1, 4, 0), from(1, v[1], 2, -3, 2), from(1, v[1], 0, 1, 6))
	}
	within := func(t term) term { return apply("(%s + m - m)", func(v ...float64) float64 { return v[0] }, t) }
	switch kind := w.IntN(5); {
	case kind == 0 && ofVariables:
		return apply("cost[%s, %s]", cost, m, within(pick(w, m, constant(2))))
	case kind == 1 && ofVariables:
		return apply("[[1, 4, 0], [2, -3, 2], [0, 1, 6]][%s][%s]", cost, m, w.nonConstant(index))
	case kind == 2 && ofVariables && !u.whole:
		return apply("level[%s]%.0s%.0s%.0s", func(v ...float64) float64 { return from(1, v[0], v[1], v[2]+1, v[3]) }, w.nonConstant(index), x, y, n)
	case kind == 3:
		return apply("cost[%s, %s]", cost, w.nonConstant(index), m)
	case kind == 4 && u.partial && w.IntN(2) == 0:
		return apply("cost[%s, %s]", cost, w.nonConstant(func() term { return w.entry(depth-1, use{whole: true, partial: true}, false) }), m)
	default:
		return apply("price[%s]", func(v ...float64) float64 { return from(0, v[0], 3, -2, 0, 5) }, w.nonConstant(index))
	}
}

// nonConstant tries again until an index depends on the variables, as a constant outside its set is an error.
func (w *writer) nonConstant(write func() term) term {
	for {
		t, seen := write(), map[float64]bool{}
		eachPoint(func(p point) {
			if v := t.at(p); !math.IsNaN(v) {
				seen[v] = true
			}
		})
		if len(seen) > 1 {
			return t
		}
	}
}

func (w *writer) rounding(depth int, u use) term {
	k := constant(pick(w, 2.0, 3, -2))
	floor := func(v ...float64) float64 { return math.Floor(v[0] / v[1]) }
	ceil := func(v ...float64) float64 { return math.Ceil(v[0] / v[1]) }
	remainder := func(v ...float64) float64 { return v[0] - v[1]*floor(v...) }
	switch real := w.IntN(2) == 0; {
	case real && u.push > 0:
		return apply(pick(w, "floor(%s / %s)", "(%s // %s)"), floor, w.number(depth-1, use{1, false, u.partial}), constant(pick(w, 0.5, 1, 2)))
	case real && u.push < 0 && !u.whole && w.IntN(3) == 0:
		return apply("(%s %% %s)", remainder, pick(w, x, y), constant(1.5))
	case real && u.push < 0:
		return apply("ceil(%s / %s)", ceil, w.number(depth-1, use{-1, false, u.partial}), constant(pick(w, 0.5, 1, 2)))
	}
	whole := w.number(depth-1, use{0, true, u.partial})
	return pick(w, apply("floor(%s / %s)", floor, whole, k), apply("ceil(%s / %s)", ceil, whole, k), apply("(%s // %s)", floor, whole, k), apply("(%s %% %s)", remainder, whole, k))
}
