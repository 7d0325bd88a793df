package picture_test

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gdpl/internal/calendar"
	"gdpl/internal/chart"
	"gdpl/runtime/internal/files/picture"
)

// numbersIn returns what the groups of a pattern match in a plot's SVG.
func numbersIn(t *testing.T, plot picture.Plot, pattern string) (numbers []float64) {
	t.Helper()
	var svg strings.Builder
	if err := picture.SVG(&svg, plot); err != nil {
		t.Fatal(err)
	}
	found := regexp.MustCompile(pattern).FindStringSubmatch(svg.String())
	if found == nil {
		t.Fatalf("no %s in\n%s", pattern, &svg)
	}
	for _, text := range found[1:] {
		number, _ := strconv.ParseFloat(text, 64)
		numbers = append(numbers, number)
	}
	return numbers
}

func TestLongLabelsStayDistinct(t *testing.T) {
	var plot picture.Plot
	for i := range 8 {
		plot.Bars = append(plot.Bars, picture.Bar{
			Row: labels(fmt.Sprint("Packaging line in the north hall, station ", i)), Start: float64(i), Length: 1,
			Label: labels(fmt.Sprint("Customer order 2031-WEEK-10-000", i)), Colour: labels("#8ce"),
		})
	}
	d := draw(t, plot)
	cut := slices.DeleteFunc(d.Texts, func(text string) bool { return !strings.Contains(text, "…") })
	if slices.Sort(cut); len(slices.Compact(cut)) != 16 || d.Marks[0].Fill != "#88ccee" {
		t.Errorf("got the texts %q and the colour %s", cut, d.Marks[0].Fill)
	}
}

func TestStacksLieOnEachOther(t *testing.T) {
	d := draw(t, picture.Plot{Stacks: []picture.Stack{{Length: 2, Amount: 1}, {Start: 1, Length: 2, Amount: 2}}})
	if len(d.Marks) != 3 {
		t.Fatalf("got %+v", d.Marks)
	}
	lower, upper, alone := d.Marks[0], d.Marks[1], d.Marks[2]
	if !near(upper.Y+upper.Height, lower.Y) || !near(upper.Height, 2*lower.Height) || !near(alone.Y+alone.Height, lower.Y+lower.Height) {
		t.Errorf("got %+v", d.Marks)
	}
}

func TestAStepHoldsItsValueUntilTheNext(t *testing.T) {
	plot := picture.Plot{Steps: []picture.Point{{X: 4, Y: 9}, {X: 0, Y: 3}}}
	if n := numbersIn(t, plot, `"M([\d.]+) ([\d.]+)H([\d.]+)V([\d.]+)H[\d.]+" fill="none"`); n[2] <= n[0] || n[3] >= n[1] {
		t.Errorf("it does not go right and then up: %v", n)
	}
}

func TestALinkKeepsClearOfALabel(t *testing.T) {
	const name = "settling tank"
	plot := picture.Plot{Circles: []picture.Circle{{X: 2, Y: 2, Radius: 2, Label: labels(name)}}, Links: []picture.Link{{X1: 2, Y1: 2, X2: 9, Y2: 2}}}
	centre, start := numbersIn(t, plot, `<circle cx="([\d.]+)`)[0], numbersIn(t, plot, `"M([\d.]+) [\d.]+L[^>]*linecap`)[0]
	if start-centre < chart.TextWidth(name)/2 {
		t.Errorf("the link starts %v pixels from the middle of the label", start-centre)
	}
}

func TestTheFirstDateIsOnThePage(t *testing.T) {
	origin, _ := calendar.Parse("2031-03-03", calendar.Unsettled)
	plot := picture.Plot{Lines: []picture.Point{{}, {X: 48, Y: 1}}, Dates: &chart.Dates{Origin: origin, Unit: 60}}
	if x := numbersIn(t, plot, `<text x="([\d.]+)"[^>]*>Mon 3 Mar 2031<`)[0]; x < chart.TextWidth("Mon 3 Mar 2031")/2 {
		t.Errorf("its middle is at %v", x)
	}
}
