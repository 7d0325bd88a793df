package mip

// The repair is a branch-and-bound search of our own around HiGHS, for a model that leaked or that could have.
//
// A node is the model with some integers' bounds narrowed, and with the best solution as a cut-off. It is presolved
// and compiled anew, which shrinks its Ms; often that alone makes the root safe, and one more solve at tight
// tolerances ends the search. Rows that still need a large M are left out. What remains is a relaxation that HiGHS
// can be trusted with, so its bound holds. If that does not close the node, the node is split on the integer most to
// blame for the point's being no solution. A disjunct that is fixed needs no M, so each row returns in the end, exact.
//
// With many large Ms this takes too long. After a budget the search starts again with those rows left in, and so rests
// on two solves that agree, at different tolerances. Where the Ms are large enough to doubt that, a warning says so.

import (
	"context"
	"errors"
	"math"
	"slices"

	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solver"
)

const (
	// The budget for leaving rows out, in nodes and in the entries of their problems. It is multiplied by
	// doubtfulPatience for a spread above doubtfulSpread.
	patientNodes, patientEntries = 100, 20_000
	doubtfulPatience             = 20

	// A dive may step along a general integer one value at a time. After patientSteps the rows that it keeps out are
	// let in, and after maxSteps it is given up.
	patientSteps, maxSteps = 12, 100

	// cutoffMargin keeps the best solution well inside the cut-off, where tolerances do not decide its fate. It
	// counts in an LP's noise.
	cutoffMargin = 100
)

// node narrows one integer of its parent. The root has no parent, and narrows nothing.
type node struct {
	parent       *node
	variable     ir.VarID
	lower, upper float64
	steps        int // how many nodes, from the root to this one, split a general integer
}

// tree is the state of a repair.
type tree struct {
	*state
	open    []*node
	lowest  float64 // of the bounds of the nodes that are done with
	soften  bool    // whether rows with a large M are left out
	stopped bool
	entries int              // of the problems solved so far, each counted once for each of its nodes
	doubt   *diag.Diagnostic // set once a node has rested on a row with a doubtful spread
}

func (s *state) repair(ctx context.Context) error {
	t := &tree{state: s}
	t.restart(true)
	spread := t.rootSpread(ctx)
	checkedAt := s.best
	for visits := 1; len(t.open) > 0; visits++ {
		last := t.open[len(t.open)-1]
		t.open = t.open[:len(t.open)-1]
		if err := t.visit(ctx, last); err != nil || t.stopped || ctx.Err() != nil || s.result.Runaway != nil {
			return err
		}
		if len(t.open) == 0 || !t.soften || spread <= trustedSpread {
			continue
		}
		if s.best < checkedAt {
			checkedAt = s.best
			if spread = t.rootSpread(ctx); spread <= trustedSpread {
				t.restart(true)
				continue
			}
		}
		if outOfPatience(spread, visits, t.entries) {
			t.restart(false)
		}
	}
	s.settle(t.lowest)
	if t.doubt == nil && !s.closes(t.lowest) {
		t.doubt = numericalTrouble(s.Model, ir.NoOrigin)
	}
	if t.doubt != nil {
		s.result.Warnings = append(s.result.Warnings, t.doubt)
	}
	return nil
}

func outOfPatience(spread float64, visits, spent int) bool {
	if spread > doubtfulSpread {
		visits, spent = visits/doubtfulPatience, spent/doubtfulPatience
	}
	return spread <= hopelessSpread && (visits >= patientNodes || spent >= patientEntries)
}

func numericalTrouble(m *ir.Model, origin ir.OriginID) *diag.Diagnostic {
	return diag.Warnf(m.SiteOf(origin).Span,
		"the model's numbers are too far apart for a sure proof: a solution that is shown has been checked, "+
			"but one may have been missed").Hint("tighten the variables' bounds, or change their units")
}

func (t *tree) restart(soften bool) { t.open, t.lowest, t.soften = []*node{{}}, math.Inf(1), soften }

// rootSpread returns the spread of the root under the present cut-off.
func (t *tree) rootSpread(ctx context.Context) float64 {
	m, feasible := t.modelAt(ctx, &node{})
	if !feasible {
		return 0
	}
	p, err := t.compile(ctx, m)
	if err != nil {
		return math.Inf(1)
	}
	return spreadOf(p)
}

