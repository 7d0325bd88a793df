package eval

import (
	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/value"
)

// sumChain compiles a + b - c, or the difference of sets.
func (c *compiler) sumChain(e *ast.Chain) code {
	var operands []operand
	depends, at := c.innermost(func() { operands = c.operands(e.Operands) }), c.newMemo()
	return func(f *frame) value.Value {
		v := operands[0].run(f)
		if v.Kind() == value.Set {
			return c.rememberedSets(f, at, depends, v, operands, e)
		}
		s := c.algebra.NewSum()
		c.algebra.Add(&s, 1, v, operands[0].node)
		for i := 1; i < len(operands); i++ {
			sign := 1.0
			if e.Ops[i-1] == "-" {
				sign = -1
			}
			c.algebra.Add(&s, sign, operands[i].run(f), operands[i].node)
		}
		return c.algebra.Total(&s, e)
	}
}

// rememberedSets hoists an arithmetic chain that has turned out to be on sets.
func (ev *Evaluator) rememberedSets(f *frame, at, depends int, first value.Value, operands []operand, e *ast.Chain) value.Value {
	if m, stamp := &f.memos[at], f.stamp(depends); m.stamp != stamp {
		m.value, m.stamp = ev.combineSets(f, first, operands, e), stamp
	}
	return f.memos[at].value
}

// productChain compiles a * b / c // d % e, or the product of sets.
func (c *compiler) productChain(e *ast.Chain) code {
	var operands []operand
	depends, at := c.innermost(func() { operands = c.operands(e.Operands) }), c.newMemo()
	prefixes := make([]ast.Span, len(operands))
	for i, o := range operands {
		prefixes[i] = ast.Span{Source: e.Source, Start: e.Start, End: o.node.Where().End}
	}
	return func(f *frame) value.Value {
		v := operands[0].run(f)
		if v.Kind() == value.Set {
			return c.rememberedSets(f, at, depends, v, operands, e)
		}
		for i, op := range e.Ops {
			if right := operands[i+1]; op == "*" {
				v = c.algebra.Multiply(v, right.run(f), &prefixes[i], right.node, &prefixes[i+1])
			} else {
				v = c.algebra.Divide(op, v, right.run(f), &prefixes[i], right.node, &prefixes[i+1])
			}
		}
		return v
	}
}

func (c *compiler) power(e *ast.Chain) code {
	operands := c.operands(e.Operands)
	return func(f *frame) value.Value {
		v := operands[len(operands)-1].run(f)
		for i := len(operands) - 2; i >= 0; i-- {
			v = c.algebra.Raise(operands[i].run(f), v, operands[i].node, operands[i+1].node, e)
		}
		return v
	}
}

func (c *compiler) comparison(e *ast.Compare) code {
	if len(e.Ops) == 1 && (e.Ops[0] == "in" || e.Ops[0] == "not in") && !c.command {
		if tuple, ok := syntax.Unparen(e.Operands[0]).(*ast.Tuple); ok {
			return c.tupleMembership(tuple, e)
		}
	}
	reads := c.solutionReads
	operands, links := c.operands(e.Operands), make([]*concrete.Link, len(e.Ops))
	for i, op := range e.Ops {
		left, right := e.Operands[i], e.Operands[i+1]
		links[i] = &concrete.Link{
			Span: ast.Span{Source: e.Source, Start: left.Where().Start, End: right.Where().End}, Left: left, Right: right,
			Relation: concrete.RelationOf(op), Absent: op == "not in", OfSolution: c.solutionReads > reads,
		}
	}
	if len(links) == 1 {
		left, right, only := operands[0].run, operands[1].run, links[0]
		return func(f *frame) value.Value { return c.algebra.Relate(left(f), right(f), only).Value() }
	}
	return func(f *frame) value.Value {
		all, left := c.algebra.NewJunction(symbolic.And, e), operands[0].run(f)
		for i, l := range links {
			right := operands[i+1].run(f)
			if !all.Add(c.algebra.Relate(left, right, l)) {
				break
			}
			left = right
		}
		return all.Result().Value()
	}
}

// tupleMembership tests (i, j) in Arcs without making the tuple.
func (c *compiler) tupleMembership(tuple *ast.Tuple, e *ast.Compare) code {
	parts, collection := c.key(tuple.Items), c.operand(e.Operands[1])
	l := &concrete.Link{Span: e.Span, Left: tuple, Right: collection.node, Absent: e.Ops[0] == "not in"}
	return func(f *frame) value.Value {
		in := collection.run(f)
		switch labels, values := c.labelsOrValues(f, parts); {
		case values != nil:
			return c.algebra.Relate(value.OfTuple(values), in, l).Value()
		case in.Kind() == value.Set:
			return value.OfTruth(in.Set().Find(labels) >= 0 != l.Absent)
		default:
			return c.algebra.Relate(value.OfKey(labels), in, l).Value()
		}
	}
}
