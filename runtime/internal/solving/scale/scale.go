// Package scale fits a problem to the numbers that a solver can work with, and turns its answers back.
//
// Solvers take 1e20 for infinite, refuse entries above 1e15, silently drop those up to 1e-9, and have absolute
// tolerances, which suit numbers near 1. So fixed columns are folded into the rows' sides, the objective is turned
// into one to minimise, and rows, continuous columns and the objective are scaled by powers of two, which is exact.
// A problem with ordinary numbers is not scaled at all.
package scale

import (
	"math"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// Entries are brought between these two, with room to spare for rounding the factor to a power of two.
	smallestEntry, largestEntry = 1e-8, 1e14

	// Numbers that are all below 1/ordinary, or all above ordinary, are scaled toward 1.
	ordinary = 1e4

	// largestCost leaves the reduced costs some digits above a solver's dual tolerance.
	largestCost = 1e11

	// visible is a difference between objective values that a solver does not prune away: ten times its tolerance.
	visible = 1e-5

	// negligible is the most that a dropped entry may move its row: well within what a check allows.
	negligible = verify.Tolerance / 1e4

	// Cancelled is the share of its parts below which a difference is taken for zero: some tens of ulps.
	Cancelled = 1e-14
)

// Problem is a problem as a solver gets it, with the way back.
type Problem struct {
	milp.Problem
	source     *milp.Problem
	column     []int32   // for each source column, its own, or -1 if it is fixed
	fixed      []float64 // for each source column that is fixed, its value
	colScale   []float64 // a source value is this times the column's own
	rowSource  []int32   // for each row, its source
	rowScale   []float64 // and what that was multiplied by
	costScale  float64   // the objective is this times the source's, turned to be minimised
	impossible bool      // the bounds and the empty rows alone show that there is no solution
}

// Fit scales a problem for one solve. Its only error is a solver.RangeError.
func Fit(p *milp.Problem, s solver.Settings) (*Problem, error) {
	c := &Problem{source: p}
	c.foldColumns()
	c.foldRows()
	if c.impossible {
		return c, nil
	}
	for r := range c.RowStart {
		c.scaleRow(r, c.naturalFactor(r))
	}
	c.scaleColumns(naturalUnit)
	if s.SecondOpinion {
		c.balance()
	}
	for r := range c.RowStart {
		if err := c.fitRow(r); err != nil {
			return nil, err
		}
	}
	for col := range c.Cost {
		if c.ColLower[col] >= solver.Infinite || c.ColUpper[col] <= -solver.Infinite {
			return nil, &solver.RangeError{Origin: c.ColOrigin[col]}
		}
	}
	c.scaleObjective(s.Resolution)
	return c, nil
}

func (c *Problem) foldColumns() {
	p, sense := c.source, 1.0
	if p.Maximize {
		sense = -1
	}
	c.Offset = sense * p.Offset
	c.column, c.fixed = make([]int32, len(p.Cost)), make([]float64, len(p.Cost))
	for col, cost := range p.Cost {
		lower, upper := p.ColLower[col], p.ColUpper[col]
		if p.Integer[col] {
			lower, upper = math.Ceil(lower-verify.Noise), math.Floor(upper+verify.Noise)
		}
		if lower > upper+verify.Noise || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
			c.impossible = true
		}
		if lower >= upper {
			c.column[col], c.fixed[col] = -1, upper
			c.Offset += sense * cost * upper
			continue
		}
		id := c.AddColumn(ir.Var{Lower: lower, Upper: upper, Integer: p.Integer[col], Origin: p.ColOrigin[col]})
		c.column[col], c.Cost[id], c.colScale = int32(id), sense*cost, append(c.colScale, 1)
	}
}

func (c *Problem) foldRows() {
	var terms []ir.Term
	for r := range c.source.RowStart {
		terms = terms[:0]
		var shift, size float64
		cols, coefs := c.source.Row(r)
		for at, col := range cols {
			if own := c.column[col]; own < 0 {
				shift, size = shift+coefs[at]*c.fixed[col], size+math.Abs(coefs[at]*c.fixed[col])
			} else if coefs[at] != 0 {
				terms = append(terms, ir.Term{Var: ir.VarID(own), Coef: coefs[at]})
			}
		}
		lower, upper := minus(c.source.RowLower[r], shift, size), minus(c.source.RowUpper[r], shift, size)
		slack := verify.Tolerance * min(1, ExtentOf(coefs...).Low)
		switch {
		case lower > upper+slack || math.IsInf(lower, 1) || math.IsInf(upper, -1):
			c.impossible = true
		case len(terms) == 0:
			c.impossible = c.impossible || lower > slack || upper < -slack
		case !math.IsInf(lower, 0) || !math.IsInf(upper, 0):
			c.AddRow(min(lower, upper), upper, terms, c.source.RowOrigin[r])
			c.rowSource, c.rowScale = append(c.rowSource, int32(r)), append(c.rowScale, 1)
		}
	}
}

