package eval

import (
	"errors"

	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/calendar"
	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// withKeyColumn gives a date such as 3/4/2031 that is a member of a set the column of keys that it was read from, since
// only that can tell its day from its month. Of several, it takes one that can.
func (ev *Evaluator) withKeyColumn(v value.Value) value.Value {
	if column, _ := v.Cell(); column != nil || v.Kind() != value.Text {
		return v
	}
	text := v.String()
	dayFirst, _ := calendar.Parse(text, calendar.DayFirst)
	if monthFirst, err := calendar.Parse(text, calendar.MonthFirst); err != nil || dayFirst.Equal(monthFirst.Time) {
		return v
	}
	for id := range ev.Symbols.All {
		if cell, ok := ev.keysOf(ev.Symbols.Binding(id))[text]; ok {
			if column, _ := cell.Cell(); column.DateOrder() != calendar.Unsettled {
				return cell
			}
			v = cell
		}
	}
	return v
}

// keysOf indexes the texts among a binding's keys or members that start with a digit.
func (ev *Evaluator) keysOf(b *dataset.Binding) map[string]value.Value {
	if b == nil || ev.keyCells[b] != nil {
		return ev.keyCells[b]
	}
	cells, columns := map[string]value.Value{}, b.Keys
	if b.Kind == dataset.Set {
		columns = append(columns[:len(columns):len(columns)], b.Values...)
	}
	for c, labels := range columns {
		column := &value.Column{Name: "this key", Labels: labels, Dates: b.Dates, Locate: func(row int) dataset.Place { return b.KeyPlace(row, c) }}
		for row, key := range labels {
			if key.Kind == label.Text && key.Text != "" && key.Text[0] <= '9' {
				cells[key.Text] = column.At(row)
			}
		}
	}
	if ev.keyCells == nil {
		ev.keyCells = map[*dataset.Binding]map[string]value.Value{}
	}
	ev.keyCells[b] = cells
	return cells
}

// failCall reports what went wrong in a built-in function.
func failCall(call *ast.Call, err error) {
	if misfit, ok := errors.AsType[*value.Misfit](err); ok {
		fail.With(misfit.At(call.Span))
	}
	fail.At(call, "%v", err)
}
