package resolve

import (
	"slices"
	"sync"

	"gdpl/ast"
	"gdpl/internal/token"
)

// wildcard may be bound any number of times.
const wildcard = "_"

type scope struct {
	parent  *scope
	span    ast.Span
	owner   *Symbol // whose members these are
	owns    bool    // declarations go here; otherwise it holds index names or parameters
	private bool    // its names are reached only through the owner, as a disjunction's are
	barrier bool    // index names within may hide the names outside, as in a template
	byName  map[string]*Symbol
	ordered []*Symbol
}

func (s *scope) add(symbol *Symbol) {
	if s.byName == nil {
		s.byName = map[string]*Symbol{}
	}
	if old := s.byName[symbol.Name]; old != nil {
		s.ordered = slices.DeleteFunc(s.ordered, func(other *Symbol) bool { return other == old })
	}
	s.byName[symbol.Name] = symbol
	s.ordered = append(s.ordered, symbol)
}

func (s *scope) all() []*Symbol { return slices.Clone(s.ordered) }

// predeclared holds the built-in functions, "result" and "pi". It is never changed.
var predeclared = sync.OnceValue(func() *scope {
	universe := builtIn(Builtin, token.Function)
	for _, symbol := range builtIn(Constant, token.Predeclared).ordered {
		if universe.add(symbol); symbol.Name == "result" {
			symbol.Kind, symbol.members = Result, builtIn(ResultField, token.ResultField)
		}
	}
	return universe
})

// rowFields holds the members of every constraint.
var rowFields = sync.OnceValue(func() *scope { return builtIn(ResultField, token.RowField) })

func builtIn(kind Kind, class token.Class) *scope {
	s := &scope{}
	for _, word := range token.Words(class) {
		s.add(&Symbol{Name: word.Text, Kind: kind, Word: word})
	}
	return s
}

// push opens a scope, until the function returned is called.
func (r *resolver) push(s *scope) (pop func()) {
	s.parent, r.scope = r.scope, s
	r.info.scopes = append(r.info.scopes, s)
	return func() { r.scope = s.parent }
}

// lookup finds what a name stands for in an expression. A name that only labels something gives way to any other.
func (r *resolver) lookup(name string) *Symbol {
	var label *Symbol
	for s := r.scope; s != nil; s = s.parent {
		switch symbol := s.byName[name]; {
		case symbol == nil || s.private || symbol.pending && !symbol.recurses:
		case symbol.Kind.isLabel():
			label = symbol
		default:
			return symbol
		}
	}
	if symbol := predeclared().byName[name]; symbol != nil {
		return symbol
	}
	return label
}

func (r *resolver) refer(span ast.Span, symbol *Symbol, declares bool) {
	r.info.References = append(r.info.References, Reference{span, symbol, declares})
}

// owning returns the scope that declarations go to.
func (r *resolver) owning() *scope {
	s := r.scope
	for !s.owns {
		s = s.parent
	}
	return s
}

// declare adds a name to its owner. The symbol is pending until the caller has read the rest of the declaration.
func (r *resolver) declare(name *ast.Ident, kind Kind, node ast.Node) *Symbol {
	home := r.owning()
	symbol := &Symbol{Kind: kind, Node: node, Owner: home.owner, branch: r.branch, pending: true}
	if name == nil {
		return symbol
	}
	symbol.Name, symbol.Span = name.Name, name.Span
	old := home.byName[name.Name]
	if parameter := home.parent; old == nil && parameter != nil && parameter.barrier && !kind.isLabel() {
		old = parameter.byName[name.Name]
	}
	switch {
	case old == nil || old.Kind == Unknown || old.Owner != home.owner || r.options.Interactive && home.parent == nil:
		home.add(symbol)
	case old.Kind == kind && old.branch != nil && old.branch.closed && r.branch != nil:
		// Both are under an "if", so the data may choose one of them.
		symbol, old.branch = old, r.branch
	default:
		r.errorf(name, "`%s` is already declared", name.Name).NoteAt(old.Span, "here, as %s", old.Kind.withArticle())
	}
	r.refer(name.Span, symbol, true)
	return symbol
}

// bind adds an index name or a template's parameter to the current scope.
func (r *resolver) bind(name *ast.Ident, kind Kind, node ast.Node) {
	if hidden := r.hiddenBy(name.Name); hidden != nil && name.Name != wildcard {
		d := r.errorf(name, "the %s `%s` would hide the %s of that name", kind, name.Name, hidden.Kind)
		d.NoteAt(hidden.Span, "which is declared here").Hint("give one of them another name")
	}
	symbol := &Symbol{Name: name.Name, Kind: kind, Span: name.Span, Node: node, Owner: r.scope.owner}
	r.scope.add(symbol)
	r.refer(name.Span, symbol, true)
}

// hiddenBy returns the user's name that a new index name would hide.
func (r *resolver) hiddenBy(name string) *Symbol {
	for s := r.scope; s != nil; s = s.parent {
		if symbol := s.byName[name]; symbol != nil && !s.private && !symbol.pending && symbol.Kind != Unknown {
			return symbol
		}
		if s.barrier {
			break
		}
	}
	return nil
}

// clauses opens a scope over a span, with the index names of some clauses, until the function returned is called.
func (r *resolver) clauses(span ast.Span, clauses []*ast.Clause) (pop func()) {
	if len(clauses) == 0 {
		return func() {}
	}
	pop = r.push(&scope{span: span})
	for _, clause := range clauses {
		r.expr(clause.Over)
		for _, name := range clause.Names {
			r.bind(name, Index, clause)
		}
		r.expr(clause.Filter)
	}
	return pop
}
