package interp

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/internal/ir"
	"gdpl/internal/value"
	"gdpl/runtime/internal/interpreting/results"
	"gdpl/runtime/internal/solving/elastic"
	"gdpl/runtime/internal/solving/series"
	"gdpl/runtime/internal/solving/solve"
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

// solve solves the model as it stands, and makes the solution what its variables stand for.
func (s *Session) solve(ctx context.Context, chosen frontend.SolveOptions, wantsCause bool) error {
	started := time.Now()
	options := solverOptions(chosen)
	model, err := s.lowerWithin(ctx, options.TimeLimit)
	lowerTime := time.Since(started)
	if errors.Is(err, errOutOfTime) {
		r := results.New(&ir.Model{}, &solve.Outcome{Bound: math.Inf(-1), Gap: math.Inf(1)}, chosen.Relax)
		r.ParseTime, r.LowerTime, r.Options = s.model.ParseTime, lowerTime, options
		s.keep(ctx, []*results.Result{r})
		return nil
	} else if err != nil {
		return err
	}

	if err := solve.Prepare(ctx, model, options, s.Config.Log); err != nil {
		return err
	}
	if options.TimeLimit > 0 && lowerTime > freeLowering {
		options.TimeLimit = max(1, options.TimeLimit-lowerTime)
	}
	options.WantSize = s.Detailed
	if !wantsCause {
		options.ConflictTime = -1
	}
	outcomes, err := s.search(ctx, model, options, chosen.Solutions)
	if err != nil {
		return err
	}
	s.Warn(outcomes[0].Warnings)

	all, declared := make([]*results.Result, len(outcomes)), declaredSites(s.Program)
	for i, outcome := range outcomes {
		r := results.New(model, outcome, chosen.Relax)
		r.ParseTime, r.LowerTime, r.Interrupted = s.model.ParseTime, lowerTime, ctx.Err() != nil
		r.Options, r.Declared, r.Headings = options, declared, s.View().Headings
		if all[i] = r; r.Solved() {
			r.Later = s.Program.LaterObjectives(r.Point)
		}
		if r.Solved() && chosen.Solutions > 0 {
			r.Solutions = all
		}
	}
	s.keep(ctx, all)
	return nil
}

// freeLowering is the time up to which evaluating a model does not count against a limit, so that a small model gets
// all of even the shortest one.
const freeLowering = 150 * time.Millisecond

var errOutOfTime = errors.New("the time ran out while the model was evaluated")

// lowerWithin evaluates the model within a time limit, or none if that is 0.
func (s *Session) lowerWithin(ctx context.Context, limit time.Duration) (*ir.Model, error) {
	if limit <= time.Nanosecond { // no time at all asks for the start alone, which needs the model
		return s.Program.Lower(ctx)
	}
	timed, cancel := context.WithTimeout(ctx, limit+freeLowering)
	defer cancel()
	model, err := s.Program.Lower(timed)
	if err != nil && timed.Err() != nil && ctx.Err() == nil {
		return nil, errOutOfTime
	}
	return model, err
}

// keep makes the best of a solve's results what the variables stand for, and adds what needs the program as it is now.
func (s *Session) keep(ctx context.Context, all []*results.Result) {
	best := all[0]
	if s.Last, s.Current = best, best; best.Solved() && !best.Relaxed {
		s.start = best
	}
	s.Program.SetSolution(best.Point, FieldsOf(best))
	for _, r := range slices.Backward(all) {
		if s.Detailed && r.Solved() {
			s.Select(r)
			r.Expressions = s.View().Expressions(context.WithoutCancel(ctx), s.model.Names)
		}
	}
	if best.Conflict != nil {
		s.explainConflict(ctx, best)
	}
}

// Select makes one of the last solve's results what the variables stand for.
func (s *Session) Select(r *results.Result) {
	if s.Current != r {
		s.Current = r
		s.Program.SelectSolution(r.Point, FieldsOf(r))
	}
}

func (s *Session) runSolution(ctx context.Context, stmt *ast.Solution, scope *compile.Scope) error {
	rank, err := s.Program.Eval(ctx, stmt.Rank, scope)
	switch {
	case err != nil:
		return err
	case s.Current == nil:
		return diag.Errorf(stmt.Span, "there are no solutions to choose from: put `solve solutions = 3` before this")
	}
	all := s.Last.All()
	if k := rank.Num(); rank.Kind() != value.Number || k != math.Trunc(k) || k < 1 || k > float64(len(all)) {
		return diag.Errorf(stmt.Rank.Where(), "there is no solution %s: the last solve kept %d", rank.Brief(), len(all)).
			Hint("ask for more with `solve solutions = 3`, and count them with result.solutions")
	}
	s.Select(all[int(rank.Num())-1])
	return nil
}

// duals serves the program, when a command asks for one.
func (s *Session) duals(ctx context.Context, m *ir.Model, x []float64) ([]float64, error) {
	switch {
	case m != s.Last.Model:
		return nil, errors.New("the model has been built anew; solve it again")
	case s.Last.Relaxed && slices.ContainsFunc(m.Vars, func(v ir.Var) bool { return v.Integer }):
		return nil, errors.New("a dual is taken with the choices held, and a relaxation makes none")
	}
	duals, err := solve.Duals(ctx, m, x)
	if duals == nil && err == nil {
		err = errors.New("the problem that is left when the choices are held was not solved")
	}
	return duals, err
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

// search finds the best few solutions, from a start if there is one, under the eyes of the watcher.
func (s *Session) search(ctx context.Context, model *ir.Model, options solve.Options, count int) (outcomes []*solve.Outcome, err error) {
	began := time.Now()
	if options.Start, err = s.startFor(ctx, model, options); err != nil {
		return nil, err
	}
	starting := time.Since(began)
	if options.TimeLimit > 0 {
		options.TimeLimit = max(1, options.TimeLimit-starting)
	}
	if watcher := s.Config.Watcher; watcher != nil {
		options.Progress = func(p solve.Progress) { watcher.Improve(p.Best, p.Bound, p.Gap()) }
		watcher.Begin()
		defer watcher.End()
	}
	if outcomes, err = series.Best(ctx, model, options, count); err == nil {
		outcomes[0].SolveTime += starting
	}
	return outcomes, err
}

// AddLPBound solves the relaxation of the last solve's model.
func (s *Session) AddLPBound(ctx context.Context) error {
	options := s.Last.Options
	options.Relax, options.Start, options.ConflictTime = true, nil, -1
	outcomes, err := s.search(ctx, s.Last.Model.Derive(), options, 1)
	if err == nil && outcomes[0].Status == solve.Optimal {
		s.Last.LPBound = &results.New(s.Last.Model, outcomes[0], true).Objective
	}
	return err
}

// FieldsOf gives the members of "result".
func FieldsOf(r *results.Result) map[string]value.Value {
	fields := map[string]value.Value{
		"status": value.OfText(r.Status.String()), "proved_by": value.OfText(r.ProvedBy),
		"bound": value.OfNumber(r.Bound), "gap": value.OfNumber(r.Gap), "seconds": value.OfNumber(r.Seconds()),
		"solutions": value.OfNumber(float64(len(r.All()))), "objectives": {},
	}
	if r.Solved() {
		fields["objective"] = value.OfNumber(r.Objective)
		objectives := []value.Value{fields["objective"]}
		for _, later := range r.Later {
			objectives = append(objectives, value.OfNumber(later))
		}
		fields["objectives"] = value.OfList(objectives)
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
