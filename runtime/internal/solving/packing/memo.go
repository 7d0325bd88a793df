package packing

// The memo starts small, since most boxes are decided at once, and stops growing at 48 MB.
const (
	smallestMemo = 1 << 8
	largestMemo  = 1 << 21
)

// key identifies a state by two independent sums of random numbers.
type key struct{ a, b uint64 }

func keyOf(seed uint64) key { return key{mix(2 * seed), mix(2*seed + 1)} }

func (k key) plus(other key, times int) key {
	return key{k.a + other.a*uint64(times), k.b + other.b*uint64(times)}
}

// mix is the SplitMix64 finaliser.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// failure is a state that has no completion from this time on, by items wider than narrowest.
type failure struct {
	key             key
	time, narrowest int32
}

// memo remembers failures. A new one overwrites whatever stands in its place.
type memo struct {
	table  []failure
	stored int
}

func (m *memo) slot(k key) *failure { return &m.table[k.a>>20&uint64(len(m.table)-1)] }

// rulesOut reports whether a state failed before, with at least as much time and freedom.
func (m *memo) rulesOut(f failure) bool {
	if m.table == nil {
		return false
	}
	known := m.slot(f.key)
	return known.key == f.key && known.time <= f.time && known.narrowest <= f.narrowest
}

func (m *memo) store(f failure) {
	if m.stored++; 2*m.stored > len(m.table) && len(m.table) < largestMemo {
		old := m.table
		m.table = make([]failure, max(smallestMemo, 2*len(old)))
		for _, known := range old {
			if known.key != (key{}) {
				*m.slot(known.key) = known
			}
		}
	}
	*m.slot(f.key) = f
}
