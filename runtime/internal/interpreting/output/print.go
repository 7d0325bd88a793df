// Package output prints, draws and writes the values of a run.
package output

import (
	"context"
	"io"
	"slices"
	"strconv"
	"strings"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/internal/resolve"
	"gdpl/internal/value"
	"gdpl/runtime/internal/files/sheet"
	"gdpl/runtime/internal/interpreting/results"
)

// Evaluator gives expressions their values. A compile.Program is one.
type Evaluator interface {
	Eval(ctx context.Context, x ast.Expr, scope *compile.Scope) (value.Value, error)
	Table(ctx context.Context, x ast.Expr, scope *compile.Scope) (*value.Table, error)
	Each(ctx context.Context, clauses []*ast.Clause, scope *compile.Scope, f func(*compile.Scope) error) error
}

// View is a run as its outputs see it.
type View struct {
	Evaluator Evaluator
	Schema    dataset.Schema
	Plots     Plots
}

// Print writes a run of plain values as one line, and a run of indexed names as tables.
func (view View) Print(ctx context.Context, w io.Writer, items []ast.Expr, scope *compile.Scope, layout results.Layout) error {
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
	err := view.each(ctx, items, scope, func(x ast.Expr, scope *compile.Scope) error {
		v, err := view.Evaluator.Eval(ctx, x, scope)
		if err != nil {
			return err
		}
		if v.Kind() == value.Indexed {
			table, err := view.Tabulate(ctx, x, scope)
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
	_, err = io.WriteString(w, out.String())
	return err
}

// Tabulate lays any value out in rows.
func (view View) Tabulate(ctx context.Context, x ast.Expr, scope *compile.Scope) (sheet.Table, error) {
	table, err := view.Evaluator.Table(ctx, x, scope)
	if err != nil {
		return sheet.Table{}, err
	}
	if len(table.Keys) == 0 {
		switch whole := table.Rows[0].Value; whole.Kind() {
		case value.Set:
			return view.members(table.Name, whole), nil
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
			rows[len(rows)-1].Set = new(view.members(table.Name, row.Value))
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
func (view View) members(name string, set value.Value) sheet.Table {
	table := sheet.Table{Name: name, Keys: []string{name}, NoValue: true}
	for _, member := range set.Items() {
		index, _ := member.Labels()
		table.Rows = append(table.Rows, sheet.Row{Index: index})
	}
	if decl, ok := view.Schema.Lookup(name); ok && decl.Kind == dataset.Table {
		table.Keys = slices.Clone(decl.Keys)
	} else if len(table.Rows) > 0 && len(table.Rows[0].Index) > 1 {
		table.Keys = nil
		for i := range table.Rows[0].Index {
			table.Keys = append(table.Keys, name+strconv.Itoa(i+1))
		}
	}
	return table
}

// Headings gives the index headings of a top-level name, as print and write show them.
func (view View) Headings(name string) []string {
	table, err := view.Evaluator.Table(context.Background(), &ast.Ident{Name: name}, nil)
	if err != nil {
		return nil
	}
	return table.Keys
}

// each calls a function on every expression of a list, and on every instance of the generators among them.
func (view View) each(ctx context.Context, items []ast.Expr, scope *compile.Scope, f func(ast.Expr, *compile.Scope) error) error {
	for _, item := range items {
		var err error
		if generator, ok := item.(*ast.Generator); ok {
			err = view.Evaluator.Each(ctx, generator.Clauses, scope, func(inner *compile.Scope) error {
				return view.each(ctx, []ast.Expr{generator.Body}, inner, f)
			})
		} else {
			err = f(item, scope)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Expressions gives the values of the named expressions of a file and of its blocks.
func (view View) Expressions(ctx context.Context, names []*resolve.Symbol) (families []*results.Family) {
	var add func(path ast.Expr, name string, symbol *resolve.Symbol, depth int)
	add = func(path ast.Expr, name string, symbol *resolve.Symbol, depth int) {
		if symbol.Kind == resolve.Block && depth < deepestBlock {
			for _, member := range symbol.Members() {
				add(&ast.Member{X: path, Name: &ast.Ident{Name: member.Name}}, name+"."+member.Name, member, depth+1)
			}
		}
		if symbol.Kind != resolve.Expression {
			return
		}
		table, err := view.Evaluator.Table(ctx, path, nil)
		if err != nil { // one that no solve needed may lack its data
			return
		}
		family := &results.Family{Name: name}
		for _, row := range table.Rows {
			if number, ok := row.Value.Float(); ok {
				family.Entries = append(family.Entries, results.Entry{Index: row.Index, Value: number})
			}
		}
		families = append(families, family)
	}
	for _, symbol := range names {
		add(&ast.Ident{Name: symbol.Name}, symbol.Name, symbol, 0)
	}
	return families
}

// deepestBlock ends the walk through a template that uses itself.
const deepestBlock = 6
