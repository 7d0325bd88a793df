// Package picture draws a model's plots as SVG: rectangles in a plane, and bars in rows.
package picture

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gdpl/internal/atomicfile"
	"gdpl/internal/chart"
	"gdpl/internal/label"
)

// Plot is a named picture. If it has both kinds of mark, each gets a panel.
type Plot struct {
	Name  string
	Rects []Rect
	Bars  []Bar
}

// Rect is a rectangle by its lower left corner.
type Rect struct {
	X, Y, Width, Height float64
	Label               []label.Label
}

// Bar is an interval in a row of a Gantt chart.
type Bar struct {
	Row           []label.Label
	Start, Length float64
	Label         []label.Label
}

// The page, in pixels.
const (
	pageWidth   = 920
	margin      = 20
	rightMargin = 32 // room for half of the last tick's text
)

// Write draws plots into a file.
func Write(path string, plots []Plot) error {
	return atomicfile.Write(path, func(w io.Writer) error { return SVG(w, plots...) })
}

// SVG draws plots one below the other.
func SVG(w io.Writer, plots ...Plot) error {
	if len(plots) == 0 {
		return errors.New("the model declares no plot")
	}
	var c chart.Canvas
	var names []string
	top := 0.0
	for _, plot := range plots {
		if err := plot.check(); err != nil {
			return err
		}
		c.Heading(margin, top+24, plot.Name)
		top += 48
		if len(plot.Rects) > 0 {
			top = drawRects(&c, top, plot.Rects)
		}
		if len(plot.Bars) > 0 {
			top = drawBars(&c, top, plot.Bars)
		}
		if len(plot.Rects)+len(plot.Bars) == 0 {
			c.Text(margin, top+4, "start", chart.Muted, "Nothing to draw.")
			top += 20
		}
		names = append(names, plot.Name)
	}
	return c.Write(w, pageWidth, top+margin/2, strings.Join(names, "; "))
}

func (p Plot) check() error {
	infinite := func(ends ...float64) bool {
		return slices.ContainsFunc(ends, func(end float64) bool { return math.IsNaN(end) || math.IsInf(end, 0) })
	}
	for _, r := range p.Rects {
		if infinite(r.X+r.Width, r.Y+r.Height) {
			return fmt.Errorf("plot %s: the rect %s has no finite place and size", p.Name, spell(r.Label))
		}
	}
	for _, b := range p.Bars {
		if infinite(b.Start + b.Length) {
			return fmt.Errorf("plot %s: the bar %s has no finite start and length", p.Name, spell(b.Label))
		}
	}
	return nil
}

func spell(labels []label.Label) string {
	texts := make([]string, len(labels))
	for i, l := range labels {
		texts[i] = l.String()
	}
	return strings.Join(texts, ", ")
}

// span is an interval with its ends in order.
type span struct{ low, high float64 }

func spanOf(start, length float64) span {
	return span{min(start, start+length), max(start, start+length)}
}

func (s span) String() string {
	return label.FormatNumber(s.low) + " to " + label.FormatNumber(s.high)
}

// axisOver returns an axis that covers spans. It starts at 0 unless that would leave it half empty.
func axisOver(spans []span) chart.Axis {
	all, whole := spans[0], true
	for _, s := range spans {
		all = span{min(all.low, s.low), max(all.high, s.high)}
		whole = whole && s.low == math.Trunc(s.low) && s.high == math.Trunc(s.high)
	}
	if 0 < all.low && all.low < all.high/2 {
		all.low = 0
	}
	return chart.Axis{Integer: whole}.Fit(all.low, all.high)
}
