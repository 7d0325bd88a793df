package calendar

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// units gives the minutes in each unit of time, by its spellings.
var units = []struct {
	minutes float64
	names   string
}{
	{7 * 24 * 60, " w wk wks week weeks "},
	{24 * 60, " d day days tag tage "},
	{60, " h hr hrs hour hours std stunde stunden "},
	{1, " m min mins minute minutes minuten "},
	{1.0 / 60, " s sec secs second seconds sek "},
}

var (
	amountPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(\d+(?:[.,]\d+)?|\.\d+) ?([a-z]*)[., ]*(?:and |t)?`)
	})
	elapsedPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?(?:h|hrs?|hours?|std))?$`)
	})
)

// Minutes reads a duration, such as "26:00", "1:30:15", "45 min", "1h30", "2 days 01:00:00" or "PT90M", or a time of day.
func Minutes(text string) (float64, bool) {
	text = strings.ToLower(strings.Join(strings.Fields(text), " "))
	if date, clock, ok := cutClock(text); ok && date == "" {
		return clock.Minutes(), true
	}
	if rest, negative := strings.CutPrefix(strings.Replace(text, "−", "-", 1), "-"); negative {
		minutes, ok := sumOfParts(rest)
		return 0 - minutes, ok
	}
	if rest, isISO := strings.CutPrefix(text, "p"); isISO {
		if days, _, _ := strings.Cut(rest, "t"); strings.Contains(days, "m") { // months have no one length
			return 0, false
		}
		text = strings.TrimPrefix(strings.Replace(rest, "t", " ", 1), " ")
	}
	return sumOfParts(text)
}

// sumOfParts adds amounts in ever smaller units, of which the last may be a clock's.
func sumOfParts(text string) (total float64, ok bool) {
	previous := math.Inf(1)
	for ok = text != ""; text != ""; {
		if parts := elapsedPattern().FindStringSubmatch(text); parts != nil {
			hours, _ := strconv.ParseFloat(parts[1], 64)
			minutes, _ := strconv.ParseFloat(parts[2], 64)
			seconds, _ := strconv.ParseFloat(parts[3], 64)
			return total + hours*60 + minutes + seconds/60, previous > 60
		}
		parts := amountPattern().FindStringSubmatch(text)
		if parts == nil {
			return 0, false
		}
		unit := unitOf(parts[2])
		if parts[2] == "" && previous == 60 && len(parts[1]) == 2 {
			unit = 1
		}
		if unit == 0 || unit >= previous || mayBeThousands(parts[1], unit) {
			return 0, false
		}
		amount, _ := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1), 64)
		total, previous, text = total+amount*unit, unit, text[len(parts[0]):]
	}
	return total, ok && !math.IsInf(total, 0)
}

func unitOf(name string) float64 {
	for _, unit := range units {
		if strings.Contains(unit.names, " "+name+" ") {
			return unit.minutes
		}
	}
	return 0
}

// mayBeThousands tells "1,200 h" and "1.200 min", whose mark may set the thousands apart.
func mayBeThousands(amount string, unit float64) bool {
	mark := len(amount) - len(",200")
	return mark > 0 && amount[0] != '0' && (amount[mark] == ',' || amount[mark] == '.' && unit <= 1)
}

// FormatMinutes spells a duration as "01:30" or "26:00", with seconds only if it has some.
func FormatMinutes(minutes float64) string {
	sign, seconds := "", int64(math.Round(math.Abs(minutes)*60))
	if minutes < 0 && seconds > 0 {
		sign = "-"
	}
	text := fmt.Sprintf("%s%02d:%02d", sign, seconds/3600, seconds/60%60)
	if seconds%60 != 0 {
		text += fmt.Sprintf(":%02d", seconds%60)
	}
	return text
}
