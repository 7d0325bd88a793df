// Package schema finds, from the syntax alone, what data a model takes.
package schema

import (
	"gdpl/ast"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/dataset"
)

// Of lists the names to which data can be bound, from the syntax alone.
func Of(stmts []ast.Stmt) dataset.Schema {
	s := &schema{entered: map[string]bool{}, widths: map[string]int{}, least: map[string]int{}}
	s.asTexts, s.asLabels, s.indices = map[string]bool{}, map[string]bool{}, map[string]bool{}
	s.add(stmts)
	for i := range s.decls {
		decl := &s.decls[i]
		if decl.Kind == dataset.Set && decl.Width == 0 {
			decl.Width, decl.LeastWidth = s.widths[decl.Name], s.least[decl.Name]
		}
		for j, column := range decl.Columns {
			decl.Columns[j].Text, decl.Columns[j].Labels = column.Text || s.asTexts[column.Name], s.asLabels[column.Name]
		}
		for j := range decl.Index {
			if domain := &decl.Index[j]; domain.Width == 0 {
				domain.Width = s.widths[domain.Set]
			}
		}
	}
	return s.decls
}

type schema struct {
	decls   dataset.Schema
	entered map[string]bool
	widths  map[string]int // of sets' members, where the model shows it
	least   map[string]int // where it shows only a tuple, whose items may be tuples themselves

	asTexts, asLabels, indices map[string]bool // names, by how the model uses them
}

func (s *schema) add(stmts []ast.Stmt) {
	for _, stmt := range stmts {
		syntax.EachPart(stmt, s.learn)
		switch stmt := stmt.(type) {
		case *ast.SetDecl:
			width := s.width(stmt.Value)
			if s.enter(dataset.Decl{Name: stmt.Name.Name, Kind: dataset.Set, Index: s.domains(stmt.Index), Width: width}); width > 0 {
				s.widths[stmt.Name.Name] = width
			}
		case *ast.ParamDecl:
			s.enter(dataset.Decl{Name: stmt.Name.Name, Kind: dataset.Param, Index: s.domains(stmt.Index)})
		case *ast.TableDecl:
			s.addTable(stmt)
		case *ast.If:
			for _, branch := range []*ast.Body{stmt.Then, stmt.Else} {
				if branch != nil {
					s.add(branch.Stmts)
				}
			}
		}
	}
}

func (s *schema) enter(decl dataset.Decl) {
	if !s.entered[decl.Name] {
		s.decls, s.entered[decl.Name] = append(s.decls, decl), true
	}
}

func (s *schema) addTable(stmt *ast.TableDecl) {
	decl := dataset.Decl{Name: stmt.Name.Name, Kind: dataset.Table, Keys: syntax.Names(stmt.Keys)}
	for _, column := range stmt.Columns {
		decl.Columns = append(decl.Columns, describe(column))
	}
	for _, key := range stmt.KeyColumns {
		decl.KeyColumns = append(decl.KeyColumns, describe(key))
	}
	s.enter(decl)
	s.widths[decl.Name] = len(decl.Keys)
}

// learn notes what "(i, j) in Arcs" shows of the width of Arcs, as a clause or as a test.
func (s *schema) learn(node ast.Node) {
	s.learnUse(node)
	switch n := node.(type) {
	case *ast.Clause:
		if name := setName(n.Over); name != "" && len(n.Names) > 1 && s.widths[name] == 0 {
			s.widths[name] = len(n.Names)
		}
	case *ast.Compare:
		if tuple, ok := n.Operands[0].(*ast.Tuple); ok && (n.Ops[0] == "in" || n.Ops[0] == "not in") {
			name := setName(n.Operands[1])
			s.least[name] = max(s.least[name], len(tuple.Items))
		}
	}
}

// setName returns the name of a set, or of the family that it is one of, or else "".
func setName(e ast.Expr) string {
	if entry, ok := e.(*ast.Index); ok {
		e = entry.X
	}
	if name, ok := e.(*ast.Ident); ok {
		return name.Name
	}
	return ""
}

func (s *schema) domains(clauses []*ast.Clause) []dataset.Domain {
	var domains []dataset.Domain
	for _, cl := range clauses {
		domain := dataset.Domain{Width: s.width(cl.Over)}
		if name, ok := cl.Over.(*ast.Ident); ok {
			domain.Set = name.Name
		}
		if len(cl.Names) > 0 {
			domain.Names = syntax.Names(cl.Names)
		}
		if table, ok := s.decls.Lookup(domain.Set); ok && table.Kind == dataset.Table && len(cl.Names) != len(table.Keys) {
			domain.Names = table.Keys
		}
		if domain.Width == 0 && len(cl.Names) > 1 {
			domain.Width = len(cl.Names)
		}
		domains = append(domains, domain)
	}
	return domains
}

// width returns the number of labels in a member of a set, or 0 if the syntax does not show it.
func (s *schema) width(e ast.Expr) int {
	switch e := syntax.Unparen(e).(type) {
	case *ast.Ident:
		return s.widths[e.Name]
	case *ast.Set:
		if len(e.Items) > 0 {
			return literalWidth(e.Items[0])
		}
	case *ast.Chain:
		if e.Ops[0] == ".." {
			return 1
		}
		total := 0
		for _, operand := range e.Operands {
			width := s.width(operand)
			if e.Ops[0] == "*" == (width == 0) {
				return width
			}
			total += width
		}
		return total
	}
	return 0
}

func literalWidth(e ast.Expr) int {
	switch e := syntax.Unparen(e).(type) {
	case *ast.Number, *ast.Text, *ast.Unary:
		return 1
	case *ast.Tuple:
		for _, item := range e.Items {
			if literalWidth(item) != 1 {
				return 0
			}
		}
		return len(e.Items)
	default:
		return 0
	}
}
