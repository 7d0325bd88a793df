package primal

import (
	"gdpl/internal/ir"
)

// graph tells what a model's variables have to do with each other.
type graph struct {
	model *ir.Model
	tree  *ir.Tree

	integers []ir.VarID      // those that are not fixed
	limited  []ir.VarID      // the continuous variables that are not fixed and stand in a disjunct's row
	costs    []float64       // by variable, taken as minimised
	disjunct []ir.DisjunctID // by variable, whose indicator it is, or Global
	rowsOf   [][]ir.RowID    // by variable
}

func newGraph(m *ir.Model) *graph {
	g := &graph{model: m, tree: ir.NewTree(m), disjunct: make([]ir.DisjunctID, len(m.Vars)), rowsOf: make([][]ir.RowID, len(m.Vars))}
	g.costs = make([]float64, len(m.Vars))
	for _, t := range m.Objective.Terms {
		g.costs[t.Var] = m.Objective.Sense() * t.Coef
	}
	inDisjunct := inDisjuncts(m)
	for id, row := range m.Rows {
		for _, t := range m.TermsOf(row) {
			g.rowsOf[t.Var] = append(g.rowsOf[t.Var], ir.RowID(id))
		}
	}
	for id := range ir.VarID(len(m.Vars)) {
		if g.disjunct[id] = ir.Global; g.isOpen(id) {
			g.integers = append(g.integers, id)
		} else if v := m.Vars[id]; inDisjunct[id] && v.Lower < v.Upper {
			g.limited = append(g.limited, id)
		}
	}
	for id, d := range m.Disjuncts {
		g.disjunct[d.Indicator] = ir.DisjunctID(id)
	}
	return g
}

// inDisjuncts marks the variables that stand in a disjunct's row.
func inDisjuncts(m *ir.Model) []bool {
	marks := make([]bool, len(m.Vars))
	for _, row := range m.Rows {
		for _, t := range m.TermsOf(row) {
			marks[t.Var] = marks[t.Var] || row.Owner != ir.Global
		}
	}
	return marks
}

// isOpen reports whether a variable is an integer that is not fixed.
func (g *graph) isOpen(id ir.VarID) bool {
	return g.model.Vars[id].Integer && g.model.Vars[id].Lower < g.model.Vars[id].Upper
}

func (g *graph) indicator(d ir.DisjunctID) ir.VarID { return g.model.Disjuncts[d].Indicator }

// homes returns the disjunctions in which a variable is a member's indicator.
func (g *graph) homes(id ir.VarID) []ir.DisjunctionID {
	if g.disjunct[id] == ir.Global {
		return nil
	}
	return g.tree.Homes(g.disjunct[id])
}
