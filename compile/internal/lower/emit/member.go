package emit

import (
	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// member is a name declared in a disjunct, a disjunction or a block. It holds no pointers, as there are millions.
type member struct {
	name     int32
	previous int32 // the parent's member before this one, plus one
	id       int32 // of a disjunct or disjunction, or else a position in the builder's kept values
	kind     value.Kind
}

// AddMember files a value under a parent, by the number of its name.
func (b *Builder) AddMember(parent ir.OriginID, name int32, v value.Value) {
	if missing := int(parent) + 1 - len(b.lastMember); missing > 0 {
		b.lastMember = append(budget.Grown(b.lastMember, missing), make([]int32, missing)...)
	}
	m := member{name: name, previous: b.lastMember[parent], id: int32(v.Num()), kind: v.Kind()}
	if m.kind != value.Disjunct && m.kind != value.Disjunction {
		m.id, b.kept = int32(len(b.kept)), append(b.kept, v)
	}
	b.members = append(budget.Grown(b.members, 1), m)
	b.lastMember[parent] = int32(len(b.members))
}

// FindMember returns a parent's latest member of a name, or None.
func (b *Builder) FindMember(parent ir.OriginID, name int32) value.Value {
	if int(parent) >= len(b.lastMember) {
		return value.Value{}
	}
	for at := b.lastMember[parent]; at > 0; at = b.members[at-1].previous {
		if m := b.members[at-1]; m.name == name && m.kind != value.Disjunct && m.kind != value.Disjunction {
			return b.kept[m.id]
		} else if m.name == name {
			return value.OfPart(m.kind, float64(m.id), nil)
		}
	}
	return value.Value{}
}

// SharedMember finds, among a disjunction's members, those that were declared alone under a name.
func (b *Builder) SharedMember(d ir.Disjunction, name *ast.Ident) value.Value {
	family := &value.Family{Name: name.Name, Declared: name.Span, Domain: &value.OrderedSet{}}
	for _, id := range b.MembersOf(d) {
		origin := b.Disjuncts[id].Origin
		if b.SiteOf(origin).Name != name.Name {
			continue
		}
		if len(b.IndexOf(origin)) == 0 {
			return symbolic.OfDisjunct(id)
		}
		concrete.AddEntries(family, b.IndexOf(origin), symbolic.OfDisjunct(id))
	}
	if family.Domain.Len() == 0 {
		return value.Value{}
	}
	return value.OfFamily(family)
}
