package race

import (
	"context"
	"sync"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/grid"
)

// stage is one rounding of the model. An exact model needs only the first.
type stage struct {
	rounding grid.Options
	// hopeful ends the stage at the first point that is no solution as good as it seemed.
	hopeful bool
}

var stages = []stage{
	{rounding: grid.Options{Outer: true}, hopeful: true},
	{},
	{rounding: grid.Options{Outer: true}},
	{rounding: grid.Options{Outer: true, Fine: true}},
}

// leg is a plan at a stage. Its plan is nil once the search has nothing left to try.
type leg struct {
	*plan
	stage   int
	rebuilt bool // the plan has the bounds that follow from a solution
}

// course takes all the searchers through the same legs, so that they stay one team.
type course struct {
	mutex   sync.Mutex
	now     leg
	without Features
}

func (c *course) current() leg {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.now
}

// advance moves from a leg to a stage, unless another searcher has left it first. If a function is given, it supplies
// new implied bounds.
func (c *course) advance(ctx context.Context, from leg, stage int, implied func() []ir.Var) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.now != from {
		return
	}
	if c.now = (leg{stage: stage, rebuilt: from.rebuilt || implied != nil}); stage < len(stages) {
		options := stages[stage].rounding
		if options.Implied = from.implied; implied != nil {
			options.Implied = implied()
		}
		c.now.plan = newPlan(ctx, from.normal, options, c.without)
	}
}
