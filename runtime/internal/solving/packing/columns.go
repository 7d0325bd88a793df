package packing

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// mostWeightings is how many weightings the search keeps a balance for.
const mostWeightings = 3

// columns places items along the strip, in order of time, so that those crossing any line fit in the width.
// An item starts at 0 or where another ends. Each full placement is handed to the stacker.
//
// At first it is eager: it skips placements in which an item could start sooner. If no eager placement exists,
// none does. But an eager one may fail to stack where a lazier one would, so if they all fail to stack, it goes
// through the others too.
type columns struct {
	width, length int
	kinds         []stock
	forms         []form // in the order in which they are tried
	byWidth       []*form
	capacity      balance
	slack         balance // the weight that may go to waste in all
	eager         bool
	stacked       bool // some placement reached the stacker in this attempt
	unsure        bool // the stacker gave up on one

	placed   []placement
	total    int
	stocks   key      // of the items left
	running  []runner // a stack of lists, each by falling end
	reach    sums
	memo     memo
	stacker  stacker
	work     int64
	attempts int
}

// balance holds an amount for each weighting. The first is width.
type balance [mostWeightings]int64

func (b balance) plus(other balance, times int64) balance {
	return balance{b[0] + other[0]*times, b[1] + other[1]*times, b[2] + other[2]*times}
}

// stock is a kind, and how many of it are left.
type stock struct {
	id, left       int
	count, due     int // the first of the count starts no later than due
	shortest, area int // the least of its forms
	otherWidth     int
	key            key
}

// form is one way to place an item of a stock.
type form struct {
	Size
	*stock
	weight   balance
	excess   balance // its weight times its length, less the least of its kind
	priority float64
	isWider  bool // than the other form, which then stands for both in a bound
}

type placement struct {
	Place
	kind int
}

// runner is an item that crosses the current time.
type runner struct {
	end    int
	weight balance
}

// moment is a time at which items may start.
type moment struct {
	time      int
	first     int     // where its runners start in running
	free      balance // the capacity less the runners
	slack     balance
	narrowest int // an item no wider than this could have started sooner
}

// outcome says how a branch ended. A positive one is the number of placed items that cannot be stacked.
type outcome int

const (
	noPlacement outcome = -iota // the items left cannot be placed
	noStack                     // they can, but not stacked
	packed
	stopped
)

func newColumns(kinds []kind, width, length int) *columns {
	c := &columns{width: width, length: length, eager: true}
	c.kinds = make([]stock, len(kinds))
	all := weightings(kinds, width)
	for n, w := range all {
		c.capacity[n], c.slack[n] = w.capacity, w.capacity*int64(length)-w.total(kinds)
	}
	for k, kind := range kinds {
		s, count := &c.kinds[k], len(kind.members)
		*s = stock{k, count, count, length, kind.least(Size.length), kind.least(Size.area), 0, keyOf(uint64(k) + 1<<40)}
		c.stocks, c.total = c.stocks.plus(s.key, count), c.total+count
		for f, size := range kind.forms() {
			own := form{Size: size, stock: s}
			for n, w := range all {
				own.weight[n], own.excess[n] = w.weights[k][f], w.weights[k][f]*int64(size.Length)-w.least(k, kind.Item)
			}
			c.forms = append(c.forms, own)
		}
		if kind.Other != (Size{}) {
			s.otherWidth = max(kind.Width, kind.Other.Width)
			c.forms[len(c.forms)-1].isWider, c.forms[len(c.forms)-2].isWider = kind.Other.Width >= kind.Width, kind.Other.Width < kind.Width
		}
	}
	c.breakMirror()
	if width <= widestSums {
		c.reach = newSums(width)
	}
	return c
}

// breakMirror holds one item in the first half of the strip, where it lies in a packing or in its mirror image.
// A large item with no twin cuts off the most.
func (c *columns) breakMirror() {
	best := &c.kinds[0]
	for k := range c.kinds {
		if s := &c.kinds[k]; s.area/s.count > best.area/best.count {
			best = s
		}
	}
	best.due = (c.length - best.shortest) / 2
}

// decide makes one attempt, in a new order. What it learns stays in the memo.
func (c *columns) decide(effort int64, random *rand.Rand) verdict {
	if slices.Min(c.slack[:]) < 0 {
		return impossible
	}
	c.shuffle(random)
	c.work, c.stacked, c.unsure = effort, false, false
	result := c.arrive(moment{free: c.capacity, slack: c.slack})
	switch {
	case result == packed:
		return possible
	case result == stopped || c.unsure:
		return undecided
	case c.stacked && c.eager:
		c.eager = false
		return undecided
	}
	return impossible
}

// shuffle puts large items first, by a measure and with a noise that change from one attempt to the next.
func (c *columns) shuffle(random *rand.Rand) {
	bias, noise := 0.5, 0.0
	if c.attempts++; c.attempts > 1 {
		bias, noise = random.Float64(), random.Float64()/2
	}
	for k := range c.forms {
		s := &c.forms[k]
		s.priority = bias*math.Log(float64(s.Width)) + (1-bias)*math.Log(float64(s.Length)) + noise*random.NormFloat64()
	}
	slices.SortStableFunc(c.forms, func(a, b form) int { return cmp.Compare(b.priority, a.priority) })
	c.byWidth = c.byWidth[:0]
	for k := range c.forms {
		c.byWidth = append(c.byWidth, &c.forms[k])
	}
	slices.SortStableFunc(c.byWidth, func(a, b *form) int { return a.Width - b.Width })
}

