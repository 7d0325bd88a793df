package sheet

import (
	"strconv"
	"strings"
	"time"

	"gdpl/internal/calendar"
	"gdpl/internal/label"
)

// dateColumn is the dates in a column of a grid.
type dateColumn struct {
	moments map[int]time.Time // by row
	format  string
}

// datesOf finds the texts that are written as dates: those in ISO form, and in a column of values that holds nothing but
// dates with their year in full, any. A key must read back as it is spelled.
func datesOf(g Grid, column int) dateColumn {
	var texts []label.Label
	var rows []int
	for row, cells := range g.Rows {
		if cells[column].Kind == label.Text {
			texts, rows = append(texts, cells[column]), append(rows, row)
		}
	}
	d, isKey := dateColumn{moments: map[int]time.Time{}, format: "yyyy-mm-dd"}, column < g.Keys
	lenient := !isKey && areDates(texts[:min(len(texts), 1)], calendar.DayFirst, calendar.MonthFirst)
	var order calendar.Order
	if lenient {
		order = calendar.OrderOf(texts)
		lenient = areDates(texts, order)
	}
	for i, cell := range texts {
		moment, ok := calendar.ParseISO(cell.Text)
		if lenient && !ok {
			parsed, _ := calendar.Parse(cell.Text, order)
			moment, ok = parsed.Time, true
		}
		// Before 1904, some workbooks have no dates.
		if !ok || moment.Year() <= 1904 || isKey && strings.TrimSuffix(calendar.Moment{Time: moment}.String(), " 00:00") != cell.Text {
			continue
		}
		if d.moments[rows[i]] = moment; moment.Second() != 0 {
			d.format = "yyyy-mm-dd hh:mm:ss"
		} else if strings.Contains(cell.Text, ":") {
			d.format = max(d.format, "yyyy-mm-dd hh:mm")
		}
	}
	return d
}

// areDates tells whether each text is a date under one of some orders.
func areDates(texts []label.Label, orders ...calendar.Order) bool {
	for _, cell := range texts {
		isDate := false
		for _, order := range orders {
			moment, err := calendar.Parse(cell.Text, order)
			isDate = isDate || err == nil && !moment.ClockOnly && strings.Contains(cell.Text, strconv.Itoa(moment.Year()))
		}
		if !isDate {
			return false
		}
	}
	return true
}
