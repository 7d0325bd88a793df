package shape

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/grid"
)

// largestCutMachine bounds the machines that get cuts, whose entries grow with the square of the tasks.
const largestCutMachine = 200

// WithCuts returns the model with rows that every solution satisfies and that tighten its LP (Applegate and
// Cook 1991). A task starts no sooner than the machine opens plus the sizes of the tasks put before it. The
// mirror image holds against the makespan, if the objective has one. Optional tasks are left out.
//
// The grid must be of the same model, and rounded outward or exact.
func WithCuts(source *ir.Model, m *grid.Model, s Structure) *ir.Model {
	c, f := cutter{model: source.Derive(), sources: m.Sources()}, newFinder(context.Background(), m)
	for _, machine := range Of[Machine](s) {
		if !machine.IsClique() || len(machine.Tasks) > largestCutMachine || slices.ContainsFunc(machine.Tasks, Task.IsOptional) {
			continue
		}
		forward := func(i, j int) grid.Lit { return machine.Before[i][j] }
		backward := func(i, j int) grid.Lit { return machine.Before[j][i] }
		tasks, mirrored := machine.Tasks, Mirror(machine.Tasks)
		opens, _ := Span(tasks, m.Lower)
		c.addQueues(tasks, forward, 0, opens)
		for _, sink := range f.sinks() {
			if tail, ok := f.leastTail(tasks, sink); ok {
				c.addQueues(mirrored, backward, sink.Neg(), int64(tail))
			} else if tail, ok := f.leastTail(mirrored, sink); ok {
				c.addQueues(tasks, forward, sink.Neg(), int64(tail))
			}
		}
	}
	return c.model
}

type cutter struct {
	model   *ir.Model
	sources []grid.Source
}

// addQueues adds, for each task k: start[k] >= anchor + distance + the sum of size[i] over before(i, k).
func (c *cutter) addQueues(tasks []Task, before func(i, k int) grid.Lit, anchor grid.Ref, distance int64) {
	for k, task := range tasks {
		var terms []ir.Term
		least := float64(distance) - float64(task.Start.Offset)
		add := func(ref grid.Ref, factor float64) {
			source := c.sources[ref]
			terms = append(terms, ir.Term{Var: ir.VarID(source.Var), Coef: factor * source.Coef})
			least -= factor * source.Constant
		}
		add(task.Start.Ref, 1)
		add(anchor, -1)
		for i, other := range tasks {
			// A choice is a two-valued variable: it counts ref - (Min - 1).
			if chosen := before(i, k); int(chosen.Ref) < len(c.sources) && c.sources[chosen.Ref].Coef != 0 {
				add(chosen.Ref, -float64(other.Size))
				least -= float64(other.Size) * float64(chosen.Min-1)
			}
		}
		origin := c.model.Vars[c.sources[task.Start.Ref].Var].Origin
		c.model.AddRow(ir.Row{Lower: least, Upper: math.Inf(1), Owner: ir.Global, Origin: origin}, terms)
	}
}
