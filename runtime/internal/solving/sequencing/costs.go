package sequencing

import (
	"math/bits"
	"slices"
)

// set is a set of tasks.
type set [MostTasks / 64]uint64

func (s set) has(task int) bool { return s[task/64]>>(task%64)&1 == 1 }
func (s set) covers(t set) bool { return t[0]&^s[0] == 0 && t[1]&^s[1] == 0 }

func (s set) with(task int) set {
	s[task/64] |= 1 << (task % 64)
	return s
}

// others appends the tasks below a number that are not in the set.
func (s set) others(count int, tasks []int) []int {
	for w, word := range s {
		for word = ^word; word != 0 && 64*w+bits.TrailingZeros64(word) < count; word &= word - 1 {
			tasks = append(tasks, 64*w+bits.TrailingZeros64(word))
		}
	}
	return tasks
}

// costs is a problem in which every cost that is still to come is at least zero, given the time.
type costs struct {
	Problem
	after     []set
	rate      int64 // by which the cost grows if all the tasks start a step later, their ramps aside
	slides    bool  // some slope is negative
	leastTail int64
	hasMemory bool // whether the last task matters to the next
}

// newCosts checks that each task starts as soon as it can in some optimum.
//
// That is plain if no slope is negative. Otherwise share each pair's weight between its two tasks, and suppose that no
// slope is negative then, as with distances. Moving all the tasks from some place on towards the others then never
// costs more, so without windows there is no idle time. The windows are left out, which relaxes the problem.
func newCosts(p Problem) *costs {
	c := &costs{Problem: p, leastTail: Barred, hasMemory: p.Setup != nil}
	c.Tasks, c.Pairs = slices.Clone(p.Tasks), slices.Clone(p.Pairs)
	release := int64(Barred)
	for j, t := range c.Tasks {
		var after set
		for _, i := range t.After {
			after = after.with(i)
		}
		weights := int64(0)
		for _, pair := range c.Pairs[j] {
			weights += pair.Weight
		}
		if 2*t.Slope+weights < 0 {
			return nil
		}
		c.after, c.rate, c.slides = append(c.after, after), c.rate+2*t.Slope+weights, c.slides || t.Slope < 0
		c.leastTail, release = min(c.leastTail, t.Tail-t.Size), min(release, t.Release)
		c.hasMemory = c.hasMemory || slices.ContainsFunc(p.Lead[j], func(lead int64) bool { return lead > 0 })
	}
	c.rate /= 2
	if c.slides && p.Setup != nil {
		return nil
	}
	for j := 0; j < len(c.Tasks) && c.slides; j++ {
		c.Tasks[j].Release, c.Tasks[j].Deadline = release, Barred
	}
	c.levelPairs(p.Pairs)
	c.reduceArcs()
	return c
}

// levelPairs moves the lesser gap of each pair to the constant.
func (c *costs) levelPairs(pairs [][]Pair) {
	for j := range pairs {
		c.Pairs[j] = slices.Clone(pairs[j])
		for k, pair := range pairs[j] {
			least := pair.Gap
			for _, twin := range pairs[pair.Other] {
				if twin.Other == j {
					least = min(least, twin.Gap)
				}
			}
			for _, twin := range pairs[j] {
				if twin.Other == pair.Other {
					least = min(least, twin.Gap)
				}
			}
			if c.Pairs[j][k].Gap -= least; j < pair.Other {
				c.Constant += pair.Weight * least
			}
		}
	}
}

// reduceArcs moves the assignment bound to the constant. Each task has one arc in and one out, so a potential may be
// taken from all the arcs of a row or a column; with those of a cheapest assignment, none turns negative.
func (c *costs) reduceArcs() {
	if c.Arc == nil {
		return
	}
	const costly = 1 << 50
	arcs := make([][]int64, len(c.Arc))
	for i, row := range c.Arc {
		arcs[i] = slices.Clone(row)
		for j := range row {
			if c.Setup[i][j] == Barred {
				arcs[i][j] = costly
			}
		}
	}
	rows, columns := assign(arcs)
	for i := range arcs {
		c.Constant += rows[i] + columns[i]
		for j := range arcs {
			arcs[i][j] -= rows[i] + columns[j]
		}
	}
	c.Arc = arcs
}

