// Package branch is branch and bound on the disjunctions themselves, over a warm LP.
//
// It makes no cuts as it goes and has no presolve, so a node costs far less than a MILP solver's. A disjunction is split only
// if the LP's point lies in none of its members, and then into all of them. Every bound is proved from the LP's duals.
package branch

import (
	"context"
	"math"
	"slices"
	"time"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

// whole is how far from a whole number an LP's value may be and still count as one.
const whole = 1e-9

// IsWhole reports whether an LP's value needs no branching.
func IsWhole(value float64) bool { return math.Abs(value-math.Round(value)) <= whole }

// Bounds is a column's range.
type Bounds struct {
	Col          ir.VarID
	Lower, Upper float64
}

// Fixed returns the bounds that give a column one value.
func Fixed(col ir.VarID, value float64) Bounds { return Bounds{col, value, value} }

// Duration estimates how long some work takes, roughly but repeatably.
func Duration(work int) time.Duration { return time.Duration(work) * 20 * time.Nanosecond }

// Relaxation is a model's loaded LP, with a trail of the bounds that have been narrowed.
type Relaxation struct {
	solver.LP
	Model   *ir.Model
	Tree    *ir.Tree
	Problem *milp.Problem
	// Work counts the iterations so far, and a few for each solve, each as often as the problem has entries.
	Work int

	lower, upper []float64
	trail        []Bounds
	private      []bool     // by disjunction
	others       []ir.VarID // the free integers that stand in no exclusive disjunction
}

// Load hands a solver the problem that was compiled from a model, which is one as written after presolve and cuts.
func Load(ctx context.Context, s solver.Solver, written, m *ir.Model, p *milp.Problem) (*Relaxation, error) {
	lp, err := s.Load(ctx, p)
	if err != nil {
		return nil, err
	}
	return newRelaxation(lp, written, m, p), nil
}

func newRelaxation(lp solver.LP, written, m *ir.Model, p *milp.Problem) *Relaxation {
	r := &Relaxation{LP: lp, Model: m, Tree: ir.NewTree(m), Problem: p, lower: slices.Clone(p.ColLower), upper: slices.Clone(p.ColUpper)}
	r.private = Private(written, m)
	inChoice := make([]bool, len(m.Vars))
	for _, d := range m.Disjunctions {
		for _, member := range m.MembersOf(d) {
			inChoice[r.Indicator(member)] = inChoice[r.Indicator(member)] || !d.Inclusive
		}
	}
	for id, v := range m.Vars {
		if v.Integer && v.Lower < v.Upper && !inChoice[id] {
			r.others = append(r.others, ir.VarID(id))
		}
	}
	return r
}

// Private tells, by disjunction, whether nothing but the members' own rows depends on which of them is chosen.
func Private(written, m *ir.Model) (private []bool) {
	tree, used := ir.NewTree(m), make([]bool, len(m.Vars))
	for _, row := range written.Rows {
		for _, t := range written.TermsOf(row) {
			used[t.Var] = true
		}
	}
	for _, t := range m.Objective.Terms {
		used[t.Var] = true
	}
	matters := func(member ir.DisjunctID) bool {
		return used[m.Disjuncts[member].Indicator] || len(tree.Nested(member)) > 0 || len(tree.Homes(member)) > 1
	}
	for _, d := range m.Disjunctions {
		private = append(private, d.Owner == ir.Global && !d.Inclusive && !slices.ContainsFunc(m.MembersOf(d), matters))
	}
	return private
}

// Indicator returns a disjunct's column.
func (r *Relaxation) Indicator(d ir.DisjunctID) ir.VarID { return r.Model.Disjuncts[d].Indicator }

// Set gives a column new bounds, as far as the problem's own allow.
func (r *Relaxation) Set(b Bounds) {
	lower, upper := r.Problem.ColLower[b.Col], r.Problem.ColUpper[b.Col]
	b.Lower, b.Upper = min(max(b.Lower, lower), upper), min(max(b.Upper, lower), upper)
	if old := (Bounds{b.Col, r.lower[b.Col], r.upper[b.Col]}); b != old {
		r.trail = append(r.trail, old)
		r.apply(b)
	}
}

func (r *Relaxation) apply(b Bounds) {
	r.lower[b.Col], r.upper[b.Col] = b.Lower, b.Upper
	r.SetBounds(b.Col, b.Lower, b.Upper)
}

// Mark returns the number of changes so far.
func (r *Relaxation) Mark() int { return len(r.trail) }

// path lists the bounds that are not the problem's own.
func (r *Relaxation) path() (path []Bounds) {
	for _, old := range r.trail {
		if old.Lower == r.Problem.ColLower[old.Col] && old.Upper == r.Problem.ColUpper[old.Col] {
			path = append(path, Bounds{old.Col, r.lower[old.Col], r.upper[old.Col]})
		}
	}
	return path
}

// Undo keeps only the first so many changes.
func (r *Relaxation) Undo(mark int) {
	for len(r.trail) > mark {
		r.apply(r.trail[len(r.trail)-1])
		r.trail = r.trail[:len(r.trail)-1]
	}
}

// Optimum solves the LP. The answer has no point unless it is optimal.
func (r *Relaxation) Optimum(ctx context.Context) solver.Answer {
	const overhead = 10
	answer := r.Solve(ctx, 0)
	if r.Work += (len(r.Problem.Col) + 1) * (answer.Iterations + overhead); answer.Verdict != solver.Optimal {
		answer.Point = nil
	}
	for col, value := range answer.Point {
		answer.Point[col] = min(max(value, r.lower[col]), r.upper[col])
	}
	return answer
}

// Split returns the two ranges of an integer on either side of a value that is not whole.
func (r *Relaxation) Split(id ir.VarID, value float64) (down, up Bounds) {
	floor := math.Floor(value)
	return Bounds{id, r.lower[id], floor}, Bounds{id, floor + 1, r.upper[id]}
}

// Open returns the exclusive disjunctions and the other integers that a point of the LP leaves undecided. If there
// are none, it makes the point's indicators whole.
func (r *Relaxation) Open(x []float64) (disjunctions []ir.Disjunction, integers []ir.VarID) {
	var roundable []ir.DisjunctionID
	for id, d := range r.Model.Disjunctions {
		members := r.Model.MembersOf(d)
		switch {
		case d.Inclusive || !slices.ContainsFunc(members, func(m ir.DisjunctID) bool { return !IsWhole(x[r.Indicator(m)]) }):
		case slices.ContainsFunc(members, func(m ir.DisjunctID) bool { return x[r.Indicator(m)] == 1 }): // the rest is noise
		case r.private[id] && r.holds(ir.DisjunctionID(id), x):
			roundable = append(roundable, ir.DisjunctionID(id))
		default:
			disjunctions = append(disjunctions, d)
		}
	}
	for _, id := range r.others {
		if !IsWhole(x[id]) {
			integers = append(integers, id)
		}
	}
	if disjunctions != nil || integers != nil {
		return disjunctions, integers
	}
	for _, id := range roundable {
		chosen, _ := r.Holding(id, x)
		for _, member := range r.Model.MembersOf(r.Model.Disjunctions[id]) {
			x[r.Indicator(member)] = 0
		}
		x[r.Indicator(chosen)] = 1
	}
	return nil, nil
}

func (r *Relaxation) holds(id ir.DisjunctionID, x []float64) bool {
	_, ok := r.Holding(id, x)
	return ok
}

// Holding returns the member of a disjunction that a point has chosen, or could choose with no other change.
func (r *Relaxation) Holding(id ir.DisjunctionID, x []float64) (ir.DisjunctID, bool) {
	members := r.Model.MembersOf(r.Model.Disjunctions[id])
	at := slices.IndexFunc(members, func(d ir.DisjunctID) bool { return x[r.Indicator(d)] >= 1-whole })
	if at < 0 && r.private[id] {
		at = slices.IndexFunc(members, func(d ir.DisjunctID) bool { return r.upper[r.Indicator(d)] > 0 && r.Distance(d, x) == 0 })
	}
	if at < 0 {
		return 0, false
	}
	return members[at], true
}

// Distance returns how far a point is from a disjunct's rows: the largest miss, as a share of what the row's
// variables can change.
func (r *Relaxation) Distance(d ir.DisjunctID, x []float64) (furthest float64) {
	const vast = 1e6 // stands for a range with no end
	for _, id := range r.Tree.Rows(d) {
		row := r.Model.Rows[id]
		miss := verify.Excess(r.Model, row, x)
		if miss == 0 {
			continue
		}
		reach := 0.0
		for _, t := range r.Model.TermsOf(row) {
			v := r.Model.Vars[t.Var]
			reach += math.Abs(t.Coef) * min(v.Upper-v.Lower, vast)
		}
		furthest = max(furthest, miss/(reach+miss))
	}
	return furthest
}
