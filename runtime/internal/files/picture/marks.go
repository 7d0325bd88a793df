package picture

import (
	"fmt"
	"math"
	"strings"

	"gdpl/internal/chart"
	"gdpl/internal/label"
)

// fills are light enough for dark text, and neighbours in the list differ in both hue and lightness.
var fills = []string{
	"#8ab8e6", "#f6b26b", "#93cf9a", "#f09b9b", "#bfa8e0", "#f3dc7a",
	"#7fd0cf", "#f2b5d8", "#c9b29b", "#c3dd7f", "#b9c2cf", "#cfe3fa",
}

// palette gives a colour to each first label, so that all steps (job, step) of a job look alike.
type palette struct {
	order  []label.Label
	number map[label.Label]int
}

func (p *palette) fill(labels []label.Label) string {
	if len(labels) == 0 {
		return fills[0]
	}
	n, known := p.number[labels[0]]
	if !known {
		if n = len(p.order); n == 0 {
			p.number = map[label.Label]int{}
		}
		p.number[labels[0]], p.order = n, append(p.order, labels[0])
	}
	if n < len(fills) {
		return fills[n]
	}
	const goldenAngle = 137.508 // spreads any number of hues evenly
	return pastel(math.Mod(float64(n)*goldenAngle, 360), 0.68+0.07*float64(n%3))
}

// pastel converts from HSL, which not every SVG viewer reads.
func pastel(hue, lightness float64) string {
	const saturation = 0.58
	channel := func(shift float64) int {
		k := math.Mod(shift+hue/30, 12)
		return int(255 * (lightness - saturation*(1-lightness)*max(-1, min(k-3, 9-k, 1))))
	}
	return fmt.Sprintf("#%02x%02x%02x", channel(0), channel(8), channel(4))
}

// legend lists the colours, if there are few enough to tell apart.
func (p *palette) legend() []chart.Key {
	const mostKeys = 36
	if len(p.order) > mostKeys {
		return nil
	}
	keys := make([]chart.Key, len(p.order))
	for i, first := range p.order {
		keys[i] = chart.Key{Name: first.String(), Stroke: `stroke-width="12" stroke="` + p.fill(p.order[i:]) + `"`}
	}
	return keys
}

// box is a mark, in pixels.
type box struct {
	left, top, width, height float64
	label                    []label.Label
	detail                   string // what a viewer shows under the pointer, after the label
}

// drawBoxes draws marks and then their labels. It adds a legend at bottom if some label did not fit, and returns
// the y below all that.
func drawBoxes(c *chart.Canvas, f chart.Frame, bottom float64, boxes []box) float64 {
	var colours palette
	c.Add(`<g stroke="%s" stroke-opacity=".55" fill-opacity=".92">`, chart.Ink)
	for _, b := range boxes {
		outline := min(0.8, max(0.15, min(b.width, b.height)/12)) // a thin mark keeps its colour
		tip := strings.TrimPrefix(spell(b.label)+": "+b.detail, ": ")
		c.Add(`<rect x="%.2f" y="%.2f" width="%.2f" height="%.2f" fill="%s" stroke-width="%.2f"><title>%s</title></rect>`,
			b.left, b.top, max(b.width, 1), max(b.height, 1), colours.fill(b.label), outline, chart.Escape(tip))
	}
	c.Add("</g>")
	c.Add(`<g pointer-events="none">`)
	allShown := true
	for _, b := range boxes {
		allShown = b.drawLabel(c) && allShown
	}
	c.Add("</g>")
	if allShown {
		return bottom
	}
	return bottom + c.Legend(f.Left, bottom, pageWidth-rightMargin-f.Left, colours.legend())
}

// drawLabel writes the label, or else its first part or its start, and tells whether the box can be told by it.
func (b box) drawLabel(c *chart.Canvas) bool {
	const shortestCut = 40 // pixels: less shows too little of a word
	text := spell(b.label)
	if text == "" || b.write(c, text) || b.write(c, b.label[0].String()) {
		return true
	}
	if b.width >= shortestCut && b.label[0].Kind == label.Text {
		b.write(c, chart.Shorten(text, b.width-2*padding))
	}
	return false
}

const padding = 2 // pixels between a label and the sides of its box, together

// write centres a text in the box, smaller or upright if it must be, and tells whether it fitted.
func (b box) write(c *chart.Canvas, text string) bool {
	const smallPrint, shortestUpright = 0.75, 36
	x, y := b.left+b.width/2, b.top+b.height/2
	for _, scale := range []float64{1, smallPrint} {
		width, height, turn := scale*chart.TextWidth(text)+padding, scale*chart.FontSize, 0
		switch {
		case width <= b.width && height <= b.height && scale == 1:
			c.Text(x, y, "middle", chart.Ink, text)
			return true
		case width <= b.width && height <= b.height:
		case width <= b.height && height <= b.width && b.height >= shortestUpright:
			turn = -90
		default:
			continue
		}
		c.Add(`<g transform="translate(%.1f %.1f) rotate(%d) scale(%g)">`, x, y, turn, scale)
		c.Text(0, 0, "middle", chart.Ink, text)
		c.Add("</g>")
		return true
	}
	return false
}
