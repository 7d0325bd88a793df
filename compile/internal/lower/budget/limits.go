// Package budget counts the work and the memory of an evaluation, and ends one that runs away or is interrupted.
package budget

import (
	"cmp"
	"math"
)

// Limits turn a runaway model into a quick error. A field that is zero takes its default.
type Limits struct {
	Depth     int // blocks within blocks
	SetSize   int // the members of a stored set, list or indexed name
	ModelSize int // the variables, rows and nonzeros together
	Work      int // the loop steps of one declaration or command
}

// DefaultLimits lie well above what a solver can handle, and below what fills a laptop's memory.
func DefaultLimits() Limits {
	return Limits{Depth: 200, SetSize: 10_000_000, ModelSize: 50_000_000, Work: 500_000_000}
}

// Times returns the limits multiplied by a factor, as far as 32-bit ids and the stack allow.
func (l Limits) Times(factor float64) Limits {
	const deepest, mostIDs = 100_000, math.MaxInt32 / 2
	l = l.orDefault()
	scale := func(limit int, most float64) int { return int(max(1, min(float64(limit)*factor, most))) }
	return Limits{
		Depth: scale(l.Depth, deepest), SetSize: scale(l.SetSize, mostIDs),
		ModelSize: scale(l.ModelSize, mostIDs), Work: scale(l.Work, math.MaxInt/2),
	}
}

func (l Limits) orDefault() Limits {
	d := DefaultLimits()
	return Limits{
		Depth: cmp.Or(l.Depth, d.Depth), SetSize: cmp.Or(l.SetSize, d.SetSize),
		ModelSize: cmp.Or(l.ModelSize, d.ModelSize), Work: cmp.Or(l.Work, d.Work),
	}
}
