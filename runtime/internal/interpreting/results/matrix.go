package results

import (
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/sheet"
)

// widestMatrix is how many columns of a terminal a matrix may take.
const widestMatrix = 100

// formatMatrices lays out each value column of a grid with two keys as a matrix, if together they take fewer lines
// than its list and fit a terminal.
func (layout Layout) formatMatrices(grid sheet.Grid) (text string, ok bool) {
	if !layout.Matrices || grid.Keys != 2 || len(grid.Headings) == 2 {
		return "", false
	}
	listed := len(grid.Rows)
	if layout.SkipZeros && layout.MaxRows > 0 && listed > layout.MaxRows {
		listed = 1 + len(slices.DeleteFunc(slices.Clone(grid.Rows), func(row []label.Label) bool { return !slices.ContainsFunc(row[2:], isNonzero) }))
	}
	for down := range 2 {
		rows, columns := labelsAt(grid, down), labelsAt(grid, 1-down)
		if values := len(grid.Headings) - 2; values*(len(rows)+3)-1 > listed || len(columns) > widestMatrix/3 {
			continue
		}
		var matrices []string
		for column := 2; column < len(grid.Headings); column++ {
			matrices = append(matrices, layout.formatMatrix(grid, column, down, rows, columns))
		}
		text = strings.Join(matrices, "\n")
		if !slices.ContainsFunc(strings.Split(text, "\n"), func(line string) bool { return runewidth.StringWidth(line) > widestMatrix }) {
			return text, true
		}
	}
	return "", false
}

// labelsAt numbers the labels of one key in the order in which they turn up.
func labelsAt(grid sheet.Grid, key int) map[label.Label]int {
	positions := map[label.Label]int{}
	for _, row := range grid.Rows {
		if _, seen := positions[row[key]]; !seen {
			positions[row[key]] = len(positions)
		}
	}
	return positions
}

func (layout Layout) formatMatrix(grid sheet.Grid, column, down int, rows, columns map[label.Label]int) string {
	lines := make([][]string, 1+len(rows))
	for i := range lines {
		lines[i] = slices.Repeat([]string{cell(dataset.Blank)}, 1+len(columns))
	}
	lines[0][0] = grid.Headings[down] + ` \ ` + grid.Headings[1-down]
	for _, row := range grid.Rows {
		i, j := 1+rows[row[down]], 1+columns[row[1-down]]
		lines[i][0], lines[0][j], lines[i][j] = cell(row[down]), cell(row[1-down]), cell(row[column])
	}
	note := ""
	if layout.MaxRows > 0 && len(rows) > layout.MaxRows {
		lines, note = lines[:1+layout.MaxRows], "... "+label.Count(len(rows)-layout.MaxRows, "more row")+"; "+layout.SeeAll(grid.Names)+"\n"
	}
	flushRight := slices.Repeat([]bool{true}, 1+len(columns))
	flushRight[0] = false
	return grid.Headings[column] + "\n" + align(lines, flushRight, "") + note
}

// isPairwise reports whether a table has an entry for pairs of different things, as the orderings of tasks or of
// rectangles do: two neighbouring runs of its keys range over much the same labels, and never agree.
func isPairwise(table sheet.Table) bool {
	for width := 1; 2*width <= len(table.Keys); width++ {
		for from := 0; from+2*width <= len(table.Keys); from++ {
			if pairsAt(table.Rows, from, width) {
				return true
			}
		}
	}
	return false
}

func pairsAt(rows []sheet.Row, from, width int) bool {
	firsts, seconds := map[string]bool{}, map[string]bool{}
	for _, row := range rows {
		if len(row.Index) < from+2*width {
			return false
		}
		first, second := label.Subscript(row.Index[from:from+width]), label.Subscript(row.Index[from+width:from+2*width])
		if first == second {
			return false
		}
		firsts[first], seconds[second] = true, true
	}
	shared := 0
	for first := range firsts {
		if seconds[first] {
			shared++
		}
	}
	return 3*shared >= len(firsts)
}
