package picture

import (
	"fmt"
	"math"

	"gdpl/internal/chart"
	"gdpl/internal/label"
)

// The size of a plane, in pixels. Both axes have one scale, unless that would leave a sliver.
const (
	tallestPlane = 560
	thinnestSide = 36
	stretchedTo  = 200
)

// drawPlane draws the rectangles and circles, and the links over them.
func (p *page) drawPlane(plot Plot) {
	var xs, ys []span
	for _, r := range plot.Rects {
		xs, ys = append(xs, spanOf(r.X, r.Width)), append(ys, spanOf(r.Y, r.Height))
	}
	for _, c := range plot.Circles {
		r := math.Abs(c.Radius)
		xs, ys = append(xs, span{c.X - r, c.X + r}), append(ys, span{c.Y - r, c.Y + r})
	}
	for _, l := range plot.Links {
		xs, ys = append(xs, span{min(l.X1, l.X2), max(l.X1, l.X2)}), append(ys, span{min(l.Y1, l.Y2), max(l.Y1, l.Y2)})
	}
	if xs == nil {
		return
	}
	f := p.planeFrame(xs, ys)
	f.DrawY(&p.Canvas)
	p.y = f.DrawX(&p.Canvas)

	place := func(i int) box {
		left, upper := f.AtX(xs[i].low), f.AtY(ys[i].high)
		return box{left: left, top: upper, width: f.AtX(xs[i].high) - left, height: f.AtY(ys[i].low) - upper}
	}
	var boxes []box
	for i, r := range plot.Rects {
		b := place(i)
		b.label, b.paint, b.detail = r.Label, p.colours.paint(r.Label, r.Colour), "x "+xs[i].on(f.X)+", y "+ys[i].on(f.Y)
		boxes = append(boxes, b)
	}
	for _, c := range plot.Circles {
		b := place(len(boxes))
		b.label, b.paint, b.round = c.Label, p.colours.paint(c.Label, c.Colour), true
		b.detail = "radius " + label.FormatNumber(c.Radius) + " at " + spellPoint(c.X, c.Y)
		boxes = append(boxes, b)
	}
	keys := p.drawBoxes(boxes)
	p.drawLegend(f.Left, append(keys, p.drawLinks(f, plot.Links, boxes)...))
}

func spellPoint(x, y float64) string {
	return fmt.Sprintf("(%s, %s)", label.FormatNumber(x), label.FormatNumber(y))
}

func (p *page) planeFrame(xs, ys []span) chart.Frame {
	f, tallest := chart.Frame{Top: p.y, X: axisOver(xs, nil), Y: axisOver(ys, nil)}, tallestPlane*p.zoom
	f.Left = margin + f.Y.Margin(tallest)
	widest := p.width - rightMargin - f.Left
	aspect := (f.Y.Max/2 - f.Y.Min/2) / (f.X.Max/2 - f.X.Min/2)
	f.Width, f.Height = min(widest, tallest/aspect), min(tallest, widest*aspect)
	if min(f.Width, f.Height) < thinnestSide {
		f.Width, f.Height = max(f.Width, stretchedTo), max(f.Height, stretchedTo)
		f.X.Label = "the axes have different scales"
	}
	return f
}

// pixel is a place on the page, rounded.
type pixel struct{ x, y int }

func pixelAt(x, y float64) pixel { return pixel{int(math.Round(x)), int(math.Round(y))} }

// drawLinks stops each link short of its ends, where the labels of the shapes stand, and returns a legend.
func (p *page) drawLinks(f chart.Frame, links []Link, shapes []box) (keys []chart.Key) {
	const clearance = 11
	reach := map[pixel]float64{} // of each label, to either side
	for _, b := range shapes {
		reach[pixelAt(b.left+b.width/2, b.top+b.height/2)] = min(b.width, chart.TextWidth(spell(b.label))+clearance) / 2
	}
	var paints []paint
	for _, l := range links {
		colour := chart.Ink
		if l.Colour != nil {
			paint := p.colours.paint(nil, l.Colour)
			paint.rgb = paint.stroke()
			colour, paints = paint.String(), append(paints, paint)
		}
		x1, y1, x2, y2 := f.AtX(l.X1), f.AtY(l.Y1), f.AtX(l.X2), f.AtY(l.Y2)
		length := math.Hypot(x2-x1, y2-y1)
		dx, dy := x2-x1, y2-y1
		cut := func(x, y float64) float64 {
			return min(reach[pixelAt(x, y)]/max(math.Abs(dx), 1), clearance/max(math.Abs(dy), 1), 0.4)
		}
		from, to := cut(x1, y1), cut(x2, y2)
		p.Add(`<path d="M%.1f %.1fL%.1f %.1f" stroke="%s" stroke-width="2" stroke-linecap="round" stroke-opacity=".75">%s</path>`,
			x1+from*dx, y1+from*dy, x2-to*dx, y2-to*dy, colour, tip(l.Label, spellPoint(l.X1, l.Y1)+" to "+spellPoint(l.X2, l.Y2)))
		if text := spell(l.Label); text != "" && chart.TextWidth(text)+4*clearance < length {
			p.Add(`<g stroke="#fff" stroke-width="4" paint-order="stroke" pointer-events="none">`)
			p.Text((x1+x2)/2, (y1+y2)/2, "middle", colour, text)
			p.Add("</g>")
		}
	}
	return legendOf(paints)
}
