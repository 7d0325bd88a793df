package compile

import (
	"io"

	"gdpl/compile/internal/export"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// WriteLP writes a model's MILP in the CPLEX LP format, with names made from the model's own.
func WriteLP(w io.Writer, m *ir.Model, p *milp.Problem) error { return export.LP(w, m, p) }

// WriteMPS writes a model's MILP in the free MPS format, with the same names. Readers agree on no way to say
// "maximise" there, so such an objective is written negated.
func WriteMPS(w io.Writer, m *ir.Model, p *milp.Problem) error { return export.MPS(w, m, p) }

// WriteNL writes a model's problem, linear or not, in AMPL's .nl format, with the same names in comments.
func WriteNL(w io.Writer, m *ir.Model, p *milp.Problem) error { return export.NL(w, m, p) }
