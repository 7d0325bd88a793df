package interval

import (
	"math"

	"gdpl/internal/ir"
)

// Plane is Constant plus a slope times each argument of a function.
type Plane struct {
	Slopes   [2]float64
	Constant float64
}

// Below returns a plane that lies nowhere above factor times a function, over some finite ranges of its arguments.
// If that is convex, it is the tangent so far along the range, from 0 to 1. If it is concave, it is the secant. For a
// product it is one of McCormick's two. It reports false if it knows none.
func Below(f ir.Function, factor float64, args Args, along float64) (Plane, bool) {
	a := args[0]
	var p Plane
	switch bend := curvature(f, a) * factor; {
	case f.Op == ir.Product:
		// (a - s)(b - t) has the factor's sign where s and t are like ends, or for a negative one unlike ends.
		s, t := a.Lower, args[1].Lower
		if along > 0.5 {
			s = a.Upper
		}
		if along > 0.5 == (factor > 0) {
			t = args[1].Upper
		}
		p = Plane{[2]float64{t, s}, -s * t}
	case bend > 0:
		at := a.Lower + along*(a.Upper-a.Lower)
		p.Slopes[0] = slope(f, at)
		p.Constant = f.Of(at, 0) - p.Slopes[0]*at
	case bend < 0:
		p.Slopes[0] = (f.Of(a.Upper, 0) - f.Of(a.Lower, 0)) / (a.Upper - a.Lower)
		p.Constant = f.Of(a.Lower, 0) - p.Slopes[0]*a.Lower
	default:
		return p, false
	}
	p = Plane{[2]float64{factor * p.Slopes[0], factor * p.Slopes[1]}, factor * p.Constant}
	size := math.Abs(p.Constant) + math.Abs(p.Slopes[0])*a.Reach() + math.Abs(p.Slopes[1])*args[1].Reach()
	p.Constant -= slack * size
	return p, !math.IsNaN(size) && !math.IsInf(size, 0)
}

// curvature is 1 where a function of one argument is convex all over a range in its domain, -1 where it is concave,
// and else 0.
func curvature(f ir.Function, a Range) float64 {
	switch {
	case f.Op == ir.Product || f.Op == ir.Quotient || f.HasPole() && a.Has(0) || f.NeedsSign() && a.Lower < 0:
		return 0
	case f.Op == ir.Log || f.Op == ir.Power && f.Exponent > 0 && f.Exponent < 1:
		return -1
	case f.Op != ir.Power || a.Lower >= 0 || parity(f) > 0:
		return 1
	case a.Upper <= 0:
		return -1
	}
	return 0
}

func slope(f ir.Function, a float64) float64 {
	switch f.Op {
	case ir.Exp:
		return math.Exp(a)
	case ir.Log:
		return 1 / a
	case ir.XLogX:
		return math.Log(a) + 1
	}
	return f.Exponent * math.Pow(a, f.Exponent-1)
}
