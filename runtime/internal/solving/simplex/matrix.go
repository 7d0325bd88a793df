package simplex

import (
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/duality"
	"gdpl/runtime/internal/solving/scale"
)

// scalingPasses is how often rows and columns are divided in turn by the middle of their entries' sizes.
const scalingPasses = 3

// lastDigit is the share of a sum that one addition may lose.
const lastDigit = 0x1p-52

// span is a range of values.
type span struct{ lower, upper float64 }

// matrix is a problem made lean, and scaled by powers of two, which is exact. It lacks the fixed columns and the rows that
// the bounds imply, and has one binary for two that add up to 1. The variables are its n columns and then a logical s for
// each of its m rows, with A x + s = 0.
type matrix struct {
	source *milp.Problem
	own    milp.Problem // its bounds are those in force
	n, m   int32

	rows, columns sparse  // of A, and of A with the logicals
	colOf         []int32 // by source column, the one that stands for it; -1 if it is fixed
	sourceCol     []int32
	complement    []int32 // by column, the source column that is 1 less it, or -1
	sourceRow     []int32
	colUnit       []float64 // a source value is this times the column's own
	rowFactor     []float64 // a row is this times its source
	isEmpty       bool      // a row that has no columns left is false
}

func newMatrix(p *milp.Problem, isLean bool) *matrix {
	a := &matrix{source: p, colOf: slices.Repeat([]int32{-1}, len(p.Cost))}
	for r := range p.RowStart {
		if cols, _ := p.Row(r); isLean && isPair(p, r) && a.colOf[cols[0]] < 0 && a.colOf[cols[1]] < 0 {
			a.addColumn(cols[0], cols[1])
		}
	}
	for col, own := range a.colOf {
		if own < 0 && p.ColLower[col] < p.ColUpper[col] {
			a.addColumn(int32(col), -1)
		}
	}
	var terms []ir.Term
	for r := range p.RowStart {
		terms = a.addRow(r, terms[:0])
	}
	a.n, a.m = int32(len(a.sourceCol)), int32(len(a.sourceRow))
	a.equilibrate()
	a.rows = sparse{append(slices.Clip(a.own.RowStart), int32(len(a.own.Col))), make([]entry, len(a.own.Col))}
	for at, col := range a.own.Col {
		a.rows.entries[at] = entry{col, a.own.Coef[at]}
	}
	a.columns.transpose(&a.rows, int(a.n))
	for i := range a.m {
		a.columns.add(i, 1)
		a.columns.end()
	}
	return a
}

// isPair reports whether a row says that two free binaries add up to 1.
func isPair(p *milp.Problem, r int) bool {
	cols, coefs := p.Row(r)
	isOther := func(col int32) bool { return !p.Integer[col] || p.ColLower[col] != 0 || p.ColUpper[col] != 1 }
	return len(cols) == 2 && coefs[0] == 1 && coefs[1] == 1 && p.RowLower[r] == 1 && p.RowUpper[r] == 1 && !slices.ContainsFunc(cols, isOther)
}

func (a *matrix) addColumn(col, complement int32) {
	a.colOf[col] = int32(a.own.AddColumn(ir.Var{Lower: a.source.ColLower[col], Upper: a.source.ColUpper[col]}))
	if a.sourceCol, a.complement = append(a.sourceCol, col), append(a.complement, complement); complement >= 0 {
		a.colOf[complement] = a.colOf[col]
	}
}

// rewrite returns a source term as one of the matrix's own before scaling, which may be 0, and a constant.
func (a *matrix) rewrite(col int32, coef float64) (own ir.Term, constant float64) {
	switch j := a.colOf[col]; {
	case j < 0:
		return ir.Term{}, coef * a.source.ColUpper[col]
	case a.complement[j] == col:
		return ir.Term{Var: ir.VarID(j), Coef: -coef}, coef
	default:
		return ir.Term{Var: ir.VarID(j), Coef: coef}, 0
	}
}

