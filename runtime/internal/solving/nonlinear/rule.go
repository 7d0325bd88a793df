package nonlinear

import (
	"cmp"
	"math"

	"gdpl/internal/interval"
	"gdpl/runtime/internal/solving/mip"
)

const (
	// DefaultGap is the largest share of a value that lies between it and a bound that proves it. A bound on a curve is
	// off by the solver's tolerance of 1e-6 for each row that it passes through, so a linear model's gap is seldom met.
	DefaultGap = 1e-5

	// leastGap is the finest that a solve can be held to.
	leastGap = 1e-7

	// The search goes on until it has seen this part of what the objective's lightest term can change, as far as
	// floating point lets it. So a weight of 1e7 does not hide a weight of 1.
	grainShare, roundoff = 1e-3, 1e-9
)

// rule says when a bound proves a value. Both are of the objective taken as minimised.
type rule struct {
	share, unit, offset float64
	grain               float64 // the least that a term can change the objective by over its range; infinite if the gap is loose
}

func ruleFor(r mip.Request) rule {
	m := r.Original
	own := rule{share: cmp.Or(r.Gap, DefaultGap), unit: m.Objective.Unit(), offset: m.Objective.Sense() * r.Offset, grain: math.Inf(1)}
	if own.share > DefaultGap {
		return own
	}
	vars := interval.OfResults(m.Functions, m.Vars)
	for _, t := range m.Objective.Terms {
		if v := vars[t.Var]; v.Upper > v.Lower {
			own.grain = min(own.grain, math.Abs(t.Coef)*(v.Upper-v.Lower))
		}
	}
	return own
}

// size is the lesser of a value with its constant and without, and at least the objective's unit.
func (r rule) size(value float64) float64 {
	return max(r.unit, min(math.Abs(value), math.Abs(value+r.offset)))
}

// tolerance returns how far below a value a bound may lie and still prove it.
func (r rule) tolerance(value float64) float64 { return max(r.share, leastGap) * r.size(value) }

func (r rule) proves(bound, value float64) bool {
	return !math.IsInf(value, 0) && value-bound <= r.tolerance(value)
}

// refutes reports whether a solution's value shows a bound to be wrong.
func (r rule) refutes(value, bound float64) bool {
	return !math.IsInf(value, 0) && bound-value > DefaultGap*r.size(value)
}

// enough tells the solver when to stop. It leaves a part of the tolerance for polishing to lose.
func (r rule) enough(value, bound float64) bool {
	size := r.size(value)
	room := max(r.share/2, r.share-DefaultGap/2) * size
	return !math.IsInf(value, 0) && value-bound <= min(room, max(grainShare*r.grain, roundoff*size))
}
