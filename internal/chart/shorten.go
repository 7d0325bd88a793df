package chart

import (
	"fmt"
	"slices"

	"github.com/mattn/go-runewidth"
)

// Shortener cuts texts to a width so that each keeps the character at which it departs from all the others.
type Shortener map[string]int

// NewShortener prepares to tell some texts apart.
func NewShortener(texts []string) Shortener {
	s, sorted := Shortener{}, slices.Compact(slices.Sorted(slices.Values(texts)))
	for i := 1; i < len(sorted); i++ {
		a, b, shared := []rune(sorted[i-1]), []rune(sorted[i]), 0
		for shared < min(len(a), len(b)) && a[shared] == b[shared] {
			shared++
		}
		s[sorted[i-1]], s[sorted[i]] = max(s[sorted[i-1]], shared), shared
	}
	return s
}

// Shorten cuts a text to a width in pixels, with an ellipsis at its end or else in its middle.
func (s Shortener) Shorten(text string, width float64) string {
	room, letters := int(width/columnWidth+0.01), []rune(text)
	departs := min(s[text], len(letters))
	if runewidth.StringWidth(text) <= room || runewidth.StringWidth(string(letters[:min(departs+1, len(letters))])) < room {
		return runewidth.Truncate(text, room, "…")
	}
	// The second part starts with the word that differs, or earlier if the text ends soon after.
	from := departs
	for from > 0 && letters[from-1] != ' ' && runewidth.StringWidth(string(letters[from:departs])) < room/3 {
		from--
	}
	for from > 0 && runewidth.StringWidth(string(letters[from:])) < room/2 {
		from--
	}
	rest := runewidth.Truncate(string(letters[from:]), max(room-1, 0), "…")
	if runewidth.StringWidth(rest) > room*2/3 && room > 12 {
		rest = runewidth.Truncate(rest, room*2/3, "…")
	}
	return runewidth.Truncate(text, room-runewidth.StringWidth(rest), "…") + rest
}

// ShortenAll cuts texts to one width. Those that would still look alike are numbered.
func ShortenAll(texts []string, width float64) []string {
	s, short := NewShortener(texts), make([]string, len(texts))
	owner := map[string]string{}
	for i, text := range texts {
		short[i] = s.Shorten(text, width)
		if other, taken := owner[short[i]]; taken && other != text {
			number := fmt.Sprintf(" (%d)", i+1)
			short[i] = s.Shorten(text, width-TextWidth(number)) + number
		}
		owner[short[i]] = text
	}
	return short
}
