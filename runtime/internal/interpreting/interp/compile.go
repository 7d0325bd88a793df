package interp

import (
	"context"
	"errors"
	"fmt"
	"io"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/atomicfile"
	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/files/latex"
	"gdpl/runtime/internal/solving/solve"
)

// firstModel gives the model as the file's first solve would see it.
func (s *session) firstModel(ctx context.Context) (*ir.Model, error) {
	s.dry, s.config.Out = true, io.Discard
	if err := s.run(ctx, s.stmts, nil); err != nil && !errors.Is(err, errReachedSolve) {
		return nil, err
	}
	return s.program.Lower(ctx)
}

func (j *job) Check(ctx context.Context) (string, error) {
	s := j.model.begin(j.config)
	model, err := s.firstModel(ctx)
	if err != nil {
		return "", err
	}
	if s.isScript() { // it may declare more after its first solve
		later := j.model.begin(frontend.Config{Limits: j.config.Limits})
		if err := later.evaluate(ctx, j.model.file); err != nil {
			return "", err
		}
	}
	_, problem, err := s.compile(ctx, model)
	if err != nil {
		return "", err
	}
	size := problem.Size()
	return fmt.Sprintf("%s; as a MILP, %s and %s (%d integer)", census(model),
		label.Count(size.Rows, "row"), label.Count(size.Continuous+size.Integer, "column"), size.Integer), nil
}

// evaluate looks for errors in all of a file's declarations, and runs none of its commands.
func (s *session) evaluate(ctx context.Context, file *ast.File) error {
	if err := s.program.Load(ctx, file); err != nil {
		return err
	}
	return s.program.Check(ctx)
}

// census counts what the user declared, and the disjunctions that formulas became. A disjunct's
// constraints count as part of its disjunction.
func census(m *ir.Model) string {
	var count [ir.HelperSite + 1]int
	for _, origin := range m.Origins {
		if kind := m.Sites[origin.Site].Kind; kind != ir.ConstraintSite || m.SiteOf(origin.Parent).Kind != ir.DisjunctSite {
			count[kind]++
		}
	}
	text := label.Count(count[ir.VarSite], "variable") + ", " + label.Count(count[ir.ConstraintSite], "constraint") +
		", " + label.Count(len(m.Disjunctions), "disjunction")
	if implicit := len(m.Disjunctions) - count[ir.DisjunctionSite]; implicit > 0 {
		text += fmt.Sprintf(" (%d from formulas and functions)", implicit)
	}
	return text
}

func milpOptions(options solve.Options) compile.MILPOptions {
	return compile.MILPOptions{Method: options.Method, Plain: options.Plain, Relax: options.Relax}
}

// compile returns a model's MILP, and the model that it is of: another one, if bounds had to be supplied.
func (s *session) compile(ctx context.Context, model *ir.Model) (*ir.Model, *milp.Problem, error) {
	var warnings diag.List
	options := solverOptions(s.config.Solve)
	problem, err := await(ctx, func() (problem *milp.Problem, err error) {
		problem, warnings, err = compile.ToMILP(model, milpOptions(options))
		if bounded, ok := boundedAsSolved(ctx, model, options, err); ok {
			model = bounded
			problem, warnings, err = compile.ToMILP(model, milpOptions(options))
		}
		return problem, err
	})
	if err != nil {
		return nil, nil, err
	}
	s.warn(warnings)
	return model, problem, nil
}

func (j *job) Explain(ctx context.Context) (frontend.Explanation, error) {
	s := j.model.begin(j.config)
	model, err := s.firstModel(ctx)
	if err != nil {
		return nil, err
	}
	explanation, err := explain(ctx, model, solverOptions(s.config.Solve))
	if err != nil {
		return nil, err
	}
	s.warn(explanation.Warnings)
	return explanation, nil
}

func explain(ctx context.Context, model *ir.Model, options solve.Options) (*compile.Explanation, error) {
	return await(ctx, func() (*compile.Explanation, error) {
		explanation, err := compile.Explain(model, milpOptions(options))
		var findings []string
		if bounded, ok := boundedAsSolved(ctx, model, options, err); ok {
			explanation, err = compile.Explain(bounded, milpOptions(options))
			findings = []string{"the missing bounds come from a first solution and the objective"}
		}
		if err == nil && !options.Plain && !options.Relax {
			explanation.Findings = append(solve.Findings(model), findings...)
		}
		return explanation, err
	})
}

// boundedAsSolved supplies the bounds for want of which a model failed to compile, if a solve would supply them.
func boundedAsSolved(ctx context.Context, model *ir.Model, options solve.Options, failure error) (*ir.Model, bool) {
	if !errors.Is(failure, compile.ErrMissingBound) || options.Plain || options.Relax {
		return nil, false
	}
	return solve.Bounded(ctx, model)
}

func (j *job) Export(ctx context.Context, path string) error {
	s := j.model.begin(j.config)
	if err := s.checkOutput(path, exportFormats); err != nil {
		return frontend.UsageError{Err: err}
	}
	return s.export(ctx, path, j.model.file, s.firstModel)
}

var exportFormats = ending(".lp", ".mps", ".tex")

// export writes a file as written, which needs no data, or else the MILP of a model.
func (s *session) export(ctx context.Context, path string, file *ast.File, lower func(context.Context) (*ir.Model, error)) error {
	write := compile.WriteLP
	switch extensionOf(path) {
	case ".tex":
		return atomicfile.Write(path, func(w io.Writer) error { return latex.Write(w, file) })
	case ".mps":
		write = compile.WriteMPS
	}
	model, err := lower(ctx)
	if err != nil {
		return err
	}
	compiled, problem, err := s.compile(ctx, model)
	if err != nil {
		return err
	}
	if compiled != model {
		fmt.Fprintf(s.config.Log, "note: the model lacks bounds, so %s holds only the solutions that are as good as a first one.\n"+
			"  The optimum is the same. To keep every solution, bound the variables: --plain names them.\n", path)
	}
	if problem.Maximize && extensionOf(path) == ".mps" {
		fmt.Fprintf(s.config.Log, "note: MPS has no portable way to maximize, so %s minimizes the negated objective\n", path)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, compiled, problem) })
}

// await runs work that cannot be cancelled, and stops waiting for it when the context ends. The work must share
// nothing but finished models with the caller.
func await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() { done <- err }()
		defer diag.Recover(&err)
		result, err = work()
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return *new(T), ctx.Err()
	}
}
