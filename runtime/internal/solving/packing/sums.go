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
	words, shift := size/64, uint(size%64)
	for k := len(s) - 1; k >= words; k-- {
		moved := s[k-words] << shift
		if k > words {
			moved |= s[k-words-1] >> (64 - shift)
		}
		s[k] |= moved
	}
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
