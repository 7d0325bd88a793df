package tabular

// Settings are params with no index, as names beside their values or as one row of values below their names.

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/input"
	"gdpl/runtime/internal/files/data/match"
)

var (
	settingsNames = []string{"settings", "parameters", "params", "options", "config", "inputs", "assumptions", "einstellungen", "parameter"}
	valueHeadings = []string{"value", "values", "wert", "valeur", "valor"}
)

// Settings is where a grid's settings stand.
type Settings struct {
	Found int // how many params they name; none if the grid holds something else

	scalars       []string
	rows          []Header
	across        bool
	names, values int // the positions of the two columns; across, the indices of the two rows
	width         int // of the headings, or else of the first row
}

// FindSettings looks for settings in a grid with some name. Since any sheet of notes may mention a param, at least half
// of the names must be the model's, unless the grid's name or a heading says what it is.
func FindSettings(file *input.File, g Grid, name string) Settings {
	s := Settings{scalars: scalarsOf(file)}
	if s.scalars == nil {
		return s
	}
	s.rows, _ = readHead(g)
	s.rows = slices.DeleteFunc(s.rows, func(h Header) bool { return h.size() == 0 })
	announced := file.Target != "" || match.Names(name, slices.Concat(settingsNames, s.scalars)) != nil
	if own := s.scalar(name); own != "" && len(s.rows) == 1 && s.rows[0].size() == 1 { // a lone value, which the grid's name names
		names := Header{at: s.rows[0].at, Texts: slices.Clone(s.rows[0].Texts)}
		names.Texts[match.Headed(names.Texts)[0]] = own
		if s.count(s.rows[0].Texts) == 0 {
			s.rows = []Header{names, s.rows[0]}
		}
	}
	if last := len(s.rows) - 1; last > 0 && s.count(s.rows[last].Texts) == 0 && !slices.ContainsFunc(s.rows[last-1].Texts, isNumber) {
		names := s.rows[last-1]
		if s.Found = s.count(names.Texts); s.Found == names.size() || s.Found > 1 {
			s.across, s.names, s.values, s.width = true, last-1, last, len(names.Texts)
			return s
		}
	}
	s.findColumns(announced)
	return s
}

func scalarsOf(file *input.File) (names []string) {
	for _, decl := range file.Schema {
		if decl.Kind == dataset.Param && len(decl.Index) == 0 && (file.Target == "" || file.Target == decl.Name) {
			names = append(names, decl.Name)
		}
	}
	return names
}

// warnOfSettingsAbove points out a param and a number among the titles of a table, which are not read.
func (t *Table) warnOfSettingsAbove() {
	s := Settings{scalars: scalarsOf(t.file)}
	for at := 0; s.scalars != nil && 0 <= at && at < t.Header.at; {
		h, err := readHeader(t.Grid, at)
		if err != nil {
			return
		}
		if headed := match.Headed(h.Texts); len(headed) > 1 && s.scalar(h.Texts[headed[0]]) != "" && isNumber(h.Texts[headed[1]]) {
			t.file.Warn(t.Place(at, headed[0]).Errorf("this value for %s is not read, since it stands above a table", s.scalar(h.Texts[headed[0]])).
				Hint("put settings on a sheet or in a file of their own"))
		}
		at = h.next
	}
}

// scalar returns the param that a text names, with or without a unit in brackets after it.
func (s *Settings) scalar(text string) string {
	if found := match.Names(text, s.scalars); len(found) == 1 {
		return s.scalars[found[0]]
	}
	if unit := strings.LastIndexAny(text, "(["); unit > 0 && strings.ContainsAny(text[unit:], ")]") {
		return s.scalar(text[:unit])
	}
	return ""
}

func (s *Settings) count(texts []string) (n int) {
	for _, text := range texts {
		if text != "" && s.scalar(text) != "" {
			n++
		}
	}
	return n
}

func (s *Settings) findColumns(announced bool) {
	const leftmost = 10 // columns, in which the names are sought
	var first Header
	s.Found = 0
	for position := range leftmost {
		named := slices.DeleteFunc(slices.Clone(s.rows), func(h Header) bool { return s.scalar(textAt(h.Texts, position)) == "" })
		if len(named) > s.Found {
			s.Found, s.names, first = len(named), position, named[0]
		}
	}
	s.values, s.width = s.names+1, len(first.Texts)
	for textAt(first.Texts, s.values) == "" && s.values < len(first.Texts)-1 || textAt(first.Texts, s.values) == "=" {
		s.values++
	}
	for i, h := range s.rows {
		if at := slices.IndexFunc(h.Texts, func(text string) bool { return slices.Contains(valueHeadings, match.Fold(text)) }); at >= 0 && at != s.names && h.at < first.at {
			s.values, s.rows, s.width, announced = at, s.rows[i+1:], len(h.Texts), true
			break
		}
	}
	s.rows = slices.DeleteFunc(s.rows, func(h Header) bool {
		return textAt(h.Texts, s.names) == "" || h.at < first.at && !isNumber(textAt(h.Texts, s.values))
	})
	valued := slices.DeleteFunc(slices.Clone(s.rows), func(h Header) bool { return textAt(h.Texts, s.values) == "" })
	if len(valued) == 0 || !announced && (2*s.Found < len(valued) || s.Found == 1 && !isNumber(textAt(first.Texts, s.values))) {
		s.Found = 0
	}
}

// Gather takes the settings, each as a table of one cell, so that no value is read by the spelling of another.
func (s Settings) Gather(file *input.File, source Source) (tables []*Table, err error) {
	for _, at := range s.list() {
		name := at.names.Texts[at.name]
		t, cell := newTable(file, source), make([]label.Label, 1)
		t.Header, t.Size, t.positions = Header{at: at.row, Texts: make([]string, max(s.width, at.value+1))}, 1, []int{at.value}
		t.decl, t.reshape = dataset.Decl{Name: s.scalar(name), Columns: make([]dataset.Column, 1)}, asParam
		if _, err = t.pick(at.row, t.positions, cell); err == nil && t.decl.Name != "" {
			err = t.checkWidth(at.row)
		}
		switch blank := dataset.IsBlank(cell[0]); {
		case err != nil:
			return nil, err
		case t.decl.Name != "" && blank:
			file.Warn(t.Place(at.row, at.value).Errorf("%s is given no value here", t.decl.Name))
		case t.decl.Name != "":
			t.makeColumns()
			t.add(at.row, cell)
			tables = append(tables, t)
		case !blank && file.Target == "":
			d := t.Place(at.names.at, at.name).Errorf("the model has no param named %q that takes one value", name)
			file.Warn(d.Suggest("%q", name, s.scalars))
		}
	}
	return tables, nil
}

// setting is where one name and its value stand.
type setting struct {
	names            Header
	name, row, value int
}

func (s Settings) list() (all []setting) {
	if s.across {
		for _, position := range match.Headed(s.rows[s.names].Texts) {
			all = append(all, setting{s.rows[s.names], position, s.rows[s.values].at, position})
		}
		return all
	}
	for _, row := range s.rows {
		all = append(all, setting{row, s.names, row.at, s.values})
	}
	return all
}

func asParam(b *dataset.Binding) []*dataset.Binding {
	b.Kind = dataset.Param
	return []*dataset.Binding{b}
}
