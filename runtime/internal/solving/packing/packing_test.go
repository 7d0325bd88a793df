package packing_test

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"gdpl/runtime/internal/solving/packing"
)

var rounds = flag.Int("rounds", 300, "how many random strips to try")

func randomItems(random *rand.Rand, count, width, length int) []packing.Item {
	var items []packing.Item
	for len(items) < count {
		item := packing.Item{Width: 1 + random.IntN(width), Length: 1 + random.IntN(length)}
		for range min(1+random.IntN(5)/3, count-len(items)) {
			items = append(items, item)
		}
	}
	return items
}

// shortest runs the solver to its end, and checks every packing on the way.
func shortest(t testing.TB, items []packing.Item, width int) int {
	t.Helper()
	solver, best := packing.New(items, width, 1<<28, 0), 0
	for !solver.Done() {
		if places := solver.Run(1e6); places != nil {
			best = checkedLength(t, items, width, places)
		}
	}
	if solver.Bound() != best {
		t.Fatalf("%v in width %d: the bound is %d, the best packing %d", items, width, solver.Bound(), best)
	}
	return best
}

func checkedLength(t testing.TB, items []packing.Item, width int, places []packing.Place) (length int) {
	t.Helper()
	for i, a := range places {
		if a.Along < 0 || a.Across < 0 || a.Across+items[i].Width > width {
			t.Fatalf("%v in width %d: item %d is outside in %v", items, width, i, places)
		}
		for j, b := range places[:i] {
			if a.Along < b.Along+items[j].Length && b.Along < a.Along+items[i].Length &&
				a.Across < b.Across+items[j].Width && b.Across < a.Across+items[i].Width {
				t.Fatalf("%v in width %d: items %d and %d overlap in %v", items, width, i, j, places)
			}
		}
		length = max(length, a.Along+items[i].Length)
	}
	return length
}

// fits tries every place for every item. Each column is a mask of its taken cells.
func fits(items []packing.Item, width int, columns []uint32) bool {
	if len(items) == 0 {
		return true
	}
	for along := 0; along+items[0].Length <= len(columns); along++ {
		for across := 0; across+items[0].Width <= width; across++ {
			mask, covered := uint32(1<<items[0].Width-1)<<across, columns[along:along+items[0].Length]
			if slices.ContainsFunc(covered, func(column uint32) bool { return column&mask != 0 }) {
				continue
			}
			flip(covered, mask)
			if fits(items[1:], width, columns) {
				return true
			}
			flip(covered, mask)
		}
	}
	return false
}

func flip(columns []uint32, mask uint32) {
	for k := range columns {
		columns[k] ^= mask
	}
}

func TestNoShorterPackingExists(t *testing.T) {
	for seed := range *rounds {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		width := 4 + random.IntN(4)
		items := randomItems(random, 3+random.IntN(4), width, 4)
		slices.SortFunc(items, func(a, b packing.Item) int { return b.Width*b.Length - a.Width*a.Length })
		if length := shortest(t, items, width); fits(items, width, make([]uint32, length-1)) {
			t.Fatalf("%v in width %d: proved %d, but a shorter packing exists", items, width, length)
		}
	}
}

// cut splits a rectangle into pieces, some of them by a pinwheel, which no straight cut divides.
func cut(random *rand.Rand, whole packing.Item, count int) []packing.Item {
	pieces := []packing.Item{whole}
	for len(pieces) < count {
		k := random.IntN(len(pieces))
		w, l := pieces[k].Width, pieces[k].Length
		if w < 2 || l < 2 {
			count--
			continue
		}
		a, b := 1+random.IntN(w-1), 1+random.IntN(l-1)
		parts := []packing.Item{{Width: a, Length: l}, {Width: w - a, Length: l}}
		if c, d := (a+w+1)/2, (b+l+1)/2; c < w && d < l {
			parts = []packing.Item{
				{Width: c, Length: b}, {Width: w - c, Length: d}, {Width: w - a, Length: l - d},
				{Width: a, Length: l - b}, {Width: c - a, Length: d - b},
			}
		}
		pieces = slices.Replace(pieces, k, k+1, parts...)
	}
	return pieces
}

func TestPiecesOfARectangleFitBackIntoIt(t *testing.T) {
	for seed := range *rounds {
		random := rand.New(rand.NewPCG(uint64(seed), 2))
		whole := packing.Item{Width: 8 + random.IntN(25), Length: 8 + random.IntN(25)}
		items := cut(random, whole, 6+random.IntN(6))
		if length := shortest(t, items, whole.Width); length != whole.Length {
			t.Fatalf("%v in width %d: got %d, want %d", items, whole.Width, length, whole.Length)
		}
	}
}

func TestScaleChangesNothing(t *testing.T) {
	const factor = 100_003 // past the sizes for which sums are tabulated
	for seed := range *rounds / 10 {
		items := randomItems(rand.New(rand.NewPCG(uint64(seed), 3)), 7, 9, 9)
		want := factor * shortest(t, items, 10)
		for i := range items {
			items[i] = packing.Item{Width: factor * items[i].Width, Length: factor * items[i].Length}
		}
		if got := shortest(t, items, 10*factor); got != want {
			t.Fatalf("%v: got %d, want %d", items, got, want)
		}
	}
}

func TestAnItemWiderThanTheStripNeverFits(t *testing.T) {
	solver := packing.New([]packing.Item{{Width: 1, Length: 1}, {Width: 5, Length: 1}}, 4, 100, 0)
	if places := solver.Run(1e6); places != nil || !solver.Done() || solver.Bound() <= 100 {
		t.Fatalf("got %v with bound %d", places, solver.Bound())
	}
}

func BenchmarkSixteenItems(b *testing.B) {
	for b.Loop() {
		for seed := range 20 {
			shortest(b, randomItems(rand.New(rand.NewPCG(uint64(seed), 4)), 16, 10, 15), 12)
		}
	}
}
