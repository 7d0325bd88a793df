package grid

import (
	"math"

	"gdpl/internal/ir"
)

// fineSteps is how many steps span a group that has no common divisor. A chain of a hundred rounded rows then
// loses less than a millionth of the span.
const fineSteps = Limit / 2

// widestScales is how far apart the units of one group may be. Past that, a variable's whole range can vanish in
// the rounding noise of a single step.
const widestScales = 1e7

// group is continuous variables that two-term rows join.
type group struct {
	vars      []ir.VarID
	constants []float64 // what the step must divide
	loose     bool      // some row on it is no difference
}

// scaler finds the unit of each continuous variable.
type scaler struct {
	*builder
	scale  []float64 // the unit, up to its group's step
	groups []*group  // by variable
	pushes []push    // by variable
}

// chooseUnits gives each continuous variable its grid variable.
func (b *builder) chooseUnits() {
	n := len(b.source.Vars)
	s := &scaler{builder: b, scale: make([]float64, n), groups: make([]*group, n), pushes: make([]push, n)}
	groups := s.join()
	differences, owned := 0, 0
	for _, row := range b.source.Rows {
		isDifference := s.measure(row)
		if row.Owner != ir.Global {
			owned++
			if isDifference {
				differences++
			}
		}
	}
	b.model.Differences = float64(differences) / float64(max(owned, 1))
	pull := map[*group]float64{}
	for _, t := range b.source.Objective.Terms {
		if g := s.groups[t.Var]; g != nil {
			pull[g] += b.source.Objective.Sense() * t.Coef * s.scale[t.Var]
		}
	}
	for _, g := range groups {
		s.place(g, math.Copysign(1, pull[g]+0))
	}
}

// continuous returns the first two continuous terms of a row, and how many it has in all.
func (s *scaler) continuous(row ir.Row) (pair [2]ir.Term, count int) {
	for _, t := range s.source.TermsOf(row) {
		if !s.source.Vars[t.Var].Integer {
			if count < len(pair) {
				pair[count] = t
			}
			count++
		}
	}
	return pair, count
}

// join forms the groups along a spanning forest of the two-term rows. The disjuncts' rows go first, so that
// they are the ones that become differences when not all can.
func (s *scaler) join() []*group {
	for v, variable := range s.source.Vars {
		if !variable.Integer {
			s.scale[v], s.groups[v] = 1, &group{vars: []ir.VarID{ir.VarID(v)}}
		}
	}
	for _, global := range []bool{false, true} {
		for _, row := range s.source.Rows {
			if pair, count := s.continuous(row); count == 2 && (row.Owner == ir.Global) == global {
				s.merge(pair[0], pair[1])
			}
		}
	}
	var groups []*group
	for v, g := range s.groups {
		if g != nil && g.vars[0] == ir.VarID(v) {
			groups = append(groups, g)
		}
	}
	return groups
}

// merge rescales the smaller of two groups so that a + b is a difference.
func (s *scaler) merge(a, b ir.Term) {
	kept, moved := s.groups[a.Var], s.groups[b.Var]
	if kept == moved {
		return
	}
	if len(kept.vars) < len(moved.vars) {
		a, b, kept, moved = b, a, moved, kept
	}
	factor := -a.Coef * s.scale[a.Var] / (b.Coef * s.scale[b.Var])
	for _, v := range moved.vars {
		s.scale[v], s.groups[v] = s.scale[v]*factor, kept
	}
	kept.vars = append(kept.vars, moved.vars...)
}

// measure notes what a row asks of its group's step, and reports whether it is a difference.
func (s *scaler) measure(row ir.Row) bool {
	pair, count := s.continuous(row)
	if count == 0 {
		return true
	}
	size := pair[0].Coef * s.scale[pair[0].Var]
	isDifference := count == 1 ||
		count == 2 && math.Abs(size+pair[1].Coef*s.scale[pair[1].Var]) <= relativeNoise*math.Abs(size)
	g := s.groups[pair[0].Var]
	note := func(constant float64) {
		if isDifference && !math.IsInf(constant, 0) {
			g.note(constant / size)
		}
	}
	note(row.Lower)
	note(row.Upper)
	for _, t := range s.source.TermsOf(row) {
		if own := s.groups[t.Var]; own != nil {
			own.loose = own.loose || !isDifference
		} else {
			note(t.Coef)
		}
	}
	s.notePushes(row)
	return isDifference
}

func (g *group) note(constant float64) {
	if last := len(g.constants) - 1; last < 0 || g.constants[last] != constant {
		g.constants = append(g.constants, constant)
	}
}

// extent returns how far from zero a group's values may lie: by its bounds, or by a guess if that is less.
func (s *scaler) extent(g *group, direction float64) float64 {
	span, nearest := 0.0, 0.0
	for _, v := range g.vars {
		lower, upper := s.bounds(v)
		scale := math.Abs(s.scale[v])
		span = max(span, math.Abs(lower)/scale, math.Abs(upper)/scale)
		nearest = max(nearest, finite(min(math.Abs(lower), math.Abs(upper)), 0)/scale)
	}
	guess := s.reach(g, direction, nearest)
	if g.loose && (guess == 0 || len(g.vars) == 1) {
		guess = fineSteps
	}
	return min(span, guess)
}

// place chooses a group's step and makes its grid variables. The direction is -1 if the objective pulls them up.
func (s *scaler) place(g *group, direction float64) {
	for _, v := range g.vars {
		for _, bound := range []float64{s.source.Vars[v].Lower, s.source.Vars[v].Upper} {
			if !math.IsInf(bound, 0) {
				g.note(bound / s.scale[v])
			}
		}
	}
	if g.loose {
		g.note(1)
	}
	step, ok := divisor(g.constants)
	if !ok || s.extent(g, direction)/step > fineSteps || g.loose && s.options.Fine {
		g.loose = true
		// A power of two times the divisor keeps whole data whole.
		if !ok {
			step = 1
		}
		if extent := s.extent(g, direction); extent > 0 {
			step *= math.Exp2(math.Ceil(math.Log2(extent / step / fineSteps)))
		}
	}
	step *= direction
	h := s.horizonOf(g, step)
	smallest, largest := math.Inf(1), 0.0
	for _, v := range g.vars {
		smallest, largest = min(smallest, math.Abs(s.scale[v])), max(largest, math.Abs(s.scale[v]))
		s.addVar(v, view{unit: s.scale[v] * step, loose: g.loose}, h)
	}
	s.overrun = s.overrun || largest > widestScales*smallest
}
