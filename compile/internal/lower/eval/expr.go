package eval

import (
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// operand is compiled code with the syntax to blame.
type operand struct {
	run  code
	node ast.Expr
}

func (c *compiler) operand(e ast.Expr) operand { return operand{run: c.expr(e), node: e} }

func (c *compiler) operands(exprs []ast.Expr) []operand {
	compiled := make([]operand, len(exprs))
	for i, e := range exprs {
		compiled[i] = c.operand(e)
	}
	return compiled
}

func (c *compiler) expr(e ast.Expr) code {
	switch e := e.(type) {
	case *ast.Number:
		return constant(value.OfNumber(e.Value))
	case *ast.Text:
		return constant(value.OfLabel(label.Parse(e.Value)))
	case *ast.Truth:
		return constant(value.OfTruth(e.Value))
	case *ast.Paren:
		return c.expr(e.X)
	case *ast.Ident, *ast.Index, *ast.Member:
		return c.named(e)
	case *ast.Unary:
		return c.unary(e)
	case *ast.Chain:
		return c.chain(e)
	case *ast.Compare:
		return c.comparison(e)
	case *ast.Choice:
		return c.conditional(e)
	case *ast.Call:
		return c.call(e)
	case *ast.Tuple:
		items := c.operands(e.Items)
		return func(f *frame) value.Value { return value.OfTuple(evaluateEach(f, items)) }
	default:
		return c.hoisted(func() code { return c.collection(e) })
	}
}

func evaluateEach(f *frame, operands []operand) []value.Value {
	values := make([]value.Value, len(operands))
	for i, o := range operands {
		values[i] = o.run(f)
	}
	return values
}

func (c *compiler) unary(e *ast.Unary) code {
	x := c.expr(e.X)
	if e.Op == "not" {
		return func(f *frame) value.Value { return c.algebra.Condition(x(f), e.X).Not().Value() }
	}
	sign := value.OfNumber(1)
	if e.Op == "-" {
		sign = value.OfNumber(-1)
	}
	return func(f *frame) value.Value { return c.algebra.Multiply(sign, x(f), e, e.X, e) }
}

func (c *compiler) chain(e *ast.Chain) code {
	c.Warn(syntax.MistakenComment(e))
	switch e.Ops[0] {
	case "and", "or", "xor", "implies", "iff":
		return c.logic(e)
	case "..":
		return c.hoisted(func() code { return c.integers(e) })
	case "|", "&":
		return c.hoisted(func() code { return c.setOperation(e) })
	case "+", "-":
		return c.sumChain(e)
	case "^":
		return c.power(e)
	default:
		return c.productChain(e)
	}
}

func (c *compiler) conditional(e *ast.Choice) code {
	test, then, otherwise := c.expr(e.Cond), c.expr(e.Then), c.expr(e.Else)
	return func(f *frame) value.Value {
		switch cond := c.algebra.Condition(test(f), e.Cond); {
		case cond.Formula != nil:
			return c.algebra.IfElse(cond, then(f), otherwise(f), e)
		case cond.Negated:
			return otherwise(f)
		default:
			return then(f)
		}
	}
}

// test compiles a condition on data.
func (c *compiler) test(e ast.Expr) func(*frame) bool {
	run := c.expr(e)
	return func(f *frame) bool { return concrete.Truth(run(f), e) }
}

// key is the compiled parts of an index, with the tuples that are written out taken apart.
type key []operand

func (c *compiler) key(parts []ast.Expr) (flat key) {
	for _, part := range parts {
		if tuple, ok := syntax.Unparen(part).(*ast.Tuple); ok {
			flat = append(flat, c.key(tuple.Items)...)
		} else {
			flat = append(flat, c.operand(part))
		}
	}
	return flat
}

// pushKey compiles the parts of an index into code that pushes their labels on the key stack.
func (c *compiler) pushKey(parts []ast.Expr) action {
	flat := c.key(parts)
	return func(f *frame) {
		for _, part := range flat {
			v := part.run(f)
			c.keys = concrete.AppendKey(c.keys, v, part.node)
		}
	}
}

// labelsOrValues evaluates an index into labels, which last until the next push, or into values if it holds variables.
func (ev *Evaluator) labelsOrValues(f *frame, parts key) ([]label.Label, []value.Value) {
	height := len(ev.keys)
	for i, part := range parts {
		v := part.run(f)
		if symbolic.Holds(v) {
			return nil, slices.Concat([]value.Value{value.OfKey(ev.popKey(height)), v}, evaluateEach(f, parts[i+1:]))
		}
		ev.keys = concrete.AppendKey(ev.keys, v, part.node)
	}
	return ev.popKey(height), nil
}

// popKey returns the labels pushed since the stack had a height. They last until the next push.
func (ev *Evaluator) popKey(height int) []label.Label {
	key := ev.keys[height:]
	ev.keys = ev.keys[:height]
	return key
}

// logic compiles a run of and, of or and xor, of implies or of iff. Known parts cut it short.
func (c *compiler) logic(e *ast.Chain) code {
	operands := c.operands(e.Operands)
	if slices.Contains(e.Ops, "xor") || e.Ops[0] == "iff" {
		return func(f *frame) value.Value { return c.foldLogic(f, operands, e).Value() }
	}
	form, premises := symbolic.Or, 0
	switch e.Ops[0] {
	case "and":
		form = symbolic.And
	case "implies":
		premises = len(e.Ops)
	}
	return func(f *frame) value.Value {
		j := c.algebra.NewJunction(form, e)
		for i, o := range operands {
			if !j.Add(c.algebra.Condition(o.run(f), o.node).NegatedIf(i < premises)) {
				break
			}
		}
		return j.Result().Value()
	}
}

func (ev *Evaluator) foldLogic(f *frame, operands []operand, e *ast.Chain) symbolic.Condition {
	result := ev.algebra.Condition(operands[0].run(f), operands[0].node)
	for i, op := range e.Ops {
		if op == "or" && result == symbolic.Known(true) {
			continue
		}
		next := ev.algebra.Condition(operands[i+1].run(f), operands[i+1].node)
		if op == "or" {
			result = ev.algebra.Join(symbolic.Or, e, result, next)
		} else {
			result = ev.algebra.Equivalence(result, next, e).NegatedIf(op == "xor")
		}
	}
	return result
}

// labelsOf flattens a value into labels that last until the next push.
func (ev *Evaluator) labelsOf(v value.Value, at ast.Node) []label.Label {
	height := len(ev.keys)
	ev.keys = concrete.AppendKey(ev.keys, v, at)
	return ev.popKey(height)
}
