package lower

import (
	"slices"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/value"
	"gdpl/stdlib"
)

// aggregates are the built-ins that the compiler provides itself. The others are stdlib's.
var aggregates = []string{
	"sum", "prod", "min", "max", "abs", "argmin", "argmax", "any", "all", "exactly", "atmost", "atleast", "lb", "ub", "warn",
}

func isBuiltin(name string) bool {
	_, ok := stdlib.Builtin(name)
	return ok || slices.Contains(aggregates, name)
}

func (c *compiler) call(e *ast.Call) code {
	name, ok := e.Func.(*ast.Ident)
	if !ok || !isBuiltin(name.Name) {
		c.reference(e.Func, false)
		d := diag.Errorf(e.Func.Where(), "%s is not a function", excerpt(e.Func))
		c.fail(d.Hint("an index goes in square brackets, and a template is used as in `block b = name(...)`"))
	}
	if function, ok := stdlib.Builtin(name.Name); ok {
		c.checkArity(e, function.MinArgs, function.MaxArgs)
		if function.Many {
			return c.hoisted(func() code { return c.libraryCall(function, e) })
		}
		return c.libraryCall(function, e)
	}
	return c.hoisted(func() code { return c.aggregate(name.Name, e) })
}

func (c *compiler) checkArity(e *ast.Call, least, most int) {
	if len(e.Args) >= least && len(e.Args) <= most {
		return
	}
	want := count(least, "argument", "arguments")
	if len(e.Args) > most {
		want = count(most, "argument", "arguments")
	}
	c.failf(e, "%s takes %s, not %d", excerpt(e.Func), want, len(e.Args))
}

func (c *compiler) libraryCall(function stdlib.Function, e *ast.Call) code {
	p, name := c.Program, excerpt(e.Func)
	var args []operand
	switch {
	case function.Many && len(e.Args) > 1:
		args = []operand{{run: c.list(c.items(e.Args), e), node: e}}
	case name == "len" && c.isVariable(e.Args[0]): // which needs no solution
		args = []operand{{run: c.reference(e.Args[0], false), node: e.Args[0]}}
	default:
		args = c.operands(e.Args)
	}
	return func(f *frame) value.Value {
		height := len(p.args)
		for _, arg := range args {
			v := p.libraryArgument(function, name, arg.run(f), arg.node)
			p.args = append(p.args, v)
		}
		result, err := function.Call(p.args[height:])
		if p.args = p.args[:height]; err != nil {
			p.failf(e, "%v", err)
		}
		return result
	}
}

func (p *Program) libraryArgument(function stdlib.Function, name string, v value.Value, at ast.Node) value.Value {
	switch {
	case function.Numeric:
		if v = simplified(v); isSymbolic(v) {
			p.failf(at, "%s of a variable is not linear: only abs, min and max take variables", name)
		}
		return value.OfNumber(p.number(v, at))
	case name == "sorted":
		p.checkSize(v.Len(), at)
		p.charge(v.Len())
	}
	if function.Many && name != "len" && v.Kind() == value.Indexed {
		p.checkSize(v.Len(), at)
		for position := range v.Len() {
			p.entryAt(v.Family(), position, at)
		}
	}
	return v
}

func (c *compiler) isVariable(e ast.Expr) bool {
	id, ok := c.symbolOf(e)
	return ok && c.symbols[id].kind == varSymbol
}
