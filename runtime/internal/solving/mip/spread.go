package mip

// The spread of a row is its largest coefficient on an integer over its smallest coefficient. An integer that is
// off by the tolerance lets another variable be off by the spread times as much.

import (
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// trustedSpread keeps a leak below 0.1 at HiGHS's default tolerance of 1e-6.
	trustedSpread = 1e5

	// doubtfulSpread keeps a leak below 0.01 at the tight tolerance.
	doubtfulSpread = 1e7

	// Above hopelessSpread no tolerance helps, and HiGHS is never shown such a row.
	hopelessSpread = 1e10
)

// isFree reports whether a variable is an integer with more than one value.
func isFree(v ir.Var) bool {
	return v.Integer && math.Floor(v.Upper+verify.Noise) > math.Ceil(v.Lower-verify.Noise)
}

// gauge measures one row.
type gauge struct {
	all             scale.Extent
	binary, general float64 // the largest coefficients on the two kinds of integer
}

// add leaves out a term that cannot move the row by more than noise.
func (g *gauge) add(coef float64, v ir.Var, largest float64) {
	size := math.Abs(coef)
	if !(size*(v.Upper-v.Lower) > verify.Noise*min(1, largest)) {
		return
	}
	g.all.Add(size)
	if v.Integer && v.Upper-v.Lower > 1 {
		g.general = max(g.general, size)
	} else if v.Integer {
		g.binary = max(g.binary, size)
	}
}

// IsTrusted reports whether a problem's coefficients are close enough together for a solver's word on it to count.
func IsTrusted(p *milp.Problem) bool { return spreadOf(p) <= trustedSpread }

func spreadOf(p *milp.Problem) float64 {
	spread, _ := widestRow(p)
	return spread
}

// widestRow returns the largest spread of any row, and that row's origin.
func widestRow(p *milp.Problem) (spread float64, origin ir.OriginID) {
	origin = ir.NoOrigin
	for r := range p.RowStart {
		cols, coefs := p.Row(r)
		var g gauge
		largest := scale.ExtentOf(coefs...).High
		for at, col := range cols {
			g.add(coefs[at], ir.Var{Lower: p.ColLower[col], Upper: p.ColUpper[col], Integer: p.Integer[col]}, largest)
		}
		if integer := max(g.binary, g.general); integer > spread*g.all.Low {
			spread, origin = integer/g.all.Low, p.RowOrigin[r]
		}
	}
	return spread, origin
}

// softened returns a relaxation of a model whose big-M form has no row with a large spread. General integers
// have a limit of their own, since it can take many branches to fix one.
func softened(m *ir.Model, generalSpread float64) *ir.Model {
	soft := m.Derive()
	soft.Rows, soft.Terms, soft.Disjunctions = nil, nil, slices.Clone(m.Disjunctions)
	for id := range soft.Disjunctions {
		soft.Disjunctions[id].Method, soft.Disjunctions[id].M = ir.Auto, 0
	}
	var terms []ir.Term
	for _, row := range m.Rows {
		for at, side := range [...]float64{-row.Lower, row.Upper} {
			if math.IsInf(side, 1) {
				continue
			}
			terms = terms[:0]
			for _, t := range m.TermsOf(row) {
				terms = append(terms, ir.Term{Var: t.Var, Coef: float64(2*at-1) * t.Coef})
			}
			if side = shrinkSwitch(m, terms, side); isNarrow(m, terms, side, row.Owner, generalSpread) {
				soft.AddRow(ir.Row{Lower: math.Inf(-1), Upper: side, Owner: row.Owner, Origin: row.Origin}, terms)
			}
		}
	}
	return soft
}

// highest returns the largest value of some terms within the bounds.
func highest(m *ir.Model, terms []ir.Term) float64 {
	sum := 0.0
	for _, t := range terms {
		if t.Coef > 0 {
			sum += t.Coef * m.Vars[t.Var].Upper
		} else if t.Coef < 0 {
			sum += t.Coef * m.Vars[t.Var].Lower
		}
	}
	return sum
}

// shrinkSwitch repairs a big-M that the user wrote. If the largest term of terms <= side is a binary that switches the
// row off, its coefficient is cut to the least that does so. It returns the new side.
func shrinkSwitch(m *ir.Model, terms []ir.Term, side float64) float64 {
	if len(terms) < 2 {
		return side
	}
	top := &terms[0]
	for at := range terms {
		if math.Abs(terms[at].Coef) > math.Abs(top.Coef) {
			top = &terms[at]
		}
	}
	if v := m.Vars[top.Var]; !v.Integer || v.Lower != 0 || v.Upper != 1 {
		return side
	}
	coef := top.Coef
	top.Coef = 0
	switch rest := highest(m, terms); {
	case coef < 0 && rest < side-coef:
		top.Coef = min(0, side-rest)
	case coef > 0 && rest < side:
		top.Coef, side = max(0, rest-(side-coef)), rest
	default:
		top.Coef = coef
	}
	return side
}

// isNarrow reports whether terms <= side has a small spread, with the M that its owner would give it.
func isNarrow(m *ir.Model, terms []ir.Term, side float64, owner ir.DisjunctID, generalSpread float64) bool {
	var g gauge
	var coefs scale.Extent
	for _, t := range terms {
		coefs.Add(t.Coef)
	}
	for _, t := range terms {
		g.add(t.Coef, m.Vars[t.Var], coefs.High)
	}
	if owner != ir.Global && g.all.High > 0 {
		g.binary = max(g.binary, highest(m, terms)-side)
	}
	return g.binary <= trustedSpread*g.all.Low && !(g.general > generalSpread*g.all.Low)
}

// culprit picks an integer to branch on, and its value in a point from HiGHS. It prefers one that would repair the
// row that the rounded point misses most, and then the one that is furthest from whole.
func culprit(m *ir.Model, x []float64) (id ir.VarID, value float64, ok bool) {
	rounded := verify.Round(m, x)
	worst := -1.0
	blame := func(suspect ir.VarID, weight float64) {
		if isFree(m.Vars[suspect]) && weight > worst {
			id, worst = suspect, weight
		}
	}
	for suspect := range m.Vars {
		blame(ir.VarID(suspect), min(0.5, math.Abs(x[suspect]-rounded[suspect])))
	}
	for _, row := range m.Rows {
		if !verify.Active(m, row.Owner, rounded) {
			continue
		}
		if excess := verify.Excess(m, row, rounded); excess > 0 {
			if suspect, found := switchOf(m, row); found {
				blame(suspect, 1+excess)
			}
		}
	}
	if worst < 0 {
		return 0, 0, false
	}
	return id, rounded[id], true
}

// switchOf returns a row's indicator if that is free, or else its free integer with the largest coefficient.
func switchOf(m *ir.Model, row ir.Row) (id ir.VarID, found bool) {
	if row.Owner != ir.Global && isFree(m.Vars[m.Disjuncts[row.Owner].Indicator]) {
		return m.Disjuncts[row.Owner].Indicator, true
	}
	largest := 0.0
	for _, t := range m.TermsOf(row) {
		if isFree(m.Vars[t.Var]) && math.Abs(t.Coef) > largest {
			id, largest = t.Var, math.Abs(t.Coef)
		}
	}
	return id, largest > 0
}
