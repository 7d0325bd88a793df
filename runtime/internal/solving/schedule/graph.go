package schedule

import (
	"cmp"
	"math"
	"slices"
)

// graph is a plan in which each activity takes at most one machine, with its longest paths: each activity's head,
// from time zero to its start, and its tail, from there to the sink. It keeps the activities in topological order, so
// that a move updates only the heads after it and the tails before it.
type graph struct {
	*Shop
	modes  []int32
	nodes  []node
	first  []int32 // by machine
	order  []int32
	marked []bool
	moved  []int32
	work   int64
}

type node struct {
	head, tail   int64
	release      int64
	ahead        int64 // the distance to the next on its machine
	prev, next   int32
	place        int32
	preds, succs []link
	use          *use // nil with no machine
}

type link struct {
	other    int32
	distance int64
}

const (
	nobody = -1
	// noTail is the tail of an activity that does not lead to the sink.
	noTail = math.MinInt64 / 4
)

func newGraph(s *Shop) *graph {
	n := len(s.activities)
	g := &graph{Shop: s, nodes: make([]node, n), first: make([]int32, len(s.machines)), marked: make([]bool, n)}
	var links []link
	for _, a := range s.activities {
		links = append(links, make([]link, len(a.preds)+len(a.succs))...)
	}
	for k, a := range s.activities {
		g.nodes[k].preds, g.nodes[k].succs, links = links[:len(a.preds)], links[len(a.preds):][:len(a.succs)], links[len(a.preds)+len(a.succs):]
	}
	return g
}

func (g *graph) makespan() int64      { return g.nodes[g.sink].head }
func (g *graph) modeOf(k int32) *mode { return &g.activities[k].modes[g.modes[k]] }

func (g *graph) size(k int32) int64 {
	if u := g.nodes[k].use; u != nil {
		return u.trail - u.lead
	}
	return 0
}

// load takes the modes and the sequences of a plan. It returns false if they form a cycle.
func (g *graph) load(p plan) bool {
	g.modes = slices.Clone(p.modes)
	for k := range g.nodes {
		g.nodes[k].prev, g.nodes[k].next = nobody, nobody
		g.refresh(int32(k))
	}
	for machine, line := range g.linesOf(p) {
		g.first[machine] = nobody
		for _, e := range slices.Backward(line) {
			g.link(e.activity, nobody)
		}
	}
	if !g.sort(p) {
		return false
	}
	g.update(0, len(g.order)-1)
	return true
}

func (g *graph) sort(p plan) bool {
	waiting := make([]int, len(g.nodes))
	g.order = g.order[:0]
	release := func(k int32) {
		if waiting[k]--; waiting[k] == 0 {
			g.order = append(g.order, k)
		}
	}
	for k, n := range g.nodes {
		if waiting[k] = len(n.preds) + 1; n.prev != nobody {
			waiting[k]++
		}
		release(int32(k))
	}
	slices.SortStableFunc(g.order, func(a, b int32) int { return cmp.Compare(p.starts[a], p.starts[b]) })
	for at := 0; at < len(g.order); at++ {
		n := &g.nodes[g.order[at]]
		for _, l := range n.succs {
			release(l.other)
		}
		if n.place = int32(at); n.next != nobody {
			release(n.next)
		}
	}
	g.work += int64(60 * len(g.nodes))
	return len(g.order) == len(g.nodes)
}

// refresh reads an activity's machine and distances from its mode and those of its neighbours.
func (g *graph) refresh(k int32) {
	a, m, n := &g.activities[k], g.modeOf(k), &g.nodes[k]
	if n.release, n.use = m.release, nil; len(m.uses) > 0 {
		n.use = &m.uses[0]
	}
	for i, l := range a.preds {
		n.preds[i] = link{l.other, l.distance(g.modeOf(l.other), m)}
	}
	for i, l := range a.succs {
		n.succs[i] = link{l.other, l.distance(m, g.modeOf(l.other))}
	}
}

func (g *graph) join(machine, before, after int32) {
	if after != nobody {
		g.nodes[after].prev = before
	}
	if before == nobody {
		g.first[machine] = after
	} else if g.nodes[before].next = after; after != nobody {
		g.nodes[before].ahead = g.distance(g.nodes[before].use, g.nodes[after].use)
	}
}

