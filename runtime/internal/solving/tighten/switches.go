package tighten

// A switch is a binary that, when off, holds a variable at a bound: a plant that is not built adds no capacity. Write a
// global row as a sum of parts that are each at least 0 in the box, and must together cover a need D:
//
//	sum of t_k >= D.
//
// Then any t_k that is 0 when its switch y_k is off may be replaced by D y_k. If one of those switches is on, the row
// holds by that part alone, and if none is, the replaced parts were 0. This is the row's basic step with all of those
// disjunctions at once, and it cuts off a point that pays for a large unit by the share of it that a small need uses.

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/duality"
)

// leastMiss is the share of its need by which a cut must be missed.
const leastMiss = 0.01

// literal is a binary, or its complement.
type literal struct {
	id      ir.VarID
	negated bool
}

func (l literal) at(x []float64) float64 {
	if l.negated {
		return 1 - x[l.id]
	}
	return x[l.id]
}

// Switches adds rows that every solution meets, if they raise the root bound.
func Switches(ctx context.Context, m *ir.Model, p *milp.Problem, o Options) *ir.Model {
	switches := switchesOf(p, m)
	if switchCuts(m, switches, nil) == nil {
		return m
	}
	m, _ = o.rounds(ctx, m, p, leastClosed, func(_ *milp.Problem, x []float64) []cut { return switchCuts(m, switches, x) })
	return m
}

// switchesOf finds, in the rows of two entries, the switches that hold each of a model's bounds.
func switchesOf(p *milp.Problem, m *ir.Model) map[target][]literal {
	switches := map[target][]literal{}
	for r := range p.RowStart {
		cols, coefs := p.Row(r)
		if len(cols) != 2 || int(max(cols[0], cols[1])) >= len(m.Vars) {
			continue
		}
		for own, col := range cols {
			v, binary := m.Vars[col], m.Vars[cols[1-own]]
			if v.Integer || !binary.Integer || binary.Lower != 0 || binary.Upper != 1 {
				continue
			}
			for value := range 2 { // at which the switch is off
				rest, on := coefs[1-own]*float64(value), literal{ir.VarID(cols[1-own]), value == 1}
				a, b := (p.RowLower[r]-rest)/coefs[own], (p.RowUpper[r]-rest)/coefs[own]
				if at := (target{ir.VarID(col), 1}); max(a, b) <= v.Lower {
					switches[at] = append(switches[at], on)
				}
				if at := (target{ir.VarID(col), -1}); min(a, b) >= v.Upper {
					switches[at] = append(switches[at], on)
				}
			}
		}
	}
	return switches
}

// switchCuts returns those that a point misses. With no point, it takes every part that can exceed its row's need.
func switchCuts(m *ir.Model, switches map[target][]literal, x []float64) (cuts []cut) {
	for _, row := range m.Rows {
		if terms := m.TermsOf(row); row.Owner == ir.Global && len(terms) > 1 {
			for at, side := range [...]float64{row.Lower, -row.Upper} {
				if terms, side := clipped(m, terms, float64(1-2*at), side, switches, x); terms != nil {
					cuts = append(cuts, cut{terms, side, row.Origin})
				}
			}
		}
	}
	return cuts
}

// clipped returns the cut of sign * terms >= side that a point misses most, or nil.
func clipped(m *ir.Model, terms []ir.Term, sign, side float64, switches map[target][]literal, x []float64) (cut []ir.Term, limit float64) {
	need, size := side, math.Abs(side)
	for _, t := range terms {
		floor := duality.Least(sign*t.Coef, m.Vars[t.Var].Lower, m.Vars[t.Var].Upper)
		need, size = need-floor, size+math.Abs(floor)
	}
	if !(need > leastMiss*leastMiss*size) || math.IsInf(size, 0) { // a need lost in rounding would give a tiny coefficient
		return nil, 0
	}
	limit, replaced := side, false
	for _, t := range terms {
		t.Coef *= sign
		v := m.Vars[t.Var]
		floor, candidates := duality.Least(t.Coef, v.Lower, v.Upper), switches[target{t.Var, math.Copysign(1, t.Coef)}]
		at := slices.IndexFunc(candidates, func(l literal) bool {
			return math.Abs(t.Coef)*(v.Upper-v.Lower) > need && (x == nil || need*l.at(x) < t.Coef*x[t.Var]-floor)
		})
		if at < 0 {
			cut = append(cut, t)
			continue
		}
		on := ir.Term{Var: candidates[at].id, Coef: need}
		if limit, replaced = limit-floor, true; candidates[at].negated {
			on.Coef, limit = -need, limit-need
		}
		cut = append(cut, on)
	}
	if !replaced || x != nil && ir.Activity(cut, x) > limit-leastMiss*need {
		return nil, 0
	}
	return cut, limit
}
