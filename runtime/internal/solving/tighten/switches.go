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

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solver"
)

const (
	// A cut must be missed by this share of its need.
	leastMiss = 0.01
	// Rounds go on while each raises the bound by this share of it, up to so many.
	leastRise, mostCutRounds = 2e-3, 6
)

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

// Switches returns a presolved model with rows added that every solution meets, or the model itself if they do not
// raise its root bound.
func Switches(ctx context.Context, m *ir.Model, o Options) *ir.Model {
	best, cut, bound := m, m, math.Inf(-1)
	var switches map[target][]literal
	for round := 0; round <= mostCutRounds && o.Work > 0; round++ {
		p, _, err := compile.ToMILPContext(ctx, cut, compile.MILPOptions{Method: o.Method, Presolved: true})
		if err != nil {
			break
		}
		if round == 0 {
			if switches = switchesOf(p, m); separate(m, switches, nil) == m {
				break
			}
		}
		root := o.root(ctx, p)
		if root.Verdict != solver.Optimal || root.Bound-bound <= leastRise*math.Abs(root.Bound) {
			break
		}
		best, bound = withoutSlack(cut, len(m.Rows), root.Point), root.Bound
		more := separate(cut, switches, root.Point)
		if more == cut {
			break
		}
		cut = more
	}
	return best
}

// root solves a problem's relaxation within the work that is left.
func (o *Options) root(ctx context.Context, p *milp.Problem) solver.Answer {
	lp, err := o.Solver.Load(ctx, p)
	if err != nil {
		return solver.Unfinished()
	}
	defer lp.Close()
	size := len(p.Col) + 1
	answer := lp.Solve(ctx, 1+o.Work*coldDiscount/size)
	o.Work -= size * answer.Iterations / coldDiscount
	return answer
}

// coldDiscount is how much cheaper an iteration is on a presolved LP, from a basis that starts sparse.
const coldDiscount = 10

// RootBound returns the value of a problem's relaxation, or NaN if it has none within the work.
func RootBound(ctx context.Context, p *milp.Problem, o Options) float64 {
	if root := o.root(ctx, p); root.Verdict == solver.Optimal {
		return root.Bound
	}
	return math.NaN()
}

// withoutSlack drops the rows after the first so many that a point is well within.
func withoutSlack(m *ir.Model, kept int, x []float64) *ir.Model {
	if len(m.Rows) == kept {
		return m
	}
	lean := m.Derive()
	lean.Rows = slices.Concat(m.Rows[:kept], slices.DeleteFunc(slices.Clone(m.Rows[kept:]), func(row ir.Row) bool {
		return ir.Activity(m.TermsOf(row), x) > row.Lower+leastMiss*(1+math.Abs(row.Lower))
	}))
	return lean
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

// separate returns a model with the cuts that a point misses, or the model itself if there are none. With no point,
// it takes every part that can exceed its row's need.
func separate(m *ir.Model, switches map[target][]literal, x []float64) *ir.Model {
	cut := m.Derive()
	for _, row := range m.Rows {
		if terms := m.TermsOf(row); row.Owner == ir.Global && len(terms) > 1 {
			for at, side := range [...]float64{row.Lower, -row.Upper} {
				if terms, side := clipped(m, terms, float64(1-2*at), side, switches, x); terms != nil {
					cut.AddRow(ir.Row{Lower: side, Upper: math.Inf(1), Owner: ir.Global, Origin: row.Origin}, terms)
				}
			}
		}
	}
	if len(cut.Rows) == len(m.Rows) {
		return m
	}
	return cut
}

// clipped returns the cut of sign * terms >= side that a point misses most, or nil.
func clipped(m *ir.Model, terms []ir.Term, sign, side float64, switches map[target][]literal, x []float64) (cut []ir.Term, limit float64) {
	need, size := side, math.Abs(side)
	for _, t := range terms {
		floor := least(sign*t.Coef, m.Vars[t.Var].Lower, m.Vars[t.Var].Upper)
		need, size = need-floor, size+math.Abs(floor)
	}
	if !(need > leastMiss*leastMiss*size) || math.IsInf(size, 0) { // a need lost in rounding would give a tiny coefficient
		return nil, 0
	}
	limit, replaced := side, false
	for _, t := range terms {
		t.Coef *= sign
		v := m.Vars[t.Var]
		floor, candidates := least(t.Coef, v.Lower, v.Upper), switches[target{t.Var, math.Copysign(1, t.Coef)}]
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
