// Package duality turns an LP's multipliers into a bound that does not rest on the LP's having been solved well. For any
// multipliers y,
//
//	c.x = y.(A x) + (c - y A).x,
//
// and each part is bounded by the rows' sides and by the columns' bounds (Neumaier and Shcherbina 2004). Poor multipliers
// give a weak bound, never a wrong one. With no costs, a bound above 0 shows that there is no point at all.
package duality

import (
	"math"
	"slices"

	"gdpl/internal/milp"
)

// roundoff is the share of its terms' size that a long sum may have lost.
const roundoff = 1e-12

// Prover keeps its memory from one bound to the next.
type Prover struct {
	// Reduced is c - y A of the last bound. A column that is a step away from its cheaper end adds the step times this
	// to that bound.
	Reduced []float64
	size    []float64
}

// Bound returns a value below which some costs, one for each column or none, do not fall anywhere in a problem's
// relaxation. Where a column has no bound, its reduced cost must be rounding noise.
func (v *Prover) Bound(p *milp.Problem, costs, multipliers []float64) float64 {
	n := len(p.ColLower)
	v.Reduced, v.size = slices.Grow(v.Reduced[:0], n)[:n], slices.Grow(v.size[:0], n)[:n]
	rest, restSize := v.Reduced, v.size
	clear(rest[copy(rest, costs):])
	for col, cost := range rest {
		restSize[col] = math.Abs(cost)
	}
	var sum, size float64
	for r, y := range multipliers {
		if y == 0 {
			continue
		}
		part := Least(y, p.RowLower[r], p.RowUpper[r])
		if math.IsInf(part, 0) { // taken as 0
			continue
		}
		sum, size = sum+part, size+math.Abs(part)
		cols, coefs := p.Row(r)
		for at, col := range cols {
			rest[col] -= y * coefs[at]
			restSize[col] += math.Abs(y * coefs[at])
		}
	}
	for col, coef := range rest {
		if restSize[col] == 0 {
			continue
		}
		lower, upper := p.ColLower[col], p.ColUpper[col]
		if part := Least(coef, lower, upper); !math.IsInf(part, 0) || math.Abs(coef) > roundoff*restSize[col] {
			sum += part
		} else {
			rest[col] = 0
		}
		size += restSize[col] * (finiteSize(lower) + finiteSize(upper))
	}
	if math.IsNaN(sum - size) {
		return math.Inf(-1)
	}
	return sum - roundoff*size
}

func finiteSize(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return 0
	}
	return math.Abs(bound)
}

// Least returns the least value of a coefficient times a number in a range.
func Least(coef, lower, upper float64) float64 {
	switch {
	case coef > 0:
		return coef * lower
	case coef < 0:
		return coef * upper
	}
	return 0
}
