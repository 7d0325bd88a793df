// Package calendar reads and writes the texts that stand for dates, times and durations. None has a time zone.
package calendar

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"gdpl/internal/label"
)

// Order tells whether 3/4/2031 starts with its day or its month.
type Order uint8

// The orders. Texts that show both settle nothing.
const (
	Unsettled Order = iota
	DayFirst
	MonthFirst
	Mixed = DayFirst | MonthFirst
)

// Why a text is not read.
var (
	ErrNoDate    = errors.New("not a date or a time")
	ErrAmbiguous = errors.New("day and month cannot be told apart")
)

// Moment is a date with a time of day, or a time of day alone.
type Moment struct {
	time.Time
	ClockOnly bool
}

// Parse reads a moment in any usual spelling.
func Parse(text string, order Order) (Moment, error) {
	date, clock, ok := cutClock(strings.ToLower(strings.Join(strings.Fields(text), " ")))
	if !ok {
		return Moment{}, ErrNoDate
	}
	if date == "" {
		return Moment{Time: time.Time{}.Add(clock), ClockOnly: true}, nil
	}
	day, other, ok := readDay(date)
	switch {
	case !ok:
		return Moment{}, ErrNoDate
	case order == DayFirst:
	case order == MonthFirst || day.IsZero():
		day = other
	case other.IsZero() || day.Equal(other):
	case order == Mixed || !strings.Contains(date, "."): // with points, the day comes first wherever they are written
		return Moment{}, ErrAmbiguous
	}
	if day.IsZero() {
		return Moment{}, ErrNoDate
	}
	return Moment{Time: day.Add(clock)}, nil
}

// OrderOf returns the order that the dates among some cells show.
func OrderOf(cells []label.Label) (shown Order) {
	for _, cell := range cells {
		if cell.Kind != label.Text {
			continue
		}
		date, _, _ := cutClock(strings.ToLower(cell.Text))
		switch dayFirst, monthFirst, _ := readDay(date); {
		case monthFirst.IsZero() && !dayFirst.IsZero():
			shown |= DayFirst
		case dayFirst.IsZero() && !monthFirst.IsZero():
			shown |= MonthFirst
		}
	}
	return shown
}

// ParseISO reads only what String and a workbook's reader write: "2031-03-04", "2031-03-04 08:30", or with seconds.
func ParseISO(text string) (time.Time, bool) {
	if n := len(text); n != 10 && n != 16 && n != 19 || text[4] != '-' {
		return time.Time{}, false
	}
	moment, err := time.Parse(time.DateTime[:len(text)], text)
	return moment, err == nil
}

// MinutesTo returns the minutes from one moment to another.
func (m Moment) MinutesTo(later Moment) float64 { return float64(later.Unix()-m.Unix()) / 60 }

// Plus returns a later moment, to the second. It fails outside the years 1 to 9999.
func (m Moment) Plus(minutes float64) (Moment, bool) {
	const tenThousandYears = 10_000 * 366 * 24 * 60
	if !(math.Abs(minutes) < tenThousandYears) {
		return m, false
	}
	m.Time = time.Unix(m.Unix()+int64(math.Round(minutes*60)), 0).UTC()
	return m, m.ClockOnly || 1 <= m.Year() && m.Year() <= 9999
}

// String spells a moment as "2031-03-04 08:30", with seconds only if it has some. A time of day runs on past 24:00.
func (m Moment) String() string {
	if m.ClockOnly {
		return FormatMinutes(Moment{}.MinutesTo(m))
	}
	return strings.TrimSuffix(m.Format(time.DateTime), ":00")
}

var clockPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:^|,? (?:at )?|t)(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?)? ?([ap]\.?m\.?|uhr|z)?$`)
})

// cutClock takes the time of day, if there is one, off the end of a text.
func cutClock(text string) (date string, clock time.Duration, ok bool) {
	if !strings.ContainsAny(text, ":mu") {
		return text, 0, text != ""
	}
	parts := clockPattern().FindStringSubmatch(text)
	if parts == nil || parts[2] == "" && len(parts[4]) < 2 {
		return text, 0, true
	}
	hour, _ := strconv.Atoi(parts[1])
	minute, _ := strconv.Atoi(parts[2])
	second, _ := strconv.Atoi(parts[3])
	ok = minute < 60 && second < 60
	if strings.Contains(parts[4], "m") {
		if ok, hour = ok && hour <= 12, hour%12; parts[4][0] == 'p' {
			hour += 12
		}
	}
	clock = time.Duration(hour*3600+minute*60+second) * time.Second
	date = strings.TrimSuffix(text, parts[0])
	return date, clock, ok && (date == "" || clock <= 24*time.Hour)
}

// readDay reads a date under both orders. A day that does not exist is zero.
func readDay(text string) (dayFirst, monthFirst time.Time, ok bool) {
	fields := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("-/., 年月日", r) })
	fields = slices.DeleteFunc(fields, func(field string) bool { return field == "of" || field == "de" })
	if len(fields) == 4 && isWeekday(fields[0]) {
		fields = fields[1:]
	}
	if len(fields) == 1 && len(text) == len("20310304") {
		fields = []string{text[:4], text[4:6], text[6:]}
	}
	if len(fields) != 3 {
		return dayFirst, monthFirst, false
	}
	a, b, c := fields[0], fields[1], fields[2]
	switch {
	case len(a) == 4 && a[0] <= '9' && a[3] <= '9':
		dayFirst = dayOf(a, b, c)
	case monthOf(a) > 0:
		dayFirst = dayOf(c, a, b)
	case monthOf(b) > 0:
		dayFirst = dayOf(c, b, a)
	case len(c) == 2 && strings.Contains(text, "-"): // 31-03-04 may as well start with its year
		return dayFirst, monthFirst, false
	default:
		return dayOf(c, b, a), dayOf(c, a, b), true
	}
	return dayFirst, dayFirst, true
}

func dayOf(yearText, monthText, dayText string) time.Time {
	const pivot = 69 // of years with two digits, as in POSIX
	for _, ordinal := range []string{"st", "nd", "rd", "th", "er"} {
		dayText = strings.TrimSuffix(dayText, ordinal)
	}
	year, err := strconv.Atoi(yearText)
	day, _ := strconv.Atoi(dayText)
	month, _ := strconv.Atoi(monthText)
	if month == 0 {
		month = monthOf(monthText)
	}
	if len(yearText) == 2 {
		year = 1900 + pivot + (year+100-pivot)%100
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if err != nil || year < 1000 || year > 9999 || date.Day() != day || int(date.Month()) != month {
		return time.Time{}
	}
	return date
}

// monthNames are in English, German, French, Spanish, Italian, Portuguese and Dutch.
var monthNames = [12]string{
	"january januar jänner janvier enero gennaio janeiro januari",
	"february februar février febrero febbraio fevereiro februari",
	"march märz mrz mars marzo março maart mrt",
	"april avril abril aprile",
	"may mai mayo maggio maio mei",
	"june juni juin junio giugno junho",
	"july juli juillet julio luglio julho",
	"august août agosto augustus",
	"september septembre septiembre settembre setembro",
	"october oktober octobre octubre ottobre outubro",
	"november novembre noviembre novembro",
	"december dezember décembre diciembre dicembre dezembro",
}

// monthOf returns the one month whose name starts with three letters or more, or 0.
func monthOf(word string) (month int) {
	if len(word) < 3 || word[0] <= '9' {
		return 0
	}
	for i, names := range monthNames {
		if strings.Contains(" "+names, " "+word) {
			if month > 0 {
				return 0
			}
			month = i + 1
		}
	}
	return month
}

func isWeekday(word string) bool {
	const names = " monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag samstag sonntag" +
		" lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves viernes sábado domingo"
	return len(word) > 1 && strings.Contains(names, " "+word)
}
