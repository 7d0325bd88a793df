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
	stride []float64 // by variable: the most that one row can push it
}

// chooseUnits gives each continuous variable its grid variable.
func (b *builder) chooseUnits() {
	n := len(b.source.Vars)
	s := &scaler{builder: b, scale: make([]float64, n), groups: make([]*group, n), stride: make([]float64, n)}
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
		s.place(g, pull[g] < 0)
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
	push := 0.0
	note := func(constant, times float64) {
		if math.IsInf(constant, 0) {
			return
		}
		push += math.Abs(constant) * times
		if isDifference {
			g.constants = append(g.constants, constant/size)
		}
	}
	note(row.Lower, 1)
	note(row.Upper, 1)
	terms := s.source.TermsOf(row)
	for _, t := range terms {
		if v := s.source.Vars[t.Var]; v.Integer {
			note(t.Coef, max(1, finiteSize(v.Lower), finiteSize(v.Upper)))
		}
	}
	for _, t := range terms {
		if own := s.groups[t.Var]; own != nil {
			own.loose = own.loose || !isDifference
			s.stride[t.Var] = max(s.stride[t.Var], push/math.Abs(t.Coef*s.scale[t.Var]))
		}
	}
	return isDifference
}

// extent returns how far from zero a group's values may lie: by its bounds, and by a guess that is enough
// for any chain of differences.
func (s *scaler) extent(g *group) (span, guess float64) {
	nearest := 0.0
	for _, v := range g.vars {
		lower, upper := s.bounds(v)
		scale := math.Abs(s.scale[v])
		span = max(span, math.Abs(lower)/scale, math.Abs(upper)/scale)
		nearest = max(nearest, finiteSize(min(math.Abs(lower), math.Abs(upper)))/scale)
		guess += s.stride[v]
	}
	if guess += nearest; guess == 0 || g.loose && len(g.vars) == 1 {
		return span, fineSteps
	}
	return span, 2 * guess
}

// place chooses a group's step and makes its grid variables, reversed if the objective pulls them up.
func (s *scaler) place(g *group, reversed bool) {
	span, guess := s.extent(g)
	reach := min(span, guess)
	for _, v := range g.vars {
		for _, bound := range []float64{s.source.Vars[v].Lower, s.source.Vars[v].Upper} {
			if !math.IsInf(bound, 0) {
				g.constants = append(g.constants, bound/s.scale[v])
			}
		}
	}
	if g.loose {
		g.constants = append(g.constants, 1)
	}
	step, ok := divisor(g.constants)
	if !ok || reach/step > fineSteps || g.loose && s.options.Fine {
		g.loose = true
		// A power of two times the divisor keeps whole data whole.
		if !ok {
			step = 1
		}
		if reach > 0 {
			step *= math.Exp2(math.Ceil(math.Log2(reach / step / fineSteps)))
		}
	}
	box := math.Ceil(guess/step + s.farthest(g, step))
	s.roomy = s.roomy && !g.loose && box <= Limit
	box = min(box, Limit)
	if reversed {
		step = -step
	}
	smallest, largest := math.Inf(1), 0.0
	for _, v := range g.vars {
		smallest, largest = min(smallest, math.Abs(s.scale[v])), max(largest, math.Abs(s.scale[v]))
		s.addVar(v, view{unit: s.scale[v] * step, loose: g.loose}, box)
	}
	s.overrun = s.overrun || largest > widestScales*smallest
}

// farthest returns the size, in steps, of a group's largest bound that fits on the grid.
func (s *scaler) farthest(g *group, step float64) (size float64) {
	for _, v := range g.vars {
		lower, upper := s.bounds(v)
		for _, bound := range [2]float64{lower, upper} {
			if steps := math.Abs(bound / s.scale[v] / step); steps <= Limit {
				size = max(size, steps)
			}
		}
	}
	return size
}

func finiteSize(value float64) float64 {
	if math.IsInf(value, 0) {
		return 0
	}
	return math.Abs(value)
}
