package resolve

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/token"
	"gdpl/lang"
	"gdpl/stdlib"
)

// maxImportDepth is far above real use. It ends a chain of imports that never repeats a file.
const maxImportDepth = 100

// ModuleName returns the name through which an imported file is reached: its base name.
func ModuleName(stmt *ast.Import) string {
	base := filepath.Base(stmt.Path.Value)
	return norm.NFC.String(strings.TrimSuffix(base, filepath.Ext(base)))
}

// IsStandard reports whether an import names a standard module, rather than a file.
func IsStandard(stmt *ast.Import) bool { return !strings.ContainsAny(stmt.Path.Value, `./\`) }

// FilePath returns where the file that an import names is: beside the file that imports it.
func FilePath(stmt *ast.Import) string {
	if filepath.IsAbs(stmt.Path.Value) {
		return stmt.Path.Value
	}
	return filepath.Join(filepath.Dir(stmt.Source.Name), stmt.Path.Value)
}

// Load reads and parses the standard module or the file that an import names.
func Load(stmt *ast.Import) (*ast.File, error) {
	if name := stmt.Path.Value; IsStandard(stmt) {
		if text, ok := stdlib.Module(name); ok {
			return lang.Parse("<"+name+">", []byte(text))
		}
		d := diag.Errorf(stmt.Path.Span, "there is no standard module %q", name)
		suggest(d, name, stdlib.Modules())
		return nil, d.Hint("a file is imported by its whole name: import %q", name+".gdpl")
	}
	path := FilePath(stmt)
	data, err := readRegular(path)
	if err != nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
		return nil, diag.Errorf(stmt.Path.Span, "cannot import %s: %v", path, err)
	}
	return lang.Parse(path, data)
}

// readRegular refuses folders, and the devices and pipes that might never end.
func readRegular(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a file")
	}
	return os.ReadFile(path)
}

// identity is the same for all the names of one file.
func identity(name string) string {
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		name = resolved
	}
	if absolute, err := filepath.Abs(name); err == nil {
		name = absolute
	}
	return name
}

func (r *resolver) importFile(stmt *ast.Import) {
	name, earlier := ModuleName(stmt), len(r.errors)
	symbol := r.declare(&ast.Ident{Span: stmt.Path.Span, Name: name}, Module, stmt)
	symbol.members, symbol.pending = r.module(stmt), false
	if !token.IsName(name) && len(r.errors) == earlier {
		r.errorf(stmt.Path, "a module is reached through its file's base name, and `%s` cannot be a name", name).
			Hint("rename the file, with letters, digits and _ only, and not as a reserved word")
	}
	for _, d := range r.errors[earlier:] {
		if d.Span.Source != stmt.Source {
			d.NoteAt(stmt.Span, "imported here")
		}
	}
}

// module resolves an imported file, once, and returns its names, or nil if they are not known.
func (r *resolver) module(stmt *ast.Import) *scope {
	key := stmt.Path.Value
	if !IsStandard(stmt) {
		key = identity(FilePath(stmt))
	}
	if names, ok := r.modules[key]; ok {
		return names
	}
	if !IsStandard(stmt) && !r.checkCycle(stmt, key) {
		return nil
	}
	file, err := r.options.Import(stmt)
	if err != nil {
		r.modules[key] = nil
		for _, d := range diag.From(err) {
			if d.Span.Source == nil {
				d.Span, d.Place = stmt.Path.Span, ""
			}
			r.report(d)
		}
		return nil
	}
	interactive := r.options.Interactive
	r.importing, r.options.Interactive = append(r.importing, file.Source), false
	r.modules[key] = r.file(file.Stmts)
	r.importing, r.options.Interactive = r.importing[:len(r.importing)-1], interactive
	return r.modules[key]
}

// checkCycle reports whether a file can be imported from within those that are being resolved.
func (r *resolver) checkCycle(stmt *ast.Import, key string) bool {
	if len(r.importing) > maxImportDepth {
		r.errorf(stmt.Path, "imports are nested too deeply: the limit is %d", maxImportDepth)
		return false
	}
	first := slices.IndexFunc(r.importing, func(source *ast.Source) bool { return identity(source.Name) == key })
	if first < 0 {
		return true
	}
	var cycle []string
	for _, source := range r.importing[first:] {
		cycle = append(cycle, filepath.Base(source.Name))
	}
	r.errorf(stmt.Path, "import cycle: %s imports %s", strings.Join(cycle, " imports "), cycle[0])
	return false
}

// InStandardModule reports whether a source is that of a standard module.
func InStandardModule(source *ast.Source) bool {
	if source == nil || !strings.HasPrefix(source.Name, "<") {
		return false
	}
	return slices.Contains(stdlib.Modules(), strings.Trim(source.Name, "<>"))
}
