package lower

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// many is the arguments of a function that takes a generator, a collection or several values.
type many struct {
	*Program
	items items
}

func (c *compiler) many(args []ast.Expr) many { return many{c.Program, c.items(args)} }

// each visits the values until visit returns false. With scratch set, each is gone once it has been visited.
// A collection that is the only argument is spread out, and from is then that collection.
func (m many) each(f *frame, scratch bool, visit func(v value.Value, at ast.Node) bool) (from value.Value) {
	if len(m.items) == 1 && m.items[0].loop == nil {
		at := m.items[0].node
		if from = m.items[0].run(f); !from.IsCollection() {
			visit(from, at)
			return value.Value{}
		}
		m.checkWork(float64(from.Len()), at)
		for i := 0; i < from.Len() && visit(m.itemAt(from, i, at), at); i++ {
			m.charge(1)
		}
		return from
	}
	m.items.each(f, func(o operand) bool {
		mark := m.mark()
		v := o.run(f)
		more := visit(v, o.node)
		if scratch || v.Kind() == value.Truth {
			m.release(mark)
		}
		return more
	})
	return from
}

func (p *Program) itemAt(from value.Value, position int, at ast.Node) value.Value {
	if from.Kind() == value.Indexed {
		return p.entryAt(from.Family(), position, at)
	}
	return from.At(position)
}

func (c *compiler) aggregate(name string, e *ast.Call) code {
	switch name {
	case "sum":
		return c.many(e.Args).sum(e)
	case "prod":
		return c.many(e.Args).product(e)
	case "any":
		return c.many(e.Args).junction(alternation, e)
	case "all":
		return c.many(e.Args).junction(conjunction, e)
	case "abs":
		c.checkArity(e, 1, 1)
		return c.abs(e)
	case "lb", "ub":
		c.checkArity(e, 1, 1)
		return c.declaredBound(e.Args[0], name == "ub")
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
		s := m.newSum()
		m.each(f, true, func(v value.Value, at ast.Node) bool {
			m.add(&s, 1, v, at)
			if len(s.terms) > m.options.Limits.ModelSize {
				m.checkModelSize(len(s.terms), e.Span)
			}
			return true
		})
		return m.total(&s, e)
	}
}

func (m many) product(e *ast.Call) code {
	return func(f *frame) value.Value {
		product := value.OfNumber(1)
		m.each(f, false, func(v value.Value, at ast.Node) bool {
			product = m.multiply(product, v, e, at, e)
			return true
		})
		return product
	}
}

func (m many) junction(form form, e *ast.Call) code {
	return func(f *frame) value.Value {
		j := m.newJunction(form, e)
		m.each(f, false, func(v value.Value, at ast.Node) bool { return j.add(m.condition(v, at)) })
		return j.result().value()
	}
}

func (c *compiler) cardinality(name string, e *ast.Call) code {
	p, wanted, values := c.Program, c.operand(e.Args[0]), c.many(e.Args[1:])
	at := &link{Span: e.Span, left: e, right: wanted.node}
	at.relation = map[string]relation{"exactly": equal, "atmost": atMost, "atleast": atLeast}[name]
	return func(f *frame) value.Value {
		k, already := wanted.run(f), 0.0
		if !isSymbolic(k) && !value.IsWhole(value.Snap(p.number(k, wanted.node))) {
			p.failf(wanted.node, "%s needs a whole number first, not %s", name, k)
		}
		open := p.newJunction(alternation, e)
		values.each(f, false, func(v value.Value, at ast.Node) bool {
			if c := p.condition(v, at); c.formula != nil {
				open.include(c)
			} else if !c.negated {
				already++
			}
			return true
		})
		if at.relation == atLeast && !isSymbolic(k) && k.Num()-already == 1 && open.compares {
			return open.result().value()
		}
		s := p.newSum()
		for _, part := range open.parts {
			s.addLiteral(1, p.literalOf(part))
		}
		s.addConstant(already)
		return p.relate(p.total(&s, e), k, at).value()
	}
}

func (c *compiler) abs(e *ast.Call) code {
	p, x := c.Program, c.operand(e.Args[0])
	return func(f *frame) value.Value {
		v := simplified(x.run(f))
		if !isSymbolic(v) {
			return value.OfNumber(math.Abs(p.number(v, x.node)))
		}
		return p.ofMaximum("abs", 1, []affine{p.keptAffine(1, v, x.node), p.keptAffine(-1, v, x.node)}, e)
	}
}

