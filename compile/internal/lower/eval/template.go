package eval

import (
	"strings"

	"gdpl/ast"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// template is compiled once. Each block runs it in a frame of its own, whose first slots hold the arguments.
type template struct {
	*ast.Template
	newFrame func() *frame
	body     action
}

func (c *compiler) template(decl *ast.Template) code {
	for _, param := range decl.Params {
		c.bindLocal(param.Name)
	}
	t := &template{Template: decl, newFrame: c.newFrame, body: c.bodyIn(bodyContext{}, decl.Body)}
	return constant(value.OfPart(value.Template, 0, t))
}

func (c *compiler) blockDecl(decl *ast.Block, at target) code {
	r, s := c.repetition(&decl.Head, at), emit.NewSite(ir.BlockSite, at.name, decl)
	callee, args := c.operand(decl.Use.Func), c.operands(decl.Use.Args)
	create := func(_ *frame, key []label.Label) value.Value {
		return value.OfPart(value.Block, float64(c.instance(s, key)), nil)
	}
	return r.instances(create, func(f *frame, block value.Value) {
		t := c.templateFor(callee.run(f), decl.Use)
		inner := t.newFrame()
		for i, arg := range args {
			inner.set(i, c.algebra.Keep(arg.run(f)))
		}
		origin := c.Builder.OriginOf(block)
		c.depth, c.trail = c.depth+1, append(c.trail, step{use: decl.Use.Span, block: origin})
		c.within(origin, t.body, inner)
		c.depth, c.trail = c.depth-1, c.trail[:len(c.trail)-1]
	})
}

func (ev *Evaluator) templateFor(v value.Value, use *ast.Call) *template {
	if v.Kind() != value.Template {
		fail.At(use.Func, "a block needs a template, but %s is %s", fail.Excerpt(use.Func), fail.Describe(v))
	}
	t := v.Ref().(*template)
	if len(use.Args) != len(t.Params) {
		names := syntax.Names(t.Params)
		d := diag.Errorf(use.Span, "%s takes %s (%s), not %d",
			t.Name.Name, label.Count(len(names), "argument"), strings.Join(names, ", "), len(use.Args))
		fail.With(d.NoteAt(t.Name.Span, "the template is declared here"))
	}
	if limit := ev.Meter.Depth; ev.depth >= limit {
		fail.Limit(use.Span, "the template %s never ends, or is nested too deeply: the limit is %d blocks within blocks", t.Name.Name, limit)
	}
	// A block costs about as much as this many steps of a loop.
	const steps = 50
	ev.Meter.Charge(steps)
	return t
}