// link puts an activity on its machine, after another or first.
func (g *graph) link(k, before int32) {
	machine := g.nodes[k].use.machine
	after := g.first[machine]
	if before != nobody {
		after = g.nodes[before].next
	}
	g.join(machine, before, k)
	g.join(machine, k, after)
}

func (g *graph) relink(k, mode, before int32) {
	n := &g.nodes[k]
	if g.join(n.use.machine, n.prev, n.next); mode != g.modes[k] {
		g.modes[k] = mode
		g.refresh(k)
		for _, l := range slices.Concat(n.preds, n.succs) {
			g.refresh(l.other)
		}
	}
	g.link(k, before)
}

// move gives an activity a mode and a place after another. If that makes a cycle, it changes nothing and returns false.
func (g *graph) move(k, mode, before int32) bool {
	n := &g.nodes[k]
	oldMode, oldPrev, oldNext := g.modes[k], n.prev, n.next
	g.relink(k, mode, before)
	from, to, ok := int(n.place), int(n.place), true
	if n.prev != nobody && g.nodes[n.prev].place > n.place {
		to = int(g.nodes[n.prev].place)
		ok = g.reorder(from, to, 1)
	} else if n.next != nobody && g.nodes[n.next].place < n.place {
		from = int(g.nodes[n.next].place)
		ok = g.reorder(to, from, -1)
	}
	if !ok {
		g.relink(k, oldMode, oldPrev)
		return false
	}
	if oldNext != nobody {
		from = min(from, int(g.nodes[oldNext].place))
	}
	if oldPrev != nobody {
		to = max(to, int(g.nodes[oldPrev].place))
	}
	g.update(from, to)
	return true
}

// reorder carries the activity at one place past another place, with all between that must follow it, or, going
// backwards, precede it. It returns false if the one at the other place is among those.
func (g *graph) reorder(from, to, step int) bool {
	g.moved = append(g.moved[:0], g.order[from])
	g.marked[g.order[from]] = true
	for at := from + step; at != to+step; at += step {
		k := g.order[at]
		links, neighbour := g.nodes[k].preds, g.nodes[k].prev
		if step < 0 {
			links, neighbour = g.nodes[k].succs, g.nodes[k].next
		}
		isTied := neighbour != nobody && g.marked[neighbour]
		for i := 0; i < len(links) && !isTied; i++ {
			isTied = g.marked[links[i].other]
		}
		if isTied {
			g.marked[k], g.moved = true, append(g.moved, k)
		}
	}
	ok, free := !g.marked[g.order[to]], from
	put := func(k int32) { g.order[free], g.nodes[k].place, free = k, int32(free), free+step }
	for at := from; at != to+step && ok; at += step {
		if k := g.order[at]; !g.marked[k] {
			put(k)
		}
	}
	for _, k := range g.moved {
		if g.marked[k] = false; ok {
			put(k)
		}
	}
	g.work += int64(3 * (to - from) * step)
	return ok
}

// update works out the heads from one place on, and the tails from another back.
func (g *graph) update(from, to int) {
	nodes := g.nodes
	for _, k := range g.order[from:] {
		n := &nodes[k]
		head := g.jobHead(n)
		if n.prev != nobody {
			head = max(head, nodes[n.prev].head+nodes[n.prev].ahead)
		}
		n.head = head
	}
	for _, k := range slices.Backward(g.order[:to+1]) {
		n := &nodes[k]
		tail := g.jobTail(n)
		if n.next != nobody {
			tail = max(tail, n.ahead+nodes[n.next].tail)
		}
		if n.tail = tail; k == g.sink {
			n.tail = 0
		}
	}
	g.work += int64(2 * (len(g.order) - from + to))
}

func (g *graph) jobHead(n *node) int64 {
	head := n.release
	for _, l := range n.preds {
		head = max(head, g.nodes[l.other].head+l.distance)
	}
	return head
}

func (g *graph) jobTail(n *node) int64 {
	tail := int64(noTail)
	for _, l := range n.succs {
		tail = max(tail, l.distance+g.nodes[l.other].tail)
	}
	return tail
}

func (g *graph) store(p *plan) {
	p.modes, p.starts = append(p.modes[:0], g.modes...), p.starts[:0]
	for k := range g.nodes {
		p.starts = append(p.starts, g.nodes[k].head)
	}
}
