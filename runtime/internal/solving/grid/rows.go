package grid

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

const (
	// largestCoef bounds a whole coefficient; a row that needs more is rounded.
	largestCoef = 1 << 26
	// largestSum keeps a row's activity, and the slack beside it, inside an int64.
	largestSum = 1 << 61
	// largeUnit is the unit past which snapping can move a variable by more than a check would let pass.
	largeUnit = 10
)

// form is a linear expression on the grid. Its real value is scale*(terms + drift) + constant, where the drift
// is at least -rounding, and above -rounding-fractions if there are fractions.
type form struct {
	terms     []Term
	scale     float64
	constant  float64
	rounding  float64 // what rounding the coefficients can hide
	noise     float64 // what floating point can lose in the sum
	fractions float64 // what the fractional parts of loose variables can hide
}

// restate returns sign*terms on the grid.
func (b *builder) restate(terms []ir.Term, sign float64) form {
	var f form
	b.scratch, b.sizes = b.scratch[:0], b.sizes[:0]
	for _, t := range terms {
		view := b.model.views[t.Var]
		coef := sign * t.Coef * view.unit
		f.constant += sign * t.Coef * view.offset
		if view.loose {
			f.fractions += hidden(coef, view.unit)
		}
		if view.ref != view.ref.Plain() {
			coef = -coef
		}
		b.scratch = append(b.scratch, ir.Term{Var: ir.VarID(view.ref.Var()), Coef: coef})
	}
	merged, largest := ir.Normalize(b.scratch), 0.0
	for _, t := range merged {
		b.sizes, largest = append(b.sizes, t.Coef), max(largest, math.Abs(t.Coef))
	}
	var whole bool
	if f.scale, whole = divisor(b.sizes); !whole || largest/f.scale > largestCoef {
		f.scale = largest / largestCoef
	}
	f.fractions /= f.scale
	b.roundTerms(&f, merged)
	return f
}

// hidden returns how far a loose variable's term may lie below its value on the grid. With a positive coefficient
// that is only the noise that snap may have added, which matters if the unit is large.
func hidden(coef, unit float64) float64 {
	switch {
	case coef < 0:
		return -coef
	case math.Abs(unit) > largeUnit:
		return coef * 2 * absoluteNoise
	}
	return 0
}

func (b *builder) roundTerms(f *form, terms []ir.Term) {
	f.terms = make([]Term, 0, len(terms))
	total := 0.0
	for _, t := range terms {
		ref, coef := Ref(2*t.Var), math.Abs(t.Coef/f.scale)
		if t.Coef < 0 {
			ref = ref.Neg()
		}
		size := float64(max(-b.model.Lower[ref], b.model.Lower.Upper(ref), 1))
		total += coef * size
		if lost := math.Abs(coef - math.Round(coef)); lost > relativeNoise*coef {
			f.rounding, b.model.Exact = f.rounding+lost*size, false
		}
		if math.Round(coef) > 0 {
			f.terms = append(f.terms, Term{ref, int64(math.Round(coef))})
		}
	}
	f.noise = 2 * relativeNoise * total
	b.overrun = b.overrun || total >= largestSum || math.IsNaN(total)
}

func (b *builder) addRows(owner ir.DisjunctID, when Lit) {
	for _, id := range b.model.tree.Rows(owner) {
		row := b.source.Rows[id]
		terms, isEquation := b.source.TermsOf(row), row.Lower == row.Upper
		if !math.IsInf(row.Upper, 1) {
			b.addRow(b.restate(terms, 1), row.Upper, isEquation, when)
		}
		if !math.IsInf(row.Lower, -1) {
			b.addRow(b.restate(terms, -1), -row.Lower, isEquation, when)
		}
	}
}

// addRow adds f <= limit. An equation that misses the grid is rounded outward, or nothing would satisfy it.
func (b *builder) addRow(f form, limit float64, isEquation bool, when Lit) {
	limit = snap((limit - f.constant) / f.scale)
	outer := b.options.Outer || isEquation && (f.rounding > 0 || !isWhole(limit))
	if outer {
		// A fraction is below 1, so the sum stays short of the reach, unless it is there without any.
		reach := snap(limit + f.rounding + f.fractions)
		if limit = snap(limit + f.rounding); f.rounding > 0 {
			limit = reach
		} else {
			limit = max(limit, math.Ceil(reach)-1)
		}
	}
	b.overrun = b.overrun || math.IsNaN(limit)
	b.addSum(Sum{Terms: f.terms, Max: int64(clamp(math.Floor(limit+f.noise), largestSum)), If: when})
}

