// Package dat reads AMPL and Pyomo data.
package dat

// After its head, a set or param statement is any mix of three things:
//
//	a template   [a, *, *] or (a, *, *), which fixes some labels of the entries that follow
//	a list       the free labels of each entry, then its values
//	a matrix     (tr) : columns := rows, whose row and column labels fill the template's stars
//
// A list does not show where one entry ends, so the number of labels comes from the model, from the sets in the same
// file (which are read first), or failing both from the layout of its lines.

import (
	"slices"

	"gdpl/internal/dataset"
	"gdpl/runtime/internal/files/data/cell"
	"gdpl/runtime/internal/files/data/input"
)

// refusals says what to do instead of the statements that give no data of their own, or give it by other means.
var refusals = [][2]string{
	{"include", "name each file with its own --data or data statement"},
	{"load", "give that file with --data, as CSV, XLSX or JSON"},
	{"import", "give that file with --data, as CSV, XLSX or JSON"},
	{"read", "give that file with --data, as CSV, XLSX or JSON"},
	{"table", "write it as: param : members : first second := ... ;"},
	{"namespace", "keep each namespace in a file of its own"},
	{"var", "a data file sets no variables: use fix in the model"},
	{"let", "use let in the model, or -D"},
	{"model", "keep the model in a .gdpl file"},
}

// reader is the state of reading a .dat file.
type reader struct {
	*input.File
	doc       *input.Document
	params    []*statement
	builders  []*cell.Builder
	emptySets map[*cell.Builder][][]cell.Cell
	given     map[string]bool // the sets, and the members of families, that have had their statement
}

// statement is a cursor over one statement, whose last token is its semicolon.
type statement struct {
	*reader
	tokens  []lexeme
	missing string // the word for "no value here"
}

// Read binds the sets and params of a file.
func Read(r *input.File, doc *input.Document) ([]*dataset.Binding, error) {
	if r.Target != "" {
		return nil, r.Errorf("a .dat file names its own sets and params, so it cannot be given to %s", r.Target)
	}
	f := &reader{File: r, doc: doc, emptySets: map[*cell.Builder][][]cell.Cell{}, given: map[string]bool{}}
	sets, params, err := f.statements()
	if err != nil {
		return nil, err
	}
	f.params = params
	for _, s := range slices.Concat(sets, params) {
		if s.take().is("set") {
			err = s.set()
		} else {
			err = s.param()
		}
		if err != nil {
			return nil, err
		}
	}
	var bindings []*dataset.Binding
	for _, b := range f.builders {
		if err := b.AddEmptySets(f.emptySets[b]); err != nil {
			return nil, err
		}
		bindings = append(bindings, &b.Binding)
	}
	return bindings, nil
}

func (f *reader) statements() (sets, params []*statement, err error) {
	scanner, missing := lexer{Document: f.doc}, "."
	for {
		tokens, err := scanner.statement()
		if err != nil || len(tokens) == 0 || tokens[0].is("end") {
			return sets, params, err
		}
		s := &statement{reader: f, tokens: tokens, missing: missing}
		switch first := tokens[0]; {
		case first.is("set"):
			sets = append(sets, s)
		case first.is("param"):
			params = append(params, s)
		case first.is("defaultsym") && len(tokens) == 3:
			missing = tokens[1].text
		case first.is("nodefaultsym"):
			missing = ""
		case len(tokens) > 2 || !first.is("data") && !first.is(";"):
			return nil, nil, f.refuse(first)
		}
		if err := s.checkEnded(); err != nil {
			return nil, nil, err
		}
	}
}

func (f *reader) refuse(first lexeme) error {
	for _, refusal := range refusals {
		if first.is(refusal[0]) {
			return f.doc.At(first.Extent).Errorf("the %s statement is not supported in .dat files", first.text).Hint("%s", refusal[1])
		}
	}
	d := f.doc.At(first.Extent).Errorf("expected a set or param statement, not %q", first.text)
	return d.Suggest("%q", first.text, []string{"set", "param"}).
		Hint("if the file is not AMPL or Pyomo data, name its format: %s", f.With("format=csv"))
}

// checkEnded finds the next statement inside this one, where it would pass for labels.
func (s *statement) checkEnded() error {
	for i := 1; i < len(s.tokens)-2; i++ {
		token := s.tokens[i]
		if (token.is("set") || token.is("param")) && token.line > s.tokens[i-1].line && (s.tokens[i+1].mark || s.tokens[i+2].mark || s.tokens[i+2].is("default")) {
			return s.errorAt(s.tokens[i-1], `expected ";" after this, before the next statement`)
		}
	}
	return nil
}

func (s *statement) errorAt(token lexeme, format string, args ...any) error {
	return s.doc.At(token.Extent).Errorf(format, args...)
}

func (s *statement) peek() lexeme { return s.tokens[0] }

// take returns the next token. The semicolon is never used up.
func (s *statement) take() lexeme {
	token := s.tokens[0]
	if len(s.tokens) > 1 {
		s.tokens = s.tokens[1:]
	}
	return token
}

func (s *statement) accept(text string) bool {
	found := s.peek().is(text)
	if found {
		s.take()
	}
	return found
}

// words takes the tokens up to the next mark.
func (s *statement) words() []lexeme {
	n := slices.IndexFunc(s.tokens, func(t lexeme) bool { return t.mark })
	words := s.tokens[:n]
	s.tokens = s.tokens[n:]
	return words
}

// target returns the builder for a name, or nil, after a warning, if the model lacks it.
func (s *statement) target(name lexeme, kind dataset.Kind) (*cell.Builder, dataset.Decl, error) {
	if name.mark {
		return nil, dataset.Decl{}, s.errorAt(name, "expected the name of a %s", kind)
	}
	decl, ok := s.Schema.Lookup(name.label().Text)
	if !ok {
		s.WarnUnknown(s.doc.At(name.Extent), name.text)
		return nil, decl, nil
	}
	if (decl.Kind == dataset.Param) != (kind == dataset.Param) {
		return nil, decl, s.errorAt(name, "%s is a %s in the model, not a %s", decl.Name, decl.Kind, kind)
	}
	if decl.Kind == dataset.Table {
		decl.Width = len(decl.Keys)
	}
	b := s.builderOf(decl.Name)
	if b == nil {
		b = cell.NewBuilder(s.doc, decl.Name, kind, name.Extent)
		s.builders = append(s.builders, b)
	}
	return b, decl, nil
}

func (f *reader) builderOf(name string) *cell.Builder {
	if i := slices.IndexFunc(f.builders, func(b *cell.Builder) bool { return b.Name == name }); i >= 0 {
		return f.builders[i]
	}
	return nil
}

// indexWidth is the arity of a declaration, completed by the sets of this file.
func (f *reader) indexWidth(decl dataset.Decl) (labels int, known bool) {
	decl.Index = slices.Clone(decl.Index)
	for i, domain := range decl.Index {
		if set := f.builderOf(domain.Set); domain.Width == 0 && set != nil {
			decl.Index[i].Width = len(set.Values)
		}
	}
	return decl.Arity()
}
