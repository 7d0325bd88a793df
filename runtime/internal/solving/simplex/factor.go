package simplex

// The basis is factored as L U, and each later exchange adds one factor in product form. So an earlier basis is had
// again by dropping the newest factors, which is what a tree needs. Rows and basic variables are both numbered by their
// place in the order of the pivots, in which L and U are triangles.

import "math/bits"

// triangle is an elimination for each place. It scales the entry there, and takes that times a vector from others.
type triangle struct {
	sparse
	scale  []float64
	active bitset // the places where that does anything
}

func (t *triangle) finish(scale []float64) {
	t.scale, t.active = scale, sized(t.active, words(len(scale)))
	clear(t.active)
	for k, factor := range scale {
		if factor != 1 || t.start[k] < t.start[k+1] {
			t.active.set(int32(k))
		}
	}
}

func (t *triangle) eliminate(v *vector, k int) {
	if x := v.value[k]; !isNoise(x) {
		x *= t.scale[k]
		v.value[k] = x
		v.add(&t.sparse, int32(k), -x)
	}
}

// ascend suits vectors whose entries come after their own place.
func (t *triangle) ascend(v *vector) {
	for w, left := range t.active {
		for v.marks[w]&left != 0 {
			bit := bits.TrailingZeros64(v.marks[w] & left)
			left &^= 1 << bit
			t.eliminate(v, w<<6+bit)
		}
	}
}

func (t *triangle) descend(v *vector) {
	for w := len(t.active) - 1; w >= 0; w-- {
		for left := t.active[w]; v.marks[w]&left != 0; {
			bit := bits.Len64(v.marks[w]&left) - 1
			left &^= 1 << bit
			t.eliminate(v, w<<6+bit)
		}
	}
}

// factor is the inverse of a basis.
type factor struct {
	lower, upper         triangle
	lowerRows, upperRows triangle
	rowAt, placeOf       []int32 // a row by its place, and the reverse
	scale                []float64

	updates sparse
	pivots  []entry // for each update, its place and 1 over its pivot
	users   int     // the LP, and its snapshots
}

func (f *factor) size() int { return len(f.lower.entries) + len(f.upper.entries) }

func (f *factor) keepUpdates(count int) {
	f.updates.truncate(count)
	f.pivots = f.pivots[:count]
}

// solve replaces a vector by the inverse of the basis times it.
func (f *factor) solve(v *vector) {
	f.lower.ascend(v)
	f.upper.descend(v)
	for k, p := range f.pivots {
		if x := v.value[p.index]; !isNoise(x) {
			v.value[p.index] = x * p.value
			v.add(&f.updates, int32(k), -x*p.value)
		}
	}
}

func (f *factor) solveTransposed(v *vector) {
	for k := len(f.pivots) - 1; k >= 0; k-- {
		p := f.pivots[k]
		if v.value[p.index] = (v.value[p.index] - f.updates.dot(v.value, int32(k))) * p.value; v.value[p.index] != 0 {
			v.marks.set(p.index)
		}
	}
	f.upperRows.ascend(v)
	f.lowerRows.descend(v)
}

// addColumn adds a multiple of a column, whose entries are by row, to a vector by place.
func (f *factor) addColumn(v *vector, column []entry, multiple float64) {
	for _, e := range column {
		at := f.placeOf[e.index]
		v.value[at] += multiple * e.value
		v.marks.set(at)
	}
}
