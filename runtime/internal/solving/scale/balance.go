package scale

// Balancing is geometric scaling: each row, and then each continuous column, is divided by the geometric mean of its
// smallest and largest entries, a few times over. It undoes a mixture of units, but can also hide a leak by shrinking
// a large M's row. So it serves for second opinions only, which should differ from the first in any case.

import "math"

const (
	// unbalanced is the ratio of the largest entry to the smallest from which a problem is balanced.
	unbalanced = 1e6

	// balancePasses is where the ratio has nearly stopped falling.
	balancePasses = 4
)

func (e Extent) middle() float64 { return math.Sqrt(e.Low) * math.Sqrt(e.High) }

func (c *Problem) balance() {
	if e := ExtentOf(c.Coef...); e.High <= unbalanced*e.Low {
		return
	}
	for range balancePasses {
		for r := range c.RowStart {
			_, coefs := c.Row(r)
			c.scaleRow(r, powerOfTwo(1/ExtentOf(coefs...).middle()))
		}
		c.scaleColumns(func(e Extent) float64 { return 1 / e.middle() })
	}
}
