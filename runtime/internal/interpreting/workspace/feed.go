package workspace

import (
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/runtime/internal/files/data"
	"gdpl/runtime/internal/interpreting/load"
	"gdpl/runtime/internal/interpreting/walk"
)

// feed is the data files of a workspace. A file may be named before the declarations that it is for, so the files
// are read again whenever those change, and what is wrong with them then is held back until a solve.
type feed struct {
	sources []load.Source
	held    diag.List
	fileOf  map[string]string // the path that each name has its value from
}

func (f feed) flagsOnly() feed {
	return feed{sources: slices.DeleteFunc(slices.Clone(f.sources), func(s load.Source) bool { return s.Rank != compile.FromFlag })}
}

func (w *workspace) addSource(from load.Source) error {
	others := slices.DeleteFunc(slices.Clone(w.feed.sources), func(s load.Source) bool { return s.Path == from.Path && s.Rank == from.Rank })
	w.feed.sources = append(others, from)
	w.session.Inputs = append(w.session.Inputs, data.File(from.Path))

	early := len(w.session.Schema) == 0 || len(w.session.Schema.Tables()) == 0 && !data.IsKeyed(from.Path)
	if _, err := os.Stat(data.File(from.Path)); err == nil && early {
		return nil
	}
	w.readSources()
	return w.settleData()
}

func (w *workspace) setSchema(schema dataset.Schema) {
	if !reflect.DeepEqual(schema, w.session.Schema) {
		w.session.Schema = schema
		w.readSources()
	}
}

func (w *workspace) readSources() {
	w.feed.held, w.feed.fileOf = nil, map[string]string{}
	for _, from := range w.feed.sources {
		bindings, warnings, err := from.Read(w.session.Schema)
		w.feed.held = slices.Concat(w.feed.held, warnings, diag.From(err))
		if err == nil {
			w.session.Program.Bind(bindings, from.Rank)
			for _, binding := range bindings {
				w.feed.fileOf[binding.Name] = from.Path
			}
		}
	}
}

// settleData reports what has been held back. The user may have repaired the files since.
func (w *workspace) settleData() error {
	if w.feed.held.Err() != nil {
		w.readSources()
	}
	if err := w.feed.held.Err(); err != nil {
		return err
	}
	w.session.Warn(w.feed.held)
	for _, name := range slices.Sorted(maps.Keys(w.defines)) {
		for _, unused := range diag.From(load.CheckBindable(w.session.Schema, name)) {
			unused.Warning, unused.Place = true, "-D "+name
			w.session.Warn(diag.List{unused})
		}
	}
	return nil
}

// noteOverride tells a user who has just typed a value that data beats it.
func (w *workspace) noteOverride(stmt ast.Stmt) {
	var written ast.Expr
	switch stmt := stmt.(type) {
	case *ast.SetDecl:
		written = stmt.Value
	case *ast.ParamDecl:
		written = stmt.Value
	}
	if written == nil || stmt.Where().Source.Name != typed {
		return
	}
	name := walk.NameOf(stmt.(ast.Decl))
	from := w.feed.fileOf[name]
	if w.defines[name] != nil {
		from = "-D"
	}
	if from != "" {
		fmt.Fprintf(w.session.Config.Log, "note: %s keeps its value from %s; change it with: let %s = ...\n", name, from, name)
	}
}
