// Package csv reads delimited text.
package csv

// The scanner is our own because encoding/csv cannot pass over a space after a closing quote, and cannot find a field
// again from the offset of its row, which is all that we keep to report a cell's place.

import (
	"path/filepath"
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/internal/textfile"
	"gdpl/runtime/internal/files/data/input"
	"gdpl/runtime/internal/files/data/tabular"
)

const separators = ",;\t|"

// grid is a delimited text. Its rows are known by their offsets.
type grid struct {
	*input.Document
	separator byte // a space stands for any run of spaces and tabs
	width     int  // with spaces, the cells that each row must have
}

// Read reads the one table, param or set that a delimited text holds, or its settings.
func Read(r *input.File, doc *input.Document) ([]*dataset.Binding, error) {
	var source tabular.Source
	table, err := r.OnlyTable()
	if err == nil {
		source, err = findSeparator(r, doc, table)
	}
	if lone, ok := r.Namesake(); ok && err == nil && !source.Header.Serves && !slices.ContainsFunc(table.Columns, func(c dataset.Column) bool { return c.Name == lone.Name }) {
		table = lone
		source, err = findSeparator(r, doc, table)
	}
	if err != nil || !source.Header.Serves {
		if tables, err := gatherSettings(r, doc); err != nil {
			return nil, err
		} else if tables != nil {
			return tabular.Finish(tables...)
		}
	}
	if err != nil {
		return nil, err
	}
	if source.Header.Texts == nil {
		return nil, r.Errorf("the file is empty")
	}
	// Each row has its separators, which keeps a file of blank lines from claiming memory.
	source.Size = min(strings.Count(doc.Text, "\n"), len(doc.Text)/(2*len(source.Header.Layout)+1))
	t, err := tabular.Gather(r, source, table)
	if err != nil {
		return nil, err
	}
	return tabular.Finish(t)
}

// separatorsOf lets spaces separate only where the name does not promise commas or tabs.
func separatorsOf(r *input.File) []byte {
	if extension := strings.ToLower(filepath.Ext(r.Name)); extension == ".csv" || extension == ".tsv" {
		return []byte(separators)
	}
	return []byte(separators + " ")
}

func gatherSettings(r *input.File, doc *input.Document) ([]*tabular.Table, error) {
	var best tabular.Settings
	var source tabular.Source
	for _, separator := range separatorsOf(r) {
		g := &grid{Document: doc, separator: separator}
		if settings := tabular.FindSettings(r, g, r.Stem()); settings.Found > best.Found {
			best, source = settings, tabular.Source{Grid: g, Habit: tabular.HabitOf(separator)}
		}
	}
	return best.Gather(r, source)
}

// findSeparator takes the separator under which some row looks most like the table's headings. Spaces come last, and
// must give all of them.
func findSeparator(r *input.File, doc *input.Document, table dataset.Decl) (source tabular.Source, err error) {
	var best *grid
	for _, separator := range separatorsOf(r) {
		if separator == ' ' && source.Header.Serves || source.Header.IsExact() {
			break
		}
		g := &grid{Document: doc, separator: separator}
		h, failure := tabular.FindHeader(g, table)
		if separator == ' ' && h.Serves || separator != ' ' && (source.Header.Texts == nil || h.Beats(source.Header)) {
			best, source.Header, err = g, h, failure
		}
	}
	if len(source.Header.Texts) == 1 { // a single column, in which a comma is a part of the text
		best.separator = '\n'
	} else if best.separator == ' ' {
		best.width = len(source.Header.Texts)
	}
	source.Grid, source.Habit = best, tabular.HabitOf(best.separator)
	return source, err
}

// Row implements tabular.Grid.
func (g *grid) Row(at int, cells []label.Label) ([]label.Label, int, error) {
	for start := at; ; {
		text, end, closed := g.field(at)
		if !closed {
			return nil, 0, g.Document.Place(at, end).Errorf("this quote is never closed").
				Hint(`inside quotes, a quote is written twice: "5"" pipe"`)
		}
		if g.separator == ' ' {
			if end = g.skipSpaces(end) - 1; end+1 == len(g.Text) || g.Text[end+1] == '\n' {
				end++
			}
			if text == "." {
				text = ""
			}
		}
		cells, at = append(cells, tabular.TextCell(unguard(textfile.Trim(text)))), end+1
		switch {
		case end < len(g.Text) && g.Text[end] != '\n':
		case len(cells) < g.width && (len(cells) > 1 || !dataset.IsBlank(cells[0])):
			return nil, 0, g.Document.Place(start, end).Errorf("this row has %s, but there are %d headings", label.Count(len(cells), "cell"), g.width).
				Hint("spaces do not show which cell is empty: write . for it")
		case end == len(g.Text):
			return cells, -1, nil
		default:
			return cells, at, nil
		}
	}
}

// field reads the field at an offset. It ends at a separator, a line end or the end of the text.
func (g *grid) field(at int) (text string, end int, closed bool) {
	start := g.skipSpaces(at)
	if start == len(g.Text) || g.Text[start] != '"' {
		end = g.fieldEnd(start)
		return g.Text[start:end], end, true
	}
	closing := start + 1
	for {
		quote := strings.IndexByte(g.Text[closing:], '"')
		if quote < 0 {
			return "", g.fieldEnd(start), false
		}
		if closing += quote; !strings.HasPrefix(g.Text[closing:], `""`) {
			break
		}
		closing += 2
	}
	text, end = g.Text[start+1:closing], g.fieldEnd(closing)
	if textfile.Trim(g.Text[closing+1:end]) == "" {
		return strings.ReplaceAll(text, `""`, `"`), end, true
	}
	// More follows the quotes, as in `"Big" bolt`. That is a text if it is one field, and else a quote gone astray.
	return g.Text[start:end], end, g.fieldEnd(start) == end
}

func (g *grid) skipSpaces(at int) int {
	for at < len(g.Text) && (g.Text[at] == ' ' || g.Text[at] == '\t' && g.separator != '\t') {
		at++
	}
	return at
}

func (g *grid) fieldEnd(at int) int {
	for at < len(g.Text) && g.Text[at] != g.separator && g.Text[at] != '\n' && (g.Text[at] != '\t' || g.separator != ' ') {
		at++
	}
	return at
}

// Place implements tabular.Grid.
func (g *grid) Place(at, position int) dataset.Place {
	_, end, _ := g.field(at)
	for ; position > 0 && end < len(g.Text) && g.Text[end] != '\n'; position-- {
		at = end + 1
		_, end, _ = g.field(at)
	}
	if position > 0 { // a short row
		at = end
	}
	return g.Document.Place(g.skipSpaces(at), end)
}

// unguard removes what keeps a spreadsheet from evaluating a text: the apostrophe of '=A1, or the wrapping of ="007".
func unguard(text string) string {
	switch {
	case len(text) < 2:
		return text
	case text[0] == '\'' && strings.IndexAny(strings.TrimLeft(text, "' \t\n"), "=+-@") == 0:
		return text[1:]
	case len(text) > 3 && text[0] == '=' && text[1] == '"' && strings.IndexByte(text[2:], '"') == len(text)-3:
		return text[2 : len(text)-1]
	}
	return text
}
