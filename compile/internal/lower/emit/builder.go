// Package emit builds the IR. It turns conditions into rows and disjunctions, and auxiliaries into variables.
package emit

import (
	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Builder is a model under construction. It only grows, so a finished model may share its memory.
type Builder struct {
	ir.Model
	Algebra    *symbolic.Algebra
	LaterGoals []symbolic.Affine // the later objectives as written, with their auxiliaries

	meter       *budget.Meter
	sites       map[siteKey]ir.SiteID
	deepSites   int // of blocks within blocks
	definitions map[*symbolic.Auxiliary][]definition
	owners      map[ir.VarID]ir.DisjunctID // of the variables that disjuncts declare
	results     map[string]ir.VarID        // of the functions, by their keys

	lastMember []int32 // by origin: a position in members, plus one
	members    []member
	kept       []value.Value
}

// NewBuilder returns an empty model.
func NewBuilder(meter *budget.Meter, warn func(*diag.Diagnostic)) *Builder {
	b := &Builder{
		meter: meter, sites: map[siteKey]ir.SiteID{},
		definitions: map[*symbolic.Auxiliary][]definition{}, owners: map[ir.VarID]ir.DisjunctID{}, results: map[string]ir.VarID{},
	}
	b.Algebra, b.Objective.Origin = symbolic.NewAlgebra(&b.Model, meter, warn), ir.NoOrigin
	return b
}

type siteKey struct {
	site   ir.Site
	parent ir.SiteID
}

// Site is a statement that yields origins. It remembers where it last stood, which saves most look-ups.
type Site struct {
	ir.Site
	builder    *Builder
	parent, id ir.SiteID
}

// NewSite returns the site of a statement.
func NewSite(kind ir.SiteKind, name string, at ast.Node) *Site {
	return &Site{Site: ir.Site{Kind: kind, Name: name, Span: at.Where()}}
}

// SiteID enters a site under an origin's, unless it is there already.
func (b *Builder) SiteID(s *Site, under ir.OriginID) ir.SiteID {
	parent := ir.SiteID(-1)
	if under != ir.NoOrigin {
		parent = b.Origins[under].Site
	}
	if s.builder != b || s.parent != parent {
		key := siteKey{s.Site, parent}
		id, ok := b.sites[key]
		if !ok {
			id = b.AddSite(s.Site)
			b.sites[key] = id
			if s.Kind == ir.BlockSite && under != ir.NoOrigin {
				b.deepSites++
			}
		}
		s.builder, s.parent, s.id = b, parent, id
	}
	return s.id
}

// NewOrigin adds an instance of a site.
func (b *Builder) NewOrigin(s *Site, parent ir.OriginID, index []label.Label) ir.OriginID {
	b.Origins, b.Labels = budget.Grown(b.Origins, 1), budget.Grown(b.Labels, len(index))
	return b.AddOrigin(b.SiteID(s, parent), parent, index)
}

// helperOrigin adds the origin of something that the compiler made.
func (b *Builder) helperOrigin(name string, at ast.Node, parent ir.OriginID, index ...label.Label) ir.OriginID {
	return b.NewOrigin(&Site{Site: ir.Site{Kind: ir.HelperSite, Name: name, Span: at.Where()}}, parent, index)
}

// NewDisjunct adds a disjunct and its indicator.
func (b *Builder) NewDisjunct(origin ir.OriginID) ir.DisjunctID {
	b.Vars, b.Disjuncts = budget.Grown(b.Vars, 1), budget.Grown(b.Disjuncts, 1)
	return b.AddDisjunct(origin)
}

// NewDisjunction adds a disjunction whose members are still to come.
func (b *Builder) NewDisjunction(d ir.Disjunction) ir.DisjunctionID {
	b.Disjunctions = budget.Grown(b.Disjunctions, 1)
	return b.AddDisjunction(d, nil)
}

// SetMembers gives a disjunction its members.
func (b *Builder) SetMembers(id ir.DisjunctionID, members []ir.DisjunctID) {
	b.Disjunctions[id].Members = ir.Range{Start: int32(len(b.Members)), End: int32(len(b.Members) + len(members))}
	b.Members = append(budget.Grown(b.Members, len(members)), members...)
}

// OriginOf returns the origin of a variable, a disjunct, a disjunction or a block.
func (b *Builder) OriginOf(part value.Value) ir.OriginID {
	switch id := int(part.Num()); part.Kind() {
	case value.Variable:
		return b.Vars[id].Origin
	case value.Disjunct:
		return b.Disjuncts[id].Origin
	case value.Disjunction:
		return b.Disjunctions[id].Origin
	default:
		return ir.OriginID(id)
	}
}

// OwnName returns an origin's name and index, without those of its parents.
func (b *Builder) OwnName(origin ir.OriginID) string {
	return b.SiteOf(origin).Name + label.Subscript(b.IndexOf(origin))
}

// IsWithin reports whether an origin is another, or descends from it.
func (b *Builder) IsWithin(origin, ancestor ir.OriginID) bool {
	for origin != ancestor && origin != ir.NoOrigin {
		origin = b.Origins[origin].Parent
	}
	return origin == ancestor
}

// MemberTitle names a disjunct as seen from a disjunction that it stands in.
func (b *Builder) MemberTitle(d ir.Disjunction, id ir.DisjunctID) string {
	origin := b.Disjuncts[id].Origin
	if b.Origins[origin].Parent != d.Origin {
		return b.Name(origin)
	}
	return b.SiteOf(origin).Name + label.Subscript(b.IndexOf(origin))
}
