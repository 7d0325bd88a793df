package tabular

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/numeral"
)

// Habit is what a kind of file leads one to expect of a number that fits both conventions.
type Habit struct {
	usual numeral.Convention // for "1.234"; 0 if it cannot be told
	comma numeral.Convention // for "1,234"; taken with a warning
}

// HabitOf goes by the separator, since programs write semicolons where the comma is the decimal mark.
func HabitOf(separator byte) Habit {
	switch separator {
	case ',':
		return Habit{usual: numeral.DecimalPoint, comma: numeral.DecimalPoint}
	case ';':
		return Habit{comma: numeral.DecimalComma}
	default:
		return Habit{usual: numeral.DecimalPoint}
	}
}

// doubt is a cell that fits both conventions.
type doubt struct {
	row int
	numeral.Reading
}

// readColumns turns the texts of a table's cells into the numbers and truths that they spell.
func (t *gridTable) readColumns(b *dataset.Binding) error {
	columns := append(b.Keys[:len(b.Keys):len(b.Keys)], b.Values...)
	shown, doubts := make([]numeral.Convention, len(columns)), make([][]doubt, len(columns))
	var inTable numeral.Convention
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
		settled, sure := t.settle(shown[c], inTable, marksOf(column, doubts[c]))
		if !sure {
			if err := t.reportDoubt(b.KeyPlace(first.row, c), column[first.row].Text, first.Reading, settled); err != nil {
				return err
			}
		}
		for _, d := range doubts[c] {
			column[d.row] = label.OfNumber(d.Under(settled))
		}
	}
	return nil
}

// readColumn reads the cells that have one meaning, and returns the conventions that they show, and the others.
func readColumn(column []label.Label) (shown numeral.Convention, doubts []doubt) {
	codes := holdsCodes(column)
	for row, cell := range column {
		if cell.Kind != label.Text || codes && strings.ContainsAny(cell.Text, "eE(") && numeral.Read(cell.Text).IsNumber() {
			continue
		}
		switch number := numeral.Read(cell.Text); {
		case number.IsAmbiguous():
			doubts = append(doubts, doubt{row, number})
		case number.IsNumber():
			shown |= number.Shows()
			column[row] = label.OfNumber(number.Under(0))
		default:
			column[row] = numeral.Word(cell.Text)
		}
	}
	return shown, doubts
}

// holdsCodes tells a column that starts mostly with codes. In one, 2E3 is a room like 2A3, and not 2000.
func holdsCodes(column []label.Label) bool {
	const sample = 1000
	lead := 0
	for _, cell := range column[:min(len(column), sample)] {
		if cell.Kind == label.Text && !numeral.Read(cell.Text).IsNumber() && strings.ContainsAny(cell.Text, "0123456789") {
			lead++
		} else if !dataset.IsBlank(cell) {
			lead--
		}
	}
	return lead > 0
}

// marksOf tells which marks the doubtful cells of a column are written with.
func marksOf(column []label.Label, doubts []doubt) (marks numeral.Convention) {
	for _, d := range doubts {
		for _, char := range column[d.row].Text {
			switch char {
			case '.', '．':
				marks |= numeral.DecimalPoint
			case ',', '，':
				marks |= numeral.DecimalComma
			}
		}
	}
	return marks
}

// settle picks the convention for a column's doubtful cells, or none.
func (t *gridTable) settle(inColumn, inTable, marks numeral.Convention) (settled numeral.Convention, sure bool) {
	switch {
	case t.file.Options.Decimal != 0:
		return t.file.Options.Decimal, true
	case inColumn == numeral.BothMarks:
		return 0, false
	case inColumn != 0:
		return inColumn, true
	case inTable == numeral.BothMarks && marks == numeral.DecimalPoint, inTable == 0 && marks == numeral.DecimalPoint:
		return t.Habit.usual, t.Habit.usual != 0
	case inTable == 0:
		return t.Habit.comma, false
	case inTable == numeral.BothMarks, inTable == numeral.DecimalComma && marks&numeral.DecimalPoint != 0 && t.Habit.usual != 0:
		return 0, false // a list such as "1,2" in another column must not turn 1.234 into 1234
	default:
		return inTable, true
	}
}

// reportDoubt warns of a number that was settled by habit alone, and refuses one that was not settled.
func (t *gridTable) reportDoubt(place dataset.Place, text string, number numeral.Reading, settled numeral.Convention) error {
	point, comma := label.FormatNumber(number.Point), label.FormatNumber(number.Comma)
	d := place.Errorf("%q is ambiguous: it is %s with a decimal point, and %s with a decimal comma", text, point, comma)
	if settled != 0 {
		d = place.Errorf("%q is read as %s", text, label.FormatNumber(number.Under(settled)))
	}
	d = d.Hint("name the decimal mark after the file: %s for %s, or %s for %s", t.file.With("decimal=point"), point, t.file.With("decimal=comma"), comma)
	if settled == 0 {
		return d
	}
	t.file.Warn(d)
	return nil
}

// areMeasures tells whether keys such as 0.5, 1, 1.5 or 0.50, 1.00 are numbers. They are if every text among them
// is a plain decimal, and they are spelled alike; 1.1 and 1.10, or 1 and 1.0, are codes that must stay apart.
func areMeasures(keys []label.Label) bool {
	shortest, aligned, places := true, true, -1
	for _, key := range keys {
		fraction := ""
		if key.Kind == label.Text {
			at := strings.IndexAny(key.Text, ".,")
			if at < 0 || !numeral.AllDigits(strings.TrimPrefix(key.Text[:at], "-")) || !numeral.Read(key.Text).IsNumber() {
				return false
			}
			if fraction = key.Text[at+1:]; fraction == "" || !numeral.AllDigits(fraction) || len(key.Text) > numeral.MaxExactDigits {
				return false
			}
		}
		shortest = shortest && !strings.HasSuffix(fraction, "0")
		aligned = aligned && (places < 0 || places == len(fraction))
		places = len(fraction)
	}
	return shortest || aligned
}
