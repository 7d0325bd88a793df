package schema

import (
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/dataset"
)

func describe(column *ast.Column) dataset.Column {
	described := dataset.Column{Name: column.Name.Name, Text: column.Text, Optional: column.Default != nil}
	if column.Heading != nil {
		described.Heading = column.Heading.Value
	}
	return described
}

// learnUse notes the names whose entries are split, or stand where a label does, so that a reader does not take 1.10 or
// 1,2 in them for a number.
func (s *schema) learnUse(node ast.Node) {
	note := func(uses map[string]bool, args ...ast.Expr) {
		for _, arg := range args {
			if entry, ok := syntax.Unparen(arg).(*ast.Index); ok {
				uses[setName(entry)] = true
			}
		}
	}
	switch n := node.(type) {
	case *ast.Clause:
		for _, name := range n.Names {
			s.indices[name.Name] = true
		}
	case *ast.Index:
		note(s.asLabels, n.Args...)
	case *ast.Call:
		if setName(n.Func) == "split" && len(n.Args) > 0 {
			note(s.asTexts, n.Args[0])
		}
	case *ast.Compare:
		isIndex := func(e ast.Expr) bool { name, ok := e.(*ast.Ident); return ok && s.indices[name.Name] }
		if op := n.Ops[0]; op == "in" || op == "not in" || (op == "==" || op == "!=") && slices.ContainsFunc(n.Operands, isIndex) {
			note(s.asLabels, n.Operands...)
		}
	}
}
