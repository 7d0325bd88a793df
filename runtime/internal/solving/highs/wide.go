package highs

// HiGHS has three troubles with wide ranges, and two of them make it deaf to interrupts.
//
//   - Its propagation adds and subtracts bounds, so one of 1e16 wipes out the small numbers beside it.
//   - Its reduced-cost fixing counts through an integer's range in 32 bits, and can loop for ever beyond them.
//   - On x + 1.5y = 3.2 in unbounded integers, it tightens each bound from the other until memory runs out.
//
// For the first two it is shown a relaxation, without the far bounds that the LP does not need, and with an integer
// made continuous if its LP value is far out, where rounding costs next to nothing. The caller's check of the
// solution, and its repair, make up for that. For the third, such a row's sides are rounded to the values that it can take.

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/gap"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

// far keeps the width of a range within 32 bits, and its rounding error near HiGHS's tolerance.
const far = 1e9

// tamed is a scaled problem on its way to HiGHS.
type tamed struct{ *milp.Problem }

func (c tamed) isWide(col int) bool { return max(-c.ColLower[col], c.ColUpper[col]) > far }

// nearBounds returns a column's bounds without those that are far out on their own side.
func (c tamed) nearBounds(col int) (lower, upper float64) {
	if lower = c.ColLower[col]; lower < -far {
		lower = math.Inf(-1)
	}
	if upper = c.ColUpper[col]; upper > far {
		upper = math.Inf(1)
	}
	return lower, upper
}

func (c tamed) relaxWideColumns(ctx context.Context) error {
	lp := *c.Problem
	lp.Integer, lp.ColLower, lp.ColUpper = nil, slices.Clone(c.ColLower), slices.Clone(c.ColUpper)
	var wide []int
	for col, integer := range c.Integer {
		lp.ColLower[col], lp.ColUpper[col] = c.nearBounds(col)
		if integer && c.isWide(col) || lp.ColLower[col] != c.ColLower[col] || lp.ColUpper[col] != c.ColUpper[col] {
			wide = append(wide, col)
		}
	}
	if wide == nil {
		return nil
	}
	answer, err := run(ctx, &lp, solver.Settings{Threads: 1}, nil)
	isFarOut := func(col int) bool { return answer.Verdict != solver.Optimal || math.Abs(answer.Point[col]) >= far }
	if err == nil && answer.Verdict != solver.Infeasible && slices.ContainsFunc(wide, isFarOut) {
		bounded := *c.Problem
		bounded.Integer = nil
		answer, err = run(ctx, &bounded, solver.Settings{Threads: 1}, nil)
	}
	if err != nil || ctx.Err() != nil { // a run that is left behind still reads the bounds
		return err
	}
	for _, col := range wide {
		if answer.Verdict != solver.Infeasible && isFarOut(col) {
			c.Integer[col] = false
		} else {
			c.ColLower[col], c.ColUpper[col] = lp.ColLower[col], lp.ColUpper[col]
		}
	}
	return nil
}

// roundSides narrows the sides of each row of integers, one of them wide, to multiples of its coefficients' divisor.
// It reports false if that leaves a row no value.
func (c tamed) roundSides() bool {
	for r := range c.RowStart {
		cols, coefs := c.Row(r)
		if slices.ContainsFunc(cols, func(col int32) bool { return !c.Integer[col] }) ||
			!slices.ContainsFunc(cols, func(col int32) bool { return c.isWide(int(col)) }) {
			continue
		}
		step := gap.Divisor(coefs)
		if step == 0 {
			continue
		}
		slack := verify.Tolerance * scale.ExtentOf(coefs...).Low
		down := func(side float64) float64 {
			return min(side, step*math.Floor((side+slack+scale.Cancelled*math.Abs(side))/step))
		}
		lower, upper := -down(-c.RowLower[r]), down(c.RowUpper[r])
		if lower > upper+slack {
			return false
		}
		c.RowLower[r], c.RowUpper[r] = min(lower, upper), upper
	}
	return true
}
