package interp

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/atomicfile"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/value"
	"gdpl/runtime/internal/files/latex"
	"gdpl/runtime/internal/files/sheet"
	"gdpl/runtime/internal/interpreting/formulation"
	"gdpl/runtime/internal/interpreting/output"
	"gdpl/runtime/internal/interpreting/results"
	"gdpl/runtime/internal/interpreting/walk"
)

func (s *Session) write(ctx context.Context, stmt *ast.Write, scope *compile.Scope) error {
	name, err := s.Program.Eval(ctx, stmt.Path, scope)
	if err != nil || s.dry {
		return err
	}
	if name.Kind() != value.Text {
		return diag.Errorf(stmt.Path.Where(), `write needs the name of a file, such as "out.csv", not %s`, name.Brief())
	}
	tables := make([]sheet.Table, len(stmt.Values))
	for i, x := range stmt.Values {
		if tables[i], err = s.View().Tabulate(ctx, x, scope); err != nil {
			return err
		}
	}
	path := name.String()
	if err = output.CheckPath(path, s.Inputs, sheet.Check); err == nil {
		var warnings diag.List
		warnings, err = sheet.Write(path, tables)
		s.Warn(warnings)
	}
	if err != nil { // the values may have taken hours to find
		_, _ = io.WriteString(s.Config.Out, results.FormatTables(tables, results.Layout{}))
	}
	return diag.At(err, stmt.Path.Where())
}

// checkWrites refuses, before anything is solved, the write statements whose paths can already be seen to be bad.
func (s *Session) checkWrites() error {
	var found diag.List
	for _, stmt := range walk.All[*ast.Write](s.model.File.Stmts) {
		if path, ok := stmt.Path.(*ast.Text); ok {
			found = append(found, diag.From(diag.At(output.CheckPath(path.Value, s.Inputs, sheet.Check), path.Span))...)
		}
	}
	return found.Err()
}

// ExportFormats checks the path of an export.
var ExportFormats = output.Ending(".lp", ".mps", ".nl", ".tex")

// Export writes a file as written, which needs no data, or else the MILP of a model.
func (s *Session) Export(ctx context.Context, path string, file *ast.File, lower func(context.Context) (*ir.Model, error)) error {
	if strings.EqualFold(filepath.Ext(path), ".tex") {
		return atomicfile.Write(path, func(w io.Writer) error { return latex.Write(w, file) })
	}
	model, err := lower(ctx)
	if err != nil {
		return err
	}
	compiled, err := formulation.Compile(ctx, model, s.Options())
	if err != nil {
		return err
	}
	s.Warn(compiled.Warnings)
	if len(model.Later) > 0 {
		fmt.Fprintf(s.Config.Log, "note: %s has only the first of the objectives\n", path)
	}
	notes, err := compiled.Export(path)
	fmt.Fprint(s.Config.Log, notes)
	return err
}