// minus subtracts a sum of a given size, and leaves no noise that scaling could blow up.
func minus(side, shift, size float64) float64 {
	if math.Abs(side-shift) <= Cancelled*size {
		return 0
	}
	return side - shift
}

// powerOfTwo returns the power of two that is at least a number, and less than twice it.
func powerOfTwo(number float64) float64 {
	if number == 1 {
		return 1
	}
	return math.Exp2(min(math.Ceil(math.Log2(number)), 1000))
}

// naturalFactor undoes a scaling of a whole row. A small row is always raised, since a check's tolerance shrinks
// with it.
func (c *Problem) naturalFactor(r int) float64 {
	_, coefs := c.Row(r)
	e := ExtentOf(coefs...)
	if e.High < 0.5 {
		return powerOfTwo(1 / e.High)
	}
	e.Add(c.RowLower[r])
	e.Add(c.RowUpper[r])
	if e.Low > ordinary {
		return powerOfTwo(1 / e.Low)
	}
	return 1
}

func (c *Problem) scaleRow(r int, factor float64) {
	if factor == 1 {
		return
	}
	_, coefs := c.Row(r)
	for at := range coefs {
		coefs[at] *= factor
	}
	c.rowScale[r] *= factor
	c.RowLower[r] *= factor
	c.RowUpper[r] *= factor
}

// naturalUnit undoes a scaling of a whole column.
func naturalUnit(e Extent) float64 {
	switch {
	case e.High < 1/ordinary:
		return 1 / e.High
	case e.Low > ordinary:
		return 1 / e.Low
	default:
		return 1
	}
}

// scaleColumns gives each continuous column the unit that its entries call for, as far as its range does not shrink
// into a solver's tolerance, nor a bound grow into its infinity.
func (c *Problem) scaleColumns(unit func(Extent) float64) {
	extents, factors := make([]Extent, len(c.Cost)), make([]float64, len(c.Cost))
	for r := range c.RowStart {
		if cols, coefs := c.Row(r); len(cols) > 1 { // a row of one entry is a bound, and suits any unit
			for at, col := range cols {
				extents[col].Add(coefs[at])
			}
		}
	}
	for col, e := range extents {
		if factors[col] = 1; c.Integer[col] || e.High == 0 {
			continue
		}
		lower, upper := c.ColLower[col], c.ColUpper[col]
		least, most := min(1, 2*ExtentOf(lower, upper).High/solver.Infinite), max(1, upper-lower)
		factor := powerOfTwo(min(max(unit(e), least), most))
		factors[col], c.colScale[col], c.Cost[col] = factor, c.colScale[col]*factor, c.Cost[col]*factor
		c.ColLower[col], c.ColUpper[col] = lower/factor, upper/factor
	}
	for at, col := range c.Col {
		c.Coef[at] *= factors[col]
	}
}

// fitRow brings a row's entries and sides within a solver's range. A side that is too far away to fit is left to be
// taken for infinite: the check of the solution covers it.
func (c *Problem) fitRow(r int) error {
	cols, coefs := c.Row(r)
	for at, col := range cols {
		size, reach := math.Abs(coefs[at]), max(-c.ColLower[col], c.ColUpper[col])
		if size < smallestEntry && size*reach <= negligible {
			coefs[at] = 0
		}
	}
	e := ExtentOf(coefs...)
	if e.High/e.Low > largestEntry/smallestEntry || math.IsNaN(e.High) {
		return &solver.RangeError{Origin: c.RowOrigin[r], Low: e.Low, High: e.High}
	}
	switch {
	case e.High > largestEntry:
		c.scaleRow(r, powerOfTwo(largestEntry/e.High))
	case e.Low < smallestEntry && e.High > 0:
		c.scaleRow(r, powerOfTwo(smallestEntry/e.Low))
	}
	if c.RowLower[r] >= solver.Infinite || c.RowUpper[r] <= -solver.Infinite {
		return &solver.RangeError{Origin: c.RowOrigin[r]}
	}
	return nil
}

func (c *Problem) scaleObjective(resolution float64) {
	e := ExtentOf(c.Cost...)
	c.costScale = 1
	if e.High == 0 {
		return
	}
	if e.Low > ordinary {
		c.costScale = 1 / e.Low
	} else {
		c.costScale = max(1, 0.5/e.High, 1/ordinary/e.Low)
	}
	if resolution > 0 {
		c.costScale = max(c.costScale, visible/resolution)
	}
	c.costScale = powerOfTwo(min(c.costScale, largestCost/e.High))
	for col := range c.Cost {
		c.Cost[col] *= c.costScale
	}
	c.Offset *= c.costScale
}
