package emit

import (
	"gdpl/ast"
	"gdpl/internal/ir"
	"gdpl/internal/label"
)

// Fixes holds variables and indicators at values. They are kept by name, and so outlive a change of the model.
type Fixes map[Path]Fix

// Path is an origin's name and index, in a form that can be a map key.
type Path struct{ name, index string }

// Fix is the value that a command holds a variable at.
type Fix struct {
	Value float64
	At    ast.Span
}

// PathOf names a variable.
func (b *Builder) PathOf(id ir.VarID) Path {
	name, index := b.Path(b.Vars[id].Origin)
	return Path{name, label.Subscript(index)}
}

// Finish returns the model so far, with a row for each fixed variable that it still has.
func (b *Builder) Finish(fixes Fixes) *ir.Model {
	m := b.Derive()
	m.Later = b.Later
	if len(fixes) == 0 {
		return m
	}
	names, wanted, sites := map[string]bool{}, map[ir.SiteID]bool{}, map[ir.Site]ir.SiteID{}
	for name := range fixes {
		names[name.name] = true
	}
	for id, v := range m.Vars {
		site := m.Origins[v.Origin].Site
		if _, known := wanted[site]; !known {
			wanted[site] = names[b.PathOf(ir.VarID(id)).name] && m.Sites[site].Kind != ir.HelperSite
		}
		if !wanted[site] {
			continue
		}
		if held, ok := fixes[b.PathOf(ir.VarID(id))]; ok {
			name, index := m.Path(v.Origin)
			command := ir.Site{Kind: ir.FixSite, Name: name, Span: held.At}
			if _, known := sites[command]; !known {
				sites[command] = m.AddSite(command)
			}
			row := ir.Row{Lower: held.Value, Upper: held.Value, Owner: ir.Global, Origin: m.AddOrigin(sites[command], ir.NoOrigin, index)}
			m.AddRow(row, []ir.Term{{Var: ir.VarID(id), Coef: 1}})
		}
	}
	return m
}
