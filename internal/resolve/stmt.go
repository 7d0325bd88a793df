package resolve

import (
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/habit"
	"gdpl/internal/token"
)

func (r *resolver) statements(stmts []ast.Stmt) {
	for _, stmt := range stmts {
		if !r.checkPlace(stmt) {
			r.quiet++
			r.statement(stmt)
			r.quiet--
			continue
		}
		r.statement(stmt)
	}
}

func (r *resolver) statement(stmt ast.Stmt) {
	switch s := stmt.(type) {
	case ast.Decl:
		r.declaration(s)
	case *ast.Import:
		r.importFile(s)
	case *ast.Data:
		if s.Table != nil {
			r.tables = append(r.tables, s.Table)
		}
	case *ast.ExprStmt:
		r.bare(s.X)
	case *ast.For:
		defer r.clauses(s.Span, s.Clauses)()
		r.under(s.Body, r.branch)
	case *ast.While:
		r.expr(s.Cond)
		r.under(s.Body, r.branch)
	case *ast.If:
		r.expr(s.Cond)
		for _, body := range []*ast.Body{s.Then, s.Else} {
			b := &branch{}
			r.under(body, b)
			b.closed = true
		}
	case *ast.Broken:
		r.broken(s)
	default:
		r.command(stmt)
	}
}

// under resolves the body, if there is one, of a "for" or an "if".
func (r *resolver) under(body *ast.Body, b *branch) {
	if body == nil {
		return
	}
	nested, outer := r.nested, r.branch
	r.nested, r.branch = true, b
	r.statements(body.Stmts)
	r.nested, r.branch = nested, outer
}

// bare resolves an expression that stands alone: a member of a disjunction, a constraint, or a question in the REPL.
func (r *resolver) bare(x ast.Expr) {
	if generator, ok := x.(*ast.Generator); ok {
		defer r.clauses(generator.Span, generator.Clauses)()
		x = generator.Body
	}
	switch r.place {
	case inDisjunction:
		r.sharedDisjunct(x)
	case inFile:
		r.path(x) // the REPL shows any declaration
	default:
		r.expr(x)
	}
}

func (r *resolver) sharedDisjunct(x ast.Expr) {
	switch x.(type) {
	case *ast.Compare, *ast.Chain, *ast.Unary, *ast.Call:
		r.errorf(x, "a disjunction holds disjuncts, not constraints").Hint("put it in one: disjunct name { ... }")
		return
	}
	switch symbol := r.value(x); {
	case symbol == nil || symbol.Kind == Parameter || symbol.Kind == Unknown || symbol.Kind == Index:
	case symbol.Kind != Disjunct:
		d := r.errorf(x, "`%s` is %s, not a disjunct", symbol.Name, symbol.Kind.withArticle())
		d.Hint("a disjunction holds disjuncts: disjunct name { ... }")
	case r.owning().byName[symbol.Name] == nil:
		r.owning().add(symbol)
	}
}

func (r *resolver) command(stmt ast.Stmt) {
	switch s := stmt.(type) {
	case *ast.Solve:
		r.solve(s)
	case *ast.Print:
		r.exprs(s.Values...)
	case *ast.Write:
		r.exprs(s.Values...)
		r.expr(s.Path)
	case *ast.Let:
		defer r.clauses(s.Span, s.Clauses)()
		if target := r.target(s.Target); target != nil && !isData(target) && !slices.Contains([]Kind{Variable, Disjunct, Disjunction}, target.Kind) {
			r.errorf(s.Target, "`let` changes a param or a set, or starts a variable, and `%s` is %s", target.Name, target.Kind.withArticle())
		}
		r.expr(s.Value)
	case *ast.Fix:
		defer r.clauses(s.Span, s.Clauses)()
		r.fixed(s.Target)
		r.expr(s.Value)
	case *ast.Unfix:
		defer r.clauses(s.Span, s.Clauses)()
		r.fixed(s.Target)
	case *ast.Drop:
		defer r.clauses(s.Span, s.Clauses)()
		r.dropped(s.Target)
	case *ast.Solution:
		r.expr(s.Rank)
	}
}

func (r *resolver) dropped(x ast.Expr) {
	switch x.(type) {
	case *ast.Ident, *ast.Index, *ast.Member:
		if target := r.labelPath(x); target != nil && !slices.Contains([]Kind{Constraint, Disjunction, Block, Unknown}, target.Kind) {
			r.errorf(x, "only a constraint, a disjunction or a block can be dropped, and `%s` is %s", target.Name, target.Kind.withArticle())
		}
	default:
		r.errorf(x, "a name must stand here, with its index if it has one")
	}
}

// target resolves what a command changes.
func (r *resolver) target(x ast.Expr) *Symbol {
	switch x.(type) {
	case *ast.Ident, *ast.Index, *ast.Member:
		if symbol := r.value(x); symbol != nil && symbol.Kind != Unknown {
			return symbol
		}
	default:
		r.errorf(x, "a name must stand here, with its index if it has one")
	}
	return nil
}

func (r *resolver) fixed(x ast.Expr) {
	if target := r.target(x); target != nil && isData(target) {
		r.errorf(x, "only a variable or a disjunct can be fixed, and `%s` is %s", target.Name, target.Kind.withArticle()).
			Hint("to change it, use `let`")
	}
}

func (r *resolver) solve(s *ast.Solve) {
	given := map[string]bool{}
	for _, option := range s.Options {
		if option.Name.Name == "satisfy" {
			r.errorf(option.Name, "`satisfy` is no option of solve").Hint("%s: write `solve` alone", habit.OfName("satisfy"))
			continue
		}
		r.oneOf(option.Name, "option of solve", token.Texts(token.SolveOption))
		if given[option.Name.Name] {
			r.errorf(option.Name, "the option `%s` is given twice", option.Name.Name)
		}
		given[option.Name.Name] = true
		r.expr(option.Value)
	}
}

// oneOf checks that a word is among those that may stand in its place.
func (r *resolver) oneOf(word *ast.Ident, what string, choices []string) {
	if !slices.Contains(choices, word.Name) {
		suggest(r.errorf(word, "`%s` is no %s", word.Name, what), word.Name, choices)
	}
}

func suggest(d *diag.Diagnostic, word string, choices []string) {
	if d.Suggest("`%s`", word, choices).Notes == nil {
		d.Hint("choose from: %s", strings.Join(choices, ", "))
	}
}

// broken declares what a statement with a syntax error seems to declare, and binds what it can in its blocks.
func (r *resolver) broken(s *ast.Broken) {
	r.quiet++
	defer func() { r.quiet-- }()
	owner := &Symbol{Kind: Unknown}
	for _, name := range s.Names {
		if r.owning().byName[name.Name] == nil {
			owner = r.declare(name, Unknown, s)
			owner.pending = false
		}
	}
	defer r.push(&scope{span: s.Span})()
	for _, name := range s.Locals {
		if r.lookup(name.Name) == nil {
			r.bind(name, Index, s)
		}
	}
	inside, owns := map[string]place{"disjunction": inDisjunction, "disjunct": inDisjunct, "template": inTemplate}[s.Keyword]
	for _, body := range s.Bodies {
		if owns {
			r.body(owner, body, inside)
		} else {
			r.under(body, &branch{closed: true})
		}
	}
	if owner.members != nil {
		owner.members.owner = &Symbol{pending: true} // its members may not all be known
	}
}
