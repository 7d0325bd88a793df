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
	"gdpl/runtime/internal/interpreting/results"
	"gdpl/runtime/internal/solving/elastic"
	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/solve"
	"gdpl/runtime/internal/solving/start"
)

// RunSolve carries out a solve statement, and prints nothing of its result.
func (s *Session) RunSolve(ctx context.Context, stmt *ast.Solve, scope *compile.Scope, wantsCause bool) error {
	options, err := s.solveOptions(ctx, stmt, scope)
	if err != nil {
		return err
	}
	if s.dry {
		return errReachedSolve
	}
	return s.solve(ctx, options, wantsCause)
}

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
		"reform": &options.Reform, "plain": &options.Plain, "relax": &options.Relax, "time_limit": &options.TimeLimit,
		"gap": &options.Gap, "threads": &options.Threads, "seed": &options.Seed,
	}[name].(type) {
	case *string:
		*field, fits, wanted = v.String(), v.Kind() == value.Text, `a text, such as "hull"`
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
	if fits {
		return ""
	}
	return wanted
}

// solve solves the model as it stands, and makes the solution what its variables stand for.
func (s *Session) solve(ctx context.Context, chosen frontend.SolveOptions, wantsCause bool) error {
	started := time.Now()
	model, err := s.Program.Lower(ctx)
	if err != nil {
		return err
	}
	lowerTime := time.Since(started)

	if s.Last == nil {
		highs.Prepare(ctx, s.Config.Log)
	}
	options := solverOptions(chosen)
	options.WantSize = s.Detailed
	if !wantsCause {
		options.ConflictTime = -1
	}
	// Methods are compared with plain, so no such solve gets a head start from another.
	if s.start != nil && !chosen.Plain && !chosen.Relax {
		options.Start = start.Carry(s.start.Model, s.start.Point, model)
	}
	outcome, err := s.watch(ctx, model, options)
	if err != nil {
		return err
	}
	s.Warn(outcome.Warnings)

	result := results.New(model, outcome, chosen.Relax)
	result.ParseTime, result.LowerTime, result.Interrupted = s.model.ParseTime, lowerTime, ctx.Err() != nil
	result.Options, result.Declared, result.Headings = options, declaredSites(s.Program), s.View().Headings
	s.Last = result
	if result.Solved() && !result.Relaxed {
		s.start = result
	}
	s.Program.SetSolution(result.Point, FieldsOf(result))
	if s.Detailed && result.Solved() {
		result.Expressions = s.View().Expressions(context.WithoutCancel(ctx), s.model.Names)
	}
	if result.Conflict != nil {
		s.explainConflict(ctx, result)
	}
	return nil
}

// explainConflict gives a conflict's members their numbers, and finds how far each must move, in what time is left.
func (s *Session) explainConflict(ctx context.Context, r *results.Result) {
	var origins []ir.OriginID
	for _, member := range r.Conflict.Members {
		origins = append(origins, member.Origin)
	}
	r.Instances = s.View().Instances(ctx, s.Program.Statements(), r.Model, origins)
	patience, began := elastic.Patience, time.Now()
	if limit := r.Options.TimeLimit; limit > 0 {
		patience = min(patience, limit-r.CompileTime-r.SolveTime)
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	r.Distances = elastic.Find(ctx, r.Model, r.Conflict.Members, r.Options.Threads)
	r.SolveTime += time.Since(began)
}

// longestLimit is about thirty years in seconds: no limit in practice, and still within a time.Duration.
const longestLimit = 1e9

// Options gives what the command line asks of a solve.
func (s *Session) Options() solve.Options { return solverOptions(s.Config.Solve) }

func solverOptions(chosen frontend.SolveOptions) solve.Options {
	options := solve.Options{Plain: chosen.Plain, Relax: chosen.Relax, Gap: chosen.Gap, Threads: chosen.Threads, Seed: chosen.Seed}
	options.Method, _ = ir.ParseMethod(chosen.Reform)
	if chosen.TimeLimit < longestLimit {
		options.TimeLimit = time.Duration(math.Ceil(chosen.TimeLimit * float64(time.Second)))
	}
	return options
}

func (s *Session) watch(ctx context.Context, model *ir.Model, options solve.Options) (*solve.Outcome, error) {
	if watcher := s.Config.Watcher; watcher != nil {
		options.Progress = func(p solve.Progress) { watcher.Improve(p.Best, p.Bound, p.Gap()) }
		watcher.Begin()
		defer watcher.End()
	}
	began := time.Now()
	if options.Start != nil {
		if point := start.Complete(ctx, model, options.Start, options); point != nil {
			options.Start = point
		}
	}
	completing := time.Since(began)
	if options.TimeLimit > 0 {
		options.TimeLimit = max(1, options.TimeLimit-completing)
	}
	outcome, err := solve.Solve(ctx, model, options)
	if err == nil {
		outcome.SolveTime += completing
	}
	return outcome, err
}

// AddLPBound solves the relaxation of the last solve's model.
func (s *Session) AddLPBound(ctx context.Context) error {
	options := s.Last.Options
	options.Relax, options.Start, options.ConflictTime = true, nil, -1
	outcome, err := s.watch(ctx, s.Last.Model, options)
	if err == nil && outcome.Status == solve.Optimal {
		s.Last.LPBound = &results.New(s.Last.Model, outcome, true).Objective
	}
	return err
}

// FieldsOf gives the members of "result".
func FieldsOf(r *results.Result) map[string]value.Value {
	fields := map[string]value.Value{
		"status": value.OfText(r.Status.String()), "proved_by": value.OfText(r.ProvedBy),
		"bound": value.OfNumber(r.Bound), "gap": value.OfNumber(r.Gap), "seconds": value.OfNumber(r.Seconds()),
	}
	if r.Solved() {
		fields["objective"] = value.OfNumber(r.Objective)
	}
	return fields
}

func declaredSites(program *compile.Program) (sites []ir.Site) {
	for _, stmt := range program.Statements() {
		switch stmt := stmt.(type) {
		case *ast.VarDecl:
			sites = append(sites, ir.Site{Kind: ir.VarSite, Name: stmt.Name.Name})
		case *ast.Disjunction:
			if stmt.Name != nil {
				sites = append(sites, ir.Site{Kind: ir.DisjunctionSite, Name: stmt.Name.Name})
			}
		}
	}
	return sites
}
