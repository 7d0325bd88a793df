package propagator

import (
	"math"

	"gdpl/runtime/internal/solving/grid"
)

// network keeps times that satisfy its arcs, and a flow that shows them to be the cheapest: each node takes in its
// cost, and only tight arcs carry flow. Arcs come and go, and shortest paths restore both conditions. It holds only
// the arcs that have been violated lately, so its work follows what moved.
type network struct {
	arcs []flowArc // the first are the bounds: from zero to each node and back
	at   [][]int32 // by node: its arcs, in or out
	time []int64
	work int64

	distance []int64
	via      []int32 // by node: the arc by which it was reached
	reached  []int32
	queue    []visit // a heap
	level    []int32 // the nodes as near as the one being visited, which need none
	next     int     // of those
}

type flowArc struct {
	tension
	flow int64
}

type visit struct {
	distance int64
	node     int32
}

const unreached = math.MaxInt64

func (n *network) slack(e *tension) int64 { return n.time[e.to] - n.time[e.from] - e.gap }

// reset puts each node at the bound that its cost prefers.
func (n *network) reset(costs []int64, bounds grid.Box) {
	size := len(costs)
	*n = network{at: make([][]int32, size), time: make([]int64, size), distance: make([]int64, size), via: make([]int32, size)}
	for v := range int32(size) {
		if n.distance[v] = unreached; v == 0 {
			continue
		}
		if n.time[v] = int64(bounds[2*v]); costs[v] < 0 {
			n.time[v] = -int64(bounds[2*v+1])
		}
		n.add(flowArc{tension{from: 0, to: v, gap: int64(bounds[2*v])}, max(costs[v], 0)})
		n.add(flowArc{tension{from: v, to: 0, gap: int64(bounds[2*v+1])}, max(-costs[v], 0)})
	}
	n.work = int64(20 * size)
}

func (n *network) add(a flowArc) {
	id := int32(len(n.arcs))
	n.arcs, n.at[a.from], n.at[a.to] = append(n.arcs, a), append(n.at[a.from], id), append(n.at[a.to], id)
}

// keep drops the arcs whose conditions no longer hold, and sends their flow another way. Slack arcs go too.
func (n *network) keep(bounds grid.Box) {
	fixed := 2 * (len(n.time) - 1)
	var stranded []flowArc
	kept := n.arcs[:fixed]
	for _, a := range n.arcs[fixed:] {
		switch wanted := bounds.Holds(a.when); {
		case wanted && n.slack(&a.tension) == 0:
			kept = append(kept, a)
		case !wanted && a.flow > 0:
			stranded = append(stranded, a)
		}
	}
	if n.work += int64(2 * len(n.arcs)); len(kept) == len(n.arcs) {
		return
	}
	n.arcs = kept[:fixed]
	for v := 1; v < len(n.at); v++ {
		n.at[v] = n.at[v][:2]
	}
	n.at[0] = n.at[0][:fixed]
	for _, a := range kept[fixed:] {
		n.add(a)
	}
	for _, a := range stranded {
		for a.flow > 0 {
			n.tighten(a.from, a.to, unreached)
			a.flow -= n.send(a.from, a.to, a.flow)
		}
	}
}

// enforce adds an arc that the times violate. It returns false if that closes a cycle of positive length, and then
// names the conditions on it and leaves the arc out.
func (n *network) enforce(e tension, because func(grid.Lit)) bool {
	added := flowArc{tension: e}
	for n.slack(&e) < 0 && n.tighten(e.to, e.from, -n.slack(&e)) {
		sent := n.send(e.to, e.from, unreached)
		if sent == unreached {
			because(e.when)
			for v := e.from; v != e.to; v = n.arcs[n.via[v]].from {
				because(n.arcs[n.via[v]].when)
			}
			for added.flow > 0 {
				n.tighten(e.from, e.to, unreached)
				added.flow -= n.send(e.from, e.to, added.flow)
			}
			return false
		}
		added.flow += sent
	}
	n.add(added)
	return true
}

// tighten raises a node, and all that must or can at no cost rise with it, by at most a limit. It stops sooner, and
// returns true, when the target would have to rise too: via then holds a path of tight arcs to it (Dijkstra).
func (n *network) tighten(source, target int32, limit int64) (met bool) {
	n.queue, n.reached, n.level, n.next = n.queue[:0], n.reached[:0], n.level[:0], 0
	n.reach(source, 0, 0, -1)
	for len(n.level)+len(n.queue) > 0 {
		top := n.pop()
		if met = n.distance[target] <= top.distance; met || top.distance >= limit {
			met, limit = met && top.distance < limit, min(limit, top.distance)
			break
		}
		if top.distance > n.distance[top.node] {
			continue
		}
		n.work += int64(2*len(n.at[top.node]) + 4)
		for _, id := range n.at[top.node] {
			if a := &n.arcs[id]; a.from != top.node {
				if a.flow > 0 && top.distance < n.distance[a.from] {
					n.reach(a.from, top.distance, 0, id)
				}
			} else if slack := n.slack(&a.tension); top.distance+slack < min(limit, n.distance[target], n.distance[a.to]) {
				n.reach(a.to, top.distance, slack, id)
			}
		}
	}
	for _, v := range n.reached {
		n.time[v], n.distance[v] = n.time[v]+max(0, limit-n.distance[v]), unreached
	}
	return met
}

// reach notes a shorter way to a node, which is so much further than the node being visited.
func (n *network) reach(v int32, from, further int64, via int32) {
	if n.distance[v] == unreached {
		n.reached = append(n.reached, v)
	}
	distance := from + further
	if n.distance[v], n.via[v] = distance, via; further == 0 {
		n.level = append(n.level, v)
		return
	}
	n.queue = append(n.queue, visit{})
	at := len(n.queue) - 1
	for ; at > 0 && n.queue[(at-1)/2].distance > distance; at = (at - 1) / 2 {
		n.queue[at] = n.queue[(at-1)/2]
	}
	n.queue[at], n.work = visit{distance, v}, n.work+4
}

func (n *network) pop() visit {
	if len(n.level) > 0 {
		v := n.level[n.next]
		if n.next++; n.next == len(n.level) {
			n.level, n.next = n.level[:0], 0
		}
		return visit{n.distance[v], v}
	}
	top, moved := n.queue[0], n.queue[len(n.queue)-1]
	n.queue = n.queue[:len(n.queue)-1]
	at := 0
	for child := 1; child < len(n.queue); child = 2*at + 1 {
		if child+1 < len(n.queue) && n.queue[child+1].distance < n.queue[child].distance {
			child++
		}
		if n.queue[child].distance >= moved.distance {
			break
		}
		n.queue[at], at = n.queue[child], child
	}
	if len(n.queue) > 0 {
		n.queue[at] = moved
	}
	return top
}

// send moves as much flow as it can, up to an amount, along the path that tighten found. Only the arcs that the path
// takes backwards limit it. If nothing does, nothing is sent and the result is unreached.
func (n *network) send(source, target int32, amount int64) int64 {
	for v := target; v != source; {
		a := &n.arcs[n.via[v]]
		if a.to == v {
			v = a.from
		} else {
			v, amount = a.to, min(amount, a.flow)
		}
	}
	for v := target; v != source && amount != unreached; {
		a := &n.arcs[n.via[v]]
		if a.to == v {
			v, a.flow = a.from, a.flow+amount
		} else {
			v, a.flow = a.to, a.flow-amount
		}
	}
	return amount
}
