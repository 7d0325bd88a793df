package packing

import "math/bits"

// widestSums is the largest capacity for which subset sums and knapsacks are tabulated.
const widestSums = 1 << 14

// sums is the set of totals that subsets of some sizes reach, up to a capacity.
type sums []uint64

func newSums(capacity int) sums {
	s := make(sums, capacity/64+1)
	s.reset()
	return s
}

func (s sums) reset() {
	clear(s)
	s[0] = 1
}

func (s sums) add(size int) {
	for k := len(s) - 1; k >= size/64; k-- {
		s[k] |= s.shifted(k, size)
	}
}

// addEither adds an item that has one of two sizes.
func (s sums) addEither(size, other int) {
	if other == 0 {
		s.add(size)
		return
	}
	for k := len(s) - 1; k >= 0; k-- {
		s[k] |= s.shifted(k, size) | s.shifted(k, other)
	}
}

// shifted returns a word of the set as it would be with a size added to every total.
func (s sums) shifted(k, size int) (word uint64) {
	words, shift := size/64, uint(size%64)
	if k >= words {
		word = s[k-words] << shift
	}
	if k > words {
		word |= s[k-words-1] >> (64 - shift)
	}
	return word
}

func (s sums) has(total int) bool { return s[total/64]>>(total%64)&1 == 1 }

// most returns the largest total within a limit.
func (s sums) most(limit int) int {
	k := limit / 64
	word := s[k] & (1<<(limit%64)<<1 - 1)
	for word == 0 {
		k--
		word = s[k]
	}
	return k*64 + bits.Len64(word) - 1
}
