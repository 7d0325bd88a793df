package eval

import (
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/fill"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/dataset"
	"gdpl/internal/value"
)

// table is a compiled table. Its set and each of its columns are symbols of their own, since data and let can
// replace them one by one.
type table struct {
	fill.Table
	ev      *Evaluator
	symbol  int
	written code
}

func (c *compiler) table(decl *ast.TableDecl, symbol int) *table {
	t := &table{Table: fill.Table{TableDecl: decl, Meter: c.Meter}, ev: c.Evaluator, symbol: symbol}
	if decl.Rows != nil {
		t.written = c.expr(decl.Rows)
	}
	return t
}

func (c *compiler) tablePart(decl *ast.TableDecl, at target, name *ast.Ident) code {
	t := c.table(decl, c.Symbols.All[at.symbol].Table)
	position := slices.IndexFunc(decl.Columns, func(column *ast.Column) bool { return column.Name == name })
	if position < 0 {
		return t.members
	}
	fallback := c.columnDefault(decl.Columns[position])
	return func(f *frame) value.Value {
		column := t.Column(at.name, position, t.ev.Value(t.symbol, name.Span))
		column.Default = fallback(f)
		if v, place := t.ev.override(at.symbol); place != nil {
			column.Spread(v, place)
		} else {
			t.fill(f, column)
		}
		t.ev.Symbols.Assigned(at.symbol).Apply(column.Family)
		return value.OfFamily(column.Family)
	}
}

func (c *compiler) columnDefault(column *ast.Column) code {
	if column.Default == nil {
		return func(*frame) value.Value { return value.Value{} }
	}
	run := c.expr(column.Default)
	return func(f *frame) value.Value { return fill.Entry(c.Meter, run(f), false, column.Default) }
}

func (t *table) members(f *frame) value.Value {
	if v, at := t.ev.override(t.symbol); at != nil {
		return t.Members(v, at)
	}
	if b := t.ev.Symbols.Binding(t.symbol); b != nil {
		return t.BoundMembers(b)
	}
	if t.written != nil {
		return t.Members(t.written(f), t.Rows)
	}
	for _, column := range t.Columns {
		if b := t.ev.Symbols.Bound(column.Name.Name).Binding; b != nil && !b.Positional {
			return t.BoundMembers(b)
		}
	}
	fail.For(fail.Absence, fail.NoData(t.ev.Symbols.All[t.symbol].Name, t.Name.Span))
	return value.Value{}
}

func (t *table) fill(f *frame, column fill.Column) {
	own, whole := t.ev.Symbols.Bound(column.Name), t.ev.Symbols.Bound(t.ev.Symbols.All[t.symbol].Name)
	hasRows := whole.Binding != nil && whole.Kind == dataset.Table
	rows, at := t.ev.override(t.symbol)
	replaced := at != nil
	if replaced && t.IsKeys(rows) {
		rows, at = t.ev.defined(t.symbol)
	}
	switch {
	case at != nil && !t.IsKeys(rows):
		column.FromRows(rows, at)
	case own.Binding != nil && (!hasRows || own.Rank >= whole.Rank):
		column.Bind(own.Binding)
	case hasRows:
		column.FromFile(whole.Binding, replaced)
	case t.written != nil:
		column.FromRows(t.written(f), t.Rows)
	default:
		column.Unbound = column.Default.Kind() == value.None
	}
}

// memberTable compiles a table in a template, which only its own rows can fill.
func (c *compiler) memberTable(decl *ast.TableDecl) action {
	if decl.Rows == nil {
		fail.At(decl.Name, "data files reach only the top level, so this table needs its rows written out")
	}
	t := c.table(decl, symbols.None)
	part := func(name *ast.Ident, run code) action {
		return c.memberNamed(name, true, func(at target) code { return at.published(run) })
	}
	actions := []action{part(decl.Name, t.members)}
	members := c.localReference(decl.Name)
	for i, declared := range decl.Columns {
		fallback := c.columnDefault(declared)
		actions = append(actions, part(declared.Name, func(f *frame) value.Value {
			column := t.Column(declared.Name.Name, i, members(f))
			column.Default = fallback(f)
			column.FromRows(t.written(f), decl.Rows)
			return value.OfFamily(column.Family)
		}))
	}
	return inTurn(actions)
}
