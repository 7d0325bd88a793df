package packing_test

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"gdpl/runtime/internal/solving/packing"
)

var rounds = flag.Int("rounds", 300, "how many random strips to try")

func rectangle(width, length int) packing.Item {
	return packing.Item{Size: packing.Size{Width: width, Length: length}}
}

// withForms lets some items turn, and gives a few a second form of another area.
func withForms(random *rand.Rand, items []packing.Item) []packing.Item {
	for i, item := range items {
		other := packing.Size{Width: item.Length, Length: item.Width + random.IntN(6)/5}
		if random.IntN(4) > 0 && other != item.Size {
			items[i].Other = other
		}
	}
	return items
}

func randomItems(random *rand.Rand, count, width, length int) []packing.Item {
	var items []packing.Item
	for len(items) < count {
		item := rectangle(1+random.IntN(width), 1+random.IntN(length))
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
			if best = checkedLength(t, items, width, places); slices.Contains(places, packing.Place{}) {
				t.Fatalf("%v in width %d: an item is left out of %v", items, width, places)
			}
		}
	}
	if solver.Bound() != best {
		t.Fatalf("%v in width %d: the bound is %d, the best packing %d", items, width, solver.Bound(), best)
	}
	return best
}

// checkedLength passes over the items that are left out.
func checkedLength(t testing.TB, items []packing.Item, width int, places []packing.Place) (length int) {
	t.Helper()
	for i, a := range places {
		if a.Width == 0 {
			continue
		}
		if a.Along < 0 || a.Across < 0 || a.Across+a.Width > width || a.Size != items[i].Size && a.Size != items[i].Other {
			t.Fatalf("%v in width %d: item %d is outside or misshapen in %v", items, width, i, places)
		}
		for j, b := range places[:i] {
			if a.Along < b.Along+b.Length && b.Along < a.Along+a.Length && a.Across < b.Across+b.Width && b.Across < a.Across+a.Width {
				t.Fatalf("%v in width %d: items %d and %d overlap in %v", items, width, i, j, places)
			}
		}
		length = max(length, a.Along+a.Length)
	}
	return length
}

// fits tries every form and place for every item. Each column is a mask of its taken cells.
func fits(items []packing.Item, width int, columns []uint32) bool {
	return len(items) == 0 || fitsAs(items[0].Size, items[1:], width, columns) ||
		items[0].Other.Width > 0 && fitsAs(items[0].Other, items[1:], width, columns)
}

func fitsAs(form packing.Size, rest []packing.Item, width int, columns []uint32) bool {
	for along := 0; along+form.Length <= len(columns); along++ {
		for across := 0; across+form.Width <= width; across++ {
			mask, covered := uint32(1<<form.Width-1)<<across, columns[along:along+form.Length]
			if slices.ContainsFunc(covered, func(column uint32) bool { return column&mask != 0 }) {
				continue
			}
			flip(covered, mask)
			if fits(rest, width, columns) {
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
		if seed%2 == 0 {
			items = withForms(random, items[:min(len(items), 5)])
		}
		slices.SortFunc(items, func(a, b packing.Item) int { return b.Width*b.Length - a.Width*a.Length })
		if length := shortest(t, items, width); fits(items, width, make([]uint32, length-1)) {
			t.Fatalf("%v in width %d: proved %d, but a shorter packing exists", items, width, length)
		}
	}
}

func TestNoMoreValuableSetFits(t *testing.T) {
	for seed := range *rounds {
		random := rand.New(rand.NewPCG(uint64(seed), 5))
		width, length := 3+random.IntN(3), 3+random.IntN(3)
		items := randomItems(random, 3+random.IntN(4), width+1, length)
		if seed%2 == 0 {
			items = withForms(random, items)
		}
		worth := make([]int64, len(items))
		for i := range worth {
			worth[i] = int64(random.IntN(1 + seed%9))
		}
		if got, want := chosenWorth(t, items, worth, width, length), bestWorth(items, worth, width, length); got != want {
			t.Fatalf("%v worth %v in %d by %d: got %d, want %d", items, worth, width, length, got, want)
		}
	}
}

func chosenWorth(t *testing.T, items []packing.Item, worth []int64, width, length int) (best int64) {
	chooser := packing.NewChooser(items, worth, width, length, 0)
	for !chooser.Done() {
		places := chooser.Run(1e4)
		if checkedLength(t, items, width, places) > length {
			t.Fatalf("%v is longer than %d", places, length)
		}
		total := int64(0)
		for i, p := range places {
			total += worth[i] * int64(min(p.Width, 1))
		}
		best = max(best, total)
	}
	if chooser.Bound() != best {
		t.Fatalf("%v: the bound is %d, the best set %d", items, chooser.Bound(), best)
	}
	return best
}

func bestWorth(items []packing.Item, worth []int64, width, length int) (best int64) {
	for set := range 1 << len(items) {
		var chosen []packing.Item
		total := int64(0)
		for i, item := range items {
			if set>>i&1 == 1 {
				chosen, total = append(chosen, item), total+worth[i]
			}
		}
		if total > best && fits(chosen, width, make([]uint32, length)) {
			best = total
		}
	}
	return best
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
		parts := []packing.Item{rectangle(a, l), rectangle(w-a, l)}
		if c, d := (a+w+1)/2, (b+l+1)/2; c < w && d < l {
			parts = []packing.Item{
				rectangle(c, b), rectangle(w-c, d), rectangle(w-a, l-d),
				rectangle(a, l-b), rectangle(c-a, d-b),
			}
		}
		pieces = slices.Replace(pieces, k, k+1, parts...)
	}
	return pieces
}

func TestPiecesOfARectangleFitBackIntoIt(t *testing.T) {
	for seed := range *rounds {
		random := rand.New(rand.NewPCG(uint64(seed), 2))
		whole := rectangle(8+random.IntN(25), 8+random.IntN(25))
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
			items[i] = rectangle(factor*items[i].Width, factor*items[i].Length)
		}
		if got := shortest(t, items, 10*factor); got != want {
			t.Fatalf("%v: got %d, want %d", items, got, want)
		}
	}
}

func TestAnItemWiderThanTheStripNeverFits(t *testing.T) {
	solver := packing.New([]packing.Item{rectangle(1, 1), rectangle(5, 1)}, 4, 100, 0)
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
