// Package picture draws a model's plots as SVG: shapes in a plane, a Gantt chart, and quantities over time.
package picture

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"gdpl/internal/atomicfile"
	"gdpl/internal/chart"
	"gdpl/internal/label"
)

// The page, in pixels.
const (
	pageWidth   = 920
	margin      = 20
	rightMargin = 52 // room for half of the last tick's text
)

// page is a picture being drawn.
type page struct {
	chart.Canvas
	zoom, width float64
	y           float64 // below what has been drawn
	colours     palette // of the current plot
	crowded     bool    // some label did not fit in its mark
}

// Write draws plots into a file.
func Write(path string, plots []Plot) error {
	return atomicfile.Write(path, func(w io.Writer) error { return SVG(w, plots...) })
}

// SVG draws plots one below the other.
func SVG(w io.Writer, plots ...Plot) error {
	_, err := Zoomed(w, 1, plots...)
	return err
}

// Zoomed draws plots on a page that is some times as wide, with text of the same size. It tells whether some label
// still has no room.
func Zoomed(w io.Writer, zoom float64, plots ...Plot) (crowded bool, err error) {
	if len(plots) == 0 {
		return false, errors.New("the model declares no plot")
	}
	p := &page{zoom: zoom, width: pageWidth * zoom}
	var names []string
	for _, plot := range plots {
		if err := plot.check(); err != nil {
			return false, err
		}
		p.Heading(margin, p.y+24, plot.Name)
		p.y, p.colours = p.y+48, palette{}
		top := p.y
		p.drawPlane(plot)
		p.drawTimeline(plot)
		if p.y == top {
			p.Text(margin, top+4, "start", chart.Muted, "Nothing to draw.")
			p.y += 20
		}
		names = append(names, plot.Name)
	}
	return p.crowded, p.Write(w, p.width, p.y+margin/2, strings.Join(names, "; "))
}

// drawTimeline draws the Gantt chart, and the quantities below it, along one axis.
func (p *page) drawTimeline(plot Plot) {
	spans := plot.times()
	if spans == nil {
		return
	}
	gantt, curves := ganttOf(plot), curvesOf(plot)
	f := chart.Frame{X: axisOver(spans, plot.Dates), Left: margin + max(gantt.nameWidth(), curves.scaleWidth())}
	f.Width = p.width - rightMargin - f.Left
	if gantt.rows != nil {
		p.drawGantt(f, gantt)
	}
	if !curves.isEmpty() {
		p.drawCurves(f, curves)
	}
}

// pinned wraps what a viewer should keep in sight when it scrolls, on a white ground. The class says to which side.
func (p *page) pinned(class string, left, top, width, height float64, draw func()) {
	p.Add(`<g class="%s" data-reach="%.0f"><path d="M%.1f %.1fh%.1fv%.1fH%.1[3]fz" fill="#fff"/>`, class, p.y-top-height, left, top, width, height)
	draw()
	p.Add("</g>")
}

func (p *page) drawLegend(left float64, keys []chart.Key) {
	p.y += p.Legend(left, p.y, pageWidth-rightMargin-left, keys)
}

func (p Plot) check() (err error) {
	finite := func(mark string, name []label.Label, numbers ...float64) {
		for _, number := range numbers {
			if err == nil && math.IsNaN(number-number) {
				err = fmt.Errorf("plot %s: the %s %s has no finite place and size", p.Name, mark, spell(name))
			}
		}
	}
	for _, r := range p.Rects {
		finite("rect", r.Label, r.X+r.Width, r.Y+r.Height)
	}
	for _, c := range p.Circles {
		finite("circle", c.Label, math.Abs(c.X)+math.Abs(c.Radius), math.Abs(c.Y)+math.Abs(c.Radius))
	}
	for mark, bars := range map[string][]Bar{"bar": p.Bars, "setup": p.Setups, "shade": p.Shades} {
		for _, b := range bars {
			finite(mark, b.Label, b.Start+b.Length)
		}
	}
	total := 0.0
	for _, s := range p.Stacks {
		total += math.Abs(s.Amount)
		finite("stack", s.Label, s.Start+s.Length, total)
	}
	return err
}

func spell(labels []label.Label) string {
	texts := make([]string, len(labels))
	for i, l := range labels {
		texts[i] = l.String()
	}
	return strings.Join(texts, ", ")
}

// tip is what a viewer shows under the pointer.
func tip(labels []label.Label, detail string) string {
	return "<title>" + chart.Escape(strings.TrimPrefix(spell(labels)+": "+detail, ": ")) + "</title>"
}

// span is an interval with its ends in order.
type span struct{ low, high float64 }

func spanOf(start, length float64) span {
	return span{min(start, start+length), max(start, start+length)}
}

func (s span) on(axis chart.Axis) string { return axis.Spell(s.low) + " to " + axis.Spell(s.high) }

// axisOver returns an axis that covers spans. It starts at 0 unless that would leave it half empty.
func axisOver(spans []span, dates *chart.Dates) chart.Axis {
	all, whole := spans[0], true
	for _, s := range spans {
		all = span{min(all.low, s.low), max(all.high, s.high)}
		whole = whole && s.low == math.Trunc(s.low) && s.high == math.Trunc(s.high)
	}
	if 0 < all.low && all.low < all.high/2 && dates == nil {
		all.low = 0
	}
	return chart.Axis{Integer: whole, Dates: dates}.Fit(all.low, all.high)
}
