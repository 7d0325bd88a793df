package portfolio

import (
	"math"
	"sync"

	"gdpl/internal/gap"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/verify"
)

// clearOfNoise is how many times an LP's noise lies between the incumbent's value and a limit that must admit it.
const clearOfNoise = 10

// incumbent is the best checked solution of either lane. Its value is of the objective taken as minimised.
type incumbent struct {
	rule   gap.Rule
	sense  float64
	listen func(point []float64, objective float64)
	news   chan []float64 // the latest that the solver has yet to hear of

	mutex sync.Mutex
	point []float64
	value float64
	bound float64 // that the heuristics' lane has proved
}

func newIncumbent(r mip.Request) *incumbent {
	c := &incumbent{rule: r.Rule(), sense: r.Original.Objective.Sense(), listen: r.OnSolution, news: make(chan []float64, 1), value: math.Inf(1), bound: math.Inf(-1)}
	if len(r.Start) > 0 && verify.Check(r.Model, r.Start) == nil {
		c.point, c.value = r.Start, c.sense*verify.Objective(r.Original, r.Start)
	}
	return c
}

// Best implements primal.Incumbent.
func (c *incumbent) Best() ([]float64, float64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.point, c.value
}

// Offer implements primal.Incumbent.
func (c *incumbent) Offer(point []float64, value float64) {
	if !c.keep(point, value) {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	select {
	case <-c.news:
	default:
	}
	c.news <- c.point
}

// keep reports whether a solution is the best so far.
func (c *incumbent) keep(point []float64, value float64) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if value >= c.value {
		return false
	}
	if c.point, c.value = point, value; c.listen != nil {
		c.listen(point, c.sense*value+0)
	}
	return true
}

// limit returns a value that admits every solution as good as the incumbent, whatever its rounding.
func (c *incumbent) limit() float64 {
	_, value := c.Best()
	return value + clearOfNoise*c.rule.Noise(value)
}

// raise takes a bound that no solution is below.
func (c *incumbent) raise(bound float64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.bound = max(c.bound, c.rule.Lift(bound))
}

// isNear reports whether the incumbent is within a share of the bound.
func (c *incumbent) isNear(share float64) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.value-c.bound <= share*math.Abs(c.bound)
}

// isBeyond reports whether the incumbent is surely worse than a cut-off, which is in the model's own sense.
func (c *incumbent) isBeyond(cutoff float64) bool {
	_, value := c.Best()
	return value > c.sense*cutoff+c.rule.Noise(cutoff*c.sense)
}

// merged puts the incumbent in the result of a solve that ended before it had heard of it.
func (c *incumbent) merged(r *mip.Result) *mip.Result {
	point, value := c.Best()
	if r.Status == mip.Unknown && point != nil {
		r.Status, r.Objective = mip.Feasible, c.sense*math.Inf(1)
	}
	if (r.Status == mip.Feasible || r.Status == mip.Optimal) && value < c.sense*r.Objective {
		r.Point, r.Objective = point, c.sense*value+0
		if c.rule.Refutes(value, c.sense*r.Bound) {
			r.Status, r.Bound = mip.Feasible, c.sense*math.Inf(-1)
		}
		r.Bound = c.sense*c.rule.Proved(c.sense*r.Bound, value) + 0
	}
	if r.Status == mip.Feasible && c.bound > c.sense*r.Bound && !c.rule.Refutes(value, c.bound) {
		if r.Bound = c.sense*c.rule.Proved(c.bound, value) + 0; c.rule.Proves(c.bound, value) {
			r.Status = mip.Optimal
		}
	}
	return r
}
