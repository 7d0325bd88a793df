// Package search solves a problem on a grid by branching on its disjunctions.
//
// It is a clause-learning solver whose literals are bounds of integers (lazy clause generation; Ohrimenko, Stuckey
// and Codish 2009). Every conclusion keeps its reason, so a dead end yields a clause that rules out its cause
// everywhere. Differences propagate along arcs, and shapes through their propagators. It branches on the choices
// most active in recent conflicts, towards the best solution so far, and restarts often. It bisects the objective
// while that is cheap, and then asks for one step less than the best.
//
// The same calls give the same results: effort is counted in work, never in time.
package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// Effort, in conflicts. On job shops, a third or three times as much of any of these does no better.
const (
	diveConflicts  = 20  // in time order, before an episode turns to activity
	probeConflicts = 150 // on one guess at the objective
	restartUnit    = 50  // times the Luby sequence
)

// The room for learned clauses, at first and more after each time that half are forgotten.
const (
	firstForget  = 2000
	forgetGrowth = 200
)

const (
	// boundShare is the part of the conflicts spent on raising the bound while it is far from the best solution.
	boundShare = 16
	// manyTimed is the size past which a first solution must not wait for the redundant propagators.
	manyTimed = 180
)

// Options steer a search. The zero value will do.
type Options struct {
	Seed     uint64   // different seeds break ties differently
	Guide    grid.Box // the values to try first
	Exchange *Exchange
	Auditor  Auditor
}

// Search is one run of the solver. Solutions that it finds get better and better.
type Search struct {
	brancher
	ceiling   int32 // only objectives up to here are of interest
	hope      int32 // the objective below which probes have given up
	probed    bool  // the bound itself has been tried
	restarts  uint
	nextRaise int32 // the conflict count at which to try raising the bound
	keep      int   // how many learned clauses there is room for
	episode   episode
	exchange  *Exchange
	inbox     *inbox
}

// episode is a stretch of search between restarts.
type episode struct {
	assumed   []lit
	diveUntil int32
	until     int32
	isProbe   bool // the one assumption is a guess at the objective

	checked int   // how many of the assumptions are known to hold
	level   int32 // and from which level on
}

// New prepares a search, which gives up when the context ends.
func New(ctx context.Context, structure shape.Structure, o Options) *Search {
	s := &Search{brancher: newBrancher(newEngine(structure, o, ctx.Done()), structure), keep: firstForget, nextRaise: boundShare * probeConflicts}
	s.ceiling, s.hope, s.guide = structure.Lower.Upper(structure.Objective), structure.Lower[structure.Objective], o.Guide
	if s.exchange = o.Exchange; s.exchange != nil {
		s.inbox = s.exchange.join(s.ceiling)
	}
	if o.Seed != 0 {
		random := rand.New(rand.NewPCG(o.Seed, 0))
		for _, v := range slices.Clone(s.order.heap) {
			s.order.activity[v] = random.Float64()
			s.order.rise(s.order.place[v])
		}
	}
	return s
}

// Bound returns a lower bound on the objective of every solution.
func (s *Search) Bound() int32 {
	if s.refuted {
		return s.ceiling + 1
	}
	return s.root[s.problem.Objective]
}

// Root returns the bounds of the solutions still of interest. The caller must not change them.
func (s *Search) Root() grid.Box { return s.root }

// Exhausted reports whether no solution of interest is left.
func (s *Search) Exhausted() bool { return s.refuted }

// Stuck reports whether the search had to give up.
func (s *Search) Stuck() bool { return s.halted }

// Work returns the effort so far, of which a unit takes a few nanoseconds.
func (s *Search) Work() int64 { return s.work }

// Require adds a literal that holds in every solution still of interest.
func (s *Search) Require(l grid.Lit) {
	if s.auditor != nil {
		s.auditor.Learned([]lit{l}, s.ceiling)
	}
	if !s.root.Holds(l) {
		s.restart()
		s.require(l)
	}
}

// Improve asks only for solutions with an objective up to the ceiling, and looks near the guide, if one is given.
func (s *Search) Improve(ceiling int32, guide grid.Box) {
	if guide != nil && ceiling <= s.ceiling {
		s.guide = guide
	}
	if ceiling >= s.ceiling || s.refuted {
		return
	}
	// A solution from below all hope doubles the next stride.
	if s.hope > ceiling {
		s.hope = int32(max(-grid.Limit, int64(ceiling)-2*(int64(s.ceiling)-int64(ceiling)-1)))
	}
	s.ceiling = ceiling
	s.Require(grid.AtMost(s.problem.Objective, ceiling))
}

// Shave raises the bound as far as propagation alone refutes the objectives below it.
func (s *Search) Shave() {
	s.restart()
	objective := s.problem.Objective
	for high := s.upper(objective); s.isLive() && s.lower[objective] < high; {
		middle := s.lower[objective] + (high-s.lower[objective])/2
		if s.decide(grid.AtMost(objective, middle)); s.propagate() {
			high = middle
		} else {
			s.analyse()
			s.Require(grid.AtMost(objective, middle).Not())
		}
		s.restart()
	}
}

// Probe calls a function with the bounds that follow from a literal, unless they show that it cannot hold.
func (s *Search) Probe(l grid.Lit, visit func(grid.Box)) {
	switch s.restart(); {
	case !s.isLive() || s.fails(l):
	case s.holds(l):
		visit(s.lower)
	default:
		if s.decide(l); s.propagate() {
			visit(s.lower)
		}
		s.undo(0)
	}
}

