package tighten

// Bounds by LP (Gleixner, Berthold, Müller and Weltge 2017). Each variable in a disjunct's row is minimised and maximised
// over the relaxation. Narrower bounds give smaller Ms and so a tighter relaxation, and the work goes on in rounds while
// that raises the root bound.

import (
	"context"
	"math"
	"slices"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/simplex"
	"gdpl/runtime/internal/solving/solver"
)

const (
	// A bound is worth having if it takes this share off a range, and is rounded outward to about a tenth of that.
	leastGain = 1e-3
	// A round is worth going on with if each LP takes this share off a range, on average. It is judged on a batch drawn
	// from all over the model. The batch runs from the end, where derived bounds have piled up the most.
	worthwhile, batch = 0.04, 12
	// It ends sooner if so many LPs, or so much work, have gained nothing.
	fruitless, fruitlessWork = 3, 4_000_000
	// The root may take one part in so many of the work. If it needs more, there is no work for many LPs like it.
	rootShare  = 4
	mostRounds = 8
)

// target is one bound: that on sign times a variable, from below.
type target struct {
	id   ir.VarID
	sign float64
}

// Bounds returns a presolved model that has all the solutions of another presolved one that are within the limit.
func Bounds(ctx context.Context, m *ir.Model, o Options) *ir.Model {
	t := &tightener{Options: o}
	bound := math.NaN()
	for range mostRounds {
		if !t.load(ctx, m) || t.closed(bound, t.lp.Bound()) < leastClosed {
			break
		}
		bound = t.lp.Bound()
		vars, gain := t.round(ctx, m)
		if gain == 0 {
			break
		}
		narrow := m.Derive()
		narrow.Vars = vars
		tight, feasible := compile.PresolveContext(ctx, narrow)
		if !feasible { // the solve proper is to say so
			break
		}
		if m = tight; gain < worthwhile {
			break
		}
	}
	return m
}

type tightener struct {
	Options
	lp      *simplex.LP
	point   []float64
	vars    []ir.Var
	reached map[target]bool // by some LP's point, so that it cannot be narrowed
}

// round returns narrower bounds, and the mean share of a range that an LP took off.
func (t *tightener) round(ctx context.Context, m *ir.Model) (vars []ir.Var, gain float64) {
	targets := targetsOf(m)
	t.vars, t.reached = slices.Clone(m.Vars), map[target]bool{}
	stride := max(1, len(targets)/batch) | 1 // odd, to meet both signs
	var sample []target
	for at := len(targets) - 1; at >= 0; at -= stride {
		sample = append(sample, targets[at])
	}
	solved, work := 0, t.Work
	for at, next := range slices.Concat(sample, targets) {
		isBarren := gain == 0 && (solved == fruitless || work-t.Work > fruitlessWork)
		if at == len(sample) && gain < worthwhile*float64(solved) || isBarren || t.Work <= 0 || ctx.Err() != nil {
			break
		}
		if !t.reached[next] {
			gain, solved = gain+t.narrow(ctx, next, targets), solved+1
		}
	}
	return t.vars, gain / float64(max(1, solved))
}

// load reports whether the relaxation, within the limit, has an optimum.
func (t *tightener) load(ctx context.Context, m *ir.Model) bool {
	limited := m.Derive()
	if limit := t.Limit(); !math.IsInf(limit, 0) {
		limited.LimitObjective(math.Inf(-1), limit)
	}
	p := t.compile(ctx, limited)
	if p == nil {
		return false
	}
	t.lp = simplex.New(p)
	kept := t.Work - t.Work/rootShare
	t.Work -= kept
	defer func() { t.Work += kept }()
	return t.solve(ctx, t.lp) == solver.Optimal
}

// targetsOf lists the finite bounds of the variables in disjuncts' rows, other than binaries, in the rows' order.
func targetsOf(m *ir.Model) (targets []target) {
	listed := make([]bool, len(m.Vars))
	for _, row := range m.Rows {
		for _, term := range m.TermsOf(row) {
			v := m.Vars[term.Var]
			if width := v.Upper - v.Lower; row.Owner != ir.Global && !listed[term.Var] && width > 0 && !math.IsInf(width, 0) && (!v.Integer || width > 1) {
				listed[term.Var], targets = true, append(targets, target{term.Var, 1}, target{term.Var, -1})
			}
		}
	}
	return targets
}

// narrow solves one LP, and returns the share that it took off the variable's range.
func (t *tightener) narrow(ctx context.Context, goal target, all []target) float64 {
	t.reached[goal] = true
	t.lp.Minimize([]ir.Term{{Var: goal.id, Coef: goal.sign}})
	if t.solve(ctx, t.lp) != solver.Optimal {
		return 0
	}
	t.point = t.lp.Point(t.point)
	for _, other := range all {
		v := t.vars[other.id]
		if end := min(other.sign*v.Lower, other.sign*v.Upper); other.sign*t.point[other.id] <= end+leastGain*(v.Upper-v.Lower) {
			t.reached[other] = true
		}
	}
	v := &t.vars[goal.id]
	width, old := v.Upper-v.Lower, min(goal.sign*v.Lower, goal.sign*v.Upper)
	if t.lp.Bound() <= old+leastGain*width {
		return 0
	}
	bound := roundDown(t.lp.Bound(), width)
	if !(bound > old && bound < old+width) {
		return 0
	}
	if goal.sign > 0 {
		v.Lower = bound
	} else {
		v.Upper = 0 - bound
	}
	t.lp.SetBounds(goal.id, v.Lower, v.Upper)
	return (bound - old) / width
}

// roundDown keeps a bound clear of the solutions that lie on it within a check's tolerance, and gives it few digits.
func roundDown(bound, width float64) float64 {
	const clearance = 1e-6
	parts := math.Pow(10, math.Ceil(-math.Log10(leastGain*width/10)))
	return math.Floor((bound-clearance*(1+math.Abs(bound)))*parts) / parts
}
