package interp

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
)

// feed is the data files of a workspace. A file may be named before the declarations that it is for, so the files
// are read again whenever those change, and what is wrong with them then is held back until a solve.
type feed struct {
	sources []source
	held    diag.List
	fileOf  map[string]string // the path that each name has its value from
}

func (f feed) flagsOnly() feed {
	return feed{sources: slices.DeleteFunc(slices.Clone(f.sources), func(s source) bool { return s.rank != compile.FromFlag })}
}

func (w *workspace) addSource(from source) error {
	others := slices.DeleteFunc(slices.Clone(w.feed.sources), func(s source) bool { return s.path == from.path && s.rank == from.rank })
	w.feed.sources = append(others, from)
	w.inputs = append(w.inputs, data.File(from.path))

	early := len(w.schema) == 0 || len(w.schema.Tables()) == 0 && !data.IsKeyed(from.path)
	if _, err := os.Stat(data.File(from.path)); err == nil && early {
		return nil
	}
	w.readSources()
	return w.settleData()
}

func (w *workspace) setSchema(schema dataset.Schema) {
	if !reflect.DeepEqual(schema, w.schema) {
		w.schema = schema
		w.readSources()
	}
}

func (w *workspace) readSources() {
	w.feed.held, w.feed.fileOf = nil, map[string]string{}
	for _, from := range w.feed.sources {
		bindings, warnings, err := from.read(w.schema)
		w.feed.held = slices.Concat(w.feed.held, warnings, diag.From(err))
		if err == nil {
			w.program.Bind(bindings, from.rank)
			for _, binding := range bindings {
				w.feed.fileOf[binding.Name] = from.path
			}
		}
	}
}

// settleData reports what has been held back. The user may have mended the files since.
func (w *workspace) settleData() error {
	if w.feed.held.Err() != nil {
		w.readSources()
	}
	if err := w.feed.held.Err(); err != nil {
		return err
	}
	w.warn(w.feed.held)
	for _, name := range slices.Sorted(maps.Keys(w.defines)) {
		for _, unused := range diag.From(checkBindable(w.schema, name)) {
			unused.Warning, unused.Place = true, "-D "+name
			w.warn(diag.List{unused})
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
	name := nameOf(stmt.(ast.Decl))
	from := w.feed.fileOf[name]
	if w.defines[name] != nil {
		from = "-D"
	}
	if from != "" {
		fmt.Fprintf(w.config.Log, "note: %s keeps its value from %s; change it with: let %s = ...\n", name, from, name)
	}
}