// addSum adds a constraint in the simplest form that says the same.
func (b *builder) addSum(sum Sum) {
	m := b.model
	lowest, highest := m.activity(sum.Terms)
	switch {
	case b.isEdge(sum):
		edge := Edge{From: sum.Terms[0].Ref, To: sum.Terms[1].Ref.Neg(), Gap: int32(-sum.Max), If: sum.If}
		if edge.From != edge.From.Plain() {
			edge = edge.Mirror()
		}
		m.Edges = append(m.Edges, edge)
	case highest <= sum.Max:
	case lowest > sum.Max:
		m.Clauses = append(m.Clauses, []Lit{sum.If.Not()})
	case len(sum.Terms) == 1:
		only := sum.Terms[0]
		most := int64(m.Lower[only.Ref]) + (sum.Max-lowest)/only.Coef
		m.Clauses = append(m.Clauses, []Lit{sum.If.Not(), AtMost(only.Ref, int32(most))})
	case lowest == sum.Max && len(sum.Terms) == 2 && !isClause(sum.Terms, highest-sum.Max):
		for _, t := range sum.Terms {
			m.Clauses = append(m.Clauses, []Lit{sum.If.Not(), AtMost(t.Ref, m.Lower[t.Ref])})
		}
	case isClause(sum.Terms, highest-sum.Max):
		clause := []Lit{sum.If.Not()}
		for _, t := range sum.Terms {
			clause = append(clause, AtMost(t.Ref, m.Lower.Upper(t.Ref)-1))
		}
		m.Clauses = append(m.Clauses, clause)
	default:
		m.Sums = append(m.Sums, sum)
	}
}

// isEdge reports whether a sum is a difference that fits on the grid. One of two binaries is better as a clause.
func (b *builder) isEdge(sum Sum) bool {
	if len(sum.Terms) != 2 || max(sum.Max, -sum.Max) > Limit {
		return false
	}
	first, second := sum.Terms[0], sum.Terms[1]
	return first.Coef == 1 && second.Coef == 1 && (!b.model.IsBoolean(first.Ref) || !b.model.IsBoolean(second.Ref))
}

// isClause reports whether any one term, by stepping down from its upper bound, removes the excess.
func isClause(terms []Term, excess int64) bool {
	for _, t := range terms {
		if t.Coef < excess {
			return false
		}
	}
	return true
}

func (m *Model) activity(terms []Term) (lowest, highest int64) {
	for _, t := range terms {
		lowest += t.Coef * int64(m.Lower[t.Ref])
		highest += t.Coef * int64(m.Lower.Upper(t.Ref))
	}
	return lowest, highest
}

// addObjective gives the objective a variable of its own, unless it is one already.
func (b *builder) addObjective() {
	m, objective := b.model, b.source.Objective
	f := b.restate(objective.Terms, objective.Sense())
	m.Costs, m.step = f.terms, f.scale
	m.offset = objective.Sense()*objective.Constant + f.constant - f.scale*(f.rounding+f.fractions)
	m.Regular = !slices.ContainsFunc(f.terms, func(t Term) bool { return !m.IsBoolean(t.Ref) && t.Ref != t.Ref.Plain() })
	switch {
	case len(f.terms) == 0 || b.overrun:
	case len(f.terms) == 1:
		m.Objective, m.step = f.terms[0].Ref, f.scale*float64(f.terms[0].Coef)
		m.Costs[0].Coef = 1
	default:
		// The variable counts the sum in batches, rounded up.
		lowest, highest := m.activity(f.terms)
		batch := max(-lowest, highest)/Limit + 1
		m.Objective = b.newVar(math.Ceil(float64(lowest)/float64(batch)), math.Ceil(float64(highest)/float64(batch)))
		m.Sums = append(m.Sums, Sum{Terms: append([]Term{{m.Objective.Neg(), batch}}, f.terms...)})
		m.offset -= f.scale * float64(batch-1)
		m.step, m.Rough, m.Batch = f.scale*float64(batch), batch > 1, batch
	}
}
