package output

// One instance of a constraint, written as its source is but with the data's numbers: s[2] + 5 <= 12.

import (
	"context"
	"errors"
	"strings"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// shownTerms is how much of a sum or a list is written out.
const shownTerms = 6

var errEnough = errors.New("enough is written")

// Instances writes out those of some origins that are instances of a top-level constraint. The variables must have no
// values, as after a solve that found none: what can be evaluated is taken for data.
func (view View) Instances(ctx context.Context, stmts []ast.Stmt, m *ir.Model, origins []ir.OriginID) map[ir.OriginID]string {
	wanted := map[ast.Span]map[string]ir.OriginID{}
	for _, origin := range origins {
		if span := m.SiteOf(origin).Span; m.Origins[origin].Parent == ir.NoOrigin {
			if wanted[span] == nil {
				wanted[span] = map[string]ir.OriginID{}
			}
			wanted[span][label.Subscript(m.IndexOf(origin))] = origin
		}
	}
	texts := map[ir.OriginID]string{}
	for _, stmt := range stmts {
		if c, ok := stmt.(*ast.Constraint); ok && wanted[c.Span] != nil {
			_ = view.Evaluator.Each(ctx, c.Index, nil, func(scope *compile.Scope) error { // what fails is left unwritten
				if origin, ok := wanted[c.Span][label.Subscript(view.indexOf(ctx, c.Index, scope))]; ok {
					texts[origin] = view.substitute(ctx, c.Body, scope)
				}
				return nil
			})
		}
	}
	return texts
}

// substitute writes an expression with a value for each part of it that is data.
func (view View) substitute(ctx context.Context, x ast.Expr, scope *compile.Scope) string {
	if v, err := view.Evaluator.Eval(ctx, x, scope); err == nil && !v.IsCollection() && (v.Kind() != value.Truth || !isComparison(x)) {
		return v.Quoted()
	}
	part := func(x ast.Expr) string { return view.substitute(ctx, x, scope) }
	switch x := x.(type) {
	case *ast.Paren:
		return "(" + part(x.X) + ")"
	case *ast.Unary:
		return strings.Replace(string(x.Op), "not", "not ", 1) + part(x.X)
	case *ast.Chain:
		return joinOperands(x.Operands, x.Ops, part)
	case *ast.Compare:
		return joinOperands(x.Operands, x.Ops, part)
	case *ast.Member:
		return part(x.X) + "." + x.Name.Name
	case *ast.Index:
		return part(x.X) + "[" + view.list(ctx, x.Args, scope, ", ") + "]"
	case *ast.Generator:
		return view.list(ctx, []ast.Expr{x}, scope, "; ")
	case *ast.Call:
		return x.Func.Where().Excerpt() + "(" + view.list(ctx, x.Args, scope, ", ") + ")"
	case *ast.Choice:
		holds, err := view.Evaluator.Eval(ctx, x.Cond, scope)
		if err != nil {
			return "if " + part(x.Cond) + " then " + part(x.Then) + " else " + part(x.Else)
		}
		if holds.Num() != 0 {
			return "(" + part(x.Then) + ")"
		}
		return "(" + part(x.Else) + ")"
	}
	return strings.Join(strings.Fields(x.Where().Excerpt()), " ")
}

func isComparison(x ast.Expr) bool {
	_, ok := x.(*ast.Compare)
	return ok
}

func joinOperands(operands []ast.Expr, ops []ast.Op, part func(ast.Expr) string) string {
	text := part(operands[0])
	for i, op := range ops {
		if i == 2*shownTerms {
			return text + " ..."
		}
		text += " " + string(op) + " " + part(operands[i+1])
	}
	return text
}

// list writes some items, and the first instances of the generators among them.
func (view View) list(ctx context.Context, items []ast.Expr, scope *compile.Scope, separator string) string {
	var parts []string
	err := view.each(ctx, items, scope, func(x ast.Expr, scope *compile.Scope) error {
		if len(parts) == shownTerms {
			return errEnough
		}
		parts = append(parts, view.substitute(ctx, x, scope))
		return nil
	})
	if err != nil {
		parts = append(parts, "...")
	}
	return strings.Join(parts, separator)
}
