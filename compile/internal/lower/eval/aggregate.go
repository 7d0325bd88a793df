package eval

import (
	"math"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/diag"
	"gdpl/internal/value"
)

// many is the arguments of a function that takes a generator, a collection or several values.
type many struct {
	*Evaluator
	items items
}

func (c *compiler) many(args []ast.Expr) many { return many{c.Evaluator, c.items(args)} }

// each visits the values until visit returns false. With scratch set, each is gone once it has been visited.
// A collection that is the only argument is spread out, and from is then that collection.
func (m many) each(f *frame, scratch bool, visit func(v value.Value, at ast.Node) bool) (from value.Value) {
	if len(m.items) == 1 && m.items[0].loop == nil {
		at := m.items[0].node
		if from = m.items[0].run(f); !from.IsCollection() {
			visit(from, at)
			return value.Value{}
		}
		m.Meter.CheckWork(float64(from.Len()), at)
		for i := 0; i < from.Len() && visit(concrete.ItemAt(from, i, at), at); i++ {
			m.Meter.Charge(1)
		}
		return from
	}
	m.items.each(f, func(o operand) bool {
		mark := m.algebra.Mark()
		v := o.run(f)
		more := visit(v, o.node)
		if scratch || v.Kind() == value.Truth {
			m.algebra.Release(mark)
		}
		return more
	})
	return from
}

func (c *compiler) aggregate(name string, e *ast.Call) code {
	switch name {
	case "sum":
		return c.many(e.Args).sum(e)
	case "prod":
		return c.many(e.Args).product(e)
	case "any":
		return c.many(e.Args).junction(symbolic.Or, e)
	case "all":
		return c.many(e.Args).junction(symbolic.And, e)
	case "abs":
		c.checkArity(e, 1, 1)
		return c.abs(e)
	case "lb", "ub", "integral":
		c.checkArity(e, 1, 1)
		return c.declared(name, e.Args[0])
	case "floor", "ceil":
		c.checkArity(e, 1, 1)
		return c.rounding(name, e)
	case "warn":
		return c.warning(e)
	case "min", "max":
		return c.many(e.Args).extremum(name, e)
	case "argmin", "argmax":
		return c.many(e.Args).argument(name, e)
	default:
		c.checkArity(e, 2, math.MaxInt)
		return c.cardinality(name, e)
	}
}

func (m many) sum(e *ast.Call) code {
	return func(f *frame) value.Value {
		s := m.algebra.NewSum()
		m.each(f, true, func(v value.Value, at ast.Node) bool {
			m.algebra.Add(&s, 1, v, at)
			if len(s.Terms) > m.Meter.ModelSize {
				m.Meter.CheckModelSize(len(s.Terms), e.Span)
			}
			return true
		})
		return m.algebra.Total(&s, e)
	}
}

func (m many) product(e *ast.Call) code {
	return func(f *frame) value.Value {
		product := value.OfNumber(1)
		m.each(f, false, func(v value.Value, at ast.Node) bool {
			product = m.algebra.Multiply(product, v, e, at, e)
			return true
		})
		return product
	}
}

func (m many) junction(form symbolic.Form, e *ast.Call) code {
	return func(f *frame) value.Value {
		j := m.algebra.NewJunction(form, e)
		m.each(f, false, func(v value.Value, at ast.Node) bool { return j.Add(m.algebra.Condition(v, at)) })
		return j.Result().Value()
	}
}