// assign returns the potentials of a cheapest assignment, by shortest augmenting paths (Kuhn 1955).
func assign(cost [][]int64) (rows, columns []int64) {
	n := len(cost)
	rows, columns = make([]int64, n), make([]int64, n+1)
	owner := slices.Repeat([]int{-1}, n+1) // by column; the last is where a path starts
	for row := range n {
		distance, via, seen := slices.Repeat([]int64{Barred}, n), make([]int, n), make([]bool, n+1)
		at := n
		for owner[n] = row; owner[at] >= 0; {
			from := owner[at]
			seen[at] = true
			for j := range n {
				if reduced := cost[from][j] - rows[from] - columns[j]; !seen[j] && reduced < distance[j] {
					distance[j], via[j] = reduced, at
				}
			}
			next := nearest(distance, seen)
			step := distance[next]
			for j, isSeen := range seen {
				if isSeen {
					rows[owner[j]], columns[j] = rows[owner[j]]+step, columns[j]-step
				} else {
					distance[j] -= step
				}
			}
			at = next
		}
		for ; at != n; at = via[at] {
			owner[at] = owner[via[at]]
		}
	}
	return rows, columns[:n]
}

// nearest returns the first of the nearest columns that have not been seen.
func nearest(distance []int64, seen []bool) int {
	next := -1
	for j, own := range distance {
		if !seen[j] && (next < 0 || own < distance[next]) {
			next = j
		}
	}
	return next
}

func (t *Task) ramps(start int64) (cost int64) {
	for _, r := range t.Ramps {
		cost += r.Weight * max(r.Floor, start+r.Gap)
	}
	return cost
}

// startOf returns when a task can start right after another, which is n if there is none, or Barred.
func (c *costs) startOf(task, last int, free int64) int64 {
	t, n := &c.Tasks[task], len(c.Tasks)
	start := t.Release
	switch {
	case c.Setup != nil && c.Setup[last][task] == Barred:
		return Barred
	case c.Setup != nil && last == n:
		start = max(start, c.Setup[n][task])
	case c.Setup != nil:
		start = max(start, free+c.Setup[last][task])
	}
	if last < n {
		start = max(start, free+c.Lead[last][task])
	}
	if start > t.Deadline {
		return Barred
	}
	return start
}

// extend returns the label that places one more task, at a start.
func (c *costs) extend(from *label, task int, start int64) label {
	t := &c.Tasks[task]
	next := label{placed: from.placed.with(task), last: int32(task), free: start + t.Size, rate: from.rate - t.Slope}
	next.cost = from.cost + t.Slope*start + t.ramps(start)
	for _, pair := range c.Pairs[task] {
		if from.placed.has(pair.Other) {
			next.cost, next.rate = next.cost+pair.Weight*(start+pair.Gap), next.rate-pair.Weight
		}
	}
	if c.Arc != nil {
		next.cost += c.Arc[from.last][task]
	}
	return next
}

// bound returns the least cost of any order that goes on from a label, or Barred. The open tasks may include its last.
// None starts before the machine is free, and what they cost for starting later than that is never negative.
func (c *costs) bound(l *label, open []int) int64 {
	last := int(l.last)
	bound, load := l.cost+l.rate*l.free, int64(0)
	for _, k := range open {
		if t := &c.Tasks[k]; k != last {
			start := max(t.Release, l.free+c.Lead[last][k])
			if start > t.Deadline {
				return Barred
			}
			if bound, load = bound+t.ramps(start), load+t.Size; !c.slides {
				bound += t.Slope * (start - l.free)
			}
		}
	}
	if len(open) > 1 {
		return bound + c.Makespan*(l.free+load+c.leastTail)
	}
	start, n := l.free-c.Tasks[last].Size, len(c.Tasks)
	if c.Setup != nil {
		if c.Setup[last][n] == Barred || start > -c.Setup[last][n] {
			return Barred
		}
		bound += c.Arc[last][n]
	}
	return bound + c.Makespan*(start+c.Tasks[last].Tail)
}
