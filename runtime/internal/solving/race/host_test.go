package race_test

import (
	"math"
	"strings"
	"testing"

	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/race"
	"gdpl/runtime/internal/solving/verify"
)

// site is a layout that the search can fill but not bound, so the portfolio is its guest.
const site = `
import "packing"
set items = 1..5
param long[i in items] = 3.17 + (7 * i) % 5
param short[i in items] = 1.43 + (3 * i) % 4
var x[items] in [0, 30]
var y[items] in [0, 30]
block site = packing.rectangles_with_rotation(items, x, y, long, short)
expr east[i in items] = x[i] + site.x_size[i] / 2
expr north[i in items] = y[i] + site.y_size[i] / 2
minimize sum((i + j) * (abs(east[i] - east[j]) + abs(north[i] - north[j])) for i in items, j in items if 0 < j - i <= 2)
`

// The optima are HiGHS's, with --plain. In the narrow box the best layout of the widened one does not fit.
func TestLayoutsAreProvedOnAnyNumberOfThreads(t *testing.T) {
	for box, optimum := range map[string]float64{"[0, 30]": 151.09, "[0, 4.5]": 212.94} {
		m := fixture.Model(t, strings.ReplaceAll(site, "[0, 30]", box))
		for _, threads := range []int{1, 2, 6} {
			got, _, err := race.Solve(t.Context(), mip.Request{Original: m, Threads: threads}, 0)
			if err != nil || got.Status != mip.Optimal || math.Abs(got.Objective-optimum) > 1e-4 || verify.Check(m, got.Point) != nil {
				t.Errorf("%s, %d threads: got %+v, %v", box, threads, got, err)
			}
		}
	}
}
