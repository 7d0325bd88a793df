package interp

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
	"gdpl/runtime/internal/interpreting/results"
	"gdpl/runtime/internal/solving/solve"
)

// summaryRows keeps a table of a summary within a screen.
const summaryRows = 25

// job is a model as the command sees it.
type job struct {
	model  *Model
	config frontend.Config
}

// Open loads a model with the data of a command line.
func Open(path string, config frontend.Config) (frontend.Job, error) {
	for _, definition := range config.Defines {
		if _, _, err := parseDefinition(definition); err != nil {
			return nil, err
		}
	}
	model, err := Load(path)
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

func (j *job) Run(ctx context.Context, outputs frontend.Outputs) (status string, err error) {
	config := j.config
	if outputs.JSON {
		config.Out = config.Log
	}
	s := j.model.begin(config)
	s.detailed = outputs.JSON || outputs.Report != ""
	if err := s.checkOutputs(outputs); err != nil {
		return "", frontend.UsageError{Err: err}
	}

	began := time.Now()
	err = s.execute(ctx)
	interrupted := ctx.Err() != nil
	if interrupted {
		if err = nil; s.isScript() {
			fmt.Fprintln(s.config.Log, "interrupted: the script stops here")
		}
		if s.last == nil {
			s.last = nothingYet()
			s.last.ParseTime, s.last.LowerTime = s.parseTime, time.Since(began)
		}
	}
	if s.last == nil {
		if err == nil && (outputs.JSON || outputs.Values+outputs.Plot+outputs.Report != "") {
			err = errors.New("there is no result to give: the script never reached a solve")
		}
		return "", err
	}

	var failures diag.List
	if outputs.LPBound && !interrupted && err == nil {
		failures = diag.From(s.addLPBound(ctx))
	}
	if err == nil {
		failures = append(failures, j.writeFiles(context.WithoutCancel(ctx), s, outputs)...)
	}
	// What could not be written is shown whole, so that it is not lost.
	outputs.All = outputs.All || len(failures) > 0
	if outputs.JSON || !s.choosesOutput() || interrupted || len(failures) > 0 {
		failures = append(failures, diag.From(show(j.config.Out, s.last, outputs))...)
	}
	return s.last.Status.String(), append(diag.From(err), failures...).Err()
}

// choosesOutput reports whether a file that has run is a script, or is one that only computes and prints.
func (s *session) choosesOutput() bool {
	m := s.last.Model
	empty := len(m.Vars)+len(m.Rows)+len(m.Disjunctions) == 0 && m.Objective.Origin == ir.NoOrigin
	return s.isScript() || empty && len(all[*ast.Print](s.stmts)) > 0
}

// nothingYet is the result of a run that was interrupted before its first solve.
func nothingYet() *results.Result {
	model := &ir.Model{Objective: ir.Objective{Origin: ir.NoOrigin}}
	r := results.New(model, &solve.Outcome{Bound: math.Inf(-1), Gap: math.Inf(1)}, false)
	r.Interrupted = true
	return r
}

func show(w io.Writer, r *results.Result, outputs frontend.Outputs) error {
	if outputs.JSON {
		return r.WriteJSON(w)
	}
	layout := results.Layout{MaxRows: summaryRows, SeeAll: func([]string) string { return "--all shows them" }}
	if outputs.All {
		layout.MaxRows = 0
	}
	_, err := io.WriteString(w, r.Summary(layout))
	return err
}

func (s *session) checkOutputs(outputs frontend.Outputs) error {
	for _, output := range []struct {
		path  string
		check func(string) error
	}{{outputs.Values, sheet.Check}, {outputs.Plot, ending(".svg")}, {outputs.Report, ending(".html", ".htm")}} {
		if output.path != "" {
			if err := s.checkOutput(output.path, output.check); err != nil {
				return err
			}
		}
	}
	if outputs.Plot != "" && len(all[*ast.Plot](s.stmts)) == 0 {
		return errNoPlot
	}
	return nil
}

// writeFiles tries every output, whichever of them fail.
func (j *job) writeFiles(ctx context.Context, s *session, outputs frontend.Outputs) (failures diag.List) {
	for _, output := range []struct {
		path  string
		write func(context.Context, string) error
	}{{outputs.Values, s.writeValues}, {outputs.Plot, s.writePlots}} {
		switch {
		case output.path == "":
		case s.last.Solved():
			failures = append(failures, diag.From(output.write(ctx, output.path))...)
		default:
			fmt.Fprintf(s.config.Log, "%s is not written, since there is no solution\n", output.path)
		}
	}
	if outputs.Report != "" {
		failures = append(failures, diag.From(s.writeReport(ctx, outputs.Report, filepath.Base(j.model.file.Source.Name)))...)
	}
	return failures
}
