package value

// A text stays a text, and is read as a date, a duration or a truth only where one is needed.

import (
	"errors"
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/internal/calendar"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/label"
)

// Misfit is the error for a value that cannot be read as what is needed.
type Misfit struct {
	Value      Value
	Want, Hint string
}

func (m *Misfit) Error() string { return "expected " + m.Want + ", not " + m.Value.Brief() }

// At reports the misfit in its data file, or else where it is used.
func (m *Misfit) At(use ast.Span) *diag.Diagnostic {
	if column, row := m.Value.Cell(); column != nil {
		return column.Locate(row).Errorf("%s is the text %s, where %s belongs", column.Name, m.Value.Quoted(), m.Want).
			Hint("%s", m.Hint).NoteAt(use, "it is used here")
	}
	return diag.Errorf(use, "%v", m).Hint("%s", m.Hint)
}

// Moment reads a date or a time of day. The other cells of its column settle day against month.
func (v Value) Moment() (calendar.Moment, error) {
	order, advice := calendar.Unsettled, `write it as "2031-03-04"; for a data file, add ?dates=dmy or ?dates=mdy to its name`
	if column, _ := v.Cell(); column != nil {
		order, advice = column.DateOrder(), "say which comes first after the file's name: ?dates=dmy for the day, or ?dates=mdy for the month"
	}
	if v.kind != Text && v.kind != Number {
		return calendar.Moment{}, &Misfit{v, "a date", `write it as "2031-03-04 08:30"`}
	}
	moment, err := calendar.Parse(v.String(), order)
	switch {
	case err == nil:
		return moment, nil
	case errors.Is(err, calendar.ErrAmbiguous):
		return moment, &Misfit{v, "a date whose day can be told from its month", advice}
	case v.kind == Number:
		advice = "a spreadsheet counts days from 1900 or from 1904, and only a date's format says which: format the cell as a date"
	default:
		advice = "a date is written as 2031-03-04 08:30, 04.03.2031, 3/4/2031 9:00 AM or 4 Mar 2031, with no time zone"
	}
	return moment, &Misfit{v, "a date", advice}
}

// DateOrder returns the order that the user named for the column's file, or else the one that its cells show.
func (c *Column) DateOrder() calendar.Order {
	if !c.datesRead && c.Dates == calendar.Unsettled {
		c.Dates = calendar.OrderOf(c.Labels)
	}
	c.datesRead = true
	return c.Dates
}

// Minutes reads a duration. A bare number has no unit, unless it is 0.
func (v Value) Minutes() (float64, error) {
	if v.kind == Number && v.num == 0 {
		return 0, nil
	}
	if v.kind == Text {
		if minutes, ok := calendar.Minutes(v.String()); ok {
			return minutes, nil
		}
	}
	return 0, &Misfit{v, "a duration", "a duration shows its unit, as 1:30, 45 min, 2 h and 1 d 4 h do"}
}

var answers = map[string]bool{
	"yes": true, "y": true, "true": true, "ja": true, "wahr": true, "oui": true, "vrai": true, "sí": true, "sì": true, "sim": true,
	"no": false, "n": false, "false": false, "nein": false, "falsch": false, "non": false, "faux": false, "não": false, "nee": false,
}

// Answer returns the truth that a text such as "yes" stands for, or else the value as it is.
func (v Value) Answer() Value {
	if v.kind == Text {
		if truth, ok := answers[strings.ToLower(v.String())]; ok {
			return OfTruth(truth)
		}
	}
	return v
}

// Countable is Answer where a number is needed. It takes only a cell whose column holds nothing but answers: among
// limits, "no" is not 0.
func (v Value) Countable() Value {
	column, _ := v.Cell()
	if column == nil || v.kind != Text {
		return v
	}
	if column.allAnswers == nil {
		column.allAnswers = new(!slices.ContainsFunc(column.Labels, func(cell label.Label) bool {
			return !dataset.IsBlank(cell) && OfLabel(cell).Answer().kind != Truth
		}) && len(column.Labels) > 1)
	}
	if *column.allAnswers {
		return v.Answer()
	}
	return v
}