// addRow folds the constants into a row's sides, which give way by what that may have lost.
func (a *matrix) addRow(r int, terms []ir.Term) []ir.Term {
	p := a.source
	var shift, size float64
	cols, coefs := p.Row(r)
	for at, col := range cols {
		own, constant := a.rewrite(col, coefs[at])
		if shift, size = shift+constant, size+math.Abs(constant); own.Coef != 0 {
			terms = append(terms, own)
		}
	}
	if size > 0 {
		terms = ir.Normalize(terms)
	}
	var reach span
	for _, t := range terms {
		reach.widen(t.Coef, span{a.own.ColLower[t.Var], a.own.ColUpper[t.Var]})
	}
	room := float64(len(cols)) * lastDigit * size
	lower, upper := p.RowLower[r]-shift-room, p.RowUpper[r]-shift+room
	if len(terms) == 0 {
		a.isEmpty = a.isEmpty || max(lower, -upper) > forgiven*max(1, size)
	} else if lower > reach.lower || upper < reach.upper {
		a.own.AddRow(lower, upper, terms, ir.NoOrigin)
		a.sourceRow = append(a.sourceRow, int32(r))
	}
	return terms
}

// widen adds a coefficient times a range.
func (s *span) widen(coef float64, by span) {
	s.lower += duality.Least(coef, by.lower, by.upper)
	s.upper -= duality.Least(-coef, by.lower, by.upper)
}

// equilibrate brings the entries near 1, and each row's largest to 1. An integer keeps its unit, and so its tolerance.
func (a *matrix) equilibrate() {
	a.colUnit, a.rowFactor = slices.Repeat([]float64{1}, int(a.n)), make([]float64, a.m)
	for pass := range scalingPasses + 1 {
		extents := make([]scale.Extent, a.n)
		for i := range a.m {
			var e scale.Extent
			cols, coefs := a.own.Row(int(i))
			for at, col := range cols {
				e.Add(coefs[at] * a.colUnit[col])
			}
			if a.rowFactor[i] = inverse(math.Sqrt(e.Low * e.High)); pass == scalingPasses {
				a.rowFactor[i] = inverse(e.High)
			}
			for at, col := range cols {
				extents[col].Add(coefs[at] * a.rowFactor[i])
			}
		}
		for col, e := range extents {
			if pass < scalingPasses && e.High > 0 && !a.source.Integer[a.sourceCol[col]] {
				a.colUnit[col] = inverse(max(math.Sqrt(e.Low*e.High), 1/(a.own.ColUpper[col]-a.own.ColLower[col])))
			}
		}
	}
	for i, factor := range a.rowFactor {
		a.own.RowLower[i] *= factor
		a.own.RowUpper[i] *= factor
		cols, coefs := a.own.Row(i)
		for at, col := range cols {
			coefs[at] *= factor * a.colUnit[col]
		}
	}
	for col, unit := range a.colUnit {
		a.own.ColLower[col] /= unit
		a.own.ColUpper[col] /= unit
	}
}

// inverse returns the power of two that brings a size to between 1 and 2.
func inverse(size float64) float64 {
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, min(max(1-exponent, -500), 500))
}

// logicalBounds returns a finite range for a row's logical. A missing side lies beyond what the columns can reach.
func (a *matrix) logicalBounds(i int32, columns []span) span {
	var reach span
	for _, e := range a.rows.at(i) {
		reach.widen(e.value, columns[e.index])
	}
	low, high := a.own.RowLower[i], a.own.RowUpper[i]
	switch {
	case math.IsInf(low, 0):
		low = min(reach.lower, high) - 1
	case math.IsInf(high, 0):
		high = max(reach.upper, low) + 1
	case high-low < feasible/100: // an equation whose sides have given way
		low = (low + high) / 2
		high = low
	}
	return span{-high, -low}
}
