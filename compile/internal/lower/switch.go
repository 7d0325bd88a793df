package lower

import (
	"context"
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/eval"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Switch drops or restores constraints, disjunctions or blocks.
func (p *Program) Switch(ctx context.Context, stmt *ast.Drop, scope *Scope) error {
	return p.command(ctx, scope, func(cmd *eval.Command) {
		each := cmd.Loop(stmt.Clauses)
		path, target := p.pathOf(cmd, stmt.Target), func() value.Value { return value.Value{} }
		if id, whole := cmd.Symbol(stmt.Target); !whole || p.symbols.All[id].Rounds() == 0 { // that means every round
			target = cmd.Part(stmt.Target)
		}
		var added []emit.Switch
		each(func() {
			checkSwitchable(target(), stmt)
			s := path()
			s.On = stmt.Restore
			added = append(added, s)
		})
		p.switches, p.outdated = append(p.switches, added...), true
	})
}

// pathOf compiles a name into its dotted name and all the indices along the way.
func (p *Program) pathOf(cmd *eval.Command, e ast.Expr) func() emit.Switch {
	name := fail.Excerpt(e)
	if id, ok := cmd.Symbol(e); ok {
		name = p.symbols.All[id].Name
	} else if index, ok := e.(*ast.Index); ok {
		owner, key := p.pathOf(cmd, index.X), cmd.Key(index.Args)
		return func() emit.Switch {
			s, own := owner(), key()
			return emit.Switch{Name: s.Name, Index: slices.Concat(s.Index, own), Text: s.Text + label.Subscript(own)}
		}
	} else if member, ok := e.(*ast.Member); ok {
		owner := p.pathOf(cmd, member.X)
		return func() emit.Switch {
			s := owner()
			return emit.Switch{Name: s.Name + "." + member.Name.Name, Index: s.Index, Text: s.Text + "." + member.Name.Name}
		}
	}
	return func() emit.Switch { return emit.Switch{Name: name, Text: name} }
}

func checkSwitchable(target value.Value, stmt *ast.Drop) {
	if target.Kind() == value.Indexed && target.Len() > 0 {
		target = target.At(0)
	}
	if !slices.Contains([]value.Kind{value.None, value.Indexed, value.Constraint, value.Disjunction, value.Block}, target.Kind()) {
		fail.At(stmt.Target, "only a constraint, a disjunction or a block can be dropped, but %s is %s", fail.Excerpt(stmt.Target), fail.Describe(target))
	}
}

// Switches returns the statements that bring a new program to what is dropped now.
func (p *Program) Switches() (statements []string) {
	for _, s := range p.switches.Standing() {
		keyword := map[bool]string{false: "drop ", true: "restore "}[s.On]
		statements = append(statements, keyword+s.Text)
	}
	return statements
}

// letStart gives variables or disjuncts their starting values.
func (p *Program) letStart(cmd *eval.Command, stmt *ast.Let) {
	each, target, run, added := cmd.Loop(stmt.Clauses), cmd.Part(stmt.Target), cmd.Value(stmt.Value), emit.Fixes{}
	each(func() {
		part := target()
		if leaf := part; leaf.Kind() != value.Indexed || leaf.Len() > 0 {
			if leaf.Kind() == value.Indexed {
				leaf = leaf.At(0)
			}
			if leaf.Kind() != value.Variable && leaf.Kind() != value.Disjunct && leaf.Kind() != value.Disjunction {
				fail.At(stmt.Target, "let changes a set, a param or a table of the top level, or starts a variable, and %s is not one", fail.Excerpt(stmt.Target))
			}
		}
		p.eachTarget(part, run(), stmt.Target, stmt.Value, func(id ir.VarID, v value.Value) {
			if math.IsInf(concrete.Number(v, stmt.Value), 0) {
				fail.At(stmt.Value, "cannot start %s at %s", fail.Excerpt(stmt.Target), v)
			}
			added[p.ev.Builder.PathOf(id)] = emit.Fix{Value: v.Num(), At: stmt.Span}
		})
	})
	p.starts = append(slices.Clip(p.starts), added)
}

// TakeStart returns the starting values that let has given since the last call, for the model that Lower last
// returned, with NaN where there is none, and the place of the last such let. It returns nil if there are none.
func (p *Program) TakeStart() (values []float64, at ast.Span) {
	if len(p.starts) == 0 {
		return nil, at
	}
	given := emit.Fixes{}
	for _, added := range p.starts {
		for path, start := range added {
			given[path], at = start, start.At
		}
	}
	m := p.lowered.Finished
	values, p.starts = slices.Repeat([]float64{math.NaN()}, len(m.Vars)), nil
	for id, v := range m.Vars {
		if start, ok := given[p.lowered.Builder.PathOf(ir.VarID(id))]; ok && m.SiteOf(v.Origin).Kind != ir.HelperSite {
			values[id] = start.Value
		}
	}
	return values, at
}
