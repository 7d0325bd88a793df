package tabular

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/match"
)

const (
	headerSearch  = 200 // how many rows of titles and notes may stand above the headings
	tallestHeader = 3
)

// Header is the row, or the rows, that match a table's headings best.
type Header struct {
	at, next int
	Texts    []string
	Layout   match.Layout
	Serves   bool       // it has all the headings that are needed
	below    [][]string // of a param: the first rows of data
}

// FindHeader returns the best row so far, also with an error.
func FindHeader(g Grid, table dataset.Decl) (best Header, err error) {
	switch table.Kind {
	case dataset.Set:
		table.Keys = []string{table.Name}
		if table.Width < 2 {
			table.KeyColumns = []dataset.Column{{Name: strings.TrimSuffix(table.Name, "s"), Heading: table.Name}}
		}
	case dataset.Param:
		return findParamHeader(g, table)
	case dataset.Table:
	}
	var stack []Header // the last rows, back to an empty one
	for at, n := 0, 0; at >= 0 && n < headerSearch; n++ {
		h, err := readHeader(g, at)
		if err != nil {
			return best, err
		}
		if at = h.next; h.size() == 0 {
			stack = nil
			continue
		}
		stack = append(stack[max(0, len(stack)-tallestHeader+1):], h)
		for top := range slices.Backward(stack) {
			if h := joinRows(stack[top:], table); best.Texts == nil || h.Beats(best) || h.found() > best.found() && best.Layout.Matched() <= h.found() {
				best = h
			}
		}
		if best.found() == len(best.Layout) || best.Serves && best.next != at && best.found() > 1 {
			break
		}
	}
	return best, nil
}

func readHeader(g Grid, at int) (Header, error) {
	cells, next, err := g.Row(at, nil)
	return Header{at: at, next: next, Texts: cellTexts(cells)}, err
}

// joinRows reads some rows as one. A column's heading is then its lowest text, unless the table wants all its texts
// together, or a higher one. A heading that spans several columns stands above the first of them.
func joinRows(rows []Header, table dataset.Decl) Header {
	h := rows[len(rows)-1]
	if len(rows) > 1 {
		wanted, spanning := table.Headings(), make([]string, len(rows))
		width := len(slices.MaxFunc(rows, func(a, b Header) int { return len(a.Texts) - len(b.Texts) }).Texts)
		h.Texts = make([]string, width)
		for position := range width {
			var own []string // from the lowest up
			for level, row := range rows {
				if text := textAt(row.Texts, position); text != "" {
					clear(spanning[level:])
					spanning[level], own = text, slices.Insert(own, 0, text)
				}
			}
			if own != nil {
				candidates := append([]string{strings.Join(slices.Compact(slices.Clone(spanning)), " ")}, own...)
				at := slices.IndexFunc(candidates, func(text string) bool { return match.Names(text, wanted) != nil })
				h.Texts[position] = own[0]
				if at >= 0 {
					h.Texts[position] = candidates[at]
				}
			}
		}
	}
	h.Layout = match.LayoutOf(table, h.Texts)
	h.Serves = h.Layout.Serves(table)
	return h
}

func textAt(texts []string, position int) string {
	if 0 <= position && position < len(texts) {
		return texts[position]
	}
	return ""
}

// IsExact reports whether the first row has the table's several headings and nothing else, so that no reading is better.
func (h Header) IsExact() bool {
	return h.Serves && h.at == 0 && len(h.Texts) > 1 && h.found() == len(h.Layout) && h.found() == len(h.Texts)
}

// found counts the headings that stand just once.
func (h Header) found() (n int) {
	for _, positions := range h.Layout {
		if len(positions) == 1 {
			n++
		}
	}
	return n
}

// Beats prefers the row with more of the wanted headings, and then the first row that is no title.
func (h Header) Beats(other Header) bool {
	if h.Layout.Matched() != other.Layout.Matched() {
		return h.Layout.Matched() > other.Layout.Matched()
	}
	return h.size() > 1 && (other.size() <= 1 || h.at < other.at)
}

// size counts the texts of a row. A title that is merged across cells is one.
func (h Header) size() int {
	texts := slices.DeleteFunc(slices.Clone(h.Texts), func(text string) bool { return text == "" })
	if n := len(texts); n == 0 || len(slices.Compact(texts)) > 1 || isNumber(texts[0]) {
		return n
	}
	return 1
}

func cellTexts(cells []label.Label) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		if !dataset.IsBlank(cell) {
			texts[i] = cell.String()
		}
	}
	return texts
}

// readHead returns the first rows of a grid, up to an error.
func readHead(g Grid) (rows []Header, err error) {
	for at := 0; at >= 0 && len(rows) < headerSearch; {
		h, err := readHeader(g, at)
		if err != nil {
			return rows, err
		}
		rows, at = append(rows, h), h.next
	}
	return rows, nil
}

// findParamHeader goes by shape, since the model names no headings: it takes the first row that has a heading above
// each cell of the rows below it, or else the first that is no title.
func findParamHeader(g Grid, decl dataset.Decl) (best Header, err error) {
	rows, err := readHead(g)
	for i, h := range rows {
		for _, row := range rows[i+1:] {
			if row.size() == 0 {
				break
			}
			h.below = append(h.below, row.Texts)
		}
		if h.size() == 0 {
			continue
		}
		if h.size() > 1 && (match.IsList(decl, h.Texts) && h.below != nil || h.heads()) || h.headsOneColumn() {
			h.Layout, h.Serves = match.Layout{{0}}, true
			return h, nil
		}
		if best.Texts == nil || h.Beats(best) {
			best = h
		}
	}
	return best, err
}

// headsOneColumn tells the top of a matrix with an empty corner and a single column.
func (h Header) headsOneColumn() bool {
	headed := match.Headed(h.Texts)
	return len(headed) == 1 && h.heads() && textAt(h.below[0], headed[0]-1) != "" && isNumber(textAt(h.below[0], headed[0]))
}

// heads tells whether the next rows end where this one does, or before.
func (h Header) heads() bool {
	const sample = 3
	last := slices.Max(match.Headed(h.Texts))
	for _, texts := range h.below[:min(len(h.below), sample)] {
		if slices.Max(match.Headed(texts)) > last {
			return false
		}
	}
	return h.below != nil
}
