package data

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// habit is what a kind of file leads one to expect of a number that fits both conventions.
type habit struct {
	usual convention // for "1.234"; 0 if it cannot be told
	comma convention // for "1,234"; taken with a warning
}

// habitOf goes by the separator, since programs write semicolons where the comma is the decimal mark.
func habitOf(separator byte) habit {
	switch separator {
	case ',':
		return habit{usual: decimalPoint, comma: decimalPoint}
	case ';':
		return habit{comma: decimalComma}
	default:
		return habit{usual: decimalPoint}
	}
}

// doubt is a cell that fits both conventions.
type doubt struct {
	row int
	reading
}

// readColumns turns the texts of a table's cells into the numbers and truths that they spell.
func (r *reader) readColumns(b *dataset.Binding, expected habit) error {
	columns := append(b.Keys[:len(b.Keys):len(b.Keys)], b.Values...)
	shown, doubts := make([]convention, len(columns)), make([][]doubt, len(columns))
	var inTable convention
	for c, column := range columns {
		if c >= len(b.Keys) || areMeasures(column) {
			shown[c], doubts[c] = readColumn(column)
			inTable |= shown[c]
		}
	}
	for c, column := range columns {
		if len(doubts[c]) == 0 {
			continue
		}
		first := doubts[c][max(0, slices.IndexFunc(doubts[c], func(d doubt) bool { return strings.Contains(column[d.row].Text, ",") }))]
		settled, sure := r.settle(shown[c], inTable, expected, marksOf(column, doubts[c]))
		if !sure {
			if err := r.reportDoubt(b.KeyPlace(first.row, c), column[first.row].Text, first.reading, settled); err != nil {
				return err
			}
		}
		for _, d := range doubts[c] {
			column[d.row] = label.OfNumber(d.under(settled))
		}
	}
	return nil
}

// readColumn reads the cells that have one meaning, and returns the conventions that they show, and the others.
func readColumn(column []label.Label) (shown convention, doubts []doubt) {
	codes := holdsCodes(column)
	for row, cell := range column {
		if cell.Kind != label.Text || codes && strings.ContainsAny(cell.Text, "eE(") && readNumber(cell.Text).isNumber() {
			continue
		}
		switch number := readNumber(cell.Text); {
		case number.isAmbiguous():
			doubts = append(doubts, doubt{row, number})
		case number.isNumber():
			shown |= number.shows()
			column[row] = label.OfNumber(number.under(0))
		default:
			column[row] = readWord(cell.Text)
		}
	}
	return shown, doubts
}

// holdsCodes tells a column that starts mostly with codes. In one, 2E3 is a room like 2A3, and not 2000.
func holdsCodes(column []label.Label) bool {
	const sample = 1000
	lead := 0
	for _, cell := range column[:min(len(column), sample)] {
		if cell.Kind == label.Text && !readNumber(cell.Text).isNumber() && strings.ContainsAny(cell.Text, "0123456789") {
			lead++
		} else if !isBlank(cell) {
			lead--
		}
	}
	return lead > 0
}

// marksOf tells which marks the doubtful cells of a column are written with.
func marksOf(column []label.Label, doubts []doubt) (marks convention) {
	for _, d := range doubts {
		for _, char := range column[d.row].Text {
			switch char {
			case '.', '．':
				marks |= decimalPoint
			case ',', '，':
				marks |= decimalComma
			}
		}
	}
	return marks
}

// settle picks the convention for a column's doubtful cells, or none.
func (r *reader) settle(inColumn, inTable convention, expected habit, marks convention) (settled convention, sure bool) {
	switch {
	case r.options.decimal != 0:
		return r.options.decimal, true
	case inColumn == bothMarks:
		return 0, false
	case inColumn != 0:
		return inColumn, true
	case inTable == bothMarks && marks == decimalPoint, inTable == 0 && marks == decimalPoint:
		return expected.usual, expected.usual != 0
	case inTable == 0:
		return expected.comma, false
	case inTable == bothMarks, inTable == decimalComma && marks&decimalPoint != 0 && expected.usual != 0:
		return 0, false // a list such as "1,2" in another column must not turn 1.234 into 1234
	default:
		return inTable, true
	}
}

// reportDoubt warns of a number that was settled by habit alone, and refuses one that was not settled.
func (r *reader) reportDoubt(place dataset.Place, text string, number reading, settled convention) error {
	point, comma := label.FormatNumber(number.point), label.FormatNumber(number.comma)
	d := place.Errorf("%q is ambiguous: it is %s with a decimal point, and %s with a decimal comma", text, point, comma)
	if settled != 0 {
		d = place.Errorf("%q is read as %s", text, label.FormatNumber(number.under(settled)))
	}
	d = d.Hint("name the decimal mark after the file: %s for %s, or %s for %s", r.with("decimal=point"), point, r.with("decimal=comma"), comma)
	if settled == 0 {
		return d
	}
	r.warn(d)
	return nil
}
