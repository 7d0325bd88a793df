package picture

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gdpl/internal/chart"
	"gdpl/internal/label"
)

const curvesHeight = 220

// curves is the quantities of a plot.
type curves struct {
	Plot
	pieces []piece
	y      chart.Axis
}

// piece is a part of a stack during which nothing below it changes.
type piece struct {
	stack int
	x, y  span
}

func curvesOf(plot Plot) curves {
	c := curves{Plot: plot, pieces: pile(plot.Stacks)}
	var spans []span
	for _, piece := range c.pieces {
		spans = append(spans, piece.y)
	}
	for _, point := range slices.Concat(plot.Lines, plot.Steps) {
		spans = append(spans, spanOf(point.Y, 0))
	}
	if spans == nil {
		spans = []span{{}}
	}
	c.y = axisOver(spans, nil)
	if taller := c.y.Max + (c.y.Max/20 - c.y.Min/20); !math.IsInf(taller, 0) { // room for a line at the very top
		c.y.Max = taller
	}
	return c
}

func (c curves) isEmpty() bool { return len(c.Lines)+len(c.Steps)+len(c.Stacks) == 0 }

func (c curves) scaleWidth() float64 {
	if c.isEmpty() {
		return 0
	}
	return c.y.Margin(curvesHeight)
}

// pile sweeps over the stacks from the left. Those that began earlier lie lower, and negative amounts hang below 0.
func pile(stacks []Stack) (pieces []piece) {
	var times []float64
	var waiting, active []int
	spans, latest := make([]span, len(stacks)), make([]int, len(stacks))
	for i, s := range stacks {
		if spans[i], latest[i] = spanOf(s.Start, s.Length), -1; s.Amount != 0 {
			times, waiting = append(times, spans[i].low, spans[i].high), append(waiting, i)
		}
	}
	slices.Sort(times)
	slices.SortStableFunc(waiting, func(a, b int) int { return cmp.Compare(spans[a].low, spans[b].low) })
	if times != nil { // an end that passes the next start by a rounding error is no overlap
		tolerance := 1e-7 * (times[len(times)-1] - times[0])
		times = slices.CompactFunc(times, func(a, b float64) bool { return max(a-b, b-a) <= tolerance })
	}
	for t := 1; t < len(times); t++ {
		x, middle := span{times[t-1], times[t]}, times[t-1]/2+times[t]/2
		for ; len(waiting) > 0 && spans[waiting[0]].low < middle; waiting = waiting[1:] {
			active = append(active, waiting[0])
		}
		active = slices.DeleteFunc(active, func(i int) bool { return spans[i].high < middle })
		var above, below float64
		for _, i := range active {
			base := &above
			if stacks[i].Amount < 0 {
				base = &below
			}
			y := spanOf(*base, stacks[i].Amount)
			if *base += stacks[i].Amount; latest[i] >= 0 && pieces[latest[i]].y == y {
				pieces[latest[i]].x.high = x.high
			} else {
				latest[i], pieces = len(pieces), append(pieces, piece{i, x, y})
			}
		}
	}
	return pieces
}

func (p *page) drawCurves(f chart.Frame, c curves) {
	f.Top, f.Height, f.Y = p.y+8, curvesHeight, c.y
	shades := p.drawShades(f, c.Shades, nil)
	f.DrawYGrid(&p.Canvas)
	p.y = f.DrawX(&p.Canvas)
	boxes := make([]box, len(c.pieces))
	for i, piece := range c.pieces {
		s, left, top := c.Stacks[piece.stack], f.AtX(piece.x.low), f.AtY(piece.y.high)
		boxes[i] = box{
			left: left, top: top, width: f.AtX(piece.x.high) - left, height: f.AtY(piece.y.low) - top, label: s.Label,
			paint: p.colours.paint(s.Label, s.Colour), detail: label.FormatNumber(s.Amount) + ", " + spanOf(s.Start, s.Length).on(f.X),
		}
	}
	keys := slices.Concat(p.drawBoxes(boxes), p.drawSeries(f, c.Steps, true), p.drawSeries(f, c.Lines, false))
	p.pinned("left", 0, f.Top-8, f.Left-1, f.Height+16, func() { f.DrawYScale(&p.Canvas) })
	if len(c.Bars) == 0 {
		keys = append(keys, shades...)
	}
	p.drawLegend(f.Left, keys)
}

// drawSeries joins the points of each label from the left. A step holds its value until the next, or the end of the axis.
func (p *page) drawSeries(f chart.Frame, points []Point, stepped bool) (keys []chart.Key) {
	const mostDots, mostKeys = 60, 36
	for _, series := range seriesOf(points) {
		first := series[0]
		colour := p.colours.paint([]label.Label{{Kind: label.Text, Text: spell(first.Label)}}, first.Colour).stroke()
		stroke := fmt.Sprintf(`stroke="%s" stroke-width="2"`, colour)
		var path strings.Builder
		fmt.Fprintf(&path, "M%.1f %.1f", f.AtX(first.X), f.AtY(first.Y))
		for _, point := range series[1:] {
			if stepped {
				fmt.Fprintf(&path, "H%.1fV%.1f", f.AtX(point.X), f.AtY(point.Y))
			} else {
				fmt.Fprintf(&path, "L%.1f %.1f", f.AtX(point.X), f.AtY(point.Y))
			}
		}
		if stepped {
			fmt.Fprintf(&path, "H%.1f", f.Left+f.Width)
		}
		p.Add(`<path d="%s" fill="none" stroke-linejoin="round" %s>%s</path>`, &path, stroke, tip(first.Label, label.Count(len(series), "point")))
		for i := 0; i < len(series) && len(series) <= mostDots*int(p.zoom); i++ {
			point := series[i]
			p.Add(`<circle cx="%.1f" cy="%.1f" r="2.5" fill="%s">%s</circle>`,
				f.AtX(point.X), f.AtY(point.Y), colour, tip(point.Label, label.FormatNumber(point.Y)+" at "+f.X.Spell(point.X)))
		}
		if p.crowded = p.crowded || len(series) > mostDots*int(p.zoom); first.Label != nil {
			keys = append(keys, chart.Key{Name: spell(first.Label), Stroke: stroke})
		}
	}
	if len(keys) > mostKeys {
		return nil
	}
	return keys
}

func seriesOf(points []Point) (all [][]Point) {
	index := map[string]int{}
	for _, point := range points {
		name := label.Subscript(point.Label)
		if _, known := index[name]; !known {
			index[name], all = len(all), append(all, nil)
		}
		all[index[name]] = append(all[index[name]], point)
	}
	for _, series := range all {
		slices.SortStableFunc(series, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
	}
	return all
}
