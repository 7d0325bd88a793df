package lower

import (
	"context"
	"slices"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// assignments is what let has done to one symbol: perhaps a whole value, and then entries.
type assignments struct {
	whole   value.Value
	at      ast.Node // nil without a whole value
	entries []assignment
}

type assignment struct {
	key   []label.Label
	value value.Value
}

// Let changes a set, a param or a table, or entries of one. What was computed from it follows.
// All the values are computed before any is assigned.
func (p *Program) Let(ctx context.Context, stmt *ast.Let, scope *Scope) error {
	return p.command(ctx, scope, func(c *compiler) { c.let(stmt) })
}

func (c *compiler) let(stmt *ast.Let) {
	p := c.Program
	name, args := unparen(stmt.Target), []ast.Expr(nil)
	index, indexed := name.(*ast.Index)
	if indexed {
		name, args = index.X, index.Args
	}
	id, ok := c.symbolOf(name)
	if !ok || p.symbols[id].kind > columnSymbol {
		c.reference(name, false)
		d := diag.Errorf(name.Where(), "let changes a set, a param or a table of the top level, and %s is not one", excerpt(name))
		p.fail(d.Hint("to hold a variable or a disjunct at a value, use fix"))
	}
	l, push, run := c.loop(stmt.Clauses), c.pushKey(args), c.expr(stmt.Value)
	f := c.newFrame()
	l.stored = true
	var entries []assignment
	l.run(f, func() bool {
		v, height := run(f), len(p.keys)
		push(f)
		entries = append(entries, assignment{key: slices.Clone(p.popKey(height)), value: v})
		return true
	})
	p.warnOfRewrite(stmt, id, entries)
	if indexed {
		p.assignEntries(id, entries, stmt)
	} else if len(entries) > 0 {
		p.assignWhole(id, entries[len(entries)-1].value, stmt.Value)
	}
	p.outdated = true
}

func (p *Program) assignWhole(id int, v value.Value, at ast.Node) {
	if v.Kind() == value.Indexed {
		v = value.OfFamily(v.Family().Clone())
	}
	before, had := p.lets[id]
	p.lets[id], p.values[id] = assignments{whole: v, at: at}, cached{}
	p.forgetUsers(id)
	// Data that is still to come is no reason to refuse the value.
	if f := p.attempt(func() { p.valueOf(id, at.Where()) }); f != nil && f.cause != absence {
		if delete(p.lets, id); had {
			p.lets[id] = before
		}
		panic(f)
	}
}

func (p *Program) assignEntries(id int, entries []assignment, stmt *ast.Let) {
	s, current := p.symbols[id], p.valueOf(id, stmt.Target.Where())
	if current.Kind() != value.Indexed {
		p.failf(stmt.Target, "%s takes no index: give it a whole new value", s.name)
	}
	family := current.Family()
	for i, entry := range entries {
		p.positionOf(family, entry.key, stmt.Target)
		entries[i].value = p.dataValue(entry.value, s.kind == setSymbol, stmt.Value)
	}
	assigned := p.lets[id]
	assigned.entries = append(assigned.entries, entries...)
	p.lets[id] = assigned
	p.forgetUsers(id)
	if slices.Contains(s.uses, id) {
		p.values[id] = cached{} // its later entries follow from the earlier
		return
	}
	if !p.values[id].owned {
		family = family.Clone()
		p.values[id] = cached{value: value.OfFamily(family), state: ready, owned: true}
	}
	putEntries(family, entries)
}

func (p *Program) applyLets(id int, family *value.Family) { putEntries(family, p.lets[id].entries) }

// putEntries passes over those whose index has since left the domain.
func putEntries(family *value.Family, entries []assignment) {
	for _, entry := range entries {
		if position := family.Domain.Find(entry.key); position >= 0 {
			family.Put(position, entry.value)
		}
		family.Unbound = false
	}
}
