package output

import (
	"context"
	"errors"
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/calendar"
	"gdpl/internal/chart"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/token"
	"gdpl/internal/value"
	"gdpl/runtime/internal/files/picture"
	"gdpl/runtime/internal/interpreting/walk"
)

// markForms gives how many arguments each mark takes, and adds it to a plot. The vocabulary says how it is written.
var markForms = map[string]struct {
	least, most int
	add         func(*picture.Plot, *mark)
}{
	"rect": {4, 6, func(p *picture.Plot, m *mark) {
		p.Rects = append(p.Rects, picture.Rect{X: m.number(0), Y: m.number(1), Width: m.number(2), Height: m.number(3), Label: m.labels(4), Colour: m.labels(5)})
	}},
	"circle": {3, 5, func(p *picture.Plot, m *mark) {
		p.Circles = append(p.Circles, picture.Circle{X: m.number(0), Y: m.number(1), Radius: m.number(2), Label: m.labels(3), Colour: m.labels(4)})
	}},
	"link": {4, 6, func(p *picture.Plot, m *mark) {
		p.Links = append(p.Links, picture.Link{X1: m.number(0), Y1: m.number(1), X2: m.number(2), Y2: m.number(3), Label: m.labels(4), Colour: m.labels(5)})
	}},
	"bar":   {3, 5, func(p *picture.Plot, m *mark) { p.Bars = append(p.Bars, m.bar()) }},
	"setup": {3, 4, func(p *picture.Plot, m *mark) { p.Setups = append(p.Setups, m.bar()) }},
	"due": {2, 3, func(p *picture.Plot, m *mark) {
		p.Dues = append(p.Dues, picture.Bar{Row: m.labels(0), Start: m.time(1), Label: m.labels(2)})
	}},
	"shade": {2, 4, func(p *picture.Plot, m *mark) {
		p.Shades = append(p.Shades, picture.Bar{Start: m.time(0), Length: m.duration(1), Label: m.labels(2), Row: m.labels(3)})
	}},
	"line": {2, 4, func(p *picture.Plot, m *mark) { p.Lines = append(p.Lines, m.point()) }},
	"step": {2, 4, func(p *picture.Plot, m *mark) { p.Steps = append(p.Steps, m.point()) }},
	"stack": {3, 5, func(p *picture.Plot, m *mark) {
		p.Stacks = append(p.Stacks, picture.Stack{Start: m.time(0), Length: m.duration(1), Amount: m.number(2), Label: m.labels(3), Colour: m.labels(4)})
	}},
	"dates": {1, 2, func(_ *picture.Plot, m *mark) { m.setDates() }},
}

// mark is a mark with its arguments evaluated. Reading them keeps the first error.
type mark struct {
	name   string
	args   []ast.Expr
	values []value.Value
	axis   *timeAxis
	err    error
}

// timeAxis is what the marks of one plot have shown of their times.
type timeAxis struct {
	dates    *chart.Dates
	declared bool // by a dates mark; else the first date is the origin
	numbers  bool // some time was a number
}

func usageOf(name string) string {
	word, _ := token.Lookup(name, token.Mark)
	return word.Usage
}

// markOf checks the form of a mark.
func markOf(x ast.Expr) (*mark, error) {
	m := &mark{}
	if call, ok := x.(*ast.Call); ok {
		if ident, ok := call.Func.(*ast.Ident); ok {
			m.name, m.args = ident.Name, call.Args
		}
	}
	switch form, known := markForms[m.name]; {
	case !known:
		return nil, diag.Errorf(x.Where(), "a plot draws %s", label.Either(token.Texts(token.Mark)))
	case len(m.args) < form.least || len(m.args) > form.most:
		return nil, diag.Errorf(x.Where(), "%s is written %s", m.name, usageOf(m.name))
	}
	return m, nil
}

// CheckMarks finds the marks of a wrong form, so that they do not wait to be found until after a solve.
func CheckMarks(stmts []ast.Stmt) (found diag.List) {
	for _, plot := range walk.All[*ast.Plot](stmts) {
		for _, mark := range plot.Marks {
			for generator, ok := mark.(*ast.Generator); ok; generator, ok = mark.(*ast.Generator) {
				mark = generator.Body
			}
			_, err := markOf(mark)
			found = append(found, diag.From(err)...)
		}
	}
	return found
}

