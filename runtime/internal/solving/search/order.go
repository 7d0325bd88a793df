package search

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// fading is the share of its activity that a literal keeps at each conflict.
const fading = 0.95

// order ranks what can be branched on by its part in recent conflicts, in a heap (VSIDS). An entry is a Boolean,
// under its own number, or a bound on the start of a resource's task, which has no Booleans to order it.
type order struct {
	activity []float64
	place    []int32 // where an entry stands in the heap, or absent or unranked
	last     []lit   // the side that a Boolean took last; a bound itself
	heap     []int32
	reward   float64

	splits []bool // by variable: whether its bounds get entries
	bounds map[lit]int32
	parked []parking // entries that were taken from the heap, and that no change will bring back
}

type parking struct{ entry, level int32 }

const (
	absent   = -1
	unranked = -2
)

func newOrder(s shape.Structure) order {
	vars := len(s.Boolean)
	o := order{activity: make([]float64, vars), place: slices.Repeat([]int32{unranked}, vars), last: make([]lit, vars), reward: 1}
	for v, isBoolean := range s.Boolean {
		if r := ref(2 * v); isBoolean && !s.Lower.IsFixed(r) && !s.IsAbsorbed(r) {
			o.last[v] = grid.Truth(r).Not()
			o.insert(int32(v))
		}
	}
	for _, c := range shape.Of[shape.Cumulative](s) {
		for k := 0; k < len(c.Tasks) && c.Across == nil; k++ {
			if o.splits == nil {
				o.splits, o.bounds = make([]bool, vars), map[lit]int32{}
			}
			o.splits[c.Tasks[k].Start.Ref.Var()] = true
		}
	}
	return o
}

func (o *order) bump(l lit) {
	entry := l.Ref.Var()
	if o.splits != nil && o.splits[entry] {
		entry = o.entryOf(l)
	}
	o.activity[entry] += o.reward
	if o.place[entry] >= 0 {
		o.rise(o.place[entry])
	}
}

func (o *order) entryOf(bound lit) int32 {
	if bound.Ref != bound.Ref.Plain() {
		bound = bound.Not()
	}
	entry, known := o.bounds[bound]
	if !known {
		entry = int32(len(o.place))
		o.bounds[bound], o.activity, o.place, o.last = entry, append(o.activity, 0), append(o.place, absent), append(o.last, bound)
		o.insert(entry)
	}
	return entry
}

func (o *order) decay() {
	const huge = 1e100
	if o.reward /= fading; o.reward > huge {
		for v := range o.activity {
			o.activity[v] /= huge
		}
		o.reward /= huge
	}
}

// release notes that a ref's bound is being undone.
func (o *order) release(r ref) {
	v := r.Var()
	if o.last[v] = grid.Truth(r); o.place[v] == absent {
		o.insert(v)
	}
}

// park keeps an entry out of the heap until a level is undone.
func (o *order) park(entry, level int32) { o.parked = append(o.parked, parking{entry, level}) }

func (o *order) unpark(level int32) {
	for len(o.parked) > 0 && o.parked[len(o.parked)-1].level > level {
		if entry := o.parked[len(o.parked)-1].entry; o.place[entry] == absent {
			o.insert(entry)
		}
		o.parked = o.parked[:len(o.parked)-1]
	}
}

func (o *order) insert(entry int32) {
	o.heap = append(o.heap, entry)
	o.rise(int32(len(o.heap) - 1))
}

// pop removes the most active entry.
func (o *order) pop() int32 {
	top, moved := o.heap[0], o.heap[len(o.heap)-1]
	o.heap, o.place[top] = o.heap[:len(o.heap)-1], absent
	size, at := int32(len(o.heap)), int32(0)
	if size == 0 {
		return top
	}
	for child := int32(1); child < size; child = 2*at + 1 {
		if child+1 < size && o.activity[o.heap[child+1]] > o.activity[o.heap[child]] {
			child++
		}
		if o.activity[o.heap[child]] <= o.activity[moved] {
			break
		}
		o.put(o.heap[child], at)
		at = child
	}
	o.put(moved, at)
	return top
}

func (o *order) rise(at int32) {
	entry := o.heap[at]
	for parent := (at - 1) / 2; at > 0 && o.activity[o.heap[parent]] < o.activity[entry]; parent = (at - 1) / 2 {
		o.put(o.heap[parent], at)
		at = parent
	}
	o.put(entry, at)
}

func (o *order) put(entry, at int32) { o.heap[at], o.place[entry] = entry, at }
