package search

import "gdpl/runtime/internal/solving/grid"

// creepShare is the least part of a domain that a sum may take off once a propagation is creeping.
const creepShare = 8

// wholeSum stands for a term's place when a sum's condition was found false.
const wholeSum = -1

// propagateSum propagates a linear constraint on its terms' bounds.
func (e *engine) propagateSum(id int32) bool {
	s := &e.problem.Sums[id]
	if e.fails(s.If) {
		return true
	}
	slack := s.Max
	for _, t := range s.Terms {
		slack -= t.Coef * int64(e.lower[t.Ref])
	}
	e.work += 2*int64(len(s.Terms)) + changeCost
	if slack < 0 {
		return e.raise(s.If.Not(), bySum, id, wholeSum)
	}
	if !e.holds(s.If) {
		return true
	}
	isCreeping := e.isCreeping()
	for k, t := range s.Terms {
		lower := e.lower[t.Ref]
		width := e.upper(t.Ref) - lower
		if isCreeping {
			width -= width / creepShare
		}
		if t.Coef*int64(width) > slack {
			e.raise(grid.AtMost(t.Ref, lower+int32(slack/t.Coef)), bySum, id, int32(k))
		}
	}
	return true
}

// explainSum says why a term's bound fell to the needed one, or why the sum cannot hold. It spends the slack on
// leaving out or weakening the other terms' bounds.
func (e *engine) explainSum(s *grid.Sum, term int32, needed lit, place int32, reasons []lit) []lit {
	if term != wholeSum {
		reasons = append(reasons, s.If)
	}
	first, slack := len(reasons), -s.Max-1
	for k, t := range s.Terms {
		bound := lit{Ref: t.Ref, Min: needed.Not().Min}
		if int32(k) != term {
			bound.Min = e.lowerBefore(t.Ref, place)
		}
		slack += t.Coef * int64(bound.Min)
		if int32(k) == term {
			bound = lit{}
		}
		reasons = append(reasons, bound)
	}
	e.work += 4 * int64(len(s.Terms))
	for _, wholly := range [2]bool{true, false} {
		for k, t := range s.Terms {
			bound := &reasons[first+k]
			rise := int64(bound.Min - e.root[bound.Ref])
			if rise > 0 && slack >= t.Coef && (!wholly || rise*t.Coef <= slack) {
				rise = min(rise, slack/t.Coef)
				bound.Min -= int32(rise)
				slack -= rise * t.Coef
			}
		}
	}
	return reasons
}
