package eval

import (
	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/value"
)

// read returns a symbol's value. If solved is set, a part of the model is the one that the last solve saw.
func (ev *Evaluator) read(id int, e ast.Expr, solved bool) value.Value {
	s := ev.Symbols.All[id]
	if !solved || !s.Kind.InModel() {
		return ev.Value(id, e.Where())
	}
	if v, seen := ev.Solution.Symbol(id, s); seen {
		return v
	}
	if s.Kind != symbols.Expression {
		ev.Solution.FailUnsolved(e)
	}
	return ev.lateExpression(id, e)
}

// lateExpression computes an expression that the solve did not see from the values of its parts.
func (ev *Evaluator) lateExpression(id int, e ast.Expr) value.Value {
	if v, ok := ev.late[id]; ok {
		if v.Kind() == value.None {
			fail.At(e, "%s depends on itself", fail.Excerpt(e))
		}
		return v
	}
	if ev.late == nil {
		ev.late = map[int]value.Value{}
	}
	s := ev.Symbols.All[id]
	c := ev.Command(s.Home, s.Scope).c
	ev.late[id] = value.Value{}
	run := c.declaration(s.Decl, target{name: s.Name, symbol: id, publish: func(_ *frame, v value.Value) { ev.late[id] = v }})
	if f := ev.Attempt(func() { run(c.newFrame()) }); f != nil {
		delete(ev.late, id)
		panic(f)
	}
	return ev.late[id]
}
