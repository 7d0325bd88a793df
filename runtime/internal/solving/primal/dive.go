package primal

// A dive solves the LP, takes the member of a disjunction that the LP's point is nearest to, and repeats until every
// integer is whole. It decides more at once while that goes well.

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/branch"
)

const (
	// A batch takes at most this share of the open decisions, and more once the dive is late.
	batchShare, lateShare = 0.15, 0.5
	// A dive gives up after so many decisions that failed both ways.
	mostSetbacks = 5
)

// decision is one way to narrow an integer, with the opposite way.
type decision struct {
	first, second branch.Bounds
	doubt         float64 // small if the LP's point all but agrees
}

// style says how a dive decides.
type style struct {
	inOrder  bool    // by the model's order, holding all that comes before; else by the least doubt
	byWeight bool    // for the member with the largest indicator, not the nearest
	eager    bool    // against a member that switches something off: a little of a fixed charge is paid in full
	noise    float64 // in each doubt
}

var styles = []style{{inOrder: true}, {eager: true}, {byWeight: true}, {}}

// dive returns a point of the LP whose integers are whole, or nil. It leaves its decisions on the trail.
func (s *Search) dive(ctx context.Context, how style, late time.Duration) []float64 {
	x := s.lp.Optimum(ctx).Point
	for batch, setbacks := 1, 0; x != nil; {
		open := s.decisions(x, how)
		if len(open) == 0 {
			return x
		}
		share := batchShare
		if s.now() > late {
			share = lateShare
		}
		batch = min(batch, 1+int(share*float64(len(open))))
		if how.inOrder {
			s.holdBefore(open[0].first.Col, x)
		}
		mark := s.lp.Mark()
		for _, d := range open[:batch] {
			s.lp.Set(d.first)
		}
		if next := s.lp.Optimum(ctx).Point; next != nil {
			x, batch = next, 2*batch
			continue
		}
		if s.lp.Undo(mark); batch > 1 {
			batch = max(1, batch/4)
			continue
		}
		s.lp.Set(open[0].second)
		if x = s.lp.Optimum(ctx).Point; x == nil && setbacks < mostSetbacks {
			// Some earlier decision is to blame. The newer half go, and this one is made first.
			setbacks++
			s.lp.Undo(mark / 2)
			s.lp.Set(open[0].first)
			x, how.noise = s.lp.Optimum(ctx).Point, max(how.noise, 0.2)
		}
	}
	return nil
}

// holdBefore fixes, as a point has them, the disjunctions whose indicators come before a column.
func (s *Search) holdBefore(col ir.VarID, x []float64) {
	for id, d := range s.model.Disjunctions {
		if member, ok := s.lp.Holding(ir.DisjunctionID(id), x); ok && !d.Inclusive && s.indicator(member) < col {
			s.lp.Set(branch.Fixed(s.indicator(member), 1))
		}
	}
}

// decisions lists one for each disjunction, and each other integer, that a point leaves open: the first to make first.
func (s *Search) decisions(x []float64, how style) []decision {
	var open []decision
	disjunctions, integers := s.lp.Open(x)
	for _, d := range disjunctions {
		open = append(open, s.choose(d, x, how))
	}
	for _, id := range integers {
		down, up := s.lp.Split(id, x[id])
		d := decision{down, up, x[id] - down.Upper}
		if d.doubt > 0.5 || how.eager {
			d = decision{up, down, 1 - d.doubt}
		}
		d.doubt += 2 // after the disjunctions, from which most such integers follow
		open = append(open, d)
	}
	if !how.inOrder {
		for at := range open {
			open[at].doubt += how.noise * s.random.Float64()
		}
		slices.SortStableFunc(open, func(a, b decision) int { return cmp.Compare(a.doubt, b.doubt) })
	}
	return open
}

// choose picks among the members of a disjunction whose indicators are not whole.
func (s *Search) choose(d ir.Disjunction, x []float64, how style) (best decision) {
	least := math.Inf(1)
	for _, member := range s.model.MembersOf(d) {
		id := s.indicator(member)
		if branch.IsWhole(x[id]) {
			continue
		}
		doubt := 1 - x[id]
		switch {
		case how.eager && s.isOff(member):
			doubt++
		case !how.eager && !how.byWeight:
			doubt = s.lp.Distance(member, x) + doubt/1000
		}
		if rank := doubt * (1 + how.noise*s.random.Float64()); rank < least {
			best, least = decision{branch.Fixed(id, 1), branch.Fixed(id, 0), doubt}, rank
		}
	}
	return best
}

// isOff reports whether a disjunct only fixes variables, as one that switches a unit off does.
func (s *Search) isOff(d ir.DisjunctID) bool {
	return len(s.tree.Nested(d)) == 0 && !slices.ContainsFunc(s.tree.Rows(d), func(id ir.RowID) bool {
		row := s.model.Rows[id]
		return len(s.model.TermsOf(row)) > 1 || row.Lower != row.Upper
	})
}

// restart dives from the root and walks on from there: once in each style, and then with noise, or from a random
// corner of the relaxation, to reach solutions unlike the incumbent. A style that has failed is seldom tried again.
func (s *Search) restart(ctx context.Context, turn int) float64 {
	at := turn % len(styles)
	for turn >= len(styles) && s.random.IntN(1+4*s.failedDives[at]) > 0 {
		at = s.random.IntN(len(styles))
	}
	how, aimless := styles[at], turn >= len(styles) && s.random.IntN(2) == 0
	if turn >= len(styles) {
		how.noise = s.random.Float64()
	}
	if aimless {
		s.lp.Minimize(s.randomCosts())
	}
	x := s.dive(ctx, how, s.now()+s.allowance())
	if s.lp.Undo(0); aimless {
		s.lp.Minimize(s.objective())
	}
	if x == nil {
		s.failedDives[at]++
		return math.Inf(1)
	}
	return min(s.submit(ctx, x), s.walk(ctx, x))
}

func (s *Search) randomCosts() (terms []ir.Term) {
	for _, id := range s.limited {
		if v := s.model.Vars[id]; !math.IsInf(v.Upper-v.Lower, 0) {
			terms = append(terms, ir.Term{Var: id, Coef: s.random.NormFloat64() / (v.Upper - v.Lower)})
		}
	}
	return terms
}

// objective returns the objective's terms, taken as minimised.
func (s *Search) objective() []ir.Term {
	terms := slices.Clone(s.model.Objective.Terms)
	for at := range terms {
		terms[at].Coef *= s.model.Objective.Sense()
	}
	return terms
}
