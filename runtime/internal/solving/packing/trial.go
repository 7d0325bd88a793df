package packing

import (
	"math/rand/v2"
	"slices"
)

// trial decides one length. Small items multiply the placements but are seldom why a box is too short, so it
// also tries a core of the largest items, which grows by one whenever it fits.
type trial struct {
	items         []Item
	width, length int
	whole, core   *box
	coreSize      int
}

func newTrial(items []Item, width, length int) *trial {
	t := &trial{items: slices.Clone(items), width: width, length: length, coreSize: len(items) / 2}
	t.whole = newBox(items, width, length)
	slices.SortStableFunc(t.items, func(a, b Item) int { return b.area() - a.area() })
	return t
}

func (t *trial) decide(effort int64, random *rand.Rand) ([]Place, verdict) {
	if places, verdict := t.whole.decide(effort, random); verdict != undecided {
		return places, verdict
	}
	for ; t.coreSize < len(t.items); t.coreSize, t.core = t.coreSize+1, nil {
		if t.core == nil {
			t.core = newBox(t.items[:t.coreSize], t.width, t.length)
		}
		if lengthOf(newSkyline(t.items[:t.coreSize], t.width, random).improve(t.length, effort)) <= t.length {
			continue
		}
		if _, verdict := t.core.decide(effort, random); verdict != possible {
			return nil, verdict
		}
	}
	return nil, undecided
}
