// Package syntax answers questions about a tree that need no evaluation.
package syntax

import (
	"slices"

	"gdpl/ast"
)

// Unparen strips the parentheses around an expression.
func Unparen(e ast.Expr) ast.Expr {
	for {
		inner, ok := e.(*ast.Paren)
		if !ok {
			return e
		}
		e = inner.X
	}
}

// PartsOf returns the operands of an expression that binds no names, or else nil.
func PartsOf(e ast.Expr) []ast.Expr {
	switch e := e.(type) {
	case *ast.Paren:
		return []ast.Expr{e.X}
	case *ast.Unary:
		return []ast.Expr{e.X}
	case *ast.Member:
		return []ast.Expr{e.X}
	case *ast.Index:
		return append([]ast.Expr{e.X}, e.Args...)
	case *ast.Tuple:
		return e.Items
	case *ast.Chain:
		return e.Operands
	case *ast.Compare:
		return e.Operands
	default:
		return nil
	}
}

// Holds reports whether a statement, or one in its branches or its loop, passes a test.
func Holds(stmt ast.Stmt, test func(ast.Stmt) bool) bool {
	inBody := func(body *ast.Body) bool {
		return body != nil && slices.ContainsFunc(body.Stmts, func(inner ast.Stmt) bool { return Holds(inner, test) })
	}
	switch stmt := stmt.(type) {
	case *ast.For:
		return inBody(stmt.Body)
	case *ast.While:
		return inBody(stmt.Body)
	case *ast.If:
		return inBody(stmt.Then) || inBody(stmt.Else)
	default:
		return test(stmt)
	}
}

// Declares reports whether a statement holds a declaration or an import.
func Declares(stmt ast.Stmt) bool {
	return Holds(stmt, func(stmt ast.Stmt) bool {
		_, isDecl := stmt.(ast.Decl)
		_, isImport := stmt.(*ast.Import)
		return isDecl || isImport
	})
}

// Changes reports whether a statement holds a let or a solve.
func Changes(stmt ast.Stmt) bool {
	return Holds(stmt, func(stmt ast.Stmt) bool {
		_, isLet := stmt.(*ast.Let)
		_, isSolve := stmt.(*ast.Solve)
		return isLet || isSolve
	})
}

// EachPart visits a statement or an expression and its parts, but not those of a template, whose sets are its own.
func EachPart(node ast.Node, visit func(ast.Node)) {
	if node == nil {
		return
	}
	visit(node)
	clauses, exprs, bodies := contentsOf(node)
	if decl, ok := node.(ast.Decl); ok {
		clauses = decl.Header().Index
	}
	for _, cl := range clauses {
		visit(cl)
		exprs = append(slices.Clip(exprs), cl.Over, cl.Filter)
	}
	for _, e := range exprs {
		EachPart(e, visit)
	}
	for _, body := range bodies {
		for i := 0; body != nil && i < len(body.Stmts); i++ {
			EachPart(body.Stmts[i], visit)
		}
	}
}

func contentsOf(node ast.Node) (clauses []*ast.Clause, exprs []ast.Expr, bodies []*ast.Body) {
	switch n := node.(type) {
	case *ast.Generator:
		clauses, exprs = n.Clauses, []ast.Expr{n.Body}
	case *ast.Map:
		clauses, exprs = n.Clauses, n.Values
	case *ast.List:
		exprs = n.Items
	case *ast.Set:
		exprs = n.Items
	case *ast.Call:
		exprs = n.Args
	case *ast.Choice:
		exprs = []ast.Expr{n.Cond, n.Then, n.Else}
	case ast.Expr:
		exprs = PartsOf(n)
	case *ast.For:
		clauses, bodies = n.Clauses, []*ast.Body{n.Body}
	case *ast.While:
		exprs, bodies = []ast.Expr{n.Cond}, []*ast.Body{n.Body}
	case *ast.Objective:
		exprs = append([]ast.Expr{n.Value}, n.Later...)
	case *ast.If:
		exprs, bodies = []ast.Expr{n.Cond}, []*ast.Body{n.Then, n.Else}
	case *ast.Disjunction:
		bodies = []*ast.Body{n.Body}
	case *ast.Disjunct:
		bodies = []*ast.Body{n.Body}
	case *ast.Print:
		exprs = n.Values
	default:
		exprs = []ast.Expr{MainExpr(node)}
	}
	return clauses, exprs, bodies
}

// MainExpr returns the expression that a simple statement is about, or nil.
func MainExpr(node ast.Node) ast.Expr {
	switch n := node.(type) {
	case *ast.SetDecl:
		return n.Value
	case *ast.ParamDecl:
		return n.Value
	case *ast.ExprDecl:
		return n.Value
	case *ast.VarDecl:
		return n.Lower
	case *ast.Constraint:
		return n.Body
	case *ast.Assert:
		return n.Body
	case *ast.ExprStmt:
		return n.X
	default:
		return nil
	}
}

// IsInjective reports whether a comprehension is sure to have a member for each step, as {(i, j) for i in I, j in J} is.
func IsInjective(e *ast.Set) bool {
	if len(e.Items) != 1 {
		return false
	}
	generator, ok := e.Items[0].(*ast.Generator)
	if !ok {
		return false
	}
	parts := []ast.Expr{generator.Body}
	if tuple, ok := generator.Body.(*ast.Tuple); ok {
		parts = tuple.Items
	}
	return !slices.ContainsFunc(generator.Clauses, func(cl *ast.Clause) bool {
		return len(cl.Names) != 1 || !slices.ContainsFunc(parts, func(part ast.Expr) bool { return part.Where().Excerpt() == cl.Names[0].Name })
	})
}

// AppendConjuncts appends the single comparisons that an `and` joins.
func AppendConjuncts(conjuncts []*ast.Compare, e ast.Expr) []*ast.Compare {
	switch e := Unparen(e).(type) {
	case *ast.Compare:
		if len(e.Ops) == 1 {
			return append(conjuncts, e)
		}
	case *ast.Chain:
		if e.Ops[0] == "and" {
			for _, part := range e.Operands {
				conjuncts = AppendConjuncts(conjuncts, part)
			}
		}
	}
	return conjuncts
}

// Names returns the texts of some names.
func Names(idents []*ast.Ident) []string {
	names := make([]string, len(idents))
	for i, ident := range idents {
		names[i] = ident.Name
	}
	return names
}
