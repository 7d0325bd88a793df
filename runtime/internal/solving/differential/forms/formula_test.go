package forms

import "math"

// or is true if either side is, even where the other has no value.
func or(v ...float64) float64 {
	if v[0] == 1 || v[1] == 1 {
		return 1
	}
	return v[0] + v[1]
}

func (w *writer) formula(depth int, u use) term {
	if w.reckless && w.IntN(4) == 0 {
		u.push = w.IntN(3) - 1
	}
	if depth < 0 {
		return pick(w, a, b, term{"(1 - a)", func(p point) float64 { return 1 - p.a }})
	}
	deeper := func(u use) term { return w.formula(depth-1-w.IntN(2), u) }
	switch w.IntN(14) {
	case 0:
		return lazy("(%s or %s)", or, deeper(u), deeper(u))
	case 1:
		return lazy("(%s and %s)", func(v ...float64) float64 { return 1 - or(1-v[0], 1-v[1]) }, deeper(u), deeper(u))
	case 2:
		return lazy("(%s implies %s)", func(v ...float64) float64 { return or(1-v[0], v[1]) }, deeper(u.pushed(-1)), deeper(u))
	case 3:
		return apply("(%s iff %s)", func(v ...float64) float64 { return bit(v[0] == v[1]) }, deeper(use{}), deeper(use{}))
	case 4:
		counted := use{push: -u.push}
		return apply("atmost(1, %s, %s, %s)", func(v ...float64) float64 { return bit(v[0]+v[1]+v[2] <= 1) }, deeper(counted), deeper(counted), deeper(counted))
	case 5:
		return lazy("(if %s then not %s else not %s)", func(v ...float64) float64 { return 1 - ifElse(v...) }, deeper(use{}), deeper(u.pushed(-1)), deeper(u.pushed(-1)))
	case 6:
		return w.table(depth, u)
	case 7:
		first, second := pick(w, n, m, x, y), pick(w, n, x, y)
		if u.push <= 0 {
			first, second = n, w.number(depth-1, use{whole: true})
		}
		return apply("(%s * %s == 0)", func(v ...float64) float64 { return bit(v[0]*v[1] == 0) }, first, second)
	default:
		return w.comparison(depth, u)
	}
}

func (w *writer) table(depth int, u use) term {
	if w.IntN(4) == 0 {
		return term{"allowed[m]", func(p point) float64 { return bit(p.m != 2) }}
	}
	part := use{whole: u.push <= 0, partial: u.partial}
	isListed := func(v ...float64) float64 {
		return bit(map[[2]float64]bool{{1, 2}: true, {0, 0}: true, {2, 0}: true, {3, -1}: true}[[2]float64(v)])
	}
	return apply("((%s, %s) in {(1, 2), (0, 0), (2, 0), (3, -1)})", isListed, w.number(depth-1, part), w.number(depth-1, part))
}

func (w *writer) comparison(depth int, u use) term {
	// Of reals, a formula may need a closed comparison true, or a strict one false.
	op, whole := pick(w, "<=", ">=", "==", "<", ">", "!="), u.push == 0 || w.IntN(3) == 0
	if closed := op[len(op)-1] == '=' && op != "!="; !whole && closed != (u.push > 0) {
		op = map[string]string{"<=": "<", ">=": ">", "==": "!=", "<": "<=", ">": ">=", "!=": "=="}[op]
	}
	push := u.push * map[byte]int{'<': -1, '>': 1}[op[0]]
	left, right := w.number(depth, use{push, whole, u.partial}), w.number(depth-1, use{-push, whole, u.partial})
	if whole && w.IntN(3) == 0 {
		left, right = apply("(%s / 2)", func(v ...float64) float64 { return v[0] / 2 }, left), apply("(%s + %s)", add, right, constant(pick(w, 0.25, 0.5)))
	}
	return apply("(%s "+op+" %s)", func(v ...float64) float64 {
		return bit(map[string]bool{"<=": v[0] <= v[1], ">=": v[0] >= v[1], "==": v[0] == v[1], "<": v[0] < v[1], ">": v[0] > v[1], "!=": v[0] != v[1]}[op])
	}, left, right)
}

// model writes a whole model, and returns its optimum, or infinity if it has no solution.
func (w *writer) model() (text string, best float64) {
	holds := use{push: 1, partial: true}
	global, first, second := w.formula(w.IntN(3), holds), w.formula(w.IntN(3), holds), w.formula(w.IntN(2), holds)
	tilt := apply("(%s * %s + %s * %s)", func(v ...float64) float64 { return v[0]*v[1] + v[2]*v[3] },
		constant(pick(w, -0.5, 0.25)), pick(w, n, m, a), constant(pick(w, -0.25, 0.5)), pick(w, x, y, b))
	objective := apply("%s + %s", add, w.number(1+w.IntN(3), use{push: -1, partial: true}), tilt)
	best = math.Inf(1)
	eachPoint(func(p point) {
		if v := objective.at(p); v < best && global.at(p) == 1 && or(first.at(p), second.at(p)) == 1 {
			best = v
		}
	})
	bounded := pick(w, "var n integer in [-1, 4]\n", "var n integer\nconstraint: -1 <= n <= 4\n")
	return bounded + declarations + w.exprs.String() + "minimize goal: " + objective.text + "\nconstraint: " + global.text +
		"\ndisjunction d {\n  disjunct p { " + first.text + " }\n  disjunct q { " + second.text + " }\n}\n", best
}
