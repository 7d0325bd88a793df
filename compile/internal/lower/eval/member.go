package eval

import (
	"maps"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/diag"
	"gdpl/internal/value"
)

func (ev *Evaluator) memberName(name string) int32 {
	id, ok := ev.memberNames[name]
	if !ok {
		id = int32(len(ev.memberNames))
		ev.memberNames[name] = id
	}
	return id
}

// gatherMember files what a for loop declares under one indexed name, by the loop's values.
func (ev *Evaluator) gatherMember(name *ast.Ident, id int32, v value.Value) {
	gathered := ev.Builder.FindMember(ev.parent, id)
	if gathered.Kind() != value.Indexed || gathered.Family().Declared != name.Span {
		gathered = value.OfFamily(&value.Family{Name: name.Name, Declared: name.Span, Domain: &value.OrderedSet{}})
		ev.Builder.AddMember(ev.parent, id, gathered)
	}
	concrete.AddEntries(gathered.Family(), slices.Clone(ev.loopKey), emit.Instances(v))
}

func (c *compiler) member(e *ast.Member, solved bool) code {
	if name, ok := e.X.(*ast.Ident); ok && name.Name == "result" && !c.isDeclared("result") {
		c.solutionReads++
		return func(*frame) value.Value { return c.result.Field(e) }
	}
	base, name := c.reference(e.X, solved), c.memberName(e.Name.Name)
	return func(f *frame) value.Value {
		x := base(f)
		if x.Kind() == value.Selection {
			return symbolic.Each(x, func(picked value.Value) value.Value { return c.memberOf(c.Builder, picked, name, e) })
		}
		if isConstraint(x) && (e.Name.Name == "dual" || e.Name.Name == "slack") {
			if !solved {
				fail.With(diag.Errorf(e.Span, "%s is known only after a solve, so it can stand only in a command", fail.Excerpt(e)).
					Hint("to use it in the model, put it in a param: let price = %s", fail.Excerpt(e)))
			}
			return c.rowField(x, e)
		}
		if solved && c.Solution != nil {
			return c.memberOf(c.Solution.Builder, x, name, e)
		}
		return c.memberOf(c.Builder, x, name, e)
	}
}

func (ev *Evaluator) memberOf(b *emit.Builder, x value.Value, name int32, e *ast.Member) value.Value {
	if x.Kind() == value.Indexed {
		return ev.memberOfEach(b, x.Family(), name, e)
	}
	v := ev.lookUpMember(b, x, name, e)
	if v.Kind() == value.None {
		d := diag.Errorf(e.Name.Span, "%s has no member %s", b.Name(b.OriginOf(x)), e.Name.Name)
		if b == ev.Builder && b.IsWithin(ev.parent, b.OriginOf(x)) {
			d.Hint("inside it, only the members declared so far can be used")
		}
		fail.With(d.Suggest("%s", e.Name.Name, ev.namesOfMembers(b, x)))
	}
	return v
}

func (ev *Evaluator) lookUpMember(b *emit.Builder, x value.Value, name int32, e *ast.Member) value.Value {
	if x.Kind() != value.Disjunct && x.Kind() != value.Disjunction && x.Kind() != value.Block {
		fail.At(e, "%s has no members: it is %s", fail.Excerpt(e.X), fail.Describe(x))
	}
	v := b.FindMember(b.OriginOf(x), name)
	if v.Kind() == value.None && x.Kind() == value.Disjunction {
		return b.SharedMember(b.Disjunctions[int(x.Num())], e.Name)
	}
	return v
}

// memberOfEach gives store.spill the meaning of store[t].spill for every t that has one.
func (ev *Evaluator) memberOfEach(b *emit.Builder, parents *value.Family, name int32, e *ast.Member) value.Value {
	all := &value.Family{Name: parents.Name + "." + e.Name.Name, Declared: parents.Declared, Domain: &value.OrderedSet{}}
	found := false
	for position := range parents.Domain.Len() {
		v := emit.Instances(ev.lookUpMember(b, concrete.EntryAt(parents, position, e), name, e))
		if v.Kind() == value.None {
			continue
		}
		if all.Headings, found = parents.Headings, true; v.Kind() == value.Indexed {
			all.Headings = slices.Concat(parents.Headings, v.Family().Headings)
		}
		ev.Meter.Charge(1 + v.Len())
		concrete.AddEntries(all, parents.Domain.AppendMember(nil, position), v)
	}
	if !found && parents.Domain.Len() > 0 {
		return ev.memberOf(b, parents.At(0), name, e)
	}
	return value.OfFamily(all)
}

func (ev *Evaluator) namesOfMembers(b *emit.Builder, x value.Value) []string {
	lacks := func(name string) bool { return b.FindMember(b.OriginOf(x), ev.memberNames[name]).Kind() == value.None }
	return slices.DeleteFunc(slices.Sorted(maps.Keys(ev.memberNames)), lacks)
}
