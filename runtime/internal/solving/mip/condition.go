package mip

// HiGHS takes 1e20 for infinite, refuses entries above 1e15, silently drops those up to 1e-9, and has absolute
// tolerances, which suit numbers near 1. Conditioning fits a problem to that. It folds fixed columns into the rows'
// sides, turns the objective into one to minimise, and scales rows, continuous columns and the objective by powers
// of two, which is exact. A problem with ordinary numbers is not scaled at all.

import (
	"math"

	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// infinite is the size from which HiGHS takes a bound or a side for infinite.
	infinite = 1e20

	// Entries are brought between these two, with room to spare for rounding the factor to a power of two.
	smallestEntry, largestEntry = 1e-8, 1e14

	// Numbers that are all below 1/ordinary, or all above ordinary, are scaled toward 1.
	ordinary = 1e4

	// largestCost leaves the reduced costs some digits above HiGHS's dual tolerance.
	largestCost = 1e11

	// visible is a difference between objective values that HiGHS does not prune away: ten times its tolerance.
	visible = 1e-5

	// negligible is the most that a dropped entry may move its row: well within what a check allows.
	negligible = verify.Tolerance / 1e4

	// cancelled is the share of its parts below which a difference is taken for zero: some tens of ulps.
	cancelled = 1e-14
)

// conditioned is a problem as HiGHS gets it, with the way back.
type conditioned struct {
	milp.Problem
	source     *milp.Problem
	model      *ir.Model // names the origins
	column     []int32   // for each source column, its own, or -1 if it is fixed
	fixed      []float64 // for each source column that is fixed, its value
	colScale   []float64 // a source value is this times the column's own
	costScale  float64   // the objective is this times the source's, turned to be minimised
	impossible bool      // the bounds and the empty rows alone show that there is no solution
}

func condition(m *ir.Model, p *milp.Problem, s highs.Settings) (*conditioned, error) {
	c := &conditioned{source: p, model: m}
	c.foldColumns()
	c.foldRows()
	if c.impossible {
		return c, nil
	}
	for r := range c.RowStart {
		c.scaleRow(r, c.naturalFactor(r))
	}
	c.scaleColumns(naturalUnit)
	if s.NoPresolve {
		c.balance()
	}
	for r := range c.RowStart {
		if err := c.fitRow(r); err != nil {
			return nil, err
		}
	}
	for col := range c.Cost {
		if c.ColLower[col] >= infinite || c.ColUpper[col] <= -infinite {
			return nil, tooLarge(m, c.ColOrigin[col])
		}
	}
	c.scaleObjective(s.Resolution)
	return c, nil
}

func (c *conditioned) foldColumns() {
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

func (c *conditioned) foldRows() {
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
		lower, upper = c.roundSides(lower, upper, terms)
		slack := verify.Tolerance * min(1, extentOf(coefs...).low)
		switch {
		case lower > upper+slack || math.IsInf(lower, 1) || math.IsInf(upper, -1):
			c.impossible = true
		case len(terms) == 0:
			c.impossible = c.impossible || lower > slack || upper < -slack
		case !math.IsInf(lower, 0) || !math.IsInf(upper, 0):
			c.AddRow(min(lower, upper), upper, terms, c.source.RowOrigin[r])
		}
	}
}

// minus subtracts a sum of a given size, and leaves no noise that scaling could blow up.
func minus(side, shift, size float64) float64 {
	if math.Abs(side-shift) <= cancelled*size {
		return 0
	}
	return side - shift
}

// extent is the range of the sizes of some numbers, leaving out zeros and infinities.
type extent struct{ low, high float64 }

func extentOf(numbers ...float64) extent {
	var e extent
	for _, number := range numbers {
		e.add(number)
	}
	return e
}

