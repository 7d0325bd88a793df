package picture

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gdpl/internal/chart"
	"gdpl/internal/label"
)

// The size of a Gantt chart, in pixels. Lanes get thinner as they grow in number.
const (
	tallestLane  = 34
	thinnestLane = 16
	usualHeight  = 640
	widestName   = 200
	mostLanes    = 64 // in one row; past that, bars are drawn over each other
)

// row is the bars with one name. Those that overlap lie in different lanes, so that none hides another.
type row struct {
	name        []label.Label
	bars        []int
	lanes       int
	top, height float64
}

// gantt is the rows of a plot. Its intervals are the bars, then the set-ups, and then the due dates, which take no lane.
type gantt struct {
	Plot
	intervals []Bar
	rows      []*row
}

func ganttOf(plot Plot) gantt {
	intervals := slices.Concat(plot.Bars, plot.Setups, plot.Dues)
	return gantt{plot, intervals, rowsOf(intervals)}
}

func (g gantt) nameWidth() (width float64) {
	for _, r := range g.rows {
		width = min(widestName, max(width, chart.TextWidth(spell(r.name))))
	}
	return width + 10
}

// layOut gives each row its place, and returns a box for each interval. That of a due date is as tall as its row.
func (g gantt) layOut(f *chart.Frame) []box {
	spans, laneOf, lanes := make([]span, len(g.intervals)), make([]int, len(g.intervals)), 0
	for i, b := range g.intervals {
		spans[i] = spanOf(b.Start, b.Length)
	}
	isDue := func(i int) bool { return i >= len(g.Bars)+len(g.Setups) }
	for _, r := range g.rows {
		r.lanes = assignLanes(slices.DeleteFunc(slices.Clone(r.bars), isDue), spans, laneOf, 1e-6*(f.X.Max-f.X.Min))
		lanes += r.lanes
	}
	lane := min(tallestLane, max(thinnestLane, math.Floor(usualHeight/float64(lanes))))
	if f.Height = lane * float64(lanes); f.Height > usualHeight/2 || f.Width > pageWidth {
		f.Top += f.X.RulerHeight() - 8
	}
	boxes, y, gap := make([]box, len(spans)), f.Top, math.Round(lane/9)
	for _, r := range g.rows {
		r.top, r.height = y, lane*float64(r.lanes)
		for _, i := range r.bars {
			left, when := f.AtX(spans[i].low), spans[i].on(f.X)
			boxes[i] = box{left: left, top: y + lane*float64(laneOf[i]) + gap, width: f.AtX(spans[i].high) - left, height: lane - 2*gap}
			if isDue(i) {
				boxes[i].top, boxes[i].height, when = y, r.height, "due "+f.X.Spell(spans[i].low)
			}
			boxes[i].label, boxes[i].detail = g.intervals[i].Label, strings.TrimSuffix(when+" on "+spell(r.name), " on ")
		}
		y += r.height
	}
	return boxes
}

func (p *page) drawGantt(f chart.Frame, g gantt) {
	top := p.y
	f.Top = top
	boxes := g.layOut(&f)
	names := make([]string, len(g.rows))
	for n, r := range g.rows {
		if names[n] = spell(r.name); n%2 == 0 {
			p.Add(`<path d="M%.1f %.1fh%.1fv%.1fH%.1[1]fz" fill="#f6f7f9"/>`, f.Left, r.top, f.Width, r.height)
		}
	}
	marks := p.drawShades(f, g.Shades, g.rows)
	p.y = f.DrawX(&p.Canvas)
	for i, b := range g.Bars {
		boxes[i].paint = p.colours.paint(b.Label, b.Colour)
	}
	dues := boxes[len(g.Bars)+len(g.Setups):]
	p.drawStems(dues)
	keys := p.drawBoxes(boxes[:len(g.Bars)])
	marks = append(marks, p.drawSetups(boxes[len(g.Bars):][:len(g.Setups)])...)
	marks = append(marks, p.drawDues(g, dues)...)
	p.pinned("left", 0, f.Top, f.Left-4, f.Height, func() {
		for n, name := range chart.ShortenAll(names, widestName) {
			r := g.rows[n]
			if p.Text(f.Left-10, r.top+r.height/2, "end", chart.Ink, name); name != names[n] {
				p.Add(`<path d="M0 %.1fh%.1fv%.1fH0z" fill-opacity="0">%s</path>`, r.top, f.Left-4, r.height, tip(nil, names[n]))
			}
		}
	})
	if f.Top > top {
		p.pinned("top", 0, top-8, p.width, f.Top-top+8, func() { f.DrawXAbove(&p.Canvas) })
	}
	p.drawLegend(f.Left, append(keys, marks...))
}

// rowsOf groups bars into rows, sorted by name, with M2 before M10.
func rowsOf(bars []Bar) []*row {
	var rows []*row
	byName := map[string]*row{}
	for i, b := range bars {
		name := label.Subscript(b.Row)
		if byName[name] == nil {
			byName[name] = &row{name: b.Row}
			rows = append(rows, byName[name])
		}
		byName[name].bars = append(byName[name].bars, i)
	}
	// Names such as "cut", "weld" and "paint" are in an order of the user's; numbered ones rarely are.
	numbered := !slices.ContainsFunc(rows, func(r *row) bool { return !strings.ContainsAny(spell(r.name), "0123456789") })
	if numbered {
		slices.SortStableFunc(rows, func(a, b *row) int { return slices.CompareFunc(a.name, b.name, compareNumbered) })
	}
	return rows
}

func compareNumbered(a, b label.Label) int {
	stem := func(l label.Label) string { return strings.TrimRight(l.Text, "0123456789") }
	return cmp.Or(strings.Compare(stem(a), stem(b)), cmp.Compare(len(a.Text), len(b.Text)), label.Compare(a, b))
}

// assignLanes puts each bar, from the left, in the first lane that is free, and counts the lanes.
func assignLanes(bars []int, spans []span, laneOf []int, tolerance float64) int {
	slices.SortStableFunc(bars, func(a, b int) int {
		return cmp.Or(cmp.Compare(spans[a].low, spans[b].low), cmp.Compare(spans[a].high, spans[b].high))
	})
	var ends []float64
	for n, i := range bars {
		lane := slices.IndexFunc(ends, func(end float64) bool { return end <= spans[i].low+tolerance })
		if lane < 0 && len(ends) < mostLanes {
			lane, ends = len(ends), append(ends, 0)
		} else if lane < 0 {
			lane = n % mostLanes
		}
		laneOf[i], ends[lane] = lane, spans[i].high
	}
	return max(len(ends), 1)
}