func (view View) evalMark(ctx context.Context, x ast.Expr, scope *compile.Scope) (*mark, error) {
	m, err := markOf(x)
	for i := 0; err == nil && i < len(m.args); i++ {
		var v value.Value
		v, err = view.Evaluator.Eval(ctx, m.args[i], scope)
		m.values = append(m.values, v)
	}
	return m, err
}

// addMarks takes the dates first, wherever they stand.
func addMarks(plot *picture.Plot, marks []*mark) error {
	var axis timeAxis
	if at := slices.IndexFunc(marks, func(m *mark) bool { return m.name == "dates" }); at > 0 {
		marks = slices.Concat(marks[at:at+1], marks[:at], marks[at+1:])
	}
	for _, m := range marks {
		m.axis = &axis
		if markForms[m.name].add(plot, m); m.err != nil {
			return m.err
		}
	}
	plot.Dates = axis.dates
	return nil
}

func (m *mark) fail(i int, err error) {
	if misfit, ok := errors.AsType[*value.Misfit](err); ok {
		err = misfit.At(m.args[i].Where())
	}
	if m.err == nil {
		m.err = err
	}
}

func (m *mark) failf(i int, format string, args ...any) {
	m.fail(i, diag.Errorf(m.args[i].Where(), format, args...).Hint("it is written %s", usageOf(m.name)))
}

func (m *mark) bar() picture.Bar {
	return picture.Bar{Row: m.labels(0), Start: m.time(1), Length: m.duration(2), Label: m.labels(3), Colour: m.labels(4)}
}

func (m *mark) point() picture.Point {
	return picture.Point{X: m.time(0), Y: m.number(1), Label: m.labels(2), Colour: m.labels(3)}
}

func (m *mark) labels(i int) []label.Label {
	if i >= len(m.values) {
		return nil
	}
	if labels, ok := m.values[i].Labels(); ok {
		return labels
	}
	return []label.Label{{Kind: label.Text, Text: m.values[i].Brief()}}
}

func (m *mark) number(i int) float64 {
	number, ok := m.values[i].Float()
	if !ok || math.IsInf(number, 0) {
		m.failf(i, "%s needs a finite number here, not %s", m.name, m.values[i].Brief())
	}
	return number
}

func (m *mark) setDates() {
	origin, err := m.values[0].Moment()
	m.fail(0, err)
	dates := chart.Dates{Origin: origin, Unit: 1}
	if len(m.values) > 1 {
		dates.Unit, err = m.values[1].Minutes()
		if m.fail(1, err); dates.Unit <= 0 {
			m.failf(1, "the unit of time must be longer than 0")
		}
	}
	if m.axis.declared && *m.axis.dates != dates {
		m.failf(0, "this plot has other dates already")
	}
	m.axis.dates, m.axis.declared = &dates, true
}

// time reads a number, or a date.
func (m *mark) time(i int) (at float64) {
	axis := m.axis
	if m.values[i].Kind() != value.Text {
		at, axis.numbers = m.number(i), true
	} else if moment, err := m.values[i].Moment(); err != nil {
		m.fail(i, err)
	} else {
		at = m.place(i, moment)
	}
	if axis.numbers && axis.dates != nil && !axis.declared {
		m.fail(i, diag.Errorf(m.args[i].Where(), "this plot has both dates and numbers for its times").
			Hint(`say which date the numbers count from, and in what unit, with one more mark: dates("2031-03-03", "1 h")`))
	}
	return at
}

func (m *mark) place(i int, moment calendar.Moment) float64 {
	if m.axis.dates == nil {
		m.axis.dates = &chart.Dates{Origin: moment, Unit: 1}
	}
	if m.axis.dates.Origin.ClockOnly != moment.ClockOnly {
		m.failf(i, "this plot has both dates and times of day with no date")
	}
	return m.axis.dates.Origin.MinutesTo(moment) / m.axis.dates.Unit
}

// duration reads a number, or on an axis of dates a text such as "1:30".
func (m *mark) duration(i int) float64 {
	if m.values[i].Kind() != value.Text || m.axis.dates == nil {
		return m.number(i)
	}
	minutes, err := m.values[i].Minutes()
	m.fail(i, err)
	return minutes / m.axis.dates.Unit
}
