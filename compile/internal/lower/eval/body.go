package eval

import (
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// bodyContext says what the statements being compiled stand in.
type bodyContext struct {
	inDisjunction bool
	inLoop        bool
	scopeStart    int // the first of the locals that this body declares
}

// bodyIn compiles statements in a scope of their own.
func (c *compiler) bodyIn(context bodyContext, body *ast.Body) action {
	defer c.openScope()()
	outer := c.body
	c.body, c.body.scopeStart = context, len(c.locals)
	run := c.statements(body)
	c.body = outer
	return run
}

func (c *compiler) statements(body *ast.Body) action {
	var actions []action
	if body != nil {
		for _, stmt := range body.Stmts {
			actions = append(actions, c.statement(stmt))
		}
	}
	return inTurn(actions)
}

func inTurn(actions []action) action {
	if len(actions) == 1 {
		return actions[0]
	}
	return func(f *frame) {
		for _, run := range actions {
			run(f)
		}
	}
}

func (c *compiler) statement(stmt ast.Stmt) action {
	switch stmt := stmt.(type) {
	case *ast.For:
		return c.forStatement(stmt)
	case *ast.If:
		return c.ifStatement(stmt)
	case *ast.Assert:
		return c.assertion(stmt)
	case *ast.TableDecl:
		return c.memberTable(stmt)
	case *ast.ExprStmt:
		if c.body.inDisjunction {
			return c.sharedMembers(stmt.X)
		}
		return c.constraint(stmt, nil, stmt.X, "")
	case *ast.Constraint, *ast.Disjunction, *ast.Block:
		if c.body.inDisjunction {
			fail.At(stmt, "a disjunction holds disjuncts: put this inside one")
		}
	}
	decl, ok := stmt.(ast.Decl)
	if !ok {
		fail.At(stmt, "this can stand only at the top level of a file")
	}
	return c.memberDecl(decl)
}

// memberDecl compiles a declaration in a body. Its name is a member from outside, and a local from there on,
// unless it names a constraint or a disjunction's member: in "disjunct low { x <= low }" the bound is a param.
func (c *compiler) memberDecl(decl ast.Decl) action {
	name := decl.Header().Name
	if name == nil {
		run := c.declaration(decl, target{symbol: symbols.None, publish: func(*frame, value.Value) {}})
		return func(f *frame) { run(f) }
	}
	_, isConstraint := decl.(*ast.Constraint)
	return c.memberNamed(name, !isConstraint && !c.body.inDisjunction, func(at target) code { return c.declaration(decl, at) })
}

func (c *compiler) memberNamed(name *ast.Ident, isLocal bool, compile func(target) code) action {
	at, id, inLoop := c.newSlot(), c.memberName(name.Name), c.body.inLoop
	for _, l := range c.locals[c.body.scopeStart:] {
		if l.name == name.Name && isLocal { // in the other branch of an if
			at, isLocal = l.slot, false
		}
	}
	hides := c.isDeclared(name.Name)
	if isLocal && !hides {
		c.locals = append(c.locals, local{name.Name, at})
	}
	run := compile(target{name: name.Name, symbol: symbols.None, publish: func(f *frame, v value.Value) {
		if f.set(at, v); !inLoop {
			c.Builder.AddMember(c.parent, id, v)
		}
	}})
	if isLocal && hides {
		c.locals = append(c.locals, local{name.Name, at})
	}
	return func(f *frame) {
		f.set(at, value.Value{})
		if v := run(f); inLoop {
			c.gatherMember(name, id, v)
		}
	}
}

func (c *compiler) forStatement(stmt *ast.For) action {
	defer c.openScope()()
	l := c.loop(stmt.Clauses)
	body := c.bodyIn(bodyContext{inDisjunction: c.body.inDisjunction, inLoop: true}, stmt.Body)
	return func(f *frame) {
		outer := c.loopKey
		l.each(f, func(key []label.Label) {
			if c.loopKey = key; len(outer) > 0 {
				c.loopKey = slices.Concat(outer, key)
			}
			body(f)
		})
		c.loopKey = outer
	}
}

func (c *compiler) ifStatement(stmt *ast.If) action {
	before := len(c.locals)
	test, then, otherwise := c.test(stmt.Cond), c.statements(stmt.Then), c.statements(stmt.Else)
	declared := slices.Clone(c.locals[before:])
	return func(f *frame) {
		for _, l := range declared {
			f.set(l.slot, value.Value{})
		}
		if test(f) {
			then(f)
		} else {
			otherwise(f)
		}
	}
}

// within runs a body under a parent.
func (ev *Evaluator) within(parent ir.OriginID, body action, f *frame) {
	outer, loopKey, mark := ev.parent, ev.loopKey, ev.algebra.Mark()
	ev.parent, ev.loopKey = parent, nil
	body(f)
	ev.parent, ev.loopKey = outer, loopKey
	ev.algebra.Release(mark)
}
