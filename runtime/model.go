// Package runtime solves GDPL models from Go: load a model, give it data, solve it, and read the values.
//
// It runs the same interpreter as the gdpl command. An error's text is what the command would print, and
// [Diagnostics] takes it apart. The first solve that needs HiGHS installs it, unless GDPL_OFFLINE=1.
package runtime

import (
	"context"
	"errors"
	"io"
	"time"

	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/runtime/internal/interpreting/interp"
	"gdpl/runtime/internal/interpreting/job"
	"gdpl/runtime/internal/interpreting/load"
	"gdpl/runtime/internal/interpreting/results"
)

// Model is a GDPL file with its data. It is not safe for concurrent use, but different models can be solved at once.
type Model struct {
	model *load.Model
	start *results.Result

	startFile   string
	startValues []frontend.StartValue
	progress    func(Progress)
}

// Load reads a model from a file. Its imports and data statements are relative to that file.
func Load(path string) (*Model, error) { return wrap(load.File(path)) }

// Parse reads a model from a text, as if it stood in a file of that name.
func Parse(name string, text []byte) (*Model, error) { return wrap(load.Parse(name, text)) }

func wrap(model *load.Model, err error) (*Model, error) {
	if err != nil {
		return nil, err
	}
	return &Model{model: model}, nil
}

// ReadData takes values from a file, as --data does, and returns the names that the file has values for.
// The argument is a path, or TABLE=PATH.
func (m *Model) ReadData(path string) (names []string, err error) { return m.model.ReadData(path) }

// Set gives a value to a set, param or table. The value is read as its JSON form would be in a data file: a slice
// for a set, a number, a slice or a map for a param, and a slice of structs or maps for a table.
// Of several calls of Set and ReadData for one name, the last counts.
func (m *Model) Set(name string, value any) error { return m.model.Set(name, value) }

// Options are the flags of "gdpl run". The zero value gives the defaults.
type Options struct {
	Reform string // as for --reform, such as "hull"; "" is "auto"
	Solver string // "highs" or "scip"; "" takes SCIP for a nonlinear model, and else HiGHS
	Plain  bool   // hand the reformulation straight to HiGHS
	Relax  bool   // solve the LP relaxation

	TimeLimit time.Duration // for each solve; 0 for none
	Gap       float64       // the relative gap that counts as optimal; 0 for the default, and a tiny one for none
	Threads   int           // 0 for every core
	Seed      int
	Limits    float64 // multiplies every limit on the model's size; 0 counts as 1

	Output io.Writer // receives what the model prints; nil discards it
	Log    io.Writer // receives warnings and status lines; nil discards them
}

func (o Options) config() (frontend.Config, error) {
	solve := frontend.SolveOptions{
		Reform: o.Reform, Solver: o.Solver, Plain: o.Plain, Relax: o.Relax, TimeLimit: o.TimeLimit.Seconds(),
		Gap: o.Gap, Threads: o.Threads, Seed: o.Seed,
	}
	return frontend.Config{Limits: o.Limits, Out: o.Output, Log: o.Log, Solve: solve}, solve.Validate()
}

// SetStart gives the next Solve a starting value for a variable, or for a disjunct such as "order.before". A start
// may be partial. If it does not fit the model, the result has a warning.
func (m *Model) SetStart(name string, value float64, index ...any) {
	start := frontend.StartValue{Name: name, Value: value}
	for _, l := range labelsOf(index) {
		start.Index = append(start.Index, l.String())
	}
	m.startValues = append(m.startValues, start)
}

// SetStartFile makes the next Solve read its starting values from a file, as --start does. SetStart beats it.
func (m *Model) SetStartFile(path string) { m.startFile = path }

// Export writes the model as "gdpl export" does: compiled to an .lp, .mps or .nl file, or as written to a .tex file.
func (m *Model) Export(ctx context.Context, path string, options Options) (err error) {
	defer diag.Recover(&err)
	config, err := options.config()
	if err != nil {
		return err
	}
	return job.Of(m.model, config).Export(ctx, path)
}

// Solve runs the file from top to bottom, and solves at the end if it has no solve statement. It returns the last
// solve. A model that is infeasible or unbounded is no error: see Result.Status.
//
// If the context ends during a solve, the result has the best solution so far. A model can be solved again, with
// other data or options, and then starts from its last solution where that still fits.
func (m *Model) Solve(ctx context.Context, options Options) (_ *Result, err error) {
	defer diag.Recover(&err)
	config, err := options.config()
	if err != nil {
		return nil, err
	}
	config.Start, config.StartValues, m.startFile, m.startValues = m.startFile, m.startValues, "", nil
	if m.progress != nil {
		config.Watcher = &watcher{report: m.progress}
	}
	last, warnings, err := interp.Solve(ctx, m.model, config, m.start)
	switch {
	case err != nil && (last == nil || !last.Interrupted):
		return nil, err
	case last == nil:
		return nil, errors.New("the script never reached a solve")
	case last.Solved() && !last.Relaxed:
		m.start = last
	}
	return newResult(last, warnings), nil
}
