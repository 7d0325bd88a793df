// Package label holds the scalars that index a model and fill its data: numbers, texts and truths.
package label

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Kind tells the three sorts of label apart.
type Kind uint8

// The kinds, in the order in which they sort.
const (
	Number Kind = iota
	Text
	Truth
)

// maxDigits keeps a label's integer exact in a float64. Longer runs of digits stay text.
const maxDigits = 15

// Label is a scalar. Equal labels are ==, so it serves as a map key.
type Label struct {
	Text string
	Num  float64 // for a truth, 0 or 1
	Kind Kind
}

// OfNumber returns a numeric label.
func OfNumber(number float64) Label { return Label{Num: number + 0} }

// OfTruth returns a truth label.
func OfTruth(truth bool) Label {
	if truth {
		return Label{Kind: Truth, Num: 1}
	}
	return Label{Kind: Truth}
}

// Parse returns the label that a text spells: the integer if it is a plain one, else the text in NFC.
func Parse(text string) Label {
	if isPlainInteger(text) {
		number, _ := strconv.ParseInt(text, 10, 64)
		return OfNumber(float64(number))
	}
	return Label{Kind: Text, Text: norm.NFC.String(text)}
}

func isPlainInteger(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	if digits == "" || len(digits) > maxDigits || digits[0] == '0' && text != "0" {
		return false
	}
	return !strings.ContainsFunc(digits, func(r rune) bool { return r < '0' || r > '9' })
}

// Compare orders labels: numbers by size, then texts, then truths.
func Compare(a, b Label) int {
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Num, b.Num), strings.Compare(a.Text, b.Text))
}

// String returns the label as it prints: a text without quotes.
func (l Label) String() string {
	switch l.Kind {
	case Text:
		return l.Text
	case Truth:
		return strconv.FormatBool(l.Num != 0)
	default:
		return FormatNumber(l.Num)
	}
}

// Quoted returns the label as it is written in a model.
func (l Label) Quoted() string {
	if l.Kind == Text {
		return strconv.Quote(l.Text)
	}
	return l.String()
}

// Any returns the label as a float64, a string or a bool.
func (l Label) Any() any {
	switch l.Kind {
	case Text:
		return l.Text
	case Truth:
		return l.Num != 0
	default:
		return l.Num
	}
}

// Subscript returns an index as it is written in a model, such as `[1, "a"]`, or "" for an empty one.
func Subscript(index []Label) string {
	if len(index) == 0 {
		return ""
	}
	parts := make([]string, len(index))
	for i, l := range index {
		parts[i] = l.Quoted()
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

// FormatNumber prints a number for people: whole numbers in full, others to 12 significant digits.
func FormatNumber(number float64) string {
	switch {
	case math.IsInf(number, 1):
		return "inf"
	case math.IsInf(number, -1):
		return "-inf"
	case number == math.Trunc(number) && math.Abs(number) < 1<<53:
		return strconv.FormatInt(int64(number), 10)
	default:
		return strconv.FormatFloat(number, 'g', 12, 64)
	}
}

// Count returns a number with a noun whose plural ends in s: "1 row", "2 rows".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Split returns the labels in a text, without the spaces around them. With no separator, it splits at commas, semicolons
// and line ends.
func Split(text, separator string) (labels []Label) {
	var parts []string
	switch separator {
	case "":
		parts = strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;\n，；、", r) })
	case " ":
		parts = strings.Fields(text)
	default:
		parts = strings.Split(text, separator)
	}
	for _, part := range parts {
		if part = strings.TrimSpace(part); part != "" {
			labels = append(labels, Parse(part))
		}
	}
	return labels
}

// Either lists two or more choices: "a, b or c".
func Either(choices []string) string {
	last := len(choices) - 1
	return strings.Join(choices[:last], ", ") + " or " + choices[last]
}
