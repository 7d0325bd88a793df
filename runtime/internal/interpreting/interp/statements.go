package interp

import "gdpl/ast"

// visit calls a function on a statement and, through "for" and "if", on all that it may run.
func visit(stmt ast.Stmt, f func(ast.Stmt)) {
	f(stmt)
	var bodies []*ast.Body
	switch stmt := stmt.(type) {
	case *ast.For:
		bodies = []*ast.Body{stmt.Body}
	case *ast.If:
		bodies = []*ast.Body{stmt.Then, stmt.Else}
	}
	for _, body := range bodies {
		if body != nil {
			for _, inner := range body.Stmts {
				visit(inner, f)
			}
		}
	}
}

func contains(stmt ast.Stmt, wanted func(ast.Stmt) bool) (found bool) {
	visit(stmt, func(inner ast.Stmt) { found = found || wanted(inner) })
	return found
}

// all lists the statements of one kind that may run.
func all[T ast.Stmt](stmts []ast.Stmt) (found []T) {
	for _, stmt := range stmts {
		visit(stmt, func(inner ast.Stmt) {
			if wanted, ok := inner.(T); ok {
				found = append(found, wanted)
			}
		})
	}
	return found
}

func isCommand(stmt ast.Stmt) bool {
	switch stmt.(type) {
	case *ast.Solve, *ast.Print, *ast.Let, *ast.Fix, *ast.Unfix, *ast.Write, *ast.ExprStmt:
		return true
	}
	return false
}
