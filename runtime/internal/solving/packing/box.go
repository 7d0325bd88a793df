package packing

import (
	"math/rand/v2"
	"slices"
)

// verdict is the answer to whether some items fit.
type verdict uint8

const (
	undecided verdict = iota
	possible
	impossible
)

// kind is identical items.
type kind struct {
	Item
	members []int // their numbers in the whole problem
}

func kindsOf(items []Item) []kind {
	var kinds []kind
	known := map[Item]int{}
	for i, item := range items {
		if item.Other.Width > item.Width {
			item = Item{item.Other, item.Size}
		}
		if _, ok := known[item]; !ok {
			known[item], kinds = len(kinds), append(kinds, kind{Item: item})
		}
		kinds[known[item]].members = append(kinds[known[item]].members, i)
	}
	return kinds
}

// box decides whether the items fit in one length.
type box struct {
	items         []Item
	kinds         []kind // those still to be placed
	width, length int
	places        []Place // of the others
	turned        bool    // the axes are swapped
	verdict       verdict
	axes          [2]*columns
}

// newBox makes the problem smaller, on each axis in turn, for as long as that works.
func newBox(items []Item, width, length int) *box {
	b := &box{items: items, kinds: kindsOf(items), width: width, length: length, places: make([]Place, len(items))}
	for count := -1; count != len(b.kinds) && b.verdict == undecided; {
		count = len(b.kinds)
		for range 2 {
			b.reduce()
			b.turn()
		}
	}
	return b
}

func (s Size) turned() Size { return Size{s.Length, s.Width} }

func (b *box) turn() {
	b.width, b.length, b.turned = b.length, b.width, !b.turned
	for k := range b.kinds {
		b.kinds[k].Item = Item{b.kinds[k].turned(), b.kinds[k].Other.turned()}
	}
}

// reduce widens the items, and sets aside at the far end those that fill the width.
func (b *box) reduce() {
	for k := range b.kinds {
		var fits bool
		if b.kinds[k].Item, fits = b.kinds[k].within(b.width, b.length); !fits {
			b.verdict = impossible
			return
		}
	}
	b.width = widen(b.kinds, b.width)
	b.kinds = slices.DeleteFunc(b.kinds, func(k kind) bool {
		if k.Width < b.width || k.Other != (Size{}) {
			return false
		}
		for _, i := range k.members {
			b.length -= k.Length
			b.put(i, Place{Along: b.length, Size: k.Size})
		}
		return true
	})
	if b.length < 0 {
		b.verdict = impossible
	}
}

// widen shrinks the width to what items can fill, and gives each kind the room that nothing could use beside
// it. Items that fitted side by side still do, so the same boxes can be packed (Fekete and Schepers 2004).
func widen(kinds []kind, width int) int {
	if width > widestSums || len(kinds) > mostExactItems || width < 0 {
		return width
	}
	reach := newSums(width)
	without := func(skipped int) {
		reach.reset()
		for k, other := range kinds {
			for range other.members {
				if k != skipped {
					reach.addEither(other.Width, other.Other.Width)
				}
			}
		}
	}
	without(-1)
	width = reach.most(width)
	order := make([]int, len(kinds))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return kinds[b].Width - kinds[a].Width })
	for _, k := range order {
		if kinds[k].Other != (Size{}) {
			continue
		}
		without(k)
		spare := width
		for count := 1; count <= len(kinds[k].members) && count*kinds[k].Width <= width; count++ {
			room := width - count*kinds[k].Width
			spare = min(spare, (room-reach.most(room))/count)
		}
		kinds[k].Width += spare
	}
	return width
}

// decide spends some effort on each axis.
func (b *box) decide(effort int64, random *rand.Rand) ([]Place, verdict) {
	if b.verdict == undecided && len(b.kinds) == 0 {
		b.verdict = possible
	}
	for axis := 0; axis < len(b.axes) && b.verdict == undecided; axis++ {
		if b.axes[axis] == nil {
			b.axes[axis] = newColumns(b.kinds, b.width, b.length)
		}
		if b.verdict = b.axes[axis].decide(effort, random); b.verdict == possible {
			b.record(b.axes[axis])
		}
		b.turn()
	}
	return b.places, b.verdict
}

func (b *box) record(c *columns) {
	used := make([]int, len(b.kinds))
	for _, p := range c.placed {
		b.put(b.kinds[p.kind].members[used[p.kind]], p.Place)
		used[p.kind]++
	}
}

// put places an item, in the form that fits in a size which may have been widened.
func (b *box) put(i int, p Place) {
	if b.turned {
		p = Place{p.Across, p.Along, p.turned()}
	}
	item, _ := b.items[i].within(p.Width, p.Length)
	b.places[i] = Place{p.Along, p.Across, item.Size}
}
