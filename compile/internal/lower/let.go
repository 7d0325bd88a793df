package lower

import (
	"context"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/eval"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/fill"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Let changes a set, a param or a table, or entries of one. What was computed from it follows. To
// variables it gives starting values. All the values are computed before any is assigned.
func (p *Program) Let(ctx context.Context, stmt *ast.Let, scope *Scope) error {
	return p.command(ctx, scope, func(cmd *eval.Command) { p.let(cmd, stmt) })
}

func (p *Program) let(cmd *eval.Command, stmt *ast.Let) {
	name, args := syntax.Unparen(stmt.Target), []ast.Expr(nil)
	index, indexed := name.(*ast.Index)
	if indexed {
		name, args = index.X, index.Args
	}
	id, ok := cmd.Symbol(name)
	if !ok || !p.symbols.All[id].Kind.IsData() {
		p.letStart(cmd, stmt)
		return
	}
	each, key, given := cmd.Loop(stmt.Clauses), cmd.Key(args), cmd.Value(stmt.Value)
	var entries []symbols.Assignment
	each(func() { entries = append(entries, symbols.Assignment{Value: given(), Key: key()}) })
	p.warnOfRewrite(stmt, id, entries)
	if indexed {
		p.assignEntries(id, entries, stmt)
	} else if len(entries) > 0 {
		p.assignWhole(id, entries[len(entries)-1].Value, stmt.Value)
	}
	p.outdated = true
}

func (p *Program) assignWhole(id int, v value.Value, at ast.Node) {
	if v.Kind() == value.Indexed {
		v = value.OfFamily(v.Family().Clone())
	}
	before := p.symbols.Assigned(id)
	p.symbols.Assign(id, symbols.Assignments{Whole: v, At: at})
	// Data that is still to come is no reason to refuse the value.
	if f := p.ev.Attempt(func() { p.ev.Value(id, at.Where()) }); f != nil && f.Cause != fail.Absence {
		p.symbols.Assign(id, before)
		panic(f)
	}
}

func (p *Program) assignEntries(id int, entries []symbols.Assignment, stmt *ast.Let) {
	s, current := p.symbols.All[id], p.ev.Value(id, stmt.Target.Where())
	if current.Kind() != value.Indexed {
		fail.At(stmt.Target, "%s takes no index: give it a whole new value", s.Name)
	}
	for i, entry := range entries {
		concrete.PositionOf(current.Family(), entry.Key, stmt.Target)
		entries[i].Value = fill.Entry(p.ev.Meter, entry.Value, s.Kind == symbols.Set, stmt.Value)
	}
	p.symbols.AssignEntries(id, entries)
}

// letRun is the last time that a let statement ran.
type letRun struct {
	symbols int // how many there were
	entries []symbols.Assignment
}

// warnOfRewrite looks for a let that comes round again, and changes what a constraint declared meanwhile reads.
func (p *Program) warnOfRewrite(stmt *ast.Let, id int, entries []symbols.Assignment) {
	all := p.symbols.All
	last, again := p.letRuns[stmt]
	p.letRuns[stmt] = letRun{len(all), entries}
	if !again || last.symbols >= len(all) {
		return
	}
	before := map[string]value.Value{}
	for _, entry := range last.entries {
		before[label.Subscript(entry.Key)] = entry.Value
	}
	changes := func(entry symbols.Assignment) bool {
		old, had := before[label.Subscript(entry.Key)]
		return had && !value.Equal(old, entry.Value)
	}
	if !slices.ContainsFunc(entries, changes) {
		return
	}
	for _, user := range p.symbols.Dependents(id) {
		if name := all[id].Name; user >= last.symbols && all[user].Kind == symbols.Structure {
			d := diag.Warnf(stmt.Span, "this also rewrites what the earlier rounds declared with %s", name)
			d.NoteAt(all[user].Span(), "every round's instance of this reads the new %s", name)
			p.ev.Warn(d.Hint("to keep each round's value, give %s an index for the round, as in `let %[1]s[k] = ...`", name))
			return
		}
	}
}
