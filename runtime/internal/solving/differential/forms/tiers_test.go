package forms

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gdpl/runtime/internal/solving/solve"
)

// Each chain is held at one point, so that a wrong value anywhere shows, and not only one at the optimum.
func TestTiersHaveTheirValueEverywhere(t *testing.T) {
	for seed := *firstFlag; seed < *firstFlag+4**countFlag; seed++ {
		w := &writer{Rand: rand.New(rand.NewPCG(uint64(seed), 1)), reckless: seed%3 == 0}
		push := pick(w, -1, 1)
		chain, p := w.tiers(use{push: push}), point{x: pick(w, 0, 0.5, 1.5, 2, 3), y: pick(w, -1, 0, 0.5, 1.5, 2)}
		text := fmt.Sprintf("var x in [0, 3]; var y in [-1, 2]\nconstraint: x == %v and y == %v\n%s %s\n", p.x, p.y, map[int]string{-1: "minimize", 1: "maximize"}[push], chain.text)
		_, model, err := lowered(t, text)
		if err != nil {
			if !w.reckless {
				t.Errorf("seed %d: %v\n%s", seed, err, text)
			}
			continue
		}
		got, err := solve.Solve(t.Context(), model, solve.Options{Threads: 1, ConflictTime: -1})
		if err != nil || !agrees(got, chain.at(p)) {
			t.Errorf("seed %d: got %+v (%v), want %v\n%s", seed, got, err, chain.at(p), text)
		}
	}
}

// tiers writes a chain of ifs on a real, with its breaks in any order. At each break the branches meet, or jump the
// way that the model gains from. A reckless one may jump the other way.
func (w *writer) tiers(u use) term {
	if u.whole {
		return n
	}
	e := pick(w, x, y, apply("(%s - %s)", func(v ...float64) float64 { return v[0] - v[1] }, x, y))
	chain := w.line(e, 0, float64(w.IntN(3)))
	for range 2 + w.IntN(2) {
		limit, op := pick(w, 0, 0.5, 1.5, 2), pick(w, "<=", ">=", "<", ">")
		onBoundary := point{x: limit}
		if e.text == "y" {
			onBoundary = point{y: limit}
		}
		closed, jump := op[1:] == "=", float64(u.push*w.IntN(3))
		if !closed != (w.reckless && w.IntN(3) == 0) {
			jump = -jump
		}
		holds := apply("%s "+op+" %s", func(v ...float64) float64 {
			return bit(closed && v[0] == v[1] || v[0] != v[1] && v[0] < v[1] == (op[0] == '<'))
		}, e, constant(limit))
		chain = lazy("(if %s then %s else %s)", ifElse, holds, w.line(e, limit, chain.at(onBoundary)+jump), chain)
	}
	return chain
}

// line writes a line in e through the given point.
func (w *writer) line(e term, at, height float64) term {
	slope := float64(w.IntN(5) - 2)
	return apply(fmt.Sprintf("(%v * (%%s - %v) + %v)", slope, at, height), func(v ...float64) float64 { return slope*(v[0]-at) + height }, e)
}

// ofFew writes a function of what is one of a few numbers.
func (w *writer) ofFew(depth int, u use) term {
	entry := apply("cost[%s, 1]", func(v ...float64) float64 { return []float64{1, 2, 0}[int(v[0])-1] }, m)
	few := pick(w, entry, a, apply("(2 * %s)", func(v ...float64) float64 { return 2 * v[0] }, b))
	if u.whole || w.IntN(2) == 0 {
		return pick(w,
			apply("(%s^2)", func(v ...float64) float64 { return v[0] * v[0] }, few),
			apply("(2^%s)", func(v ...float64) float64 { return math.Exp2(v[0]) }, few),
			apply("round(%s / 2)", func(v ...float64) float64 { return math.Round(v[0] / 2) }, few))
	}
	return apply("(%s / 2^%s)", func(v ...float64) float64 { return v[0] / math.Exp2(v[1]) }, w.number(depth-1, use{}), few)
}
