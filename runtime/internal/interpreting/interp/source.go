package interp

import (
	"path/filepath"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/runtime/internal/files/data"
)

// source is a data file, named by a statement or by a flag.
type source struct {
	path, table string
	rank        compile.Rank
	span        ast.Span // zero for a flag
}

func sourceOf(stmt *ast.Data) source {
	s := source{path: beside(stmt.Span, stmt.Path.Value), rank: compile.FromModel, span: stmt.Path.Span}
	if stmt.Table != nil {
		s.table = stmt.Table.Name
	}
	return s
}

func sourceOfFlag(argument string) source {
	table, path := data.SplitFlag(argument)
	return source{path: path, table: table, rank: compile.FromFlag}
}

func (s source) read(schema dataset.Schema) ([]*dataset.Binding, diag.List, error) {
	bindings, warnings, err := data.Read(s.path, schema, s.table)
	return bindings, warnings, placed(err, s.span)
}

func dataFiles(stmts []ast.Stmt) (paths []string) {
	for _, stmt := range all[*ast.Data](stmts) {
		paths = append(paths, data.File(sourceOf(stmt).path))
	}
	return paths
}

// beside resolves a path that a statement names against the folder of the statement's file.
func beside(statement ast.Span, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(statement.Source.Name), path)
}

// placed puts the errors that have no place of their own at a span.
func placed(err error, span ast.Span) error {
	list := diag.From(err)
	for _, d := range list {
		if d.Span.Source == nil && d.Place == "" {
			d.Span = span
		}
	}
	if list == nil {
		return nil
	}
	return list
}
