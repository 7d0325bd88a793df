package race

import (
	"context"
	"time"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/normal"
	"gdpl/runtime/internal/solving/portfolio"
	"gdpl/runtime/internal/solving/shape"
)

// stepRoom is the share of a step added to a cut-off, so that the next value is not on its very edge.
const stepRoom = 0.01

// runHiGHS gives HiGHS the model as tight as the standing allows, and puts what it finds in the incumbent. It
// reports whether HiGHS came to an end.
func (r *race) runHiGHS(ctx context.Context, now standing, nodes int) (bool, error) {
	request, sense := r.request, r.incumbent.sense()
	request.Model, request.Start, request.NodeLimit = r.request.Original, now.point, nodes
	request.OnSolution = func(point []float64, _ float64) { r.incumbent.offer(point, ByHiGHS) }
	request.OnBound = func(bound float64) { r.incumbent.raise(min(sense*bound, now.best), ByHiGHS) }
	if r.plan.suitsSearch() && !r.plan.ordersNothing() {
		request.Threads = max(1, r.threads-r.searchers())
	}
	r.tighten(ctx, &request, now)

	result, err := r.solve(ctx, request)
	if err != nil {
		return false, err
	}
	r.note(result)
	prover := ByHiGHS
	if result.BySearch {
		prover = BySearch
	}
	if result.Point != nil {
		r.incumbent.offer(result.Point, ByHiGHS)
	}
	switch result.Status {
	case mip.Unbounded:
		r.unbounded = result
		r.incumbent.concede(ByHiGHS)
	case mip.Optimal:
		r.incumbent.raise(min(sense*result.Bound, now.best), prover)
		r.incumbent.concede(prover)
	case mip.CutOff, mip.Infeasible:
		if now.point != nil && request.Cutoff == nil {
			return true, nil // it denies a solution that passed the check, so its word is worth nothing
		}
		r.incumbent.raise(now.best, prover)
	default:
		request.OnBound(result.Bound)
		return false, nil
	}
	return true, nil
}

// solve hands a request to the portfolio, with the search's solutions, or to HiGHS alone.
func (r *race) solve(ctx context.Context, request mip.Request) (*mip.Result, error) {
	if r.plan.favoursSearch() && !r.plan.suitsTrees() {
		return mip.Solve(ctx, request)
	}
	if r.threads > 1 && r.searchers() > 0 {
		request.Incumbents = r.incumbent.news
	}
	if r.hasGuest() {
		return portfolio.Solve(ctx, request, &host{race: r, length: firstVisit, began: time.Now(), then: r.incumbent.read()})
	}
	return portfolio.Solve(ctx, request, nil)
}

// tighten limits a request to solutions that beat the best one, which shrinks every bound and every M, and adds
// the cuts.
func (r *race) tighten(ctx context.Context, request *mip.Request, now standing) {
	switch {
	case now.point == nil:
	case r.without.Has(Cutoff) && !r.lacksBounds:
	case r.plan.countsSteps() && !r.without.Has(Integral) && len(request.Original.Objective.Terms) > 0:
		next := r.plan.grid.Below(now.best)
		limit := (1-stepRoom)*r.plan.grid.Bound(next) + stepRoom*r.plan.grid.Bound(next+1)
		if now.best-limit > r.incumbent.rule.Clearance(now.best) && next < grid.Limit {
			request.Model, request.Start, request.Cutoff = upTo(request.Model, limit), nil, new(r.incumbent.sense()*limit)
			break
		}
		fallthrough
	default:
		request.Model = upTo(request.Model, r.incumbent.rule.AsGood(now.best))
	}
	if r.plan.favoursSearch() && !r.without.Has(Cuts) {
		request.Model = r.withCuts(ctx, request.Model)
	}
}

func (r *race) withCuts(ctx context.Context, model *ir.Model) *ir.Model {
	tight, feasible := compile.PresolveContext(ctx, model)
	if !feasible {
		return model
	}
	p := newPlan(ctx, normal.Unchanged(r.request.Original), grid.Options{Outer: true, Implied: tight.Vars}, r.without)
	if p == nil || !p.grid.Proves() || p.grid.HasArtificialBounds() {
		return model
	}
	return shape.WithCuts(model, p.grid, p.structure)
}
