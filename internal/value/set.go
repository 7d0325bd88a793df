package value

import (
	"hash/maphash"
	"math"
	"math/bits"
	"slices"

	"gdpl/internal/label"
)

// OrderedSet is a set whose members all have the same number of labels.
//
// A range, a union of ranges and a product store no members. A listed set stores its labels end to end, and
// hashes them when it is first searched, unless they are consecutive integers.
type OrderedSet struct {
	width, size int
	groups      []int // the widths of a member's parts, if some part is itself a tuple

	consecutive bool // the members are first, first + 1, ...
	first       float64
	runs        *Runs
	factors     []*OrderedSet
	labels      []label.Label

	table  []entry // open addressing
	hashed int     // how many members the table holds

	slices map[uint64]*Groups // see Slice
}

// entry keeps part of its member's hash, so that a probe seldom has to fetch another member.
type entry struct {
	tag      uint32
	position int32 // plus one; 0 in a free entry
}

// fewMembers is the size up to which a scan beats hashing.
const fewMembers = 8

// Range returns the integers from first to last, both included.
func Range(first, last float64) *OrderedSet {
	return &OrderedSet{width: 1, size: int(max(last-first+1, 0)), consecutive: true, first: first}
}

// Product returns all combinations of the factors' members, the last varying fastest, or nil if they are too
// many to count.
func Product(factors ...*OrderedSet) *OrderedSet {
	if len(factors) == 1 {
		return factors[0]
	}
	product := &OrderedSet{size: 1, factors: factors}
	count := 1.0
	for _, factor := range factors {
		if factor.size == 0 {
			return &OrderedSet{}
		}
		product.width += factor.width
		product.size *= factor.size
		product.groups = append(product.groups, factor.width)
		count *= float64(factor.size)
	}
	if count > 1<<53 {
		return nil
	}
	return product
}

// Len returns the number of members.
func (s *OrderedSet) Len() int { return s.size }

// Width returns the number of labels in a member. An empty set may have none.
func (s *OrderedSet) Width() int { return s.width }

// Groups returns the widths of a member's parts, or nil if each is one label.
func (s *OrderedSet) Groups() []int { return s.groups }

// SetGroups records the widths of a member's parts, so that ((1, 2), 3) comes out as it went in.
func (s *OrderedSet) SetGroups(widths []int) { s.groups = widths }

// Bounds returns the ends of a set of consecutive integers.
func (s *OrderedSet) Bounds() (first, last float64, ok bool) {
	return s.first, s.first + float64(s.size-1), s.consecutive && s.size > 0
}

// Reserve makes room in a listed set for more labels.
func (s *OrderedSet) Reserve(labels int) { s.labels = slices.Grow(s.labels, labels) }

// Push appends a member to a listed set. The caller knows that it is new, and as wide as the others.
func (s *OrderedSet) Push(key []label.Label) {
	if s.size == 0 {
		s.width = len(key)
		s.consecutive = len(key) == 1 && IsWhole(key[0].Num)
		s.first = key[0].Num
	}
	s.consecutive = s.consecutive && key[0].Kind == label.Number && key[0].Num == s.first+float64(s.size)
	if len(s.labels)+len(key) > cap(s.labels) {
		s.Reserve(len(s.labels) + len(key))
	}
	s.labels = append(s.labels, key...)
	s.size++
	s.slices = nil
}

// Add appends a member to a listed set unless it is there already. It returns the member's position.
func (s *OrderedSet) Add(key []label.Label) (position int, added bool) {
	if at := s.Find(key); at >= 0 {
		return at, false
	}
	s.Push(key)
	return s.size - 1, true
}

// At returns a member, counted from 0.
func (s *OrderedSet) At(position int) Value {
	if s.width == 1 {
		return s.Part(position, 0)
	}
	return Value{kind: Tuple, num: float64(position), ref: s}
}

// Part returns one label of a member.
func (s *OrderedSet) Part(position, part int) Value {
	if s.consecutive {
		return OfNumber(s.first + float64(position))
	}
	if s.runs != nil {
		return OfNumber(s.runs.at(position))
	}
	stride := s.size
	for _, factor := range s.factors {
		stride /= factor.size
		if part < factor.width {
			return factor.Part(position/stride%factor.size, part)
		}
		part -= factor.width
	}
	v := ofStored(&s.labels[position*s.width+part])
	if v.kind == Text {
		v.num = float64(position) // see PositionIn
	}
	return v
}