// Try looks briefly for a solution in which some literals hold.
func (s *Search) Try(assumed []grid.Lit, conflicts int32) grid.Box {
	s.restart()
	s.episode, s.light = episode{assumed: assumed, until: s.conflicts + conflicts}, true
	solution, _ := s.pursue(math.MaxInt64)
	s.restart()
	return solution
}

// Descend asks for one better solution after another, for so many conflicts or so much work, or until it has enough
// of them. It returns the last, or nil.
func (s *Search) Descend(conflicts int32, work int64, enough int) (best grid.Box) {
	for limit, last := s.conflicts+conflicts, s.work+work; s.isLive() && s.conflicts < limit && s.work < last && enough > 0; {
		s.episode = episode{until: min(limit, s.conflicts+restartUnit)}
		solution, _ := s.pursue(last)
		if s.restart(); solution != nil {
			best, enough = solution, enough-1
			s.Improve(solution[s.problem.Objective]-1, solution)
		}
	}
	return best
}

// Run searches for about the given work. It returns early with the next solution.
func (s *Search) Run(work int64) grid.Box {
	for limit := s.work + work; s.isLive() && s.work < limit; {
		if s.episode.until == 0 {
			s.episode = s.plan()
		}
		solution, ended := s.pursue(limit)
		if !ended {
			break
		}
		if s.episode.isProbe && solution == nil {
			s.hope = max(s.hope, s.episode.assumed[0].Not().Min)
		}
		if s.restart(); solution != nil {
			return solution
		}
	}
	return nil
}

func (s *Search) isLive() bool { return !s.refuted && !s.halted }

// restart ends the episode and returns to level 0, with all its conclusions drawn.
func (s *Search) restart() {
	s.episode, s.light, s.current, s.clean.version, s.mayLeap = episode{}, false, 0, -1, true
	s.undo(0)
	if s.exchange != nil && !s.refuted {
		clauses, ceiling := s.exchange.collect(s.inbox)
		for _, clause := range clauses {
			s.addClause(clause, keptGlue+1)
		}
		if ceiling < s.ceiling {
			s.ceiling = ceiling
			s.addClause([]lit{grid.AtMost(s.problem.Objective, ceiling)}, 0)
		}
	}
	s.refuted = s.refuted || !s.propagate()
	if s.forgettable > s.keep && s.isLive() {
		s.forget()
		s.keep += forgetGrowth
	}
}

// analyse learns from a conflict, and passes the clause on.
func (s *Search) analyse() {
	if s.learn(); s.refuted {
		return
	}
	s.mayLeap = true
	if s.auditor != nil {
		s.auditor.Learned(s.learned, s.ceiling)
	}
	if s.exchange != nil && s.glue <= sharedGlue && len(s.learned) <= sharedSize {
		s.exchange.post(s.inbox, s.learned, s.ceiling)
	}
}

// plan chooses what the next episode asks for.
func (s *Search) plan() episode {
	objective := s.problem.Objective
	low, high := s.lower[objective], s.upper(objective)
	s.hope = max(s.hope, low)
	probe := func(target, conflicts int32) episode {
		return episode{assumed: []lit{grid.AtMost(objective, target)}, until: s.conflicts + conflicts, isProbe: true}
	}
	switch {
	case s.restarts == 0 && s.guide == nil:
		s.restarts, s.light = 1, len(s.timed) > manyTimed
		return episode{diveUntil: s.conflicts + diveConflicts + int32(len(s.timed)), until: s.conflicts + probeConflicts + int32(len(s.timed))}
	case !s.probed && low < high:
		s.probed = true
		first := probe(low, probeConflicts)
		first.diveUntil = s.conflicts + diveConflicts
		return first
	case s.hope < high && s.guide != nil:
		return probe(s.hope+(high-s.hope)/2, probeConflicts)
	case s.conflicts > s.nextRaise && low < high:
		s.nextRaise = s.conflicts + s.conflicts/2
		return probe(low+(high-low)/4, s.conflicts/boundShare)
	}
	s.restarts++
	return episode{until: s.conflicts + restartUnit*luby(s.restarts)}
}

// pursue goes on with the episode until it ends or the work reaches the limit.
func (s *Search) pursue(limit int64) (solution grid.Box, ended bool) {
	for s.isLive() {
		if !s.propagate() {
			if s.analyse(); s.level() < s.episode.level {
				s.episode.checked = 0
			}
			continue
		}
		if s.isHalted() || s.conflicts >= s.episode.until {
			break
		}
		if s.work >= limit {
			return nil, false
		}
		decision, ok := s.choose()
		switch {
		case s.halted || ok && s.fails(decision):
			return nil, true
		case !ok:
			return s.solution(), true
		}
		s.decide(decision)
	}
	return nil, true
}

func (s *Search) choose() (lit, bool) {
	for e := &s.episode; e.checked < len(e.assumed); e.checked++ {
		if e.level = s.level(); !s.holds(e.assumed[e.checked]) {
			return e.assumed[e.checked], true
		}
	}
	if s.relaxation != nil {
		if l, ok := s.repair(); ok {
			return l, true
		}
	} else if s.conflicts < s.episode.diveUntil {
		if l, ok := s.earliest(); ok {
			return l, true
		}
	}
	return s.next()
}

// luby returns the i-th of 1, 1, 2, 1, 1, 2, 4, ..., counted from 1.
func luby(i uint) int32 {
	for {
		size := uint(1)
		for size < i {
			size = 2*size + 1
		}
		if size == i {
			return int32((size + 1) / 2)
		}
		i -= size / 2
	}
}
