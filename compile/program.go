package compile

import (
	"gdpl/ast"
	"gdpl/compile/internal/lower"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/schema"
	"gdpl/internal/dataset"
)

type (
	// Program is a model's declarations, data and last solution. Declare adds statements one at a time, Bind and
	// Define give them data, and Lower turns them into the IR. Evaluation is lazy, so the order of the first three
	// does not matter. A Program is not safe for concurrent use.
	Program = lower.Program

	// ProgramOptions configure a Program. The zero value serves.
	ProgramOptions = lower.Options

	// Limits turn a runaway model into a quick error.
	Limits = lower.Limits

	// Scope holds the names of the for loops around a command. At the top level it is nil.
	Scope = lower.Scope

	// Rank orders the sources of data files.
	Rank = lower.Rank
)

// The ranks: a file named on the command line beats one that the model names.
const (
	FromModel = lower.FromModel
	FromFlag  = lower.FromFlag
)

// NewProgram returns a program with no declarations.
func NewProgram(options ProgramOptions) *Program { return lower.NewProgram(options) }

// DefaultLimits returns the limits that apply unless others are given.
func DefaultLimits() Limits { return budget.DefaultLimits() }

// SchemaOf lists the names to which data can be bound, from the syntax alone.
func SchemaOf(stmts []ast.Stmt) dataset.Schema { return schema.Of(stmts) }
