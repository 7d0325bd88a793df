package tighten

import (
	"math"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// roundoff is the share of its terms' size that a long sum may have lost.
const roundoff = 1e-12

// proved returns a bound below which some terms c do not fall anywhere in a problem's relaxation. For any multipliers y,
//
//	c.x = y.(A x) + (c - y A).x,
//
// and each part is bounded by the rows' sides and by the columns' bounds (Neumaier and Shcherbina 2004). Where a column
// has no bound, its coefficient in the second part must be rounding noise.
func proved(p *milp.Problem, terms []ir.Term, multipliers []float64) float64 {
	rest, restSize := make([]float64, len(p.Cost)), make([]float64, len(p.Cost))
	for _, t := range terms {
		rest[t.Var], restSize[t.Var] = t.Coef, math.Abs(t.Coef)
	}
	var sum, size float64
	for r, y := range multipliers {
		part := least(y, p.RowLower[r], p.RowUpper[r])
		if y == 0 || math.IsInf(part, 0) { // taken as 0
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
		part := least(coef, p.ColLower[col], p.ColUpper[col])
		if math.IsInf(part, 0) && math.Abs(coef) <= roundoff*restSize[col] {
			continue
		}
		sum += part
		for _, bound := range [...]float64{p.ColLower[col], p.ColUpper[col]} {
			if !math.IsInf(bound, 0) {
				size += restSize[col] * math.Abs(bound)
			}
		}
	}
	return sum - roundoff*size
}

// least returns the least value of a coefficient times a number in a range.
func least(coef, lower, upper float64) float64 {
	switch {
	case coef > 0:
		return coef * lower
	case coef < 0:
		return coef * upper
	}
	return 0
}
