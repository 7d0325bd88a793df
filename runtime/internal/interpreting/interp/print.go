package interp

import (
	"context"
	"io"
	"slices"
	"strconv"
	"strings"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
	"gdpl/runtime/internal/files/sheet"
	"gdpl/runtime/internal/interpreting/results"
)

// print writes a run of plain values as one line, and a run of indexed names as tables.
func (s *session) print(ctx context.Context, items []ast.Expr, scope *compile.Scope, layout results.Layout) error {
	var out strings.Builder
	var words []string
	var tables []sheet.Table
	flush := func() {
		if len(words) > 0 {
			out.WriteString(strings.Join(words, " ") + "\n")
		}
		out.WriteString(results.FormatTables(tables, layout))
		words, tables = nil, nil
	}
	err := s.each(ctx, items, scope, func(x ast.Expr, scope *compile.Scope) error {
		v, err := s.program.Eval(ctx, x, scope)
		if err != nil {
			return err
		}
		if v.Kind() == value.Indexed {
			table, err := s.tabulate(ctx, x, scope)
			tables = append(tables, table)
			return err
		}
		if len(tables) > 0 {
			flush()
		}
		words = append(words, v.String())
		return nil
	})
	if err != nil {
		return err
	}
	if flush(); out.Len() == 0 {
		out.WriteString("\n")
	}
	_, err = io.WriteString(s.config.Out, out.String())
	return err
}

func (s *session) write(ctx context.Context, stmt *ast.Write, scope *compile.Scope) error {
	name, err := s.program.Eval(ctx, stmt.Path, scope)
	if err != nil || s.dry {
		return err
	}
	if name.Kind() != value.Text {
		return diag.Errorf(stmt.Path.Where(), `write needs the name of a file, such as "out.csv", not %s`, name.Brief())
	}
	tables := make([]sheet.Table, len(stmt.Values))
	for i, x := range stmt.Values {
		if tables[i], err = s.tabulate(ctx, x, scope); err != nil {
			return err
		}
	}
	path := name.String()
	if err = s.checkOutput(path, sheet.Check); err == nil {
		err = sheet.Write(path, tables)
	}
	if err != nil { // the values may have taken hours to find
		_, _ = io.WriteString(s.config.Out, results.FormatTables(tables, results.Layout{}))
	}
	return placed(err, stmt.Path.Where())
}

// checkWrites refuses, before anything is solved, the write statements whose paths can already be seen to be bad.
func (s *session) checkWrites() error {
	var found diag.List
	for _, stmt := range all[*ast.Write](s.stmts) {
		if path, ok := stmt.Path.(*ast.Text); ok {
			found = append(found, diag.From(placed(s.checkOutput(path.Value, sheet.Check), path.Span))...)
		}
	}
	return found.Err()
}

// tabulate lays any value out in rows.
func (s *session) tabulate(ctx context.Context, x ast.Expr, scope *compile.Scope) (sheet.Table, error) {
	table, err := s.program.Table(ctx, x, scope)
	if err != nil {
		return sheet.Table{}, err
	}
	if len(table.Keys) == 0 {
		switch whole := table.Rows[0].Value; whole.Kind() {
		case value.Set:
			return s.members(table.Name, whole), nil
		case value.List, value.Map:
			table.Keys, table.Rows = []string{"index"}, itemsOf(whole)
		}
	}
	rows := make([]sheet.Row, 0, len(table.Rows))
	for _, row := range table.Rows {
		cell, isScalar := row.Value.Label()
		if !isScalar {
			cell = label.Label{Kind: label.Text, Text: row.Value.String()}
		}
		rows = append(rows, sheet.Row{Index: row.Index, Value: cell})
		if row.Value.Kind() == value.Set {
			rows[len(rows)-1].Set = new(s.members(table.Name, row.Value))
		}
	}
	return sheet.Table{Name: table.Name, Keys: table.Keys, Rows: rows}, nil
}

// itemsOf gives a list's items under their positions, or a map's under their keys.
func itemsOf(whole value.Value) (rows []value.Row) {
	for i, item := range whole.Items() {
		index := []label.Label{label.OfNumber(float64(i + 1))}
		if whole.Kind() == value.Map {
			index, _ = whole.Map().Keys[i].Labels()
		}
		rows = append(rows, value.Row{Index: index, Value: item})
	}
	return rows
}

// members lays a set out with a row for each member.
func (s *session) members(name string, set value.Value) sheet.Table {
	table := sheet.Table{Name: name, Keys: []string{name}, NoValue: true}
	for _, member := range set.Items() {
		index, _ := member.Labels()
		table.Rows = append(table.Rows, sheet.Row{Index: index})
	}
	if decl, ok := s.schema.Lookup(name); ok && decl.Kind == dataset.Table {
		table.Keys = slices.Clone(decl.Keys)
	} else if len(table.Rows) > 0 && len(table.Rows[0].Index) > 1 {
		table.Keys = nil
		for i := range table.Rows[0].Index {
			table.Keys = append(table.Keys, name+strconv.Itoa(i+1))
		}
	}
	return table
}

// headings gives the index headings of a top-level name, as print and write show them.
func (s *session) headings(name string) []string {
	table, err := s.program.Table(context.Background(), &ast.Ident{Name: name}, nil)
	if err != nil {
		return nil
	}
	return table.Keys
}
