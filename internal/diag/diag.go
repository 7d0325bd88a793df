// Package diag holds errors and warnings as data: a message, its place, and further places that explain it.
package diag

import (
	"errors"
	"fmt"
	"strings"

	"gdpl/ast"
	"gdpl/internal/spell"
)

// Diagnostic is one error or warning. Its Error method gives the whole text that a user sees.
type Diagnostic struct {
	Span    ast.Span // the place in a source, if any
	Place   string   // a place that has no source text, such as "sites.xlsx:4:2"
	Message string
	Warning bool
	Notes   []Note
}

// Note adds a hint, the index values, or a second place to a diagnostic.
type Note struct {
	Span    ast.Span // may be zero
	Message string
}

// Errorf returns an error at a span.
func Errorf(span ast.Span, format string, args ...any) *Diagnostic {
	return &Diagnostic{Span: span, Message: fmt.Sprintf(format, args...)}
}

// Warnf returns a warning at a span.
func Warnf(span ast.Span, format string, args ...any) *Diagnostic {
	d := Errorf(span, format, args...)
	d.Warning = true
	return d
}

// Hint adds a note with no place of its own.
func (d *Diagnostic) Hint(format string, args ...any) *Diagnostic {
	return d.NoteAt(ast.Span{}, format, args...)
}

// Suggest hints at the candidate nearest to a word, if any is near. The format shows it, as "%q" does.
func (d *Diagnostic) Suggest(format, word string, candidates []string) *Diagnostic {
	if near := spell.Nearest(word, candidates); near != "" {
		d.Hint("did you mean %s?", fmt.Sprintf(format, near))
	}
	return d
}

// NoteAt adds a note about another place.
func (d *Diagnostic) NoteAt(span ast.Span, format string, args ...any) *Diagnostic {
	d.Notes = append(d.Notes, Note{Span: span, Message: fmt.Sprintf(format, args...)})
	return d
}

// List is several diagnostics, in the order they were found.
type List []*Diagnostic

// Error gives each diagnostic's text, one after another.
func (l List) Error() string {
	texts := make([]string, len(l))
	for i, d := range l {
		texts[i] = d.Error()
	}
	return strings.Join(texts, "\n")
}

// Err returns the list as an error, or nil if it holds warnings at most.
func (l List) Err() error {
	for _, d := range l {
		if !d.Warning {
			return l
		}
	}
	return nil
}

// From returns the diagnostics that an error carries. Any other error becomes one with no place.
func From(err error) List {
	if err == nil {
		return nil
	}
	if list, ok := errors.AsType[List](err); ok {
		return list
	}
	if one, ok := errors.AsType[*Diagnostic](err); ok {
		return List{one}
	}
	return List{{Message: err.Error()}}
}

// At puts the errors that have no place of their own at a span.
func At(err error, span ast.Span) error {
	list := From(err)
	for _, d := range list {
		if d.Span.Source == nil && d.Place == "" {
			d.Span = span
		}
	}
	if list == nil {
		return nil
	}
	return list
}
