package interp

import (
	"context"
	"math"
	"time"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/internal/ir"
	"gdpl/internal/value"
	"gdpl/runtime/internal/solving/solve"
)

// solveOptions lays a statement's options over those of the command line.
func (s *Session) solveOptions(ctx context.Context, stmt *ast.Solve, scope *compile.Scope) (frontend.SolveOptions, error) {
	options := s.Config.Solve
	for _, option := range stmt.Options {
		v, err := s.Program.Eval(ctx, option.Value, scope)
		if err != nil {
			return options, err
		}
		if wanted := setOption(&options, option.Name.Name, v); wanted != "" {
			return options, diag.Errorf(option.Value.Where(), "%s takes %s, not %s", option.Name.Name, wanted, v.Brief())
		}
		if err := options.Validate(); err != nil {
			return options, diag.At(err, option.Value.Where())
		}
	}
	return options, nil
}

// setOption returns what the option takes if the value is something else.
func setOption(options *frontend.SolveOptions, name string, v value.Value) (wanted string) {
	number, isNumber := v.Float()
	fits := false
	switch field := map[string]any{
		"reform": &options.Reform, "solver": &options.Solver, "plain": &options.Plain, "relax": &options.Relax, "time_limit": &options.TimeLimit,
		"gap": &options.Gap, "threads": &options.Threads, "seed": &options.Seed, "solutions": &options.Solutions,
	}[name].(type) {
	case *string:
		*field, fits, wanted = v.String(), v.Kind() == value.Text, `a text, such as "`+map[string]string{"reform": "hull", "solver": "scip"}[name]+`"`
	case *bool:
		*field, fits, wanted = number != 0, isNumber && (number == 0 || number == 1), "true or false"
	case *float64:
		*field, fits, wanted = number, v.Kind() == value.Number, "a number"
	case *int:
		*field, fits, wanted = int(number), v.Kind() == value.Number && float64(int(number)) == number, "a whole number"
	}
	if name == "time_limit" && number == 0 {
		options.TimeLimit = frontend.NoTime
	}
	if name == "gap" && number == 0 {
		options.Gap = frontend.NoGap
	}
	if name == "solutions" && number < 1 {
		return "a whole number of 1 or more"
	}
	if fits {
		return ""
	}
	return wanted
}

// longestLimit is about thirty years in seconds: no limit in practice, and still within a time.Duration.
const longestLimit = 1e9

// Options gives what the command line asks of a solve.
func (s *Session) Options() solve.Options { return solverOptions(s.Config.Solve) }

func solverOptions(chosen frontend.SolveOptions) solve.Options {
	options := solve.Options{Plain: chosen.Plain, Relax: chosen.Relax, Gap: chosen.Gap, Threads: chosen.Threads, Seed: chosen.Seed}
	options.Solver = chosen.Solver
	options.Method, _ = ir.ParseMethod(chosen.Reform)
	if chosen.TimeLimit < longestLimit {
		options.TimeLimit = time.Duration(math.Ceil(chosen.TimeLimit * float64(time.Second)))
	}
	return options
}
