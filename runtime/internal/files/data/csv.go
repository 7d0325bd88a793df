package data

// The scanner is our own because encoding/csv cannot pass over a space after a closing quote, and cannot find a field
// again from the offset of its row, which is all that we keep to report a cell's place.

import (
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

const separators = ",;\t|"

// csvGrid is a delimited text. Its rows are known by their offsets.
type csvGrid struct {
	*document
	separator byte
}

func (r *reader) readCSV(doc *document) ([]*dataset.Binding, error) {
	table, err := r.onlyTable()
	if err != nil {
		return nil, err
	}
	g, h, err := findSeparator(doc, table)
	if err != nil {
		return nil, err
	}
	if h.texts == nil {
		return nil, r.errorf("the file is empty")
	}
	// Each row has its separators, which keeps a file of blank lines from claiming memory.
	size := min(strings.Count(doc.text, "\n"), len(doc.text)/(2*len(h.layout)+1))
	b, err := r.readGrid(&gridTable{grid: g, header: h, closed: true}, table, habitOf(g.separator), size)
	return []*dataset.Binding{b}, err
}

// findSeparator takes the separator under which some row looks most like the table's headings.
func findSeparator(doc *document, table dataset.Decl) (best csvGrid, bestHeader header, err error) {
	for _, separator := range []byte(separators) {
		g := csvGrid{doc, separator}
		h, failure := findHeader(g, table)
		if bestHeader.texts == nil || h.beats(bestHeader) {
			best, bestHeader, err = g, h, failure
		}
	}
	if err != nil || bestHeader.texts == nil {
		return csvGrid{}, header{}, err
	}
	if len(bestHeader.texts) == 1 { // a single column, in which a comma is a part of the text
		best.separator = '\n'
	}
	return best, bestHeader, nil
}

func (g csvGrid) row(at int, cells []label.Label, _ []int) ([]label.Label, int, error) {
	for {
		text, end, closed := g.field(at)
		if !closed {
			return nil, 0, g.document.place(at, end).Errorf("this quote is never closed").
				Hint(`inside quotes, a quote is written twice: "5"" pipe"`)
		}
		if text = unguard(trim(text)); text == "" {
			cells = append(cells, dataset.Blank)
		} else {
			cells = append(cells, label.Label{Kind: label.Text, Text: text})
		}
		switch at = end + 1; {
		case end == len(g.text):
			return cells, -1, nil
		case g.text[end] == '\n':
			return cells, at, nil
		}
	}
}

// field reads the field at an offset. It ends at a separator, a line end or the end of the text.
func (g csvGrid) field(at int) (text string, end int, closed bool) {
	start := g.skipSpaces(at)
	if start == len(g.text) || g.text[start] != '"' {
		end = g.fieldEnd(start)
		return g.text[start:end], end, true
	}
	closing := start + 1
	for {
		quote := strings.IndexByte(g.text[closing:], '"')
		if quote < 0 {
			return "", g.fieldEnd(start), false
		}
		if closing += quote; !strings.HasPrefix(g.text[closing:], `""`) {
			break
		}
		closing += 2
	}
	text, end = g.text[start+1:closing], g.fieldEnd(closing)
	if trim(g.text[closing+1:end]) == "" {
		return strings.ReplaceAll(text, `""`, `"`), end, true
	}
	// More follows the quotes, as in `"Big" bolt`. That is a text if it is one field, and else a quote gone astray.
	return g.text[start:end], end, g.fieldEnd(start) == end
}

func (g csvGrid) skipSpaces(at int) int {
	for at < len(g.text) && (g.text[at] == ' ' || g.text[at] == '\t' && g.separator != '\t') {
		at++
	}
	return at
}

func (g csvGrid) fieldEnd(at int) int {
	for at < len(g.text) && g.text[at] != g.separator && g.text[at] != '\n' {
		at++
	}
	return at
}

func (g csvGrid) place(at, position int) dataset.Place {
	_, end, _ := g.field(at)
	for ; position > 0 && end < len(g.text) && g.text[end] != '\n'; position-- {
		at = end + 1
		_, end, _ = g.field(at)
	}
	if position > 0 { // a short row
		at = end
	}
	return g.document.place(g.skipSpaces(at), end)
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
