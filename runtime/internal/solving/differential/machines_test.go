package differential

import "slices"

func writeOptional(w *writer) { newPlant(w).optional() }

// optional writes tasks that may be left out, or that choose a machine on which their length may depend.
func (s *shaped) optional() {
	jobs, machines := s.jobs(pick(s.writer, 3, 3, 4)), pick(s.writer, 1, 2, 2)
	spelling, asDisjuncts := pick(s.writer, append(guardSpellings, "big-M")...), s.chance(0.5)
	differ, asSum := machines > 1 && s.chance(0.6), s.chance(0.5)
	on, onMachine := make([][]*variable, len(jobs)), make([][]job, len(jobs))
	var costs sum
	for i := range jobs {
		switch {
		case machines > 1:
			on[i] = s.choose(machines+s.IntN(5)/4, asDisjuncts)
			if len(on[i]) > machines || s.chance(0.2) {
				costs = append(costs, term{s.size(0, 6), on[i][len(on[i])-1]})
			}
		case s.chance(0.8):
			on[i] = []*variable{s.binary()}
			costs = append(costs, term{-s.size(0, 9), on[i][0]})
		}
		onMachine[i] = slices.Repeat(jobs[i:i+1], machines)
		if differ {
			onMachine[i][1].length += s.size(1, 4)
			jobs[i].extra = sum{{tenths(onMachine[i][1].length - jobs[i].length), on[i][1]}}
		}
		if differ && asSum {
			onMachine[i] = []job{jobs[i], jobs[i]}
		}
	}
	for m := range machines {
		for i := range jobs {
			for j := range i {
				s.share(spelling, slices.Concat(guardOn(on[i], m), guardOn(on[j], m)), onMachine[i][m], onMachine[j][m])
			}
		}
	}
	if s.chance(0.3) {
		s.require(s.ends(jobs[0], 0, jobs[1].start))
	}
	s.conclude(jobs, costs)
}

// guardOn returns the truth value that a task is on a machine, or none if it has no choice.
func guardOn(options []*variable, machine int) []*variable {
	if options == nil {
		return nil
	}
	return options[machine : machine+1]
}

// share keeps two jobs apart if some guards hold. An M of the user's own may be too small to switch its row off.
func (s *shaped) share(spelling string, guards []*variable, a, b job) {
	if spelling != "big-M" {
		s.guarded(spelling, guards, s.ends(a, s.slip(), b.start), s.ends(b, s.slip(), a.start))
		return
	}
	first, m := s.binary(), pick(s.writer, 40.0, 40, 1000, 18)
	var off sum
	for _, g := range guards {
		off = append(off, term{m, g})
	}
	a.extra, b.extra = slices.Concat(a.extra, off, sum{{m, first}}), slices.Concat(b.extra, off, sum{{-m, first}})
	s.require(s.ends(a, -m*float64(len(guards)+1), b.start))
	s.require(s.ends(b, -m*float64(len(guards)), a.start))
}

// writeSymmetric writes tasks that differ in their windows and their costs alone, on machines that may be alike.
func writeSymmetric(w *writer) {
	s := newPlant(w)
	if s.bare = w.chance(0.7); w.chance(0.5) {
		s.odd = 0
	}
	jobs, length := s.jobs(pick(w, 3, 3, 4)), s.size(1, 5)
	for i := range jobs {
		if w.chance(0.92) {
			jobs[i].length = length
		}
	}
	var costs sum
	switch w.IntN(5) {
	case 0, 1:
		s.noOverlap(jobs)
	case 2:
		jobs = s.secondStage(jobs)
	default:
		costs = s.likeMachines(jobs)
	}
	if w.chance(0.3) {
		s.conclude(jobs, costs)
		return
	}
	for _, j := range jobs {
		costs = append(costs, s.ownCost(j.start)...)
	}
	s.aim(append(costs, s.finish(startsOf(jobs))...), 0, false)
}

func (s *shaped) likeMachines(jobs []job) (costs sum) {
	machines, spelling, asDisjuncts := pick(s.writer, 2, 2, 6-len(jobs)), pick(s.writer, guardSpellings...), s.chance(0.5)
	var on [][]*variable
	for i, a := range jobs {
		on = append(on, s.choose(machines, asDisjuncts))
		for j, b := range jobs[:i] {
			for m := range machines {
				s.share(spelling, []*variable{on[i][m], on[j][m]}, a, b)
			}
		}
		if s.chance(s.odd) {
			costs = append(costs, term{s.size(-3, 3), pick(s.writer, on[i]...)})
		}
		if s.chance(s.odd) {
			s.guarded("implies", on[i][:1], s.row(sum{{1, a.start}}, ">=", s.size(1, 6)))
		}
	}
	return costs
}

// secondStage sends each job on to a second machine, and returns the tasks there. It may block the first till then.
func (s *shaped) secondStage(first []job) (second []job) {
	length, blocks := s.size(1, 5), s.chance(0.6)
	for _, j := range first {
		second = append(second, job{start: s.window(false), length: length})
		s.require(s.ends(j, 0, second[len(second)-1].start))
	}
	for i := 0; i < len(first) && blocks; i++ {
		for j := range i {
			s.oneOf(startsOf(first), s.before(second[i].start, 0, first[j].start), s.before(second[j].start, 0, first[i].start))
		}
	}
	if !blocks {
		s.noOverlap(first)
	}
	s.noOverlap(second)
	return second
}

// ownCost returns a weight on a start, on its lateness or on its earliness, or on several.
func (s *shaped) ownCost(start *variable) (costs sum) {
	if s.chance(0.5) {
		costs = sum{{s.size(1, 4), start}}
	}
	for _, sign := range []float64{1, -1} {
		if s.chance(0.45 + 0.25*sign) {
			excess := s.declare(0, pick(s.writer, 40, 40, 40, s.size(2, 9)), s.whole)
			s.require(s.row(sum{{sign, start}, {-1, excess}}, "<=", sign*s.size(0, 9)))
			costs = append(costs, term{s.size(1, 4), excess})
		}
	}
	return costs
}
