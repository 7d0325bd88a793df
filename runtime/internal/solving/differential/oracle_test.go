package differential

// The oracle enumerates the choices of an and-or tree of inequalities, depth first, skipping those that the LP of the
// choices so far shows to be infeasible or no better. The LP is a lexicographic dual simplex in rational numbers,
// which cannot cycle. It works within a vast box, so that an unbounded model is one with a vast optimum.

import (
	"math"
	"math/big"
	"slices"
	"strconv"
)

var (
	vastBox     = exact(1e60)
	vastOptimum = 1e40
)

// exact returns the decimal that a number is printed as.
func exact(number float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(number, 'g', -1, 64))
	return r
}

// inequality is constant + the sum of coefs times variables >= 0.
type inequality struct {
	vars     []int
	coefs    []*big.Rat
	constant *big.Rat
}

// condition is an inequality, or else all or any of its parts.
type condition struct {
	atom  *inequality
	any   bool
	parts []*condition
}

func allOf(parts ...*condition) *condition { return &condition{parts: parts} }
func anyOf(parts ...*condition) *condition { return &condition{any: true, parts: parts} }

// dictionary gives the objective, in row 0, and each variable after it as column 0 plus multiples of slacks that are
// at least 0. Its rows are shared and never changed.
type dictionary [][]*big.Rat

// entry returns one column of an inequality, written in the slacks.
func (d dictionary) entry(q *inequality, column int) *big.Rat {
	sum, product := new(big.Rat), new(big.Rat)
	if column == 0 {
		sum.Set(q.constant)
	}
	for at, v := range q.vars {
		if cell := d[v+1][column]; cell.Sign() != 0 {
			sum.Add(sum, product.Mul(q.coefs[at], cell))
		}
	}
	return sum
}

func (d dictionary) violates(q *inequality) bool { return d.entry(q, 0).Sign() < 0 }

func (d dictionary) satisfies(c *condition) bool {
	if c.atom != nil {
		return !d.violates(c.atom)
	}
	for _, part := range c.parts {
		if d.satisfies(part) == c.any {
			return c.any
		}
	}
	return !c.any
}

type oracle struct {
	signs   []int // for each row of the dictionary, the way in which it is minimised
	integer []bool
	best    *big.Rat
	nodes   int // that are left
}

// optimum returns the least value of some costs under a condition: +Inf if there is none, -Inf if there is no least,
// and NaN if it takes more than so many nodes to tell.
func optimum(variables []*variable, costs []float64, c *condition, nodes int) float64 {
	o := &oracle{signs: []int{1}, nodes: nodes}
	zero := new(big.Rat)
	d := dictionary{slices.Repeat([]*big.Rat{zero}, len(variables)+1)}
	var box []*inequality
	for at, v := range variables {
		lower, upper := new(big.Rat).Neg(vastBox), vastBox
		if !math.IsInf(v.lower, 0) {
			lower = exact(v.lower)
		}
		if !math.IsInf(v.upper, 0) {
			upper = exact(v.upper)
		}
		box = append(box, atLeastValue(at, lower), atMostValue(at, upper))
		sign, corner := 1, lower
		if costs[at] < 0 || costs[at] == 0 && math.IsInf(v.lower, 0) {
			sign, corner = -1, upper
		}
		row := slices.Repeat([]*big.Rat{zero}, len(variables)+1)
		row[0], row[at+1] = corner, big.NewRat(int64(sign), 1)
		d[0][0], d[0][at+1] = new(big.Rat).Add(d[0][0], new(big.Rat).Mul(exact(costs[at]), corner)), exact(math.Abs(costs[at]))
		d, o.signs, o.integer = append(d, row), append(o.signs, sign), append(o.integer, v.integer)
	}
	o.explore(d, box, nil, c)
	if o.nodes < 0 {
		return math.NaN()
	}
	if o.best == nil {
		return math.Inf(1)
	}
	if value, _ := o.best.Float64(); value > -vastOptimum {
		return value
	}
	return math.Inf(-1)
}

func atLeastValue(v int, value *big.Rat) *inequality {
	return &inequality{[]int{v}, []*big.Rat{big.NewRat(1, 1)}, new(big.Rat).Neg(value)}
}

func atMostValue(v int, value *big.Rat) *inequality {
	return &inequality{[]int{v}, []*big.Rat{big.NewRat(-1, 1)}, value}
}

// explore adds a condition to some inequalities and open choices, and looks for a better solution of them all.
func (o *oracle) explore(d dictionary, rows []*inequality, choices []*condition, added *condition) {
	if o.nodes--; o.nodes < 0 {
		return
	}
	rows, choices = slices.Clip(rows), slices.Clip(choices)
	for work := []*condition{added}; len(work) > 0; work = work[1:] {
		switch c := work[0]; {
		case c.atom != nil:
			rows = append(rows, c.atom)
		case c.any:
			choices = append(choices, c)
		default:
			work = append(work, c.parts...)
		}
	}
	if d = o.reoptimise(d, rows); d == nil {
		return
	}
	for at, choice := range choices {
		if !d.satisfies(choice) {
			rest := slices.Delete(slices.Clone(choices), at, at+1)
			for _, part := range choice.parts {
				o.explore(d, rows, rest, part)
			}
			return
		}
	}
	for v, integer := range o.integer {
		if value := d[v+1][0]; integer && !value.IsInt() {
			floor := new(big.Rat).SetInt(new(big.Int).Div(value.Num(), value.Denom()))
			o.explore(d, rows, choices, &condition{atom: atMostValue(v, floor)})
			o.explore(d, rows, choices, &condition{atom: atLeastValue(v, new(big.Rat).Add(floor, big.NewRat(1, 1)))})
			return
		}
	}
	o.best = d[0][0]
}

// reoptimise pivots until every row holds. It returns nil if they cannot, or if the best solution is as good.
func (o *oracle) reoptimise(d dictionary, rows []*inequality) dictionary {
	for o.best == nil || d[0][0].Cmp(o.best) < 0 {
		violated := len(rows) - 1
		for violated >= 0 && !d.violates(rows[violated]) {
			violated--
		}
		if violated < 0 {
			return d
		}
		row, entering := make([]*big.Rat, len(d)), 0
		for column := range row {
			row[column] = d.entry(rows[violated], column)
			if column > 0 && row[column].Sign() > 0 && (entering == 0 || o.cheaper(d, row, column, entering)) {
				entering = column
			}
		}
		if entering == 0 {
			return nil
		}
		d = d.pivot(row, entering)
	}
	return nil
}

// cheaper is the lexicographic ratio test.
func (o *oracle) cheaper(d dictionary, row []*big.Rat, a, b int) bool {
	var left, right big.Rat
	for at, line := range d {
		if order := left.Mul(line[a], row[b]).Cmp(right.Mul(line[b], row[a])); order != 0 {
			return order*o.signs[at] < 0
		}
	}
	return false
}

// pivot puts a row's own slack in the place of the entering one.
func (d dictionary) pivot(row []*big.Rat, entering int) dictionary {
	next := slices.Clone(d)
	for at, line := range d {
		if line[entering].Sign() == 0 {
			continue
		}
		factor := new(big.Rat).Quo(line[entering], row[entering])
		next[at] = slices.Clone(line)
		for column, cell := range row {
			if cell.Sign() != 0 {
				product := new(big.Rat).Mul(factor, cell)
				next[at][column] = product.Sub(line[column], product)
			}
		}
		next[at][entering] = factor
	}
	return next
}
