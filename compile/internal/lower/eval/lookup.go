package eval

// A filter that picks a few members of a large set is answered by a look-up. Three shapes of conjunct qualify:
//
//	for (a, j) in Arcs if a == i                 some labels of the member are given
//	for b in ops if machine[b] == machine[a]     a function of the member is given
//	for j in Nodes if (i, j) in Arcs             another set lists the members
//
// A look-up only narrows the candidates, in the set's order; the whole filter still judges each one. Whenever it
// cannot be sure, or meets an error that an earlier conjunct may have guarded against, the loop scans instead.

import (
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

type lookup struct {
	*Evaluator
	clause *clause
	memo   int
	probe  action // pushes the given labels

	parts uint64 // which labels are given: of the member, or of the listing set's

	key     action // pushes the function of the member
	depends int    // the innermost other slot that the function reads

	listing code
	width   int   // of the listing set
	sources []int // where each of the clause's names stands in a member of the listing set
}

// smallSet is the size up to which a scan is as quick.
const smallSet = 8

// role says which names an expression mentions.
type role struct {
	own     bool // the clause's
	outer   bool // other locals
	unknown bool // a later clause's, or there is a generator in it
}

// planner finds a look-up for the first of some clauses.
type planner struct {
	*compiler
	clauses []*ast.Clause
}

func (c *compiler) lookupFor(cl *clause, clauses []*ast.Clause) *lookup {
	const mostNames = 64 // the bits of a mask
	var conjuncts []*ast.Compare
	for _, later := range clauses {
		conjuncts = syntax.AppendConjuncts(conjuncts, later.Filter)
	}
	if len(conjuncts) == 0 || len(cl.Names) == 0 || len(cl.Names) > mostNames {
		return nil
	}
	plan, l := planner{c, clauses}, &lookup{Evaluator: c.Evaluator, clause: cl, memo: c.newMemo()}
	if plan.byEquality(l, conjuncts) || slices.ContainsFunc(conjuncts, func(e *ast.Compare) bool { return plan.byListing(l, e) }) {
		return l
	}
	return nil
}

// ownName returns which of the clause's names an expression is, or -1.
func (p planner) ownName(e ast.Expr) int {
	name, ok := syntax.Unparen(e).(*ast.Ident)
	return slices.IndexFunc(p.clauses[0].Names, func(own *ast.Ident) bool { return ok && own.Name == name.Name })
}

func (p planner) roleOf(exprs ...ast.Expr) (r role) {
	for _, e := range exprs {
		var inner role
		switch e := e.(type) {
		case *ast.Number, *ast.Text, *ast.Truth:
		case *ast.Ident:
			inner.own = p.ownName(e) >= 0
			inner.outer = !inner.own && p.isLocal(e.Name)
			for _, later := range p.clauses[1:] {
				inner.unknown = inner.unknown || slices.ContainsFunc(later.Names, func(n *ast.Ident) bool { return n.Name == e.Name })
			}
		case *ast.Call:
			inner = p.roleOf(e.Args...)
		default:
			parts := syntax.PartsOf(e)
			inner = p.roleOf(parts...)
			inner.unknown = inner.unknown || parts == nil
		}
		r = role{r.own || inner.own, r.outer || inner.outer, r.unknown || inner.unknown}
	}
	return r
}

func (p planner) byEquality(l *lookup, conjuncts []*ast.Compare) bool {
	var keys, probes []ast.Expr
	given := make([]ast.Expr, len(l.clause.Names))
	for _, e := range conjuncts {
		key, probe := e.Operands[0], e.Operands[1]
		if !p.roleOf(key).own {
			key, probe = probe, key
		}
		left, right := p.roleOf(key), p.roleOf(probe)
		if e.Ops[0] != "==" || !left.own || right.own || left.unknown || right.unknown {
			continue
		}
		if at := p.ownName(key); at >= 0 && len(given) > 1 {
			given[at], l.parts = probe, l.parts|1<<at
		} else if right.outer || !left.outer {
			keys, probes = append(keys, key), append(probes, probe)
		}
	}
	if l.parts != 0 {
		l.probe = p.pushKey(slices.DeleteFunc(given, func(e ast.Expr) bool { return e == nil }))
	} else if keys != nil {
		from := len(p.reads)
		l.key, l.depends = p.pushKey(keys), noSlot
		for _, read := range p.reads[from:] {
			if read < l.clause.member {
				l.depends = max(l.depends, read)
			}
		}
		l.probe = p.pushKey(probes)
	}
	return l.probe != nil
}

func (p planner) byListing(l *lookup, e *ast.Compare) bool {
	parts := []ast.Expr{e.Operands[0]}
	if tuple, ok := syntax.Unparen(parts[0]).(*ast.Tuple); ok {
		parts = tuple.Items
	}
	if r := p.roleOf(e.Operands[1]); e.Ops[0] != "in" || r.own || r.unknown || len(parts) > 64 {
		return false
	}
	var probes []ast.Expr
	var given uint64
	sources := slices.Repeat([]int{-1}, len(l.clause.Names))
	for i, part := range parts {
		if at := p.ownName(part); at >= 0 && sources[at] < 0 {
			sources[at] = i
		} else if r := p.roleOf(part); r.own || r.unknown {
			return false
		} else {
			probes, given = append(probes, part), given|1<<i
		}
	}
	if slices.Contains(sources, -1) {
		return false
	}
	l.listing, l.width, l.sources, l.parts, l.probe = p.expr(e.Operands[1]), len(parts), sources, given, p.pushKey(probes)
	return true
}

// find returns the positions in a set that can pass the filter. It reports false if the loop must scan.
func (l *lookup) find(f *frame, set *value.OrderedSet) (positions []int32, found bool) {
	if set.Len() <= smallSet || set.Len() > l.Meter.SetSize {
		return nil, false
	}
	mark := l.algebra.Mark()
	ok := l.succeeds(func() {
		switch {
		case l.listing != nil:
			positions, found = l.listed(f, set)
		case l.key != nil:
			positions, found = l.probed(f, l.grouped(f, set))
		case set.Width() == len(l.clause.slots):
			positions, found = l.probed(f, set.Slice(l.parts))
		}
	})
	l.algebra.Release(mark)
	return positions, ok && found
}

func (l *lookup) probed(f *frame, groups *value.Groups) ([]int32, bool) {
	if groups == nil {
		return nil, false
	}
	height := len(l.keys)
	l.probe(f)
	return groups.Find(l.popKey(height))
}

// grouped returns the set grouped by the function of its members, from the second time that it is asked.
func (l *lookup) grouped(f *frame, set *value.OrderedSet) *value.Groups {
	m := &f.memos[l.memo]
	if stamp := f.stamp(l.depends); m.set != set || m.stamp != stamp {
		*m = memo{set: set, stamp: stamp}
	} else if !m.built {
		m.built = true
		m.groups = value.GroupBy(set.Len(), func(position int) []label.Label {
			height, mark := len(l.keys), l.algebra.Mark()
			l.bind(l.clause, f, value.OfSet(set), position)
			l.key(f)
			l.Meter.Charge(1)
			l.algebra.Release(mark)
			return l.popKey(height)
		})
	}
	return m.groups
}

func (l *lookup) listed(f *frame, set *value.OrderedSet) ([]int32, bool) {
	v := l.listing(f)
	if v.Kind() != value.Set || v.Len() > l.Meter.SetSize || set.Width() != len(l.sources) {
		return nil, false
	}
	listing := v.Set()
	if listing.Len() == 0 || listing.Width() != l.width {
		return nil, listing.Len() == 0
	}
	var rows []int32
	if l.parts != 0 {
		var found bool
		if rows, found = l.probed(f, listing.Slice(l.parts)); !found {
			return nil, false
		}
	} else if listing.Len() < set.Len() {
		for row := range listing.Len() {
			rows = append(rows, int32(row))
		}
	} else {
		return nil, false
	}
	var member, key []label.Label
	positions := make([]int32, 0, len(rows))
	for _, row := range rows {
		member, key = listing.AppendMember(member[:0], int(row)), key[:0]
		for _, source := range l.sources {
			key = append(key, member[source])
		}
		if position := set.Find(key); position >= 0 {
			positions = append(positions, int32(position))
		}
	}
	slices.Sort(positions)
	l.Meter.Charge(len(rows))
	return positions, true
}
