package eval

import (
	"maps"
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// named compiles a name with its indices and members. In a command, a part of the model becomes its value.
func (c *compiler) named(e ast.Expr) code {
	run := c.reference(e, c.command)
	id, isSymbol := c.symbolOf(e)
	_, isName := e.(*ast.Ident)
	switch {
	case isSymbol && c.Symbols.All[id].Kind.IsData() || isName && !c.command:
		return run
	case c.command:
		return func(f *frame) value.Value { return c.Solution.Settle(c.Meter, run(f), e) }
	}
	return func(f *frame) value.Value {
		v := run(f)
		if v.Kind() == value.Selection {
			return c.algebra.Pick(v, e)
		}
		return v
	}
}

// reference compiles a name with its indices and members. If solved is set, the parts of the model are those
// that the last solve saw.
func (c *compiler) reference(e ast.Expr, solved bool) code {
	if id, ok := c.symbolOf(e); ok {
		c.warnOfLastRound(c.Symbols.All[id], e)
		return c.symbolValue(id, e, solved)
	}
	switch e := syntax.Unparen(e).(type) {
	case *ast.Ident:
		return c.localReference(e)
	case *ast.Index:
		return c.index(e, solved)
	case *ast.Member:
		return c.member(e, solved)
	default:
		return c.expr(e)
	}
}

// symbolOf resolves a top-level name, the model's own or a module's.
func (c *compiler) symbolOf(e ast.Expr) (int, bool) {
	switch e := e.(type) {
	case *ast.Ident:
		id, ok := c.home.Names[e.Name]
		return id, ok && !c.isLocal(e.Name)
	case *ast.Member:
		if module := c.moduleOf(e.X); module != nil && module.Modules[e.Name.Name] == nil {
			id, ok := module.Names[e.Name.Name]
			if !ok {
				d := diag.Errorf(e.Name.Span, "the module %s has no %s", fail.Excerpt(e.X), e.Name.Name)
				fail.With(d.Suggest("%s", e.Name.Name, slices.Collect(maps.Keys(module.Names))))
			}
			return id, true
		}
	}
	return 0, false
}

func (c *compiler) moduleOf(e ast.Expr) *symbols.Namespace {
	switch e := e.(type) {
	case *ast.Ident:
		if _, hidden := c.home.Names[e.Name]; !hidden && !c.isLocal(e.Name) {
			return c.home.Modules[e.Name]
		}
	case *ast.Member:
		if outer := c.moduleOf(e.X); outer != nil {
			return outer.Modules[e.Name.Name]
		}
	}
	return nil
}

func (c *compiler) symbolValue(id int, e ast.Expr, solved bool) code {
	c.uses = append(c.uses, id)
	if solved = solved && c.Symbols.All[id].Kind.InModel(); solved {
		c.solutionReads++
	}
	return func(*frame) value.Value {
		if known := c.Symbols.Cached(id); known.State == symbols.Ready && !solved {
			return known.Value
		}
		return c.read(id, e, solved)
	}
}

func (c *compiler) localReference(e *ast.Ident) code {
	if at, ok := c.findLocal(e.Name); ok {
		c.reads = append(c.reads, at)
		return func(f *frame) value.Value {
			v := f.slots[at].Value
			if v.Kind() == value.None {
				fail.At(e, "%s has no value here: its declaration is in a branch not taken, or is not finished", e.Name)
			}
			return v
		}
	}
	if v, ok := c.scope.Find(e.Name); ok {
		return constant(v)
	}
	switch {
	case c.home.Modules[e.Name] != nil:
		fail.At(e, "%s is a module: name something in it, as in %s.name", e.Name, e.Name)
	case e.Name == "result":
		return func(*frame) value.Value { return c.result.Result(e) }
	case e.Name == "pi":
		return constant(value.OfNumber(math.Pi))
	case isBuiltin(e.Name):
		fail.At(e, "%s is a function: call it, as in %s(...)", e.Name, e.Name)
	}
	c.failUnknown(e)
	return nil
}

func (c *compiler) index(e *ast.Index, solved bool) code {
	if id, ok := c.symbolOf(e.X); ok && c.Symbols.All[id].Rounds() > 0 {
		return c.roundIndex(id, e, solved)
	}
	base := c.reference(e.X, solved)
	entry := func(x value.Value, labels []label.Label, values []value.Value) value.Value {
		if values == nil && x.Kind() != value.Selection {
			return concrete.Entry(emit.Instances(x), labels, e)
		}
		return c.algebra.Index(x, append(values, value.OfKey(labels)), e)
	}
	if len(e.Args) != 1 {
		parts := c.key(e.Args)
		return func(f *frame) value.Value {
			x := base(f)
			labels, values := c.labelsOrValues(f, parts)
			return entry(x, labels, values)
		}
	}
	arg := c.operand(e.Args[0])
	return func(f *frame) value.Value {
		x, key := base(f), arg.run(f)
		if x.Kind() == value.Indexed {
			family, at := x.Family(), 0
			if key.Kind() == value.Number {
				at = family.Domain.FindNumber(key.Num())
			} else {
				at = key.PositionIn(family.Domain)
			}
			if at >= 0 {
				return concrete.EntryAt(family, at, e)
			}
		}
		if symbolic.Holds(key) {
			return entry(x, nil, []value.Value{key})
		}
		return entry(x, c.labelsOf(key, arg.node), nil)
	}
}
