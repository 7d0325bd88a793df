package start

import (
	"context"
	"math"
	"slices"
	"time"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/conflict"
	"gdpl/runtime/internal/solving/solve"
)

const (
	// A start may miss a limit unremarked by the tolerance, and by this share of it: a file holds only so many digits.
	tolerance, share = 1e-6, 1e-12
	// conflictTime is how long it may take to learn what a start breaks, where that is not plain to see.
	conflictTime = time.Second
)

// Fit is what became of values that a user gave.
type Fit struct {
	Point  []float64     // a solution that has them, or as many as could be kept; nil if none was found
	Broken []ir.OriginID // the statements that they break, and the variables whose bounds they break
}

// Repair completes a user's values. If they do not fit, it says what they break, and then tries them without those that
// are to blame, and last with only the choices among them.
func Repair(ctx context.Context, m *ir.Model, values []float64, o solve.Options) (fit Fit) {
	c := checker{m: m, values: values, innocent: slices.Clone(values)}
	fit.Broken = c.broken()
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if fit.Broken == nil {
		outcome := complete(ctx, m, values, o, conflictTime)
		if fit.Point = outcome.Point; outcome.Conflict == nil {
			return fit
		}
		for _, member := range outcome.Conflict.Members {
			if member.Kind != conflict.LowerBound && member.Kind != conflict.UpperBound {
				fit.Broken = append(fit.Broken, member.Origin)
			}
		}
	}
	choices := slices.Clone(values)
	for id, v := range m.Vars {
		if !v.Integer {
			choices[id] = math.NaN()
		}
	}
	for _, fewer := range [][]float64{c.innocent, choices} {
		if fit.Point == nil && countKnown(fewer) > 0 && countKnown(fewer) < countKnown(values) {
			fit.Point = complete(ctx, m, fewer, o, -1).Point
		}
	}
	return fit
}

func countKnown(values []float64) (count int) {
	for _, value := range values {
		if isKnown(value) {
			count++
		}
	}
	return count
}

// checker finds what values break whatever the other variables are, within their bounds.
type checker struct {
	m        *ir.Model
	values   []float64
	innocent []float64 // without those in what is broken
}

func (c checker) broken() (origins []ir.OriginID) {
	m, tree := c.m, ir.NewTree(c.m)
	for id, v := range m.Vars {
		if x := c.values[id]; exceeds(x, v.Upper) || exceeds(-x, -v.Lower) || v.Integer && math.Abs(x-math.Round(x)) > tolerance {
			origins, c.innocent[id] = append(origins, v.Origin), math.NaN()
		}
	}
	for _, row := range m.Rows {
		if c.isChosen(row.Owner) && c.misses(row) {
			origins = append(origins, row.Origin)
			c.blame(row)
		}
	}
	for _, d := range m.Disjunctions {
		isPossible := func(id ir.DisjunctID) bool {
			return c.values[m.Disjuncts[id].Indicator] != 0 && !slices.ContainsFunc(tree.Rows(id), func(row ir.RowID) bool { return c.misses(m.Rows[row]) })
		}
		if !c.isChosen(d.Owner) || slices.ContainsFunc(m.MembersOf(d), isPossible) {
			continue
		}
		origins = append(origins, d.Origin)
		for _, member := range m.MembersOf(d) {
			c.innocent[m.Disjuncts[member].Indicator] = math.NaN()
			for _, row := range tree.Rows(member) {
				c.blame(m.Rows[row])
			}
		}
	}
	for i, origin := range origins {
		for origin != ir.NoOrigin && m.SiteOf(origin).Kind == ir.HelperSite {
			origin = m.Origins[origin].Parent
		}
		origins[i] = origin
	}
	return slices.Compact(slices.DeleteFunc(origins, func(origin ir.OriginID) bool { return origin == ir.NoOrigin }))
}

func (c checker) isChosen(owner ir.DisjunctID) bool {
	return owner == ir.Global || c.values[c.m.Disjuncts[owner].Indicator] == 1
}

func (c checker) blame(row ir.Row) {
	for _, t := range c.m.TermsOf(row) {
		c.innocent[t.Var] = math.NaN()
	}
}

func (c checker) misses(row ir.Row) bool {
	least, most := 0.0, 0.0
	for _, t := range c.m.TermsOf(row) {
		low, high := c.m.Vars[t.Var].Lower, c.m.Vars[t.Var].Upper
		if x := c.values[t.Var]; isKnown(x) {
			low, high = x, x
		}
		least, most = least+min(t.Coef*low, t.Coef*high), most+max(t.Coef*low, t.Coef*high)
	}
	return exceeds(least, row.Upper) || exceeds(-most, -row.Lower)
}

func exceeds(x, limit float64) bool { return x > limit+tolerance+share*math.Abs(limit) }
