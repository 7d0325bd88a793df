package solve

// Solvers have absolute tolerances, and an M or a hull row carries the size of a bound, so a clock that starts in
// 1970 defeats them all. A model is therefore solved with each variable measured from near its own range, and
// without the objective's constant. Moving a variable by a whole number changes no solution and no LP bound.

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// farOut is the distance from 0 at which a variable's range is moved.
	farOut = 1e5

	// widestClock is how far a range may be left from 0 for the sake of a shared origin: some months, in seconds.
	widestClock = 1e7

	// lastDigit is the share of a number that writing it in binary may have changed, twice over.
	lastDigit = 0x1p-52
)

// centred is a model as it is solved, with the way back.
type centred struct {
	*ir.Model
	written *ir.Model
	origin  []float64 // a written value is the centred one plus this; nil if no variable has moved
	offset  float64   // likewise for the objective
}

// centre keeps the constant if it is asked to, for a gap that is a share of the whole value.
func centre(ctx context.Context, m *ir.Model, keepsConstant bool) centred {
	c := centred{Model: m.Derive(), written: m, origin: originOf(ctx, m)}
	if c.origin != nil {
		c.Vars, c.Rows = slices.Clone(m.Vars), slices.Clone(m.Rows)
		for id, v := range m.Vars {
			own := []ir.Term{{Var: ir.VarID(id), Coef: 1}}
			c.Vars[id].Lower, c.Vars[id].Upper = c.movedRange(v.Lower, v.Upper, own)
		}
		for id, row := range m.Rows {
			c.Rows[id].Lower, c.Rows[id].Upper = c.movedRange(row.Lower, row.Upper, m.TermsOf(row))
		}
		c.Functions = slices.Clone(m.Functions)
		for at, f := range m.Functions {
			c.Functions[at].Args = slices.Clone(f.Args)
			for i, arg := range f.Args {
				c.Functions[at].Args[i].Constant = 0 - c.moved(-arg.Constant, arg.Terms)
			}
		}
		c.Objective.Constant = -c.moved(-m.Objective.Constant, m.Objective.Terms)
	}
	if !keepsConstant {
		c.offset, c.Objective.Constant = c.Objective.Constant, 0
	}
	return c
}

// Centred returns a model as it is solved, but with the objective's constant.
func Centred(ctx context.Context, m *ir.Model) *ir.Model { return centre(ctx, m, true).Model }

// originOf returns, for each variable whose implied range is far from 0, a whole number at its near end.
func originOf(ctx context.Context, m *ir.Model) []float64 {
	if !excludesZero(m) {
		return nil
	}
	vars := m.Vars
	if tight, feasible := compile.PresolveContext(ctx, m); feasible {
		vars = tight.Vars
	}
	var origin []float64
	for id, v := range vars {
		if _, isResult := m.Functions.Find(ir.VarID(id)); isResult { // it stands for its term, and cannot be moved
			continue
		}
		// Beyond 2^53 whole numbers are not exact, and such a bound is for the solver's range check to judge.
		if near := math.Trunc(min(max(0, v.Lower), v.Upper)); math.Abs(near) >= farOut && math.Abs(near) < 1<<53 {
			if origin == nil {
				origin = make([]float64, len(vars))
			}
			origin[id] = near
		}
	}
	if origin != nil {
		share(m, vars, origin)
	}
	return origin
}

// share gives the times that differences join one origin, the nearest to 0 of theirs, so that they can still be
// compared. A time that is too far from it starts another.
func share(m *ir.Model, vars []ir.Var, origin []float64) {
	groups := ir.NewUnions(len(origin))
	for _, row := range m.Rows {
		var first ir.Term
		for _, t := range m.TermsOf(row) {
			switch v := vars[t.Var]; {
			case origin[t.Var] == 0 && (row.Owner == ir.Global || v.Upper-v.Lower <= 1):
			case first.Coef == 0:
				first = t
			case t.Coef == -first.Coef:
				groups.Join(first.Var, t.Var)
			}
		}
	}
	common := slices.Repeat([]float64{math.NaN()}, len(origin))
	var moved []ir.VarID
	for id, own := range origin {
		if own != 0 {
			moved = append(moved, ir.VarID(id))
		} else {
			common[groups.Find(ir.VarID(id))] = 0
		}
	}
	slices.SortFunc(moved, func(a, b ir.VarID) int { return cmp.Compare(math.Abs(origin[a]), math.Abs(origin[b])) })
	for _, id := range moved {
		near, v := &common[groups.Find(id)], vars[id]
		if math.Abs(origin[id]-*near) <= min(widestClock, 10*max(farOut, v.Upper-v.Lower)) {
			origin[id] = *near
		} else {
			*near = origin[id]
		}
	}
}

