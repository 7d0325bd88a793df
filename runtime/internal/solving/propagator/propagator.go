// Package propagator tightens bounds from the shapes of a model. Each conclusion comes with its reason: literals
// that hold now, and that imply it given the shape and the root bounds alone.
package propagator

import (
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// table gives each kind of shape its propagators.
var table = []func(shape.Shape, *grid.Problem) []Propagator{
	of(newDisjunctives),
	of(newTimetables),
	of(newSuccessors),
	of(newFlow),
}

func of[S shape.Shape](build func(S, *grid.Problem) []Propagator) func(shape.Shape, *grid.Problem) []Propagator {
	return func(s shape.Shape, p *grid.Problem) []Propagator {
		if own, ok := s.(S); ok {
			return build(own, p)
		}
		return nil
	}
}

// For returns the propagators of a shape in a problem.
func For(s shape.Shape, p *grid.Problem) (all []Propagator) {
	for _, build := range table {
		all = append(all, build(s, p)...)
	}
	return all
}

// Priority orders the propagators. One runs only when those before it have nothing left to say.
type Priority uint8

// The priorities.
const (
	Linear     Priority = iota // the engine's own sums
	Essential                  // no edge or clause says the same, or not soon
	Redundant                  // finds sooner what the edges would, so it may be skipped
	Relaxation                 // solves a relaxation
	Priorities
)

// Propagator draws conclusions from one shape.
type Propagator interface {
	Priority() Priority
	// Watches returns the Refs whose rise may allow a conclusion.
	Watches() []grid.Ref
	// Propagate returns false on a conflict.
	Propagate(*Context) bool
}

// Guide is a propagator that knows where the variables are best put.
type Guide interface {
	// Optimum returns the solution of its relaxation, by Ref, and a number that changes whenever that does.
	Optimum() (values grid.Box, version int)
}

// Context is what a propagator sees of the engine.
type Context struct {
	Bounds grid.Box // as they are now
	Root   grid.Box // as they are with no decision
	Work   int64    // to which a propagator adds what it spends: about 1 for each look at a bound

	// Raise makes a literal true, or returns false if it cannot be.
	Raise  func(conclusion grid.Lit, reason []grid.Lit) bool
	reason []grid.Lit
}

// Because adds a literal to the reason for the next conclusion.
func (c *Context) Because(l grid.Lit) {
	if !c.Root.Holds(l) {
		c.reason = append(c.reason, l)
	}
}

// Conclude raises a bound that does not hold yet. It returns false on a conflict.
func (c *Context) Conclude(l grid.Lit) bool {
	reason := c.reason
	c.reason = reason[:0]
	c.Work += int64(2 * len(reason))
	return c.Raise(l, reason)
}

// Fail records that the reason cannot hold, and returns false.
func (c *Context) Fail() bool { return c.Conclude(grid.Never) }

func watchesOf(tasks []shape.Task) (refs []grid.Ref) {
	for _, t := range tasks {
		refs = append(refs, t.Start.Ref, t.End.Ref.Neg(), t.Present.Ref)
		if t.Start.Ref != t.End.Ref {
			refs = append(refs, t.End.Ref, t.Start.Ref.Neg())
		}
	}
	return refs
}