// AppendMember appends the labels of a member.
func (s *OrderedSet) AppendMember(key []label.Label, position int) []label.Label {
	switch {
	case s.consecutive:
		return append(key, label.OfNumber(s.first+float64(position)))
	case s.runs != nil:
		return append(key, label.OfNumber(s.runs.at(position)))
	case s.factors == nil:
		return append(key, s.stored(position)...)
	}
	stride := s.size
	for _, factor := range s.factors {
		stride /= factor.size
		key = factor.AppendMember(key, position/stride%factor.size)
	}
	return key
}

// Group returns one part of a member, by the widths that Groups gives.
func (s *OrderedSet) Group(position, group int) Value {
	start := 0
	for _, width := range s.groups[:group] {
		start += width
	}
	if s.groups[group] == 1 {
		return s.Part(position, start)
	}
	items := make([]Value, s.groups[group])
	for i := range items {
		items[i] = s.Part(position, start+i)
	}
	return OfTuple(items)
}

// nested reports whether members show their groups. Those of a product are flat.
func (s *OrderedSet) nested() bool { return s.groups != nil && s.factors == nil }

func (s *OrderedSet) memberLen() int {
	if s.nested() {
		return len(s.groups)
	}
	return s.width
}

func (s *OrderedSet) memberItem(position, item int) Value {
	if s.nested() {
		return s.Group(position, item)
	}
	return s.Part(position, item)
}

func (s *OrderedSet) stored(position int) []label.Label {
	return s.labels[position*s.width : (position+1)*s.width]
}

// Find returns the position of a member, or -1.
func (s *OrderedSet) Find(key []label.Label) int {
	switch {
	case len(key) != s.width || s.size == 0:
		return -1
	case s.consecutive:
		if key[0].Kind != label.Number {
			return -1
		}
		return s.FindNumber(key[0].Num)
	case s.runs != nil:
		return s.runs.find(key[0])
	case s.factors != nil:
		return s.findInProduct(key)
	case s.size <= fewMembers:
		for position := range s.size {
			if slices.Equal(s.stored(position), key) {
				return position
			}
		}
		return -1
	}
	s.hashMembers()
	sum, mask := hash(key), uint64(len(s.table)-1)
	for at := sum & mask; ; at = (at + 1) & mask {
		e := s.table[at]
		if e.position == 0 || e.tag == uint32(sum>>32) && slices.Equal(s.stored(int(e.position)-1), key) {
			return int(e.position) - 1
		}
	}
}

// FindNumber is Find for a key of one number.
func (s *OrderedSet) FindNumber(number float64) int {
	if !s.consecutive {
		return s.Find([]label.Label{label.OfNumber(number)})
	}
	if offset := number - s.first; offset >= 0 && offset < float64(s.size) && IsWhole(number) {
		return int(offset)
	}
	return -1
}

func (s *OrderedSet) findInProduct(key []label.Label) int {
	position := 0
	for _, factor := range s.factors {
		at := factor.Find(key[:factor.width])
		if at < 0 {
			return -1
		}
		position, key = position*factor.size+at, key[factor.width:]
	}
	return position
}

// hashMembers brings the table up to date, and keeps it at most half full.
func (s *OrderedSet) hashMembers() {
	if 2*s.size > len(s.table) {
		s.table, s.hashed = make([]entry, 1<<bits.Len(uint(2*s.size))), 0
	}
	for mask := uint64(len(s.table) - 1); s.hashed < s.size; s.hashed++ {
		sum := hash(s.stored(s.hashed))
		at := sum & mask
		for s.table[at].position != 0 {
			at = (at + 1) & mask
		}
		s.table[at] = entry{tag: uint32(sum >> 32), position: int32(s.hashed + 1)}
	}
}

var seed = maphash.MakeSeed()

func hash(key []label.Label) uint64 {
	const odd = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio
	var sum uint64
	for i := range key {
		word := math.Float64bits(key[i].Num + 0)
		if key[i].Kind == label.Text {
			word = maphash.String(seed, key[i].Text)
		}
		sum = (sum ^ word ^ word>>32) * odd
		sum = (sum ^ sum>>29) * odd
		sum ^= sum >> 32
	}
	return sum
}
