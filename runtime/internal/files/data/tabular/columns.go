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

// evidence is the conventions that the columns of a table show. A column of nothing but "1,2" and the like may hold lists.
type evidence struct {
	firm   numeral.Convention
	commas bool // some column may hold decimal commas or lists
	lists  bool // some such column holds only keys, if they are lists
}

// readColumns turns the texts of a table's cells into the numbers and truths that they spell.
func (t *Table) readColumns(keys keyColumns) error {
	shown, doubts := make([]numeral.Convention, len(t.columns)), make([][]doubt, len(t.columns))
	var others evidence
	for c, column := range t.columns {
		if t.fields[c].Text {
			continue
		}
		listed, mayBeLists := commaLists(column)
		ofKeys := listed != nil && keys.holding(listed) != nil
		mayBeLists = len(t.columns) > 1 && (mayBeLists || ofKeys)
		if shown[c], doubts[c] = readColumn(column); !mayBeLists {
			others.firm |= shown[c]
		} else if shown[c] != 0 {
			others.commas, others.lists = others.commas || !ofKeys, others.lists || ofKeys
		}
	}
	for c, column := range t.columns {
		if len(doubts[c]) == 0 {
			continue
		}
		first := doubts[c][max(0, slices.IndexFunc(doubts[c], func(d doubt) bool { return strings.Contains(column[d.row].Text, ",") }))]
		settled, sure := t.settle(shown[c], others, marksOf(column, doubts[c]))
		if !sure {
			if err := t.reportDoubt(t.Locate(first.row, c), column[first.row].Text, first.Reading, settled); err != nil {
				return err
			}
		}
		for _, d := range doubts[c] {
			column[d.row] = label.OfNumber(d.Under(settled))
		}
	}
	return nil
}

// commaLists returns the cells such as "1,2" of a column in which no other cell is a number with a mark. They are plausible
// lists unless a part starts with a zero, as in "0,5" and "1,05". Words such as "none" say nothing either way.
func commaLists(column []label.Label) (listed []label.Label, plausible bool) {
	plausible = true
	for _, cell := range column {
		if cell.Kind != label.Text || !strings.ContainsAny(cell.Text, ",.") {
			continue
		}
		if strings.Trim(cell.Text, "0123456789, ") == "" {
			listed = append(listed, cell)
			plausible = plausible && cell.Text[0] != '0' && !strings.Contains(cell.Text, ",0")
		} else if isNumber(cell.Text) {
			return nil, false
		}
	}
	return listed, plausible && listed != nil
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

// settle picks the convention for a column's doubtful cells, or none. What may be a list in another column never
// overrules the habit of the file.
func (t *Table) settle(inColumn numeral.Convention, others evidence, marks numeral.Convention) (settled numeral.Convention, sure bool) {
	pointsOnly, commaHabit := marks == numeral.DecimalPoint, t.Habit.comma == numeral.DecimalComma
	switch {
	case t.file.Options.Decimal != 0:
		return t.file.Options.Decimal, true
	case inColumn == numeral.BothMarks:
		return 0, false
	case inColumn != 0:
		return inColumn, true
	case others.firm == numeral.DecimalPoint && !others.commas, others.firm == numeral.DecimalComma && (commaHabit || marks == numeral.DecimalComma):
		return others.firm, true
	case others.firm == numeral.DecimalComma && t.Habit.comma == 0:
		return others.firm, false
	case others.firm == 0 && commaHabit && (others.commas || others.lists):
		return numeral.DecimalComma, others.commas
	case others.firm == 0 && others.commas && t.Habit.comma == 0 && marks == numeral.DecimalComma:
		return numeral.DecimalComma, false
	case pointsOnly && (others.firm&numeral.DecimalPoint != 0 || others.firm == 0 && !others.commas):
		return t.Habit.usual, t.Habit.usual != 0
	case others.firm == 0 && !others.commas:
		return t.Habit.comma, false
	}
	return 0, false
}

// reportDoubt warns of a number that was settled by habit alone, and refuses one that was not settled.
func (t *Table) reportDoubt(place dataset.Place, text string, number numeral.Reading, settled numeral.Convention) error {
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
