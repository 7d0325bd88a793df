package picture

import (
	"slices"

	"gdpl/internal/chart"
	"gdpl/internal/label"
)

// Plot is a named picture, with a panel for each of its three groups of marks.
//
// A mark's Colour is a colour's name, "#rrggbb", or any value that marks of one colour share. With none, the first part
// of the Label serves.
type Plot struct {
	Name string

	Rects   []Rect
	Circles []Circle
	Links   []Link

	Bars, Setups []Bar
	Dues         []Bar // of no length

	Lines, Steps []Point
	Stacks       []Stack

	Shades []Bar        // with no row, across all rows and quantities
	Dates  *chart.Dates // or nil
}

// Rect is a rectangle by its lower left corner.
type Rect struct {
	X, Y, Width, Height float64
	Label, Colour       []label.Label
}

// Circle is a circle by its centre.
type Circle struct {
	X, Y, Radius  float64
	Label, Colour []label.Label
}

// Link is a straight connection.
type Link struct {
	X1, Y1, X2, Y2 float64
	Label, Colour  []label.Label
}

// Bar is an interval in a row of a Gantt chart.
type Bar struct {
	Row           []label.Label
	Start, Length float64
	Label, Colour []label.Label
}

// Point is one of a curve. Those with one label make up the curve.
type Point struct {
	X, Y          float64
	Label, Colour []label.Label
}

// Stack is an amount during an interval, which lies on top of the others at that time.
type Stack struct {
	Start, Length, Amount float64
	Label, Colour         []label.Label
}

// times returns the extent of each mark along the time axis. Shades do not count, since a
// calendar of breaks often runs on long after the plan.
func (p Plot) times() (spans []span) {
	for _, b := range slices.Concat(p.Bars, p.Setups, p.Dues) {
		spans = append(spans, spanOf(b.Start, b.Length))
	}
	for _, point := range slices.Concat(p.Lines, p.Steps) {
		spans = append(spans, spanOf(point.X, 0))
	}
	for _, s := range p.Stacks {
		spans = append(spans, spanOf(s.Start, s.Length))
	}
	return spans
}
