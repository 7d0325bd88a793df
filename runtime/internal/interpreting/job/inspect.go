package job

import (
	"context"
	"slices"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/runtime/internal/interpreting/formulation"
	"gdpl/runtime/internal/interpreting/interp"
	"gdpl/runtime/internal/interpreting/load"
	"gdpl/runtime/internal/solving/solve"
)

// inspection is a model as an editor sees it.
type inspection struct {
	session     *interp.Session
	found       diag.List
	explanation *compile.Explanation
}

// Inspect evaluates a text for as long as the context allows.
func Inspect(ctx context.Context, path string, text []byte) frontend.Inspection {
	model, err := load.Parse(path, text)
	in := &inspection{session: interp.Begin(model, frontend.Config{}), found: append(diag.From(err), model.Warnings...)}
	// A text with errors is still evaluated, for what its sound declarations can tell. Its further errors would be echoes.
	known := len(in.session.Warnings)
	failure := in.evaluate(ctx, model.File)
	if err == nil && ctx.Err() == nil {
		in.found = slices.Concat(in.found, in.session.Warnings[known:], diag.From(failure))
	}
	return in
}

func (in *inspection) evaluate(ctx context.Context, file *ast.File) (err error) {
	defer diag.Recover(&err)
	return evaluate(ctx, in.session.Program, file)
}

func (in *inspection) Diagnostics() diag.List { return in.found }

func (in *inspection) Describe(ctx context.Context, name string) string {
	text, _ := in.session.Program.Describe(ctx, name)
	return text
}

func (in *inspection) Explain(ctx context.Context, span ast.Span) string {
	if in.explanation == nil {
		model, err := in.session.Program.Lower(ctx)
		if err != nil {
			return ""
		}
		if in.explanation, err = formulation.Explain(ctx, model, solve.Options{}); err != nil {
			return ""
		}
	}
	return in.explanation.At(span)
}
