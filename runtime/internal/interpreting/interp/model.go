// Package interp runs GDPL files. It binds data, hands declarations to the compiler, and carries out commands.
//
// A Model is a parsed file with its data, and holds no state of a run. A session is one run. The front ends get a
// job, an inspection or a workspace, which are all built on a session.
package interp

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/internal/resolve"
	"gdpl/internal/spell"
	"gdpl/internal/token"
	"gdpl/lang"
	"gdpl/runtime/internal/files/data"
)

// Model is a file whose names are resolved, and the data that has been given to it.
type Model struct {
	file   *ast.File
	schema dataset.Schema

	opening  []*ast.Data // the data statements before the first command, which are read ahead of the run
	own      []*dataset.Binding
	given    []*dataset.Binding
	defines  map[string]ast.Expr
	inputs   []string // the files that no output may replace
	warnings diag.List

	parseTime time.Duration
}

// Load reads and parses a model file.
func Load(path string) (*Model, error) {
	content, err := readModel(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, content)
}

func readModel(path string) ([]byte, error) {
	content, err := os.ReadFile(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		d := diag.Errorf(ast.Span{}, "cannot read %s: %v", path, failure.Err)
		siblings, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*.gdpl"))
		if slices.Contains(siblings, path+".gdpl") {
			return nil, d.Hint("did you mean %s.gdpl?", path)
		}
		return nil, suggest(d, path, siblings)
	}
	if err == nil && slices.Contains(data.Extensions(), extensionOf(path)) {
		return nil, fmt.Errorf("%s is a data file, not a model: give it with --data, after the model", path)
	}
	return content, err
}

func suggest(d *diag.Diagnostic, word string, candidates []string) *diag.Diagnostic {
	if near := spell.Nearest(word, candidates); near != "" {
		d.Hint("did you mean %s?", near)
	}
	return d
}

// Parse parses a model, resolves its names and reads the data that it opens with. The path is where the text is
// taken to stand. With errors, it returns as much of the model as there is.
func Parse(path string, content []byte) (*Model, error) {
	started := time.Now()
	file, err := lang.Parse(path, content)
	m := &Model{file: file, schema: compile.SchemaOf(file.Stmts), defines: map[string]ast.Expr{}, inputs: append(dataFiles(file.Stmts), path)}
	found := append(diag.From(err), resolveNames(file.Stmts, false, &m.inputs)...)
	slices.SortStableFunc(found, func(a, b *diag.Diagnostic) int { return cmp.Compare(offsetIn(file, a), offsetIn(file, b)) })
	if found.Err() == nil {
		found = append(found, m.readOpeningData()...)
	}
	m.parseTime = time.Since(started)
	if found.Err() != nil {
		return m, found
	}
	m.warnings = found
	return m, nil
}

// resolveNames checks the names of some statements, and adds the files that they import, and their data, to a list.
func resolveNames(stmts []ast.Stmt, interactive bool, inputs *[]string) diag.List {
	_, found := resolve.Statements(stmts, resolve.Options{Interactive: interactive, Import: func(stmt *ast.Import) (*ast.File, error) {
		file, err := resolve.Load(stmt)
		if file != nil && !resolve.IsStandard(stmt) && !slices.Contains(*inputs, resolve.FilePath(stmt)) {
			*inputs = slices.Concat(*inputs, []string{resolve.FilePath(stmt)}, dataFiles(file.Stmts))
		}
		return file, err
	}})
	if found.Err() != nil {
		return found
	}
	return append(found, checkMarks(stmts)...)
}

func offsetIn(file *ast.File, d *diag.Diagnostic) int {
	if d.Span.Source != file.Source {
		return -1
	}
	return d.Span.Start
}

func (m *Model) readOpeningData() (found diag.List) {
	for _, stmt := range m.file.Stmts {
		if contains(stmt, isCommand) {
			break
		}
		if stmt, ok := stmt.(*ast.Data); ok {
			bindings, warnings, err := sourceOf(stmt).read(m.schema)
			found = slices.Concat(found, warnings, diag.From(err))
			m.opening, m.own = append(m.opening, stmt), append(m.own, bindings...)
		}
	}
	return found
}

// ReadData takes values from FILE or TABLE=FILE, and returns the names that they are for.
func (m *Model) ReadData(argument string) ([]string, error) {
	started := time.Now()
	source := sourceOfFlag(argument)
	bindings, warnings, err := source.read(m.schema)
	if err != nil {
		return nil, append(warnings, diag.From(err)...)
	}
	m.inputs, m.warnings = append(m.inputs, data.File(source.path)), append(m.warnings, warnings...)
	m.parseTime += time.Since(started)
	return m.give(bindings), nil
}

// Set gives a name a Go value, which is read as its JSON form would be.
func (m *Model) Set(name string, value any) error {
	name = norm.NFC.String(name)
	if err := checkBindable(m.schema, name); err != nil {
		return err
	}
	content, err := json.Marshal(map[string]any{name: value})
	if err != nil {
		return fmt.Errorf("the value of %s: %w", name, err)
	}
	bindings, warnings, err := data.Parse(name+".json", content, m.schema, "")
	if err != nil {
		return err
	}
	m.warnings = append(m.warnings, warnings...)
	delete(m.defines, name)
	m.give(bindings)
	return nil
}

func (m *Model) give(bindings []*dataset.Binding) (names []string) {
	for _, binding := range bindings {
		names = append(names, binding.Name)
	}
	m.given = slices.DeleteFunc(m.given, func(old *dataset.Binding) bool { return slices.Contains(names, old.Name) })
	m.given = append(m.given, bindings...)
	return names
}

// Define gives a name the value of an expression, from a text of the form name=expression.
func (m *Model) Define(definition string) error {
	name, x, err := parseDefinition(definition)
	if err != nil {
		return err
	}
	if err := checkBindable(m.schema, name); err != nil {
		return err
	}
	if found := resolve.Expr(x, m.file.Stmts, resolve.Options{}); found.Err() != nil {
		if word, ok := x.(*ast.Ident); ok {
			found[0].Hint(`a text needs quotes that survive the shell: -D '%s="%s"'`, name, word.Name)
		}
		return found
	}
	m.defines[name] = x
	return nil
}

func parseDefinition(definition string) (name string, x ast.Expr, err error) {
	name, text, found := strings.Cut(definition, "=")
	name = norm.NFC.String(strings.TrimSpace(name))
	if !found || !token.IsName(name) || strings.TrimSpace(text) == "" {
		return "", nil, frontend.UsageError{Err: fmt.Errorf("-D takes name=expression, as in -D width=12, not %q", definition)}
	}
	x, err = lang.ParseExpr("-D "+name, text)
	return name, x, err
}

func checkBindable(schema dataset.Schema, name string) error {
	if _, ok := schema.Lookup(name); ok {
		return nil
	}
	return suggest(diag.Errorf(ast.Span{}, "the model has no set, param or table named %s", name), name, schema.Names())
}
