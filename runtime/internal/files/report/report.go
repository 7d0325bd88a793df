// Package report writes the result of a solve as one self-contained HTML page.
package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"gdpl/internal/atomicfile"
	"gdpl/internal/chart"
	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/picture"
	"gdpl/runtime/internal/files/sheet"
)

// Page is what a report shows. Any part may be empty.
type Page struct {
	Title, Status string
	Facts         []Fact // the objective, the bound, the time and the like
	Plots         []picture.Plot
	Variables     []sheet.Table
	Disjunctions  []sheet.Table // each value names what was chosen
	Progress      []Step
	Conflict      []string
	Explain       string
}

// Fact is a figure at the head of the page.
type Fact struct{ Name, Value string }

// Step is the state of a solve at some time. A value that is not finite was not known yet.
type Step struct{ Seconds, Best, Bound float64 }

// mostRows keeps a page quick to open. A longer table says how to get the rest.
const mostRows = 5000

//go:embed page.html
var pageTemplate string

//go:embed page.js
var script string

// view is a page with its parts drawn and laid out.
type view struct {
	*Page
	Pictures   [][]template.HTML // each at ever higher zoom
	Script     template.JS
	ScriptHash string // by which the page allows its script, and no other
	History    template.HTML
	Sections   []section
}

type section struct {
	ID, Heading string
	Tables      []table
}

type table struct {
	Title          string
	Headings       []cell
	Rows           [][]cell
	Count, LeftOut int
}

type cell struct{ Text, Class string }

// Write writes a page into a file.
func Write(path string, page *Page) error {
	return atomicfile.Write(path, func(w io.Writer) error { return HTML(w, page) })
}

// HTML writes a page.
func HTML(w io.Writer, page *Page) error {
	code := strings.ReplaceAll(script, "\r\n", "\n") // as the browser reads it
	hash := sha256.Sum256([]byte(code))
	v := view{Page: page, Script: template.JS(code), ScriptHash: base64.StdEncoding.EncodeToString(hash[:])}
	for _, plot := range page.Plots {
		drawings, err := drawingsOf(plot)
		if err != nil {
			return err
		}
		v.Pictures = append(v.Pictures, drawings)
	}
	if lines, ok := history(page.Progress); ok {
		var svg strings.Builder
		if err := chart.Write(&svg, lines); err != nil {
			return err
		}
		v.History = template.HTML(svg.String())
	}
	v.Sections = slices.DeleteFunc([]section{
		{"variables", "Variables", tablesOf(page.Variables)},
		{"disjuncts", "Chosen disjuncts", tablesOf(page.Disjunctions)},
	}, func(s section) bool { return len(s.Tables) == 0 })

	parsed, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	return parsed.Execute(w, v)
}

// drawingsOf draws a plot ever wider, until its labels fit or it would make the page slow to open.
func drawingsOf(plot picture.Plot) (drawings []template.HTML, err error) {
	const step, widest, mostBytes = 3, 81, 6 << 20
	for zoom, size, crowded := 1.0, 0, true; crowded && zoom <= widest && size < mostBytes; zoom *= step {
		var svg strings.Builder
		if crowded, err = picture.Zoomed(&svg, zoom, plot); err != nil {
			return nil, err
		}
		drawings, size = append(drawings, template.HTML(svg.String())), size+svg.Len() // escaped as it was drawn
	}
	return drawings, nil
}

// history charts the best value and the bound, if either was ever known.
func history(steps []Step) (chart.Lines, bool) {
	best, bound := chart.Series{Name: "best solution", Step: true}, chart.Series{Name: "bound", Step: true, Ink: 1, Pattern: 1}
	start, end := math.Inf(1), 0.0
	for _, step := range steps {
		start, end = min(start, step.Seconds), max(end, step.Seconds)
	}
	if start < end/2 || start >= end { // otherwise the curves would be squeezed against the right edge
		start = 0
	}
	unit, scale := "seconds", 1.0
	if end < 1 {
		unit, scale = "milliseconds", 1000
	}
	add := func(series *chart.Series, seconds, value float64) {
		if !math.IsNaN(value) && !math.IsInf(value, 0) {
			series.Points = append(series.Points, chart.Point{X: seconds * scale, Y: value})
		}
	}
	for _, step := range steps {
		add(&best, step.Seconds, step.Best)
		add(&bound, step.Seconds, step.Bound)
	}
	return chart.Lines{
		Title:  "Best solution and bound",
		X:      chart.Axis{Label: unit, Min: start * scale, Max: end * scale},
		Y:      chart.Axis{Label: "objective"},
		Series: []chart.Series{best, bound},
	}, len(best.Points)+len(bound.Points) > 0
}

func tablesOf(values []sheet.Table) []table {
	var tables []table
	for _, g := range sheet.Join(values) {
		t := table{Title: strings.Join(g.Names, ", "), Count: len(g.Rows), LeftOut: max(0, len(g.Rows)-mostRows)}
		shown := g.Rows[:len(g.Rows)-t.LeftOut]
		for i, heading := range g.Headings {
			class := "number"
			if i < g.Keys {
				class = "key"
			} else if slices.ContainsFunc(shown, func(row []label.Label) bool { return row[i].Kind == label.Text }) {
				class = "text"
			}
			t.Headings = append(t.Headings, cell{heading, class})
		}
		for _, row := range shown {
			t.Rows = append(t.Rows, cellsOf(row, t.Headings))
		}
		tables = append(tables, t)
	}
	return tables
}

func cellsOf(row []label.Label, headings []cell) []cell {
	cells := make([]cell, len(row))
	for i, value := range row {
		cells[i].Class = headings[i].Class
		if value != dataset.Blank {
			cells[i].Text = value.String()
		}
		if value == label.OfNumber(0) && cells[i].Class == "number" {
			cells[i].Class = "number zero"
		}
	}
	return cells
}
