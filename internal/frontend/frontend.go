// Package frontend is what the command, the REPL and the language server ask of the runtime.
//
// They run on the same interpreter as the public API of package runtime, but need more of it than an embedding
// program does. Declaring that here, in an internal package, keeps it from becoming a promise.
package frontend

import (
	"context"
	"fmt"

	"gdpl/ast"
	"gdpl/internal/diag"
)

// Runtime opens models for a front end. runtime.Frontend returns the only one.
type Runtime interface {
	// Open parses a model, resolves its names and reads its data. It evaluates nothing.
	Open(path string, config Config) (Job, error)
	// Inspect evaluates a text that need not be saved, for as long as the context allows. It never solves or writes.
	Inspect(ctx context.Context, path string, text []byte) Inspection
	// NewWorkspace starts an empty model that grows a statement at a time.
	NewWorkspace(config Config) (Workspace, error)
	// DataExtensions lists the formats of data files, as ".csv" and so on.
	DataExtensions() []string

	// Solver finds and loads "highs" or "scip". If there is none, it still gives the version that would be installed.
	Solver(name string) (Solver, error)
	// InstallSolver downloads it into the user's cache.
	InstallSolver(ctx context.Context, name string) (Solver, error)
}

// Solver is a copy of a solver's library. Source says in words where it was found.
type Solver struct{ Name, Path, Version, Source string }

// Job is one model file with its data. It serves for one call of Run, Check, Explain or Export.
type Job interface {
	// Inputs lists the names that data can be given to.
	Inputs() []Input
	// Run executes the file, prints what it asks for or else its result, and writes the outputs. It returns the
	// status of the last solve, or "" if there was none.
	Run(ctx context.Context, outputs Outputs) (status string, err error)
	// Check finds the errors that would stop a run before it solves, and otherwise describes the model's size.
	Check(ctx context.Context) (string, error)
	// Explain tells how each disjunction is reformulated.
	Explain(ctx context.Context) (Explanation, error)
	// Export writes the model in the format that the path's extension names.
	Export(ctx context.Context, path string) error
}

// Explanation reads as text, and marshals to the document of "gdpl explain --json".
type Explanation = fmt.Stringer

// Inspection is what is known about a text in an editor. It is not safe for concurrent use.
type Inspection interface {
	// Diagnostics lists the errors and warnings. Data that has not been given is not among them.
	Diagnostics() diag.List
	// Describe gives the size and bounds of a top-level name, or "".
	Describe(ctx context.Context, name string) string
	// Explain tells how the disjunctions declared within a span are reformulated, or gives "".
	Explain(ctx context.Context, span ast.Span) string
}

// Workspace is a model under construction. A method that fails changes nothing.
type Workspace interface {
	// Enter executes statements. A bare expression is printed, and a name that is declared again is replaced.
	Enter(ctx context.Context, text string) error
	// Load replaces the workspace's model by a file's, and runs the file's commands.
	Load(ctx context.Context, path string) error
	// Drop removes declarations, by name or by their number in the listing.
	Drop(ctx context.Context, names []string) error
	// List returns the model's statements, numbered.
	List(ctx context.Context) (string, error)
	// Save writes a file that "gdpl run" solves to the same answer.
	Save(ctx context.Context, path string) error
	// Explain tells how one disjunction is reformulated, or all of them if the name is "".
	Explain(ctx context.Context, name string) (string, error)
	// Export writes the model in the format that the path's extension names.
	Export(ctx context.Context, path string) error
	// Plot draws the last solution into an SVG file, or a report into an HTML file.
	Plot(ctx context.Context, path string) error
	// Names lists the members of a dotted path without its indices, or the top-level names if it is "".
	Names(path string) []string
}
