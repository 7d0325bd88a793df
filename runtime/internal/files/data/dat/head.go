package dat

import (
	"slices"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/cell"
)

// set reads "set name := ..." and "set name[index] := ...".
func (s *statement) set() error {
	name := s.take()
	b, decl, err := s.target(name, dataset.Set)
	if b == nil {
		return err
	}
	var index []cell.Cell
	if s.peek().is("[") {
		if index, err = s.template(); err != nil {
			return err
		}
	}
	if err := s.checkSetHead(name, decl, index); err != nil {
		return err
	}
	before := b.Len
	body := entryReader{statement: s, name: name.text, width: max(decl.Width, decl.LeastWidth, 1), known: decl.Width > 0}
	if b.Len > 0 && !body.known { // an earlier set of the family shows the width
		body.width = len(b.Values)
	}
	if !body.known && len(index) == 0 && body.width == 1 {
		body.width = max(s.inferWidth(name, decl.Name), 1)
	}
	if s.peek().is(":") && len(index) == 0 && (decl.Width == 0 || decl.Width == 2) {
		body.transposed = s.columnsComeFirst(name)
	}
	body.emit = func(member, _ []cell.Cell) error { return b.Add(index, member) }
	if err := body.read(); err != nil {
		return err
	}
	if b.Len == before && len(index) > 0 {
		s.emptySets[b] = append(s.emptySets[b], index)
	}
	return nil
}

// columnsComeFirst settles the one form that AMPL and Pyomo read differently: a set that is a bare matrix.
func (s *statement) columnsComeFirst(name lexeme) bool {
	if s.Options.Dialect == "" {
		s.Warn(s.doc.At(name.Extent).
			Errorf("the members of %s are read as (row, column), as AMPL does; Pyomo reads this matrix as (column, row)", name.text).
			Hint("say which is meant after the file's name: %s or %s", s.With("dialect=ampl"), s.With("dialect=pyomo")))
	}
	return s.Options.Dialect == "pyomo"
}

func (s *statement) checkSetHead(name lexeme, decl dataset.Decl, index []cell.Cell) error {
	labels := make([]label.Label, len(index))
	for i, c := range index {
		labels[i] = c.Label
	}
	switch {
	case slices.ContainsFunc(labels, dataset.IsBlank):
		return s.errorAt(name, "the index of the set %s cannot hold a star", name.text)
	case len(index) == 0 && len(decl.Index) > 0:
		return s.errorAt(name, "%s is a family of sets: give each one as set %[1]s[index] := ...", name.text)
	case len(index) > 0 && len(decl.Index) == 0:
		return s.errorAt(name, "the set %s has no index in the model", name.text)
	case s.peek().is("dimen") || s.peek().is("within") || s.peek().is("default"):
		return s.errorAt(s.peek(), "%s is not supported in a set's data: declarations belong in the model", s.peek().text)
	}
	full := decl.Name + label.Subscript(labels)
	if s.given[full] {
		return s.errorAt(name, "the set %s is given twice", full)
	}
	s.given[full] = true
	return nil
}

// param reads "param name default value := ...", or the tabbed form.
func (s *statement) param() error {
	fallback, err := s.defaultValue()
	if err != nil {
		return err
	}
	if s.accept(":") {
		return s.tabbed(fallback)
	}
	name := s.take()
	b, decl, err := s.target(name, dataset.Param)
	if b == nil {
		return err
	}
	if fallback == nil {
		if fallback, err = s.defaultValue(); err != nil {
			return err
		}
	}
	body := entryReader{statement: s, name: name.text, values: 1, emit: b.Add}
	body.width, body.known = s.indexWidth(decl)
	if fallback != nil {
		b.Default = &fallback.Label
	}
	if err := body.read(); err != nil || body.width > 0 || b.Len > 0 && !dataset.IsBlank(b.Values[0][0]) {
		return err
	}
	if fallback == nil {
		return s.errorAt(name, "the param %s is given no value", name.text)
	}
	b.Len, b.Default = 0, nil
	return b.Add(nil, []cell.Cell{*fallback})
}

func (s *statement) defaultValue() (*cell.Cell, error) {
	if !s.accept("default") {
		return nil, nil
	}
	token := s.take()
	if token.mark {
		return nil, s.errorAt(token, "expected a value after default")
	}
	return new(token.value()), nil
}

// tabbed reads "param : first second := ..." and "param : set : first second := ...", from after the first colon.
func (s *statement) tabbed(fallback *cell.Cell) error {
	body, names := entryReader{statement: s, tabbed: true, width: 1}, s.words()
	var members *cell.Builder
	if len(names) == 1 && s.accept(":") {
		var err error
		if members, err = s.tabbedSet(names[0], &body); err != nil {
			return err
		}
		names = s.words()
	}
	if len(names) == 0 || !s.peek().is(":=") {
		return s.errorAt(s.peek(), `expected the names of params, and then ":="`)
	}
	params := make([]*cell.Builder, len(names))
	for i, name := range names {
		b, decl, err := s.target(name, dataset.Param)
		if err != nil {
			return err
		}
		if params[i] = b; b != nil && !body.known {
			body.width, body.known = s.indexWidth(decl)
		}
		if b != nil && fallback != nil {
			b.Default = &fallback.Label
		}
	}
	if members == nil && !slices.ContainsFunc(params, func(b *cell.Builder) bool { return b != nil }) {
		return nil
	}
	body.name, body.values = names[0].text, len(names)
	body.emit = func(index, values []cell.Cell) error { return addTabbed(members, params, index, values) }
	return body.read()
}

// tabbedSet returns the builder for the set that a tabbed statement defines.
func (s *statement) tabbedSet(name lexeme, body *entryReader) (*cell.Builder, error) {
	b, decl, err := s.target(name, dataset.Set)
	if b == nil {
		return nil, err
	}
	body.width, body.known = max(decl.Width, decl.LeastWidth, 1), decl.Width > 0
	return b, s.checkSetHead(name, decl, nil)
}

func addTabbed(members *cell.Builder, params []*cell.Builder, index, values []cell.Cell) error {
	if members != nil {
		if err := members.Add(nil, index); err != nil {
			return err
		}
	}
	for i, b := range params {
		if b != nil {
			if err := b.Add(index, values[i:i+1]); err != nil {
				return err
			}
		}
	}
	return nil
}
