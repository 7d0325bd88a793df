// Package chart draws SVG: a canvas, axes, a legend and line charts. Its output has no style sheets, scripts or ids,
// so it looks the same as a file and inside a page.
package chart

import (
	"cmp"
	"fmt"
	"html"
	"io"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
)

// The colours of text and rules.
const (
	Ink        = "#1f2937"
	Muted      = "#5b6472"
	rule       = "#9ca3af"
	grid       = "#e8eaee"
	strongGrid = "#cfd4dc"
)

// FontSize is the size of ordinary text, in pixels.
const FontSize = 12

// Canvas gathers the elements of a picture.
type Canvas struct{ body strings.Builder }

// Add appends markup. Any user's text in it must have passed through Escape.
func (c *Canvas) Add(format string, args ...any) {
	fmt.Fprintf(&c.body, format, args...)
	c.body.WriteByte('\n')
}

// Text draws a text, centred vertically on y. The anchor is start, middle or end.
func (c *Canvas) Text(x, y float64, anchor, colour, text string) {
	c.Add(`<text x="%.1f" y="%.1f" dy=".35em" text-anchor="%s" fill="%s">%s</text>`, x, y, anchor, colour, Escape(text))
}

// Heading draws the title of a panel.
func (c *Canvas) Heading(x, y float64, text string) {
	c.Add(`<text x="%.1f" y="%.1f" dy=".35em" font-size="15" font-weight="600" fill="%s">%s</text>`, x, y, Ink, Escape(text))
}

func (c *Canvas) line(x1, y1, x2, y2 float64, colour string) {
	c.Add(`<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" stroke="%s"/>`, x1, y1, x2, y2, colour)
}

// Write writes the canvas as an SVG document, on white.
func (c *Canvas) Write(w io.Writer, width, height float64, description string) error {
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0[1]f" height="%.0[2]f" viewBox="0 0 %.0[1]f %.0[2]f"`+
		` role="img" aria-label="%[3]s" font-family="system-ui, 'Segoe UI', Helvetica, Arial, sans-serif" font-size="%[4]d">`+
		"\n"+`<path d="M0 0H%.0[1]fV%.0[2]fH0z" fill="#fff"/>`+"\n%[5]s</svg>\n",
		width, height, Escape(description), FontSize, c.body.String())
	return err
}

// Escape makes any text safe in XML, which forbids control characters even as references.
func Escape(text string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text))
}

// columnWidth is a little over the mean width of a character at FontSize: the viewer's font is not known.
const columnWidth = 7.2

// TextWidth estimates a text's width in pixels.
func TextWidth(text string) float64 { return columnWidth * float64(runewidth.StringWidth(text)) }

// Key is an entry of a legend: a name, and the attributes of the stroke that stands for it.
type Key struct {
	Name, Stroke string
	Symbol       string // a relative path to draw in place of a dash
}

// Legend draws keys in rows from a top left corner, and returns the height that it took.
func (c *Canvas) Legend(left, top, width float64, keys []Key) float64 {
	const rowHeight, sample, gap = 20, 18, 18
	if len(keys) == 0 {
		return 0
	}
	x, y := left, top+rowHeight/2
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.Name
	}
	names = ShortenAll(names, width-2*sample)
	for i, key := range keys {
		name := names[i]
		size := sample + 6 + TextWidth(name)
		if x > left && x+size > left+width {
			x, y = left, y+rowHeight
		}
		c.Add(`<path d="M%.1f %.1f%s" %s/>`, x, y, cmp.Or(key.Symbol, fmt.Sprint("h", sample)), key.Stroke)
		c.Text(x+sample+6, y, "start", Ink, name)
		x += size + gap
	}
	return y + rowHeight/2 - top
}
