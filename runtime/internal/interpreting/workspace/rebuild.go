package workspace

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/lang"
	"gdpl/runtime/internal/interpreting/interp"
	"gdpl/runtime/internal/interpreting/load"
	"gdpl/runtime/internal/interpreting/output"
	"gdpl/runtime/internal/interpreting/walk"
	"gdpl/runtime/internal/solving/start"
)

// rebuild makes a new program from the journal, and moves the settings and the last solution over to it.
func (w *workspace) rebuild(ctx context.Context) error {
	settings := w.settings(ctx)
	w.session.Reset()
	w.feed, w.lets = w.feed.flagsOnly(), nil
	for name, x := range w.defines {
		w.session.Program.Define(name, x)
	}
	w.setSchema(compile.SchemaOf(w.journal.statements()))
	if err := w.session.Run(ctx, w.journal.statements(), nil); err != nil {
		return err
	}
	w.restore(ctx, settings)
	return nil
}

// restore applies the settings that still make sense, and then the last solution if it has a value for everything.
func (w *workspace) restore(ctx context.Context, settings []string) {
	for _, text := range settings {
		if file, err := lang.Parse(typed, []byte(text)); err == nil && w.check(append(w.journal.statements(), file.Stmts...)) == nil {
			_ = w.session.Run(ctx, file.Stmts, nil) // its index may be gone
		}
	}
	if w.session.Last == nil {
		return
	}
	w.rebuilt = true
	var point []float64
	if model, err := w.session.Program.Lower(ctx); err == nil && w.session.Last.Solved() {
		if values, whole := start.Declared(model, start.Carry(w.session.Last.Model, w.session.Last.Point, model)); whole {
			point = values
		}
	}
	w.session.Program.SetSolution(point, interp.FieldsOf(w.session.Last))
}

func (w *workspace) Load(ctx context.Context, path string) error {
	content, err := load.ReadModel(path)
	if err != nil {
		return err
	}
	file, err := lang.Parse(path, content)
	if err != nil {
		return err
	}
	return w.transact(ctx, func() error {
		if err := w.load(ctx, file); err != nil {
			return err
		}
		return w.check(w.journal.statements())
	})
}

// load adds a file's statements. If the file was loaded before, it takes the place of what it said then, and what
// has been declared since comes after it again. What let and fix had set is forgotten.
func (w *workspace) load(ctx context.Context, file *ast.File) error {
	path := file.Source.Name
	first := slices.IndexFunc(w.journal, func(e *entry) bool { return output.SameFile(e.file, path) })
	var later journal
	if first >= 0 {
		later = w.journal[first:].without(func(e *entry) bool { return output.SameFile(e.file, path) })
		w.journal, w.lets, w.fixes = w.journal[:first:first], nil, nil
		w.session.Reset()
		if err := w.rebuild(ctx); err != nil {
			return err
		}
	}
	if err := w.check(append(w.journal.statements(), file.Stmts...)); err != nil {
		return err
	}
	if slices.ContainsFunc(file.Stmts, func(stmt ast.Stmt) bool { return walk.Contains(stmt, walk.IsCommand) }) {
		w.session.Inputs = append(w.session.Inputs, path) // saving over it would lose its commands
	}
	last := w.session.Last
	if err := w.add(ctx, file.Stmts, path); err != nil || first < 0 {
		return err
	}
	for _, e := range later {
		// What the file declares is as the file now has it.
		if _, replaced := w.journal.with(e); len(replaced) == 0 {
			if err := w.add(ctx, []ast.Stmt{e.stmt}, e.file); err != nil {
				return err
			}
		}
	}
	if w.session.Last == last {
		w.restore(ctx, nil)
	}
	return nil
}

func (w *workspace) Drop(ctx context.Context, names []string) error {
	dropped, err := w.journal.find(names)
	if err != nil {
		return err
	}
	rest := w.journal.without(func(e *entry) bool { return slices.Contains(dropped, e) })
	if w.check(rest.statements()) != nil {
		var users []string
		for _, e := range rest.dependents(dropped) {
			users = append(users, w.journal.handle(e))
		}
		return fmt.Errorf("other statements still need %s\n  to drop them too: :drop %s",
			strings.Join(names, ", "), strings.Join(slices.Concat(names, users), " "))
	}
	return w.transact(ctx, func() error {
		w.journal = rest
		return w.rebuild(ctx)
	})
}