func (c *compiler) cardinality(name string, e *ast.Call) code {
	ev, wanted, values := c.Evaluator, c.operand(e.Args[0]), c.many(e.Args[1:])
	at := &concrete.Link{Span: e.Span, Left: e, Right: wanted.node}
	at.Relation = map[string]concrete.Relation{"exactly": concrete.Equal, "atmost": concrete.AtMost, "atleast": concrete.AtLeast}[name]
	return func(f *frame) value.Value {
		k, already := wanted.run(f), 0.0
		if !symbolic.Is(k) && !value.IsWhole(value.Snap(concrete.Number(k, wanted.node))) {
			fail.At(wanted.node, "%s needs a whole number first, not %s", name, k)
		}
		open := ev.algebra.NewJunction(symbolic.Or, e)
		values.each(f, false, func(v value.Value, at ast.Node) bool {
			if c := ev.algebra.Condition(v, at); c.Formula != nil {
				open.Add(c)
			} else if !c.Negated {
				already++
			}
			return true
		})
		if at.Relation == concrete.AtLeast && !symbolic.Is(k) && k.Num()-already == 1 && open.Compares {
			return open.Result().Value()
		}
		return ev.algebra.Relate(ev.algebra.Count(open.Parts, already, e), k, at).Value()
	}
}

func (c *compiler) abs(e *ast.Call) code {
	x := c.operand(e.Args[0])
	return func(f *frame) value.Value {
		v := symbolic.Simplified(x.run(f))
		if !symbolic.Is(v) {
			return value.OfNumber(math.Abs(concrete.Number(v, x.node)))
		}
		return c.algebra.Maximum("abs", 1, []symbolic.Affine{c.algebra.KeptAffine(1, v, x.node), c.algebra.KeptAffine(-1, v, x.node)}, e)
	}
}

// declared compiles lb(e), ub(e) or integral(e), which read declarations and need no solution.
func (c *compiler) declared(name string, e ast.Expr) code {
	command := c.command
	c.command = false
	run := c.expr(e)
	c.command = command
	return func(f *frame) value.Value {
		a := c.algebra.AffineOf(run(f), e)
		switch lower, upper := c.algebra.Bounds(a); name {
		case "lb":
			return value.OfNumber(lower)
		case "ub":
			return value.OfNumber(upper)
		default:
			return value.OfTruth(c.algebra.IsIntegral(a))
		}
	}
}

func (m many) extremum(name string, e *ast.Call) code {
	return func(f *frame) value.Value {
		r := concrete.NewRanking(m.Meter, name)
		sign := float64(r.Sign)
		var args []symbolic.Affine
		m.each(f, true, func(v value.Value, at ast.Node) bool {
			if v = symbolic.Simplified(v); symbolic.Is(v) {
				args = append(args, m.algebra.KeptAffine(sign, v, at))
				m.Meter.CheckSize(len(args), e)
			} else {
				r.Offer(v, at)
			}
			return true
		})
		switch {
		case r.Best.Kind() == value.None && args == nil:
			d := diag.Errorf(e.Span, "%s of no values: the set or list is empty", name)
			fail.With(d.Hint("give it a value for that case, as in %s(0, ...)", name))
		case args == nil:
			return r.Best
		case r.Best.Kind() != value.None:
			args = append(args, m.algebra.KeptAffine(sign, r.Best, r.At))
		}
		return m.algebra.Maximum(name, sign, args, e)
	}
}

// argument gives the generator's index at the best value; of a map or an indexed name, its key; else its position.
func (m many) argument(name string, e *ast.Call) code {
	return func(f *frame) value.Value {
		r, seen, position := concrete.NewRanking(m.Meter, name), 0, 0
		var index value.Value
		from := m.each(f, true, func(v value.Value, at ast.Node) bool {
			if seen++; r.Offer(v, at) {
				if position = seen; len(m.items) == 1 && m.items[0].loop != nil {
					index = m.items[0].loop.combination(f)
				}
			}
			return true
		})
		switch {
		case seen == 0:
			fail.At(e, "%s of no values: the set or list is empty", name)
		case index.Kind() != value.None:
			return index
		case from.Kind() == value.Indexed:
			return from.Family().Domain.At(position - 1)
		case from.Kind() == value.Map:
			return from.Map().Keys[position-1]
		}
		return value.OfNumber(float64(position))
	}
}

func (l *loop) combination(f *frame) value.Value {
	members := make([]value.Value, len(l.clauses))
	for i, cl := range l.clauses {
		members[i] = l.algebra.Keep(f.slots[cl.member].Value)
	}
	if len(members) == 1 {
		return members[0]
	}
	return value.OfTuple(members)
}
