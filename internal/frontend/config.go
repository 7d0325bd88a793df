package frontend

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/internal/method"
)

// Config holds what the command line says about a model.
type Config struct {
	Data    []string // each FILE or TABLE=FILE
	Defines []string // each name=expression
	Start   string   // a file of values that the first solve starts from, or ""
	Limits  float64  // multiplies every limit on size; 0 counts as 1
	Solve   SolveOptions

	Text        []byte       // the model, if it is not to be read from its path
	StartValues []StartValue // for the first solve; they beat the file of Start

	In       io.Reader // holds the model whose path is "-"; may be nil
	Out, Log io.Writer // for results, and for warnings and status lines; nil discards
	Watcher  Watcher   // may be nil
}

// StartValue is where a variable or a disjunct's indicator starts. Its labels are spelt as in a data file.
type StartValue struct {
	Name  string
	Index []string
	Value float64
}

// Outputs says how a run's result is wanted. An empty path asks for no file.
type Outputs struct {
	JSON    bool // print a document in place of the summary
	All     bool // cut no table of the summary short
	LPBound bool // also solve the LP relaxation

	Values, Plot, Report string

	Deliver func(Answer) // if set, it takes the result in place of Config.Out
}

// Watcher follows solves as they go.
type Watcher interface {
	Begin()
	// Improve reports a better solution or bound. Each is infinite until there is one.
	Improve(best, bound, gap float64)
	End()
}

// SolveOptions are the flags of "gdpl run" that a solve statement can also set.
type SolveOptions struct {
	Reform       string // "" is auto
	Solver       string // likewise
	Plain, Relax bool
	TimeLimit    float64 // in seconds; 0 for none
	Gap          float64 // 0 for the default
	Threads      int     // 0 for every core
	Seed         int
	Solutions    int // how many of the best to find; 0 counts as 1
}

// NoTime is the TimeLimit for a user who asks for a limit of 0.
const NoTime = 1e-9

// NoGap is the Gap for a user who asks for a gap of 0.
const NoGap = gap.None

// maxThreads is far above any machine's cores, and below what would exhaust the system's threads.
const maxThreads = 1024

// Validate refuses options that make no sense.
func (o SolveOptions) Validate() error {
	_, known := ir.ParseMethod(o.Reform)
	switch {
	case !known && o.Reform != "":
		return fmt.Errorf("there is no reformulation %q: choose one of %s", o.Reform, strings.Join(Reforms(), ", "))
	case !slices.Contains(Solvers(), o.Solver) && o.Solver != "":
		return fmt.Errorf("there is no solver %q: choose one of %s", o.Solver, strings.Join(Solvers(), ", "))
	case !(o.TimeLimit >= 0):
		return fmt.Errorf("the time limit must be a positive number of seconds, not %v", o.TimeLimit)
	case !(o.Gap >= 0) || math.IsInf(o.Gap, 0):
		return fmt.Errorf("the gap must be a fraction of 0 or more, such as 0.01, not %v", o.Gap)
	case o.Threads < 0 || o.Threads > maxThreads:
		return fmt.Errorf("the number of threads must be from 1 to %d, or 0 for every core, not %d", maxThreads, o.Threads)
	case o.Solutions < 0:
		return fmt.Errorf("the number of solutions must be 1 or more, not %d", o.Solutions)
	case o.Solutions > 1 && o.Relax:
		return errors.New("a relaxation has no choices to differ in, so it gives one solution")
	case o.Seed < 0 || o.Seed > math.MaxInt32:
		return fmt.Errorf("the seed must be from 0 to %d, not %d", math.MaxInt32, o.Seed)
	}
	return nil
}

// Reforms lists the values of SolveOptions.Reform.
func Reforms() []string { return method.Names() }

// Solvers lists the values of SolveOptions.Solver. The first takes SCIP for a nonlinear model, and else HiGHS.
func Solvers() []string { return []string{"auto", "highs", "scip"} }

// UsageError is a mistake in what was asked for, not in a model or its data.
type UsageError struct{ Err error }

func (e UsageError) Error() string { return e.Err.Error() }
func (e UsageError) Unwrap() error { return e.Err }
