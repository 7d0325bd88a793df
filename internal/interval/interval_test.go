package interval

import (
	"math"
	"math/rand/v2"
	"testing"

	"gdpl/internal/ir"
)

var functions = []ir.Function{
	{Op: ir.Product}, {Op: ir.Quotient}, {Op: ir.Exp}, {Op: ir.Log}, {Op: ir.XLogX},
	{Op: ir.Power, Exponent: 2}, {Op: ir.Power, Exponent: 3}, {Op: ir.Power, Exponent: -1}, {Op: ir.Power, Exponent: -2},
	{Op: ir.Power, Exponent: 0.6}, {Op: ir.Power, Exponent: 1.5}, {Op: ir.Power, Exponent: -0.5},
}

// around returns a range that holds a number, often at an end, and often reaching to 0 or to infinity.
func around(random *rand.Rand, x float64) Range {
	reach := func() float64 { return []float64{0, math.Abs(x), 3 * random.Float64(), math.Inf(1)}[random.IntN(4)] }
	return Range{x - reach(), x + reach()}
}

func TestNoPointIsCutOff(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	number := func() float64 { return []float64{0, 1, -2, 8 * (random.Float64() - 0.5)}[min(random.IntN(8), 3)] }
	for round := range 100_000 {
		f, a, b := functions[round%len(functions)], number(), number()
		value, args := f.Of(a, b), Args{around(random, a), around(random, b)}
		if math.IsNaN(value) || math.IsInf(value, 0) {
			continue
		}
		if image := Image(f, args); !image.Has(value) {
			t.Fatalf("%+v of %v is %v, which lacks the value %v at %v, %v", f, args, image, value, a, b)
		}
		result := around(random, value)
		result = spanning(result.Lower-1e-15, result.Upper+1e-15) // the value itself is rounded
		if back := Preimage(f, args, result); !back[0].Has(a) || !back[1].Has(b) {
			t.Fatalf("%+v in %v narrows %v to %v, which lacks %v, %v", f, result, args, back, a, b)
		}
		factor := float64(2*random.IntN(2) - 1)
		if p, ok := Below(f, factor, args, random.Float64()); ok && p.Constant+p.Slopes[0]*a+p.Slopes[1]*b > factor*value+1e-12*max(1, math.Abs(value)) {
			t.Fatalf("%+v is above %v times %+v at %v, %v in %v", p, factor, f, a, b, args)
		}
	}
}

func TestRangesAreTight(t *testing.T) {
	square, quotient := ir.Function{Op: ir.Power, Exponent: 2}, ir.Function{Op: ir.Quotient}
	for _, c := range []struct{ got, want Range }{
		{Image(square, Args{{-2, 3}}), Range{0, 9}},
		{Image(quotient, Args{{4, 8}, {0, 2}}), Range{2, math.Inf(1)}},
		{Preimage(square, Args{{-1, 5}}, Range{4, 9})[0], Range{2, 3}},
		{Preimage(quotient, Args{{4, 8}, {0, 9}}, Range{0, 2})[1], Range{2, 9}},
	} {
		if math.Abs(c.got.Lower-c.want.Lower) > 1e-9 || c.got.Upper != c.want.Upper {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
}
