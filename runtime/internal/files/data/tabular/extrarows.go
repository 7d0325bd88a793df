package tabular

// The rows of a table that are no data: headings again, units, comments, captions and notes.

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
func (t *Table) repeatsHeader(cells []label.Label) bool {
	for i, cell := range cells {
		if cell.Text != textAt(t.Header.Texts, t.positions[i]) {
			return false
		}
	}
	return filled(cells) > 1
}

// areUnits finds a row such as ",kg,EUR" or "[-],[kg],[EUR]". A heading that is merged over both rows stands in it again.
func (t *Table) areUnits(cells []label.Label) bool {
	for i, cell := range cells {
		if dataset.IsBlank(cell) {
			continue
		}
		if cell.Kind != label.Text || numeral.Read(cell.Text).IsNumber() {
			return false
		}
		marked := cell.Text == "-" || strings.ContainsRune("([", rune(cell.Text[0])) || slices.Contains([]string{"unit", "units", "einheit"}, match.FoldPunctuation(cell.Text))
		if i < t.keys && !marked && !t.isMergedHeading(cell.Text, i) {
			return false
		}
	}
	return len(cells) > t.keys && (filled(cells[t.keys:]) > 0 || t.isMergedHeading(cells[0].Text, 0))
}

var unitWords = strings.Fields(`s sec seconds m min mins minutes h hr hrs hours std d days weeks mm cm km g kg t tons tonnes l litres liters
	m2 m3 kw kwh mw mwh pc pcs pieces stk stück units eur usd gbp chf € $ £ % - 1`)

func isUnit(text string) bool {
	for part := range strings.SplitSeq(strings.Trim(match.Fold(text), "[]()"), "/") {
		if !slices.Contains(unitWords, strings.TrimSuffix(part, ".")) {
			return false
		}
	}
	return text != "-" && text != "1"
}

// dropUnits leaves out a first row that has a key of its own, such as "ID,min,kg", if its units stand above numbers.
func (t *Table) dropUnits() {
	if len(t.rows) < 2 {
		return
	}
	found := -1
	for c := t.keys; c < len(t.columns); c++ {
		first, second := t.columns[c][0], t.columns[c][1]
		if isQuantity(first) {
			return
		}
		if isUnit(first.Text) && isQuantity(second) && !t.fields[c].Text {
			found = c
		}
	}
	if found >= 0 {
		t.file.Warn(t.Locate(0, found).Errorf("this row is taken for units, and left out"))
		t.rows = t.rows[1:]
		for c := range t.columns {
			t.columns[c] = t.columns[c][1:]
		}
	}
}

func isQuantity(cell label.Label) bool {
	return !dataset.IsBlank(cell) && !math.IsNaN(numberOf(cell, numeral.DecimalPoint))
}

func (t *Table) isMergedHeading(text string, field int) bool {
	return text == t.Header.Texts[t.positions[field]]
}

// isComment finds a line such as "# spare parts" where a row would need several cells.
func (t *Table) isComment() bool {
	return len(t.scratch) == 1 && len(t.positions) > 1 && strings.HasPrefix(t.scratch[0].Text, "# ")
}

// isBanner finds a caption that is merged across the keys and the columns.
func (t *Table) isBanner(at int, cells []label.Label) bool {
	if t.sheet == nil || len(cells) == t.keys || cells[0].Kind != label.Text {
		return false
	}
	for i, position := range t.positions {
		if position != match.Absent && (cells[i] != cells[0] || i > 0 && !t.sheet.AreMerged(at, t.positions[0], position)) {
			return false
		}
	}
	return filled(cells) > t.keys
}

func (t *Table) warnOnce(at, position int, format string, args ...any) {
	if !t.warned[format] {
		t.file.Warn(t.Place(at, position).Errorf(format, args...))
	}
	t.warned[format] = true
}

// isNote finds a row that holds just some words, in a table of several columns.
func isNote(cells []label.Label) bool {
	return len(cells) > 1 && filled(cells) == 1 &&
		slices.ContainsFunc(cells, func(cell label.Label) bool { return strings.Contains(cell.Text, " ") })
}

// dropNotes leaves out the notes that end a table, after an empty row.
func (t *Table) dropNotes() {
	if 0 < t.notesFrom && t.notesFrom < len(t.rows) {
		t.file.Warn(t.Place(int(t.rows[t.notesFrom]), 0).Errorf("this is taken for a note below the table, and left out"))
		t.truncate(t.notesFrom)
	}
}

func (t *Table) truncate(rows int) {
	t.rows = t.rows[:rows]
	for i := range t.columns {
		t.columns[i] = t.columns[i][:rows]
	}
}

// spreadsheetErrors are what a formula shows when it fails, in English, German, French and Spanish.
var spreadsheetErrors = strings.Fields(`#REF! #N/A #VALUE! #NAME? #DIV/0! #NUM! #NULL! #SPILL! #CALC! #ERROR!
	#BEZUG! #NV #WERT! #ZAHL! #VALEUR! #NOM? #NOMBRE! #¡REF! #N/D #¡VALOR! #¿NOMBRE? #¡DIV/0! #¡NUM!`)

func isError(text string) bool {
	return strings.HasPrefix(text, "#") && (slices.Contains(spreadsheetErrors, text) || len(text) > 4 && strings.Trim(text, "#") == "") ||
		len(text) == len("Err:502") && strings.HasPrefix(text, "Err:5") // LibreOffice's
}

func errorAsKey(place dataset.Place, text string) error {
	return place.Errorf("the key here is the spreadsheet error %s", text).Hint("mend the formula, or delete the row")
}

// checkCells refuses a row with no key, or with an error for one, and warns of the first error among the values.
func (t *Table) checkCells() error {
	for c, column := range t.columns {
		row := slices.IndexFunc(column, func(cell label.Label) bool { return isError(cell.Text) || c < t.keys && dataset.IsBlank(cell) })
		switch {
		case row < 0:
		case c >= t.keys:
			t.warnOnce(int(t.rows[row]), t.positions[c], "this cell holds the spreadsheet error %s, which is read as a text", column[row].Text)
		case dataset.IsBlank(column[row]):
			return t.Locate(row, c).Errorf("this row of %s has no key", t.decl.Name).Hint("fill in the key, even if it is that of the row above, or delete the row")
		default:
			return errorAsKey(t.Locate(row, c), column[row].Text)
		}
	}
	return nil
}
