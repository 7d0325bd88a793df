package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/solver"
)

const (
	// A disjunction with more members left than this is split on one indicator instead.
	mostChildren = 8
	// A way to branch is solved on trial until it has been seen so often, for so many candidates at a node.
	reliable, mostTrials = 2, 6
)

// Goal tells a tree what to look for. Values are of the objective taken as minimised.
type Goal interface {
	// Cutoff returns the value from which solutions do not matter. It never rises.
	Cutoff() float64
	// Found is told of a point of the LP whose integers are whole.
	Found(ctx context.Context, x []float64)
}

// child is one part of a node.
type child struct {
	Bounds
	up    bool
	moved float64 // how far its column must move
	bound float64 // that holds for it
	guess float64 // of its LP's value
}

// node is a split whose children are being explored, depth first.
type node struct {
	mark  int // of the trail
	value float64
	share float64 // of the tree, for each child
	rest  []child
}

// pseudocost is how much a way to branch has raised the LP's value for each unit moved.
type pseudocost struct {
	sum   float64
	count int
}

// Tree is a search that can be paused. It has its relaxation to itself.
type Tree struct {
	*Relaxation
	Nodes int

	goal   Goal
	stack  []node
	costs  [][2]pseudocost // by column: down and up
	all    pseudocost
	done   float64
	lowest float64 // of the bounds of the parts that are done with
}

// NewTree prepares to search a relaxation within its present bounds.
func NewTree(r *Relaxation, goal Goal) *Tree {
	root := node{mark: r.Mark(), share: 1, rest: []child{{Bounds: Bounds{Col: -1}, bound: math.Inf(-1)}}}
	return &Tree{Relaxation: r, goal: goal, stack: []node{root}, costs: make([][2]pseudocost, len(r.lower)), lowest: math.Inf(1)}
}

// Step visits one node, and reports whether the tree is exhausted.
func (t *Tree) Step(ctx context.Context) bool {
	if len(t.stack) > 0 {
		top := &t.stack[len(t.stack)-1]
		next := top.rest[0]
		top.rest = top.rest[1:]
		t.Undo(top.mark)
		t.visit(ctx, next, top.value, top.share)
	}
	for len(t.stack) > 0 && len(t.stack[len(t.stack)-1].rest) == 0 {
		t.stack = t.stack[:len(t.stack)-1]
	}
	return len(t.stack) == 0
}

// Progress estimates the share of the tree that is done with, taking the children of a node for equals.
func (t *Tree) Progress() float64 { return t.done }

// Bound returns a value that no solution is below.
func (t *Tree) Bound() float64 {
	bound := t.lowest
	for _, n := range t.stack {
		for _, c := range n.rest {
			bound = min(bound, c.bound)
		}
	}
	return bound
}

func (t *Tree) visit(ctx context.Context, c child, parent, share float64) {
	if c.bound < t.goal.Cutoff() {
		t.Nodes++
		answer := t.enter(ctx, &c, parent)
		if answer.Point != nil && c.bound < t.goal.Cutoff() {
			if children := t.split(ctx, answer.Point, answer.Bound); children != nil {
				t.stack = append(t.stack, node{t.Mark(), answer.Bound, share / float64(len(children)), children})
				return
			}
			t.goal.Found(ctx, answer.Point)
		}
	}
	// A part whose LP failed, or whose point was no solution, keeps its bound, and so prevents a proof.
	t.lowest, t.done = min(t.lowest, c.bound), t.done+share
}

// enter solves a child's LP, raises its bound, and learns what that way to branch gains.
func (t *Tree) enter(ctx context.Context, c *child, parent float64) solver.Answer {
	if c.Col >= 0 {
		t.Set(c.Bounds)
	}
	cutoff := t.goal.Cutoff()
	t.SetCutoff(cutoff)
	answer := t.Optimum(ctx)
	switch answer.Verdict {
	case solver.Optimal:
		c.bound = max(c.bound, answer.Bound)
	case solver.Infeasible:
		c.bound = max(c.bound, cutoff)
	default:
		return answer
	}
	if gain := min(c.bound, cutoff) - parent; c.Col >= 0 && !math.IsInf(gain, 0) {
		for _, cost := range [...]*pseudocost{t.costOf(*c), &t.all} {
			cost.sum, cost.count = cost.sum+max(gain, 0)/c.moved, cost.count+1
		}
	}
	c.guess = c.bound
	return answer
}

// costOf returns the record of a child's column and direction.
func (t *Tree) costOf(c child) *pseudocost {
	if c.up {
		return &t.costs[c.Col][1]
	}
	return &t.costs[c.Col][0]
}

// split returns the children of the best way to split a node, the most promising first, or nil if its point is whole.
func (t *Tree) split(ctx context.Context, x []float64, value float64) []child {
	candidates := t.candidates(x, value)
	if candidates == nil {
		return nil
	}
	score := func(children []child) float64 { // the mean logarithm of the gains, as far as they matter
		cutoff, sum := t.goal.Cutoff(), 0.0
		for _, c := range children {
			sum += math.Log(max(min(c.guess, cutoff, math.MaxFloat32)-value, 0) + 1e-6*(1+math.Abs(value)))
		}
		return sum / float64(len(children))
	}
	type scored struct {
		children []child
		score    float64
	}
	ranking := make([]scored, len(candidates))
	for at, children := range candidates {
		ranking[at] = scored{children, score(children)}
	}
	slices.SortStableFunc(ranking, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
	trials := 0
	for at, r := range ranking {
		if trials < mostTrials && slices.ContainsFunc(r.children, func(c child) bool { return t.costOf(c).count < reliable }) {
			trials++
			for k := range r.children {
				mark := t.Mark()
				t.enter(ctx, &r.children[k], value)
				t.Undo(mark)
			}
			ranking[at].score = score(r.children)
		}
	}
	best := slices.MaxFunc(ranking, func(a, b scored) int { return cmp.Compare(a.score, b.score) }).children
	slices.SortStableFunc(best, func(a, b child) int { return cmp.Compare(a.guess, b.guess) })
	return best
}

// candidates lists the ways to split a node. The children of each cover all of its solutions.
func (t *Tree) candidates(x []float64, value float64) (ways [][]child) {
	estimated := func(b Bounds, moved float64) child {
		c := child{Bounds: b, up: b.Lower > x[b.Col], moved: max(moved, whole), bound: value}
		cost := t.costOf(c)
		if cost.count == 0 {
			cost = &t.all
		}
		c.guess = value + c.moved*(cost.sum+whole)/float64(max(cost.count, 1))
		return c
	}
	disjunctions, integers := t.Open(x)
	for _, d := range disjunctions {
		var children []child
		for _, member := range t.Model.MembersOf(d) {
			if id := t.Indicator(member); t.upper[id] > 0 {
				children = append(children, estimated(Bounds{id, 1, 1}, 1-x[id]))
			}
		}
		if d.Owner == ir.Global && len(children) <= mostChildren {
			ways = append(ways, children)
			continue
		}
		for _, c := range children {
			if !IsWhole(x[c.Col]) {
				integers = append(integers, c.Col)
			}
		}
	}
	for _, id := range integers {
		down, up := t.Split(id, x[id])
		ways = append(ways, []child{estimated(down, x[id]-down.Upper), estimated(up, up.Lower-x[id])})
	}
	return ways
}
