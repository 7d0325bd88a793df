// Package export writes a problem as an LP, MPS or .nl file. Of the first two formats it keeps to the part on which
// HiGHS, CBC and GLPK agree.
package export

import (
	"io"
	"math"
	"slices"
	"strconv"

	"gdpl/compile/internal/outward"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

const (
	flushAt = 1 << 16

	// Readers drop a coefficient below the first of these, or refuse one above the second.
	smallest, largest = 1e-8, 1e14
)

// portable returns the problem without what some reader gets wrong. It shares the original's memory.
//
//   - The objective's constant becomes the cost of a column fixed at 1.
//   - An integer's bounds are whole, and bounds that cross become a row.
//   - There is a column and a row.
func portable(original *milp.Problem) *milp.Problem {
	p := *original
	p.Cost, p.Integer, p.ColOrigin = slices.Clip(p.Cost), slices.Clip(p.Integer), slices.Clip(p.ColOrigin)
	p.ColLower, p.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	p.RowLower, p.RowUpper, p.RowOrigin = slices.Clip(p.RowLower), slices.Clip(p.RowUpper), slices.Clip(p.RowOrigin)
	p.RowStart, p.Col, p.Coef = slices.Clip(p.RowStart), slices.Clip(p.Col), slices.Clip(p.Coef)
	for column := range p.Cost {
		lower, upper := &p.ColLower[column], &p.ColUpper[column]
		if p.Integer[column] {
			*lower, *upper = outward.Ceil(*lower), outward.Floor(*upper)
		}
		switch {
		case math.IsInf(*lower, 1) || math.IsInf(*upper, -1):
			*lower, *upper = 0, 0
			p.AddRow(1, math.Inf(1), nil, p.ColOrigin[column])
		case *lower > *upper:
			p.AddRow(math.Inf(-1), *upper, []ir.Term{{Var: ir.VarID(column), Coef: 1}}, p.ColOrigin[column])
			*upper = *lower
		}
	}
	if p.Offset != 0 || len(p.Cost) == 0 {
		one := p.AddColumn(ir.Var{Lower: 1, Upper: 1, Origin: ir.NoOrigin})
		p.Cost[one], p.Offset = p.Offset, 0
	}
	if len(p.RowStart) == 0 {
		p.AddRow(0, math.Inf(1), nil, ir.NoOrigin)
	}
	return &p
}

// scaleOf returns the power of two that brings a row's coefficients within the readers' range; mostly 1.
func scaleOf(coefs []float64) float64 {
	least, most := 1.0, 1.0
	for i, coef := range coefs {
		size := math.Abs(coef)
		if i == 0 || size < least {
			least = size
		}
		if i == 0 || size > most {
			most = size
		}
	}
	if least >= smallest && most <= largest {
		return 1
	}
	_, exponent := math.Frexp(math.Sqrt(least) * math.Sqrt(most))
	return math.Ldexp(1, -exponent)
}

// output gathers text, and keeps the first error in writing it.
type output struct {
	w    io.Writer
	text []byte
	err  error
}

func newOutput(w io.Writer) output { return output{w: w, text: make([]byte, 0, 2*flushAt)} }

func (o *output) word(text string) { o.text = append(o.text, text...) }

func (o *output) name(name []byte) { o.text = append(append(o.text, ' '), name...) }

// number writes a space and the shortest text that reads back as the same number.
func (o *output) number(x float64) {
	o.text = append(o.text, ' ')
	if whole := int64(x); math.Abs(x) < largest && float64(whole) == x {
		o.text = strconv.AppendInt(o.text, whole, 10)
	} else {
		o.text = strconv.AppendFloat(o.text, x, 'g', -1, 64)
	}
}

func (o *output) endLine() {
	if o.text = append(o.text, '\n'); len(o.text) >= flushAt {
		o.flush()
	}
}

func (o *output) line(text string) {
	o.word(text)
	o.endLine()
}

func (o *output) flush() {
	if o.err == nil {
		_, o.err = o.w.Write(o.text)
	}
	o.text = o.text[:0]
}

// objectiveName is the first name among the rows.
func objectiveName(rows *namer) []byte {
	return rows.finish(rows.appendOrigin(nil, rows.m.Objective.Origin), 0, "objective")
}
