package tighten

// The hull's cuts (Sawaya and Grossmann 2005). An LP finds the point of a window's hull that is nearest to the relaxation's,
// with the same weights. If the two differ, its duals are a direction that separates them, and the disjunction is
// reaggregated in it. So the compact form gets the hull's strength where the bound needs it, and none of its copies.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/simplex"
	"gdpl/runtime/internal/solving/solver"
)

const (
	// A window has at most so many entries, counted once for each option that has weight.
	windowEntries = 200
	// The first round must close this share of the gap.
	promising = 0.12
	// Less than this is no weight, no slack, and no distance.
	slight = 1e-4
)

// HullCuts adds rows that every solution meets. They make each LP slower, so they must raise the root bound past a given one.
func HullCuts(ctx context.Context, m *ir.Model, p *milp.Problem, toBeat float64, o Options) *ir.Model {
	tighter, bound := o.rounds(ctx, m, p, promising, func(p *milp.Problem, x []float64) []cut {
		return newSeparator(m, p, x, &o).hullCuts(ctx)
	})
	if bound > toBeat {
		return tighter
	}
	return m
}

// separator finds the hull's cuts at one point of a problem.
type separator struct {
	*graph
	*Options
	isTight []bool // by row
	x       []float64
}

func newSeparator(m *ir.Model, p *milp.Problem, x []float64, o *Options) *separator {
	s := &separator{newGraph(m, p), o, make([]bool, len(p.RowStart)), x}
	for r := range p.RowStart {
		var sum, size float64
		cols, coefs := p.Row(r)
		for at, col := range cols {
			sum, size = sum+coefs[at]*x[col], size+math.Abs(coefs[at]*x[col])
		}
		s.isTight[r] = min(sum-p.RowLower[r], p.RowUpper[r]-sum) <= slight*size
	}
	return s
}

// hullCuts tries each disjunction that the point leaves open, while there is work left.
func (s *separator) hullCuts(ctx context.Context) (cuts []cut) {
	for _, d := range s.model.Disjunctions {
		weighted := 0
		for _, col := range s.indicators(d) {
			if y := s.x[col]; slight < y && y < 1-slight {
				weighted++
			}
		}
		if d.Inclusive || weighted == 0 || s.Work <= 0 || ctx.Err() != nil {
			continue
		}
		w := s.window(d, s.rowsAround(d, windowEntries/max(weighted, 2)))
		if direction := s.direction(ctx, w); direction != nil {
			if c, ok := w.reaggregate(ctx, direction, s.Options); ok && ir.Activity(c.terms, s.x) < c.lower {
				cuts = append(cuts, c)
			}
		}
	}
	return cuts
}

// rowsAround takes the rows of a disjunction's indicators, and then the tight rows of their other variables. Tight rows go
// before slack ones, and short before long. Going further out makes denser cuts that gain less.
func (s *separator) rowsAround(d ir.Disjunction, room int) (rows []int32) {
	const slackPrice = 10
	price := func(r int32) int {
		cols, _ := s.problem.Row(int(r))
		if s.isTight[r] {
			return len(cols)
		}
		return slackPrice * len(cols)
	}
	front, seen := s.indicators(d), map[int32]bool{}
	for _, takesSlack := range [...]bool{true, false} {
		var next []int32
		for _, col := range front {
			for _, r := range s.rowsOf[col] {
				if (takesSlack || s.isTight[r]) && !seen[r] {
					seen[r], next = true, append(next, r)
				}
			}
		}
		slices.SortStableFunc(next, func(a, b int32) int { return cmp.Compare(price(a), price(b)) })
		front = nil
		for _, r := range next {
			if cols, _ := s.problem.Row(int(r)); len(cols) <= room {
				rows, front, room = append(rows, r), append(front, cols...), room-len(cols)
			}
		}
	}
	return rows
}

// direction returns nil if the point is in the window's hull.
func (s *separator) direction(ctx context.Context, w *window) (direction []ir.Term) {
	p, links := s.copies(w)
	first := len(p.RowStart)
	var linked []ir.Term // each with the width of its range
	for col, terms := range links {
		id, width := w.source[col], w.problem.ColUpper[col]-w.problem.ColLower[col]
		if col < w.members || int(id) >= len(s.model.Vars) || width == 0 {
			continue
		}
		if math.IsInf(width, 0) {
			width = 1 + math.Abs(s.x[id])
		}
		for _, sign := range [...]float64{1, -1} {
			miss := p.AddColumn(ir.Var{Upper: width})
			p.Cost[miss], terms = 1/width, append(terms, ir.Term{Var: miss, Coef: sign})
		}
		p.AddRow(s.x[id], s.x[id], terms, ir.NoOrigin)
		linked = append(linked, ir.Term{Var: ir.VarID(col), Coef: width})
	}
	lp := simplex.New(p)
	if s.solve(ctx, lp) != solver.Optimal || lp.Bound() < slight {
		return nil
	}
	duals := lp.Duals()[first:]
	for at, t := range linked {
		if math.Abs(duals[at])*t.Coef > slight {
			direction = append(direction, ir.Term{Var: t.Var, Coef: -duals[at]})
		}
	}
	return direction
}

// copies returns a window's rows once for each option that has weight, and for each column the weighted sum of its copies.
func (s *separator) copies(w *window) (*milp.Problem, [][]ir.Term) {
	p, links := &milp.Problem{}, make([][]ir.Term, len(w.source))
	var terms []ir.Term
	for option := range w.options() {
		weight, first := w.weight(option, s.x), int32(len(p.Cost))
		if weight <= slight*slight {
			continue
		}
		for col := range w.source {
			lower, upper := w.under(option, col)
			links[col] = append(links[col], ir.Term{Var: p.AddColumn(ir.Var{Lower: lower, Upper: upper}), Coef: weight})
		}
		for r := range w.problem.RowStart {
			terms = terms[:0]
			cols, coefs := w.problem.Row(r)
			for at, col := range cols {
				terms = append(terms, ir.Term{Var: ir.VarID(first + col), Coef: coefs[at]})
			}
			p.AddRow(w.problem.RowLower[r], w.problem.RowUpper[r], terms, ir.NoOrigin)
		}
	}
	return p, links
}