// declaredBound compiles lb(e) or ub(e), which need no solution.
func (c *compiler) declaredBound(e ast.Expr, wantsUpper bool) code {
	p, command := c.Program, c.command
	c.command = false
	run := c.expr(e)
	c.command = command
	return func(f *frame) value.Value {
		v := run(f)
		if !isSymbolic(v) {
			return value.OfNumber(p.number(v, e))
		}
		lower, upper := p.world.bounds(p.affineOf(v, e))
		if wantsUpper {
			return value.OfNumber(upper)
		}
		return value.OfNumber(lower)
	}
}

func (p *Program) keptAffine(sign float64, v value.Value, at ast.Node) affine {
	s := sum{linear: &linear{}}
	p.add(&s, sign, v, at)
	return p.finish(&s, at)
}

// ofMaximum returns sign times the greatest of some expressions.
func (p *Program) ofMaximum(name string, sign float64, args []affine, at ast.Node) value.Value {
	if slices.ContainsFunc(args, func(a affine) bool { return math.IsInf(a.constant, 1) }) {
		return value.OfNumber(sign * math.Inf(1))
	}
	s := p.newSum()
	switch args = slices.DeleteFunc(args, func(a affine) bool { return math.IsInf(a.constant, -1) }); len(args) {
	case 0:
		s.addConstant(sign * math.Inf(-1))
	case 1:
		s.addAffine(sign, args[0])
	default:
		s.terms = append(s.terms, ir.Term{Var: p.maximum(name, args, at), Coef: sign})
	}
	return p.total(&s, at)
}

// ranking finds the first of the least, or of the greatest, among data.
type ranking struct {
	*Program
	sign int
	best value.Value
	at   ast.Node
}

func (p *Program) newRanking(name string) ranking {
	if name == "min" || name == "argmin" {
		return ranking{Program: p, sign: -1}
	}
	return ranking{Program: p, sign: 1}
}

// offer reports whether a value is the best so far.
func (r *ranking) offer(v value.Value, at ast.Node) bool {
	if v.Kind() != value.Number {
		if _, ordered := value.Compare(v, v); !ordered {
			r.failKind(v, at, "a number")
		}
	}
	order := r.sign
	if r.best.Kind() == value.Number && v.Kind() == value.Number {
		order = compareNumbers(v.Num(), r.best.Num(), false)
	} else if r.best.Kind() != value.None {
		if r.relateData(v, r.best, &link{Span: at.Where(), left: at, right: r.at, relation: less}) {
			order = -1
		} else {
			order, _ = value.Compare(v, r.best)
		}
	}
	if order == r.sign {
		r.best, r.at = v, at
	}
	return order == r.sign
}

func (m many) extremum(name string, e *ast.Call) code {
	return func(f *frame) value.Value {
		r := m.newRanking(name)
		sign := float64(r.sign)
		var args []affine
		m.each(f, true, func(v value.Value, at ast.Node) bool {
			if v = simplified(v); isSymbolic(v) {
				args = append(args, m.keptAffine(sign, v, at))
				m.checkSize(len(args), e)
			} else {
				r.offer(v, at)
			}
			return true
		})
		switch {
		case r.best.Kind() == value.None && args == nil:
			m.failf(e, "%s of no values: the set or list is empty", name)
		case args == nil:
			return r.best
		case r.best.Kind() != value.None:
			args = append(args, m.keptAffine(sign, r.best, r.at))
		}
		return m.ofMaximum(name, sign, args, e)
	}
}

// argument gives the generator's index at the best value; of a map or an indexed name, its key; else its position.
func (m many) argument(name string, e *ast.Call) code {
	return func(f *frame) value.Value {
		r, seen, position := m.newRanking(name), 0, 0
		var index value.Value
		from := m.each(f, true, func(v value.Value, at ast.Node) bool {
			if seen++; r.offer(v, at) {
				if position = seen; len(m.items) == 1 && m.items[0].loop != nil {
					index = m.items[0].loop.combination(f)
				}
			}
			return true
		})
		switch {
		case seen == 0:
			m.failf(e, "%s of no values: the set or list is empty", name)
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
		members[i] = l.keep(f.slots[cl.member].Value)
	}
	if len(members) == 1 {
		return members[0]
	}
	return value.OfTuple(members)
}
