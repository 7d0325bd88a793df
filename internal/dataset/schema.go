// Package dataset is what the data readers hand the evaluator: the names a model declares, and values for them.
package dataset

import (
	"cmp"
	"slices"
)

// Kind is the sort of declaration that data can be bound to.
type Kind uint8

// The kinds of declaration.
const (
	Set Kind = iota
	Param
	Table
)

// String returns the keyword that declares the kind.
func (k Kind) String() string { return [...]string{"set", "param", "table"}[k] }

// Schema lists a model's top-level sets, params and tables, in the order of their declarations.
// A table's columns are listed under it, not as params of their own.
type Schema []Decl

// Decl is what can be told about a declaration before any data is read.
type Decl struct {
	Name    string
	Kind    Kind
	Index   []Domain // of a param or a family of sets: one for each clause of its index list
	Width   int      // of a set: the labels in one member, or 0 if the model does not show it
	Keys    []string // of a table: the names of its keys
	Columns []Column // of a table

	KeyColumns []Column // more about each of the Keys, or nil
	LeastWidth int      // of a set with no Width: a member has at least so many labels
}

// Arity returns the labels in a declaration's index, and whether the model shows that; if not, it is the least number.
func (d Decl) Arity() (labels int, known bool) {
	known = true
	for _, domain := range d.Index {
		labels += max(domain.Width, 1)
		known = known && domain.Width > 0
	}
	return labels, known
}

// Fields lists a table's keys, and then its columns.
func (d Decl) Fields() []Column {
	fields := make([]Column, len(d.Keys), len(d.Keys)+len(d.Columns))
	for i, key := range d.Keys {
		fields[i].Name = key
	}
	copy(fields, d.KeyColumns)
	return append(fields, d.Columns...)
}

// Headings lists the heading of each of a table's Fields.
func (d Decl) Headings() (wanted []string) {
	for _, column := range d.Fields() {
		wanted = append(wanted, cmp.Or(column.Heading, column.Name))
	}
	return wanted
}

// Domain is one clause of an index list.
type Domain struct {
	Set   string   // the set or table that it runs over, or "" if that is not a bare name
	Width int      // the labels in one member, or 0 if the model does not show it
	Names []string // of its labels, where the clause or a table names them
}

// Column is one key or value column of a table.
type Column struct {
	Name    string
	Heading string // "" if it stands under its own name

	Text     bool // its cells are never read as decimals or truths
	Optional bool // it has a default, so a file may lack it
	Labels   bool // the model uses its cells as labels, such as in an index
}

// Lookup finds the declaration of a name. A table's column is found as a param over that table.
func (s Schema) Lookup(name string) (Decl, bool) {
	for _, decl := range s {
		if decl.Name == name {
			return decl, true
		}
		for _, column := range decl.Columns {
			if column.Name == name {
				return Decl{Name: name, Kind: Param, Index: []Domain{{Set: decl.Name, Width: len(decl.Keys), Names: decl.Keys}}}, true
			}
		}
	}
	return Decl{}, false
}

// Names lists every name that data can be bound to.
func (s Schema) Names() []string {
	var names []string
	for _, decl := range s {
		names = append(names, decl.Name)
		for _, column := range decl.Columns {
			names = append(names, column.Name)
		}
	}
	return names
}

// Tables lists the tables.
func (s Schema) Tables() Schema {
	return slices.DeleteFunc(slices.Clone(s), func(d Decl) bool { return d.Kind != Table })
}

// Declared lists the names of the declarations, without the columns of tables.
func (s Schema) Declared() (names []string) {
	for _, decl := range s {
		names = append(names, decl.Name)
	}
	return names
}
