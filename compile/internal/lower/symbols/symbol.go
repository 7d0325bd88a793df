package symbols

import (
	"maps"
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/internal/value"
)

// Kind is what a symbol declares.
type Kind uint8

// The kinds.
const (
	Set Kind = iota
	Param
	Keys // the set of a table
	Column
	Template
	Variable
	Expression
	Objective
	Structure // a constraint, disjunct, disjunction or block
)

// IsData reports whether data files and let can give a symbol of the kind its value.
func (k Kind) IsData() bool { return k <= Column }

// InModel reports whether evaluating a symbol of the kind adds to the model.
func (k Kind) InModel() bool { return k >= Variable }

// Symbol is a top-level declaration, or one column of a table.
type Symbol struct {
	Name   string // with its module's prefix; "" if it has none
	Ident  *ast.Ident
	Kind   Kind
	Decl   ast.Decl
	Home   *Namespace
	Scope  *Scope
	Solves int // how many came before it
	Table  int // of a column
	Run    func() value.Value

	uses   []int   // in order
	rounds *rounds // if a loop declared it
}

// rounds is the symbols that one declaration in a loop has made, by the loop's values.
type rounds struct{ byKey map[string]int }

// Rounds counts the times that a loop has declared the symbol's name.
func (s *Symbol) Rounds() int {
	if s.rounds == nil {
		return 0
	}
	return len(s.rounds.byKey)
}

func kindOf(decl ast.Decl) Kind {
	switch decl.(type) {
	case *ast.SetDecl:
		return Set
	case *ast.ParamDecl:
		return Param
	case *ast.TableDecl:
		return Keys
	case *ast.Template:
		return Template
	case *ast.VarDecl:
		return Variable
	case *ast.ExprDecl:
		return Expression
	case *ast.Objective:
		return Objective
	default:
		return Structure
	}
}

// Span returns the place of the name, or else of the declaration.
func (s *Symbol) Span() ast.Span {
	if s.Ident != nil {
		return s.Ident.Span
	}
	return s.Decl.Where()
}

// Namespace is the top-level names of one file.
type Namespace struct {
	Prefix  string // "" for the model itself, else "module."
	Names   map[string]int
	Modules map[string]*Namespace
	Loading bool
}

// NewNamespace returns a namespace with no names.
func NewNamespace(prefix string) *Namespace {
	return &Namespace{Prefix: prefix, Names: map[string]int{}, Modules: map[string]*Namespace{}}
}

func (n *Namespace) clone() *Namespace {
	return &Namespace{Prefix: n.Prefix, Names: maps.Clone(n.Names), Modules: maps.Clone(n.Modules)}
}

// Find returns the symbol of a name, which may be a module's.
func (n *Namespace) Find(name string) (int, bool) {
	if module, rest, ok := strings.Cut(name, "."); ok && n.Modules[module] != nil {
		return n.Modules[module].Find(rest)
	}
	id, ok := n.Names[name]
	return id, ok
}

// AllNames lists the names and the modules, in alphabetical order.
func (n *Namespace) AllNames() []string {
	return slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(n.Names)), maps.Keys(n.Modules))))
}
