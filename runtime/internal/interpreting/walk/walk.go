// Package walk answers questions about the statements that a file may run, from their syntax alone.
package walk

import "gdpl/ast"

// Visit calls a function on a statement and, through loops and "if", on all that it may run.
func Visit(stmt ast.Stmt, f func(ast.Stmt)) {
	f(stmt)
	var bodies []*ast.Body
	switch stmt := stmt.(type) {
	case *ast.For:
		bodies = []*ast.Body{stmt.Body}
	case *ast.While:
		bodies = []*ast.Body{stmt.Body}
	case *ast.If:
		bodies = []*ast.Body{stmt.Then, stmt.Else}
	}
	for _, body := range bodies {
		if body != nil {
			for _, inner := range body.Stmts {
				Visit(inner, f)
			}
		}
	}
}

// Contains reports whether a statement is, or may run, one that is wanted.
func Contains(stmt ast.Stmt, wanted func(ast.Stmt) bool) (found bool) {
	Visit(stmt, func(inner ast.Stmt) { found = found || wanted(inner) })
	return found
}

// All lists the statements of one kind that may run.
func All[T ast.Stmt](stmts []ast.Stmt) (found []T) {
	for _, stmt := range stmts {
		Visit(stmt, func(inner ast.Stmt) {
			if wanted, ok := inner.(T); ok {
				found = append(found, wanted)
			}
		})
	}
	return found
}

// IsCommand reports whether a statement does something, where a declaration says something.
func IsCommand(stmt ast.Stmt) bool {
	switch stmt.(type) {
	case *ast.Solve, *ast.Print, *ast.Let, *ast.Fix, *ast.Unfix, *ast.Drop, *ast.Solution, *ast.Write, *ast.ExprStmt:
		return true
	}
	return false
}

// NameOf returns the name that a declaration gives, or "".
func NameOf(decl ast.Decl) string {
	if name := decl.Header().Name; name != nil {
		return name.Name
	}
	return ""
}
