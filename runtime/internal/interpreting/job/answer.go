package job

import (
	"bytes"
	"context"
	"slices"
	"strings"

	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/runtime/internal/interpreting/interp"
	"gdpl/runtime/internal/interpreting/results"
)

func (j *job) Inputs() (inputs []frontend.Input) {
	for _, name := range j.model.Schema.Names() {
		decl, _ := j.model.Schema.Lookup(name)
		labels, _ := decl.Arity()
		inputs = append(inputs, frontend.Input{Name: name, Kind: decl.Kind.String(), Labels: labels, Keys: decl.Headings()[:len(decl.Keys)]})
	}
	return inputs
}

// deliver hands over the last solve. Nobody has asked for the plots yet, so a fault in one is only a warning.
func deliver(ctx context.Context, s *interp.Session, receive func(frontend.Answer)) error {
	r := s.Last
	var document bytes.Buffer
	if err := r.WriteJSON(&document, nil); err != nil {
		return err
	}
	layout := results.Layout{MaxRows: results.SummaryRows, SeeAll: func([]string) string { return "the result has them all" }}
	answer := frontend.Answer{Document: document.Bytes(), Summary: r.Summary(layout), Headings: map[string][]string{}}
	if r.Solved() {
		for _, table := range slices.Concat(r.VariableTables(), r.DisjunctionTables()) {
			answer.Headings[table.Name] = table.Keys
		}
		for _, family := range r.Expressions {
			answer.Headings[family.Name] = s.View().Headings(family.Name)
		}
		var plot strings.Builder
		faults := diag.From(s.View().DrawPlots(context.WithoutCancel(ctx), &plot))
		for _, fault := range faults {
			fault.Warning = true
		}
		if s.Warn(faults); faults == nil {
			answer.Plot = plot.String()
		}
	}
	receive(answer)
	return nil
}
