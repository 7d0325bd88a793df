package eval

import (
	"iter"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Command compiles the parts of one command, in which variables stand for their values in the last solution.
// Its loop must be compiled first, and all its parts before any is run.
type Command struct {
	c *compiler
	f *frame
}

// Command starts a command that stands in a namespace and in some loops.
func (ev *Evaluator) Command(home *symbols.Namespace, scope *symbols.Scope) *Command {
	return &Command{c: &compiler{Evaluator: ev, home: home, scope: scope, result: ev.Solution, command: true}}
}

func (cmd *Command) frame() *frame {
	if cmd.f == nil {
		cmd.f = cmd.c.newFrame()
	}
	return cmd.f
}

// Loop compiles clauses into a function that calls its body for each combination. Their number is limited as a
// set's members are.
func (cmd *Command) Loop(clauses []*ast.Clause) func(body func()) {
	l := cmd.c.loop(clauses)
	l.stored = true
	return func(body func()) {
		l.run(cmd.frame(), func() bool {
			body()
			return true
		})
	}
}

// Value compiles an expression.
func (cmd *Command) Value(e ast.Expr) func() value.Value { return cmd.bound(cmd.c.expr(e)) }

// Part compiles a name that stands for a part of the model as it is now, and not for its value.
func (cmd *Command) Part(e ast.Expr) func() value.Value { return cmd.bound(cmd.c.reference(e, false)) }

func (cmd *Command) bound(run code) func() value.Value {
	return func() value.Value { return run(cmd.frame()) }
}

// Key compiles an index.
func (cmd *Command) Key(parts []ast.Expr) func() []label.Label {
	c, push := cmd.c, cmd.c.pushKey(parts)
	return func() []label.Label {
		height := len(c.keys)
		push(cmd.frame())
		return slices.Clone(c.popKey(height))
	}
}

// Symbol resolves a top-level name, the model's own or a module's.
func (cmd *Command) Symbol(e ast.Expr) (id int, ok bool) { return cmd.c.symbolOf(e) }

// Test evaluates a condition.
func (cmd *Command) Test(e ast.Expr) bool { return concrete.Truth(cmd.Value(e)(), e) }

// Assert checks an assertion.
func (cmd *Command) Assert(stmt *ast.Assert) {
	check := cmd.c.assertion(stmt)
	check(cmd.frame())
}

// Rounds settles all the combinations of some clauses, so that a loop's body may change what they read.
func (cmd *Command) Rounds(clauses []*ast.Clause) iter.Seq[*symbols.Scope] {
	c, each := cmd.c, cmd.Loop(clauses)
	var names []string
	for _, l := range c.locals {
		names = append(names, l.name)
	}
	var values []value.Value
	count := 0
	each(func() {
		for _, l := range c.locals {
			values = append(budget.Grown(values, 1), cmd.f.slots[l.slot].Value)
		}
		count++
	})
	return func(yield func(*symbols.Scope) bool) {
		for i := range count {
			if !yield(c.scope.Within(names, values[i*len(names):][:len(names)])) {
				return
			}
		}
	}
}
