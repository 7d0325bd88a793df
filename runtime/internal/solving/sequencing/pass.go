package sequencing

import (
	"cmp"
	"math/bits"
	"slices"
)

// label is one way to place a set of tasks.
type label struct {
	placed      set
	free        int64 // when the machine is
	cost, bound int64
	rate        int64 // by which the cost grows if the tasks that are left start a step later
	last        int32
	parent      int32 // in the layer before
	twin        int32 // the label before it with the same state, or -1
}

func byBound(a, b label) int {
	return cmp.Or(cmp.Compare(a.bound, b.bound), cmp.Compare(a.free, b.free))
}

// step is what is kept of a label once it has been extended.
type step struct{ last, parent int32 }

// pass builds one layer of labels from another, each with one more task placed.
type pass struct {
	*costs
	width         int
	ceiling       int64
	dropped       int64 // the least bound of a label that was dropped for lack of room
	limit         int64 // the bound from which this layer has no room
	history       [][]step
	current, next []label
	extended      int
	table         []int32 // by the hash of a state: its latest label, plus 1
	open          []int
	work          int64
}

// crowding is how many times the width a layer may hold while it is built.
const crowding = 3

func newPass(c *costs, width int) *pass {
	first := label{cost: c.Constant, rate: c.rate, last: int32(len(c.Tasks))}
	return &pass{costs: c, width: width, dropped: Barred, limit: Barred, current: []label{first}, table: make([]int32, 1<<8)}
}

// run reports whether the pass has ended. The current labels are then whole orders.
func (p *pass) run(work int64) bool {
	for len(p.history) < len(p.Tasks) && len(p.current) > 0 {
		for ; p.extended < len(p.current); p.extended++ {
			if p.work >= work {
				return false
			}
			p.branch(int32(p.extended))
		}
		steps := make([]step, len(p.current))
		for k, l := range p.current {
			steps[k] = step{l.last, l.parent}
		}
		p.trim()
		p.history, p.current, p.next, p.extended, p.limit = append(p.history, steps), p.next, p.current[:0], 0, Barred
		p.rehash()
	}
	return true
}

func (p *pass) branch(parent int32) {
	from := &p.current[parent]
	p.open = from.placed.others(len(p.Tasks), p.open[:0])
	p.work += int64(2*len(p.open) + 10)
	for _, task := range p.open {
		if !from.placed.covers(p.after[task]) {
			continue
		}
		start := p.startOf(task, int(from.last), from.free)
		if start == Barred {
			continue
		}
		l := p.extend(from, task, start)
		l.parent, l.bound = parent, p.bound(&l, p.open)
		switch p.work += int64(len(p.open) + len(p.Pairs[task]) + 8); {
		case l.bound > p.ceiling:
		case l.bound >= p.limit:
			p.dropped = min(p.dropped, l.bound)
		default:
			p.add(l)
		}
	}
}

// slot returns the place in the table for a label's state.
func (p *pass) slot(l *label) *int32 {
	hash := l.placed[0]*0x9e3779b97f4a7c15 ^ bits.RotateLeft64(l.placed[1]*0xbf58476d1ce4e5b9, 31)
	if p.hasMemory {
		hash += uint64(l.last) * 0xd6e8feb86659fd93
	}
	hash = (hash ^ hash>>32) * 0x94d049bb133111eb
	for at := int(hash >> 33); ; at++ {
		slot := &p.table[at&(len(p.table)-1)]
		if *slot == 0 || p.next[*slot-1].placed == l.placed && (!p.hasMemory || p.next[*slot-1].last == l.last) {
			return slot
		}
	}
}

// beats reports whether one label of a state does as well as another on every way to go on. If tasks slide, the rest
// of an order moves with the time at which the machine is free.
func (p *pass) beats(a, b *label) bool {
	switch {
	case len(p.history)+1 == len(p.Tasks):
		return a.bound <= b.bound
	case p.slides:
		return a.free <= b.free && a.cost+a.rate*a.free <= b.cost+b.rate*b.free
	}
	return a.free <= b.free && a.cost <= b.cost
}

func (p *pass) add(l label) {
	slot := p.slot(&l)
	p.work += 20
	for at := *slot - 1; at >= 0; at = p.next[at].twin {
		switch known := &p.next[at]; {
		case known.bound == Barred:
		case p.beats(known, &l):
			return
		case p.beats(&l, known):
			known.bound = Barred
		}
	}
	if latest := *slot - 1; latest >= 0 && p.next[latest].bound == Barred {
		l.twin = p.next[latest].twin
		p.next[latest] = l
		return
	}
	l.twin = *slot - 1
	p.next = append(p.next, l)
	if *slot = int32(len(p.next)); len(p.next) >= crowding*p.width {
		p.trim()
		p.rehash()
	} else if 2*len(p.next) > len(p.table) {
		p.table = make([]int32, 4*len(p.table))
		p.rehash()
	}
}

// trim keeps the most promising of the next labels.
func (p *pass) trim() {
	if p.next = slices.DeleteFunc(p.next, func(l label) bool { return l.bound > p.ceiling }); len(p.next) <= p.width {
		return
	}
	slices.SortFunc(p.next, byBound)
	p.work += int64(len(p.next) * 4 * bits.Len(uint(len(p.next))))
	p.limit = p.next[p.width].bound
	p.dropped, p.next = min(p.dropped, p.limit), p.next[:p.width]
}

func (p *pass) rehash() {
	clear(p.table)
	for k := range p.next {
		slot := p.slot(&p.next[k])
		p.next[k].twin, *slot = *slot-1, int32(k+1)
	}
	p.work += int64(len(p.table)/16 + 10*len(p.next))
}

func (p *pass) orderOf(l label) []Placement {
	order, at := make([]Placement, len(p.Tasks)), step{l.last, l.parent}
	for k := range slices.Backward(order) {
		order[k].Task, at = int(at.last), p.history[k][at.parent]
	}
	last, free := len(order), int64(0)
	for k, placed := range order {
		order[k].Start = p.startOf(placed.Task, last, free)
		last, free = placed.Task, order[k].Start+p.Tasks[placed.Task].Size
	}
	return order
}
