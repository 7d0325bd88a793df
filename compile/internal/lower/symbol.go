package lower

import (
	"context"
	"maps"
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

type symbolKind uint8

const (
	setSymbol symbolKind = iota
	paramSymbol
	tableSymbol
	columnSymbol
	templateSymbol
	varSymbol
	exprSymbol
	objectiveSymbol
	structureSymbol // a constraint, disjunct, disjunction or block
)

func (k symbolKind) inModel() bool { return k >= varSymbol }

// symbol is a top-level declaration, or one column of a table.
type symbol struct {
	name     string // with its module's prefix; "" if it has none
	ident    *ast.Ident
	kind     symbolKind
	decl     ast.Decl
	home     *namespace
	scope    *Scope
	solution *solution // the last one when it was declared
	table    int       // of a column
	rounds   *rounds   // if a loop declared it
	uses     []int
	run      func() value.Value
}

func (s *symbol) span() ast.Span {
	if s.ident != nil {
		return s.ident.Span
	}
	return s.decl.Where()
}

// namespace is the top-level names of one file.
type namespace struct {
	prefix  string // "" for the model itself, else "module."
	names   map[string]int
	modules map[string]*namespace
	loading bool
}

func newNamespace(prefix string) *namespace {
	return &namespace{prefix: prefix, names: map[string]int{}, modules: map[string]*namespace{}}
}

func (n *namespace) clone() *namespace {
	return &namespace{prefix: n.prefix, names: maps.Clone(n.names), modules: maps.Clone(n.modules)}
}

// find returns the symbol of a name, which may be a module's.
func (n *namespace) find(name string) (int, bool) {
	if module, rest, ok := strings.Cut(name, "."); ok && n.modules[module] != nil {
		return n.modules[module].find(rest)
	}
	id, ok := n.names[name]
	return id, ok
}

// Declare adds a declaration or an import. Only an assertion is evaluated at once. If it fails, nothing changes.
func (p *Program) Declare(ctx context.Context, stmt ast.Stmt, scope *Scope) error {
	return p.guard(ctx, func() { p.declare(p.main, stmt, scope) })
}

func (p *Program) declare(home *namespace, stmt ast.Stmt, scope *Scope) {
	switch stmt := stmt.(type) {
	case *ast.Import:
		p.importModule(home, stmt)
	case *ast.Assert:
		c := p.commandCompiler(home, scope)
		check := c.assertion(stmt)
		p.inScope(scope, func() { check(c.newFrame()) })
	case *ast.Plot:
	case ast.Decl:
		p.addSymbols(home, stmt, scope)
		p.users, p.outdated = nil, true
	default:
		p.failf(stmt, "expected a declaration")
	}
}

// addSymbols enters a declaration's names, so that it can refer to itself, and compiles it.
func (p *Program) addSymbols(home *namespace, decl ast.Decl, scope *Scope) {
	var undo []func()
	var ids []int
	enter := func(name *ast.Ident, kind symbolKind) {
		s := &symbol{ident: name, kind: kind, decl: decl, home: home, scope: scope, solution: p.solution}
		id, revert := p.enter(s)
		ids, undo = append(ids, id), append(undo, revert)
		s.table = ids[0]
	}
	known := len(p.symbols)
	f := p.attempt(func() {
		enter(decl.Header().Name, kindOf(decl))
		if table, ok := decl.(*ast.TableDecl); ok {
			for _, column := range table.Columns {
				enter(column.Name, columnSymbol)
			}
		}
		for _, id := range ids {
			p.compileSymbol(id)
		}
		if p.symbols[ids[0]].kind == objectiveSymbol {
			p.setObjective(ids[0])
		}
	})
	if f != nil {
		for _, revert := range slices.Backward(undo) {
			revert()
		}
		panic(f)
	}
	if slices.Min(ids) < known {
		p.afterReplacing(ids)
	}
}

// enter gives a symbol its id: that of the one it replaces, or a new one. A statement that a loop runs again
// declares a new thing each time, and its name means the latest.
func (p *Program) enter(s *symbol) (id int, undo func()) {
	id = len(p.symbols)
	name := ""
	if s.ident != nil {
		name, s.name = s.ident.Name, s.home.prefix+s.ident.Name
	}
	old, taken := s.home.names[name]
	if taken && (p.symbols[old].decl != s.decl || s.scope == nil || p.symbols[old].ident != s.ident) {
		before := p.symbols[old]
		if p.options.Replace && (before.decl != s.decl || before.ident == s.ident) {
			p.symbols[old] = s
			return old, func() { p.symbols[old] = before }
		}
		if before.scope == nil {
			p.fail(diag.Errorf(s.span(), "%s is declared twice", name).NoteAt(before.span(), "it is first declared here"))
		}
	}
	p.symbols, p.values = append(p.symbols, s), append(p.values, cached{})
	if name != "" {
		s.home.names[name] = id
	}
	if name != "" && len(s.scope.labels()) > 0 {
		if s.rounds = (&rounds{byKey: map[string]int{}}); taken && p.symbols[old].rounds != nil {
			s.rounds = p.symbols[old].rounds
		}
		s.rounds.byKey[label.Subscript(s.scope.key)] = id
	}
	return id, func() {
		p.symbols, p.values = p.symbols[:id], p.values[:id]
		if delete(s.home.names, name); taken {
			s.home.names[name] = old
		}
	}
}

// afterReplacing drops what belonged to the old declarations, and lets a value that is written out take effect.
func (p *Program) afterReplacing(ids []int) {
	for id, s := range p.symbols {
		if s != nil && s.kind == columnSymbol && p.symbols[s.table].decl != s.decl {
			p.remove(id)
		}
	}
	for _, id := range ids {
		delete(p.lets, id)
	}
	if p.objective >= 0 && (p.symbols[p.objective] == nil || p.symbols[p.objective].kind != objectiveSymbol) {
		p.objective = -1
	}
	p.forget()
}

func (p *Program) setObjective(id int) {
	if p.objective >= 0 && p.objective != id {
		old, s := p.symbols[p.objective], p.symbols[id]
		if !p.options.Replace && old.solution == s.solution && old.scope == nil && !p.skippedChange {
			p.failSecondObjective(s.span(), old.span())
		}
		if old.ident == nil || p.options.Replace && len(p.usersOf(p.objective)) == 0 {
			p.remove(p.objective)
		}
		p.forgetModel()
	}
	p.objective = id
}

func (p *Program) failSecondObjective(at, first ast.Span) {
	p.fail(diag.Errorf(at, "a model has one objective").NoteAt(first, "the first is here"))
}

func (p *Program) usersOf(id int) []int {
	p.users = nil
	return p.usersOfSymbols()[id]
}

func (p *Program) remove(id int) {
	if s := p.symbols[id]; s.ident != nil {
		delete(p.namespaceOf(s).names, s.ident.Name)
	}
	p.symbols[id], p.values[id] = nil, cached{}
	delete(p.lets, id)
	if p.objective == id {
		p.objective = -1
	}
}

// namespaceOf allows for a snapshot having put a copy in the place of the model's own names.
func (p *Program) namespaceOf(s *symbol) *namespace {
	if s.home.prefix == "" {
		return p.main
	}
	return s.home
}

// Drop removes a declaration that no other uses.
func (p *Program) Drop(name string) error {
	id, ok := p.main.names[name]
	if !ok {
		return diag.List{unknownName(ast.Span{}, name, p.Names())}
	}
	decl := p.symbols[id].decl
	var parts []int
	for part, s := range p.symbols {
		if s == nil || s.decl != decl {
			continue
		}
		for _, user := range p.usersOf(part) {
			if by := p.symbols[user]; by.decl != decl {
				return diag.List{diag.Errorf(ast.Span{}, "%s is still in use", s.name).NoteAt(by.span(), "this uses it")}
			}
		}
		parts = append(parts, part)
	}
	for _, part := range parts {
		p.remove(part)
	}
	p.outdated = true
	p.forget()
	return nil
}

func kindOf(decl ast.Decl) symbolKind {
	switch decl.(type) {
	case *ast.SetDecl:
		return setSymbol
	case *ast.ParamDecl:
		return paramSymbol
	case *ast.TableDecl:
		return tableSymbol
	case *ast.Template:
		return templateSymbol
	case *ast.VarDecl:
		return varSymbol
	case *ast.ExprDecl:
		return exprSymbol
	case *ast.Objective:
		return objectiveSymbol
	default:
		return structureSymbol
	}
}

func (p *Program) compileSymbol(id int) {
	s := p.symbols[id]
	c := &compiler{Program: p, home: s.home, scope: s.scope, result: s.solution}
	at := target{name: s.name, symbol: id, publish: func(_ *frame, v value.Value) { p.values[id].value = v }}
	var run code
	switch decl := s.decl.(type) {
	case *ast.Template:
		run = c.template(decl)
	case *ast.TableDecl:
		run = c.tablePart(decl, at, s.ident)
	default:
		run = c.declaration(decl, at)
	}
	if s.kind == columnSymbol {
		c.uses = append(c.uses, s.table)
	}
	slices.Sort(c.uses)
	s.uses = slices.Compact(c.uses)
	s.run = func() value.Value { return run(c.newFrame()) }
}
