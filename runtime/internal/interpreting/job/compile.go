package job

import (
	"context"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/frontend"
	"gdpl/runtime/internal/interpreting/formulation"
	"gdpl/runtime/internal/interpreting/interp"
	"gdpl/runtime/internal/interpreting/output"
)

func (j *job) Check(ctx context.Context) (string, error) {
	s := interp.Begin(j.model, j.config)
	model, err := s.FirstModel(ctx)
	if err != nil {
		return "", err
	}
	if s.IsScript() { // it may declare more after its first solve
		if err := evaluate(ctx, interp.Begin(j.model, frontend.Config{Limits: j.config.Limits}).Program, j.model.File); err != nil {
			return "", err
		}
	}
	compiled, err := formulation.Compile(ctx, model, s.Options())
	if err != nil {
		return "", err
	}
	s.Warn(compiled.Warnings)
	return compiled.Size(), nil
}

// evaluate looks for errors in all of a file's declarations, and runs none of its commands.
func evaluate(ctx context.Context, program *compile.Program, file *ast.File) error {
	if err := program.Load(ctx, file); err != nil {
		return err
	}
	return program.Check(ctx)
}

func (j *job) Explain(ctx context.Context) (frontend.Explanation, error) {
	s := interp.Begin(j.model, j.config)
	model, err := s.FirstModel(ctx)
	if err != nil {
		return nil, err
	}
	explanation, err := formulation.Explain(ctx, model, s.Options())
	if err != nil {
		return nil, err
	}
	formulation.AddRootBounds(ctx, explanation, model)
	s.Warn(explanation.Warnings)
	return explanation, nil
}

func (j *job) Export(ctx context.Context, path string) error {
	s := interp.Begin(j.model, j.config)
	if err := output.CheckPath(path, s.Inputs, interp.ExportFormats); err != nil {
		return frontend.UsageError{Err: err}
	}
	return s.Export(ctx, path, j.model.File, s.FirstModel)
}
