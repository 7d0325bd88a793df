package eval

import (
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// mostWitnesses is how many of the values in a failed assertion are shown.
const mostWitnesses = 8

func (c *compiler) assertion(stmt *ast.Assert) action {
	defer c.openScope()()
	name, body := "", syntax.Unparen(stmt.Body)
	if stmt.Name != nil {
		name = stmt.Name.Name
	}
	if call, ok := body.(*ast.Call); ok && fail.Excerpt(call.Func) == "all" && len(call.Args) == 1 {
		if generator, ok := call.Args[0].(*ast.Generator); ok {
			body = generator
		}
	}
	l, body := c.repeated(stmt.Index, body, "")
	l.stored = false
	run, witnesses := c.expr(body), c.operands(appendWitnesses(nil, body))
	return func(f *frame) {
		var failures diag.List
		more := 0
		l.each(f, func(key []label.Label) {
			v := run(f)
			if symbolic.Is(v) {
				fail.At(body, "an assertion here checks data, but this holds variables: state it as a constraint")
			}
			if concrete.Truth(v, body) {
				return
			}
			if len(failures) == fail.MostInstances {
				more++
				return
			}
			title := "assertion"
			if name != "" {
				title += " " + name + label.Subscript(key)
			}
			d := diag.Errorf(body.Where(), "%s failed: %s", title, fail.Excerpt(body))
			failures = append(failures, c.withTrail(c.withValues(d, f, witnesses)))
		})
		if more > 0 {
			failures[len(failures)-1].Hint("and it fails for %d more", more)
		}
		fail.All(fail.Mistake, failures)
	}
}

// appendWitnesses finds the parts of a condition whose values explain its failure.
func appendWitnesses(found []ast.Expr, e ast.Expr) []ast.Expr {
	switch e := e.(type) {
	case *ast.Ident, *ast.Index, *ast.Member, *ast.Call, *ast.Choice:
		same := func(old ast.Expr) bool { return fail.Excerpt(old) == fail.Excerpt(e) }
		if len(found) < mostWitnesses && !slices.ContainsFunc(found, same) {
			found = append(found, e)
		}
	default:
		for _, part := range syntax.PartsOf(e) {
			found = appendWitnesses(found, part)
		}
	}
	return found
}

func (ev *Evaluator) withValues(d *diag.Diagnostic, f *frame, witnesses []operand) *diag.Diagnostic {
	for _, w := range witnesses {
		var v value.Value
		if ev.succeeds(func() { v = w.run(f) }) && !ev.isLoopName(w.node) {
			d.Hint("%s = %s", fail.Excerpt(w.node), v.Brief())
		}
	}
	return d
}

// isLoopName reports whether the trail shows an expression's value already.
func (ev *Evaluator) isLoopName(e ast.Expr) bool {
	name, ok := e.(*ast.Ident)
	return ok && slices.ContainsFunc(ev.trail[ev.trailBase:], func(s step) bool {
		return s.clause != nil && slices.ContainsFunc(s.clause.Names, func(n *ast.Ident) bool { return n.Name == name.Name })
	})
}
