package search

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

const (
	// neighbourConflicts is the effort on one neighbourhood.
	neighbourConflicts = 60
	// widening is the factor by which neighbourhoods grow when one is exhausted, and shrink when one is not.
	widening = 1.15
	// A neighbourhood that brings nothing adds to the pause before the next, up to this many times its own work.
	longestPause = 8
	pauseGrowth  = 0.04
	// manyTimed is the size past which a makespan is seldom proved soon, so that good solutions matter most.
	manyTimed = 180
)

// neighbours proposes parts of the best solution to solve again, with the order of the rest kept.
type neighbours struct {
	random *rand.Rand
	size   float64 // how many variables are set free
	pause  float64
	due    int64 // the work at which the next one may start
	began  int64
}

// suitsNeighbours reports whether neighbourhoods are worth their cost to a proof. A sum's bound prunes so little
// that they always are.
func (b *brancher) suitsNeighbours() bool {
	return len(b.timed) > manyTimed || len(b.timed) > 0 && len(b.model.Costs) > 1
}

// assumptions frees some of the timed variables, a run of them in time or a random few, and returns the choices
// of the guide that concern only the others.
func (n *neighbours) assumptions(b *brancher) []lit {
	n.began, n.size = b.work, min(max(n.size, 3), float64(len(b.timed)))
	order := slices.Clone(b.timed)
	if n.random.IntN(3) == 0 {
		n.random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	} else {
		slices.SortStableFunc(order, func(u, v ref) int { return cmp.Compare(b.guide[u], b.guide[v]) })
	}
	free := make([]bool, len(b.lower)/2)
	for _, r := range order[n.random.IntN(len(order)-int(n.size)+1):][:int(n.size)] {
		free[r.Var()] = true
	}
	var kept []lit
	for _, e := range b.model.Edges {
		if b.guide[e.If.Ref] >= e.If.Min && !free[e.From.Var()] && !free[e.To.Var()] && !b.isFixed(e.If.Ref) {
			kept = append(kept, e.If)
		}
	}
	b.work += int64(len(b.model.Edges) + changeCost*len(order))
	return kept
}

// review adapts the size and the pace to how a neighbourhood ended.
func (n *neighbours) review(work int64, improved, exhausted bool) {
	switch {
	case improved:
		n.pause /= 4
	case exhausted:
		n.size *= widening
	default:
		n.size /= widening
	}
	n.pause = min(n.pause+pauseGrowth, longestPause)
	n.due = work + int64(n.pause*float64(work-n.began))
}
