package workspace

import (
	"context"
	"fmt"
	"io"
	"strings"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/token"
	"gdpl/internal/value"
	"gdpl/runtime/internal/files/sheet"
	"gdpl/runtime/internal/interpreting/results"
	"gdpl/runtime/internal/interpreting/walk"
)

const outdatedMark = "(outdated: the model has changed since the last solve)"

func promptLayout() results.Layout {
	return results.Layout{MaxRows: results.SummaryRows, Matrices: true, SeeAll: func(names []string) string {
		if len(names) == 0 || strings.Contains(strings.Join(names, ""), ".") {
			return ":plot report.html shows them"
		}
		return "to see all: print " + strings.Join(names, ", ")
	}}
}

func (w *workspace) summarize() error {
	_, err := io.WriteString(w.session.Config.Out, w.session.Last.Summary(promptLayout()))
	return err
}

// showValue prints a bare expression.
func (w *workspace) showValue(ctx context.Context, stmt *ast.ExprStmt, scope *compile.Scope) error {
	err := w.session.View().Print(ctx, w.session.Config.Out, []ast.Expr{stmt.X}, scope, promptLayout())
	if _, compares := stmt.X.(*ast.Compare); compares && err != nil && w.readsSolution(stmt) {
		found := diag.From(err)
		found[0].Hint("to make it part of the model: constraint: %s", stmt.Excerpt())
		return found
	}
	w.markOutdated(stmt, w.session.Config.Out, err)
	return err
}

// showName prints a declaration as it has been expanded, and then its values in the last solution.
func (w *workspace) showName(ctx context.Context, name *ast.Ident, declared *entry) error {
	text, err := w.session.Program.Describe(ctx, name.Name)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil { // a plot, a module, or something that awaits data
		text = declared.stmt.Where().Excerpt()
	}
	fmt.Fprintln(w.session.Config.Out, text)

	v, _ := w.session.Program.Eval(ctx, name, nil)
	switch {
	case v.Kind() == value.None:
	case !declared.hasSolutionValue():
		if strings.Contains(text, "...") {
			fmt.Fprintf(w.session.Config.Out, "to see all: print %s\n", name.Name)
		}
	default:
		table, err := w.session.View().Tabulate(ctx, name, nil)
		if err != nil {
			return err
		}
		fmt.Fprint(w.session.Config.Out, "\n", results.FormatTables([]sheet.Table{table}, promptLayout()))
		w.markOutdated(name, w.session.Config.Out, nil)
	}
	return nil
}

func (e *entry) hasSolutionValue() bool {
	return walk.Contains(e.stmt, func(stmt ast.Stmt) bool {
		switch stmt.(type) {
		case *ast.VarDecl, *ast.ExprDecl, *ast.Objective, *ast.Disjunction, *ast.Disjunct, *ast.Block:
			return true
		}
		return false
	})
}

// readsSolution reports whether a piece of text names anything whose value comes from a solve.
func (w *workspace) readsSolution(node ast.Node) bool {
	for name := range namesIn(node) {
		if e := w.journal.declaration(name); e == nil && name == "result" || e != nil && e.hasSolutionValue() {
			return true
		}
	}
	tokens := token.Scan(node.Where().Excerpt())
	for i, t := range tokens {
		if _, ofRow := token.Lookup(t.Text, token.RowField); ofRow && i > 0 && tokens[i-1].Is(".") {
			return true
		}
	}
	return false
}

func (w *workspace) outdated() bool {
	return w.session.Last != nil && (w.rebuilt || w.session.Program.Outdated())
}

// markOutdated follows values that were shown, if they come from a solve of an earlier model.
func (w *workspace) markOutdated(shown ast.Node, out io.Writer, err error) {
	if err == nil && w.outdated() && w.readsSolution(shown) {
		fmt.Fprintln(out, outdatedMark)
	}
}
