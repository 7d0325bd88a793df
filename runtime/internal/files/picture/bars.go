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
	name  []label.Label
	bars  []int
	lanes int
}

// drawBars draws a Gantt chart below top, and returns the y below it.
func drawBars(c *chart.Canvas, top float64, bars []Bar) float64 {
	spans := make([]span, len(bars))
	for i, b := range bars {
		spans[i] = spanOf(b.Start, b.Length)
	}
	f := chart.Frame{Top: top, X: axisOver(spans)}
	rows, laneOf := rowsOf(bars), make([]int, len(bars))
	lanes, nameWidth := 0, 0.0
	for _, r := range rows {
		r.assignLanes(spans, laneOf, 1e-6*(f.X.Max-f.X.Min))
		lanes += r.lanes
		nameWidth = min(widestName, max(nameWidth, chart.TextWidth(spell(r.name))))
	}
	lane := min(tallestLane, max(thinnestLane, math.Floor(usualHeight/float64(lanes))))
	f.Left, f.Height = margin+nameWidth+10, lane*float64(lanes)
	f.Width = pageWidth - rightMargin - f.Left

	boxes, y, gap := make([]box, len(bars)), top, math.Round(lane/9)
	for n, r := range rows {
		height := lane * float64(r.lanes)
		if n%2 == 0 {
			c.Add(`<path d="M%.1f %.1fh%.1fv%.1fH%.1[1]fz" fill="#f6f7f9"/>`, f.Left, y, f.Width, height)
		}
		c.Text(f.Left-10, y+height/2, "end", chart.Ink, chart.Shorten(spell(r.name), widestName))
		for _, i := range r.bars {
			left := f.AtX(spans[i].low)
			detail := strings.TrimSuffix(spans[i].String()+" on "+spell(r.name), " on ")
			boxes[i] = box{left, y + lane*float64(laneOf[i]) + gap, f.AtX(spans[i].high) - left, lane - 2*gap, bars[i].Label, detail}
		}
		y += height
	}
	return drawBoxes(c, f, f.DrawX(c), boxes)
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

// assignLanes puts each bar, from the left, in the first lane that is free.
func (r *row) assignLanes(spans []span, laneOf []int, tolerance float64) {
	slices.SortStableFunc(r.bars, func(a, b int) int {
		return cmp.Or(cmp.Compare(spans[a].low, spans[b].low), cmp.Compare(spans[a].high, spans[b].high))
	})
	var ends []float64
	for n, i := range r.bars {
		lane := slices.IndexFunc(ends, func(end float64) bool { return end <= spans[i].low+tolerance })
		if lane < 0 && len(ends) < mostLanes {
			lane, ends = len(ends), append(ends, 0)
		} else if lane < 0 {
			lane = n % mostLanes
		}
		laneOf[i], ends[lane] = lane, spans[i].high
	}
	r.lanes = len(ends)
}
