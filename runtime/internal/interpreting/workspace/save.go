package workspace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gdpl/ast"
	"gdpl/internal/atomicfile"
	"gdpl/internal/frontend"
	"gdpl/internal/ir"
	"gdpl/internal/resolve"
	"gdpl/lang"
	"gdpl/runtime/internal/interpreting/formulation"
	"gdpl/runtime/internal/interpreting/interp"
	"gdpl/runtime/internal/interpreting/load"
	"gdpl/runtime/internal/interpreting/output"
	"gdpl/runtime/internal/interpreting/walk"
)

var errEmpty = errors.New("nothing is declared yet")

func (w *workspace) List(ctx context.Context) (string, error) {
	var list strings.Builder
	for i, e := range w.journal {
		fmt.Fprintf(&list, "%3d  %s\n", i+1, strings.ReplaceAll(e.stmt.Where().Excerpt(), "\n", "\n     "))
	}
	for _, text := range w.settings(ctx) {
		fmt.Fprintf(&list, "     %s\n", text)
	}
	return list.String(), ctx.Err()
}

// text gives the whole model as a file that is to stand in a folder.
func (w *workspace) text(ctx context.Context, folder string) string {
	var lines []string
	for _, e := range w.journal {
		if e.doc != "" {
			lines = append(lines, "", "# "+strings.ReplaceAll(e.doc, "\n", "\n# "))
		}
		lines = append(lines, moved(e.stmt, folder))
	}
	for _, from := range w.feed.flagsOnly().sources {
		table := ""
		if from.Table != "" {
			table = from.Table + " = "
		}
		lines = append(lines, "data "+table+pathFrom(folder, from.Path))
	}
	for _, name := range slices.Sorted(maps.Keys(w.defines)) {
		if _, declared := w.session.Schema.Lookup(name); declared {
			lines = append(lines, "let "+name+" = "+w.defines[name].Where().Excerpt())
		}
	}
	return strings.TrimLeft(strings.Join(append(lines, w.settings(ctx)...), "\n"), "\n") + "\n"
}

// moved gives a statement's text with its paths as seen from another folder.
func moved(stmt ast.Stmt, folder string) string {
	var paths []*ast.Text
	walk.Visit(stmt, func(inner ast.Stmt) {
		if inner, ok := inner.(*ast.Data); ok {
			paths = append(paths, inner.Path)
		}
		if inner, ok := inner.(*ast.Import); ok && !resolve.IsStandard(inner) {
			paths = append(paths, inner.Path)
		}
	})
	span := stmt.Where()
	text := span.Excerpt()
	for _, path := range slices.Backward(paths) {
		if !filepath.IsAbs(path.Value) {
			text = text[:path.Start-span.Start] + pathFrom(folder, load.Beside(span, path.Value)) + text[path.End-span.Start:]
		}
	}
	return text
}

// pathFrom gives a path as a literal, relative to a folder where it can be.
func pathFrom(folder, path string) string {
	folder, _ = filepath.Abs(folder)
	path, _ = filepath.Abs(path)
	if relative, err := filepath.Rel(folder, path); err == nil {
		path = relative
	}
	return strconv.Quote(filepath.ToSlash(path))
}

func (w *workspace) Save(ctx context.Context, path string) error {
	if len(w.journal) == 0 {
		return errEmpty
	}
	if err := output.CheckPath(path, w.session.Inputs, output.Ending(".gdpl")); err != nil {
		return err
	}
	text := []byte(w.text(ctx, filepath.Dir(path)))
	if formatted, err := lang.Format(path, text); err == nil {
		text = formatted
	}
	err := atomicfile.Write(path, func(out io.Writer) error {
		_, err := out.Write(text)
		return err
	})
	if err != nil {
		return err
	}
	if err := w.compare(ctx, path, text); err != nil {
		return fmt.Errorf("%s is written, but does not give the same model: %s", path, err.Error())
	}
	return nil
}

// compare checks that a saved text gives the model that it was saved from. It may not if a loop or an "if" made
// declarations by values that were changed later.
func (w *workspace) compare(ctx context.Context, path string, text []byte) error {
	present, _ := w.session.Program.Lower(ctx)
	if present == nil {
		return nil // it awaits data
	}
	model, err := load.Parse(path, text)
	if err != nil {
		return err
	}
	saved, err := interp.Begin(model, frontend.Config{Limits: w.session.Config.Limits}).FirstModel(ctx)
	if err == nil && !slices.Equal(numbersOf(saved), numbersOf(present)) {
		err = errors.New("a statement in it ran on values that have changed since")
	}
	return err
}

// numbersOf lists all of a model's numbers by size, so that the order of its declarations plays no part.
func numbersOf(m *ir.Model) []float64 {
	numbers := []float64{m.Objective.Constant, m.Objective.Sense()}
	for _, v := range m.Vars {
		numbers = append(numbers, v.Lower, v.Upper)
	}
	for _, row := range m.Rows {
		numbers = append(numbers, row.Lower, row.Upper)
	}
	for _, term := range slices.Concat(m.Terms, m.Objective.Terms) {
		numbers = append(numbers, term.Coef)
	}
	slices.Sort(numbers)
	return numbers
}

func (w *workspace) lower(ctx context.Context) (*ir.Model, error) {
	if len(w.journal) == 0 {
		return nil, errEmpty
	}
	if err := w.settleData(); err != nil {
		return nil, err
	}
	return w.session.Program.Lower(ctx)
}

func (w *workspace) Export(ctx context.Context, path string) error {
	if err := output.CheckPath(path, w.session.Inputs, interp.ExportFormats); err != nil {
		return err
	}
	file, err := lang.Parse(typed, []byte(w.text(ctx, ".")))
	if err != nil {
		return err
	}
	return w.session.Export(ctx, path, file, w.lower)
}

func (w *workspace) Explain(ctx context.Context, name string) (string, error) {
	model, err := w.lower(ctx)
	if err != nil {
		return "", err
	}
	explanation, err := formulation.Explain(ctx, model, w.session.Options())
	if err != nil {
		return "", err
	}
	if name == "" {
		return explanation.String(), nil
	}
	found, err := w.journal.find([]string{name})
	if err != nil {
		return "", err
	}
	if text := explanation.At(found[0].stmt.Where()); text != "" {
		return text, nil
	}
	return "", fmt.Errorf("%s holds no disjunction", name)
}

func (w *workspace) Plot(ctx context.Context, path string) error {
	if err := output.CheckPath(path, w.session.Inputs, output.Ending(".svg", ".html", ".htm")); err != nil {
		return err
	}
	isPicture := strings.ToLower(filepath.Ext(path)) == ".svg"
	if w.session.Last == nil || isPicture && !w.session.Last.Solved() {
		return errors.New("there is no solution to draw: solve first")
	}
	if w.outdated() {
		fmt.Fprintln(w.session.Config.Log, outdatedMark)
	}
	if isPicture {
		return w.session.View().WritePlots(ctx, path)
	}
	return w.session.View().WriteReport(ctx, path, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), cmp.Or(w.session.Current, w.session.Last))
}
