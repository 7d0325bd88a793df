// Package csv reads delimited text.
package csv

// The scanner is our own because encoding/csv cannot pass over a space after a closing quote, and cannot find a field
// again from the offset of its row, which is all that we keep to report a cell's place.

import (
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/internal/textfile"
	"gdpl/runtime/internal/files/data/input"
	"gdpl/runtime/internal/files/data/tabular"
)

const separators = ",;\t|"

// csvGrid is a delimited text. Its rows are known by their offsets.
type csvGrid struct {
	*input.Document
	separator byte
}

// Read reads the one table, param or set that a delimited text holds.
func Read(r *input.File, doc *input.Document) ([]*dataset.Binding, error) {
	table, err := r.OnlyTable()
	if err != nil {
		return nil, err
	}
	g, h, err := findSeparator(doc, table)
	if err != nil {
		return nil, err
	}
	if h.Texts == nil {
		return nil, r.Errorf("the file is empty")
	}
	// Each row has its separators, which keeps a file of blank lines from claiming memory.
	size := min(strings.Count(doc.Text, "\n"), len(doc.Text)/(2*len(h.Layout)+1))
	b, err := tabular.Read(r, tabular.Source{Grid: g, Header: h, Habit: tabular.HabitOf(g.separator), Size: size, Closed: true}, table)
	return []*dataset.Binding{b}, err
}

// findSeparator takes the separator under which some row looks most like the table's headings.
func findSeparator(doc *input.Document, table dataset.Decl) (best csvGrid, bestHeader tabular.Header, err error) {
	for _, separator := range []byte(separators) {
		g := csvGrid{doc, separator}
		h, failure := tabular.FindHeader(g, table)
		if bestHeader.Texts == nil || h.Beats(bestHeader) {
			best, bestHeader, err = g, h, failure
		}
	}
	if err != nil || bestHeader.Texts == nil {
		return csvGrid{}, tabular.Header{}, err
	}
	if len(bestHeader.Texts) == 1 { // a single column, in which a comma is a part of the text
		best.separator = '\n'
	}
	return best, bestHeader, nil
}

// Row implements tabular.Grid.
func (g csvGrid) Row(at int, cells []label.Label, _ []int) ([]label.Label, int, error) {
	for {
		text, end, closed := g.field(at)
		if !closed {
			return nil, 0, g.Document.Place(at, end).Errorf("this quote is never closed").
				Hint(`inside quotes, a quote is written twice: "5"" pipe"`)
		}
		cells = append(cells, tabular.TextCell(unguard(textfile.Trim(text))))
		switch at = end + 1; {
		case end == len(g.Text):
			return cells, -1, nil
		case g.Text[end] == '\n':
			return cells, at, nil
		}
	}
}

// field reads the field at an offset. It ends at a separator, a line end or the end of the text.
func (g csvGrid) field(at int) (text string, end int, closed bool) {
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

func (g csvGrid) skipSpaces(at int) int {
	for at < len(g.Text) && (g.Text[at] == ' ' || g.Text[at] == '\t' && g.separator != '\t') {
		at++
	}
	return at
}

func (g csvGrid) fieldEnd(at int) int {
	for at < len(g.Text) && g.Text[at] != g.separator && g.Text[at] != '\n' {
		at++
	}
	return at
}

// Place implements tabular.Grid.
func (g csvGrid) Place(at, position int) dataset.Place {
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
