package differential

// These families stretch a general model in ways that must change no answer: its variables are measured from far away
// and in other units, its objective has a vast constant or far-apart weights, or its integers lose their bounds.

import (
	"math"
	"math/big"
	"slices"
)

// oracleNodes ends the oracle's branching on unbounded integers, which need not end by itself.
const oracleNodes = 1000

func writeShifted(w *writer) {
	w.shifts = pick(w, []float64{1798000000}, []float64{0, 1798000000, -5e6}, []float64{86400, 250000})
	if w.chance(0.4) {
		w.unitScales = []float64{1, 0.25, 2, 0.125}
	}
	writeGeneral(w)
}

func writeWeighted(w *writer) {
	w.weights = pick(w, []float64{1}, []float64{1, 1e7}, []float64{1, 1e7}, []float64{1, 1e4, 1e8}, []float64{1e7, 1e7 + 1})
	w.offset = pick(w, 0, 0, 1e7, -3e9, 1e12)
	writeGeneral(w)
}

func writeUnboundedIntegers(w *writer) {
	w.nodes = oracleNodes
	(&general{writer: w, openIntegers: true}).write()
}

// unshifted returns a sum as the text has it, in the variables that were declared, and what that adds to a number.
// The arithmetic is exact, as that of a person who writes a date.
func unshifted(s sum, number float64) (sum, float64) {
	s, total := slices.Clone(s), exact(number)
	for at, t := range s {
		if t.v.shift != 0 {
			s[at].v = &variable{text: t.v.declared}
			total.Add(total, new(big.Rat).Mul(exact(t.coef), exact(t.v.shift)))
		}
	}
	number, _ = total.Float64()
	return s, number
}

// slack returns how far an objective value may be from the oracle's.
func (c *trial) slack() float64 {
	slack := 2e-6 * max(1, math.Abs(c.want))
	if c.stretched {
		slack = min(slack, 2e-3+2e-12*math.Abs(c.want)) + c.lostDigits()
	}
	return slack
}

// lostDigits returns the rounding error of an objective value as the text has it.
func (w *writer) lostDigits() float64 {
	size := math.Abs(w.offset)
	for _, t := range w.objective {
		size += math.Abs(t.coef * t.v.shift)
	}
	return 1e-15 * size
}
