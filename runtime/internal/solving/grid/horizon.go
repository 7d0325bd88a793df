package grid

// A variable with no bound gets an artificial one, a horizon. It is proved only in an exact group in which the
// objective pulls no variable towards it. Fix the integers of an optimum, within the bounds known for them. What is
// left of the group is a system of differences whose objective is bounded, and one of two arguments applies.
//
// The least point. If every variable has a lower bound and no cost wants one high, the least solution of the system
// is optimal. Each of its values is a lower bound plus a path of tight differences that visits no variable twice, so
// it is at most the greatest lower bound plus, for each variable, the most that one row can raise it.
//
// A vertex. Otherwise some optimum ties each variable to a bound, or to zero, by a chain of tight differences, which
// may run either way. No such chain is longer than the sum of each variable's largest constant.
//
// An integer with no bound, or a loose group, has no such argument. Its horizon is a guess, within which solutions
// may be found but nothing is proved.

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// horizon is the artificial bound for the variables of a group, on either side of zero.
type horizon struct {
	steps  float64
	proved bool
}

// push is how far one row can move a variable from a neighbour or from zero, in units of its scale.
type push struct{ up, down, either float64 }

// notePushes takes note of what a row can do to each of its continuous variables.
func (s *scaler) notePushes(row ir.Row) {
	terms := s.source.TermsOf(row)
	lowest, highest := 0.0, 0.0 // of the integer terms; one with no bound leaves everything unproved anyway
	for _, t := range terms {
		if s.source.Vars[t.Var].Integer {
			lower, upper := s.bounds(t.Var)
			a, b := t.Coef*finite(lower, -1), t.Coef*finite(upper, 1)
			lowest, highest = lowest+min(a, b), highest+max(a, b)
		}
	}
	size := max(math.Abs(finite(row.Lower, 0)), math.Abs(finite(row.Upper, 0))) + max(-lowest, highest, 0)
	for _, t := range terms {
		if s.source.Vars[t.Var].Integer {
			continue
		}
		p, coef := &s.pushes[t.Var], t.Coef*s.scale[t.Var]
		up, down := (row.Lower-lowest)/coef, (highest-row.Upper)/coef
		if coef < 0 {
			up, down = -down, -up
		}
		*p = push{max(p.up, up), max(p.down, down), max(p.either, size/math.Abs(coef))}
	}
}

// reach returns how far from zero some optimum of an exact group lies, if the group's bounds of up to the given size
// are all that it has. The direction is -1 if the group is reversed.
func (s *scaler) reach(g *group, direction, largest float64) float64 {
	hasLeast := true
	var floor, path, anchor, chain float64
	for _, v := range g.vars {
		lower, upper := s.bounds(v)
		if lower, upper = lower/(direction*s.scale[v]), upper/(direction*s.scale[v]); direction*s.scale[v] < 0 {
			lower, upper = upper, lower
		}
		for _, size := range [2]float64{math.Abs(lower), math.Abs(upper)} {
			if size <= largest {
				anchor = max(anchor, size)
			}
		}
		hasLeast = hasLeast && math.Abs(lower) <= largest && !s.isPulled(v, direction*s.scale[v])
		rise := s.pushes[v].up
		if direction < 0 {
			rise = s.pushes[v].down
		}
		floor, path, chain = max(floor, lower), path+rise, chain+s.pushes[v].either
	}
	if hasLeast && !g.loose {
		return floor + path
	}
	return 2*chain + anchor
}

// horizonOf returns the horizon of a group whose variables have the units scale*step.
func (s *scaler) horizonOf(g *group, step float64) horizon {
	steps := math.Ceil(s.reach(g, math.Copysign(1, step), Limit*math.Abs(step))/math.Abs(step)) + 1
	if g.loose && (steps == 1 || len(g.vars) == 1) {
		steps = max(steps, fineSteps)
	}
	return horizon{min(steps, Limit), !g.loose && steps <= Limit}
}

// integerHorizon guesses how large an unbounded integer may need to be.
func (b *builder) integerHorizon() horizon {
	largest, wide := 1.0, 1.0
	for _, row := range b.source.Rows {
		largest = max(largest, math.Abs(finite(row.Lower, 0)), math.Abs(finite(row.Upper, 0)))
	}
	for _, v := range b.source.Vars {
		if largest = max(largest, math.Abs(finite(v.Lower, 0))); v.Upper-v.Lower > 1 {
			wide++
		}
	}
	return horizon{steps: min(fineSteps, math.Ceil(largest*wide))}
}

// noteArtificial records that a variable was given a horizon, on the side of a direction's sign.
func (b *builder) noteArtificial(v ir.VarID, bounded Ref, direction float64, h horizon) {
	b.model.Artificial = append(b.model.Artificial, bounded)
	b.unproved = b.unproved || !h.proved || b.isPulled(v, direction)
}

// isPulled reports whether the objective improves as a variable moves in the direction of a sign.
func (b *builder) isPulled(v ir.VarID, direction float64) bool {
	objective := b.source.Objective
	at, isCost := slices.BinarySearchFunc(objective.Terms, v, func(t ir.Term, v ir.VarID) int { return int(t.Var - v) })
	return isCost && objective.Sense()*objective.Terms[at].Coef*direction < 0
}

func finite(value, otherwise float64) float64 {
	if math.IsInf(value, 0) {
		return otherwise
	}
	return value
}
