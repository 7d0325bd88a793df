// Package search solves a model on a grid by branching on its disjunctions.
//
// It is a clause-learning solver whose statements are bounds of integers (lazy clause generation; Ohrimenko,
// Stuckey and Codish 2009). Every conclusion keeps its reason, so a dead end yields a clause that rules out its
// cause everywhere. Differences propagate along arcs, machines by edge finding, and packings by their profiles.
// It branches on the choices most active in recent conflicts, towards the best solution so far, and restarts
// often. It bisects the objective while that is cheap, and then asks for one step less than the best, now in the
// whole space and now in a neighbourhood of that solution.
//
// The same calls give the same results: effort is counted in work, never in time.
package search

import (
	"context"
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

// The room for learnt clauses, at first and more after each time that half are forgotten.
const (
	firstForget  = 2000
	forgetGrowth = 200
)

// boundShare is the part of the conflicts spent on raising the bound while it is far from the best solution.
const boundShare = 16

// Search is one run of the solver. Solutions that it finds get better and better.
type Search struct {
	brancher
	ceiling    int32 // only objectives up to here are of interest
	hope       int32 // the objective below which probes have given up
	probed     bool  // the bound itself has been tried
	restarts   uint
	nextRaise  int32 // the conflict count at which to try raising the bound
	keep       int   // how many learnt clauses there is room for
	episode    episode
	neighbours neighbours
}

// episode is a stretch of search between restarts.
type episode struct {
	assumed   []lit
	diveUntil int32
	until     int32
	aim       aim

	checked int   // how many of the assumptions are known to hold
	level   int32 // and from which level on
}

// aim says what an episode's assumptions are for.
type aim uint8

const (
	proving aim = iota
	probing
	mending
)

// New prepares a search, which gives up when the context ends. Different seeds break ties differently.
func New(ctx context.Context, m *grid.Model, s shape.Structure, seed uint64) *Search {
	search := &Search{brancher: newBrancher(newEngine(m, s, ctx.Done())), keep: firstForget, nextRaise: boundShare * probeConflicts}
	search.ceiling, search.hope = m.Upper(m.Objective), m.Lower[m.Objective]
	random := rand.New(rand.NewPCG(seed, 0))
	if search.neighbours = (neighbours{random: random, pause: 1}); seed != 0 {
		for _, v := range slices.Clone(search.order.heap) {
			search.order.activity[v] = random.Float64()
			search.order.rise(search.order.place[v])
		}
	}
	return search
}

// Bound returns a lower bound on the objective of every solution.
func (s *Search) Bound() int32 {
	if s.refuted {
		return s.ceiling + 1
	}
	return s.floor[s.model.Objective]
}

// Floor returns the lower bounds, by Ref, of the solutions still of interest. The caller must not change them.
func (s *Search) Floor() []int32 { return s.floor }

// Exhausted reports whether no solution of interest is left.
func (s *Search) Exhausted() bool { return s.refuted }

// Stuck reports whether the search had to give up.
func (s *Search) Stuck() bool { return s.halted }

// Require adds a statement that holds in every solution.
func (s *Search) Require(l grid.Lit) {
	if l.Min > s.floor[l.Ref] {
		s.restart()
		s.require(l)
	}
}

// Improve asks only for solutions with an objective up to the ceiling, and looks near the guide, if one is given.
func (s *Search) Improve(ceiling int32, guide []int32) {
	if ceiling >= s.ceiling || s.refuted {
		return
	}
	// A solution from below all hope doubles the next stride.
	if s.hope > ceiling {
		s.hope = narrow(int64(ceiling) - 2*(int64(s.ceiling)-int64(ceiling)-1))
	}
	if s.ceiling = ceiling; guide != nil {
		s.guide = guide
	}
	s.Require(grid.AtMost(s.model.Objective, ceiling))
}

// Shave raises the bound as far as propagation alone refutes the objectives below it.
func (s *Search) Shave() {
	s.restart()
	objective := s.model.Objective
	for high := s.upper(objective); s.isLive() && s.lower[objective] < high; {
		middle := s.lower[objective] + (high-s.lower[objective])/2
		if s.decide(grid.AtMost(objective, middle)); s.propagate() {
			high = middle
		} else {
			s.learn()
			s.Require(grid.AtMost(objective, middle).Not())
		}
		s.restart()
	}
}

// Try looks briefly for a solution in which some statements hold.
func (s *Search) Try(assumed []grid.Lit) []int32 {
	s.restart()
	s.episode, s.light = episode{assumed: assumed, until: s.conflicts + diveConflicts}, true
	solution, _ := s.pursue(1 << 62)
	s.restart()
	return solution
}

// Run searches for about the given work, of which a unit takes a few nanoseconds. It returns early with the next
// solution: each Ref's value.
func (s *Search) Run(work int64) []int32 {
	for limit := s.work + work; s.isLive() && s.work < limit; {
		if s.episode.until == 0 {
			s.episode = s.plan()
		}
		solution, ended := s.pursue(limit)
		if !ended {
			break
		}
		if s.episode.aim == probing && solution == nil {
			s.hope = max(s.hope, s.episode.assumed[0].Not().Min)
		}
		if s.episode.aim == mending {
			s.neighbours.review(s.work, solution != nil, s.conflicts < s.episode.until)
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
	s.episode, s.light = episode{}, false
	s.undo(0)
	s.refuted = s.refuted || !s.propagate()
	if s.learnt > s.keep && s.isLive() {
		s.forget()
		s.keep += forgetGrowth
	}
}

// plan chooses what the next episode asks for.
func (s *Search) plan() episode {
	objective := s.model.Objective
	low, high := s.lower[objective], s.upper(objective)
	s.hope = max(s.hope, low)
	probe := func(target, conflicts int32) episode {
		return episode{assumed: []lit{grid.AtMost(objective, target)}, until: s.conflicts + conflicts, aim: probing}
	}
	switch {
	case s.restarts == 0 && s.guide == nil:
		// In a large model, a first solution must not wait for the costly propagators.
		s.restarts, s.light = 1, len(s.timed) > manyTimed
		return episode{diveUntil: s.conflicts + diveConflicts, until: s.conflicts + probeConflicts}
	case !s.probed && low < high:
		s.probed = true
		first := probe(low, probeConflicts)
		first.diveUntil = s.conflicts + diveConflicts
		return first
	case s.hope < high && s.guide != nil:
		return probe(s.hope+(high-s.hope)/2, probeConflicts)
	case s.guide != nil && s.suitsNeighbours() && s.work >= s.neighbours.due:
		return episode{assumed: s.neighbours.assumptions(&s.brancher), until: s.conflicts + neighbourConflicts, aim: mending}
	case s.conflicts > s.nextRaise && low < high:
		s.nextRaise = s.conflicts + s.conflicts/2
		return probe(low+(high-low)/4, s.conflicts/boundShare)
	}
	s.restarts++
	return episode{until: s.conflicts + restartUnit*luby(s.restarts)}
}

// pursue goes on with the episode until it ends or the work reaches the limit.
func (s *Search) pursue(limit int64) (solution []int32, ended bool) {
	for s.isLive() {
		if !s.propagate() {
			if s.learn(); s.level() < s.episode.level {
				s.episode.checked = 0
			}
			continue
		}
		if s.halted || s.conflicts >= s.episode.until {
			break
		}
		if s.work >= limit {
			return nil, false
		}
		decision, ok := s.choose()
		if !ok {
			return slices.Clone(s.lower), true
		}
		if s.fails(decision) {
			break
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
	if s.conflicts < s.episode.diveUntil {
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
