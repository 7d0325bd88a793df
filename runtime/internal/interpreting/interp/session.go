// Package interp runs statements: it hands declarations to the compiler, and carries out commands.
package interp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/interpreting/load"
	"gdpl/runtime/internal/interpreting/output"
	"gdpl/runtime/internal/interpreting/results"
	"gdpl/runtime/internal/interpreting/walk"
)

// Session is the state of a run: what has been declared, and the last solve. A copy of it, with a snapshot of its
// program, can be put back.
type Session struct {
	Config  frontend.Config
	Program *compile.Program
	Schema  dataset.Schema
	Inputs  []string // the files that no output may replace

	Last     *results.Result // of the last solve
	Current  *results.Result // that of its solutions which the variables stand for; nil if none can be selected
	Warnings diag.List       // those shown so far

	// Detailed says that each solve may be reported in full, so it needs its MILP's size and any conflict.
	Detailed bool
	// Intercept, if set, sees each statement first, and may take it over.
	Intercept func(ctx context.Context, stmt ast.Stmt, scope *compile.Scope) (done bool, err error)

	model        *load.Model // that is run; empty at a prompt
	plots        output.Plots
	start        *results.Result // of the last solve that had a solution
	warned       map[string]bool
	hasReadStart bool
	dry          bool // write nothing, and stop at the first solve
}

// errReachedSolve ends a dry run.
var errReachedSolve = errors.New("reached a solve")

// New starts a session with nothing declared, in which a name that is declared again is replaced.
func New(config frontend.Config) *Session { return newSession(&load.Model{}, config, true) }

func newSession(model *load.Model, config frontend.Config, replace bool) *Session {
	if config.Out == nil {
		config.Out = io.Discard
	}
	if config.Log == nil {
		config.Log = io.Discard
	}
	s := &Session{Config: config, model: model, warned: map[string]bool{}}
	s.Program = s.newProgram(replace)
	return s
}

// Reset forgets all that a session from New has declared, but not its last solve.
func (s *Session) Reset() {
	s.Program, s.Schema, s.plots, s.Current = s.newProgram(true), nil, nil, nil
}

func (s *Session) newProgram(replace bool) *compile.Program {
	options := compile.ProgramOptions{Replace: replace, ReadData: func(stmt *ast.Data, schema dataset.Schema) ([]*dataset.Binding, error) {
		bindings, warnings, err := load.SourceOf(stmt).Read(schema)
		s.Warn(warnings)
		return bindings, err
	}}
	options.Duals = s.duals
	options.Warn = func(d *diag.Diagnostic) { s.Warn(diag.List{d}) }
	if s.Config.Limits > 0 {
		options.Limits = compile.DefaultLimits().Times(s.Config.Limits)
	}
	return compile.NewProgram(options)
}

// Begin prepares a run of a model. The configuration's Data and Defines are not read: they belong to the model.
func Begin(m *load.Model, config frontend.Config) *Session {
	s := newSession(m, config, false)
	s.Schema, s.Inputs = m.Schema, slices.Clone(m.Inputs)
	m.Bind(s.Program)
	s.Warn(m.Warnings)
	return s
}

// Solve runs a model, and returns its last solve in full, if there was one, even with an error. The first solve
// starts from the given result's solution, where that fits.
func Solve(ctx context.Context, m *load.Model, config frontend.Config, start *results.Result) (*results.Result, diag.List, error) {
	s := Begin(m, config)
	s.start, s.Detailed = start, true
	err := s.Execute(ctx)
	return s.Last, s.Warnings, err
}

// View gives the session's values to its outputs.
func (s *Session) View() output.View {
	return output.View{Evaluator: s.Program, Schema: s.Schema, Plots: s.plots}
}

// FirstModel gives the model as the file's first solve would see it.
func (s *Session) FirstModel(ctx context.Context) (*ir.Model, error) {
	s.dry, s.Config.Out = true, io.Discard
	if err := s.Run(ctx, s.model.File.Stmts, nil); err != nil && !errors.Is(err, errReachedSolve) {
		return nil, err
	}
	return s.Program.Lower(ctx)
}

