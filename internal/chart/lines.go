package chart

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// Lines is one panel of a line chart.
type Lines struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Series is one curve. Series of the same name look alike in every panel.
type Series struct {
	Name   string
	Points []Point // those that are not finite are left out
	Step   bool    // each value holds until the next point
	// Ink and Pattern number the colour and the kind of dash. Pattern 0 is a solid line.
	Ink, Pattern int
	// Lift moves the curve up by so many pixels, to part curves that would hide one another.
	Lift float64
}

// Point is a place on a curve.
type Point struct{ X, Y float64 }

// inks follow Okabe and Ito's palette, which colour-blind readers can tell apart, less its faint yellow.
var inks = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"}

var patterns = []string{"none", "6 3", "2 3", "9 3 2 3"}

// Write draws panels side by side, over one legend.
func Write(w io.Writer, panels ...Lines) error {
	const margin, top, height = 20, 48, 290
	width := 860.0
	if len(panels) > 1 {
		width = 460
	}
	var c Canvas
	var titles []string
	keys, bottom := legendOf(panels), 0.0
	for i, panel := range panels {
		f := Frame{Top: top, Height: height}
		f.X, f.Y = panel.fit()
		left := margin + float64(i)*width
		f.Left = left + f.Y.Margin(height)
		f.Width = left + width - 30 - f.Left
		c.Heading(left, 24, panel.Title)
		f.DrawY(&c)
		bottom = max(bottom, f.DrawX(&c))
		for _, series := range panel.Series {
			key := keys[slices.IndexFunc(keys, func(k Key) bool { return k.Name == series.Name })]
			series.draw(&c, f, key.Stroke)
		}
		titles = append(titles, panel.Title)
	}
	total := margin + float64(len(panels))*width
	bottom += c.Legend(margin, bottom, total-2*margin, keys)
	return c.Write(w, total, bottom+margin/2, strings.Join(titles, "; "))
}

func legendOf(panels []Lines) []Key {
	var keys []Key
	for _, panel := range panels {
		for _, series := range panel.Series {
			if slices.ContainsFunc(keys, func(k Key) bool { return k.Name == series.Name }) {
				continue
			}
			stroke := fmt.Sprintf(`stroke="%s" stroke-width="2" stroke-dasharray="%s"`, inks[series.Ink%len(inks)], patterns[series.Pattern%len(patterns)])
			keys = append(keys, Key{Name: series.Name, Stroke: stroke})
		}
	}
	return keys
}

func (p Point) isFinite() bool { return isFinite(p.X) && isFinite(p.Y) }

func (l Lines) fit() (x, y Axis) {
	low, high := Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}
	for _, series := range l.Series {
		for _, p := range series.Points {
			if p.isFinite() && (!l.X.Log || p.X > 0) && (!l.Y.Log || p.Y > 0) {
				low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
			}
		}
	}
	if !l.Y.Log { // keep the curves clear of the frame
		room := (high.Y - low.Y) / 20
		if room == 0 {
			room = max(1, math.Abs(high.Y)/20)
		}
		if high.Y += room; low.Y != 0 {
			low.Y -= room
		}
	}
	return l.X.Fit(low.X, high.X), l.Y.Fit(low.Y, high.Y)
}

func (s Series) draw(c *Canvas, f Frame, stroke string) {
	var path strings.Builder
	points := slices.DeleteFunc(slices.Clone(s.Points), func(p Point) bool { return !p.isFinite() })
	for i, p := range points {
		format := "L%.1f %.1f"
		if i == 0 {
			format = "M%.1f %.1f"
		} else if s.Step {
			format = "H%.1fV%.1f"
		}
		fmt.Fprintf(&path, format, f.AtX(p.X), f.AtY(p.Y)-s.Lift)
	}
	if len(points) == 0 {
		return
	}
	if last := points[len(points)-1]; last == points[0] { // a curve of no length shows as a ring
		path.WriteString("m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0")
	}
	c.Add(`<path d="%s" fill="none" stroke-linejoin="round" %s><title>%s</title></path>`, path.String(), stroke, Escape(s.Name))
}
