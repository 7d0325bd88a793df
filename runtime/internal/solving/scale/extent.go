package scale

import "math"

// Extent is the range of the sizes of some numbers, leaving out zeros and infinities.
type Extent struct{ Low, High float64 }

// ExtentOf measures some numbers.
func ExtentOf(numbers ...float64) Extent {
	var e Extent
	for _, number := range numbers {
		e.Add(number)
	}
	return e
}

// Add takes in one more.
func (e *Extent) Add(number float64) {
	size := math.Abs(number)
	if size == 0 || math.IsInf(size, 0) {
		return
	}
	if e.High == 0 || size < e.Low {
		e.Low = size
	}
	e.High = max(e.High, size)
}
