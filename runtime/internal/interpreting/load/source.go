package load

import (
	"path/filepath"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/runtime/internal/files/data"
	"gdpl/runtime/internal/interpreting/walk"
)

// Source is a data file, named by a statement or by a flag.
type Source struct {
	Path, Table string
	Rank        compile.Rank
	span        ast.Span // zero for a flag
}

// SourceOf returns the file that a statement names.
func SourceOf(stmt *ast.Data) Source {
	s := Source{Path: Beside(stmt.Span, stmt.Path.Value), Rank: compile.FromModel, span: stmt.Path.Span}
	if stmt.Table != nil {
		s.Table = stmt.Table.Name
	}
	return s
}

// SourceOfFlag returns the file that FILE or TABLE=FILE names.
func SourceOfFlag(argument string) Source {
	table, path := data.SplitFlag(argument)
	return Source{Path: path, Table: table, Rank: compile.FromFlag}
}

// Read returns the values that the file has for the names of a schema, and its warnings.
func (s Source) Read(schema dataset.Schema) ([]*dataset.Binding, diag.List, error) {
	bindings, warnings, err := data.Read(s.Path, schema, s.Table)
	return bindings, warnings, diag.At(err, s.span)
}

func dataFiles(stmts []ast.Stmt) (paths []string) {
	for _, stmt := range walk.All[*ast.Data](stmts) {
		paths = append(paths, data.File(SourceOf(stmt).Path))
	}
	return paths
}

// Beside resolves a path that a statement names against the folder of the statement's file.
func Beside(statement ast.Span, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(statement.Source.Name), path)
}
