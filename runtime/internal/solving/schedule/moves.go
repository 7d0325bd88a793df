package schedule

import "math"

// longestShift bounds how many activities one may pass, since judging a move takes as many steps.
const longestShift = 24

// offerShifts offers the moves within a block that change its first or its last activity.
func (t *tabu) offerShifts(block []int32) {
	last := len(block) - 1
	for i := max(0, last-longestShift); i < last; i++ {
		if t.offerForward(block[i:]); i+1 < last {
			t.offerBackward(block[i:])
		}
	}
	for j := 1; j < min(last, longestShift); j++ {
		if t.offerBackward(block[:j+1]); j > 1 {
			t.offerForward(block[:j+1])
		}
	}
}

// offerForward offers to move the first of a run of activities past the rest. A path from one of its successors to
// the last would make a cycle, and that successor's tail would show it.
func (t *tabu) offerForward(run []int32) {
	k, last := run[0], run[len(run)-1]
	for _, l := range t.nodes[k].succs {
		if l.other == last || t.nodes[l.other].tail-t.size(l.other) >= t.nodes[last].tail {
			return
		}
	}
	isForbidden := false
	for _, other := range run[1:] {
		isForbidden = isForbidden || *t.until(other, k) > t.steps
	}
	t.segment = append(append(t.segment[:0], run[1:]...), k)
	t.offer(candidate{activity: k, mode: t.modes[k], before: last, estimate: t.estimate(t.nodes[k].prev, t.nodes[last].next)}, isForbidden)
}

// offerBackward offers to move the last of a run of activities before the rest.
func (t *tabu) offerBackward(run []int32) {
	first, k := run[0], run[len(run)-1]
	for _, l := range t.nodes[k].preds {
		if l.other == first || t.nodes[l.other].head >= t.nodes[first].head+t.size(first) {
			return
		}
	}
	isForbidden := false
	for _, other := range run[:len(run)-1] {
		isForbidden = isForbidden || *t.until(k, other) > t.steps
	}
	before := t.nodes[first].prev
	t.segment = append(append(t.segment[:0], k), run[:len(run)-1]...)
	t.offer(candidate{activity: k, mode: t.modes[k], before: before, estimate: t.estimate(before, t.nodes[k].next)}, isForbidden)
}

// estimate returns the longest path through the segment, if it stood between two activities.
func (t *tabu) estimate(before, after int32) (longest int64) {
	t.heads = t.heads[:0]
	var previous *use
	time := int64(0)
	if before != nobody {
		previous, time = t.nodes[before].use, t.nodes[before].head
	}
	for _, k := range t.segment {
		n := &t.nodes[k]
		head := t.jobHead(n)
		if previous != nil {
			head = max(head, time+t.distance(previous, n.use))
		}
		previous, time, t.heads = n.use, head, append(t.heads, head)
		longest = max(longest, head+t.jobTail(n))
	}
	if after != nobody {
		longest = max(longest, time+t.distance(previous, t.nodes[after].use)+t.nodes[after].tail)
	}
	t.work += int64(5*len(t.segment) + 10)
	return longest
}

// offerMode offers the best place for an activity in another mode: after all that may precede it, and before all that
// may follow it.
func (t *tabu) offerMode(k, mode int32) {
	a := &t.activities[k]
	m := &a.modes[mode]
	own, head, tail := &m.uses[0], m.release, int64(noTail)
	followersFrom, leadersFrom := int64(math.MaxInt64), int64(math.MaxInt64) // in heads, and in tails
	for _, l := range a.preds {
		head = max(head, t.nodes[l.other].head+l.distance(t.modeOf(l.other), m))
		leadersFrom = min(leadersFrom, t.nodes[l.other].tail)
	}
	for _, l := range a.succs {
		tail = max(tail, l.distance(m, t.modeOf(l.other))+t.nodes[l.other].tail)
		followersFrom = min(followersFrom, t.nodes[l.other].head)
	}
	best := candidate{activity: k, mode: mode, estimate: math.MaxInt64}
	for before, after := int32(nobody), t.first[own.machine]; before == nobody || t.nodes[before].head < followersFrom; before, after = after, t.nodes[after].next {
		if t.work += 3; after == k {
			if after = t.nodes[k].next; after != nobody && t.nodes[after].tail >= leadersFrom {
				continue
			}
		}
		if after == nobody || t.nodes[after].tail < leadersFrom {
			ownHead, ownTail := head, tail
			if before != nobody {
				ownHead = max(head, t.nodes[before].head+t.distance(t.nodes[before].use, own))
			}
			if after != nobody {
				ownTail = max(tail, t.distance(own, t.nodes[after].use)+t.nodes[after].tail)
			}
			if ownHead+ownTail < best.estimate {
				best.before, best.estimate = before, ownHead+ownTail
			}
		}
		if after == nobody {
			break
		}
	}
	if best.estimate < math.MaxInt64 {
		t.offer(best, t.left[k][mode] > t.steps)
	}
}
