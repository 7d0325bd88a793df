package picture

import "gdpl/internal/chart"

// The size of a plane, in pixels. Both axes have one scale, unless that would leave a sliver.
const (
	tallestPlane = 560
	thinnestSide = 36
	stretchedTo  = 200
)

// drawRects draws rectangles below top, and returns the y below them.
func drawRects(c *chart.Canvas, top float64, rects []Rect) float64 {
	xs, ys := make([]span, len(rects)), make([]span, len(rects))
	for i, r := range rects {
		xs[i], ys[i] = spanOf(r.X, r.Width), spanOf(r.Y, r.Height)
	}
	f := chart.Frame{Top: top, X: axisOver(xs), Y: axisOver(ys)}
	f.Left = margin + f.Y.Margin(tallestPlane)
	widest := pageWidth - rightMargin - f.Left
	aspect := (f.Y.Max/2 - f.Y.Min/2) / (f.X.Max/2 - f.X.Min/2)
	f.Width, f.Height = min(widest, tallestPlane/aspect), min(tallestPlane, widest*aspect)
	if min(f.Width, f.Height) < thinnestSide {
		f.Width, f.Height = max(f.Width, stretchedTo), max(f.Height, stretchedTo)
		f.X.Label = "the axes have different scales"
	}
	f.DrawY(c)
	bottom := f.DrawX(c)

	boxes := make([]box, len(rects))
	for i, r := range rects {
		left, upper := f.AtX(xs[i].low), f.AtY(ys[i].high)
		boxes[i] = box{left, upper, f.AtX(xs[i].high) - left, f.AtY(ys[i].low) - upper, r.Label, "x " + xs[i].String() + ", y " + ys[i].String()}
	}
	return drawBoxes(c, f, bottom, boxes)
}
