package workbook

import (
	"fmt"
	"math"
	"strings"
	"time"

	"gdpl/internal/calendar"
)

// Format is what a number format tells of the number.
type Format struct {
	Shows            Shows
	Digits, Decimals uint8 // of a format such as 000 or 0.00; no digits for any other
}

// Shows is the sort of thing that a number stands for.
type Shows uint8

// What a format shows.
const (
	Quantity Shows = iota
	Date           // with or without a time
	Clock          // a time of day, though the number may hold days too
	Elapsed        // [h]:mm and the like
)

// formatOf reads a format's code. The built-in ones have none, and are numbered in ECMA-376, 18.8.30.
func formatOf(id int, code string) Format {
	switch {
	case code != "":
		whole, fraction, _ := strings.Cut(code, ".")
		if whole != "" && len(code) < 30 && strings.Trim(whole+fraction, "0") == "" {
			return Format{Digits: uint8(len(whole)), Decimals: uint8(len(fraction))}
		}
		return Format{Shows: showsOf(strings.ToLower(code))}
	case id == 2:
		return Format{Digits: 1, Decimals: 2}
	case id == 46:
		return Format{Shows: Elapsed}
	case 18 <= id && id <= 21 || id == 45 || id == 47:
		return Format{Shows: Clock}
	case 14 <= id && id <= 22 || 27 <= id && id <= 36 || 50 <= id && id <= 58:
		return Format{Shows: Date}
	}
	return Format{}
}

func showsOf(code string) Shows {
	letters := ""
	for code != "" {
		first, rest := code[0], code[1:]
		switch first {
		case 'y', 'm', 'd', 'h', 's':
			letters += string(first)
		case '"':
			_, rest, _ = strings.Cut(rest, `"`)
		case '[':
			var inside string
			if inside, rest, _ = strings.Cut(rest, "]"); inside != "" && strings.Trim(inside, "hms") == "" {
				return Elapsed
			}
		case '\\', '_', '*':
			rest = rest[min(1, len(rest)):]
		case '0', '#', ';':
			rest = ""
		}
		code = rest
	}
	switch {
	case letters == "":
		return Quantity
	case strings.ContainsAny(letters, "hs") && !strings.Contains(letters, "y"):
		return Clock
	}
	return Date
}

// Moment spells a count of days as the date, time or duration that a format makes of it, so that it is never taken
// for a quantity. It fails for any other number.
func (b *Book) Moment(days float64, shows Shows) (string, bool) {
	const (
		longestDuration = 10_000    // a clock's format on more days hides a date, from 1927 on
		lastDay         = 2_958_465 // 9999-12-31
		missingLeapDay  = 60        // workbooks count a 29 February 1900
	)
	switch {
	case shows == Quantity || !(math.Abs(days) <= lastDay) || shows == Date && days < 0:
		return "", false
	case shows == Elapsed || days < 1 || shows == Clock && days < longestDuration:
		return calendar.FormatMinutes(days * 24 * 60), true
	}
	if !b.From1904 && days < missingLeapDay {
		days++
	}
	moment, ok := calendar.Moment{Time: b.epoch()}.Plus(days * 24 * 60)
	return strings.TrimSuffix(moment.String(), " 00:00"), ok
}

func (b *Book) epoch() time.Time {
	if b.From1904 {
		return time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
}

// Show spells a number with the zeros that its format adds, as in 007 and 1.10. It fails if the format adds none, or rounds.
func (f Format) Show(number float64) (string, bool) {
	width := int(f.Digits)
	if f.Decimals > 0 {
		width += 1 + int(f.Decimals)
	}
	scaled := number * math.Pow10(int(f.Decimals))
	return fmt.Sprintf("%0*.*f", width, f.Decimals, number), f.Digits > 0 && math.Abs(scaled-math.Round(scaled)) < 1e-6
}