// arrive searches on from a moment at which nothing has started yet.
func (c *columns) arrive(at moment) outcome {
	if c.work -= int64(4*len(c.forms) + 20); c.work < 0 {
		return stopped
	}
	if !c.mayFit(at) {
		return noPlacement
	}
	state := failure{key: c.stocks, time: int32(at.time), narrowest: int32(at.narrowest)}
	for _, r := range c.running[at.first:] {
		state.key = state.key.plus(keyOf(uint64(r.end-at.time)), int(r.weight[0]))
	}
	if c.memo.rulesOut(state) {
		return noPlacement
	}
	result := c.start(at, 0)
	if result == noPlacement {
		c.memo.store(state)
	}
	return result
}

// start tries each form from the given one on as the next to start at this moment, and then none.
func (c *columns) start(at moment, from int) outcome {
	if len(c.placed) == c.total {
		return c.stack()
	}
	c.work -= int64(len(c.forms) - from + 10)
	worst := noPlacement
	for k := from; k < len(c.forms); k++ {
		s := &c.forms[k]
		if s.left == 0 || int64(s.Width) > at.free[0] || s.Width <= at.narrowest {
			continue
		}
		switch result := c.try(at, k); {
		case result == noPlacement:
		case result == noStack || int(result) > len(c.placed):
			worst = noStack
		default:
			return result
		}
	}
	if result := c.advance(at); result != noPlacement {
		return result
	}
	return worst
}

// try starts one item in a form.
func (c *columns) try(at moment, k int) outcome {
	s := &c.forms[k]
	if at.slack = at.slack.plus(s.excess, -1); min(at.slack[0], at.slack[1], at.slack[2]) < 0 || at.time+s.Length > c.length {
		return noPlacement
	}
	s.left, c.stocks = s.left-1, c.stocks.plus(s.key, -1)
	c.placed = append(c.placed, placement{Place{Along: at.time, Size: s.Size}, s.id})
	place := len(c.running)
	for c.running = append(c.running, runner{}); place > at.first && c.running[place-1].end < at.time+s.Length; place-- {
		c.running[place] = c.running[place-1]
	}
	c.running[place] = runner{at.time + s.Length, s.weight}
	at.free = at.free.plus(s.weight, -1)

	result := c.start(at, k)
	if result != packed {
		c.running = append(c.running[:place], c.running[place+1:]...)
		c.placed = c.placed[:len(c.placed)-1]
		s.left, c.stocks = s.left+1, c.stocks.plus(s.key, 1)
	}
	return result
}

// advance leaves the free width unused until the next item ends.
func (c *columns) advance(at moment) outcome {
	top := len(c.running)
	if top == at.first {
		return noPlacement
	}
	next := moment{time: c.running[top-1].end, first: top, free: at.free}
	next.slack = at.slack.plus(at.free, int64(at.time-next.time))
	if min(next.slack[0], next.slack[1], next.slack[2]) < 0 {
		return noPlacement
	}
	if c.eager {
		if next.narrowest = c.widestWithin(int(at.free[0]), next.time-at.time); next.narrowest < 0 {
			return noPlacement
		}
	}
	last := top
	for ; last > at.first && c.running[last-1].end == next.time; last-- {
		next.free = next.free.plus(c.running[last-1].weight, 1)
	}
	c.running = append(c.running, c.running[at.first:last]...)
	result := c.arrive(next)
	c.running = c.running[:top]
	return result
}

// widestWithin returns the greatest width of an item left that fits in a gap's width, or -1 if one fits in the
// whole gap.
func (c *columns) widestWithin(width, length int) (widest int) {
	for _, s := range c.byWidth {
		switch {
		case s.Width > width:
			return widest
		case s.left == 0:
		case s.Length <= length:
			return -1
		default:
			widest = s.Width
		}
	}
	return widest
}

// mayFit pours the items left into the steps of room that the runners leave, narrow ones first, and reports
// whether each ends in time and the room that stays empty is within the slack.
func (c *columns) mayFit(at moment) bool {
	if c.reach != nil {
		c.reach.reset()
	}
	free, time, next := int(at.free[0]), at.time, 0
	waste, area := int64(0), int64(0)
	for r := len(c.running) - 1; r >= at.first-1; r-- {
		for ; next < len(c.byWidth) && c.byWidth[next].Width <= free; next++ {
			s := c.byWidth[next]
			if s.isWider {
				continue
			}
			if s.left > 0 && time+s.shortest > c.length || s.left == s.count && time > s.due {
				return false
			}
			area += int64(s.left * s.stock.area)
			c.pour(s)
		}
		end, usable := c.length, free
		if r >= at.first {
			end = c.running[r].end
		}
		if c.reach != nil {
			usable = c.reach.most(free)
		}
		filled := min(area, int64(usable*(end-time)))
		if area, waste = area-filled, waste+int64(free*(end-time))-filled; waste > at.slack[0] {
			return false
		}
		if time = end; r >= at.first {
			free += int(c.running[r].weight[0])
		}
	}
	return true
}

// pour adds the items left of a form to the widths that can be filled.
func (c *columns) pour(s *form) {
	for n := 0; n < s.left && c.reach != nil; n++ {
		c.reach.addEither(s.Width, s.otherWidth)
	}
}

// stack tries to finish a placement. If it cannot be done, it finds how few of the first items show that.
func (c *columns) stack() outcome {
	c.stacked = true
	switch c.stacker.stack(c.placed, c.width, &c.work) {
	case possible:
		return packed
	case undecided:
		c.unsure = true
		return noStack
	}
	count := len(c.placed)
	for c.stacker.stack(c.placed[:count-1], c.width, &c.work) == impossible {
		count--
	}
	return outcome(count)
}
