package picture

import (
	"math"

	"gdpl/internal/chart"
	"gdpl/internal/label"
)

// box is a rectangle or a circle, in pixels.
type box struct {
	left, top, width, height float64
	label                    []label.Label
	paint                    paint
	detail                   string // what a viewer shows under the pointer, after the label
	round                    bool
}

// drawBoxes draws marks and then their labels. It returns a legend of the colours that the labels do not explain.
func (p *page) drawBoxes(boxes []box) []chart.Key {
	var texts []string
	p.Add(`<g stroke="%s" stroke-opacity=".55" fill-opacity=".92">`, chart.Ink)
	for _, b := range boxes {
		outline := min(0.8, max(0.15, min(b.width, b.height)/12)) // a thin mark keeps its colour
		if texts = append(texts, b.text()); b.round {
			p.Add(`<circle cx="%.2f" cy="%.2f" r="%.2f" fill="%s" stroke-width="%.2f">%s</circle>`,
				b.left+b.width/2, b.top+b.height/2, max(b.width/2, 3), b.paint, outline, tip(b.label, b.detail))
			continue
		}
		p.Add(`<rect x="%.2f" y="%.2f" width="%.2f" height="%.2f" fill="%s" stroke-width="%.2f">%s</rect>`,
			b.left, b.top, max(b.width, 1), max(b.height, 1), b.paint, outline, tip(b.label, b.detail))
	}
	p.Add("</g>")
	p.Add(`<g pointer-events="none">`)
	shortener, allShown := chart.NewShortener(texts), true
	for _, b := range boxes {
		shown := b.drawLabel(&p.Canvas, shortener)
		allShown, p.crowded = allShown && shown, p.crowded || !shown && b.width > 0 || b.width > 0 && b.width < 4
	}
	p.Add("</g>")
	var paints []paint
	for _, b := range boxes {
		if b.paint.grouped || !allShown && !b.paint.chosen {
			paints = append(paints, b.paint)
		}
	}
	return legendOf(paints)
}

// text is the part of the label that tells whose mark this is.
func (b box) text() string { return spell(b.label[:min(len(b.label), 1)]) }

// drawLabel writes the label, or else its first part or a piece of that, and tells whether the box can be told by it.
func (b box) drawLabel(c *chart.Canvas, shortener chart.Shortener) bool {
	const shortestCut = 40 // pixels: less shows too little of a word
	if b.round && b.width < chart.FontSize {
		c.Text(b.left+b.width/2, b.top-10, "middle", chart.Ink, spell(b.label))
		return true
	}
	if b.round { // the text's corners must lie in the circle
		width := math.Sqrt(b.width*b.width - chart.FontSize*chart.FontSize)
		b.left, b.width, b.top, b.height = b.left+(b.width-width)/2, width, b.top+(b.height-chart.FontSize)/2, chart.FontSize
	}
	if text := spell(b.label); text == "" || b.write(c, text) || b.write(c, b.text()) {
		return true
	}
	if b.width >= shortestCut && b.label[0].Kind == label.Text {
		b.write(c, shortener.Shorten(b.text(), b.width-2*padding))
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
			c.Text(x, y, "middle", b.paint.ink(), text)
			return true
		case width <= b.width && height <= b.height:
		case width <= b.height && height <= b.width && b.height >= shortestUpright:
			turn = -90
		default:
			continue
		}
		c.Add(`<g transform="translate(%.1f %.1f) rotate(%d) scale(%g)">`, x, y, turn, scale)
		c.Text(0, 0, "middle", b.paint.ink(), text)
		c.Add("</g>")
		return true
	}
	return false
}
