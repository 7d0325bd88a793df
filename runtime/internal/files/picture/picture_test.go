package picture_test

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"

	"gdpl/internal/label"
	"gdpl/runtime/internal/files/picture"
)

type mark struct {
	X      float64 `xml:"x,attr"`
	Y      float64 `xml:"y,attr"`
	Width  float64 `xml:"width,attr"`
	Height float64 `xml:"height,attr"`
	Fill   string  `xml:"fill,attr"`
	Title  string  `xml:"title"`
}

type drawing struct {
	Marks []mark   `xml:"g>rect"`
	Texts []string `xml:"g>text"`
}

func draw(t *testing.T, plot picture.Plot) (d drawing) {
	t.Helper()
	var svg strings.Builder
	if err := picture.SVG(&svg, plot); err != nil {
		t.Fatal(err)
	}
	if err := xml.Unmarshal([]byte(svg.String()), &d); err != nil || strings.Contains(svg.String(), "NaN") {
		t.Fatalf("%v in\n%s", err, svg.String())
	}
	return d
}

func labels(texts ...string) (parsed []label.Label) {
	for _, text := range texts {
		parsed = append(parsed, label.Parse(text))
	}
	return parsed
}

func near(a, b float64) bool { return math.Abs(a-b) < 0.05 }

func TestRectsKeepTheirShapeWithYUp(t *testing.T) {
	d := draw(t, picture.Plot{Rects: []picture.Rect{
		{X: 0, Y: 0, Width: 4, Height: 2, Label: labels("<a> & \x01")},
		{X: 6, Y: 2, Width: -2, Height: 2},
	}})
	low, high := d.Marks[0], d.Marks[1]
	if !near(low.Width, 2*low.Height) || !near(high.X, low.X+low.Width) || !near(high.Y+high.Height, low.Y) {
		t.Errorf("got %+v", d.Marks)
	}
	if want := "<a> &  : x 0 to 4, y 0 to 2"; low.Title != want {
		t.Errorf("the tip is %q, not %q", low.Title, want)
	}
}

func TestBarsAreSortedColouredAndNeverHidden(t *testing.T) {
	d := draw(t, picture.Plot{Bars: []picture.Bar{
		{Row: labels("M10"), Start: 0, Length: 2, Label: labels("a", "1")},
		{Row: labels("M2"), Start: 2, Length: 2, Label: labels("a", "2")},
		{Row: labels("M2"), Start: 0, Length: 2, Label: labels("b", "1")},
		{Row: labels("M2"), Start: 1, Length: 2, Label: labels("c", "1")},
	}})
	m := d.Marks
	if at := slices.Index(d.Texts, "M2"); at < 0 || at > slices.Index(d.Texts, "M10") || m[0].Y < m[3].Y {
		t.Errorf("M10 stands above M2: %q", d.Texts)
	}
	if m[1].Y != m[2].Y || m[3].Y < m[2].Y+m[2].Height {
		t.Errorf("only the bar that overlaps should move to another lane: %+v", m)
	}
	if m[0].Fill != m[1].Fill || m[0].Fill == m[2].Fill {
		t.Errorf("each job should have its own colour: %+v", m)
	}
}

func TestExtremeSizesStayOnThePage(t *testing.T) {
	for _, r := range []picture.Rect{
		{},
		{X: 1e15, Y: -1e15, Width: 1, Height: 1},
		{Width: 1e-12, Height: 1e-12},
		{X: -1e308, Width: 1.7e308, Height: 1e-300},
	} {
		d := draw(t, picture.Plot{Rects: []picture.Rect{r}, Bars: []picture.Bar{{Start: r.X, Length: r.Width}}})
		for _, m := range d.Marks {
			if m.X < 0 || m.X+m.Width > 920 || m.Width < 1 || m.Height < 1 {
				t.Errorf("%+v is drawn at %+v", r, m)
			}
		}
	}
	err := picture.SVG(&strings.Builder{}, picture.Plot{Name: "p", Bars: []picture.Bar{{Length: math.Inf(1), Label: labels("a")}}})
	if err == nil || !strings.Contains(err.Error(), "the bar a") {
		t.Errorf("an endless bar gave %v", err)
	}
}
