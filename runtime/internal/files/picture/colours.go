package picture

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gdpl/internal/chart"
	"gdpl/internal/label"
)

// fills are light enough for dark text, and neighbours in the list differ in both hue and lightness.
var fills = []rgb{
	0x8ab8e6, 0xf6b26b, 0x93cf9a, 0xf09b9b, 0xbfa8e0, 0xf3dc7a,
	0x7fd0cf, 0xf2b5d8, 0xc9b29b, 0xc3dd7f, 0xb9c2cf, 0xcfe3fa,
}

var named = map[string]rgb{
	"red": 0xd64545, "orange": 0xf39c3d, "yellow": 0xf5d547, "green": 0x56b06a, "teal": 0x3fb0ac, "blue": 0x3b78c4, "purple": 0x8a5fc0,
	"pink": 0xf09ac4, "brown": 0x96694a, "grey": 0xaab1bb, "gray": 0xaab1bb, "black": 0x22262d, "white": 0xffffff,
}

type rgb uint32

func (c rgb) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

func (c rgb) channels() (r, g, b float64) {
	return float64(c >> 16), float64(c >> 8 & 0xff), float64(c & 0xff)
}

// ink returns a colour for text on this one, by its luma.
func (c rgb) ink() string {
	if r, g, b := c.channels(); 0.299*r+0.587*g+0.114*b < 128 {
		return "#fff"
	}
	return chart.Ink
}

// deepened makes a fill strong enough for a thin line.
func (c rgb) deepened() rgb {
	r, g, b := c.channels()
	deepen := func(channel float64) rgb { return rgb(210 * math.Pow(channel/255, 2.2)) }
	return deepen(r)<<16 | deepen(g)<<8 | deepen(b)
}

func parseColour(text string) (rgb, bool) {
	digits, isHex := strings.CutPrefix(text, "#")
	if isHex && len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	if number, err := strconv.ParseUint(digits, 16, 24); isHex && len(digits) == 6 && err == nil {
		return rgb(number), true
	}
	colour, ok := named[strings.ToLower(text)]
	return colour, ok
}

// palette gives a colour to each group of marks, such as all steps (job, step) of a job.
type palette struct {
	number map[string]int
}

// paint is the colour of a mark, and the name that a legend gives it.
type paint struct {
	rgb
	name    string
	chosen  bool // the user named the very colour
	grouped bool // the user named the group, which the label does not show
}

func (p *palette) paint(labels, colour []label.Label) paint {
	name, group := spell(labels[:min(len(labels), 1)]), spell(colour)
	if chosen, ok := parseColour(group); ok {
		return paint{rgb: chosen, name: name, chosen: true}
	}
	if group != "" {
		name = group
	}
	n, known := p.number[name]
	if !known {
		if n = len(p.number); n == 0 {
			p.number = map[string]int{}
		}
		p.number[name] = n
	}
	if n < len(fills) {
		return paint{rgb: fills[n], name: name, grouped: group != ""}
	}
	const goldenAngle = 137.508 // spreads any number of hues evenly
	return paint{rgb: pastel(math.Mod(float64(n)*goldenAngle, 360), 0.68+0.07*float64(n%3)), name: name, grouped: group != ""}
}

// stroke returns the colour for a line.
func (p paint) stroke() rgb {
	if p.chosen {
		return p.rgb
	}
	return p.deepened()
}

// pastel converts from HSL, which not every SVG viewer reads.
func pastel(hue, lightness float64) rgb {
	const saturation = 0.58
	channel := func(shift float64) rgb {
		k := math.Mod(shift+hue/30, 12)
		return rgb(255 * (lightness - saturation*(1-lightness)*max(-1, min(k-3, 9-k, 1))))
	}
	return channel(0)<<16 | channel(8)<<8 | channel(4)
}

// legendOf lists some paints once each, if there are few enough to tell apart.
func legendOf(paints []paint) (keys []chart.Key) {
	const mostKeys = 36
	seen := map[paint]bool{}
	for _, p := range paints {
		if !seen[p] && p.name != "" {
			keys = append(keys, chart.Key{Name: p.name, Stroke: `stroke-width="12" stroke="` + p.String() + `"`})
		}
		if seen[p] = true; len(keys) > mostKeys {
			return nil
		}
	}
	return keys
}
