package branch

// A way to split a node is judged by what its children gain. That is learnt from their LPs, and until it has been seen
// often enough it is found by trial (Achterberg, Koch and Martin 2005).

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/simplex"
	"gdpl/runtime/internal/solving/solver"
)

const (
	// A disjunction with more members left than this is split on one indicator instead.
	mostChildren = 8
	// A way is tried until it has been seen so often. The trials at a node end after so many in a row that are no better,
	// and each LP after so many iterations.
	reliable, lookahead, trialIterations = 8, 5, 40
	// No more than so many ways are looked at.
	mostTried = 16
	// A gain counts as this share of the usual one more, so that a child that gains nothing does not hide its siblings.
	floorShare = 1e-3
	// A move counts as this much at least, and where nothing has been gained yet, the longer one breaks a tie.
	leastMove, tie = 1e-3, 1e-6
)

// pseudocost is how much a way to branch has raised the LP's value for each unit moved.
type pseudocost struct {
	sum   float64
	count int
}

// way is a split. Its children cover all of the node's solutions.
type way struct {
	children []child
	score    float64
}

type chooser struct {
	costs    [][2]pseudocost // by column: down and up
	all      pseudocost
	parent   child
	ways     []way
	children []child // of all the ways
}

// costOf returns the record of a child's column and direction.
func (t *Tree) costOf(c child) *pseudocost {
	if c.up {
		return &t.costs[c.Col][1]
	}
	return &t.costs[c.Col][0]
}

func (t *Tree) learn(c child, value float64) {
	if gain := min(value, t.cutoff) - c.from; !math.IsInf(gain, 0) {
		for _, cost := range [...]*pseudocost{t.costOf(c), &t.all} {
			cost.sum, cost.count = cost.sum+max(gain, 0)/max(c.moved, leastMove), cost.count+1
		}
	}
}

// split returns the children of the best way to split the node of the last LP, the most promising first, or nil if its
// point is whole. It saves the LP for them.
func (t *Tree) split(ctx context.Context, parent child) []child {
	t.parent = parent
	if t.listWays(); len(t.ways) == 0 {
		return nil
	}
	depth := len(t.stack)
	if depth == len(t.snapshots) {
		t.snapshots = append(t.snapshots, &simplex.Snapshot{})
	}
	t.lp.Save(t.snapshots[depth])
	slices.SortFunc(t.ways, func(a, b way) int { return cmp.Compare(b.score, a.score) })
	best, idle := way{score: math.Inf(-1)}, 0
	for _, w := range t.ways[:min(len(t.ways), mostTried)] {
		if slices.ContainsFunc(w.children, func(c child) bool { return t.costOf(c).count < reliable }) {
			for k := range w.children {
				t.try(ctx, &w.children[k], depth)
			}
			w.score = t.score(w.children)
		}
		if idle++; w.score > best.score || best.children == nil {
			best, idle = w, 0
		}
		if idle >= lookahead || math.IsInf(best.score, 1) {
			break
		}
	}
	children := slices.Clone(best.children)
	slices.SortStableFunc(children, func(a, b child) int { return cmp.Compare(a.guess, b.guess) })
	return children
}

func (t *Tree) try(ctx context.Context, c *child, depth int) {
	mark := t.Mark()
	t.Set(c.Bounds)
	verdict := t.lp.Try(ctx, trialIterations)
	if c.guess, c.bound = t.lp.Estimate(), max(c.bound, t.lp.Bound()); verdict == solver.Infeasible {
		c.guess = c.bound
	}
	if verdict != solver.Failed {
		t.learn(*c, c.guess)
	}
	t.backTo(mark, depth)
}

// score rates a split by how slowly a tree of such splits would grow: k children that each gain g multiply it by k for
// each g of the gap (Le Bodic and Nemhauser 2017).
func (t *Tree) score(children []child) float64 {
	product, live := 1.0, 0
	for _, c := range children {
		if c.bound < t.cutoff {
			floor := floorShare*t.all.sum/float64(t.all.count+1) + whole*(1+math.Abs(c.from))
			product, live = product*(max(min(c.guess, t.cutoff)-c.from, 0)+floor), live+1
		}
	}
	switch live {
	case 0, 1:
		return math.Inf(1)
	case 2:
		return math.Sqrt(product)
	}
	return math.Pow(product, 1/float64(live)) / math.Log2(float64(live))
}

func (t *Tree) listWays() {
	x := t.point
	t.ways, t.children = t.ways[:0], t.children[:0]
	disjunctions, integers := t.Open(x)
	for _, d := range disjunctions {
		members := t.Model.MembersOf(d)
		first := len(t.children)
		for _, member := range members {
			if id := t.Indicator(member); t.upper[id] > 0 {
				t.addChild(Fixed(id, 1), t.distanceTo(member))
			}
		}
		if d.Owner == ir.Global && len(t.children)-first <= mostChildren {
			t.dropImages(first)
			t.addWay(first)
			continue
		}
		for _, c := range t.children[first:] {
			if !IsWhole(x[c.Col]) {
				integers = append(integers, c.Col)
			}
		}
	}
	for _, id := range integers {
		down, up := t.Split(id, x[id])
		t.addChild(down, x[id]-down.Upper)
		t.addChild(up, up.Lower-x[id])
		t.addWay(len(t.children) - 2)
	}
}

// dropImages keeps one of two members that a mirror swaps, unless a split above has broken it (Ostrowski and others 2011).
// Until then the image of a solution in the node is in the node too, or was cut off as no better than the cut-off.
func (t *Tree) dropImages(first int) {
	for k, swap := range t.pool.mirrors {
		for at := len(t.children) - 1; at > first && t.parent.broken&(1<<k) == 0; at-- {
			if image, moves := swap[t.children[at].Col]; moves && slices.ContainsFunc(t.children[first:at], func(c child) bool { return c.Col == image }) {
				t.children = slices.Delete(t.children, at, at+1)
			}
		}
	}
}

// distanceTo returns how far the point must move to a member. The indicator of a private one says little about that.
func (t *Tree) distanceTo(member ir.DisjunctID) float64 {
	if t.private[t.Tree.Homes(member)[0]] {
		return t.Distance(member, t.point)
	}
	return 1 - t.point[t.Indicator(member)]
}

func (t *Tree) addChild(b Bounds, moved float64) {
	bound := t.parent.bound
	c := child{Bounds: b, up: b.Lower > t.point[b.Col], moved: moved, from: bound, bound: bound, broken: t.parent.broken}
	for k, swap := range t.pool.mirrors {
		if _, moves := swap[b.Col]; moves {
			c.broken |= 1 << k
		}
	}
	cost := t.costOf(c)
	if cost.count == 0 {
		cost = &t.all
	}
	c.guess = bound + moved*(cost.sum+tie*(1+math.Abs(bound)))/float64(max(cost.count, 1))
	t.children = append(t.children, c)
}

func (t *Tree) addWay(first int) {
	t.ways = append(t.ways, way{t.children[first:], t.score(t.children[first:])})
}