// excludesZero reports whether some bound or row is missed by far where every variable is 0.
func excludesZero(m *ir.Model) bool {
	return slices.ContainsFunc(m.Vars, func(v ir.Var) bool { return max(v.Lower, -v.Upper) >= farOut }) ||
		slices.ContainsFunc(m.Rows, func(row ir.Row) bool {
			return slices.ContainsFunc(m.TermsOf(row), func(t ir.Term) bool {
				return max(row.Lower, -row.Upper) >= farOut*math.Abs(t.Coef)
			})
		})
}

// movedRange moves two sides. Unless they are equal, one that is in doubt gives way, so that no solution is lost.
func (c centred) movedRange(lower, upper float64, terms []ir.Term) (float64, float64) {
	if lower == upper {
		return c.moved(lower, terms), c.moved(upper, terms)
	}
	return c.movedOutward(lower, terms, -1), c.movedOutward(upper, terms, 1)
}

func (c centred) moved(side float64, terms []ir.Term) float64 { return c.movedOutward(side, terms, 0) }

// movedOutward returns a side less the terms' value at the origin. 1798000000.1 is off by 1e-7 in binary, which would
// be a large error in 0.1, so the result is the simplest number within what the numbers had lost already. If there is
// none, it moves that far in a direction.
func (c centred) movedOutward(side float64, terms []ir.Term, direction float64) float64 {
	if math.IsInf(side, 0) {
		return side
	}
	sum, lost, doubt := side, 0.0, 0.0
	for _, t := range terms { // compensated, so that the sum adds no error of its own
		product := -t.Coef * c.origin[t.Var]
		next := sum + product
		part := next - sum
		lost += (sum - (next - part)) + (product - part) + math.FMA(-t.Coef, c.origin[t.Var], -product)
		if sum = next; t.Coef != math.Trunc(t.Coef) {
			doubt += lastDigit * math.Abs(product)
		}
	}
	if sum += lost; sum != side && side != math.Trunc(side) {
		doubt += lastDigit * math.Abs(side)
	}
	if simple, ok := simplest(sum, doubt); ok {
		return simple
	}
	return sum + direction*doubt
}

// simplest returns a decimal or a fraction within a distance of a value, as a second is of an hour. It reports false
// unless that is too short to be there by chance.
func simplest(value, distance float64) (float64, bool) {
	const byChance = 0.01
	if distance == 0 {
		return value, true
	}
	for decimals := 0; decimals == 0 || distance*math.Pow10(decimals) <= byChance; decimals++ {
		near, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'f', decimals, 64), 64)
		if math.Abs(near-value) <= distance {
			return near + 0, true
		}
	}
	previous, denominator := 0.0, 1.0
	for rest := value; distance*denominator*denominator <= byChance; { // the convergents of its continued fraction
		if near := math.Round(value*denominator) / denominator; math.Abs(near-value) <= distance {
			return near, true
		}
		rest = 1 / (rest - math.Floor(rest))
		previous, denominator = denominator, math.Floor(rest)*denominator+previous
	}
	return value, false
}

// start moves a point of the written model, which may have gaps.
func (c centred) start(x []float64) []float64 {
	if c.origin == nil || len(x) != len(c.origin) {
		return x
	}
	x = slices.Clone(x)
	for id := range x {
		x[id] = c.moved(x[id], []ir.Term{{Var: ir.VarID(id), Coef: 1}})
	}
	return x
}

// restore turns an outcome into one of the written model. Adding the origin rounds each value in its last digit,
// which the check allows for.
func (c centred) restore(o *Outcome) {
	met := o.Bound == o.Objective
	if o.Bound += c.offset; o.Point == nil {
		return
	}
	o.Point = slices.Clone(o.Point)
	for id, from := range c.origin {
		v := c.written.Vars[id]
		o.Point[id] = min(max(o.Point[id]+from, v.Lower), v.Upper)
	}
	if c.origin != nil {
		verify.Evaluate(c.written, o.Point)
	}
	o.Objective = verify.Objective(c.written, o.Point)
	if sense := c.Objective.Sense(); met || sense*o.Bound > sense*o.Objective {
		o.Bound = o.Objective
	}
}
