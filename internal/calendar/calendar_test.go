package calendar_test

import (
	"errors"
	"strings"
	"testing"

	"gdpl/internal/calendar"
	"gdpl/internal/label"
)

func TestSpellingsOfADate(t *testing.T) {
	for want, spellings := range map[string]string{
		"2031-03-14 00:00": "2031-03-14|2031/3/14|14.03.2031|14/3/2031|3/14/2031|3/14/31|14-03-2031|20310314|14 Mar 2031|14-Mar-31|" +
			"March 14, 2031|Friday, March 14th, 2031|14. März 2031|14 de marzo de 2031|2031年3月14日|2031-03-13 24:00|3/14/2031 12:00 AM",
		"2031-04-03 21:05":    "2031-04-03T21:05|2031-04-03T21:05:00.000Z|03.04.2031 21:05 Uhr|Apr 3, 2031 at 9:05\u202fp.m.|3 avril 2031, 21:05",
		"2031-03-03 12:00":    "3/3/2031 12 PM",
		"1999-12-31 08:30:15": "31.12.99 8:30:15",
		"08:30":               "8:30|08:30:00|8:30 am",
	} {
		for text := range strings.SplitSeq(spellings, "|") {
			if got, err := calendar.Parse(text, calendar.Unsettled); err != nil || got.String() != want {
				t.Errorf("%q gave %v, %v; want %s", text, got, err, want)
			}
		}
	}
}

func TestWhatIsNoDate(t *testing.T) {
	const texts = "|soon|2031-02-29|13/13/2031|31-03-04|1.2.3|3 jui 2031|2031-03|2031-03-04 25:00|2031-03-04 8:60|" +
		"2031-03-04 13:00 PM|2031-03-04T08:00+02:00|47910|14 Mar"
	for text := range strings.SplitSeq(texts, "|") {
		if got, err := calendar.Parse(text, calendar.Unsettled); !errors.Is(err, calendar.ErrNoDate) {
			t.Errorf("%q gave %v, %v", text, got, err)
		}
	}
}

func TestAColumnSettlesDayAgainstMonth(t *testing.T) {
	for column, want := range map[string]string{
		"3/4/2031|13/4/2031 9:00":        "2031-04-03 00:00",
		"3/4/2031|4/13/2031 9:00 AM":     "2031-03-04 00:00",
		"3.4.2031|4.13.2031":             "2031-03-04 00:00",
		"3/4/2031|5/4/2031|2031-04-13":   "",
		"3/4/2031|13/4/2031|4/13/2031":   "",
		"13/4/2031|4/13/2031|unrelated!": "2031-04-13 00:00",
	} {
		var cells []label.Label
		for text := range strings.SplitSeq(column, "|") {
			cells = append(cells, label.Parse(text))
		}
		got, err := calendar.Parse(cells[0].Text, calendar.OrderOf(cells))
		if want == "" && !errors.Is(err, calendar.ErrAmbiguous) || want != "" && got.String() != want {
			t.Errorf("%s gave %v, %v; want %q", column, got, err, want)
		}
	}
}

func TestMinutes(t *testing.T) {
	for want, spellings := range map[float64]string{
		90:   "1:30|01:30:00|1:30 h|90 min|90min|1.5 h|1,5 Std.|1h30|1h 30m|1 hour and 30 minutes|PT1H30M|5400 s|1:30 AM",
		1560: "26:00|1 d 2 h|1 day, 2:00:00|P1DT2H",
		6030: "100:30",
		-45:  "-0:45|−45 min",
		0.5:  "0:00:30|30 sec",
	} {
		for text := range strings.SplitSeq(spellings, "|") {
			if got, ok := calendar.Minutes(text); !ok || got != want {
				t.Errorf("%q gave %v, %v; want %v", text, got, ok, want)
			}
		}
	}
	for text := range strings.SplitSeq("|90|1.5|1:75|2 kg|30 min 1 h|1,200 min|1.200 min|P1M|h|2031-03-04|1 h 1:30|-", "|") {
		if got, ok := calendar.Minutes(text); ok {
			t.Errorf("%q gave %v", text, got)
		}
	}
}

func FuzzWhatIsWrittenReadsBack(f *testing.F) {
	f.Add("14 Mar 2031 9:00 PM", 1e6)
	f.Add("1 day, 2:00", -30.25)
	f.Fuzz(func(t *testing.T, text string, minutes float64) {
		calendar.Minutes(text)
		moment, err := calendar.Parse(text, calendar.DayFirst)
		later, ok := moment.Plus(minutes)
		if err != nil || !ok || moment.ClockOnly || later.Year() < 1000 {
			return
		}
		if again, err := calendar.Parse(later.String(), calendar.Unsettled); err != nil || !again.Equal(later.Time) {
			t.Errorf("%v reads back as %v, %v", later, again, err)
		}
	})
}
