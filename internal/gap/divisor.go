package gap

import "math"

const (
	// finestStep is the smallest divisor that is looked for, as a share of the largest number. Whole numbers are
	// exact, and need no such limit.
	finestStep = 1e-6

	// cancelled is the share of a number that may remain of it after dividing: some tens of ulps.
	cancelled = 1e-14
)

// Divisor returns the largest step of which some numbers are all whole multiples, or 0 if it finds none.
func Divisor(numbers []float64) float64 {
	low, high, least := math.Inf(1), 0.0, 0.0
	for _, number := range numbers {
		low, high = min(low, math.Abs(number)), max(high, math.Abs(number))
		if number != math.Trunc(number) {
			least = finestStep
		}
	}
	if low == 0 || high == 0 || math.IsInf(high, 0) {
		return 0
	}
	step := low
	for _, number := range numbers { // Euclid's algorithm
		for rest := math.Abs(number); rest > least*high; {
			step, rest = rest, math.Abs(math.Remainder(step, rest))
		}
	}
	step = low / math.Round(low/step) // without the noise of the remainders
	for _, number := range numbers {
		if !(math.Abs(math.Remainder(number, step)) <= cancelled*math.Abs(number)) || math.IsInf(step, 0) {
			return 0
		}
	}
	return step
}
