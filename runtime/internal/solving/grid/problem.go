package grid

import "slices"

// Limit bounds every value on the grid, so that a value plus a gap fits in an int32.
const Limit = 1 << 29

// Ref is a variable or its negative: 2v or 2v+1. Variable 0 is the constant zero.
type Ref int32

// Neg returns the negative.
func (r Ref) Neg() Ref { return r ^ 1 }

// Var returns the number of the variable.
func (r Ref) Var() int32 { return int32(r >> 1) }

// Plain returns the variable itself, not negated.
func (r Ref) Plain() Ref { return r &^ 1 }

// Lit is the literal Ref >= Min. The zero Lit is always true.
type Lit struct {
	Ref Ref
	Min int32
}

// Never is the literal that is always false.
var Never = Lit{}.Not()

// Not returns the opposite literal.
func (l Lit) Not() Lit { return Lit{l.Ref.Neg(), 1 - l.Min} }

// AtLeast returns the literal ref >= value, with the value clamped to where literals are safe to negate.
func AtLeast(ref Ref, value int64) Lit { return Lit{ref, int32(max(-Limit-1, min(Limit+1, value)))} }

// AtMost returns the literal ref <= value.
func AtMost(ref Ref, value int32) Lit { return Lit{ref.Neg(), -value} }

// Edge says that From + Gap <= To when If holds. If is always true, or a literal of a Boolean.
type Edge struct {
	From, To Ref
	Gap      int32
	If       Lit
}

// Mirror returns the same constraint, stated on the negatives.
func (e Edge) Mirror() Edge { return Edge{e.To.Neg(), e.From.Neg(), e.Gap, e.If} }

// IsFixed reports whether the edge has no condition.
func (e Edge) IsFixed() bool { return e.If == Lit{} }

// Term is a positive coefficient times a variable or its negative.
type Term struct {
	Ref  Ref
	Coef int64
}

// Sum says that the terms add up to at most Max when If holds.
type Sum struct {
	Terms []Term
	Max   int64
	If    Lit

	Implied bool // by the other constraints, so that it may be left out
}

// Box holds a lower bound for each Ref; the upper bound of r is -box[r.Neg()]. A solution is a box of one point.
type Box []int32

// Upper returns the upper bound of a variable or its negative.
func (b Box) Upper(r Ref) int32 { return -b[r.Neg()] }

// Holds reports whether a literal is true throughout the box.
func (b Box) Holds(l Lit) bool { return b[l.Ref] >= l.Min }

// Fails reports whether a literal is false throughout the box.
func (b Box) Fails(l Lit) bool { return b.Upper(l.Ref) < l.Min }

// IsFixed reports whether a variable has one value left.
func (b Box) IsFixed(r Ref) bool { return b[r] == b.Upper(r) }

// Fix gives a variable a value.
func (b Box) Fix(r Ref, value int32) { b[r], b[r.Neg()] = value, -value }

// Assume makes a literal true.
func (b Box) Assume(l Lit) { b[l.Ref] = max(b[l.Ref], l.Min) }

// Slack returns by how much the lower bounds satisfy an edge, its condition aside.
func (b Box) Slack(e Edge) int64 { return int64(b[e.To]) - int64(b[e.From]) - int64(e.Gap) }

// Problem is a program over bounded integers.
type Problem struct {
	Lower   Box
	Boolean []bool // by variable: whether it stands for a truth value; the others are wide
	Edges   []Edge
	Sums    []Sum
	Clauses [][]Lit

	// Converses make a literal false only where its edge does not hold, so that a branch on it splits the points
	// in two. They may be left out.
	Converses []Edge

	Objective Ref    // to be minimised
	Costs     []Term // Objective is at least their sum over Batch; a Sum says so, unless it is the one term
	Batch     int64

	Regular    bool  // with the Booleans fixed, the least point is the best one
	Artificial []Ref // whose lower bound was made up
}

// Derive returns a problem that shares this one's memory, but to which one may append.
func (p *Problem) Derive() *Problem {
	q := *p
	q.Lower, q.Boolean, q.Edges = slices.Clip(p.Lower), slices.Clip(p.Boolean), slices.Clip(p.Edges)
	q.Sums, q.Clauses = slices.Clip(p.Sums), slices.Clip(p.Clauses)
	return &q
}

// AddVar appends a wide variable.
func (p *Problem) AddVar(lower, upper int32) Ref {
	p.Lower, p.Boolean = append(p.Lower, lower, -upper), append(p.Boolean, false)
	return Ref(len(p.Lower) - 2)
}

// AddBoolean appends a Boolean, and returns the literal that it is true.
func (p *Problem) AddBoolean() Lit {
	r := p.AddVar(0, 1)
	p.Boolean[r.Var()] = true
	return Lit{r, 1}
}

// IsBoolean reports whether a Ref is of a Boolean.
func (p *Problem) IsBoolean(r Ref) bool { return p.Boolean[r.Var()] }

// Truth returns the literal that a Boolean's Ref is at its greater value.
func Truth(r Ref) Lit { return Lit{r, 1 - int32(r&1)} }

// ObjectiveOf returns the least Objective that a sum of the costs allows.
func (p *Problem) ObjectiveOf(cost int64) int64 {
	if cost > 0 {
		cost += p.Batch - 1
	}
	return cost / p.Batch
}

// IsObjectiveSum reports whether a sum is the one that defines the objective.
func (p *Problem) IsObjectiveSum(s Sum) bool {
	return len(p.Costs) > 1 && s.Terms[0].Ref == p.Objective.Neg()
}

// Groups holds a list for each Ref, end to end.
type Groups[T any] struct {
	starts []int32
	Items  []T
}

// GroupByRef is a counting sort: it calls visit once to count and once to fill.
func GroupByRef[T any](refs int, visit func(add func(Ref, T))) Groups[T] {
	starts := make([]int32, refs+2)
	visit(func(key Ref, _ T) { starts[key+2]++ })
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	items := make([]T, starts[len(starts)-1])
	visit(func(key Ref, item T) {
		items[starts[key+1]] = item
		starts[key+1]++
	})
	return Groups[T]{starts, items}
}

// Of returns a Ref's list.
func (g *Groups[T]) Of(r Ref) []T { return g.Items[g.starts[r]:g.starts[r+1]] }

// Start returns where a Ref's list starts in Items.
func (g *Groups[T]) Start(r Ref) int32 { return g.starts[r] }

// EdgesByCondition groups the conditional edges by the Ref of their condition.
func (p *Problem) EdgesByCondition() Groups[Edge] {
	return GroupByRef(len(p.Lower), func(add func(Ref, Edge)) {
		for _, e := range p.Edges {
			if !e.IsFixed() {
				add(e.If.Ref, e)
			}
		}
	})
}

// FixedEdges groups the edges with no condition, and their mirror images, by where they start.
func (p *Problem) FixedEdges() Groups[Edge] {
	return GroupByRef(len(p.Lower), func(add func(Ref, Edge)) {
		for _, e := range p.Edges {
			if e.IsFixed() {
				add(e.From, e)
				add(e.To.Neg(), e.Mirror())
			}
		}
	})
}
