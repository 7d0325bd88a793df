package schedule

import "math"

const (
	// runGrowth is how much longer each run is than the last, since the time that is left is not known.
	runGrowth = 2
	// feedback is the share by which taking a worse plan lowers the temperature.
	feedback = 0.02
)

// cooling steers the temperature of simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983), in ever longer runs.
// In each, the share of the worsening moves that are taken falls from one value to another, and the temperature is
// whatever gives that share (Lam and Delosme 1988). So it needs no scale for the costs.
type cooling struct {
	first, last  float64 // the shares
	left, run    float64 // the moves still to be made in this run, and in all of the next
	share, decay float64
	temperature  float64
}

// tick counts a move, and reports whether a new run starts with it.
func (c *cooling) tick() bool {
	if c.left, c.share = c.left-1, c.share*c.decay; c.left >= 0 {
		return false
	}
	c.share, c.decay = c.first, math.Pow(c.last/c.first, 1/c.run)
	c.left, c.run = c.run, c.run*runGrowth
	return true
}

// takes reports whether a move is taken, given by how much it is worse and how much chance allows.
func (c *cooling) takes(worsening, allowed float64) bool {
	switch {
	case worsening <= 0:
		return true
	case c.temperature == 0:
		c.temperature = worsening * c.share
	case worsening <= allowed:
		c.temperature *= 1 - feedback*(1-c.share)
		return true
	}
	c.temperature *= 1 + feedback*c.share
	return false
}
