package output

import (
	"context"
	"errors"
	"slices"

	"gdpl/internal/diag"
	"gdpl/runtime/internal/files/picture"
	"gdpl/runtime/internal/files/report"
	"gdpl/runtime/internal/files/sheet"
	"gdpl/runtime/internal/interpreting/formulation"
	"gdpl/runtime/internal/interpreting/results"
)

// ErrNoPlot refuses a picture of a model that declares none.
var ErrNoPlot = errors.New("there is nothing to draw: the model declares no plot, such as\n" +
	"  plot gantt: bar(machine[o], start[o], duration[o], o) for o in ops")

// WriteValues writes every variable and chosen disjunct, and returns its warnings.
func WriteValues(path string, r *results.Result) (diag.List, error) {
	return sheet.Write(path, slices.Concat(r.VariableTables(), r.DisjunctionTables()))
}

// WritePlots draws the plots into an SVG file.
func (view View) WritePlots(ctx context.Context, path string) error {
	plots, err := view.pictures(ctx)
	if err != nil {
		return err
	}
	if len(plots) == 0 {
		return ErrNoPlot
	}
	return picture.Write(path, plots)
}

// WriteReport writes the page even if a plot fails, and then returns that error.
func (view View) WriteReport(ctx context.Context, path, title string, r *results.Result) (err error) {
	page := &report.Page{Title: title, Status: r.Status.String()}
	for _, fact := range r.Facts() {
		page.Facts = append(page.Facts, report.Fact(fact))
	}
	if r.Solved() {
		page.Variables, page.Disjunctions = r.VariableTables(), r.DisjunctionTables()
		page.Plots, err = view.pictures(ctx)
	}
	_, page.Conflict = r.Cause(results.Layout{})
	for _, step := range r.Trace {
		page.Progress = append(page.Progress, report.Step{Seconds: step.Elapsed.Seconds(), Best: step.Best, Bound: step.Bound})
	}
	if explanation, failure := formulation.Explain(ctx, r.Model, r.Options); failure == nil {
		page.Explain = explanation.String()
	} else {
		page.Explain = failure.Error()
	}
	if failure := report.Write(path, page); failure != nil {
		return failure
	}
	return err
}
