package interp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/runtime/internal/interpreting/results"
)

// session is the state of a run: what has been declared, and the last solve.
type session struct {
	config  frontend.Config
	program *compile.Program
	schema  dataset.Schema
	stmts   []ast.Stmt
	opening []*ast.Data
	plots   []declaredPlot

	last  *results.Result // of the last solve
	start *results.Result // of the last solve that had a solution

	inputs    []string
	warned    map[string]bool
	warnings  diag.List // those shown so far
	parseTime time.Duration

	dry      bool // write nothing, and stop at the first solve
	detailed bool // each solve may be reported in full, so it needs its MILP's size and any conflict

	// intercept, if set, sees each statement first, and may take it over.
	intercept func(ctx context.Context, stmt ast.Stmt, scope *compile.Scope) (done bool, err error)
}

// errReachedSolve ends a dry run.
var errReachedSolve = errors.New("reached a solve")

func newSession(config frontend.Config, replace bool) *session {
	if config.Out == nil {
		config.Out = io.Discard
	}
	if config.Log == nil {
		config.Log = io.Discard
	}
	s := &session{config: config, warned: map[string]bool{}}
	s.program = s.newProgram(replace)
	return s
}

func (s *session) newProgram(replace bool) *compile.Program {
	options := compile.ProgramOptions{Replace: replace, ReadData: func(stmt *ast.Data, schema dataset.Schema) ([]*dataset.Binding, error) {
		bindings, warnings, err := sourceOf(stmt).read(schema)
		s.warn(warnings)
		return bindings, err
	}}
	options.Warn = func(d *diag.Diagnostic) { s.warn(diag.List{d}) }
	if s.config.Limits > 0 {
		options.Limits = compile.DefaultLimits().Times(s.config.Limits)
	}
	return compile.NewProgram(options)
}

// begin prepares a run of the model. The configuration's Data and Defines are not read: they belong to the model.
func (m *Model) begin(config frontend.Config) *session {
	s := newSession(config, false)
	s.schema, s.stmts, s.opening = m.schema, m.file.Stmts, m.opening
	s.inputs, s.parseTime = slices.Clone(m.inputs), m.parseTime
	s.program.Bind(m.own, compile.FromModel)
	s.program.Bind(m.given, compile.FromFlag)
	for name, x := range m.defines {
		s.program.Define(name, x)
	}
	s.warn(m.warnings)
	return s
}

// Solve runs the file, and returns its last solve in full, if there was one, even with an error. The first solve
// starts from the given result's solution, where that fits.
func (m *Model) Solve(ctx context.Context, config frontend.Config, start *results.Result) (*results.Result, error) {
	s := m.begin(config)
	s.start, s.detailed = start, true
	err := s.execute(ctx)
	return s.last, err
}

// execute runs the file, and solves at its end if it has no solve of its own.
func (s *session) execute(ctx context.Context) error {
	if err := s.checkWrites(); err != nil {
		return err
	}
	err := s.run(ctx, s.stmts, nil)
	if err == nil && !s.isScript() {
		err = s.solve(ctx, s.config.Solve, true)
	}
	return err
}

func (s *session) isScript() bool { return len(all[*ast.Solve](s.stmts)) > 0 }

// warn shows each warning once, however often a loop comes by it.
func (s *session) warn(warnings diag.List) {
	for _, warning := range warnings {
		if text := warning.Error(); !s.warned[text] {
			s.warned[text], s.warnings = true, append(s.warnings, warning)
			fmt.Fprintln(s.config.Log, text)
		}
	}
}

func (s *session) run(ctx context.Context, stmts []ast.Stmt, scope *compile.Scope) error {
	for _, stmt := range stmts {
		if err := ctx.Err(); err != nil {
			return err
		}
		if s.intercept != nil {
			if done, err := s.intercept(ctx, stmt, scope); err != nil {
				return err
			} else if done {
				continue
			}
		}
		if err := s.runOne(ctx, stmt, scope); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (s *session) runOne(ctx context.Context, stmt ast.Stmt, scope *compile.Scope) error {
	switch stmt := stmt.(type) {
	case *ast.Data:
		if slices.Contains(s.opening, stmt) {
			return nil
		}
		return s.bind(sourceOf(stmt))
	case *ast.For:
		return s.program.Each(ctx, stmt.Clauses, scope, func(inner *compile.Scope) error {
			return s.run(ctx, stmt.Body.Stmts, inner)
		})
	case *ast.If:
		return s.runIf(ctx, stmt, scope)
	case *ast.Solve:
		return s.runSolve(ctx, stmt, scope)
	case *ast.Print:
		return s.print(ctx, stmt.Values, scope, results.Layout{})
	case *ast.Write:
		return s.write(ctx, stmt, scope)
	case *ast.Let:
		return s.program.Let(ctx, stmt, scope)
	case *ast.Fix:
		return s.program.Fix(ctx, stmt, scope)
	case *ast.Unfix:
		return s.program.Unfix(ctx, stmt, scope)
	case *ast.Plot:
		s.declarePlot(stmt, scope)
		return nil
	default:
		return s.program.Declare(ctx, stmt, scope)
	}
}

func (s *session) runIf(ctx context.Context, stmt *ast.If, scope *compile.Scope) error {
	holds, err := s.program.Test(ctx, stmt.Cond, scope)
	body := stmt.Else
	if holds {
		body = stmt.Then
	}
	if err != nil || body == nil {
		return err
	}
	return s.run(ctx, body.Stmts, scope)
}

func (s *session) bind(from source) error {
	bindings, warnings, err := from.read(s.schema)
	s.warn(warnings)
	if err != nil {
		return err
	}
	s.program.Bind(bindings, from.rank)
	return nil
}

// each calls a function on every expression of a list, and on every instance of the generators among them.
func (s *session) each(ctx context.Context, items []ast.Expr, scope *compile.Scope, f func(ast.Expr, *compile.Scope) error) error {
	for _, item := range items {
		var err error
		if generator, ok := item.(*ast.Generator); ok {
			err = s.program.Each(ctx, generator.Clauses, scope, func(inner *compile.Scope) error {
				return s.each(ctx, []ast.Expr{generator.Body}, inner, f)
			})
		} else {
			err = f(item, scope)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
