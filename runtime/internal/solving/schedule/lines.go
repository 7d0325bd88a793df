package schedule

import (
	"math"
	"slices"
)

// lines is a plan for independent jobs on parallel machines. A change to a line touches no other, so it is judged in
// one pass over flat arrays, many times sooner than with precedences.
type lines struct {
	*Shop
	all  []line
	work int64
}

// line is one machine's jobs in order.
type line struct {
	jobs   []job     // by activity
	setup  [][]int32 // by task, or nil
	order  []int32
	starts []int64
	costs  []int64 // costs[k] is that of the first k jobs, their lateness for deadlines included
	end    int64   // how far the last pushes the sink
}

// job is an activity on one line. It costs fixed + slope*start + weight*max(0, start-due).
type job struct {
	mode, task                int32 // the mode is -1 if it cannot run here
	release, deadline         int64
	lead, trail, tail         int64
	fixed, slope, weight, due int64
}

// suitsLines reports whether each activity but the sink takes one of some machines, and precedes only the sink.
func (s *Shop) suitsLines() bool {
	pushed := 0
	for k := range s.activities {
		a := &s.activities[k]
		if len(a.preds) > 0 {
			if pushed++; len(a.succs)+len(a.ramps)+len(a.modes[0].uses) > 0 || len(a.modes) > 1 {
				return false
			}
		} else if len(a.succs) > 1 || !a.isJob() {
			return false
		}
	}
	return pushed <= 1
}

func (a *activity) isJob() bool {
	hinges, machines := 0, map[int32]bool{}
	for _, r := range a.ramps {
		if r.floor > noFloor {
			hinges++
		}
	}
	for _, m := range a.modes {
		if len(m.uses) != 1 || machines[m.uses[0].machine] {
			return false
		}
		machines[m.uses[0].machine] = true
	}
	return hinges <= 1
}

func newLines(s *Shop) *lines {
	l := &lines{Shop: s}
	for _, m := range s.machines {
		own := line{jobs: slices.Repeat([]job{{mode: -1}}, len(s.activities)), setup: m.Setup}
		if len(l.all) > 0 && slices.EqualFunc(own.setup, l.all[0].setup, slices.Equal) {
			own.setup = l.all[0].setup // one table stays in the cache
		}
		l.all = append(l.all, own)
	}
	for k := range s.activities {
		for i, m := range s.activities[k].modes {
			if len(m.uses) > 0 {
				l.all[m.uses[0].machine].jobs[k] = s.jobOf(&s.activities[k], i)
			}
		}
	}
	return l
}

func (s *Shop) jobOf(a *activity, mode int) job {
	m := &a.modes[mode]
	j := job{
		mode: int32(mode), task: m.uses[0].task, release: m.release, deadline: m.deadline,
		lead: m.uses[0].lead, trail: m.uses[0].trail, tail: m.uses[0].trail, fixed: m.cost, slope: a.weight,
	}
	for _, l := range a.succs {
		j.tail = l.distance(m, &s.activities[l.other].modes[0])
	}
	for _, r := range a.ramps {
		if r.ofEnd {
			r.gap += m.length
		}
		if r.floor > noFloor {
			j.fixed, j.weight, j.due = j.fixed+r.weight*r.floor, r.weight, r.floor-r.gap
		} else {
			j.fixed, j.slope = j.fixed+r.weight*r.gap, j.slope+r.weight
		}
	}
	return j
}

// after returns when a job can start, after one that starts at a time, or first.
func (l *line) after(last *job, time int64, j *job) int64 {
	if last == nil {
		return j.release
	}
	if l.setup != nil {
		time += int64(l.setup[last.task][j.task])
	}
	return max(j.release, time+last.trail-j.lead)
}

func (j *job) cost(start, penalty int64) int64 {
	return j.fixed + j.slope*start + j.weight*max(0, start-j.due) + penalty*max(0, start-j.deadline)
}

// splice is a change to a line: the pieces take the place of the jobs from one place up to another.
type splice struct {
	*line
	from, to int
	pieces   [3][]int32
}

const hopeless = math.MaxInt64 / 4

// judge returns what a splice adds to its line's cost, and the line's new end. It gives up once that must pass a limit.
func (l *lines) judge(s *splice, limit int64) (added, end int64) {
	var last *job
	time, cost := int64(0), s.costs[s.from]
	if s.from > 0 {
		last, time = &s.jobs[s.order[s.from-1]], s.starts[s.from-1]
	}
	for _, piece := range s.pieces {
		for _, k := range piece {
			j := &s.jobs[k]
			if j.mode < 0 {
				return hopeless, 0
			}
			time = s.after(last, time, j)
			last, cost = j, cost+j.cost(time, l.penalty)
		}
		l.work += int64(2 * len(piece))
	}
	for at := s.to; at < len(s.order); at++ {
		j := &s.jobs[s.order[at]]
		if time = s.after(last, time, j); time >= s.starts[at] { // the rest cost no less than they did
			if added = cost - s.costs[at]; time == s.starts[at] || added > limit {
				l.work += int64(2 * (at - s.to))
				return added, s.end
			}
		}
		last, cost = j, cost+j.cost(time, l.penalty)
	}
	if l.work += int64(2 * (len(s.order) - s.to)); last != nil {
		end = time + last.tail
	}
	return cost - s.costs[len(s.order)], end
}

// retime works out a line's starts and costs from a place on.
func (l *lines) retime(own *line, from int) {
	var last *job
	time := int64(0)
	if from > 0 {
		last, time = &own.jobs[own.order[from-1]], own.starts[from-1]
	} else {
		own.costs = append(own.costs[:0], 0)
	}
	own.starts, own.costs, own.end = own.starts[:from], own.costs[:from+1], 0
	for at, k := range own.order[from:] {
		j := &own.jobs[k]
		time, last = own.after(last, time, j), j
		own.starts, own.costs = append(own.starts, time), append(own.costs, own.costs[from+at]+j.cost(time, l.penalty))
	}
	if l.work += int64(2 * (len(own.order) - from)); last != nil {
		own.end = time + last.tail
	}
}

func (l *lines) load(p plan) {
	for machine, entries := range l.linesOf(p) {
		own := &l.all[machine]
		own.order = own.order[:0]
		for _, e := range entries {
			own.order = append(own.order, e.activity)
		}
		l.retime(own, 0)
	}
}

// store writes the plan, and finishes it.
func (l *lines) store(p *plan) (cost, late int64) {
	*p = plan{append(p.modes[:0], make([]int32, len(l.activities))...), append(p.starts[:0], make([]int64, len(l.activities))...)}
	for _, own := range l.all {
		for at, k := range own.order {
			p.modes[k], p.starts[k] = own.jobs[k].mode, own.starts[at]
		}
	}
	return l.finish(p)
}

// finish starts the sink of a plan, and returns the plan's cost and how late it is for its deadlines.
func (l *lines) finish(p *plan) (cost, late int64) {
	for _, k := range l.order {
		a := &l.activities[k]
		if m := &a.modes[0]; len(m.uses) == 0 {
			p.starts[k] = m.release
			for _, before := range a.preds {
				p.starts[k] = max(p.starts[k], p.starts[before.other]+before.distance(&l.activities[before.other].modes[p.modes[before.other]], m))
			}
		}
		ownCost, ownLate := a.cost(&a.modes[p.modes[k]], p.starts[k])
		cost, late = cost+ownCost, late+ownLate
	}
	l.work += int64(8 * len(l.order))
	return cost, late
}
