// Package milp holds a mixed-integer linear program, row by row, as a solver or a file format takes it.
package milp

import "gdpl/internal/ir"

// Problem is a MILP. When it was compiled from an ir.Model, its first columns are that model's variables, in
// order; the hull's copies and other additions follow. Infinite bounds are IEEE infinities.
type Problem struct {
	Maximize bool
	Offset   float64

	// One entry for each column.
	Cost, ColLower, ColUpper []float64
	Integer                  []bool
	ColOrigin                []ir.OriginID

	// The columns that are the hull's copies, in order. Each has the origin of the variable that it copies.
	Copies []Copy

	// One entry for each row. RowOrigin is the IR row's origin, or else the disjunction's.
	RowLower, RowUpper []float64
	RowOrigin          []ir.OriginID

	// Row r has the entries from RowStart[r] up to the next row's start, with no column twice.
	RowStart []int32
	Col      []int32
	Coef     []float64

	// Functions make the problem nonlinear. The column of a result only names its term: it has no bounds.
	Functions ir.Functions
	// Poles are the results, in the model, of functions that were kept away from a pole with no proof that nothing
	// is lost. If there are any, the problem's bound and its infeasibility say nothing of the model.
	Poles []ir.VarID
}

// Copy tells whose copy of a variable a column is.
type Copy struct {
	Column ir.VarID
	In     ir.OriginID // a disjunct, or with Rest a disjunction
	Rest   bool        // it serves the cases that have no copy of their own
}

// Size counts the parts of a Problem.
type Size struct {
	Rows       int `json:"rows"`
	Continuous int `json:"continuous"`
	Integer    int `json:"integer"`
	Nonzeros   int `json:"nonzeros"`
}

// AddColumn appends a column with no cost.
func (p *Problem) AddColumn(v ir.Var) ir.VarID {
	p.Cost = append(p.Cost, 0)
	p.ColLower, p.ColUpper = append(p.ColLower, v.Lower), append(p.ColUpper, v.Upper)
	p.Integer, p.ColOrigin = append(p.Integer, v.Integer), append(p.ColOrigin, v.Origin)
	return ir.VarID(len(p.Cost) - 1)
}

// AddRow appends lower <= terms <= upper. The terms name no column twice.
func (p *Problem) AddRow(lower, upper float64, terms []ir.Term, origin ir.OriginID) {
	p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
	p.RowOrigin, p.RowStart = append(p.RowOrigin, origin), append(p.RowStart, int32(len(p.Col)))
	for _, t := range terms {
		p.Col, p.Coef = append(p.Col, int32(t.Var)), append(p.Coef, t.Coef)
	}
}

// Row returns the columns and coefficients of a row.
func (p *Problem) Row(r int) (cols []int32, coefs []float64) {
	start, end := int(p.RowStart[r]), len(p.Col)
	if r+1 < len(p.RowStart) {
		end = int(p.RowStart[r+1])
	}
	return p.Col[start:end], p.Coef[start:end]
}

// Size counts the problem's rows, columns and entries.
func (p *Problem) Size() Size {
	size := Size{Rows: len(p.RowStart), Nonzeros: len(p.Col)}
	for _, integer := range p.Integer {
		if integer {
			size.Integer++
		} else {
			size.Continuous++
		}
	}
	return size
}
