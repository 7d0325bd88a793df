package tabular

// The rows of a table that are no data: headings again, units, comments, notes and totals.

import (
	"math"
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/match"
	"gdpl/runtime/internal/files/data/numeral"
)

// repeatsHeader finds the headings again, as in files that were joined.
func (t *gridTable) repeatsHeader(cells []label.Label) bool {
	for i, cell := range cells {
		if cell.Text != t.Header.Texts[t.positions[i]] {
			return false
		}
	}
	return len(cells) > 1
}

// areUnits finds a row such as ",kg,EUR" or "[-],[kg],[EUR]".
func (t *gridTable) areUnits(cells []label.Label) bool {
	for i, cell := range cells {
		if dataset.IsBlank(cell) {
			continue
		}
		if cell.Kind != label.Text || numeral.Read(cell.Text).IsNumber() {
			return false
		}
		if i < t.keys && cell.Text != "-" && !strings.ContainsRune("([", rune(cell.Text[0])) {
			return false
		}
	}
	return len(cells) > t.keys
}

// isComment finds a line such as "# spare parts" where a row would need several cells.
func (t *gridTable) isComment(cells []label.Label) bool {
	return t.Closed && len(cells) == 1 && len(t.positions) > 1 && strings.HasPrefix(cells[0].Text, "# ")
}

func (t *gridTable) warnOfComment(at int) {
	if !t.commented {
		t.file.Warn(t.Place(at, 0).Errorf("lines such as this one are taken for comments, and left out"))
	}
	t.commented = true
}

// isNote finds a row that holds just some words, in a table of several columns.
func isNote(cells []label.Label) bool {
	return len(cells) > 1 && filled(cells) == 1 &&
		slices.ContainsFunc(cells, func(cell label.Label) bool { return strings.Contains(cell.Text, " ") })
}

// dropNotes leaves out the notes that end a table, after an empty row.
func (t *gridTable) dropNotes() {
	if 0 < t.notesFrom && t.notesFrom < len(t.rows) {
		t.file.Warn(t.Place(int(t.rows[t.notesFrom]), 0).Errorf("this is taken for a note below the table, and left out"))
		t.truncate(t.notesFrom)
	}
}

func (t *gridTable) truncate(rows int) {
	t.rows = t.rows[:rows]
	for i := range t.columns {
		t.columns[i] = t.columns[i][:rows]
	}
}

var totalWords = []string{
	"total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal", "suma", "somme", "итого", "合计", "合計",
}

// dropTotals leaves out a last row whose keys are blank or say "Total", if it holds the sum of some column.
func (t *gridTable) dropTotals() {
	last := len(t.rows) - 1
	if last < 1 {
		return
	}
	for _, key := range dataset.Row(t.columns[:t.keys], last) {
		if !dataset.IsBlank(key) && !slices.Contains(totalWords, match.FoldPunctuation(key.Text)) {
			return
		}
	}
	place := t.Place(int(t.rows[last]), t.positions[0])
	if !slices.ContainsFunc(t.columns[t.keys:], endsInSum) {
		if key := t.columns[0][last]; !dataset.IsBlank(key) {
			t.file.Warn(place.Errorf("the row %q is read as data, since it holds the sum of no column", key.Text))
		}
		return
	}
	t.file.Warn(place.Errorf("this row holds the totals of the rows above, and is left out"))
	t.truncate(last)
}

// endsInSum tells whether a column's last cell is the sum of the others, under either decimal convention.
func endsInSum(column []label.Label) bool {
	const rounding = 1e-3 // cells that are shown rounded add up only roughly
	for _, c := range []numeral.Convention{numeral.DecimalPoint, numeral.DecimalComma} {
		sum, number := 0.0, 0.0
		for _, cell := range column {
			if sum += number; cell.Kind != label.Text {
				number = cell.Num
			} else if number = numeral.Read(cell.Text).Under(c); math.IsNaN(number) {
				number = 0
			}
		}
		if sum != 0 && math.Abs(number-sum) <= rounding*math.Abs(sum) && !math.IsInf(sum, 0) {
			return true
		}
	}
	return false
}
