// Package numeral reads numbers as people and spreadsheets write them.
package numeral

// A number in a cell is written with a decimal point or a decimal comma, and its thousands may be set apart by the
// other mark. Most spellings fit only one of the two conventions. "1,234" and "1.234" fit both, and are settled by
// what the rest of their column, and then of their table, shows.

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"gdpl/internal/label"
)

// Reading is what a text means under each convention: NaN where it is no number.
type Reading struct{ Point, Comma float64 }

// IsNumber holds if either convention fits.
func (r Reading) IsNumber() bool { return !math.IsNaN(r.Point) || !math.IsNaN(r.Comma) }

// IsAmbiguous holds if both fit, and differ.
func (r Reading) IsAmbiguous() bool {
	return !math.IsNaN(r.Point) && !math.IsNaN(r.Comma) && r.Point != r.Comma
}

// Shows returns the only convention that the text fits, if there is just one.
func (r Reading) Shows() Convention {
	switch {
	case math.IsNaN(r.Point) == math.IsNaN(r.Comma):
		return 0
	case math.IsNaN(r.Comma):
		return DecimalPoint
	default:
		return DecimalComma
	}
}

// Under returns the number, by the given convention if both fit.
func (r Reading) Under(c Convention) float64 {
	if math.IsNaN(r.Point) || c == DecimalComma && !math.IsNaN(r.Comma) {
		return r.Comma
	}
	return r.Point
}

// Convention is a set of decimal marks.
type Convention uint8

// The decimal marks.
const (
	DecimalPoint Convention = 1 << iota
	DecimalComma
	BothMarks = DecimalPoint | DecimalComma
)

// Read reads a number as spreadsheets show it: "1 234,5", "$1,200.00", "(20.25)", "5%", "−3".
func Read(text string) Reading {
	if !strings.ContainsFunc(text, unicode.IsDigit) || 'a' <= text[0]|' ' && text[0]|' ' <= 'z' {
		return Reading{math.NaN(), math.NaN()}
	}
	digits, sign, percent := undecorate(text)
	read := func(decimal, thousands byte) float64 { return sign * readDigits(digits, decimal, thousands, percent) }
	return Reading{Point: read('.', ','), Comma: read(',', '.')}
}

// undecorate takes the sign, the currency symbol and the percent sign off a number.
func undecorate(text string) (digits string, sign float64, percent bool) {
	if IsDigit(text[0]) && IsDigit(text[len(text)-1]) && len(text) == utf8.RuneCountInString(text) {
		return text, 1, false
	}
	text = strings.Map(plainMark, width.Narrow.String(text))
	text, sign = trimCurrency(text), -1
	switch {
	case len(text) > 2 && text[0] == '(' && text[len(text)-1] == ')':
		text = text[1 : len(text)-1]
	case strings.HasPrefix(text, "-"):
		text = text[1:]
	case strings.HasSuffix(text, "-"):
		text = text[:len(text)-1]
	default:
		text, sign = strings.TrimPrefix(text, "+"), 1
	}
	text, percent = strings.CutSuffix(trimCurrency(text), "%")
	return strings.TrimSpace(text), sign, percent
}

func plainMark(r rune) rune {
	switch {
	case r == '−' || r == '–':
		return '-'
	case r == '’':
		return '\''
	case unicode.Is(unicode.Zs, r):
		return ' '
	}
	return r
}

func trimCurrency(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return r == ' ' || unicode.Is(unicode.Sc, r) })
}

// readDigits reads an unsigned number under one convention. A leading zero, as in "007", makes it a code,
// and so does a run of digits that a float64 cannot hold.
func readDigits(text string, decimal, thousands byte, percent bool) float64 {
	mantissa, exponent := text, 0
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		var err error
		if exponent, err = strconv.Atoi(text[at+1:]); err != nil {
			return math.NaN()
		}
		mantissa = text[:at]
	}
	whole, fraction, _ := strings.Cut(mantissa, string(decimal))
	whole, ok := ungroup(whole, thousands)
	if !ok || !AllDigits(fraction) || len(whole) > 1 && whole[0] == '0' {
		return math.NaN()
	}
	if percent {
		exponent -= 2
	}
	plain := whole + "." + fraction
	if exponent != 0 {
		plain += "e" + strconv.Itoa(exponent)
	}
	number, err := strconv.ParseFloat(plain, 64)
	if err != nil || len(text) > MaxExactDigits && AllDigits(text) && strconv.FormatFloat(number, 'f', -1, 64) != text {
		return math.NaN()
	}
	return number
}

// ungroup removes the separators from "1,234,567", "1 234", "1'234" or the Indian "12,34,567".
func ungroup(whole string, thousands byte) (digits string, ok bool) {
	at := strings.IndexFunc(whole, func(r rune) bool { return r < '0' || r > '9' })
	if at < 0 {
		return whole, true
	}
	mark := whole[at]
	if at == 0 || at > 3 || mark != thousands && mark != ' ' && mark != '\'' {
		return "", false
	}
	groups := strings.Split(whole, string(mark))
	for i, group := range groups[1:] {
		indian := mark == ',' && at <= 2 && len(group) == 2 && i < len(groups)-2
		if !AllDigits(group) || len(group) != 3 && !indian {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}

// IsDigit tells an ASCII digit.
func IsDigit(b byte) bool { return '0' <= b && b <= '9' }

// AllDigits holds for a text of ASCII digits, or an empty one.
func AllDigits(text string) bool {
	for i := range len(text) {
		if !IsDigit(text[i]) {
			return false
		}
	}
	return true
}

// Word reads a value that has no digits to read: a truth, an infinity, or else a label.
func Word(text string) label.Label {
	if len(text) <= len("-infinity") {
		switch strings.ToLower(text) {
		case "true":
			return label.OfTruth(true)
		case "false":
			return label.OfTruth(false)
		case "inf", "+inf", "infinity", "+infinity", "∞":
			return label.OfNumber(math.Inf(1))
		case "-inf", "−inf", "-infinity", "-∞", "−∞":
			return label.OfNumber(math.Inf(-1))
		}
	}
	return label.Parse(text)
}

// MaxExactDigits is how many digits a float64 always keeps apart.
const MaxExactDigits = 15
