// Package load reads a model and the data that is given to it. It evaluates nothing, so a Model holds no state of a run.
package load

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
	"gdpl/internal/token"
	"gdpl/lang"
	"gdpl/runtime/internal/files/data"
	"gdpl/runtime/internal/interpreting/output"
	"gdpl/runtime/internal/interpreting/walk"
)

// Model is a file whose names are resolved, and the data that has been given to it.
type Model struct {
	File      *ast.File
	Names     []*resolve.Symbol // those at the top level
	Schema    dataset.Schema
	Inputs    []string // the files that no output may replace
	Warnings  diag.List
	ParseTime time.Duration

	opening []*ast.Data // the data statements before the first command, which are read ahead of the run
	own     []*dataset.Binding
	given   []*dataset.Binding
	defines map[string]ast.Expr
}

// Bind gives a program the model's data.
func (m *Model) Bind(program *compile.Program) {
	program.Bind(m.own, compile.FromModel)
	program.Bind(m.given, compile.FromFlag)
	for name, x := range m.defines {
		program.Define(name, x)
	}
}

// HasRead reports whether a data statement is among those whose values Bind gives.
func (m *Model) HasRead(stmt *ast.Data) bool { return slices.Contains(m.opening, stmt) }

// File reads and parses a model file.
func File(path string) (*Model, error) {
	content, err := ReadModel(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, content)
}

// ReadModel returns the text of a model file.
func ReadModel(path string) ([]byte, error) {
	content, err := os.ReadFile(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		d := diag.Errorf(ast.Span{}, "cannot read %s: %v", path, failure.Err)
		siblings, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*.gdpl"))
		if slices.Contains(siblings, path+".gdpl") {
			return nil, d.Hint("did you mean %s.gdpl?", path)
		}
		return nil, d.Suggest("%s", path, siblings)
	}
	if err == nil && slices.Contains(data.Extensions(), strings.ToLower(filepath.Ext(path))) {
		return nil, fmt.Errorf("%s is a data file, not a model: give it with --data, after the model", path)
	}
	return content, err
}

// Parse parses a model, resolves its names and reads the data that it opens with. The path is where the text is
// taken to stand. With errors, it returns as much of the model as there is.
func Parse(path string, content []byte) (*Model, error) {
	started := time.Now()
	file, err := lang.Parse(path, content)
	m := &Model{File: file, Schema: compile.SchemaOf(file.Stmts), defines: map[string]ast.Expr{}, Inputs: append(dataFiles(file.Stmts), path)}
	names, found := ResolveNames(file.Stmts, false, &m.Inputs)
	m.Names, found = names, append(diag.From(err), found...)
	slices.SortStableFunc(found, func(a, b *diag.Diagnostic) int { return cmp.Compare(offsetIn(file, a), offsetIn(file, b)) })
	if found.Err() == nil {
		found = append(found, m.readOpeningData()...)
	}
	m.ParseTime = time.Since(started)
	if found.Err() != nil {
		return m, found
	}
	m.Warnings = found
	return m, nil
}

// ResolveNames checks the names of some statements, and adds the files that they import, and their data, to a list.
func ResolveNames(stmts []ast.Stmt, interactive bool, inputs *[]string) ([]*resolve.Symbol, diag.List) {
	info, found := resolve.Statements(stmts, resolve.Options{Interactive: interactive, Import: func(stmt *ast.Import) (*ast.File, error) {
		file, err := resolve.Load(stmt)
		if file != nil && !resolve.IsStandard(stmt) && !slices.Contains(*inputs, resolve.FilePath(stmt)) {
			*inputs = slices.Concat(*inputs, []string{resolve.FilePath(stmt)}, dataFiles(file.Stmts))
		}
		return file, err
	}})
	if found.Err() != nil {
		return nil, found
	}
	return info.Top(), append(found, output.CheckMarks(stmts)...)
}

func offsetIn(file *ast.File, d *diag.Diagnostic) int {
	if d.Span.Source != file.Source {
		return -1
	}
	return d.Span.Start
}

func (m *Model) readOpeningData() (found diag.List) {
	for _, stmt := range m.File.Stmts {
		if walk.Contains(stmt, walk.IsCommand) {
			break
		}
		if stmt, ok := stmt.(*ast.Data); ok {
			bindings, warnings, err := SourceOf(stmt).Read(m.Schema)
			found = slices.Concat(found, warnings, diag.From(err))
			m.opening, m.own = append(m.opening, stmt), append(m.own, bindings...)
		}
	}
	return found
}

// ReadData takes values from FILE or TABLE=FILE, and returns the names that they are for.
func (m *Model) ReadData(argument string) ([]string, error) {
	started := time.Now()
	source := SourceOfFlag(argument)
	bindings, warnings, err := source.Read(m.Schema)
	if err != nil {
		return nil, append(warnings, diag.From(err)...)
	}
	m.Inputs, m.Warnings = append(m.Inputs, data.File(source.Path)), append(m.Warnings, warnings...)
	m.ParseTime += time.Since(started)
	return m.give(bindings), nil
}

// Set gives a name a Go value, which is read as its JSON form would be.
func (m *Model) Set(name string, value any) error {
	name = norm.NFC.String(name)
	if err := CheckBindable(m.Schema, name); err != nil {
		return err
	}
	content, err := json.Marshal(map[string]any{name: value})
	if err != nil {
		return fmt.Errorf("the value of %s: %w", name, err)
	}
	bindings, warnings, err := data.Parse(name+".json", content, m.Schema, "")
	if err != nil {
		return err
	}
	m.Warnings = append(m.Warnings, warnings...)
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
	name, x, err := ParseDefinition(definition)
	if err != nil {
		return err
	}
	if err := CheckBindable(m.Schema, name); err != nil {
		return err
	}
	if found := resolve.Expr(x, m.File.Stmts, resolve.Options{}); found.Err() != nil {
		if word, ok := x.(*ast.Ident); ok {
			found[0].Hint(`a text needs quotes that survive the shell: -D '%s="%s"'`, name, word.Name)
		}
		return found
	}
	m.defines[name] = x
	return nil
}

// ParseDefinition takes name=expression apart.
func ParseDefinition(definition string) (name string, x ast.Expr, err error) {
	name, text, found := strings.Cut(definition, "=")
	name = norm.NFC.String(strings.TrimSpace(name))
	if !found || !token.IsName(name) || strings.TrimSpace(text) == "" {
		return "", nil, frontend.UsageError{Err: fmt.Errorf("-D takes name=expression, as in -D width=12, not %q", definition)}
	}
	x, err = lang.ParseExpr("-D "+name, text)
	return name, x, err
}

// CheckBindable refuses a name that cannot be given data.
func CheckBindable(schema dataset.Schema, name string) error {
	if _, ok := schema.Lookup(name); ok {
		return nil
	}
	return diag.Errorf(ast.Span{}, "the model has no set, param or table named %s", name).Suggest("%s", name, schema.Names())
}
