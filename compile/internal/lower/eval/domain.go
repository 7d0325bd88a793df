package eval

import (
	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// pushMembers pushes the labels of the current combination. A member that has none, such as a variable, is left out.
func (l *loop) pushMembers(f *frame) {
	for _, cl := range l.clauses {
		if keys, ok := f.slots[cl.member].AppendLabels(l.keys); ok {
			l.keys = keys
		}
	}
}

// product returns the combinations of a rectangular loop. Of a list, only the length counts.
func (l *loop) product(f *frame) *value.OrderedSet {
	sets := make([]*value.OrderedSet, len(l.clauses))
	for i, cl := range l.clauses {
		over := l.members(cl, f)
		if sets[i] = value.Range(1, float64(over.Len())); over.Kind() == value.Set {
			sets[i] = over.Set()
		}
		if over.Len() == 0 {
			return sets[i]
		}
	}
	return concrete.Product(sets, l.clauses[0])
}

// domain returns the set of an index list's combinations.
func (l *loop) domain(f *frame) *value.OrderedSet {
	if l.rectangular {
		return l.product(f)
	}
	set := &value.OrderedSet{}
	l.run(f, func() bool {
		height := len(l.keys)
		l.pushMembers(f)
		key := l.popKey(height)
		if set.Len() > 0 && len(key) != set.Width() {
			fail.At(l.clauses[0], "the indices of a name must be alike, but %s and %s are not", set.At(0).Brief(), value.OfKey(key).Brief())
		}
		if set.Len() == 0 && len(l.clauses) > 1 && len(key) > len(l.clauses) {
			set.SetGroups(l.widths(f))
		}
		set.Push(key)
		return true
	})
	return set
}

func (l *loop) widths(f *frame) []int {
	widths := make([]int, len(l.clauses))
	for i, cl := range l.clauses {
		labels, _ := f.slots[cl.member].Labels()
		widths[i] = len(labels)
	}
	return widths
}

// each calls body with every combination's labels, which last until it returns.
func (l *loop) each(f *frame, body func(key []label.Label)) {
	l.run(f, func() bool {
		height, mark := len(l.keys), l.algebra.Mark()
		l.pushMembers(f)
		body(l.keys[height:len(l.keys):len(l.keys)])
		l.keys = l.keys[:height]
		l.algebra.Release(mark)
		return true
	})
}

// headings names the labels of an index: after the clause's names, a table's keys or the set.
func (c *compiler) headings(clauses []*ast.Clause) []string {
	var headings []string
	for _, cl := range clauses {
		var keys []*ast.Ident
		id, named := c.symbolOf(cl.Over)
		if named && c.Symbols.All[id].Kind == symbols.Keys {
			keys = c.Symbols.All[id].Decl.(*ast.TableDecl).Keys
		}
		switch {
		case len(cl.Names) > 0 && len(cl.Names) >= len(keys):
			keys = cl.Names
		case len(keys) == 0 && named:
			keys = []*ast.Ident{c.Symbols.All[id].Ident}
		case len(keys) == 0:
			keys = []*ast.Ident{{Name: "index"}}
		}
		headings = append(headings, syntax.Names(keys)...)
	}
	return headings
}
