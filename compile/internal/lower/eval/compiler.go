package eval

import (
	"maps"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/solution"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/value"
)

// code is a compiled expression, and action a compiled statement.
type (
	code   func(*frame) value.Value
	action func(*frame)
)

// frame is one run of a declaration, a template or a command.
type frame struct {
	slots []slot
	memos []memo
}

// slot holds a local name's value. Its stamp changes with each assignment.
type slot struct {
	value.Value
	stamp int
}

func (f *frame) set(at int, v value.Value) {
	s := &f.slots[at]
	s.Value = v
	s.stamp++
}

// stamp tells one value of a slot from the next. It is never zero, and for noSlot it never changes.
func (f *frame) stamp(at int) int {
	if at == noSlot {
		return 1
	}
	return f.slots[at].stamp + 1
}

const noSlot = -1

// memo is what a frame remembers for one place in the code.
type memo struct {
	stamp  int
	value  value.Value
	set    *value.OrderedSet
	groups *value.Groups
	built  bool
}

// compiler turns the syntax of one declaration or command into closures.
type compiler struct {
	*Evaluator
	home   *symbols.Namespace
	scope  *symbols.Scope
	result *solution.Solution // what "result" means

	command       bool // variables stand for their values in the last solution
	solutionReads int

	locals       []local
	slots, memos int
	reads        []int // the slots read so far, in order
	uses         []int // the symbols read so far
	body         bodyContext
}

type local struct {
	name string
	slot int
}

func (c *compiler) newFrame() *frame {
	return &frame{slots: make([]slot, c.slots), memos: make([]memo, c.memos)}
}

func (c *compiler) newSlot() int {
	c.slots++
	return c.slots - 1
}

func (c *compiler) newMemo() int {
	c.memos++
	return c.memos - 1
}

func (c *compiler) bindLocal(name string) int {
	c.locals = append(c.locals, local{name: name, slot: c.newSlot()})
	return c.slots - 1
}

// openScope returns the function that ends the scope.
func (c *compiler) openScope() func() {
	outer := len(c.locals)
	return func() { c.locals = c.locals[:outer] }
}

func (c *compiler) findLocal(name string) (int, bool) {
	for _, l := range slices.Backward(c.locals) {
		if l.name == name {
			return l.slot, true
		}
	}
	return 0, false
}

// isLocal reports whether a name is an index, a loop's name or a member, which all hide the top level.
func (c *compiler) isLocal(name string) bool {
	_, local := c.findLocal(name)
	_, inScope := c.scope.Find(name)
	return local || inScope
}

func (c *compiler) isDeclared(name string) bool {
	_, global := c.home.Names[name]
	return global || c.isLocal(name) || c.home.Modules[name] != nil
}

// innermost compiles something, and returns the last-bound slot that it reads from outside, or noSlot.
// Slots are bound in the order of their numbers, so the code's value stays the same while that slot does.
func (c *compiler) innermost(compile func()) int {
	from, outside, found := len(c.reads), c.slots, noSlot
	compile()
	for _, read := range c.reads[from:] {
		if read < outside {
			found = max(found, read)
		}
	}
	return found
}

// hoisted makes costly code run again only when a name that it reads has changed.
func (c *compiler) hoisted(compile func() code) code {
	var run code
	depends, at := c.innermost(func() { run = compile() }), c.newMemo()
	return func(f *frame) value.Value {
		m, stamp := &f.memos[at], f.stamp(depends)
		if m.stamp == stamp {
			return m.value
		}
		v := run(f)
		if concrete.IsData(c.Meter, v) {
			m.stamp, m.value = stamp, v
		}
		return v
	}
}

func (c *compiler) failUnknown(name *ast.Ident) {
	known := slices.Collect(maps.Keys(c.home.Names))
	for _, l := range c.locals {
		known = append(known, l.name)
	}
	why := fail.Mistake
	if c.Lenient {
		why = fail.Absence
	}
	fail.For(why, fail.UnknownName(name.Span, name.Name, known))
}

func constant(v value.Value) code { return func(*frame) value.Value { return v } }
