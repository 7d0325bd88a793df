package lower

import (
	"context"
	"maps"
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/compile/internal/lower/describe"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/schema"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/dataset"
)

// Names lists the top-level names and the modules, in alphabetical order.
func (p *Program) Names() []string { return p.symbols.Main.AllNames() }

// Statements returns the model's imports and its live declarations, in order.
func (p *Program) Statements() []ast.Stmt {
	var stmts []ast.Stmt
	for _, stmt := range p.symbols.Imports {
		stmts = append(stmts, stmt)
	}
	seen := map[ast.Decl]bool{}
	for _, s := range p.symbols.All {
		if s != nil && s.Home.Prefix == "" && !seen[s.Decl] {
			stmts, seen[s.Decl] = append(stmts, s.Decl), true
		}
	}
	return stmts
}

// Members lists what may follow a dot after a path of names without indices, such as "route.sea".
func (p *Program) Members(path string) []string {
	parts, home := strings.Split(path, "."), p.symbols.Main
	for len(parts) > 0 && home.Modules[parts[0]] != nil {
		home, parts = home.Modules[parts[0]], parts[1:]
	}
	if len(parts) == 0 {
		return home.AllNames()
	}
	id, ok := home.Names[parts[0]]
	if !ok {
		if path == "result" && p.ev.Solution != nil {
			return p.ev.Solution.Fields()
		}
		return nil
	}
	members := map[string]ast.Decl{parts[0]: p.symbols.All[id].Decl}
	for _, part := range parts {
		decl := members[part]
		members = map[string]ast.Decl{}
		home = p.collectMembers(members, home, decl)
	}
	return slices.Sorted(maps.Keys(members))
}

// collectMembers finds the declarations inside another, and returns the namespace that they are written in.
func (p *Program) collectMembers(members map[string]ast.Decl, home *symbols.Namespace, decl ast.Decl) *symbols.Namespace {
	var body *ast.Body
	switch decl := decl.(type) {
	case *ast.Disjunction:
		body = decl.Body
	case *ast.Disjunct:
		body = decl.Body
	case *ast.Block:
		if id, ok := home.Find(decl.Use.Func.Where().Excerpt()); ok && p.symbols.All[id].Kind == symbols.Template {
			body, home = p.symbols.All[id].Decl.(*ast.Template).Body, p.symbols.All[id].Home
		}
	}
	for i := 0; body != nil && i < len(body.Stmts); i++ {
		syntax.Holds(body.Stmts[i], func(stmt ast.Stmt) bool {
			if inner, ok := stmt.(ast.Decl); ok && inner.Header().Name != nil {
				members[inner.Header().Name.Name] = inner
			}
			return false
		})
	}
	return home
}

// Describe shows what a declaration has become: its size, and its first values, bounds or rows.
func (p *Program) Describe(ctx context.Context, name string) (text string, err error) {
	err = p.ev.Guard(ctx, func() {
		id, ok := p.symbols.Main.Find(name)
		if !ok {
			fail.With(fail.UnknownName(ast.Span{}, name, p.Names()))
		}
		if s := p.symbols.All[id]; s.Kind == symbols.Template || p.symbols.AwaitsData(id) {
			text = s.Decl.Where().Excerpt()
		} else {
			v := p.ev.Value(id, ast.Span{})
			text = describe.Symbol(p.ev.Builder, s, v)
		}
	})
	return text, err
}

// Schema lists the names so far to which data can be bound.
func (p *Program) Schema() dataset.Schema { return schema.Of(p.Statements()) }
