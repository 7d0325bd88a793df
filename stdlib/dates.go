package stdlib

// The built-ins that read what planners write into cells: lists, durations and dates.

import (
	"errors"
	"fmt"

	"gdpl/internal/calendar"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

func cellFunction(name string) (Function, bool) {
	switch name {
	case "split":
		return Function{MinArgs: 1, MaxArgs: 2, Call: split}, true
	case "to_minutes":
		return Function{MinArgs: 1, MaxArgs: 1, Call: toMinutes}, true
	case "minutes_between":
		return Function{MinArgs: 2, MaxArgs: 2, Dates: true, Call: minutesBetween}, true
	case "add_minutes":
		return Function{MinArgs: 2, MaxArgs: 2, Dates: true, Call: addMinutes}, true
	}
	return Function{}, false
}

func split(args []value.Value) (value.Value, error) {
	separator := ""
	if len(args) == 2 {
		if separator = args[1].String(); args[1].Kind() != value.Text || separator == "" {
			return value.Value{}, &value.Misfit{Value: args[1], Want: "a separator", Hint: `write it as a text, such as "+"`}
		}
	}
	if kind := args[0].Kind(); kind != value.Text && (kind != value.Number || !value.IsWhole(args[0].Num())) {
		return value.Value{}, &value.Misfit{Value: args[0], Want: "a text", Hint: "to keep a cell such as 1,2 a text, declare its column as: name text"}
	}
	set := &value.OrderedSet{}
	for _, part := range label.Split(args[0].String(), separator) {
		set.Add([]label.Label{part})
	}
	return value.OfSet(set), nil
}

func toMinutes(args []value.Value) (value.Value, error) {
	minutes, err := args[0].Minutes()
	return value.OfNumber(minutes), err
}

func minutesBetween(args []value.Value) (value.Value, error) {
	from, err := args[0].Moment()
	if err != nil {
		return value.Value{}, err
	}
	to, err := args[1].Moment()
	if err == nil && from.ClockOnly != to.ClockOnly {
		err = fmt.Errorf("minutes_between needs two dates or two times of day, not %s and %s", args[0].Quoted(), args[1].Quoted())
	}
	return value.OfNumber(from.MinutesTo(to)), err
}

func addMinutes(args []value.Value) (value.Value, error) {
	from, err := args[0].Moment()
	if err != nil {
		return value.Value{}, err
	}
	minutes, ok := args[1].Float()
	if !ok {
		return value.Value{}, &value.Misfit{Value: args[1], Want: "a number of minutes", Hint: "to_minutes reads a duration; a variable has a value only after a solve"}
	}
	var sum calendar.Moment
	if sum, ok = from.Plus(minutes); !ok {
		return value.Value{}, errors.New("this date falls outside the years 1 to 9999")
	}
	return value.OfText(sum.String()), nil
}
