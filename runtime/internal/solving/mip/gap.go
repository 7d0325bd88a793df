package mip

import "math"

// Gap returns the distance between an objective value and a bound, as a share of the value, or of the objective's
// unit if the value is smaller. It is infinite if either is.
func Gap(objective, bound, unit float64) float64 {
	if math.IsInf(objective, 0) || math.IsInf(bound, 0) {
		return math.Inf(1)
	}
	return math.Abs(objective-bound) / max(unit, math.Abs(objective))
}
