package primal

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

// pieces is the LP that is left of a model once its integers have values, kept warm from one set of values to the
// next. It has the model's own rows, with no M and no copies. Each row of a disjunct has a slack column, which is 0
// while the disjunct is chosen and free otherwise.
type pieces struct {
	*graph
	solver  solver.Solver
	lp      solver.LP  // loaded on first use
	slack   []ir.VarID // by row
	held    []float64  // by variable, the integers' values in force
	entries int
	work    int
}

func newPieces(s *Search) *pieces { return &pieces{graph: s.graph, solver: s.Solver} }

func (p *pieces) close() {
	if p.lp != nil {
		p.lp.Close()
	}
}

func (p *pieces) load(ctx context.Context) error {
	m := p.model
	problem := &milp.Problem{Maximize: m.Objective.Maximize, Offset: m.Objective.Constant}
	for _, v := range m.Vars {
		problem.AddColumn(v)
	}
	for _, t := range m.Objective.Terms {
		problem.Cost[t.Var] = t.Coef
	}
	p.slack = make([]ir.VarID, len(m.Rows))
	for id, row := range m.Rows {
		terms := m.TermsOf(row)
		if row.Owner != ir.Global && p.isOpen(p.indicator(row.Owner)) {
			p.slack[id] = problem.AddColumn(ir.Var{Lower: math.Inf(-1), Upper: math.Inf(1), Origin: row.Origin})
			terms = append(slices.Clip(terms), ir.Term{Var: p.slack[id], Coef: 1})
		} else if row.Owner != ir.Global && m.Vars[p.indicator(row.Owner)].Upper == 0 {
			row.Lower, row.Upper = math.Inf(-1), math.Inf(1)
		}
		problem.AddRow(row.Lower, row.Upper, terms, row.Origin)
	}
	p.held, p.entries = slices.Repeat([]float64{math.NaN()}, len(m.Vars)), len(problem.Col)+1
	lp, err := p.solver.Load(ctx, problem)
	if err == nil {
		p.lp = lp
	}
	return err
}

// optimum solves the LP of a point's integer values. The answer has no point unless its value is below a cut-off. Its
// duals are by the model's rows.
func (p *pieces) optimum(ctx context.Context, x []float64, cutoff float64) solver.Answer {
	const overhead = 10 // iterations' worth, in each solve
	if p.lp == nil && p.load(ctx) != nil {
		return solver.Unfinished()
	}
	for _, id := range p.integers {
		v := p.model.Vars[id]
		if value := min(max(x[id], v.Lower), v.Upper); value != p.held[id] {
			p.hold(id, value)
		}
	}
	p.lp.SetCutoff(cutoff)
	answer := p.lp.Solve(ctx, 0)
	if p.work += p.entries * (answer.Iterations + overhead); answer.Verdict != solver.Optimal || answer.Bound >= cutoff {
		return solver.Unfinished()
	}
	answer.Point = verify.Round(p.model, answer.Point)
	return answer
}

func (p *pieces) hold(id ir.VarID, value float64) {
	p.held[id] = value
	p.lp.SetBounds(id, value, value)
	if p.disjunct[id] == ir.Global {
		return
	}
	room := 0.0
	if value == 0 {
		room = math.Inf(1)
	}
	for _, row := range p.tree.Rows(p.disjunct[id]) {
		p.lp.SetBounds(p.slack[row], 0-room, room)
	}
}
