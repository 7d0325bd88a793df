package series

// The best solutions are found as Lawler (1972) finds them. The solutions not yet listed are split into parts, each
// with its own best. The best of those is listed, and the rest of its part is split again.
//
// A part is seldom split in more than one: a single row excludes the listed values of all binaries, and of every
// integer whose bounds let a disjunct say "less" and "more". Only an integer without such bounds is branched on.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gdpl/compile"
	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/solve"
)

// part is a model for some of the solutions, with the best that was found of them.
type part struct {
	model *ir.Model
	best  *solve.Outcome
}

// Best returns up to count solutions, the best first, that differ in a declared integer, binary or disjunct. A model
// with none gives one outcome that says why. A solution is optimal if it is proved to be the best of those that do
// not come before it. The first outcome has the time that all took.
func Best(ctx context.Context, m *ir.Model, o solve.Options, count int) ([]*solve.Outcome, error) {
	limit := newClock(o.TimeLimit)
	o.TimeLimit = limit.next(count <= 1)
	first, err := inOrder(ctx, m, o)
	if err != nil {
		return nil, err
	}
	listed, last, proved := []*solve.Outcome{first}, part{m, first}, first.Status == solve.Optimal
	var open []part
	o.Start, o.WantSize, o.ConflictTime = nil, false, -1
	for first.Point != nil && len(listed) < count {
		for _, rest := range without(last, len(m.Vars)) {
			if limit.isUp() || ctx.Err() != nil {
				proved = false
				break
			}
			rest.Later, o.TimeLimit = m.Later, limit.next(false)
			best, err := inOrder(ctx, rest, o)
			if err != nil {
				return nil, err
			}
			addCost(first, best)
			proved = proved && (best.Status == solve.Optimal || best.Status == solve.Infeasible)
			if best.Point != nil {
				best.Point, best.Size = best.Point[:len(m.Vars)], first.Size
				open = append(open, part{rest, best})
			}
		}
		if len(open) == 0 {
			break
		}
		slices.SortStableFunc(open, func(a, b part) int { return compare(m, a.best, b.best) })
		last, open = open[0], open[1:]
		if listed = append(listed, last.best); !proved {
			last.best.Status, last.best.ProvedBy, last.best.Bound = solve.Feasible, "", first.Bound
			last.best.Gap = gap.Relative(last.best.Objective, first.Bound, m.Objective.Unit())
		}
	}
	return sorted(m, listed), nil
}

// sorted puts the solutions that are not proved in order, since a later solve may have found a better one.
func sorted(m *ir.Model, listed []*solve.Outcome) []*solve.Outcome {
	first := listed[0]
	if from := slices.IndexFunc(listed, func(o *solve.Outcome) bool { return o.Status == solve.Feasible }); from >= 0 {
		slices.SortStableFunc(listed[from:], func(a, b *solve.Outcome) int { return compare(m, a, b) })
	}
	listed[0].CompileTime, listed[0].SolveTime, listed[0].Nodes, listed[0].Warnings = first.CompileTime, first.SolveTime, first.Nodes, first.Warnings
	return listed
}

// compare orders two solutions by each objective in turn.
func compare(m *ir.Model, a, b *solve.Outcome) int {
	for _, o := range append([]ir.Objective{m.Objective}, m.Later...) {
		const noise = 1e-9
		if x, y := o.Sense()*o.Value(a.Point), o.Sense()*o.Value(b.Point); math.Abs(x-y) > noise*max(o.Unit(), math.Abs(x-o.Sense()*o.Constant)) {
			return cmp.Compare(x, y)
		}
	}
	return 0
}

// without splits what is left of a part when its best solution is taken out. The choices are among its first variables.
func without(p part, variables int) (parts []*ir.Model) {
	rest := withOwnVars(p.model)
	tight, feasible := compile.Presolve(p.model)
	if !feasible {
		tight = p.model
	}
	var bounded []ir.VarID
	for id, v := range p.model.Vars[:variables] {
		if kind := rest.SiteOf(v.Origin).Kind; !v.Integer || kind != ir.VarSite && kind != ir.DisjunctSite {
			continue
		}
		value, lower, upper := p.best.Point[id], math.Ceil(tight.Vars[id].Lower), math.Floor(tight.Vars[id].Upper)
		if value == lower || value == upper || !math.IsInf(upper-lower, 0) {
			rest.Vars[id].Lower, rest.Vars[id].Upper = lower, upper
			bounded = append(bounded, ir.VarID(id))
			continue
		}
		less, more := withOwnVars(rest), withOwnVars(rest)
		less.Vars[id].Upper, more.Vars[id].Lower = value-1, value+1
		rest.Vars[id].Lower, rest.Vars[id].Upper = value, value
		parts = append(parts, less, more)
	}
	if exclude(rest, bounded, p.best.Point) {
		parts = append(parts, rest)
	}
	return parts
}

func withOwnVars(m *ir.Model) *ir.Model {
	derived := m.Derive()
	derived.Vars = slices.Clone(m.Vars)
	return derived
}

// exclude asks that one of some integers differ from its value at a point, and reports whether any can. One at a
// bound differs by its distance from there, and one between its bounds by either of two disjuncts.
func exclude(m *ir.Model, integers []ir.VarID, point []float64) bool {
	var differences []ir.Term
	least := 1.0
	for _, id := range integers {
		switch v, value := m.Vars[id], point[id]; {
		case v.Lower == v.Upper:
		case value == v.Lower:
			differences, least = append(differences, ir.Term{Var: id, Coef: 1}), least+value
		case value == v.Upper:
			differences, least = append(differences, ir.Term{Var: id, Coef: -1}), least-value
		default:
			for _, side := range []ir.Row{{Lower: math.Inf(-1), Upper: value - 1}, {Lower: value + 1, Upper: math.Inf(1)}} {
				side.Owner, side.Origin = m.AddDisjunct(ir.NoOrigin), ir.NoOrigin
				m.AddRow(side, []ir.Term{{Var: id, Coef: 1}})
				differences = append(differences, ir.Term{Var: m.Disjuncts[side.Owner].Indicator, Coef: 1})
			}
		}
	}
	m.AddRow(ir.Row{Lower: least, Upper: math.Inf(1), Owner: ir.Global, Origin: ir.NoOrigin}, differences)
	return differences != nil
}
