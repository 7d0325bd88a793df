package eval

import (
	"math"

	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// collection compiles a list, a set, a map or a generator, which on its own is a list.
func (c *compiler) collection(e ast.Expr) code {
	switch e := e.(type) {
	case *ast.List:
		return c.list(c.items(e.Items), e)
	case *ast.Generator:
		return c.list(c.items([]ast.Expr{e}), e)
	case *ast.Set:
		return c.setLiteral(e)
	case *ast.Map:
		return c.mapLiteral(e)
	default:
		fail.At(ast.Span{}, "an expression is missing")
		return nil
	}
}

// item is one expression of a list or of a call, with the loop that repeats it if it is a generator.
type item struct {
	operand
	loop *loop
}

type items []item

func (c *compiler) items(exprs []ast.Expr) items {
	compiled := make(items, len(exprs))
	for i, e := range exprs {
		if generator, ok := syntax.Unparen(e).(*ast.Generator); ok {
			closeScope := c.openScope()
			compiled[i].loop = c.loop(generator.Clauses)
			compiled[i].operand = c.operand(generator.Body)
			closeScope()
		} else {
			compiled[i].operand = c.operand(e)
		}
	}
	return compiled
}

// each calls visit, until it returns false, whenever an item is ready to be evaluated.
func (list items) each(f *frame, visit func(o operand) bool) {
	for _, it := range list {
		if it.loop == nil {
			if !visit(it.operand) {
				return
			}
		} else if !it.loop.run(f, func() bool { return visit(it.operand) }) {
			return
		}
	}
}

// store marks the generators as ones whose every value is kept.
func (list items) store() {
	for _, it := range list {
		if it.loop != nil {
			it.loop.stored = true
		}
	}
}

func (c *compiler) list(list items, at ast.Node) code {
	list.store()
	return func(f *frame) value.Value {
		values := make([]value.Value, 0, len(list))
		list.each(f, func(o operand) bool {
			values = append(budget.Grown(values, 1), o.run(f))
			c.Meter.CheckSize(len(values), at)
			return true
		})
		return value.OfList(values)
	}
}

func (c *compiler) setLiteral(e *ast.Set) code {
	list := c.items(e.Items)
	if syntax.IsInjective(e) {
		list.store()
	}
	return func(f *frame) value.Value {
		sets := []*value.OrderedSet{{}} // a range among the items stays one, and the set is then a union
		list.each(f, func(o operand) bool {
			mark := c.algebra.Mark()
			if chain, ok := o.node.(*ast.Chain); ok && chain.Ops[0] == ".." {
				sets = append(sets, o.run(f).Set(), &value.OrderedSet{})
				c.Meter.CheckSize(len(sets)/2, e)
			} else {
				concrete.AddToSet(c.Meter, sets[len(sets)-1], o.run(f), o.node)
			}
			c.algebra.Release(mark)
			return true
		})
		if len(sets) == 1 {
			return value.OfSet(sets[0])
		}
		return value.OfSet(concrete.Combine(c.Meter, "|", sets, e))
	}
}

func (c *compiler) mapLiteral(e *ast.Map) code {
	defer c.openScope()()
	repeat, keys, values := c.loop(e.Clauses), c.operands(e.Keys), c.operands(e.Values)
	repeat.stored = true
	return func(f *frame) value.Value {
		entries := &value.Mapping{}
		repeat.run(f, func() bool {
			for i, k := range keys {
				key, v := k.run(f), values[i].run(f)
				if !entries.Put(c.labelsOf(key, k.node), v) {
					fail.At(k.node, "the key %s is repeated", key.Brief())
				}
			}
			return true
		})
		return value.OfMap(entries)
	}
}

// integers compiles first..last.
func (c *compiler) integers(e *ast.Chain) code {
	if len(e.Operands) != 2 {
		fail.At(e, "a range has two ends, as in 1..n; for steps write {2 * k for k in 1..n}")
	}
	ends := c.operands(e.Operands)
	end := func(f *frame, o operand) float64 {
		const largest = 1 << 52 // so that the number of members is exact
		number := value.Snap(concrete.Number(o.run(f), o.node))
		if math.Abs(number) > largest {
			fail.At(o.node, "this end of a range is too large: it is %s, and the limit is %d", label.FormatNumber(number), largest)
		}
		if !value.IsWhole(number) {
			fail.At(o.node, "the ends of a range must be whole numbers, but this one is %s", label.FormatNumber(number))
		}
		return number
	}
	return func(f *frame) value.Value { return value.OfSet(value.Range(end(f, ends[0]), end(f, ends[1]))) }
}

func (c *compiler) setOperation(e *ast.Chain) code {
	operands := c.operands(e.Operands)
	return func(f *frame) value.Value { return c.combineSets(f, operands[0].run(f), operands, e) }
}

func (ev *Evaluator) combineSets(f *frame, first value.Value, operands []operand, e *ast.Chain) value.Value {
	sets := []*value.OrderedSet{concrete.AsSet(ev.Meter, first, operands[0].node)}
	for i, o := range operands[1:] {
		if op := e.Ops[i]; op != "|" && op != "&" && op != "-" && op != "*" {
			fail.At(e, "%s does not apply to sets, whose operators are | (union), &, - and *", op)
		}
		sets = append(sets, concrete.AsSet(ev.Meter, o.run(f), o.node))
	}
	return value.OfSet(concrete.Combine(ev.Meter, e.Ops[0], sets, e))
}
