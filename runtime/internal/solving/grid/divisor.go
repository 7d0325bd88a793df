package grid

import "math"

// A quotient counts as whole within these distances, which allow for the rounding of decimal data and for a
// few digits lost by subtraction. They are far below any solver's tolerance.
const (
	absoluteNoise = 1e-10
	relativeNoise = 1e-13
)

// finestSplit is the most parts into which the smallest value is cut in search of a common divisor.
const finestSplit = 1 << 20

// snap returns the nearest whole number if only rounding noise lies between, and else the value itself.
func snap(value float64) float64 {
	whole := math.Round(value)
	if math.Abs(value-whole) <= absoluteNoise+relativeNoise*math.Abs(value) {
		return whole
	}
	return value
}

func isWhole(value float64) bool { return snap(value) == math.Round(value) }

// divisor returns the largest step of which all the values are whole multiples: 1 if they are all zero.
func divisor(values []float64) (step float64, ok bool) {
	smallest, largest := math.Inf(1), 0.0
	for _, v := range values {
		if v != 0 {
			smallest, largest = min(smallest, math.Abs(v)), max(largest, math.Abs(v))
		}
	}
	switch {
	case math.IsInf(smallest, 1):
		return 1, true
	case smallest == largest:
		return smallest, true
	}
	parts := 1.0
	for _, v := range values {
		if parts *= denominator(math.Abs(v) / smallest * parts); parts > finestSplit {
			return 0, false
		}
	}
	step = smallest / parts
	for _, v := range values {
		if !isWhole(v/step) || math.Abs(v-step*math.Round(v/step)) > absoluteNoise+relativeNoise*math.Abs(v) {
			return 0, false
		}
	}
	return step, true
}

// denominator returns the least q that makes q*ratio whole, by continued fractions, or one past finestSplit.
func denominator(ratio float64) float64 {
	previous, q := 0.0, 1.0
	for rest := ratio; q <= finestSplit && !isWhole(q*ratio); {
		rest = 1 / (rest - math.Floor(rest))
		previous, q = q, math.Floor(rest)*q+previous
	}
	if math.IsNaN(q) {
		return finestSplit + 1
	}
	return q
}
