package runtime

import (
	"context"

	"gdpl/internal/frontend"
	"gdpl/runtime/internal/files/data"
	"gdpl/runtime/internal/interpreting/job"
	"gdpl/runtime/internal/interpreting/workspace"
	"gdpl/runtime/internal/solving/highs"
)

// Frontend serves GDPL's own command, REPL and language server. Its type is internal: other programs have no use
// for it, and it may change in any release.
func Frontend() frontend.Runtime { return backend{} }

type backend struct{}

func (backend) Open(path string, config frontend.Config) (frontend.Job, error) {
	return job.Open(path, config)
}

func (backend) Inspect(ctx context.Context, path string, text []byte) frontend.Inspection {
	return job.Inspect(ctx, path, text)
}

func (backend) NewWorkspace(config frontend.Config) (frontend.Workspace, error) {
	return workspace.New(config)
}

func (backend) DataExtensions() []string { return data.Extensions() }

func (backend) Solver() (frontend.Solver, error) { return describe(highs.Status()) }

func (backend) InstallSolver(ctx context.Context) (frontend.Solver, error) {
	return describe(highs.Install(ctx))
}

func describe(info highs.Info, err error) (frontend.Solver, error) {
	if err != nil {
		return frontend.Solver{Version: highs.Version}, err
	}
	return frontend.Solver{Path: info.Path, Version: info.Version, Source: info.Source}, nil
}
