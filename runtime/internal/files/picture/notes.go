package picture

// What is drawn around the bars of a Gantt chart. Each function returns its entries for the legend.

import (
	"fmt"
	"slices"
	"strings"

	"gdpl/internal/chart"
	"gdpl/internal/label"
)

const (
	shadeColour = "#64748b"
	lateColour  = "#c62828"
)

// drawShades shades the whole frame, or the row that a shade names.
func (p *page) drawShades(f chart.Frame, shades []Bar, rows []*row) (keys []chart.Key) {
	const mostKeys = 3
	byName := map[string]*row{"": {top: f.Top, height: f.Height}}
	for _, r := range rows {
		if r.name != nil {
			byName[label.Subscript(r.name)] = r
		}
	}
	var names []string
	for _, s := range shades {
		when, r := spanOf(s.Start, s.Length), byName[label.Subscript(s.Row)]
		if left, right := f.AtX(when.low), f.AtX(when.high); r != nil && left < right {
			p.Add(`<path d="M%.1f %.1fH%.1fv%.1fH%.1[1]fz" fill="%[5]s" fill-opacity=".2">%s</path>`, left, r.top, right, r.height, shadeColour, tip(s.Label, when.on(f.X)))
			if name := spell(s.Label); name != "" && len(names) <= mostKeys && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	if len(names) == 0 || len(names) > mostKeys {
		return nil
	}
	return []chart.Key{{Name: strings.Join(names, ", "), Stroke: `stroke-width="12" stroke-opacity=".2" stroke="` + shadeColour + `"`}}
}

// drawSetups hatches boxes with a dashed stroke, since a pattern would need an id.
func (p *page) drawSetups(boxes []box) []chart.Key {
	const hatching = `stroke="` + chart.Muted + `" stroke-dasharray="1.2 1.8"`
	for _, b := range boxes {
		p.Add(`<g>%s<path d="M%.2f %.2fh%.2f" stroke="#fff" stroke-width="%.2f"/><path d="M%.2[2]f %.2fh%.2f" stroke-width="%.2f" %s/></g>`,
			tip(b.label, "set-up "+b.detail), b.left, b.top+b.height/2, b.width, b.height*0.7, hatching)
	}
	if len(boxes) == 0 {
		return nil
	}
	return []chart.Key{{Name: "set-up", Stroke: `stroke-width="10" ` + hatching}}
}

// drawStems draws the lines below the flags. They lie behind the bars, so as not to strike through a label.
func (p *page) drawStems(dues []box) {
	for _, b := range dues {
		p.Add(`<path d="M%.1f %.1fv%.1f" stroke="%s"/>`, b.left, b.top+1, b.height-2, chart.Muted)
	}
}

// drawDues draws a flag at each due date: in the colour of its job, or red if a bar with its label ends later.
func (p *page) drawDues(g gantt, boxes []box) (keys []chart.Key) {
	if len(boxes) == 0 {
		return nil
	}
	ends, paints := map[string]float64{}, map[string]paint{}
	for _, b := range g.Bars {
		for size := 1; size <= len(b.Label); size++ {
			name, end := label.Subscript(b.Label[:size]), spanOf(b.Start, b.Length).high
			if last, known := ends[name]; !known || end > last {
				ends[name], paints[name] = end, p.colours.paint(b.Label, b.Colour)
			}
		}
	}
	keys = []chart.Key{{Name: "due", Stroke: `fill="#fff" stroke="` + chart.Ink + `"`, Symbol: flag}}
	for i, b := range boxes {
		due, name, colour, fill := g.Dues[i].Start, label.Subscript(b.label), chart.Ink, "#fff"
		end, known := ends[name]
		if known {
			fill = paints[name].String()
		}
		if known && end-due > 1e-9*max(1, due, -due) {
			colour, fill, b.detail = lateColour, lateColour, b.detail+", and late"
			keys = append(keys[:1], chart.Key{Name: "due, and missed", Stroke: fmt.Sprintf(`stroke="%s" fill="%[1]s"`, lateColour), Symbol: flag})
		}
		p.Add(`<path d="M%.1f %.1fh-4.5l4.5 7l4.5 -7z" stroke="%s" fill="%s">%s</path>`, b.left, b.top+1, colour, fill, tip(b.label, b.detail))
	}
	return keys
}

const flag = "m9 0v7m0 -14h-4.5l4.5 7l4.5 -7z"
