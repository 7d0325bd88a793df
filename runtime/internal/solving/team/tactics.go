package team

import (
	"math"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/neighbourhood"
	"gdpl/runtime/internal/solving/schedule"
)

const (
	// The worker that proves spends this much on each heuristic, and the one that improves this much on proving.
	heuristicOnProver = 0.1
	proverOnImprover  = 0.25
	heuristicAlone    = 0.5
	// The claims of the neighbourhood search and of the local search, among the heuristics.
	walkShare  = 1
	localShare = 2
)

const (
	// largeProblem is the number of items past which a proof by branching is seldom near.
	largeProblem = 180
	// narrowGap is the share of the objective's range within which a proof may be near.
	narrowGap = 0.06
	// proverGrace is the work for which the prover keeps its share with no gain, even if no proof seems near.
	proverGrace = 100e6
)

// heuristicShare is the claim of a heuristic, against the prover's 1.
func (w *Worker) heuristicShare() float64 {
	switch w.role {
	case Improving:
		return 1 / proverOnImprover
	case Alone:
		return heuristicAlone
	}
	return heuristicOnProver
}

// fading returns the part of its share that a tactic keeps, which falls while it gains nothing.
func (w *Worker) fading(r *record) float64 {
	if _, isProver := r.tactic.(prover); !isProver {
		return max(leastShare, min(1, (2*float64(r.gained)+grace)/float64(r.work+1)))
	}
	bound, _ := w.Bound()
	patience, least := proverGrace, leastShare
	switch span := float64(w.ceiling) - float64(w.base.Lower[w.base.Objective]); {
	case w.best == nil:
		return 1
	case w.space().Items() > largeProblem:
		patience, least = grace, leastShare*leastShare
	case float64(w.ceiling)-float64(bound) <= narrowGap*span:
		return 1
	}
	return max(least, math.Pow(min(1, (float64(r.gained)+patience)/float64(r.work+1)), 4))
}

// prover is the clause-learning search.
type prover struct{}

func newProvers(*Worker) []tactic { return []tactic{prover{}} }

func (prover) share(w *Worker) float64 {
	if w.options.NoBranching {
		return 0
	}
	return 1
}

func (prover) run(w *Worker, work int64) (grid.Box, int64) {
	before := int64(0)
	if w.prover != nil {
		before = w.prover.Work()
	}
	solution := w.search().Run(work)
	return solution, w.prover.Work() - before
}

// improver dispatches a first schedule, and then runs a local search.
type improver struct {
	schedule.Improver
	known    int64 // the objective of the best plan that it has been given or has proposed
	repair   int64 // what the last proposal cost
	waited   int64 // the work since then
	rejected int   // proposals in a row
}

const (
	// proposalShare is how many times the cost of a proposal is spent on searching before the next.
	proposalShare = 8
	// mostRejected is how many proposals in a row may fail before the problem is taken for more than a shop.
	mostRejected = 12
)

func newImprovers(w *Worker) []tactic {
	if w.options.NoHeuristics {
		return nil
	}
	return []tactic{&improver{}}
}

func (i *improver) share(w *Worker) float64 {
	if i.rejected >= mostRejected || w.role == Proving && w.prover == nil || w.shop() == nil {
		return 0
	}
	return localShare * w.heuristicShare()
}

func (i *improver) run(w *Worker, work int64) (grid.Box, int64) {
	if i.Improver == nil {
		first := w.shop().Dispatch()
		i.Improver = w.shop().Improver(w.seed)
		i.MoveTo(first)
		i.known = int64(w.ceiling) + 1
		return i.propose(w, first)
	}
	if own, isFeasible := i.Best(); w.best != nil && int64(w.best[w.base.Objective]) < i.known {
		if i.known = int64(w.best[w.base.Objective]); i.known < own || !isFeasible {
			i.MoveTo(w.best)
		}
	}
	work = i.Run(work)
	i.waited += work
	bound, _ := w.Bound()
	own, isFeasible := i.Best()
	if !isFeasible || own >= i.known || i.waited < proposalShare*i.repair && own > int64(max(bound, w.bound)) {
		return nil, work
	}
	i.known = own
	solution, repair := i.propose(w, i.Proposal())
	return solution, work + repair
}

func (i *improver) propose(w *Worker, proposal grid.Box) (solution grid.Box, work int64) {
	solution, i.repair = w.space().Repair(w.ctx, proposal)
	if i.waited, i.rejected = 0, i.rejected+1; solution != nil && solution[w.base.Objective] <= w.ceiling {
		i.rejected = 0
	}
	return solution, i.repair
}

// walk is the neighbourhood search.
type walk struct {
	*neighbourhood.Walk
	known grid.Box // the best solution when it last looked
}

func newWalks(w *Worker) []tactic {
	if w.options.NoHeuristics || len(w.base.Costs) == 0 {
		return nil
	}
	return []tactic{&walk{}}
}

func (*walk) share(w *Worker) float64 {
	const fewItems = 4
	if w.best == nil || w.space().Items() < fewItems {
		return 0
	}
	return walkShare * w.heuristicShare()
}

func (k *walk) run(w *Worker, _ int64) (grid.Box, int64) {
	if k.Walk == nil {
		k.Walk = neighbourhood.NewWalk(w.space(), w.seed)
	}
	if objective := w.base.Objective; k.known == nil || w.best[objective] < k.known[objective] {
		k.known = w.best
		k.MoveTo(w.best)
	}
	bound, _ := w.Bound()
	return k.Step(w.ctx, w.best, max(bound, w.bound))
}
