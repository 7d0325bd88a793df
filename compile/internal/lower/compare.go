package lower

import (
	"cmp"
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// relation is the set of orders that a comparison accepts.
type relation uint8

const (
	less relation = 1 << iota
	equal
	greater

	atMost  = less | equal
	atLeast = greater | equal
	unequal = less | greater
)

var relationNames = []ast.Op{less: "<", equal: "==", atMost: "<=", greater: ">", unequal: "!=", atLeast: ">="}

func (r relation) accepts(order int) bool { return r>>(order+1)&1 != 0 }
func (r relation) negated() relation      { return r ^ (less | equal | greater) }

func (r relation) mirrored() relation { return r&equal | r&less<<2 | r&greater>>2 }

// link is one comparison of a chain.
type link struct {
	ast.Span
	left, right ast.Node
	relation    relation // none for in and not in
	absent      bool     // not in
	ofSolution  bool     // it reads values that a solver computed
}

func (c *compiler) comparison(e *ast.Compare) code {
	if len(e.Ops) == 1 && (e.Ops[0] == "in" || e.Ops[0] == "not in") && !c.command {
		if tuple, ok := unparen(e.Operands[0]).(*ast.Tuple); ok {
			return c.tupleMembership(tuple, e)
		}
	}
	p, reads := c.Program, c.solutionReads
	operands, links := c.operands(e.Operands), make([]*link, len(e.Ops))
	for i, op := range e.Ops {
		left, right := e.Operands[i], e.Operands[i+1]
		links[i] = &link{
			Span: ast.Span{Source: e.Source, Start: left.Where().Start, End: right.Where().End}, left: left, right: right,
			relation: relation(max(slices.Index(relationNames, op), 0)), absent: op == "not in", ofSolution: c.solutionReads > reads,
		}
	}
	if len(links) == 1 {
		left, right, only := operands[0].run, operands[1].run, links[0]
		return func(f *frame) value.Value { return p.relate(left(f), right(f), only).value() }
	}
	return func(f *frame) value.Value {
		all, left := p.newJunction(conjunction, e), operands[0].run(f)
		for i, l := range links {
			right := operands[i+1].run(f)
			if !all.add(p.relate(left, right, l)) {
				break
			}
			left = right
		}
		return all.result().value()
	}
}

// tupleMembership tests (i, j) in Arcs without making the tuple.
func (c *compiler) tupleMembership(tuple *ast.Tuple, e *ast.Compare) code {
	p, push, collection, absent := c.Program, c.pushKey(tuple.Items), c.operand(e.Operands[1]), e.Ops[0] == "not in"
	return func(f *frame) value.Value {
		in, height := collection.run(f), len(p.keys)
		push(f)
		if in.Kind() == value.Set {
			return value.OfTruth(in.Set().Find(p.popKey(height)) >= 0 != absent)
		}
		return value.OfTruth(p.contains(in, value.OfKey(p.popKey(height)), tuple, collection.node) != absent)
	}
}

func (p *Program) relate(a, b value.Value, l *link) condition {
	switch {
	case l.relation == 0 && isSymbolic(a):
		return p.variableIn(a, b, l).negatedIf(l.absent)
	case l.relation == 0:
		return known(p.contains(b, a, l.left, l.right) != l.absent)
	case a.Kind() == value.Number && b.Kind() == value.Number:
		return known(l.relation.accepts(compareNumbers(a.Num(), b.Num(), l.ofSolution)))
	case isSymbolic(a) || isSymbolic(b):
		return p.relateVariables(a, b, l.relation, l)
	default:
		return known(p.relateData(a, b, l))
	}
}

// A solver's values are good to about these tolerances, so a command does not tell closer ones apart.
const (
	solvedAbsolute = 1e-7
	solvedRelative = 1e-9
)

func compareNumbers(a, b float64, ofSolution bool) int {
	if value.Near(a, b) {
		return 0
	}
	if ofSolution && math.Abs(a-b) <= solvedAbsolute+solvedRelative*min(math.Abs(a), math.Abs(b)) && (!value.IsWhole(a) || !value.IsWhole(b)) {
		return 0
	}
	return cmp.Compare(a, b)
}

func (p *Program) relateData(a, b value.Value, l *link) bool {
	for i, v := range [...]value.Value{a, b} {
		if v.Kind() >= value.Indexed {
			p.failKind(v, [...]ast.Node{l.left, l.right}[i], "a value to compare")
		}
	}
	if a.Kind() == value.Set && b.Kind() == value.Set && min(a.Len(), b.Len()) > 0 {
		p.checkSize(min(a.Len(), b.Len()), l)
		p.charge(min(a.Len(), b.Len()))
	}
	if l.relation == equal || l.relation == unequal {
		return value.Equal(a, b) == (l.relation == equal)
	}
	if a.Kind() == value.Set && b.Kind() == value.Set {
		if l.relation&greater != 0 {
			a, b = b, a
		}
		return (a.Len() < b.Len() || a.Len() == b.Len() && l.relation&equal != 0) && a.Set().Within(b.Set())
	}
	if column, _ := a.Cell(); column != nil && b.Kind() == value.Number {
		p.failKind(a, l.left, "a number")
	}
	if column, _ := b.Cell(); column != nil && a.Kind() == value.Number {
		p.failKind(b, l.right, "a number")
	}
	order, ok := value.Compare(a, b)
	if !ok {
		p.failf(l, "cannot order %s and %s", describeValue(a), describeValue(b))
	}
	return l.relation.accepts(order)
}

// contains looks among the members of a set or list, or the keys of a map or indexed name.
func (p *Program) contains(in, member value.Value, atMember, atCollection ast.Node) bool {
	switch in.Kind() {
	case value.Set:
		return member.PositionIn(in.Set()) >= 0 || in.Set().Find(p.labelsOf(member, atMember)) >= 0
	case value.Indexed:
		at := in.Family().Domain.Find(p.labelsOf(member, atMember))
		return at >= 0 && in.At(at).Kind() != value.None
	case value.Map:
		_, ok := in.Map().Get(p.labelsOf(member, atMember))
		return ok
	case value.List, value.Tuple:
		if !p.isData(in) {
			p.failf(atCollection, "in needs data on its right, but this holds variables")
		}
		p.charge(in.Len())
		return slices.ContainsFunc(in.Items(), func(item value.Value) bool { return value.Equal(item, member) })
	default:
		p.failKind(in, atCollection, "a set")
		return false
	}
}

// variableIn states that an expression in variables equals one of some values.
func (p *Program) variableIn(x, in value.Value, l *link) condition {
	if in.Kind() != value.Set {
		d := "in needs a set on its right; for an interval write low <= %s <= high"
		p.failf(l, d, excerpt(l.left))
	}
	if runs, ok := in.Set().Runs(); ok && p.world.isIntegral(p.affineOf(x, l.left)) {
		return p.inRuns(x, value.Merged(runs), l)
	} else if in.Set().IsRanges() && len(runs) < in.Len() {
		d := diag.Warnf(l.Span, "a range holds only whole numbers, so this makes %s whole", excerpt(l.left))
		p.warn(d.Hint("for an interval write %s <= %s <= %s; if whole numbers are meant, declare the variable integer",
			label.FormatNumber(runs[0].First), excerpt(l.left), label.FormatNumber(runs[0].Last)))
	}
	p.checkSize(in.Len(), l.right)
	some := p.newJunction(alternation, l)
	for i := 0; i < in.Len() && some.add(p.relateVariables(x, in.At(i), equal, l)); i++ {
		p.charge(1)
	}
	return some.result()
}

// inRuns states that an integer lies in one of some runs.
func (p *Program) inRuns(x value.Value, runs []value.Run, l *link) condition {
	p.charge(len(runs))
	some := p.newJunction(alternation, l)
	for _, run := range runs {
		first, last := value.OfNumber(run.First), value.OfNumber(run.Last)
		if run.First == run.Last {
			some.add(p.relateVariables(x, first, equal, l))
		} else {
			some.add(p.join(conjunction, l, p.relateVariables(x, first, atLeast, l), p.relateVariables(x, last, atMost, l)))
		}
	}
	return some.result()
}

func (p *Program) relateVariables(a, b value.Value, r relation, l *link) condition {
	if isLogical(a) && isLogical(b) && (r == equal || r == unequal) && (a.Kind() == value.Formula || b.Kind() == value.Formula) {
		return p.equivalence(p.condition(a, l.left), p.condition(b, l.right), l).negatedIf(r == unequal)
	}
	sign, s := 1.0, p.newSum()
	if !isSymbolic(a) { // 2 <= x reads better as x >= 2 than as -x <= -2
		sign = -1
	}
	p.add(&s, sign, a, l.left)
	p.add(&s, -sign, b, l.right)
	difference := p.finish(&s, l)
	if r&equal == 0 && len(difference.terms) > 0 && !math.IsInf(difference.constant, 0) && !p.world.isIntegral(difference) {
		p.failNotIntegral(l, r, nil)
	}
	if sign < 0 {
		r = r.mirrored()
	}
	return p.compared(difference, r, l)
}

func isLogical(v value.Value) bool {
	return v.Kind() == value.Formula || v.Kind() == value.Truth || v.Kind() == value.Disjunct
}
