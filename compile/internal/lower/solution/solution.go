// Package solution reads a solve's point back as the values of what the user named.
package solution

import (
	"maps"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Model is a model and its symbols, as one lowering saw them.
type Model struct {
	Builder *emit.Builder
	symbols.Record

	Finished *ir.Model // as it was solved
	Stated   []ir.Row  // its rows, those that are dropped among them
	Duals    Duals
}

// Solution is the outcome of a solve. It keeps its own model, so that later changes do not disturb it.
// A nil Solution stands for no solve yet.
type Solution struct {
	Model
	x      []float64 // nil if none was found
	result map[string]value.Value
	known  map[*symbolic.Auxiliary]float64
	rows
}

// New returns the outcome of solving a model: its point, or nil if it has none, and the members of "result".
func New(model Model, x []float64, result map[string]value.Value) *Solution {
	return &Solution{Model: model, x: x, result: result, known: map[*symbolic.Auxiliary]float64{}}
}

// Later returns the true values of the objectives after the first.
func (s *Solution) Later() (values []float64) {
	for _, goal := range s.Builder.LaterGoals[:len(s.Finished.Later)] {
		values = append(values, s.affine(goal))
	}
	return values
}

// Symbol returns a part of the model as the solve saw it. An expression that has been replaced since is not seen.
func (s *Solution) Symbol(id int, now *symbols.Symbol) (v value.Value, seen bool) {
	if s == nil || id >= len(s.Symbols) || s.Symbols[id] == nil || s.Symbols[id].Name != now.Name {
		return v, false
	}
	return s.Values[id].Value, s.Symbols[id] == now || now.Kind != symbols.Expression
}

// Fields lists the members of "result".
func (s *Solution) Fields() []string { return slices.Sorted(maps.Keys(s.result)) }

// Field returns one member of "result".
func (s *Solution) Field(e *ast.Member) value.Value {
	if s == nil {
		fail.For(fail.Absence, diag.Errorf(e.Span, "%s has no value yet: nothing has been solved", fail.Excerpt(e)))
	}
	v, known := s.result[e.Name.Name]
	if v.Kind() == value.None {
		if s.x == nil && (known || slices.Contains([]string{"objective", "bound", "gap"}, e.Name.Name)) {
			s.FailUnsolved(e)
		}
		fail.With(diag.Errorf(e.Name.Span, "this result has no %s", e.Name.Name).Suggest("%s", e.Name.Name, s.Fields()))
	}
	return v
}

// Result returns "result" as a map.
func (s *Solution) Result(at ast.Node) value.Value {
	if s == nil {
		s.FailUnsolved(at)
	}
	entries := &value.Mapping{}
	for _, name := range s.Fields() {
		if v := s.result[name]; v.Kind() != value.None {
			entries.Put([]label.Label{label.Parse(name)}, v)
		}
	}
	return value.OfMap(entries)
}

// FailUnsolved explains why a part of the model has no value.
func (s *Solution) FailUnsolved(at ast.Node) {
	d := diag.Errorf(at.Where(), "%s has no value", fail.Excerpt(at))
	switch {
	case s == nil:
		d.Message += " yet: nothing has been solved"
		d.Hint("put `solve` before this; or, for a rule that the solver must keep, write `implies` or a disjunction")
	case s.x == nil:
		d.Message += ": the last solve found no solution"
		if status, ok := s.result["status"]; ok {
			d.Hint("result.status is %s; test it first", status.Quoted())
		}
	default:
		d.Message += " yet: it was declared after the last solve"
	}
	fail.For(fail.Absence, d)
}
