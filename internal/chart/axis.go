package chart

import (
	"math"
	"strconv"
)

// Axis is a range of values along one side of a frame.
type Axis struct {
	Label    string
	Min, Max float64 // both 0 to fit the data
	Log      bool
	Integer  bool   // ticks stand at whole numbers only
	Dates    *Dates // or nil for plain numbers
}

// Fit returns the axis with a range that is not empty: its own, or else one from low to high.
func (a Axis) Fit(low, high float64) Axis {
	if a.Min == 0 && a.Max == 0 {
		a.Min, a.Max = low, high
	}
	if a.Log && a.Min <= 0 {
		a.Min = low
	}
	if !isFinite(a.Min) || !isFinite(a.Max) || a.Log && a.Min <= 0 {
		a.Min, a.Max = 1, 1
	}
	// A range below a billionth of its size has no ticks that can be told apart.
	if size := math.Abs(a.Min); a.Max-a.Min <= 1e-9*size+1e-300 {
		if a.Log {
			a.Max = a.Min * 10
		} else {
			a.Max = a.Min + max(1, size/100)
		}
	}
	return a
}

func isFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

// share tells how far along the axis a value lies, from 0 to 1.
func (a Axis) share(value float64) float64 {
	value = min(max(value, a.Min), a.Max)
	if a.Log {
		return (math.Log(value) - math.Log(a.Min)) / (math.Log(a.Max) - math.Log(a.Min))
	}
	return (value/2 - a.Min/2) / (a.Max/2 - a.Min/2) // halved, since the range itself may overflow
}

// ticks returns at most about the given number of round values.
func (a Axis) ticks(most float64) []float64 {
	most = max(most, 2)
	if a.Log && a.Max >= 10*a.Min {
		return a.logTicks(most)
	}
	rough := a.Max/most - a.Min/most
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough {
			step *= factor
			break
		}
	}
	if a.Integer {
		step = max(step, 1)
	}
	var ticks []float64
	for k := math.Ceil(a.Min/step - 1e-9); k <= a.Max/step+1e-9 && len(ticks) <= int(most)+1; k++ {
		ticks = append(ticks, k*step+0)
	}
	return ticks
}

func (a Axis) logTicks(most float64) []float64 {
	low, high := math.Log10(a.Min), math.Log10(a.Max)
	factors := []float64{1}
	if 3*(high-low) <= most {
		factors = []float64{1, 2, 5}
	}
	var ticks []float64
	for power := math.Floor(low); power <= high+1e-9; power += math.Ceil((high - low) / most) {
		for _, factor := range factors {
			if tick := factor * math.Pow(10, power); a.Min*(1-1e-9) <= tick && tick <= a.Max*(1+1e-9) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

func tickText(value float64) string { return strconv.FormatFloat(value, 'g', 10, 64) }

// The pixels between ticks, at least.
const tickSpaceX, tickSpaceY = 56, 32

// Margin returns the room that the axis needs to the left of a frame of some height.
func (a Axis) Margin(height float64) float64 {
	margin := 0.0
	for _, tick := range a.ticks(height / tickSpaceY) {
		margin = max(margin, TextWidth(tickText(tick)))
	}
	if a.Label != "" {
		margin += 22
	}
	return margin + 10
}

// Frame is the rectangle of a canvas in which values are drawn. Its axes must have been through Fit.
type Frame struct {
	Left, Top, Width, Height float64
	X, Y                     Axis
}

// AtX returns the pixel for a value, which is kept inside the frame.
func (f Frame) AtX(value float64) float64 { return f.Left + f.Width*f.X.share(value) }

// AtY is AtX for the upward axis.
func (f Frame) AtY(value float64) float64 { return f.Top + f.Height*(1-f.Y.share(value)) }

// tick is a place on the lower axis, with one or two lines of text.
type tick struct {
	value       float64
	text, below string
}

func (f Frame) ticksX() (ticks []tick) {
	if ticks = f.X.dateTicks(f.Width / tickSpaceX); ticks != nil {
		return ticks
	}
	widest := 0.0
	for _, value := range f.X.ticks(f.Width / tickSpaceX) {
		widest = max(widest, TextWidth(tickText(value)))
	}
	for _, value := range f.X.ticks(f.Width / max(tickSpaceX, widest+16)) {
		ticks = append(ticks, tick{value: value, text: tickText(value)})
	}
	return ticks
}

// RulerHeight is the room that the texts of the lower axis take.
func (a Axis) RulerHeight() float64 {
	if a.Dates != nil {
		return 43
	}
	return 28
}

// DrawX draws the lower axis with its grid lines, and returns the y below it.
func (f Frame) DrawX(c *Canvas) float64 {
	bottom := f.Top + f.Height
	for _, t := range f.ticksX() {
		x, colour := f.AtX(t.value), grid
		if t.below != "" {
			colour = strongGrid
		}
		c.line(x, f.Top, x, bottom, colour)
		c.line(x, bottom, x, bottom+4, rule)
		c.Text(x, bottom+15, "middle", Muted, t.text)
		if t.below != "" {
			c.Text(onThePage(x, t.below), bottom+30, "middle", Ink, t.below)
		}
	}
	c.line(f.Left, bottom, f.Left+f.Width, bottom, rule)
	if bottom += f.X.RulerHeight(); f.X.Label == "" {
		return bottom
	}
	c.Text(f.Left+f.Width/2, bottom+7, "middle", Ink, f.X.Label)
	return bottom + 20
}

// onThePage moves the middle of a text to the right, if it would start left of the page.
func onThePage(x float64, text string) float64 { return max(x, TextWidth(text)/2+4) }

// DrawXAbove repeats the texts of the lower axis above the frame.
func (f Frame) DrawXAbove(c *Canvas) {
	for _, t := range f.ticksX() {
		c.Text(f.AtX(t.value), f.Top-11, "middle", Muted, t.text)
		if t.below != "" {
			c.Text(onThePage(f.AtX(t.value), t.below), f.Top-26, "middle", Ink, t.below)
		}
	}
}

// DrawY draws the left axis with its grid lines.
func (f Frame) DrawY(c *Canvas) {
	f.DrawYGrid(c)
	f.DrawYScale(c)
}

// DrawYGrid draws the grid lines of the left axis.
func (f Frame) DrawYGrid(c *Canvas) {
	for _, tick := range f.Y.ticks(f.Height / tickSpaceY) {
		c.line(f.Left, f.AtY(tick), f.Left+f.Width, f.AtY(tick), grid)
	}
}

// DrawYScale draws the left axis itself.
func (f Frame) DrawYScale(c *Canvas) {
	for _, tick := range f.Y.ticks(f.Height / tickSpaceY) {
		y := f.AtY(tick)
		c.line(f.Left-4, y, f.Left, y, rule)
		c.Text(f.Left-8, y, "end", Muted, tickText(tick))
	}
	c.line(f.Left, f.Top, f.Left, f.Top+f.Height, rule)
	if f.Y.Label != "" {
		c.Add(`<g transform="translate(%.1f %.1f) rotate(-90)">`, f.Left-f.Y.Margin(f.Height)+6, f.Top+f.Height/2)
		c.Text(0, 0, "middle", Ink, f.Y.Label)
		c.Add("</g>")
	}
}
