package portfolio

import (
	"context"
	"math"
	"sync"

	"gdpl/internal/gap"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/relay"
	"gdpl/runtime/internal/solving/verify"
)

// marginOfProof is the share of an LP's noise that a bound from duals keeps in hand. A gap of no more is reported as none.
const marginOfProof = 0.01

// incumbent is the best checked solution of any lane, with the bounds. Its values are of the objective taken as minimised.
type incumbent struct {
	rule       gap.Rule
	sense      float64
	wanted     float64 // the request's cut-off, with room for noise, or +Inf
	onSolution func(point []float64, objective float64)
	onBound    func(bound float64)
	news       chan []float64 // the latest that the solver has yet to hear of

	mutex   sync.Mutex
	point   []float64
	value   float64
	bound   float64 // that the trees have proved
	solvers float64 // and the solver
	shown   float64 // to the listener
}

func newIncumbent(r mip.Request) *incumbent {
	c := &incumbent{
		rule: r.Rule(), sense: r.Original.Objective.Sense(), onSolution: r.OnSolution, onBound: r.OnBound, news: make(chan []float64, 1),
		wanted: r.Limit(), value: math.Inf(1), bound: math.Inf(-1), solvers: math.Inf(-1), shown: math.Inf(-1),
	}
	if len(r.Start) > 0 && verify.Check(r.Model, r.Start) == nil {
		c.point, c.value = r.Start, c.sense*verify.Objective(r.Original, r.Start)
	}
	return c
}

// follow takes in a request's own incumbents until the function that it returns is called.
func (c *incumbent) follow(ctx context.Context, r mip.Request) func() {
	ctx, stop := context.WithCancel(ctx)
	var group sync.WaitGroup
	group.Go(func() {
		for {
			select {
			case <-ctx.Done():
				return
			case point := <-r.Incumbents:
				c.Offer(point, c.sense*verify.Objective(r.Original, point))
			}
		}
	})
	return func() {
		stop()
		group.Wait()
	}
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
	relay.Replace(c.news, c.point)
}

// keep reports whether a solution is the best so far.
func (c *incumbent) keep(point []float64, value float64) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if value >= c.value {
		return false
	}
	if c.point, c.value = point, value; c.onSolution != nil {
		c.onSolution(point, c.sense*value+0)
	}
	return true
}

// limit returns a value that admits every solution as good as the incumbent, whatever its rounding.
func (c *incumbent) limit() float64 {
	_, value := c.Best()
	return c.rule.AsGood(value)
}

// cutoff returns the value from which solutions do not matter, with a share of the tolerance.
func (c *incumbent) cutoff(share float64) float64 {
	if _, value := c.Best(); value < c.wanted {
		return c.rule.Cutoff(value, share)
	}
	return c.wanted
}

// raise takes a bound that no solution better than the incumbent is below, and reports whether that ends the solve. That
// there is no solution at all is left for the solver to say.
func (c *incumbent) raise(bound float64) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if bound = min(c.rule.Lift(bound), c.wanted); math.IsInf(bound, 1) || c.rule.Refutes(c.value, bound) {
		return false
	}
	c.bound = max(c.bound, bound)
	c.show(c.bound)
	return c.isClosed()
}

func (c *incumbent) isClosed() bool {
	return !c.rule.Refutes(c.value, c.bound) && (c.rule.Proves(c.bound, c.value) || c.bound >= c.wanted)
}

// hearSolver takes the solver's bound, in the model's own sense.
func (c *incumbent) hearSolver(bound float64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.solvers = max(c.solvers, c.sense*bound)
	c.show(c.solvers)
}

// show tells the listener of a better bound. One that ends the solve comes with the result, which says whose it is.
func (c *incumbent) show(bound float64) {
	if bound > c.shown && bound < c.wanted && bound < c.value && !c.rule.Proves(bound, c.value) && c.onBound != nil {
		c.shown = bound
		c.onBound(c.sense*bound + 0)
	}
}

func (c *incumbent) solversBound() float64 {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.solvers
}

// isNear reports whether the incumbent is within a share of the bound.
func (c *incumbent) isNear(share float64) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.value-c.bound <= share*math.Abs(c.bound)
}

// merged puts the incumbent and the trees' bound in the solver's result.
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
	if (r.Status == mip.Feasible || r.Status == mip.Unknown) && c.bound > c.sense*r.Bound && !c.rule.Refutes(value, c.bound) {
		if r.Bound = c.sense*c.rule.Proved(c.bound, value) + 0; c.isClosed() {
			r.Status, r.BySearch = mip.Optimal, true
		}
		if r.BySearch && value-c.bound <= marginOfProof*c.rule.Noise(value) && point != nil {
			r.Bound = c.sense*value + 0
		}
	}
	if r.Status == mip.Optimal && value > c.wanted {
		r.Status, r.Point = mip.CutOff, nil
	}
	return r
}
