package resolve

// Which statements may stand where.

import (
	"gdpl/ast"
	"gdpl/internal/habit"
	"gdpl/internal/token"
)

// place is the kind of body that a statement is in. "for" and "if" do not change it.
type place int

const (
	inFile place = iota
	inTemplate
	inDisjunction
	inDisjunct
)

func (p place) String() string {
	return [...]string{"a `for`, a `while` or an `if`", "a template", "a disjunction", "a disjunct"}[p]
}

// checkPlace reports whether a statement may stand where it does.
func (r *resolver) checkPlace(stmt ast.Stmt) bool {
	var allowed bool
	switch s := stmt.(type) {
	case *ast.For, *ast.If, *ast.Disjunct, *ast.Broken:
		return true
	case *ast.ExprStmt:
		if r.place == inDisjunct || r.place == inDisjunction || r.place == inFile && r.options.Interactive {
			return true
		}
		r.strayExpression(s)
		return false
	case *ast.Import, *ast.Data, *ast.Template:
		allowed = r.place == inFile && !r.nested
	case *ast.Objective, *ast.TableDecl:
		allowed = r.place == inFile || r.place == inTemplate
	case *ast.Plot:
		allowed = r.place == inFile
	case ast.Decl:
		allowed = r.place != inDisjunction
	default:
		allowed = r.place == inFile
	}
	if !allowed {
		keyword := stmt.Where()
		keyword.End = keyword.Start + token.First(keyword.Excerpt()).End
		d := r.errorf(keyword, "`%s` cannot stand inside %s", keyword.Excerpt(), r.place)
		if r.place == inDisjunction {
			d.Hint("a disjunction holds disjuncts: disjunct name { ... }")
		} else {
			d.Hint("move it to the top level of the file")
		}
	}
	return allowed
}

func (r *resolver) strayExpression(s *ast.ExprStmt) {
	x := s.X
	if generator, ok := x.(*ast.Generator); ok {
		x = generator.Body
	}
	hints := habit.InStatement(s.Excerpt())
	if first := token.First(s.Excerpt()); first.Kind == token.Name && r.lookup(first.Text) == nil {
		if hint := habit.OfName(first.Text); hint != "" && hints == nil {
			hints = []string{hint}
		}
		if _, alone := x.(*ast.Ident); alone && hints == nil {
			r.errorf(s, "`%s` does not start a statement", first.Text).Suggest("`%s`", first.Text, token.Texts(token.Declaration, token.Command, token.FreeCommand))
			return
		}
	}
	if hints != nil {
		r.errorf(s, "this is no statement").Hint("%s", hints[0])
		return
	}
	d := r.errorf(s, "an expression cannot stand alone here")
	if isFormula(x) || r.place == inTemplate {
		d.Hint("outside a disjunct, a constraint starts with `constraint:`")
	} else {
		d.Hint("to show its value, start with `print`; to go on from the line above, end that line with an operator")
	}
}

func isFormula(x ast.Expr) bool {
	switch x := x.(type) {
	case *ast.Compare:
		return true
	case *ast.Chain:
		return token.LevelOf(string(x.Ops[0])) < token.CompareLevel
	case *ast.Unary:
		return x.Op == "not"
	}
	return false
}
