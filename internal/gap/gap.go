// Package gap is the one place that says when a bound proves a value.
//
// A share of the value alone will not do: a millionth of a time in Unix seconds is half an hour, and a millionth of
// a weight of 1e7 hides a weight of 1. So the tolerance is the least of a share of the value, a share of the value
// without its constant, and a small part of the objective's lightest term. Where the objective moves in steps it is
// also less than one of them, and bounds are rounded up to the next.
//
// Every value here is of the objective taken as minimised.
package gap

import (
	"cmp"
	"math"

	"gdpl/internal/ir"
)

const (
	// Default is the largest share of a value that lies between it and a bound that proves it, unless more is allowed.
	Default = 1e-6

	// None is the share for a user who asks for a gap of 0. A share of 0 means Default.
	None = 1e-300

	// grainShare is the part of the lightest term that a proof may overlook. A solver's bound is off by its row
	// tolerance of 1e-6 times the sum of many weights, so much less could seldom be met.
	grainShare = 1e-3

	// Floating point decides nothing within roundoff of a value, nor an LP within leastShare of the lightest term.
	roundoff, leastShare = 1e-12, 1e-9

	// clearOfNoise is how many times the noise lies between two values that are surely different.
	clearOfNoise = 10

	// lastDigits is the share of a sum that adding its constant may lose.
	lastDigits = 1e-15
)

// Rule judges the values of one objective.
type Rule struct {
	share  float64
	unit   float64 // values below this count as small
	grain  float64 // what the lightest term changes
	step   float64 // every value is base plus a multiple of this; 0 if there is no such step
	base   float64 // the part of a value that cannot change
	offset float64
}

// For returns the rule for a model's objective and the share that the user allows. The offset is what was taken out
// of the user's objective to give the model's, in the model's own sense.
func For(m *ir.Model, share, offset float64) Rule {
	o := m.Objective
	r := Rule{share: cmp.Or(share, Default), unit: o.Unit(), grain: math.Inf(1), base: o.Sense() * o.Constant, offset: o.Sense() * offset}
	var weights []float64
	whole := true
	for _, t := range o.Terms {
		v := m.Vars[t.Var]
		if v.Lower >= v.Upper {
			r.base += o.Sense() * t.Coef * v.Lower
			continue
		}
		weights, whole = append(weights, t.Coef), whole && v.Integer
		r.grain = min(r.grain, math.Abs(t.Coef)*min(1, v.Upper-v.Lower))
	}
	// Heavy weights that differ by little, such as 1e7 and 1e7 + 1, change the objective by their difference.
	divisor := Divisor(weights)
	if r.grain = min(r.grain, max(1, divisor)); whole {
		r.step = divisor
	}
	return r
}

// Share returns the share of a value that the user allows.
func (r Rule) Share() float64 { return r.share }

// IsLoose reports whether the user allows more than the default.
func (r Rule) IsLoose() bool { return r.share > Default }

// Stepped returns the rule for a model whose optimum is known to move in steps, although its variables need not.
func (r Rule) Stepped(step float64) Rule {
	r.grain = min(r.grain, step/2/grainShare)
	return r
}

// Tolerance returns how far below a value a bound may lie and still prove it.
func (r Rule) Tolerance(value float64) float64 {
	if r.IsLoose() {
		return r.share * max(r.unit, math.Abs(value+r.offset))
	}
	size := max(r.unit, min(math.Abs(value+r.offset), math.Abs(value-r.base)))
	tolerance := max(min(r.share*size, grainShare*r.grain), leastShare*min(r.unit, r.grain), r.Roundoff(value))
	if r.step > 0 {
		return min(tolerance, r.step/2)
	}
	return tolerance
}

// Finest returns the least tolerance of any value.
func (r Rule) Finest() float64 {
	r.base, r.offset = 0, 0
	return r.Tolerance(0)
}

// Resolution returns the least difference between two values that a solver must be able to see.
func (r Rule) Resolution() float64 {
	if r.share < Default {
		return r.Finest()
	}
	return min(grainShare*r.grain, cmp.Or(r.step/2, math.Inf(1)))
}

// Roundoff returns what floating-point arithmetic may have changed in a value.
func (r Rule) Roundoff(value float64) float64 {
	return roundoff*math.Abs(value-r.base) + lastDigits*math.Abs(value)
}

// Noise returns the error to allow for in a value or a bound that an LP gave. It errs on the large side, so it suits
// margins that must keep solutions in, and never a proof.
func (r Rule) Noise(value float64) float64 {
	return Default*max(r.unit, math.Abs(value-r.base)) + r.Roundoff(value)
}

// Clearance returns how far two values from LPs must lie apart to be surely different.
func (r Rule) Clearance(value float64) float64 { return clearOfNoise * r.Noise(value) }

// AsGood returns a limit that admits the solutions as good as a value, whatever their rounding.
func (r Rule) AsGood(value float64) float64 { return value + r.Clearance(value) }

// Proves reports whether a bound proves a solution's value good enough.
func (r Rule) Proves(bound, value float64) bool {
	return !math.IsInf(value, 0) && value-bound <= r.Tolerance(value)
}

// Refutes reports whether a solution's value shows a bound to be wrong.
func (r Rule) Refutes(value, bound float64) bool {
	r.share = Default
	return value < bound && !r.Proves(value, bound)
}

// Lift rounds a bound up to the next value that the objective can take. One that is barely past a value stays.
func (r Rule) Lift(bound float64) float64 {
	if r.step == 0 || math.IsInf(bound, 0) {
		return bound
	}
	slack := max(grainShare*r.step, r.Noise(bound))
	return max(bound, r.base+r.step*math.Ceil((bound-r.base-slack)/r.step))
}

// Proved returns what to report of a bound beside the best value: the bound, unless the two differ by rounding alone.
func (r Rule) Proved(bound, best float64) float64 {
	if r.Proves(bound, best) && (best-bound <= r.Roundoff(best) || best-bound < r.step/2) {
		return best
	}
	return min(bound, best)
}

// Relative returns the distance between a value and a bound as a share of the value, or of the objective's unit if
// the value is smaller. It is infinite if either is.
func Relative(value, bound, unit float64) float64 {
	if math.IsInf(value, 0) || math.IsInf(bound, 0) {
		return math.Inf(1)
	}
	return math.Abs(value-bound) / max(unit, math.Abs(value))
}

// Unweighted is the default rule for an objective of which only values are known. It takes every weight for 1.
func Unweighted() Rule { return Rule{share: Default, unit: 1, grain: 1} }

// Cutoff returns a bound that would prove a value, using only a share of the tolerance, or once it is lifted. A search
// may drop whatever cannot get below it.
func (r Rule) Cutoff(value, share float64) float64 {
	cutoff := value - share*r.Tolerance(value)
	if next := value - r.step + 2*max(grainShare*r.step, r.Noise(value)); r.step > 0 {
		return min(cutoff, next)
	}
	return cutoff
}
