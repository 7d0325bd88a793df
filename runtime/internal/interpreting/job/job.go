// Package job serves one model file to the command and to the language server.
package job

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"time"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/files/sheet"
	"gdpl/runtime/internal/interpreting/interp"
	"gdpl/runtime/internal/interpreting/load"
	"gdpl/runtime/internal/interpreting/output"
	"gdpl/runtime/internal/interpreting/results"
	"gdpl/runtime/internal/interpreting/walk"
	"gdpl/runtime/internal/solving/solve"
)

// job is a model as the command sees it.
type job struct {
	model  *load.Model
	config frontend.Config
}

// Open loads a model with the data of a command line.
func Open(path string, config frontend.Config) (frontend.Job, error) {
	for _, definition := range config.Defines {
		if _, _, err := load.ParseDefinition(definition); err != nil {
			return nil, err
		}
	}
	model, err := open(path, config.In, config.Text)
	if err != nil {
		return nil, err
	}
	var found diag.List
	for _, argument := range config.Data {
		_, err := model.ReadData(argument)
		found = append(found, diag.From(err)...)
	}
	for _, definition := range config.Defines {
		found = append(found, diag.From(model.Define(definition))...)
	}
	return &job{model, config}, found.Err()
}

// Of serves a model that has its data.
func Of(model *load.Model, config frontend.Config) frontend.Job { return &job{model, config} }

// open takes the path "-" for standard input. The paths in such a model are relative to the working folder.
func open(path string, in io.Reader, text []byte) (*load.Model, error) {
	if text != nil {
		return load.Parse(path, text)
	}
	if path != "-" || in == nil {
		return load.File(path)
	}
	text, err := io.ReadAll(in)
	if err != nil {
		return nil, fmt.Errorf("cannot read standard input: %w", err)
	}
	return load.Parse("<stdin>", text)
}

func (j *job) Run(ctx context.Context, outputs frontend.Outputs) (status string, err error) {
	config := j.config
	if outputs.JSON {
		config.Out = config.Log
	}
	s := interp.Begin(j.model, config)
	s.Detailed = outputs.JSON || outputs.Report != "" || outputs.Deliver != nil
	if err := j.checkOutputs(outputs); err != nil {
		return "", frontend.UsageError{Err: err}
	}

	began := time.Now()
	err = s.Execute(ctx)
	interrupted := ctx.Err() != nil
	if interrupted {
		if err = nil; s.IsScript() {
			fmt.Fprintln(s.Config.Log, "interrupted: the script stops here")
		}
		if s.Last == nil {
			s.Last = nothingYet()
			s.Last.ParseTime, s.Last.LowerTime = j.model.ParseTime, time.Since(began)
		}
	}
	if s.Last == nil {
		if err == nil && (outputs.JSON || outputs.Values+outputs.Plot+outputs.Report != "") {
			err = errors.New("there is no result to give: the script never reached a solve")
		}
		return "", err
	}

	if s.Current != nil {
		s.Select(s.Last) // the flags are about the best solution
	}
	var failures diag.List
	if outputs.LPBound && !interrupted && err == nil {
		failures = diag.From(s.AddLPBound(ctx))
	}
	if err == nil {
		failures = append(failures, j.writeFiles(context.WithoutCancel(ctx), s, outputs)...)
	}
	if outputs.Deliver != nil {
		failures = append(diag.From(err), failures...)
		return s.Last.Status.String(), append(failures, diag.From(deliver(ctx, s, outputs.Deliver))...).Err()
	}
	// What could not be written is shown whole, so that it is not lost.
	outputs.All = outputs.All || len(failures) > 0
	shown := outputs.JSON || !j.choosesOutput(s) || interrupted || len(failures) > 0
	if failures = append(diag.From(err), failures...); shown {
		failures = append(failures, diag.From(show(j.config.Out, s.Last, outputs, failures.Err()))...)
	}
	return s.Last.Status.String(), failures.Err()
}

// choosesOutput reports whether a file that has run is a script, or is one that only computes and prints.
func (j *job) choosesOutput(s *interp.Session) bool {
	m := s.Last.Model
	empty := len(m.Vars)+len(m.Rows)+len(m.Disjunctions) == 0 && m.Objective.Origin == ir.NoOrigin
	return s.IsScript() || empty && len(walk.All[*ast.Print](j.model.File.Stmts)) > 0
}

// nothingYet is the result of a run that was interrupted before its first solve.
func nothingYet() *results.Result {
	model := &ir.Model{Objective: ir.Objective{Origin: ir.NoOrigin}}
	r := results.New(model, &solve.Outcome{Bound: math.Inf(-1), Gap: math.Inf(1)}, false)
	r.Interrupted = true
	return r
}

func show(w io.Writer, r *results.Result, outputs frontend.Outputs, failure error) error {
	if outputs.JSON {
		return r.WriteJSON(w, failure)
	}
	layout := results.Layout{MaxRows: results.SummaryRows, SeeAll: func([]string) string { return "--all shows them" }}
	if outputs.All {
		layout.MaxRows = 0
	}
	_, err := io.WriteString(w, r.Summary(layout))
	return err
}

func (j *job) checkOutputs(outputs frontend.Outputs) error {
	for _, file := range []struct {
		path  string
		check func(string) error
	}{{outputs.Values, sheet.Check}, {outputs.Plot, output.Ending(".svg")}, {outputs.Report, output.Ending(".html", ".htm")}} {
		if file.path != "" {
			if err := output.CheckPath(file.path, j.model.Inputs, file.check); err != nil {
				return err
			}
		}
	}
	if outputs.Plot != "" && len(walk.All[*ast.Plot](j.model.File.Stmts)) == 0 {
		return output.ErrNoPlot
	}
	return nil
}

// writeFiles tries every output, whichever of them fail.
func (j *job) writeFiles(ctx context.Context, s *interp.Session, outputs frontend.Outputs) (failures diag.List) {
	writeValues := func(_ context.Context, path string) error {
		warnings, err := output.WriteValues(path, s.Last)
		s.Warn(warnings)
		return err
	}
	for _, file := range []struct {
		path  string
		write func(context.Context, string) error
	}{{outputs.Values, writeValues}, {outputs.Plot, s.View().WritePlots}} {
		switch {
		case file.path == "":
		case s.Last.Solved():
			failures = append(failures, diag.From(file.write(ctx, file.path))...)
		default:
			fmt.Fprintf(s.Config.Log, "%s is not written, since there is no solution\n", file.path)
		}
	}
	if outputs.Report != "" {
		failures = append(failures, diag.From(s.View().WriteReport(ctx, outputs.Report, filepath.Base(j.model.File.Source.Name), s.Last))...)
	}
	return failures
}
