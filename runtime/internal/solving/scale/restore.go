package scale

import (
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/solver"
)

// Decided returns the answer to a problem of which nothing is left for a solver, and false for any other.
func (c *Problem) Decided() (solver.Answer, bool) {
	if c.impossible {
		return solver.Answer{Verdict: solver.Infeasible}, true
	}
	if len(c.Cost) == 0 {
		return c.Answer(solver.Answer{Verdict: solver.Optimal, Point: []float64{}, Duals: []float64{}, Bound: c.Offset}), true
	}
	return solver.Answer{}, false
}

// Settings turns settings for the source into ones for the scaled problem. Incumbents are left for Reduce.
func (c *Problem) Settings(s solver.Settings) solver.Settings {
	own := s
	own.AbsoluteGap *= c.costScale
	if s.Cutoff != nil {
		own.Cutoff = new(*s.Cutoff * c.costScale)
	}
	if s.Start != nil {
		own.Start = c.Reduce(s.Start)
	}
	if s.OnSolution != nil {
		own.OnSolution = func(x []float64) { s.OnSolution(c.restore(x)) }
	}
	if s.OnBound != nil {
		own.OnBound = func(bound float64) { s.OnBound(bound / c.costScale) }
	}
	return own
}

// Answer turns an answer to the scaled problem into one to its source.
func (c *Problem) Answer(a solver.Answer) solver.Answer {
	if a.Point != nil {
		a.Point = c.restore(a.Point)
	}
	if own := a.Duals; own != nil {
		a.Duals = make([]float64, len(c.source.RowStart))
		for r, dual := range own {
			a.Duals[c.rowSource[r]] = dual * c.rowScale[r] / c.costScale
		}
	}
	a.Bound /= c.costScale
	return a
}

func (c *Problem) restore(own []float64) []float64 {
	x := make([]float64, len(c.column))
	for col, at := range c.column {
		if x[col] = c.fixed[col]; at >= 0 {
			x[col] = own[at] * c.colScale[at]
		}
	}
	return x
}

// Reduce turns a point of the source into one of the scaled problem.
func (c *Problem) Reduce(x []float64) []float64 {
	own := make([]float64, len(c.Cost))
	for col, at := range c.column {
		if at >= 0 {
			own[at] = x[col] / c.colScale[at]
		}
	}
	return own
}

// Column returns a source column's place and the source value of one unit of it, or false if it is fixed.
func (c *Problem) Column(col ir.VarID) (own int32, unit float64, ok bool) {
	if own = c.column[col]; own < 0 {
		return 0, 0, false
	}
	return own, c.colScale[own], true
}

// Value turns a value of the source's objective, taken as minimised, into one of the scaled problem's.
func (c *Problem) Value(value float64) float64 { return value * c.costScale }

// Minimize replaces the objective by some terms in the source's columns.
func (c *Problem) Minimize(terms []ir.Term) {
	clear(c.Cost)
	c.Offset = 0
	for _, t := range terms {
		if own, unit, ok := c.Column(t.Var); ok {
			c.Cost[own] += t.Coef * unit
		} else {
			c.Offset += t.Coef * c.fixed[t.Var]
		}
	}
	c.scaleObjective(0)
}
