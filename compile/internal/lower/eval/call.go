package eval

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
	"gdpl/stdlib"
)

// aggregates are the built-ins that the compiler provides itself. The others are stdlib's.
var aggregates = []string{
	"sum", "prod", "min", "max", "abs", "argmin", "argmax", "any", "all", "exactly", "atmost", "atleast", "floor", "ceil",
	"lb", "ub", "integral", "warn",
}

func isBuiltin(name string) bool {
	_, ok := stdlib.Builtin(name)
	return ok || slices.Contains(aggregates, name)
}

func (c *compiler) call(e *ast.Call) code {
	name, ok := e.Func.(*ast.Ident)
	if !ok || !isBuiltin(name.Name) {
		c.reference(e.Func, false)
		d := diag.Errorf(e.Func.Where(), "%s is not a function", fail.Excerpt(e.Func))
		fail.With(d.Hint("an index goes in square brackets, and a template is used as in `block b = name(...)`"))
	}
	if function, ok := stdlib.Builtin(name.Name); ok {
		c.checkArity(e, function.MinArgs, function.MaxArgs)
		if function.Many {
			return c.hoisted(func() code { return c.libraryCall(function, e) })
		}
		if symbolic.TakesVariables(name.Name) {
			return c.nonlinearCall(function, name.Name, e)
		}
		return c.libraryCall(function, e)
	}
	return c.hoisted(func() code { return c.aggregate(name.Name, e) })
}

// nonlinearCall compiles sqrt, exp or log, whose first argument may hold variables.
func (c *compiler) nonlinearCall(function stdlib.Function, name string, e *ast.Call) code {
	operands := c.operands(e.Args)
	return func(f *frame) value.Value {
		var buffer [2]value.Value
		x := symbolic.Simplified(operands[0].run(f))
		args := append(buffer[:0], value.OfNumber(math.E)) // in place of variables, so that log gives the factor for its base
		if !symbolic.Is(x) {
			args[0] = value.OfNumber(concrete.Number(x, operands[0].node))
		}
		for _, base := range operands[1:] {
			args = append(args, c.libraryArgument(function, "the base of log", base.run(f), base.node))
		}
		result, err := function.Call(args)
		switch {
		case err != nil:
			failCall(e, err)
		case symbolic.Is(x) && len(args) == 1:
			return c.algebra.Apply(name, x, operands[0].node, e)
		case symbolic.Is(x):
			return c.algebra.Multiply(result, c.algebra.Apply(name, x, operands[0].node, e), e, e, e)
		}
		return result
	}
}

// rounding compiles floor or ceil. It allows for the tolerance of a solver's values.
func (c *compiler) rounding(name string, e *ast.Call) code {
	reads, sign := c.solutionReads, 1.0
	x := c.operand(e.Args[0])
	snap := value.Snap
	if c.solutionReads > reads {
		snap = concrete.Rounded
	}
	if name == "ceil" {
		sign = -1
	}
	return func(f *frame) value.Value {
		v := symbolic.Simplified(x.run(f))
		if symbolic.Is(v) {
			return c.algebra.Floor(sign, v, e)
		}
		return value.OfNumber(sign*math.Floor(sign*snap(concrete.Number(v, x.node))) + 0)
	}
}

func (c *compiler) checkArity(e *ast.Call, least, most int) {
	if len(e.Args) >= least && len(e.Args) <= most {
		return
	}
	want := label.Count(least, "argument")
	if len(e.Args) > most {
		want = label.Count(most, "argument")
	}
	fail.At(e, "%s takes %s, not %d", fail.Excerpt(e.Func), want, len(e.Args))
}

func (c *compiler) libraryCall(function stdlib.Function, e *ast.Call) code {
	name := fail.Excerpt(e.Func)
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
		height := len(c.args)
		for _, arg := range args {
			v := arg.run(f)
			if function.Numeric && len(args) == 1 && symbolic.Is(v) {
				if image, ok := c.algebra.OfFew(v, numeric(function), e); ok {
					return image
				}
			}
			v = c.libraryArgument(function, name, v, arg.node)
			c.args = append(c.args, v)
		}
		result, err := function.Call(c.args[height:])
		if c.args = c.args[:height]; err != nil {
			failCall(e, err)
		}
		return result
	}
}

// numeric returns a built-in of one number, with NaN where it is undefined.
func numeric(function stdlib.Function) func(float64) float64 {
	return func(x float64) float64 {
		y, err := function.Call([]value.Value{value.OfNumber(x)})
		if err != nil {
			return math.NaN()
		}
		return y.Num()
	}
}

func (ev *Evaluator) libraryArgument(function stdlib.Function, name string, v value.Value, at ast.Node) value.Value {
	switch {
	case function.Numeric:
		if v = symbolic.Simplified(v); symbolic.Is(v) {
			fail.At(at, "%s cannot take variables: only abs, min, max, floor, ceil, sqrt, exp and log can", name)
		}
		return value.OfNumber(concrete.Number(v, at))
	case function.Dates:
		return ev.withKeyColumn(v)
	case name == "sorted":
		ev.Meter.CheckSize(v.Len(), at)
		ev.Meter.Charge(v.Len())
	}
	if function.Many && name != "len" && v.Kind() == value.Indexed {
		ev.Meter.CheckSize(v.Len(), at)
		for position := range v.Len() {
			concrete.EntryAt(v.Family(), position, at)
		}
	}
	return v
}

func (c *compiler) isVariable(e ast.Expr) bool {
	id, ok := c.symbolOf(e)
	return ok && c.Symbols.All[id].Kind == symbols.Variable
}

// warning compiles warn(values), which is true. In a standard module it blames the user's block.
func (c *compiler) warning(e *ast.Call) code {
	args := c.operands(e.Args)
	return func(f *frame) value.Value {
		text := ""
		for _, v := range evaluateEach(f, args) {
			if v.Kind() == value.Text {
				text += v.String()
			} else {
				text += v.Brief()
			}
		}
		c.Warn(diag.Warnf(c.usersPlace(e.Span), "%s", text))
		return value.OfTruth(true)
	}
}