func (e *extent) add(number float64) {
	size := math.Abs(number)
	if size == 0 || math.IsInf(size, 0) {
		return
	}
	if e.high == 0 || size < e.low {
		e.low = size
	}
	e.high = max(e.high, size)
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
func (c *conditioned) naturalFactor(r int) float64 {
	_, coefs := c.Row(r)
	e := extentOf(coefs...)
	if e.high < 0.5 {
		return powerOfTwo(1 / e.high)
	}
	e.add(c.RowLower[r])
	e.add(c.RowUpper[r])
	if e.low > ordinary {
		return powerOfTwo(1 / e.low)
	}
	return 1
}

func (c *conditioned) scaleRow(r int, factor float64) {
	if factor == 1 {
		return
	}
	_, coefs := c.Row(r)
	for at := range coefs {
		coefs[at] *= factor
	}
	c.RowLower[r] *= factor
	c.RowUpper[r] *= factor
}

// naturalUnit undoes a scaling of a whole column.
func naturalUnit(e extent) float64 {
	switch {
	case e.high < 1/ordinary:
		return 1 / e.high
	case e.low > ordinary:
		return 1 / e.low
	default:
		return 1
	}
}

// scaleColumns gives each continuous column the unit that its entries call for, as far as its range does not shrink
// into HiGHS's tolerance, nor a bound grow into its infinity.
func (c *conditioned) scaleColumns(unit func(extent) float64) {
	extents, factors := make([]extent, len(c.Cost)), make([]float64, len(c.Cost))
	for r := range c.RowStart {
		if cols, coefs := c.Row(r); len(cols) > 1 { // a row of one entry is a bound, and suits any unit
			for at, col := range cols {
				extents[col].add(coefs[at])
			}
		}
	}
	for col, e := range extents {
		if factors[col] = 1; c.Integer[col] || e.high == 0 {
			continue
		}
		lower, upper := c.ColLower[col], c.ColUpper[col]
		least, most := min(1, 2*extentOf(lower, upper).high/infinite), max(1, upper-lower)
		factor := powerOfTwo(min(max(unit(e), least), most))
		factors[col], c.colScale[col], c.Cost[col] = factor, c.colScale[col]*factor, c.Cost[col]*factor
		c.ColLower[col], c.ColUpper[col] = lower/factor, upper/factor
	}
	for at, col := range c.Col {
		c.Coef[at] *= factors[col]
	}
}

// fitRow brings a row's entries and sides within HiGHS's range. A side that is too far away to fit is left to be
// taken for infinite: the check of the solution covers it.
func (c *conditioned) fitRow(r int) error {
	cols, coefs := c.Row(r)
	for at, col := range cols {
		size, reach := math.Abs(coefs[at]), max(-c.ColLower[col], c.ColUpper[col])
		if size < smallestEntry && size*reach <= negligible {
			coefs[at] = 0
		}
	}
	e := extentOf(coefs...)
	if e.high/e.low > largestEntry/smallestEntry || math.IsNaN(e.high) {
		return diag.Errorf(c.model.SiteOf(c.RowOrigin[r]).Span,
			"the coefficients of %s are too far apart for the solver: from %.3g to %.3g",
			c.model.Name(c.RowOrigin[r]), e.low, e.high).Hint("change the units of its variables, or tighten their bounds")
	}
	switch {
	case e.high > largestEntry:
		c.scaleRow(r, powerOfTwo(largestEntry/e.high))
	case e.low < smallestEntry && e.high > 0:
		c.scaleRow(r, powerOfTwo(smallestEntry/e.low))
	}
	if c.RowLower[r] >= infinite || c.RowUpper[r] <= -infinite {
		return tooLarge(c.model, c.RowOrigin[r])
	}
	return nil
}

func tooLarge(m *ir.Model, origin ir.OriginID) error {
	return diag.Errorf(m.SiteOf(origin).Span, "%s calls for values of %g or more, which the solver takes for infinite",
		m.Name(origin), infinite).Hint("change the units, or leave out a bound that only stands for infinity")
}

func (c *conditioned) scaleObjective(resolution float64) {
	e := extentOf(c.Cost...)
	c.costScale = 1
	if e.high == 0 {
		return
	}
	if e.low > ordinary {
		c.costScale = 1 / e.low
	} else {
		c.costScale = max(1, 0.5/e.high, 1/ordinary/e.low)
	}
	if resolution > 0 {
		c.costScale = max(c.costScale, visible/resolution)
	}
	c.costScale = powerOfTwo(min(c.costScale, largestCost/e.high))
	for col := range c.Cost {
		c.Cost[col] *= c.costScale
	}
	c.Offset *= c.costScale
}

// restore turns a point of the conditioned problem into one of its source.
func (c *conditioned) restore(own []float64) []float64 {
	x := make([]float64, len(c.column))
	for col, at := range c.column {
		if x[col] = c.fixed[col]; at >= 0 {
			x[col] = own[at] * c.colScale[at]
		}
	}
	return x
}

// reduce is the inverse of restore.
func (c *conditioned) reduce(x []float64) []float64 {
	own := make([]float64, len(c.Cost))
	for col, at := range c.column {
		if at >= 0 {
			own[at] = x[col] / c.colScale[at]
		}
	}
	return own
}
