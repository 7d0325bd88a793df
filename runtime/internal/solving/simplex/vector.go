package simplex

import (
	"math"
	"math/bits"
	"slices"
)

// tiny is the size below which an entry of a solution is rounding noise.
const tiny = 1e-13

// bitset is a set of small numbers.
type bitset []uint64

func words(count int) int { return (count + 63) / 64 }

func (b bitset) set(i int32)   { b[i>>6] |= 1 << (i & 63) }
func (b bitset) unset(i int32) { b[i>>6] &^= 1 << (i & 63) }

func (b bitset) has(i int32) bool { return b[i>>6]&(1<<(i&63)) != 0 }

// all goes through the members in order.
func (b bitset) all(yield func(int32) bool) {
	for w, word := range b {
		for ; word != 0; word &= word - 1 {
			if !yield(int32(w<<6 + bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}

// vector is dense, with a mark on each entry that may not be 0. So work on it follows those entries, in order.
type vector struct {
	value []float64
	marks bitset
}

func newVector(length int) vector {
	return vector{make([]float64, length), make(bitset, words(length))}
}

func (v *vector) put(i int32, value float64) {
	v.value[i] = value
	v.marks.set(i)
}

func (v *vector) clear() {
	for i := range v.marks.all {
		v.value[i] = 0
	}
	clear(v.marks)
}

// add adds a multiple of a sparse vector.
func (v *vector) add(s *sparse, k int32, multiple float64) {
	dense, marks := v.value, v.marks
	for _, e := range s.at(k) {
		dense[e.index] += multiple * e.value
		marks.set(e.index)
	}
}

type entry struct {
	index int32
	value float64
}

// sparse is a list of sparse vectors. Vector k has the entries from start[k] up to start[k+1].
type sparse struct {
	start   []int32
	entries []entry
}

func (s *sparse) truncate(count int) {
	if s.start == nil {
		s.start = []int32{0}
	}
	s.start, s.entries = s.start[:count+1], s.entries[:s.start[count]]
}

func (s *sparse) add(index int32, value float64) { s.entries = append(s.entries, entry{index, value}) }

// end closes the vector that has been added to.
func (s *sparse) end() { s.start = append(s.start, int32(len(s.entries))) }

func (s *sparse) at(k int32) []entry { return s.entries[s.start[k]:s.start[k+1]] }

func (s *sparse) dot(dense []float64, k int32) (sum float64) {
	for _, e := range s.at(k) {
		sum += dense[e.index] * e.value
	}
	return sum
}

// transpose makes so many vectors of the entries of another list.
func (s *sparse) transpose(from *sparse, count int) {
	s.start, s.entries = sized(s.start, count+2), sized(s.entries, len(from.entries))
	clear(s.start)
	for _, e := range from.entries {
		s.start[e.index+2]++
	}
	for i := 2; i < len(s.start); i++ {
		s.start[i] += s.start[i-1]
	}
	for k := range int32(len(from.start) - 1) {
		for _, e := range from.at(k) {
			s.entries[s.start[e.index+1]] = entry{k, e.value}
			s.start[e.index+1]++
		}
	}
	s.start = s.start[:count+1]
}

func sized[T any](list []T, length int) []T { return slices.Grow(list[:0], length)[:length] }

func isNoise(value float64) bool { return math.Abs(value) <= tiny }
