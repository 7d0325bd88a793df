package race

import (
	"math"
	"sync"

	"gdpl/internal/gap"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/relay"
	"gdpl/runtime/internal/solving/verify"
)

// Prover names what closed the gap.
type Prover string

// The provers.
const (
	ByHiGHS  Prover = "highs"
	ByBound  Prover = "bound"
	BySearch Prover = "search"
)

// margin is the share of the allowed gap that a cut-off gives up; the rest absorbs rounding.
const margin = 0.9

// standing is the state of a race. Its values are of the objective taken as minimised.
type standing struct {
	point       []float64
	best, bound float64
	finder      Prover // of the point
	bounder     Prover // of the bound
	prover      Prover // "" while the gap is open

	closedByHiGHS float64 // how much of the gap, from either side
}

// credit notes who has moved one side of the gap. A first value counts as the whole gap that is left.
func (s *standing) credit(by Prover, distance float64) {
	if math.IsInf(distance, 0) {
		distance = s.best - s.bound
	}
	if by == ByHiGHS && !math.IsInf(distance, 0) && !math.IsNaN(distance) {
		s.closedByHiGHS += distance
	}
}

// incumbent is what the engines share.
type incumbent struct {
	request mip.Request
	rule    gap.Rule
	gap     float64 // gap.Default unless the user allows more
	finish  func()  // stops the engines
	found   chan struct{}
	news    chan []float64 // the latest from the search that the portfolio has yet to hear of

	mutex sync.Mutex
	now   standing
}

func newIncumbent(request mip.Request, finish func()) *incumbent {
	return &incumbent{
		request: request, rule: request.Rule(), gap: max(request.Gap, gap.Default), finish: finish, found: make(chan struct{}),
		news: make(chan []float64, 1),
		now:  standing{best: math.Inf(1), bound: math.Inf(-1)},
	}
}

func (b *incumbent) read() standing {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.now
}

func (b *incumbent) sense() float64 { return b.request.Original.Objective.Sense() }

// cutoff is the value that a solution must beat to matter.
func (b *incumbent) cutoff(best float64) float64 { return best - margin*b.rule.Tolerance(best) }

// offer takes a point that has passed the check against the model, and returns its value.
func (b *incumbent) offer(point []float64, by Prover) float64 {
	objective := verify.Objective(b.request.Original, point)
	b.mutex.Lock()
	defer b.mutex.Unlock()
	value := b.sense() * objective
	if value >= b.now.best || b.now.prover != "" {
		return value
	}
	if b.now.point == nil {
		close(b.found)
	}
	if by != ByHiGHS {
		relay.Replace(b.news, point)
	}
	distance := b.now.best - value
	b.now.point, b.now.best, b.now.finder = point, value, by
	if b.now.credit(by, distance); b.request.OnSolution != nil {
		b.request.OnSolution(point, objective)
	}
	b.judge()
	return value
}

// raise takes a bound that no solution is below. An infinite one says that there is no solution.
func (b *incumbent) raise(bound float64, by Prover) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if bound = min(b.rule.Lift(bound), b.now.best); bound <= b.now.bound || b.now.prover != "" {
		return
	}
	distance := bound - b.now.bound
	b.now.bound, b.now.bounder = bound, by
	if b.now.credit(by, distance); b.request.OnBound != nil && !math.IsInf(bound, 0) {
		b.request.OnBound(b.sense() * bound)
	}
	b.judge()
}

// judge ends the race if the bound has met the best solution.
func (b *incumbent) judge() {
	if b.rule.Proves(b.now.bound, b.now.best) || math.IsInf(b.now.bound, 1) {
		b.now.prover = b.now.bounder
		b.finish()
	}
}

// concede ends the race on a prover's word that nothing is better by more than the gap.
func (b *incumbent) concede(by Prover) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.now.prover == "" {
		b.now.prover = by
	}
	b.finish()
}
