package bounds

import (
	"context"
	"math"

	"gdpl/compile/internal/outward"
	"gdpl/internal/interval"
	"gdpl/internal/ir"
)

// A function holds where a row that reads it does, so it is propagated as a part of each such row: from its arguments
// to its result, then the row itself, and then back to the arguments.

// nonlinearRow is linearRow for a row that reads some functions.
func (p *propagator) nonlinearRow(id ir.RowID, read ir.Functions) bool {
	for _, f := range read {
		image := interval.Image(f, interval.ArgsOf(f, p.vars))
		if !p.within(ir.Affine{Terms: []ir.Term{{Var: f.Result, Coef: 1}}}, image) {
			return false
		}
	}
	if !p.linearRow(id) {
		return false
	}
	for i := len(read) - 1; i >= 0; i-- {
		f := read[i]
		args := interval.Preimage(f, interval.ArgsOf(f, p.vars), interval.OfVar(p.vars[f.Result]))
		for at, arg := range f.Args {
			// A row that is met only within the tolerance can leave no preimage. That is for a solver to judge.
			if !args[at].IsEmpty() && !p.within(arg, args[at]) {
				return false
			}
		}
	}
	return true
}

// within tightens the bounds by an expression that lies in a range.
func (p *propagator) within(a ir.Affine, r interval.Range) bool {
	p.work += len(a.Terms) + 1
	side := func(sign, end float64) bool {
		var limit outward.Sum
		limit.Add(sign * end)
		limit.Add(-sign * a.Constant)
		return math.IsInf(end, 0) || p.side(a.Terms, sign, limit.Up())
	}
	return !r.IsEmpty() && side(1, r.Upper) && side(-1, r.Lower)
}

// functionsByRow lists the functions that each row reads, or nothing for a linear model.
func functionsByRow(m *ir.Model) map[ir.RowID]ir.Functions {
	if !m.IsNonlinear() {
		return nil
	}
	reads := map[ir.RowID]ir.Functions{}
	for id, row := range m.Rows {
		if read := m.Functions.ReadBy(m.TermsOf(row)); read != nil {
			reads[ir.RowID(id)] = read
		}
	}
	return reads
}

// watchFunctions tells which variables a row depends on through its functions.
func (p *propagator) watchFunctions(row ir.RowID, add func(ir.VarID)) {
	for _, f := range p.reads[row] {
		for _, arg := range f.Args {
			for _, t := range arg.Terms {
				add(t.Var)
			}
		}
	}
}

// Local gives the bounds that hold where a disjunct is chosen.
type Local struct{ p *propagator }

// NewLocal starts from bounds that hold everywhere, and takes them over.
func NewLocal(m *ir.Model, tree *ir.Tree, vars []ir.Var) Local {
	return Local{&propagator{m: m, tree: tree, vars: vars, seen: make([]uint32, len(vars)), reads: functionsByRow(m), budget: baseWork}}
}

// Under lends the bounds that a disjunct's rows give, with those of the disjuncts around it. It reports false, and
// lends nothing, if the disjunct cannot be chosen.
func (l Local) Under(ctx context.Context, d ir.DisjunctID, use func(vars []ir.Var)) bool {
	p := l.p
	p.depth, p.work, p.excluded = 1, 0, p.excluded[:0]
	defer p.undo(0)
	around := Around(p.m, p.tree, d)
	for i := len(around) - 1; i >= 0 && ctx.Err() == nil; i-- {
		if !p.decide(around[i], true) || !p.assume(around[i]) {
			return false
		}
	}
	use(p.vars)
	return true
}

// Around lists a disjunct and those that are chosen whenever it is, from the inside out. It is empty for Global.
func Around(m *ir.Model, tree *ir.Tree, d ir.DisjunctID) (around []ir.DisjunctID) {
	for d != ir.Global {
		around = append(around, d)
		homes := tree.Homes(d)
		if len(homes) == 0 {
			break
		}
		d = m.Disjunctions[homes[0]].Owner
	}
	return around
}
