package chart

import (
	"math"
	"time"

	"gdpl/internal/calendar"
	"gdpl/internal/label"
)

// Dates makes the values of an axis count units of time from an origin.
type Dates struct {
	Origin calendar.Moment
	Unit   float64 // in minutes
}

// Spell writes a value of the axis for people.
func (a Axis) Spell(value float64) string {
	if a.Dates != nil {
		if moment, ok := a.Dates.Origin.Plus(value * a.Dates.Unit); ok {
			return moment.String()
		}
	}
	return label.FormatNumber(value)
}

const (
	day   = 24 * 60
	month = 30.5 * day
)

var dateSteps = []float64{
	1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, day, 2 * day, 7 * day, 14 * day,
	month, 2 * month, 3 * month, 6 * month, 12 * month, 24 * month, 60 * month, 120 * month, 1200 * month, 12000 * month,
}

// dateTicks returns at most about so many round times. The second line names the day, the month or the year where that
// changes. It returns nil for an axis that has no dates, or runs off the calendar.
func (a Axis) dateTicks(most float64) (ticks []tick) {
	if a.Dates == nil {
		return nil
	}
	origin := a.Dates.Origin
	first, ok := origin.Plus(a.Min * a.Dates.Unit)
	last, alsoOK := origin.Plus(a.Max * a.Dates.Unit)
	if !ok || !alsoOK {
		return nil
	}
	var step float64
	for _, step = range dateSteps {
		if step*most >= first.MinutesTo(last) {
			break
		}
	}
	upper, lower := formatsFor(step, origin.ClockOnly)
	previous := ""
	for at := roundDown(first.Time, step); !at.After(last.Time); at = advance(at, step) {
		if at.Before(first.Time) {
			continue
		}
		t := tick{value: origin.MinutesTo(calendar.Moment{Time: at}) / a.Dates.Unit, text: at.Format(upper)}
		// The first text gives way if the next one follows at once, since both are wider than a step.
		if below := at.Format(lower); below != previous && (previous != "" || step >= day || advance(at, step).Format(lower) == below) {
			t.below, previous = below, below
		}
		ticks = append(ticks, t)
	}
	return ticks
}

func formatsFor(step float64, clockOnly bool) (upper, lower string) {
	switch {
	case clockOnly:
		return "15:04", ""
	case step < day:
		return "15:04", "Mon 2 Jan 2006"
	case step < month:
		return "Mon 2", "Jan 2006"
	case step < 12*month:
		return "Jan", "2006"
	}
	return "2006", ""
}

// roundDown goes back to a multiple of the step. Go's time starts on a Monday, so weeks do too.
func roundDown(at time.Time, step float64) time.Time {
	if step < month {
		return at.Truncate(time.Duration(step) * time.Minute)
	}
	months, size := at.Year()*12+int(at.Month())-1, int(math.Round(step/month))
	return time.Date(0, time.Month(months-months%size+1), 1, 0, 0, 0, 0, time.UTC)
}

func advance(at time.Time, step float64) time.Time {
	if step < month {
		return at.Add(time.Duration(step) * time.Minute)
	}
	return at.AddDate(0, int(math.Round(step/month)), 0)
}
