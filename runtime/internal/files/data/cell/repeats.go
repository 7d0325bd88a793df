package cell

import (
	"hash/maphash"
	"math"
	"math/bits"
	"slices"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// CheckRepeats refuses a key, or a member of a set, that stands twice.
func CheckRepeats(b *dataset.Binding) error {
	columns, noun := b.Keys, "key"
	if b.Kind == dataset.Set {
		columns, noun = slices.Concat(b.Keys, b.Values), "member"
	}
	first, again := FirstRepeat(columns, b.Len)
	if again < 0 {
		return nil
	}
	column := 0
	if b.Kind == dataset.Set {
		column = len(b.Keys)
	}
	place, earlier := b.KeyPlace(again, column), b.KeyPlace(first, column)
	d := place.Errorf("%s is given a value twice", b.Name)
	if key := dataset.Row(columns[column:], again); len(key) > 0 {
		d = place.Errorf("the %s %s is repeated in %s", noun, spellKey(key), b.Name)
	}
	if earlier.Span.Source == nil {
		return d.Hint("%s: it first stands here", earlier)
	}
	return d.NoteAt(earlier.Span, "it first stands here")
}

func spellKey(key []label.Label) string {
	if len(key) == 1 {
		return key[0].Quoted()
	}
	subscript := label.Subscript(key)
	return "(" + subscript[1:len(subscript)-1] + ")"
}

// FirstRepeat finds the first row that equals an earlier one, or -1. Its open-addressed table holds only half of a hash and
// a row number, so that a million keys of any width cost 16 MB and no garbage.
func FirstRepeat(columns [][]label.Label, rows int) (first, again int) {
	const mixer = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio
	size := bits.Len(uint(rows)) + 1
	slots, seed := make([]uint64, 1<<size), maphash.MakeSeed()
	for row := range rows {
		var hash uint64
		for _, column := range columns {
			hash = (hash ^ math.Float64bits(column[row].Num)) * mixer
			if text := column[row].Text; text != "" {
				hash ^= maphash.String(seed, text)
			}
			hash ^= hash >> 32
		}
		slot := int(hash * mixer >> (64 - size))
		for ; slots[slot] != 0; slot = (slot + 1) & (len(slots) - 1) {
			other := int(uint32(slots[slot])) - 1
			if slots[slot]>>32 == hash>>32 && !slices.ContainsFunc(columns, func(column []label.Label) bool { return column[row] != column[other] }) {
				return other, row
			}
		}
		slots[slot] = hash>>32<<32 | uint64(row+1)
	}
	return -1, -1
}
