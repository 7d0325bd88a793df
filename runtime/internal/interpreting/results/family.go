package results

import (
	"slices"
	"strconv"
	"strings"

	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/token"
	"gdpl/runtime/internal/files/sheet"
)

// Family is every instance of one variable or disjunction. What stands inside a block or a disjunct has a dotted
// name, such as store.spill, and the indices along the way, outermost first.
type Family struct {
	Name    string
	Entries []Entry

	first ir.OriginID
}

// Entry is one instance: a variable with its Value, or a disjunction with its Chosen members.
type Entry struct {
	Index  []label.Label
	Value  float64
	Chosen []Choice
}

// Choice is a member of a disjunction. Its share is 1, except in a relaxation.
type Choice struct {
	Name  string
	Share float64
}

// shareTolerance is the solver's integrality tolerance.
const shareTolerance = 1e-6

// ChosenNames lists the members that are wholly chosen.
func (e Entry) ChosenNames() []string {
	names := []string{}
	for _, choice := range e.Chosen {
		if choice.Share >= 1-shareTolerance {
			names = append(names, choice.Name)
		}
	}
	return names
}

// Variables lists the user's variables, without the compiler's own.
func (r *Result) Variables() []*Family {
	families := r.gather(ir.VarSite)
	for id, v := range r.Model.Vars {
		if r.Model.SiteOf(v.Origin).Kind == ir.VarSite {
			families.add(v.Origin, Entry{Value: r.Point[id]})
		}
	}
	return families.list
}

// LoneDisjuncts lists the indicators of the disjuncts that stand in no disjunction.
func (r *Result) LoneDisjuncts() []*Family {
	used := make([]bool, len(r.Model.Disjuncts))
	for _, member := range r.Model.Members {
		used[member] = true
	}
	families := r.gather(ir.DisjunctSite)
	for id, d := range r.Model.Disjuncts {
		if !used[id] && r.Model.SiteOf(d.Origin).Kind == ir.DisjunctSite {
			families.add(d.Origin, Entry{Value: r.Point[d.Indicator]})
		}
	}
	return families.list
}

// Disjunctions lists the user's disjunctions, without those that formulas, abs, min and max became.
func (r *Result) Disjunctions() []*Family {
	m := r.Model
	families := r.gather(ir.DisjunctionSite)
	for _, d := range m.Disjunctions {
		if m.SiteOf(d.Origin).Kind != ir.DisjunctionSite {
			continue
		}
		var entry Entry
		for _, id := range m.MembersOf(d) {
			member := m.Disjuncts[id]
			if share := r.Point[member.Indicator]; share > shareTolerance {
				entry.Chosen = append(entry.Chosen, Choice{Name: r.memberName(d, member), Share: share})
			}
		}
		families.add(d.Origin, entry)
	}
	return families.list
}

// memberName is left or job[2] for a disjunction's own member, and the whole name of one declared alone.
func (r *Result) memberName(d ir.Disjunction, member ir.Disjunct) string {
	m := r.Model
	if m.Origins[member.Origin].Parent == d.Origin {
		return m.SiteOf(member.Origin).Name + label.Subscript(m.IndexOf(member.Origin))
	}
	return m.Name(member.Origin)
}

// gatherer sorts entries into families, in the order of their declarations.
type gatherer struct {
	model  *ir.Model
	list   []*Family
	byName map[string]*Family
}

func (r *Result) gather(kind ir.SiteKind) *gatherer {
	g := &gatherer{model: r.Model, byName: map[string]*Family{}}
	for _, site := range r.Declared {
		if site.Kind == kind {
			g.family(site.Name)
		}
	}
	return g
}

func (g *gatherer) family(name string) *Family {
	family := g.byName[name]
	if family == nil {
		family = &Family{Name: name, first: ir.NoOrigin}
		g.byName[name], g.list = family, append(g.list, family)
	}
	return family
}

func (g *gatherer) add(origin ir.OriginID, entry Entry) {
	name, index := g.model.Path(origin)
	family := g.family(name)
	if family.first == ir.NoOrigin {
		family.first = origin
	}
	entry.Index = index
	family.Entries = append(family.Entries, entry)
}

// VariableTables gives a table for each variable and each lone disjunct.
func (r *Result) VariableTables() []sheet.Table {
	families := slices.Concat(r.Variables(), r.LoneDisjuncts())
	return r.tables(families, func(e Entry) label.Label { return label.OfNumber(e.Value) })
}

// DisjunctionTables gives a table of the chosen members for each disjunction.
func (r *Result) DisjunctionTables() []sheet.Table {
	return r.tables(r.Disjunctions(), func(e Entry) label.Label {
		names := make([]string, len(e.Chosen))
		for i, choice := range e.Chosen {
			names[i] = choice.Name
			if choice.Share < 1-shareTolerance {
				names[i] += " (" + strconv.FormatFloat(choice.Share, 'g', 3, 64) + ")"
			}
		}
		return label.Label{Kind: label.Text, Text: strings.Join(names, ", ")}
	})
}

func (r *Result) tables(families []*Family, cell func(Entry) label.Label) []sheet.Table {
	var tables []sheet.Table
	for _, family := range families {
		if len(family.Entries) == 0 {
			continue
		}
		table := sheet.Table{Name: family.Name, Keys: r.keys(family.first), Rows: make([]sheet.Row, len(family.Entries))}
		for i, entry := range family.Entries {
			table.Rows[i] = sheet.Row{Index: entry.Index, Value: cell(entry)}
			for len(table.Keys) < len(entry.Index) {
				table.Keys = append(table.Keys, "index"+strconv.Itoa(len(table.Keys)+1))
			}
		}
		tables = append(tables, table)
	}
	return tables
}

// keys gives a heading to each label along an origin's path.
func (r *Result) keys(id ir.OriginID) []string {
	m := r.Model
	parent, name, width := m.Origins[id].Parent, m.SiteOf(id).Name, len(m.IndexOf(id))
	var keys []string
	if parent != ir.NoOrigin {
		keys = r.keys(parent)
	} else if width > 0 && r.Headings != nil {
		if headings := r.Headings(name); len(headings) == width {
			return slices.Clone(headings)
		}
	}
	if names := indexNames(m.SiteOf(id).Span.Excerpt()); len(names) == width {
		return append(keys, names...)
	}
	for range width {
		keys = append(keys, "index"+strconv.Itoa(len(keys)+1))
	}
	return keys
}

// indexNames gives the first name of each clause in a declaration's index list: i and K for "var x[i in I, K]".
func indexNames(declaration string) (names []string) {
	tokens := token.Scan(declaration)
	if len(tokens) < 4 || !tokens[2].Is("[") {
		return nil
	}
	depth := 0
	for i, t := range tokens[2:] {
		switch before := tokens[i+1]; {
		case t.Is("[") || t.Is("(") || t.Is("{"):
			depth++
		case t.Is("]") || t.Is(")") || t.Is("}"):
			if depth--; depth == 0 {
				return names
			}
		case depth == 1 && t.Kind == token.Name && (before.Is("[") || before.Is(",")):
			names = append(names, t.Text)
		}
	}
	return names
}
