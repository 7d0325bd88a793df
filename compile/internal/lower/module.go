package lower

import (
	"path/filepath"

	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/schema"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/diag"
	"gdpl/internal/resolve"
	"gdpl/lang"
)

// importModule declares a file's names, once however often it is imported, and binds its base name.
func (p *Program) importModule(home *symbols.Namespace, stmt *ast.Import) {
	name, key := resolve.ModuleName(stmt), stmt.Path.Value
	if !resolve.IsStandard(stmt) {
		key, _ = filepath.Abs(resolve.FilePath(stmt)) // it fails only where the file cannot be read either
	}
	module := p.symbols.Modules[key]
	if module != nil && module.Loading {
		fail.At(stmt.Path, "import cycle: %s imports itself, directly or through other files", stmt.Path.Value)
	}
	if id, taken := home.Names[name]; taken {
		fail.With(diag.Errorf(stmt.Path.Span, "the module's name %s is taken", name).NoteAt(p.symbols.All[id].Span(), "it is declared here"))
	}
	if old := home.Modules[name]; old != nil && old != module {
		fail.At(stmt.Path, "another module named %s is imported already", name)
	}
	if module == nil {
		module = p.loadModule(key, stmt)
	}
	if home == p.symbols.Main && home.Modules[name] == nil {
		p.symbols.Imports = append(p.symbols.Imports, stmt)
	}
	home.Modules[name] = module
}

func (p *Program) loadModule(key string, stmt *ast.Import) *symbols.Namespace {
	if limit := p.ev.Meter.Depth; p.importDepth >= limit {
		fail.Limit(stmt.Path.Span, "imports are nested too deeply: the limit is %d", limit)
	}
	file, err := p.readModule(stmt)
	if err != nil {
		fail.All(fail.Mistake, diag.From(err))
	}
	restore := p.symbols.Snapshot()
	module := symbols.NewNamespace(p.freePrefix(resolve.ModuleName(stmt)))
	module.Loading, p.symbols.Modules[key], p.importDepth = true, module, p.importDepth+1
	f := p.ev.Attempt(func() {
		var found diag.List
		p.readModuleData(module, file, &found)
		p.load(module, file.Stmts, nil, &found)
		fail.All(fail.Mistake, found)
	})
	module.Loading, p.importDepth = false, p.importDepth-1
	if f != nil {
		restore()
		p.ev.Forget()
		for _, d := range f.Diagnostics {
			d.NoteAt(stmt.Path.Span, "imported here")
		}
		panic(f)
	}
	return module
}

func (p *Program) readModule(stmt *ast.Import) (file *ast.File, err error) {
	if p.options.ReadFile == nil || resolve.IsStandard(stmt) {
		return resolve.Load(stmt)
	}
	content, err := p.options.ReadFile(resolve.FilePath(stmt))
	if err != nil {
		return nil, diag.Errorf(stmt.Path.Span, "cannot import %s: %v", stmt.Path.Value, err)
	}
	return lang.Parse(resolve.FilePath(stmt), content)
}

// freePrefix keeps apart the names of two files with the same base name.
func (p *Program) freePrefix(name string) string {
	for _, module := range p.symbols.Modules {
		if module.Prefix == name+"." {
			return p.freePrefix(name + "_")
		}
	}
	return name + "."
}

// readModuleData binds the data files that a module names to that module's names.
func (p *Program) readModuleData(module *symbols.Namespace, file *ast.File, found *diag.List) {
	for _, stmt := range file.Stmts {
		data, ok := stmt.(*ast.Data)
		if !ok || p.options.ReadData == nil {
			continue
		}
		bindings, err := p.options.ReadData(data, schema.Of(file.Stmts))
		fail.Merge(found, diag.From(err))
		p.symbols.Bind(module, bindings, FromModel)
	}
	fail.All(fail.Mistake, *found)
}
