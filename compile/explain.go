package compile

import (
	"context"
	"encoding/json"

	"gdpl/ast"
	"gdpl/compile/internal/explain"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// Explanation tells, for each disjunction of a source, what was detected in it, which method it gets and why,
// whether that is proved to give its convex hull, the rows that it becomes, and its size under each method.
type Explanation struct {
	Findings []string  // lines about the whole model, which the caller may add
	Warnings diag.List // those that ToMILP gives

	report *explain.Report
}

// Explain describes what ToMILP does with the same arguments, and fails when that does.
func Explain(m *ir.Model, o MILPOptions) (*Explanation, error) {
	ctx := context.Background()
	compiled, options := prepare(ctx, m, o)
	l, err := lifted(ctx, compiled, options)
	if err != nil {
		return nil, err
	}
	report, warnings, err := explain.New(ctx, m, l, options)
	if err != nil {
		return nil, err
	}
	return &Explanation{Warnings: append(l.Warnings, warnings...), report: report}, nil
}

// String returns the explanation for a person.
func (e *Explanation) String() string { return e.report.Text(e.Findings) }

// AddRootBounds has the LP relaxation under each method solved by a function, which gives NaN where it finds no optimum.
func (e *Explanation) AddRootBounds(ctx context.Context, relax func(*milp.Problem) float64) {
	e.report.AddRootBounds(ctx, relax)
}

// At returns the part about the disjunctions declared within or around a span, or "" if there are none.
func (e *Explanation) At(span ast.Span) string { return e.report.At(span) }

// MarshalJSON returns the document of `gdpl explain --json`.
func (e *Explanation) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Format int `json:"format"`
		*explain.Report
		Findings []string `json:"findings"`
	}{1, e.report, append([]string{}, e.Findings...)})
}
