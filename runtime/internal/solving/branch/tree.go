package branch

import (
	"context"
	"math"
	"slices"
	"time"

	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/simplex"
	"gdpl/runtime/internal/solving/solver"
)

// plunge is how many nodes a tree visits depth first, before it takes the pool's best part.
const plunge = 100

// Goal tells a tree what to look for. Values are of the objective taken as minimised.
type Goal interface {
	// Cutoff returns the value from which solutions do not matter. It never rises.
	Cutoff() float64
	// Found is told of a point of the LP whose integers are whole. It may keep the point.
	Found(ctx context.Context, x []float64)
}

// child is one part of a node.
type child struct {
	Bounds
	up     bool
	moved  float64 // how far its column must move
	from   float64 // its parent's value
	bound  float64 // that holds for it
	guess  float64 // of its LP's value
	broken uint8   // a bit for each mirror that the splits down to it have told from its image
}

// node is a split whose children are being explored, depth first.
type node struct {
	mark  int     // of the trail
	share float64 // of the tree, for each child
	rest  []child
}

// Tree works on the parts of a pool, for one goroutine.
type Tree struct {
	*Relaxation
	Nodes int

	lp        *simplex.LP
	pool      *Pool
	goal      Goal
	cutoff    float64
	beyond    float64 // an LP goes on up to this, so that the last bound is the optimum and not the cut-off just below it
	unit      float64 // of the objective
	stack     []node
	snapshots []*simplex.Snapshot // for each depth of the stack
	integers  []ir.VarID
	point     []float64
	told      int     // the nodes that the pool knows of
	plunged   int     // the nodes since the part was taken
	done      float64 // likewise, the share of the whole
	lowest    float64 // of the bounds of what it is done with
	chooser
}

// NewTree takes what Load does.
func NewTree(written, m *ir.Model, p *milp.Problem, pool *Pool, goal Goal) *Tree {
	lp := simplex.New(p)
	t := &Tree{Relaxation: newRelaxation(lp, written, m, p), lp: lp, pool: pool, goal: goal, lowest: math.Inf(1)}
	t.costs, t.unit = make([][2]pseudocost, len(p.Cost)), m.Objective.Unit()
	for col, isInteger := range p.Integer {
		if isInteger && p.ColLower[col] < p.ColUpper[col] {
			t.integers = append(t.integers, ir.VarID(col))
		}
	}
	return t
}

// Spent estimates the time so far, roughly but repeatably.
func (t *Tree) Spent() time.Duration { return simplex.Duration(t.lp.Work + t.Nodes*len(t.lower)) }

// Step visits one node, and reports whether there was one to be had.
func (t *Tree) Step(ctx context.Context) bool {
	t.cutoff = t.goal.Cutoff()
	t.beyond = t.cutoff + gap.Default*max(t.unit, math.Abs(t.cutoff-t.Model.Objective.Sense()*t.Model.Objective.Constant))
	if depth := len(t.stack) - 1; depth >= 0 {
		top := &t.stack[depth]
		next := top.rest[0]
		top.rest = top.rest[1:]
		t.backTo(top.mark, depth)
		t.visit(ctx, next, top.share)
	} else if next := t.pool.take(t); next != nil {
		t.takeUp(next)
		t.visit(ctx, next.child, next.share)
	} else {
		return false
	}
	for len(t.stack) > 0 && len(t.stack[len(t.stack)-1].rest) == 0 {
		t.stack = t.stack[:len(t.stack)-1]
	}
	if t.plunged++; len(t.stack) == 0 || t.pool.isWanted.Load() || t.plunged >= min(plunge, t.Nodes/4) && t.isAtLeaf() {
		t.Rest()
	}
	return true
}

func (t *Tree) isAtLeaf() bool { return t.Mark() > t.stack[len(t.stack)-1].mark }

func (t *Tree) backTo(mark, depth int) {
	t.Undo(mark)
	t.lp.Restore(t.snapshots[depth])
}

func (t *Tree) takeUp(p *part) {
	if t.plunged = 0; p.bound >= t.cutoff {
		return
	}
	t.Undo(0)
	for _, b := range p.path {
		t.Set(b)
	}
	t.lp.StartFrom(p.start)
}

// Rest gives the open nodes to the pool, so that other trees can go on with them.
func (t *Tree) Rest() {
	var left []*part
	for depth, n := range slices.Backward(t.stack) {
		if len(n.rest) == 0 {
			continue
		}
		t.Undo(n.mark)
		path, start := t.path(), t.snapshots[depth].Start()
		for _, c := range n.rest {
			left = append(left, &part{c, path, start, n.share})
		}
	}
	t.stack = t.stack[:0]
	t.pool.giveBack(t, left)
}

func (t *Tree) visit(ctx context.Context, c child, share float64) {
	if c.bound < t.cutoff {
		t.Nodes++
		if t.enter(ctx, &c) {
			t.point = t.lp.Point(t.point)
			t.fixByReducedCosts()
			if children := t.split(ctx, c); children != nil {
				t.stack = append(t.stack, node{t.Mark(), share / float64(len(children)), children})
				return
			}
			t.goal.Found(ctx, slices.Clone(t.point))
		}
	}
	// A part whose LP failed, or whose point was no solution, keeps its bound, and so prevents a proof.
	t.lowest, t.done = min(t.lowest, c.bound), t.done+share
}

// enter solves a child's LP, raises its bound, and reports whether it has a point below the cut-off.
func (t *Tree) enter(ctx context.Context, c *child) bool {
	if c.Col >= 0 {
		t.Set(c.Bounds)
	}
	t.lp.SetCutoff(t.beyond)
	verdict := t.lp.Run(ctx, 0)
	if c.bound = max(c.bound, t.lp.Bound()); c.Col >= 0 && (verdict == solver.Optimal || verdict == solver.Infeasible) {
		t.learn(*c, c.bound)
	}
	return verdict == solver.Optimal && c.bound < t.cutoff
}

// fixByReducedCosts takes from each integer the values at which the LP's own multipliers prove the cut-off.
func (t *Tree) fixByReducedCosts() {
	room := t.beyond - t.lp.Bound()
	for _, id := range t.integers {
		b, cost := Bounds{id, t.lower[id], t.upper[id]}, t.lp.Reduced(id)
		if !(math.Abs(cost)*(b.Upper-b.Lower) > room) {
			continue
		}
		if steps := math.Floor(room / math.Abs(cost) * (1 + whole)); cost > 0 {
			b.Upper = min(b.Upper, b.Lower+steps)
		} else {
			b.Lower = max(b.Lower, b.Upper-steps)
		}
		if b.Lower <= t.point[id] && t.point[id] <= b.Upper {
			t.Set(b)
			t.lowest = min(t.lowest, t.beyond)
		}
	}
}
