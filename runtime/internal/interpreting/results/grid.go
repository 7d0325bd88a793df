package results

import (
	"slices"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/sheet"
)

// Layout says how much of a long table is shown.
type Layout struct {
	MaxRows   int                         // 0 shows all
	SeeAll    func(names []string) string // says how to see the rest of these names
	SkipZeros bool                        // a long table first drops its rows of zeros
	Matrices  bool                        // a table with two indices is a matrix where that is shorter
}

// SummaryRows keeps a table of a summary within a screen.
const SummaryRows = 25

// maxColumns keeps tables that stand side by side within a terminal's width.
const maxColumns = 6

// FormatTables lays tables out for a terminal: scalars as "name = value", and those with one index side by side.
// An empty line stands between the parts.
func FormatTables(tables []sheet.Table, layout Layout) string {
	var parts []string
	for _, grid := range sheet.Join(tables) {
		if !slices.ContainsFunc(tables, func(t sheet.Table) bool { return t.Name == grid.Names[0] && len(t.Keys) > 0 }) {
			parts = slices.Insert(parts, 0, formatScalars(grid))
			continue
		}
		if matrices, ok := layout.formatMatrices(grid); ok {
			parts = append(parts, matrices)
			continue
		}
		for from := grid.Keys; from == grid.Keys || from < len(grid.Headings); from += maxColumns {
			parts = append(parts, layout.formatColumns(grid, from, min(from+maxColumns, len(grid.Headings))))
		}
	}
	return strings.Join(parts, "\n")
}

func formatScalars(grid sheet.Grid) string {
	var text strings.Builder
	for _, row := range grid.Rows {
		text.WriteString(cell(row[0]) + " = " + cell(row[1]) + "\n")
	}
	return text.String()
}

// formatColumns lays out a grid's keys and a range of its other columns.
func (layout Layout) formatColumns(grid sheet.Grid, from, to int) string {
	shown, note := layout.choose(grid.Rows, from, to)
	lines := [][]string{slices.Concat(grid.Headings[:grid.Keys], grid.Headings[from:to])}
	right := slices.Repeat([]bool{true}, len(lines[0]))
	for _, row := range shown {
		cells := make([]string, len(right))
		for i, l := range slices.Concat(row[:grid.Keys], row[from:to]) {
			cells[i], right[i] = cell(l), right[i] && (l.Kind == label.Number || l == dataset.Blank)
		}
		lines = append(lines, cells)
	}
	if note != "" {
		note = "... " + note + "; " + layout.SeeAll(grid.Names) + "\n"
	}
	return align(lines, right, "") + note
}

// choose picks the rows to show, and says which are left out.
func (layout Layout) choose(rows [][]label.Label, from, to int) (shown [][]label.Label, note string) {
	if layout.MaxRows == 0 || len(rows) <= layout.MaxRows {
		return rows, ""
	}
	zeros := 0
	for _, row := range rows {
		if layout.SkipZeros && !slices.ContainsFunc(row[from:to], isNonzero) {
			zeros++
		} else if len(shown) < layout.MaxRows {
			shown = append(shown, row)
		}
	}
	var notes []string
	if more := len(rows) - zeros - len(shown); more > 0 {
		notes = append(notes, label.Count(more, "more row"))
	}
	if zeros > 0 {
		notes = append(notes, label.Count(zeros, "row")+" of zeros")
	}
	return shown, strings.Join(notes, " and ")
}

func isNonzero(l label.Label) bool { return l != label.OfNumber(0) && l != dataset.Blank }

// cell shows a label, in quotes if it holds what would move a terminal's cursor.
func cell(l label.Label) string {
	switch {
	case strings.ContainsFunc(l.Text, unicode.IsControl):
		return l.Quoted()
	case l == dataset.Blank || l.Kind == label.Text && l.Text == "":
		return "-"
	default:
		return l.String()
	}
}

// align pads cells into columns, flush right where right says so.
func align(grid [][]string, right []bool, indent string) string {
	widths := make([]int, len(right))
	for _, cells := range grid {
		for i, text := range cells {
			widths[i] = max(widths[i], runewidth.StringWidth(text))
		}
	}
	var out strings.Builder
	for _, cells := range grid {
		padded := make([]string, len(cells))
		for i, text := range cells {
			if right[i] {
				padded[i] = runewidth.FillLeft(text, widths[i])
			} else {
				padded[i] = runewidth.FillRight(text, widths[i])
			}
		}
		out.WriteString(strings.TrimRight(indent+strings.Join(padded, "  "), " ") + "\n")
	}
	return out.String()
}
