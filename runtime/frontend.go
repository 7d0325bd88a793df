package runtime

import (
	"context"

	"gdpl/internal/frontend"
	"gdpl/runtime/internal/files/data"
	"gdpl/runtime/internal/interpreting/job"
	"gdpl/runtime/internal/interpreting/workspace"
	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/native"
	"gdpl/runtime/internal/solving/scip"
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

// library is how a solver is found and installed.
type library struct {
	name, version string
	status        func() (native.Info, error)
	install       func(context.Context) (native.Info, error)
}

var libraries = map[string]library{
	"highs": {"HiGHS", highs.Version, highs.Status, highs.Install},
	"scip":  {"SCIP", scip.Version, scip.Status, scip.Install},
}

func (backend) Solver(name string) (frontend.Solver, error) {
	return libraries[name].describe(libraries[name].status())
}

func (backend) InstallSolver(ctx context.Context, name string) (frontend.Solver, error) {
	return libraries[name].describe(libraries[name].install(ctx))
}

func (l library) describe(info native.Info, err error) (frontend.Solver, error) {
	if err != nil {
		return frontend.Solver{Name: l.name, Version: l.version}, err
	}
	return frontend.Solver{Name: l.name, Path: info.Path, Version: info.Version, Source: info.Source}, nil
}
