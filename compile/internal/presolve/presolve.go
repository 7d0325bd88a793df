// Package presolve tightens a model's bounds and takes out the choices that they decide.
package presolve

import (
	"context"
	"slices"

	"gdpl/compile/internal/bounds"
	"gdpl/internal/ir"
)

// Run returns a model with the same solutions, variables and disjuncts, or false if there are no solutions.
// An impossible disjunct loses its rows and its place in disjunctions. What a forced one holds becomes global.
// Every other row stays, even one that the bounds imply, since it still shows the model's structure. If the context
// ends, the model is returned as it is.
func Run(ctx context.Context, m *ir.Model) (*ir.Model, bool) {
	vars, feasible := bounds.Propagate(ctx, m, ir.NewTree(m))
	if !feasible {
		return nil, false
	}
	tight := m.Derive()
	if ctx.Err() != nil {
		return tight, true
	}
	tight.Vars = vars
	decided := func(d ir.Disjunct) bool { return vars[d.Indicator].Lower == vars[d.Indicator].Upper }
	if slices.ContainsFunc(m.Disjuncts, decided) {
		tight.Rows = liveRows(tight)
		tight.Disjunctions, tight.Members = openDisjunctions(tight)
	}
	return tight, true
}

func liveRows(m *ir.Model) []ir.Row {
	rows := make([]ir.Row, 0, len(m.Rows))
	for _, row := range m.Rows {
		if bounds.Chosen(m, m.Vars, row.Owner) {
			row.Owner = ir.Global
		}
		if !bounds.Excluded(m, m.Vars, row.Owner) {
			rows = append(rows, row)
		}
	}
	return rows
}

// openDisjunctions keeps those with an undecided member. Propagation has seen to it that the others are met.
func openDisjunctions(m *ir.Model) ([]ir.Disjunction, []ir.DisjunctID) {
	open, members := make([]ir.Disjunction, 0, len(m.Disjunctions)), make([]ir.DisjunctID, 0, len(m.Members))
	for _, d := range m.Disjunctions {
		start, undecided := len(members), false
		for _, member := range m.MembersOf(d) {
			if !bounds.Excluded(m, m.Vars, member) {
				members = append(members, member)
				undecided = undecided || !bounds.Chosen(m, m.Vars, member)
			}
		}
		if !undecided {
			members = members[:start]
			continue
		}
		if bounds.Chosen(m, m.Vars, d.Owner) {
			d.Owner = ir.Global
		}
		d.Members = ir.Range{Start: int32(start), End: int32(len(members))}
		open = append(open, d)
	}
	return open, members
}