// Execute runs the file, and solves at its end if it has no solve of its own.
func (s *Session) Execute(ctx context.Context) error {
	if err := s.checkWrites(); err != nil {
		return err
	}
	err := s.Run(ctx, s.model.File.Stmts, nil)
	if err == nil && !s.IsScript() {
		err = s.solve(ctx, s.Config.Solve, true)
	}
	return err
}

// IsScript reports whether the file has a solve of its own.
func (s *Session) IsScript() bool { return len(walk.All[*ast.Solve](s.model.File.Stmts)) > 0 }

// Warn shows each warning once, however often a loop comes by it.
func (s *Session) Warn(warnings diag.List) {
	for _, warning := range warnings {
		if text := warning.Error(); !s.warned[text] {
			s.warned[text], s.Warnings = true, append(s.Warnings, warning)
			fmt.Fprintln(s.Config.Log, text)
		}
	}
}

// Run carries out statements, up to the first that fails.
func (s *Session) Run(ctx context.Context, stmts []ast.Stmt, scope *compile.Scope) error {
	for _, stmt := range stmts {
		if err := ctx.Err(); err != nil {
			return err
		}
		if s.Intercept != nil {
			if done, err := s.Intercept(ctx, stmt, scope); err != nil {
				return err
			} else if done {
				continue
			}
		}
		if err := s.RunOne(ctx, stmt, scope); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// RunOne carries out a statement that Intercept is not to see.
func (s *Session) RunOne(ctx context.Context, stmt ast.Stmt, scope *compile.Scope) error {
	switch stmt := stmt.(type) {
	case *ast.Data:
		if s.model.HasRead(stmt) {
			return nil
		}
		return s.bind(load.SourceOf(stmt))
	case *ast.For:
		return s.Program.Each(ctx, stmt.Clauses, scope, func(inner *compile.Scope) error {
			return s.Run(ctx, stmt.Body.Stmts, inner)
		})
	case *ast.While:
		return s.Program.While(ctx, stmt, scope, func(round *compile.Scope) error { return s.Run(ctx, stmt.Body.Stmts, round) })
	case *ast.Drop:
		return s.Program.Switch(ctx, stmt, scope)
	case *ast.Solution:
		return s.runSolution(ctx, stmt, scope)
	case *ast.If:
		return s.runIf(ctx, stmt, scope)
	case *ast.Solve:
		err := s.RunSolve(ctx, stmt, scope, s.Detailed)
		if err == nil {
			fmt.Fprintln(s.Config.Log, s.Last.StatusLine())
		}
		return err
	case *ast.Print:
		return s.View().Print(ctx, s.Config.Out, stmt.Values, scope, results.Layout{})
	case *ast.Write:
		return s.write(ctx, stmt, scope)
	case *ast.Let:
		return s.Program.Let(ctx, stmt, scope)
	case *ast.Fix:
		return s.Program.Fix(ctx, stmt, scope)
	case *ast.Unfix:
		return s.Program.Unfix(ctx, stmt, scope)
	case *ast.Plot:
		s.plots = s.plots.With(stmt, scope)
		return nil
	default:
		return s.Program.Declare(ctx, stmt, scope)
	}
}

func (s *Session) runIf(ctx context.Context, stmt *ast.If, scope *compile.Scope) error {
	holds, err := s.Program.Test(ctx, stmt.Cond, scope)
	body := stmt.Else
	if holds {
		body = stmt.Then
	}
	if err != nil || body == nil {
		return err
	}
	return s.Run(ctx, body.Stmts, scope)
}

func (s *Session) bind(from load.Source) error {
	bindings, warnings, err := from.Read(s.Schema)
	s.Warn(warnings)
	if err != nil {
		return err
	}
	s.Program.Bind(bindings, from.Rank)
	return nil
}
