package lower

import (
	"slices"

	"gdpl/ast"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// world is a model under construction. It only grows, so a finished model may share its memory.
type world struct {
	ir.Model
	sites     map[siteKey]ir.SiteID
	helpers   []*helper
	keptTerms int // in named expressions
	deepSites int // of blocks within blocks

	ownVariables map[ir.VarID]ownVariable

	lastMember []int32 // by origin: a position in members, plus one
	members    []member
	kept       []value.Value
}

type siteKey struct {
	site   ir.Site
	parent ir.SiteID
}

// site is a statement that yields origins. It remembers where it last stood, which saves most look-ups.
type site struct {
	ir.Site
	world      *world
	parent, id ir.SiteID
}

func newSite(kind ir.SiteKind, name string, at ast.Node) *site {
	return &site{Site: ir.Site{Kind: kind, Name: name, Span: at.Where()}}
}

func (p *Program) needWorld() {
	if p.world == nil {
		p.world = &world{sites: map[siteKey]ir.SiteID{}, ownVariables: map[ir.VarID]ownVariable{}}
		p.world.Objective.Origin = ir.NoOrigin
	}
}

// size counts origins too, since empty blocks and true constraints add nothing else.
func (w *world) size() int { return max(len(w.Vars)+len(w.Rows)+len(w.Terms), len(w.Origins)) }

func (w *world) siteID(s *site, under ir.OriginID) ir.SiteID {
	parent := ir.SiteID(-1)
	if under != ir.NoOrigin {
		parent = w.Origins[under].Site
	}
	if s.world != w || s.parent != parent {
		key := siteKey{s.Site, parent}
		id, ok := w.sites[key]
		if !ok {
			id = w.AddSite(s.Site)
			w.sites[key] = id
			if s.Kind == ir.BlockSite && under != ir.NoOrigin {
				w.deepSites++
			}
		}
		s.world, s.parent, s.id = w, parent, id
	}
	return s.id
}

func (w *world) newOrigin(s *site, parent ir.OriginID, index []label.Label) ir.OriginID {
	w.Origins, w.Labels = grown(w.Origins, 1), grown(w.Labels, len(index))
	return w.AddOrigin(w.siteID(s, parent), parent, index)
}

// instance adds the origin of one instance of a declaration.
func (p *Program) instance(s *site, key []label.Label) ir.OriginID {
	if len(p.loopKey) > 0 {
		key = slices.Concat(p.loopKey, key)
	}
	p.charge(1)
	return p.world.newOrigin(s, p.parent, key)
}

// helperOrigin adds the origin of something that the compiler made.
func (w *world) helperOrigin(name string, at ast.Node, parent ir.OriginID, index ...label.Label) ir.OriginID {
	return w.newOrigin(&site{Site: ir.Site{Kind: ir.HelperSite, Name: name, Span: at.Where()}}, parent, index)
}

func (w *world) newDisjunct(origin ir.OriginID) ir.DisjunctID {
	w.Vars, w.Disjuncts = grown(w.Vars, 1), grown(w.Disjuncts, 1)
	return w.AddDisjunct(origin)
}

func (w *world) newDisjunction(d ir.Disjunction, members []ir.DisjunctID) ir.DisjunctionID {
	w.Disjunctions, w.Members = grown(w.Disjunctions, 1), grown(w.Members, len(members))
	return w.AddDisjunction(d, members)
}

// newRow adds a row whose terms are in normal form already.
func (w *world) newRow(row ir.Row, terms []ir.Term) {
	row.Terms.Start = int32(len(w.Terms))
	w.Terms = append(grown(w.Terms, len(terms)), terms...)
	row.Terms.End = int32(len(w.Terms))
	w.Rows = append(grown(w.Rows, 1), row)
}

// grown makes room by doubling. Append's gentler growth would copy a large model five times over.
func grown[T any](items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	return append(make([]T, 0, 2*len(items)+more), items...)
}

// extent is the lengths of a world's slices.
type extent struct{ vars, rows, terms, disjuncts, disjunctions, members, origins, labels, names int }

func (w *world) extent() extent {
	return extent{
		len(w.Vars), len(w.Rows), len(w.Terms), len(w.Disjuncts), len(w.Disjunctions), len(w.Members),
		len(w.Origins), len(w.Labels), len(w.members),
	}
}

// reserve makes room for the growth since an extent to be repeated some more times.
func (w *world) reserve(since extent, times float64) {
	w.Vars, w.Rows = reserved(w.Vars, since.vars, times), reserved(w.Rows, since.rows, times)
	w.Terms, w.Labels = reserved(w.Terms, since.terms, times), reserved(w.Labels, since.labels, times)
	w.Disjuncts, w.Members = reserved(w.Disjuncts, since.disjuncts, times), reserved(w.Members, since.members, times)
	w.Disjunctions = reserved(w.Disjunctions, since.disjunctions, times)
	w.Origins, w.members = reserved(w.Origins, since.origins, times), reserved(w.members, since.names, times)
}

func reserved[T any](items []T, since int, times float64) []T {
	more := int(float64(len(items)-since) * times)
	if len(items)+more <= cap(items) {
		return items
	}
	return append(make([]T, 0, max(len(items)+more, 2*len(items))), items...)
}

func ofVariable(id ir.VarID) value.Value      { return value.OfPart(value.Variable, float64(id), nil) }
func ofDisjunct(id ir.DisjunctID) value.Value { return value.OfPart(value.Disjunct, float64(id), nil) }

// originOf returns the origin of a variable, a disjunct, a disjunction or a block.
func (w *world) originOf(part value.Value) ir.OriginID {
	switch id := int(part.Num()); part.Kind() {
	case value.Variable:
		return w.Vars[id].Origin
	case value.Disjunct:
		return w.Disjuncts[id].Origin
	case value.Disjunction:
		return w.Disjunctions[id].Origin
	default:
		return ir.OriginID(id)
	}
}

// variableOf returns a variable's id, or a disjunct's indicator.
func (w *world) variableOf(part value.Value) ir.VarID {
	if part.Kind() == value.Disjunct {
		return w.Disjuncts[int(part.Num())].Indicator
	}
	return ir.VarID(part.Num())
}

// ownName returns an origin's name and index, without those of its parents.
func (p *Program) ownName(origin ir.OriginID) string {
	return p.world.SiteOf(origin).Name + label.Subscript(p.world.IndexOf(origin))
}

func (p *Program) finishModel() *ir.Model {
	model := p.world.Derive()
	p.warnOfOwnVariables(model)
	p.applyFixes(model)
	return model
}

// isWithin reports whether an origin is another, or descends from it.
func (w *world) isWithin(origin, ancestor ir.OriginID) bool {
	for origin != ancestor && origin != ir.NoOrigin {
		origin = w.Origins[origin].Parent
	}
	return origin == ancestor
}
