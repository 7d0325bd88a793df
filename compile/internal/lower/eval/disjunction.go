package eval

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// choice is a disjunction whose members are being gathered.
type choice struct {
	method  ir.Method
	m       float64
	parts   uint16
	members []ir.DisjunctID
	shared  bool // some member was declared alone, and so may be listed twice
}

func (c *compiler) disjunctDecl(decl *ast.Disjunct, at target) code {
	r, s := c.repetition(&decl.Head, at), emit.NewSite(ir.DisjunctSite, at.name, decl)
	listed, body := c.body.inDisjunction, c.bodyIn(bodyContext{}, decl.Body)
	create := func(_ *frame, key []label.Label) value.Value {
		id := c.Builder.NewDisjunct(c.instance(s, key))
		if listed {
			c.choice.members = append(c.choice.members, id)
		} else if c.owner != ir.Global {
			c.Builder.Nest(id, c.owner)
		}
		return symbolic.OfDisjunct(id)
	}
	return r.instances(create, func(f *frame, v value.Value) {
		outer := c.owner
		c.owner = ir.DisjunctID(v.Num())
		c.ancestors = append(c.ancestors, c.owner)
		c.within(c.Builder.OriginOf(v), body, f)
		c.owner, c.ancestors = outer, c.ancestors[:len(c.ancestors)-1]
	})
}

func (c *compiler) disjunctionDecl(decl *ast.Disjunction, at target) code {
	r, s := c.repetition(&decl.Head, at), emit.NewSite(ir.DisjunctionSite, at.name, decl)
	method, argument := c.method(decl)
	body := c.bodyIn(bodyContext{inDisjunction: true}, decl.Body)
	create := func(f *frame, key []label.Label) value.Value {
		d := ir.Disjunction{Owner: c.owner, Inclusive: decl.Inclusive, Method: method}
		argument(f, &d)
		d.Origin = c.instance(s, key)
		return value.OfPart(value.Disjunction, float64(c.Builder.NewDisjunction(d)), nil)
	}
	var spare *choice // of the instance before, so that an instance costs no allocations
	run := r.instances(create, func(f *frame, v value.Value) {
		id, outer, own := ir.DisjunctionID(v.Num()), c.choice, spare
		if spare = nil; own == nil {
			own = &choice{}
		}
		d := c.Builder.Disjunctions[id]
		*own, c.choice = choice{method: d.Method, m: d.M, parts: d.Parts, members: own.members[:0]}, own
		c.within(d.Origin, body, f)
		c.Builder.SetMembers(id, own.distinctMembers())
		c.choice, spare = outer, own
	})
	return func(f *frame) value.Value {
		c.Builder.SiteID(s, c.parent) // so that explain lists it even if it has no instances
		return run(f)
	}
}

func (ch *choice) distinctMembers() []ir.DisjunctID {
	if !ch.shared {
		return ch.members
	}
	seen := make(map[ir.DisjunctID]bool, len(ch.members))
	return slices.DeleteFunc(ch.members, func(id ir.DisjunctID) bool {
		repeated := seen[id]
		seen[id] = true
		return repeated
	})
}

// method returns what follows "using", and a function that gives an instance the number in its brackets.
func (c *compiler) method(decl *ast.Disjunction) (ir.Method, func(*frame, *ir.Disjunction)) {
	method := ir.Auto
	if decl.Method != nil {
		var ok bool
		if method, ok = ir.ParseMethod(decl.Method.Name); !ok {
			fail.At(decl.Method, "unknown method %s", decl.Method.Name)
		}
	}
	if decl.M == nil {
		return method, func(*frame, *ir.Disjunction) {}
	}
	run := c.expr(decl.M)
	return method, func(f *frame, d *ir.Disjunction) {
		switch number := concrete.Number(run(f), decl.M); method.Entry().Argument {
		case "M":
			if d.M = number; number <= 0 || math.IsInf(number, 0) {
				fail.At(decl.M, "M must be positive and finite, not %s", label.FormatNumber(number))
			}
		case "P":
			if number < 1 || number != math.Floor(number) {
				fail.At(decl.M, "P must be a whole number of at least 1, not %s", label.FormatNumber(number))
			}
			d.Parts = uint16(min(number, math.MaxUint16))
		default:
			fail.At(decl.M, "`%s` takes no number", method)
		}
	}
}

// sharedMembers compiles the listing, in a disjunction, of disjuncts that were declared alone.
func (c *compiler) sharedMembers(e ast.Expr) action {
	list := c.items([]ast.Expr{e})
	return func(f *frame) {
		list.each(f, func(o operand) bool {
			c.listMember(o.run(f), o.node)
			return true
		})
	}
}

func (ev *Evaluator) listMember(v value.Value, at ast.Node) {
	switch id := ir.DisjunctID(v.Num()); v.Kind() {
	case value.Disjunct:
		if slices.Contains(ev.ancestors, id) {
			fail.At(at, "%s cannot be a member of a disjunction inside itself", fail.Excerpt(at))
		}
		ev.choice.members, ev.choice.shared = append(ev.choice.members, id), true
	case value.Indexed, value.List, value.Tuple:
		ev.Meter.CheckWork(float64(v.Len()), at)
		for i := range v.Len() {
			ev.Meter.Charge(1)
			ev.listMember(concrete.ItemAt(v, i, at), at)
		}
	default:
		d := diag.Errorf(at.Where(), "a disjunction holds disjuncts, but %s is %s", fail.Excerpt(at), fail.Describe(v))
		fail.With(d.Hint("put a constraint inside one, as in `disjunct name { ... }`"))
	}
}
