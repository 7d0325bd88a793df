package search

import "gdpl/runtime/internal/solving/grid"

// fading is the share of its activity that a variable keeps at each conflict.
const fading = 0.95

// order ranks the two-valued variables by their part in recent conflicts, in a heap.
type order struct {
	activity []float64 // by variable
	place    []int32   // by variable: where it stands in the heap, or absent or unranked
	last     []lit     // by variable: the side that it took last
	heap     []int32
	reward   float64
}

const (
	absent   = -1
	unranked = -2
)

func newOrder(m *grid.Model) order {
	vars := len(m.Lower) / 2
	o := order{activity: make([]float64, vars), place: make([]int32, vars), last: make([]lit, vars), reward: 1}
	for v := range vars {
		r := ref(2 * v)
		if o.place[v] = unranked; m.Upper(r)-m.Lower[r] == 1 {
			o.last[v] = grid.AtMost(r, m.Lower[r])
			o.insert(int32(v))
		}
	}
	return o
}

func (o *order) bump(l lit) {
	v := l.Ref.Var()
	o.activity[v] += o.reward
	if o.place[v] >= 0 {
		o.rise(o.place[v])
	}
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

// release notes that a variable is no longer held at a bound.
func (o *order) release(r ref, value int32) {
	v := r.Var()
	if o.last[v] = (lit{Ref: r, Min: value}); o.place[v] == absent {
		o.insert(v)
	}
}

func (o *order) insert(v int32) {
	o.heap = append(o.heap, v)
	o.rise(int32(len(o.heap) - 1))
}

// pop removes the most active variable.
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
	v := o.heap[at]
	for parent := (at - 1) / 2; at > 0 && o.activity[o.heap[parent]] < o.activity[v]; parent = (at - 1) / 2 {
		o.put(o.heap[parent], at)
		at = parent
	}
	o.put(v, at)
}

func (o *order) put(v, at int32) { o.heap[at], o.place[v] = v, at }
