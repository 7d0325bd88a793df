// Package data reads CSV, TSV, XLSX, JSON and .dat files into values for a model's sets, params and tables.
package data

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/spell"
)

// maxFileSize is some forty million rows. It keeps every offset in an int32, even after decoding triples a text.
const maxFileSize = 600 << 20

// reader is the state of reading one file.
type reader struct {
	name     string // the path, without its options
	options  options
	schema   dataset.Schema
	target   string // the table that the user named, or ""
	warnings diag.List
}

// Read reads a data file. The path may end in options, such as "?decimal=comma".
// The table is the one that the user named for the file, or "".
func Read(path string, schema dataset.Schema, table string) ([]*dataset.Binding, diag.List, error) {
	content, err := readFile(File(path))
	if err != nil {
		if failure, ok := errors.AsType[*fs.PathError](err); ok {
			err = failure.Err
		}
		return nil, nil, fmt.Errorf("cannot read %s: %w", File(path), err)
	}
	return Parse(path, content, schema, table)
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	content, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if len(content) > maxFileSize {
		return nil, fmt.Errorf("a data file may hold %d MB at most", maxFileSize>>20)
	}
	return content, err
}

// Parse is Read for a file that is already in memory.
func Parse(path string, content []byte, schema dataset.Schema, table string) ([]*dataset.Binding, diag.List, error) {
	r := &reader{name: File(path), schema: schema, target: norm.NFC.String(table)}
	if err := r.options.parse(path[len(r.name):]); err != nil {
		return nil, nil, r.errorf("%v", err)
	}
	bindings, err := r.read(content)
	if err != nil {
		return nil, r.warnings, err
	}
	for _, binding := range bindings {
		if err := checkRepeats(binding); err != nil {
			return nil, r.warnings, err
		}
	}
	return bindings, r.warnings, nil
}

// SplitFlag takes "ops=FILE" apart. An argument with no table, or that names an existing file, is all path.
func SplitFlag(argument string) (table, path string) {
	table, path, found := strings.Cut(argument, "=")
	if _, err := os.Stat(File(argument)); err == nil || !found || !isName(table) {
		return "", argument
	}
	return table, path
}

func isName(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool {
		return r != '_' && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
	})
}

func (r *reader) read(content []byte) ([]*dataset.Binding, error) {
	format, err := r.format(content)
	if err != nil {
		return nil, err
	}
	if format == "xlsx" {
		return r.readWorkbook(content)
	}
	doc, err := r.decode(content)
	if err != nil {
		return nil, err
	}
	switch {
	case strings.TrimSpace(doc.text) == "":
		return nil, r.errorf("the file is empty")
	case format == "json":
		return r.readJSON(doc)
	case format == "dat":
		return r.readDat(doc)
	default:
		return r.readCSV(doc)
	}
}

// format tells a file's format by its option, its first bytes or its extension, in that order.
func (r *reader) format(content []byte) (string, error) {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(r.name), "."))
	start := string(content[:min(len(content), 4)])
	switch {
	case r.options.format != "":
		return r.options.format, nil
	case start == "\xd0\xcf\x11\xe0":
		return "", r.errorf("this is an old .xls workbook, or one with a password").Hint("save it as .xlsx, with no password")
	case slices.Contains([]string{"ods", "xlsb", "numbers"}, extension):
		return "", r.errorf(".%s workbooks are not read", extension).Hint("save it as .xlsx or .csv")
	case start == "PK\x03\x04" || extension == "xlsm":
		return "xlsx", nil
	case extension == "txt" || extension == "tab":
		return "csv", nil
	case slices.Contains(formats, extension):
		return extension, nil
	}
	return "", r.errorf("the name does not tell the format of this data file").
		Hint("end it in .csv, .tsv, .xlsx, .json or .dat, or name the format: %s", r.with("format=csv"))
}

// errorf returns an error about the file as a whole.
func (r *reader) errorf(format string, args ...any) *diag.Diagnostic {
	return dataset.Place{Name: r.name + ":1:1"}.Errorf(format, args...)
}

func (r *reader) warn(d *diag.Diagnostic) {
	d.Warning = true
	r.warnings = append(r.warnings, d)
}

// warnUnknown reports a name that the model lacks.
func (r *reader) warnUnknown(place dataset.Place, name string) {
	r.warn(suggest(place.Errorf("the model has no set, param or table named %q", name), name, r.schema.Names()))
}

func suggest(d *diag.Diagnostic, name string, candidates []string) *diag.Diagnostic {
	if near := spell.Nearest(name, candidates); near != "" {
		return d.Hint("did you mean %q?", near)
	}
	return d
}

// tables lists the model's tables.
func (r *reader) tables() dataset.Schema {
	return slices.DeleteFunc(slices.Clone(r.schema), func(d dataset.Decl) bool { return d.Kind != dataset.Table })
}

func declNames(decls dataset.Schema) []string {
	names := make([]string, len(decls))
	for i, decl := range decls {
		names[i] = decl.Name
	}
	return names
}

// fitsRows tells whether a file of rows can fill a set or a param.
func fitsRows(decl dataset.Decl) bool { return (decl.Kind == dataset.Param) == (len(decl.Index) > 0) }

// onlyTable picks the table, or else the set or param, for a file that holds just one.
func (r *reader) onlyTable() (dataset.Decl, error) {
	tables := r.tables()
	names := declNames(tables)
	if r.target != "" {
		if i := slices.Index(names, r.target); i >= 0 {
			return tables[i], nil
		}
		if decl, ok := r.schema.Lookup(r.target); ok {
			if fitsRows(decl) {
				return decl, nil
			}
			return decl, r.errorf("this file can fill a table, a param with an index, or a set with none, and %s is none of these", decl.Name).
				Hint("give it as JSON or .dat, or with -D")
		}
		return dataset.Decl{}, suggest(r.errorf("the model has no table named %q", r.target), r.target, names)
	}
	base := strings.TrimSuffix(filepath.Base(r.name), filepath.Ext(r.name))
	lone, isDeclared := r.schema.Lookup(base)
	switch named := matches(base, names); {
	case len(tables) == 1:
		return tables[0], nil
	case len(named) == 1:
		return tables[named[0]], nil
	case len(tables) == 0 && isDeclared && fitsRows(lone):
		return lone, nil
	case len(tables) == 0:
		return dataset.Decl{}, r.errorf("this file holds a table, and the model declares none").
			Hint("declare one with the file's headings, as in: table items[item]: cost, weight").
			Hint("or name the set or param that it fills: --data NAME=%s", r.name)
	}
	return dataset.Decl{}, r.errorf("which table does this file fill? The model has %s", strings.Join(names, ", ")).
		Hint("name it: --data %[1]s=%[2]s, or in the model: data %[1]s = %[3]q", names[0], r.name, filepath.Base(r.name))
}