// modelAt returns a node's presolved model.
func (t *tree) modelAt(ctx context.Context, n *node) (*ir.Model, bool) {
	m := t.Model.Derive()
	m.Vars = slices.Clone(m.Vars)
	for ; n.parent != nil; n = n.parent {
		v := &m.Vars[n.variable]
		v.Lower, v.Upper = max(v.Lower, n.lower), min(v.Upper, n.upper)
	}
	if target := min(t.best, t.limit); !math.IsInf(target, 0) && len(m.Objective.Terms) > 0 {
		m.LimitObjective(math.Inf(-1), target+cutoffMargin*t.rule.Noise(target))
		tight, feasible := compile.PresolveContext(ctx, m)
		return withoutRow(tight, m.Objective.Origin), feasible
	}
	return compile.PresolveContext(ctx, m)
}

// withoutRow drops the cut-off once it has tightened the bounds: its coefficients may be far apart.
func withoutRow(m *ir.Model, origin ir.OriginID) *ir.Model {
	if m == nil || origin == ir.NoOrigin {
		return m
	}
	m = m.Derive()
	m.Rows = slices.DeleteFunc(slices.Clone(m.Rows), func(row ir.Row) bool { return row.Origin == origin })
	return m
}

func (t *tree) compile(ctx context.Context, m *ir.Model) (*milp.Problem, error) {
	p, _, err := compile.ToMILPContext(ctx, m, compile.MILPOptions{Method: t.Method, Plain: t.Plain, Presolved: true})
	return p, err
}

// problemAt compiles a node's model, without the rows that are to be left out.
func (t *tree) problemAt(ctx context.Context, n *node, m *ir.Model) (*milp.Problem, error) {
	p, err := t.compile(ctx, m)
	if !errors.Is(err, compile.ErrMissingBound) && (err != nil || !t.soften || spreadOf(p) <= trustedSpread) {
		return p, err
	}
	generalSpread := doubtfulSpread
	if n.steps >= patientSteps {
		generalSpread = math.Inf(1)
	}
	p, _, err = compile.ToMILPContext(ctx, softened(m, generalSpread), compile.MILPOptions{Method: ir.BigM, Plain: true})
	return p, err
}

// visit closes a node, or opens its children.
func (t *tree) visit(ctx context.Context, n *node) error {
	m, feasible := t.modelAt(ctx, n)
	if !feasible {
		t.lowest = min(t.lowest, t.limit)
		return nil
	}
	p, err := t.problemAt(ctx, n, m)
	if err != nil {
		return err
	}
	if spread, origin := widestRow(p); spread > doubtfulSpread && t.doubt == nil {
		t.doubt = numericalTrouble(m, origin)
	}
	settings := t.settings()
	settings.Tolerance = tightTolerance
	answer, err := t.attempt(ctx, p, settings)
	t.entries += len(p.Col) * max(1, answer.Nodes)
	if t.stopped = answer.Verdict == solver.Stopped; err != nil || t.stopped {
		return err
	}
	if !t.closes(answer.Bound) {
		if t.branch(n, m, answer.Point) {
			return nil
		}
		// Every integer is fixed, so the LP of the model as written has the last word.
		if only := onlyChoice(m); only != nil {
			if verdict := t.consider(ctx, only); verdict == solver.Optimal || verdict == solver.Infeasible {
				answer.Bound = t.limit
			}
		}
	}
	t.lowest = min(t.lowest, answer.Bound)
	return nil
}

// branch splits a node in up to three: below, above and at one integer's value in a point, which may be nil.
func (t *tree) branch(n *node, m *ir.Model, x []float64) bool {
	if x == nil {
		x = make([]float64, len(m.Vars))
	}
	id, value, ok := culprit(m, x)
	if !ok {
		return false
	}
	v, steps := m.Vars[id], n.steps
	if v.Upper-v.Lower > 1 {
		steps++
	}
	if steps > maxSteps || value+1 == value {
		return false
	}
	for _, part := range [][2]float64{{value + 1, v.Upper}, {v.Lower, value - 1}, {value, value}} {
		if part[0] <= part[1] {
			t.open = append(t.open, &node{parent: n, variable: id, lower: part[0], upper: part[1], steps: steps})
		}
	}
	return true
}

// onlyChoice returns a point with the values of a model's integers if all are fixed, or else nil.
func onlyChoice(m *ir.Model) []float64 {
	x := make([]float64, len(m.Vars))
	for id, v := range m.Vars {
		if isFree(v) {
			return nil
		}
		x[id] = min(max(0, v.Lower), v.Upper)
	}
	return x
}
