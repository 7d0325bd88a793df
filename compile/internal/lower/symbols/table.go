// Package symbols holds a program's top-level declarations: their names, who reads whom, the data given to them,
// and their values for as long as those hold. It evaluates nothing.
package symbols

import (
	"maps"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/diag"
	"gdpl/internal/label"
)

// Table is the symbols of a program, by id.
type Table struct {
	definitions
	Replace bool // a name that is declared again replaces the old one

	cache     []Cached
	users     [][]int // who reads each symbol. It is rebuilt on demand
	dropModel func()
}

// definitions is all that the user has said, and so all that Snapshot must save.
type definitions struct {
	All       []*Symbol // nil where one was dropped
	Main      *Namespace
	Modules   map[string]*Namespace // by path
	Imports   []*ast.Import
	Objective int // a symbol, or None

	bound   map[string]Binding
	defines map[string]ast.Expr
	lets    map[int]Assignments
}

// None is the id of no symbol.
const None = -1

// NewTable returns an empty table. It calls dropModel whenever it forgets the values that are parts of the model.
func NewTable(dropModel func()) *Table {
	return &Table{dropModel: dropModel, definitions: definitions{
		Main: NewNamespace(""), Modules: map[string]*Namespace{}, Objective: None,
		bound: map[string]Binding{}, defines: map[string]ast.Expr{}, lets: map[int]Assignments{},
	}}
}

// Snapshot returns a function that undoes every change made from now on.
func (t *Table) Snapshot() (restore func()) {
	saved := t.clone()
	return func() {
		main := t.Main // which keeps its address, as symbols and running statements point to it
		t.definitions = saved.clone()
		*main, t.Main = *t.Main, main
		t.Forget()
	}
}

func (d definitions) clone() definitions {
	d.All, d.Imports, d.Main = slices.Clone(d.All), slices.Clip(d.Imports), d.Main.clone()
	d.Modules, d.bound, d.defines, d.lets = maps.Clone(d.Modules), maps.Clone(d.bound), maps.Clone(d.defines), maps.Clone(d.lets)
	return d
}

// Add enters a declaration's names, so that it can refer to itself, and then has them compiled: a table's set
// first, and then its columns. If that fails, nothing changes.
func (t *Table) Add(like Symbol, compile func(ids []int)) {
	var undo []func()
	defer func() {
		for _, revert := range slices.Backward(undo) {
			revert()
		}
	}()
	var ids []int
	enter := func(name *ast.Ident, kind Kind) {
		s := like
		s.Ident, s.Kind = name, kind
		id, revert := t.enter(&s)
		ids, undo = append(ids, id), append(undo, revert)
		s.Table = ids[0]
	}
	known := len(t.All)
	enter(like.Decl.Header().Name, kindOf(like.Decl))
	if table, ok := like.Decl.(*ast.TableDecl); ok {
		for _, column := range table.Columns {
			enter(column.Name, Column)
		}
	}
	compile(ids)
	if undo, t.users = nil, nil; slices.Min(ids) < known {
		t.afterReplacing(ids)
	}
}

// enter gives a symbol its id: that of the one it replaces, or a new one. A statement that a loop runs again
// declares a new thing each time, and its name means the latest.
func (t *Table) enter(s *Symbol) (id int, undo func()) {
	id = len(t.All)
	name := ""
	if s.Ident != nil {
		name, s.Name = s.Ident.Name, s.Home.Prefix+s.Ident.Name
	}
	old, taken := s.Home.Names[name]
	if taken && (t.All[old].Decl != s.Decl || s.Scope == nil || t.All[old].Ident != s.Ident) {
		before := t.All[old]
		if t.Replace && (before.Decl != s.Decl || before.Ident == s.Ident) {
			t.All[old] = s
			return old, func() { t.All[old] = before }
		}
		if before.Scope == nil {
			fail.With(diag.Errorf(s.Span(), "%s is declared twice", name).NoteAt(before.Span(), "it is first declared here"))
		}
	}
	t.All, t.cache = append(t.All, s), append(t.cache, Cached{})
	if name != "" {
		s.Home.Names[name] = id
	}
	if name != "" && len(s.Scope.Labels()) > 0 {
		if s.rounds = (&rounds{byKey: map[string]int{}}); taken && t.All[old].rounds != nil {
			s.rounds = t.All[old].rounds
		}
		s.rounds.byKey[label.Subscript(s.Scope.Labels())] = id
	}
	return id, func() {
		t.All, t.cache = t.All[:id], t.cache[:id]
		if delete(s.Home.Names, name); taken {
			s.Home.Names[name] = old
		}
	}
}

// Round finds what a loop had declared under some of its values, by the time that it declared a symbol.
func (t *Table) Round(latest int, key []label.Label) (id int, ok bool) {
	all := t.All[latest].rounds
	id, ok = all.byKey[label.Subscript(key)]
	return id, ok && id <= latest && t.All[id] != nil && t.All[id].rounds == all
}

// afterReplacing drops what belonged to the old declarations, and lets a value that is written out take effect.
func (t *Table) afterReplacing(ids []int) {
	for id, s := range t.All {
		if s != nil && s.Kind == Column && t.All[s.Table].Decl != s.Decl {
			t.remove(id)
		}
	}
	for _, id := range ids {
		delete(t.lets, id)
	}
	if t.Objective != None && (t.All[t.Objective] == nil || t.All[t.Objective].Kind != Objective) {
		t.Objective = None
	}
	t.Forget()
}

// SetObjective puts an objective in the place of the one before, which stays only as a name.
func (t *Table) SetObjective(id int) {
	if old := t.Objective; old != None && old != id {
		if t.users = nil; t.All[old].Ident == nil || t.Replace && len(t.Users()[old]) == 0 {
			t.remove(old)
		}
		t.ForgetModel()
	}
	t.Objective = id
}

func (t *Table) remove(id int) {
	if s := t.All[id]; s.Ident != nil {
		delete(s.Home.Names, s.Ident.Name)
	}
	t.All[id], t.cache[id], t.users = nil, Cached{}, nil
	delete(t.lets, id)
	if t.Objective == id {
		t.Objective = None
	}
}

// Drop removes a symbol's declaration, unless another uses it.
func (t *Table) Drop(id int) error {
	decl := t.All[id].Decl
	var parts []int
	for part, s := range t.All {
		if s == nil || s.Decl != decl {
			continue
		}
		for _, user := range t.Users()[part] {
			if by := t.All[user]; by.Decl != decl {
				return diag.List{diag.Errorf(ast.Span{}, "%s is still in use", s.Name).NoteAt(by.Span(), "this uses it")}
			}
		}
		parts = append(parts, part)
	}
	for _, part := range parts {
		t.remove(part)
	}
	t.Forget()
	return nil
}
