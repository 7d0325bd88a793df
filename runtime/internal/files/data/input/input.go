// Package input is a data file as its reader gets it: the name, the options, the decoded text and the model that it is for.
package input

import (
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/runtime/internal/files/data/match"
)

// File is what a format's reader is asked for, and the warnings that it gives.
type File struct {
	Name     string // the path, without its options
	Options  Options
	Schema   dataset.Schema
	Target   string // the table that the user named, or ""
	Warnings diag.List
}

// New starts on a file. The path may end in options, and the target is the name that the user gave it to, or "".
func New(path string, schema dataset.Schema, target string) (*File, error) {
	r := &File{Name: Path(path), Schema: schema, Target: norm.NFC.String(target)}
	if err := r.Options.parse(path[len(r.Name):]); err != nil {
		return nil, r.Errorf("%v", err)
	}
	return r, nil
}

// Errorf returns an error about the file as a whole.
func (r *File) Errorf(format string, args ...any) *diag.Diagnostic {
	return dataset.Place{Name: r.Name + ":1:1"}.Errorf(format, args...)
}

// Warn records a warning.
func (r *File) Warn(d *diag.Diagnostic) {
	d.Warning = true
	r.Warnings = append(r.Warnings, d)
}

// WarnUnknown reports a name that the model lacks.
func (r *File) WarnUnknown(place dataset.Place, name string) {
	r.Warn(place.Errorf("the model has no set, param or table named %q", name).Suggest("%q", name, r.Schema.Names()))
}

// FitsRows tells whether a file of rows can fill a set or a param.
func FitsRows(decl dataset.Decl) bool { return (decl.Kind == dataset.Param) == (len(decl.Index) > 0) }

// Stem returns the name without its folder and its extension.
func (r *File) Stem() string { return strings.TrimSuffix(filepath.Base(r.Name), filepath.Ext(r.Name)) }

// Namesake returns the set or param that the file is named like, if rows can fill it and the user named no other.
func (r *File) Namesake() (dataset.Decl, bool) {
	decl, ok := r.Schema.Lookup(r.Stem())
	return decl, ok && r.Target == "" && decl.Kind != dataset.Table && FitsRows(decl)
}

// OnlyTable picks the table, or else the set or param, for a file that holds just one.
func (r *File) OnlyTable() (dataset.Decl, error) {
	tables := r.Schema.Tables()
	names := tables.Declared()
	if r.Target != "" {
		if i := slices.Index(names, r.Target); i >= 0 {
			return tables[i], nil
		}
		if decl, ok := r.Schema.Lookup(r.Target); ok {
			if FitsRows(decl) {
				return decl, nil
			}
			return decl, r.Errorf("this file can fill a table, a param with an index, or a set with none, and %s is none of these", decl.Name).
				Hint("give it as JSON or .dat, or with -D")
		}
		return dataset.Decl{}, r.Errorf("the model has no table named %q", r.Target).Suggest("%q", r.Target, names)
	}
	lone, isNamesake := r.Namesake()
	switch named := match.Names(r.Stem(), names); {
	case len(tables) == 1:
		return tables[0], nil
	case len(named) == 1:
		return tables[named[0]], nil
	case isNamesake:
		return lone, nil
	case len(tables) == 0:
		return dataset.Decl{}, r.Errorf("this file holds a table, and the model declares none").
			Hint("declare one with the file's headings, as in: table items[item]: cost, weight").
			Hint("or name the set or param that it fills: --data NAME=%s", r.Name).
			Hint("if it holds settings, each row needs the name of a param, and then its value")
	}
	return dataset.Decl{}, r.Errorf("which table does this file fill? The model has %s", strings.Join(names, ", ")).
		Hint("name it: --data %[1]s=%[2]s, or in the model: data %[1]s = %[3]q", names[0], r.Name, filepath.Base(r.Name))
}

// MaxSize is some forty million rows. It keeps every offset in an int32, even after decoding triples a text.
const MaxSize = 600 << 20
