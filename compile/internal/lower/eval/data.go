package eval

import (
	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/fill"
	"gdpl/internal/value"
)

// dataDecl is a compiled set or param. Its value comes from the first of: let, -D, a data file, the model.
type dataDecl struct {
	*repetition
	isSet             bool
	written, fallback source
}

// source is an expression that gives a declaration its value, or its default.
type source struct {
	operand
	perEntry bool // it mentions the index
}

func (c *compiler) dataDecl(head *ast.Head, at target, written, fallback ast.Expr, isSet bool) code {
	outside := c.slots
	d := &dataDecl{repetition: c.repetition(head, at), isSet: isSet}
	compile := func(e ast.Expr) (s source) {
		if e != nil {
			s.perEntry = c.innermost(func() { s.operand = c.operand(e) }) >= outside
		}
		return s
	}
	d.written, d.fallback = compile(written), compile(fallback)
	if len(head.Index) > 0 {
		return d.family
	}
	return d.published(d.scalar)
}

func (d *dataDecl) scalar(f *frame) value.Value {
	if v, at := d.override(d.symbol); at != nil {
		return d.entry(v, at)
	}
	if b := d.Symbols.Binding(d.symbol); b != nil {
		if v := fill.Scalar(d.Meter, b, d.isSet); v.Kind() != value.None {
			return v
		}
	}
	for _, s := range []source{d.written, d.fallback} {
		if s.run != nil {
			return d.entry(s.run(f), s.node)
		}
	}
	fail.For(fail.Absence, fail.NoData(d.name, d.head.Name.Span))
	return value.Value{}
}

// entry checks one value of a set or a param.
func (d *dataDecl) entry(v value.Value, at ast.Node) value.Value {
	return fill.Entry(d.Meter, v, d.isSet, at)
}

func (d *dataDecl) family(f *frame) value.Value {
	family := d.newFamily(f)
	if d.fallback.run != nil && !d.fallback.perEntry {
		family.Default = d.entry(d.fallback.run(f), d.fallback.node)
	}
	filler := fill.Filler{Meter: d.Meter, Family: family, IsSet: d.isSet}
	v, at := d.override(d.symbol)
	switch b := d.Symbols.Binding(d.symbol); {
	case at != nil:
		filler.Spread(v, at)
	case b != nil:
		filler.Bind(b)
	case d.written.run == nil:
		family.Unbound = d.fallback.run == nil && len(d.Symbols.Assigned(d.symbol).Entries) == 0
	case !d.written.perEntry:
		filler.Spread(d.written.run(f), d.written.node)
	}
	d.publish(f, value.OfFamily(family))
	d.Symbols.Assigned(d.symbol).Apply(family)
	if at == nil && d.Symbols.Binding(d.symbol) == nil && d.written.perEntry {
		fallback := family.Default
		family.Default = value.Value{}
		d.computeMissing(f, family, d.written)
		family.Default = fallback
	} else if d.fallback.perEntry {
		d.computeMissing(f, family, d.fallback)
	}
	return value.OfFamily(family)
}

func (d *dataDecl) computeMissing(f *frame, family *value.Family, s source) {
	d.Meter.CheckSize(family.Domain.Len(), d.head.Name)
	position := 0
	family.Unfinished = true
	d.run(f, func() bool {
		if mark := d.algebra.Mark(); family.At(position).Kind() == value.None {
			family.Put(position, d.entry(s.run(f), s.node))
			d.algebra.Release(mark)
		}
		position++
		return true
	})
	family.Unfinished = false
}

// override returns the whole value that let or -D gave a symbol, and where. The place is nil if neither did.
func (ev *Evaluator) override(id int) (value.Value, ast.Node) {
	if assigned := ev.Symbols.Assigned(id); assigned.At != nil {
		return assigned.Whole, assigned.At
	}
	return ev.defined(id)
}

func (ev *Evaluator) defined(id int) (value.Value, ast.Node) {
	e := ev.Symbols.Defined(id)
	if e == nil {
		return value.Value{}, nil
	}
	c := &compiler{Evaluator: ev, home: ev.Symbols.Main}
	run := c.expr(e)
	ev.Symbols.AddUses(id, c.uses...)
	return run(c.newFrame()), e
}
