package packing

import (
	"math/rand/v2"
	"slices"
)

// Chooser finds the most valuable set of items that fits on one sheet (Fekete, Schepers and van der Veen 2007).
//
// It goes through the sets, the largest kinds first, and leaves a branch when the items so far do not fit, or when a
// knapsack on their areas shows that it holds nothing better. A set that cannot be decided with the effort of this
// round keeps the bound up, and the next round has more.
type Chooser struct {
	kinds         []offer
	width, length int
	items         int
	best          int64 // only sets worth more are of interest
	bound         int64
	places        []Place // of a better set, until it is handed out

	most     [][]int64 // [k][room]: the most that the kinds from k on are worth within an area, in units
	counts   []int     // of the kinds so far
	verdicts map[string]verdict
	unsure   int64 // the most that an undecided set of this round is worth
	effort   int64
	sheet    *skyline
	random   *rand.Rand
	work     int64
}

// offer is identical items of equal worth.
type offer struct {
	kind
	worth int64
	units int // its area, rounded down
}

// mostUnits bounds the knapsack's table.
const mostUnits = 20_000

// NewChooser prepares to choose among items, none of negative worth.
func NewChooser(items []Item, worth []int64, width, length int, seed uint64) *Chooser {
	c := &Chooser{width: width, length: length, items: len(items), best: -1, verdicts: map[string]verdict{}, effort: firstEffort}
	c.random, c.unsure = rand.New(rand.NewPCG(seed, 1)), -1
	unit := max(width*length-1, 0)/mostUnits + 1
	for _, k := range kindsOf(items) {
		item, fits := k.within(width, length)
		for _, i := range k.members {
			at := slices.IndexFunc(c.kinds, func(o offer) bool { return o.Item == item && o.worth == worth[i] })
			if at >= 0 {
				c.kinds[at].members = append(c.kinds[at].members, i)
			} else if fits && worth[i] > 0 {
				c.kinds = append(c.kinds, offer{kind{item, []int{i}}, worth[i], item.least(Size.area) / unit})
			}
		}
	}
	slices.SortStableFunc(c.kinds, func(a, b offer) int { return b.area() - a.area() })
	c.tabulate(max(width*length, 0) / unit)
	c.sheet = newSheet(items, worth, width, length, c.random)
	slices.SortStableFunc(c.sheet.order, func(a, b piece) int { return int(worth[b.item] - worth[a.item]) })
	c.sheet.lost = c.sheet.pack()
	c.take(c.sheet.places)
	return c
}

func (c *Chooser) tabulate(room int) {
	c.most = make([][]int64, len(c.kinds)+1)
	c.most[len(c.kinds)] = make([]int64, room+1)
	for k, o := range slices.Backward(c.kinds) {
		row := slices.Clone(c.most[k+1])
		for range o.members {
			for r := room; r >= o.units; r-- {
				row[r] = max(row[r], row[r-o.units]+o.worth)
			}
		}
		c.most[k] = row
	}
	c.bound = c.most[0][room]
}

// Bound returns a worth that no set exceeds, or the one asked to be exceeded.
func (c *Chooser) Bound() int64 { return max(c.bound, c.best) }

// Done reports whether no set of interest is left.
func (c *Chooser) Done() bool { return c.bound <= c.best && c.places == nil }

// Above asks only for sets that are worth more than a value.
func (c *Chooser) Above(worth int64) { c.best = max(c.best, worth) }

// Run works for about the given effort. It returns early with a better set, in which an item that is left out has no size.
func (c *Chooser) Run(work int64) (places []Place) {
	const sheetShare = 5
	for c.sheet.work = 0; c.sheet.work < work/sheetShare && c.bound > c.best && len(c.sheet.order) > 0; {
		c.sheet.shake()
		c.take(c.sheet.places)
	}
	for c.work = 0; c.work < work && c.bound > c.best && c.places == nil && c.items <= mostExactItems; {
		c.step()
	}
	places, c.places = c.places, nil
	return places
}

func (c *Chooser) take(places []Place) {
	worth := int64(0)
	for i, p := range places {
		if p.Width > 0 {
			worth += c.sheet.worth[i]
		}
	}
	if worth > c.best {
		c.best, c.places = worth, slices.Clone(places)
	}
}

// step visits one node, and goes on to its first child or to the next node.
func (c *Chooser) step() {
	worth, room := int64(0), len(c.most[0])-1
	for k, count := range c.counts {
		worth, room = worth+int64(count)*c.kinds[k].worth, room-count*c.kinds[k].units
	}
	depth := len(c.counts)
	c.work += int64(2*depth + 10)
	isOpen := room >= 0 && worth+c.most[depth][room] > c.best
	if isOpen && depth > 0 && c.counts[depth-1] > 0 {
		isOpen = c.decide(worth) != impossible
	}
	if isOpen && depth < len(c.kinds) {
		c.counts = append(c.counts, len(c.kinds[depth].members))
		return
	}
	for len(c.counts) > 0 && c.counts[len(c.counts)-1] == 0 {
		c.counts = c.counts[:len(c.counts)-1]
	}
	if len(c.counts) > 0 {
		c.counts[len(c.counts)-1]--
		return
	}
	const growth = 6
	c.bound, c.unsure, c.effort = min(c.bound, max(c.best, c.unsure)), -1, growth*c.effort
}

// decide tells whether the items so far fit.
func (c *Chooser) decide(worth int64) verdict {
	var key []byte
	var items []Item
	var numbers []int
	for k, count := range c.counts {
		key, numbers = append(key, byte(count)), append(numbers, c.kinds[k].members[:count]...)
		items = append(items, slices.Repeat([]Item{c.kinds[k].Item}, count)...)
	}
	if known := c.verdicts[string(key)]; known != undecided {
		return known
	}
	places, result := c.fit(items)
	if c.verdicts[string(key)] = result; result == possible {
		all := make([]Place, c.items)
		for k, i := range numbers {
			all[i] = places[k]
		}
		c.take(all)
	} else if result == undecided {
		c.unsure = max(c.unsure, worth)
	}
	return result
}

func (c *Chooser) fit(items []Item) ([]Place, verdict) {
	const quickTries, setUp = 2, 2000
	quick := newSheet(items, slices.Repeat([]int64{1}, len(items)), c.width, c.length, c.random)
	quick.lost = quick.pack()
	for tries := quickTries * len(items); quick.lost > 0 && tries > 0; tries-- {
		quick.shake()
	}
	if c.work += quick.work; quick.lost == 0 {
		return quick.places, possible
	}
	t := newTrial(items, c.width, c.length)
	for effort := int64(firstEffort); ; effort *= 2 {
		places, result := t.decide(effort, c.random)
		if c.work += int64(setUp*len(items)) + effort; result != undecided || effort >= c.effort {
			return places, result
		}
	}
}
