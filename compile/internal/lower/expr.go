package lower

import (
	"gdpl/ast"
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
		return c.choice(e)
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
	p, x := c.Program, c.expr(e.X)
	if e.Op == "not" {
		return func(f *frame) value.Value { return p.condition(x(f), e.X).not().value() }
	}
	sign := value.OfNumber(1)
	if e.Op == "-" {
		sign = value.OfNumber(-1)
	}
	return func(f *frame) value.Value { return p.multiply(sign, x(f), e, e.X, e) }
}

func (c *compiler) chain(e *ast.Chain) code {
	c.warnOfComments(e)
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

func (c *compiler) choice(e *ast.Choice) code {
	test, then, otherwise := c.test(e.Cond), c.expr(e.Then), c.expr(e.Else)
	return func(f *frame) value.Value {
		if test(f) {
			return then(f)
		}
		return otherwise(f)
	}
}

// test compiles a condition on data.
func (c *compiler) test(e ast.Expr) func(*frame) bool {
	p, run := c.Program, c.expr(e)
	return func(f *frame) bool { return p.truth(run(f), e) }
}

// truth accepts 0 and 1 too, as data files and solved binaries give them.
func (p *Program) truth(v value.Value, at ast.Node) bool {
	if number, ok := v.Float(); !ok || number != 0 && number != 1 {
		p.failKind(v, at, "true or false")
	}
	return v.Num() == 1
}

func (p *Program) number(v value.Value, at ast.Node) float64 {
	number, ok := v.Float()
	if !ok {
		p.failKind(v, at, "a number")
	}
	return number
}

// pushKey compiles the parts of an index into code that pushes their labels on the key stack.
func (c *compiler) pushKey(parts []ast.Expr) action {
	var flat []operand
	var flatten func([]ast.Expr)
	flatten = func(parts []ast.Expr) {
		for _, part := range parts {
			if tuple, ok := unparen(part).(*ast.Tuple); ok {
				flatten(tuple.Items)
			} else {
				flat = append(flat, c.operand(part))
			}
		}
	}
	flatten(parts)
	p := c.Program
	return func(f *frame) {
		for _, part := range flat {
			p.pushLabels(part.run(f), part.node)
		}
	}
}

func (p *Program) pushLabels(v value.Value, at ast.Node) {
	if v.Kind() == value.Number {
		number := v.Num()
		if !value.IsWhole(number) {
			number = value.Snap(number)
		}
		p.keys = append(p.keys, label.OfNumber(number))
		return
	}
	var ok bool
	if p.keys, ok = v.AppendLabels(p.keys); !ok || v.Kind() == value.Tuple && v.Len() == 0 {
		p.failKind(v, at, "a number, a text or a tuple of them")
	}
}

// popKey returns the labels pushed since the stack had a height. They last until the next push.
func (p *Program) popKey(height int) []label.Label {
	key := p.keys[height:]
	p.keys = p.keys[:height]
	return key
}

// labelsOf flattens a value into labels that last until the next push.
func (p *Program) labelsOf(v value.Value, at ast.Node) []label.Label {
	height := len(p.keys)
	p.pushLabels(v, at)
	return p.popKey(height)
}
