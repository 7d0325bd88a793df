package branch

import (
	"container/heap"
	"math"
	"sync"
	"sync/atomic"

	"gdpl/runtime/internal/solving/mirror"
	"gdpl/runtime/internal/solving/simplex"
)

// mostPooled is roughly the memory, in bytes, past which the trees take the newest parts with high bounds, which soon end.
const mostPooled = 200 << 20

// part is a node that any tree of the same problem can take up.
type part struct {
	child
	path  []Bounds // its parent's bounds
	start simplex.Start
	share float64 // of the whole tree
}

func (p *part) size() int { return 100 + 24*len(p.path) + p.start.Size() }

// Pool holds the open parts of one search, for any number of trees. Every solution, or an image of it, lies in an open part, in one that a
// tree has taken, or in one that is done with.
type Pool struct {
	mirrors []mirror.Swap

	mutex        sync.Mutex
	open         parts
	taken        map[*Tree]float64 // the bound of each tree's part
	lowest       float64           // of the bounds of the parts that are done with
	done         float64
	nodes, bytes int

	isWanted atomic.Bool // a tree has found nothing to take
}

// NewPool starts with the whole problem. With mirrors, the problem must hold all the images of the solutions that matter.
func NewPool(mirrors ...mirror.Swap) *Pool {
	whole := &part{child: child{Bounds: Bounds{Col: -1}, bound: math.Inf(-1)}, share: 1}
	return &Pool{mirrors: mirrors, open: parts{whole}, taken: map[*Tree]float64{}, lowest: math.Inf(1), bytes: whole.size()}
}

// Standing is how far a search has come.
type Standing struct {
	Bound       float64 // no solution is below it
	Progress    float64 // the share that is done with, taking the children of a node for equals
	Nodes       int
	IsExhausted bool
}

// Standing leaves out what the trees have done since they took their parts.
func (p *Pool) Standing() Standing {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	s := Standing{p.lowest, p.done, p.nodes, len(p.open)+len(p.taken) == 0}
	if len(p.open) > 0 {
		s.Bound = min(s.Bound, p.open[0].bound)
	}
	for _, bound := range p.taken {
		s.Bound = min(s.Bound, bound)
	}
	return s
}

// take returns the open part with the least bound, or nil.
func (p *Pool) take(t *Tree) *part {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.isWanted.Store(len(p.open) == 0); len(p.open) == 0 {
		return nil
	}
	at := 0
	if p.bytes > mostPooled {
		at = len(p.open) - 1
	}
	next := heap.Remove(&p.open, at).(*part)
	p.taken[t], p.bytes = next.bound, p.bytes-next.size()
	return next
}

// giveBack takes what is left of a tree's part, and the record of the rest.
func (p *Pool) giveBack(t *Tree, left []*part) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, next := range left {
		heap.Push(&p.open, next)
		p.bytes += next.size()
	}
	delete(p.taken, t)
	p.isWanted.Store(false)
	p.nodes, t.told = p.nodes+t.Nodes-t.told, t.Nodes
	p.lowest, p.done, t.done = min(p.lowest, t.lowest), p.done+t.done, 0
}

// parts is a heap.
type parts []*part

func (h parts) Len() int           { return len(h) }
func (h parts) Less(a, b int) bool { return h[a].bound < h[b].bound }
func (h parts) Swap(a, b int)      { h[a], h[b] = h[b], h[a] }
func (h *parts) Push(p any)        { *h = append(*h, p.(*part)) }

func (h *parts) Pop() any {
	at := len(*h) - 1
	last := (*h)[at]
	(*h)[at], *h = nil, (*h)[:at]
	return last
}
