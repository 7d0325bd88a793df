package symbols

// A set or a param takes its value from the first of: let, -D, a data file, the model.

import (
	"slices"

	"gdpl/ast"
	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Rank orders the sources of data files.
type Rank uint8

// The ranks: a file named on the command line beats one that the model names.
const (
	FromModel Rank = iota
	FromFlag
)

// Binding is what a data file gives a name. The zero Binding is nothing.
type Binding struct {
	*dataset.Binding
	Rank Rank
}

// Bind gives values to a namespace's names, declared or still to be. Of two bindings of one rank, the later wins.
func (t *Table) Bind(home *Namespace, bindings []*dataset.Binding, rank Rank) {
	for _, b := range bindings {
		if name := home.Prefix + b.Name; t.bound[name].Rank <= rank {
			t.bound[name] = Binding{b, rank}
		}
	}
}

// Bound returns what data files give a name.
func (t *Table) Bound(name string) Binding { return t.bound[name] }

// Binding returns what data files give a symbol, or nil.
func (t *Table) Binding(id int) *dataset.Binding {
	if id == None {
		return nil
	}
	return t.bound[t.All[id].Name].Binding
}

// Define gives a name an expression that beats every data file.
func (t *Table) Define(name string, e ast.Expr) { t.defines[name] = e }

// Defined returns the expression that Define gave a symbol, or nil.
func (t *Table) Defined(id int) ast.Expr {
	if id == None {
		return nil
	}
	return t.defines[t.All[id].Name]
}

// Assignments is what let has done to one symbol: perhaps a whole value, and then entries.
type Assignments struct {
	Whole   value.Value
	At      ast.Node // nil without a whole value
	Entries []Assignment
}

// Assignment is one entry's new value.
type Assignment struct {
	Key   []label.Label
	Value value.Value
}

// Assigned returns what let has done to a symbol.
func (t *Table) Assigned(id int) Assignments { return t.lets[id] }

// Assign replaces all that let has done to a symbol.
func (t *Table) Assign(id int, to Assignments) {
	t.lets[id], t.cache[id] = to, Cached{}
	t.forgetDependents(id)
}

// AssignEntries changes some entries of a symbol that has been evaluated.
func (t *Table) AssignEntries(id int, entries []Assignment) {
	assigned, current := t.lets[id], t.cache[id]
	assigned.Entries = append(assigned.Entries, entries...)
	if t.Assign(id, assigned); slices.Contains(t.All[id].uses, id) {
		return // its later entries follow from the earlier
	}
	if !current.owned {
		current.Value, current.owned = value.OfFamily(current.Value.Family().Clone()), true
	}
	t.cache[id] = current
	Assignments{Entries: entries}.Apply(current.Value.Family())
}

// Apply puts the entries into a family. It passes over those whose index has since left the domain.
func (a Assignments) Apply(family *value.Family) {
	for _, entry := range a.Entries {
		if position := family.Domain.Find(entry.Key); position >= 0 {
			family.Put(position, entry.Value)
		}
		family.Unbound = false
	}
}

// AwaitsData reports whether a set, param or table has no value from anywhere. That is an error only if it is used.
func (t *Table) AwaitsData(id int) bool {
	s, assigned := t.All[id], t.lets[id]
	if assigned.At != nil || assigned.Entries != nil || t.Defined(id) != nil || t.Binding(id) != nil {
		return false
	}
	switch decl := s.Decl.(type) {
	case *ast.SetDecl:
		return decl.Value == nil
	case *ast.ParamDecl:
		return decl.Value == nil && decl.Default == nil
	case *ast.TableDecl:
		if s.Kind == Column {
			return t.AwaitsData(s.Table)
		}
		return decl.Rows == nil
	}
	return false
}
