package solve

import (
	"context"
	"fmt"
	"math"
	"time"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/race"
	"gdpl/runtime/internal/solving/slots"
	"gdpl/runtime/internal/solving/verify"
)

// The relaxation of a time-slot schedule may hold up the model itself for so long, or on one thread, where the clock
// decides nothing, for so many of HiGHS's nodes. It never takes more than half of a time limit.
const slotsTime, slotsNodes = 5 * time.Second, 800

// raceBySlots is race.Solve, but tries a time-slot schedule as an ordering of its jobs first. That ends the solve
// if the best order fits the model and meets the bound. Otherwise the race starts from what was learnt.
func raceBySlots(ctx context.Context, request mip.Request, without race.Features) (*mip.Result, race.Prover, error) {
	m := request.Original
	relaxation := slots.Relax(m)
	if relaxation == nil || without.Has(race.Machines) {
		return race.Solve(ctx, request, without)
	}
	relaxed, prover := solveRelaxation(ctx, relaxation.Model, request, without)
	switch {
	case relaxed.Status == mip.Infeasible:
		return &mip.Result{Status: mip.Infeasible, Bound: relaxed.Bound}, prover, nil
	case relaxed.Point == nil || relaxed.Status == mip.Unbounded:
		return race.Solve(ctx, request, without)
	}
	if order := relaxation.Lift(relaxed.Point); order != nil {
		// The one linear program is run even after an interrupt, or the best order so far would be lost.
		if point, _ := mip.Polish(context.WithoutCancel(ctx), m, order); point != nil {
			objective, rule, sense := verify.Objective(m, point), request.Rule(), m.Objective.Sense()
			if rule.Proves(sense*relaxed.Bound, sense*objective) && prover != "" {
				bound := sense * rule.Proved(sense*relaxed.Bound, sense*objective)
				return &mip.Result{Status: mip.Optimal, Point: point, Objective: objective, Bound: bound, Nodes: relaxed.Nodes}, prover, nil
			}
			request.Start = point
		}
	}
	request.Original = noBetterThan(m, relaxed.Bound)
	return race.Solve(ctx, request, without)
}

// solveRelaxation passes on the bounds that it finds, which hold for the model, but not its solutions.
func solveRelaxation(ctx context.Context, m *ir.Model, r mip.Request, without race.Features) (*mip.Result, race.Prover) {
	limit := slotsTime
	if r.Threads == 1 {
		limit, r.NodeLimit = math.MaxInt64, slotsNodes
	}
	if deadline, ok := ctx.Deadline(); ok {
		limit = min(limit, time.Until(deadline)/2)
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	r.Original, r.Start, r.OnSolution = m, nil, func([]float64, float64) {}
	result, prover, err := race.Solve(ctx, r, without)
	if err != nil { // the model itself may do better, and otherwise gives the error in its own terms
		return &mip.Result{}, ""
	}
	return result, prover
}

// noBetterThan returns a model with a row that says what is known of its objective.
func noBetterThan(m *ir.Model, bound float64) *ir.Model {
	if math.IsInf(bound, 0) || len(m.Objective.Terms) == 0 {
		return m
	}
	const margin = 1e-9 // of the bound's size, for its rounding errors
	least := m.Objective.Sense() * bound
	if bound != math.Trunc(bound) {
		least -= margin * math.Abs(bound)
	}
	m = m.Derive()
	m.LimitObjective(least, math.Inf(1))
	return m
}

// slotFindings is race.Findings, for the ordering of the jobs if the model is a time-slot schedule.
func slotFindings(m *ir.Model) []string {
	relaxation := slots.Relax(m)
	if relaxation == nil {
		return race.Findings(m)
	}
	count, jobs := relaxation.Size()
	first := fmt.Sprintf("%d time slots for %d jobs, solved first as an ordering of the jobs", count, jobs)
	return append([]string{first}, race.Findings(relaxation.Model)...)
}
