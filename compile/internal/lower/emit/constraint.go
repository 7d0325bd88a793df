package emit

import (
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Constraint is what one run of a named constraint's declaration has stated. It keeps next to nothing for an instance:
// those are found among the origins, if a command ever asks.
type Constraint struct {
	Name       *ast.Ident
	Headings   []string
	Comparison bool // it is a comparison or a chain of them, so it has limits

	site     *Site
	builder  *Builder
	parent   ir.OriginID
	from, to int // the origins that were added meanwhile
	skipped  int // the labels of enclosing loops, which each origin's index starts with

	mirrored  map[ir.OriginID]bool
	limits    map[ir.OriginID][]Limit
	evident   []Instance // those that hold whatever the variables are, and so have no origin
	instances value.Value
}

// Instance is a constraint at one index.
type Instance struct {
	*Constraint
	Origin   ir.OriginID // NoOrigin if it holds whatever the variables are
	Slack    float64     // of such a one
	Mirrored bool        // its row has the sides swapped, as that of 2 <= x does
	Limits   []Limit     // as written, if it holds auxiliaries, which its rows only estimate or take apart

	index  []label.Label
	before int // the next origin
}

// Limit relates some terms to zero.
type Limit struct {
	symbolic.Affine
	Relation concrete.Relation
}

// Begin starts the record of a constraint that stands under a parent, in loops with so many labels.
func (c *Constraint) Begin(b *Builder, s *Site, parent ir.OriginID, loopLabels int) {
	c.builder, c.site, c.parent, c.skipped, c.from = b, s, parent, loopLabels, len(b.Origins)
}

// Note records what an instance's rows will not show of its condition.
func (c *Constraint) Note(origin ir.OriginID, holds symbolic.Condition) {
	if !c.Comparison || holds.Formula == nil {
		return
	}
	if holds.Mirrored {
		if c.mirrored == nil {
			c.mirrored = map[ir.OriginID]bool{}
		}
		c.mirrored[origin] = true
	}
	parts := []symbolic.Condition{holds}
	if holds.IsAnd() {
		parts = holds.Parts
	}
	if !slices.ContainsFunc(parts, func(part symbolic.Condition) bool { return len(part.Terms) > 0 && part.Terms[0].Var < 0 }) {
		return
	}
	if c.limits == nil {
		c.limits = map[ir.OriginID][]Limit{}
	}
	for _, part := range parts {
		if part.Form == symbolic.ComparisonForm {
			c.limits[origin] = append(c.limits[origin], Limit{symbolic.Affine{Terms: slices.Clone(part.Terms), Constant: part.Constant}, part.Relation})
		}
	}
}

// NoteEvident records an instance that needs no row. It keeps the index.
func (c *Constraint) NoteEvident(index []label.Label, slack float64) {
	c.evident = append(c.evident, Instance{Constraint: c, Origin: ir.NoOrigin, Slack: slack, index: index, before: len(c.builder.Origins)})
}

// End returns the constraint as a value.
func (c *Constraint) End() value.Value {
	c.to = len(c.builder.Origins)
	return value.OfPart(value.Constraint, 0, c)
}

// Instances turns a constraint into its one instance, or a family of them. It returns any other value as it is.
func Instances(v value.Value) value.Value {
	if v.Kind() != value.Constraint {
		return v
	}
	c, ok := v.Ref().(*Constraint)
	if !ok {
		return v
	}
	if c.instances.Kind() == value.None {
		c.instances = c.gather()
	}
	return c.instances
}

func (c *Constraint) gather() value.Value {
	b, evident := c.builder, c.evident
	family := &value.Family{Name: c.Name.Name, Declared: c.Name.Span, Headings: c.Headings, Domain: &value.OrderedSet{}}
	all := value.OfFamily(family)
	add := func(instance Instance) {
		if v := value.OfPart(value.Constraint, 0, &instance); len(instance.index) == 0 {
			all = v
		} else {
			concrete.AddEntries(family, instance.index, v)
		}
	}
	for id := c.from; id <= c.to; id++ {
		for ; len(evident) > 0 && evident[0].before <= id; evident = evident[1:] {
			add(evident[0])
		}
		if origin := ir.OriginID(id); id < c.to && b.Origins[id].Parent == c.parent && b.SiteOf(origin) == c.site.Site {
			add(Instance{Constraint: c, Origin: origin, Mirrored: c.mirrored[origin], Limits: c.limits[origin], index: b.IndexOf(origin)[c.skipped:]})
		}
	}
	return all
}

// Unfolded returns the origin of what a row is a case of, as a >= c is of max(a, b) >= c, or else the row's own.
func Unfolded(m *ir.Model, origin ir.OriginID) ir.OriginID {
	for site := m.SiteOf(origin); site.Kind == ir.HelperSite && (site.Name == "case" || site.Name == "or"); site = m.SiteOf(origin) {
		origin = m.Origins[origin].Parent
	}
	return origin
}
