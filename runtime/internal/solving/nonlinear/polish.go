package nonlinear

import (
	"context"
	"math"
	"slices"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/scip"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// polishReach is the share of its size by which polishing may move a value. An interior-point method first moves
	// away from the bounds, and with more room may settle in another valley.
	polishReach = 0.05
)

// consider makes what it can of a point from SCIP or the user: a better solution, or nothing.
func (s *state) consider(ctx context.Context, x []float64) {
	m := s.Original
	point, ok := verify.Clean(m, x)
	if !ok {
		if point = polish(ctx, m, point); point == nil {
			return
		}
	}
	if s.improve(point, verify.Objective(m, point)) {
		s.polished = !ok
	}
}

// improve keeps a checked solution unless there is a better one, and reports whether it did. On a tie the later one is
// kept, so that the result does not depend on which of SCIP's earlier points there was time to look at.
func (s *state) improve(point []float64, objective float64) bool {
	value := s.sense * objective
	if value > s.best {
		return false
	}
	better := value < s.best
	s.best, s.result.Point, s.result.Objective = value, point, objective
	if better && s.OnSolution != nil {
		s.OnSolution(point, objective)
	}
	return true
}

// polishBest replaces the best solution by the local optimum beside it. SCIP's points come from linear estimates, and
// near a flat optimum may be off in the third digit. They also gain a little from its tolerance, so the polished one
// may be the worse by that much.
func (s *state) polishBest(ctx context.Context) {
	if s.result.Point == nil || s.polished {
		return
	}
	s.polished = true
	point := polish(ctx, s.Original, s.result.Point)
	if point == nil {
		return
	}
	if objective := verify.Objective(s.Original, point); s.sense*objective <= s.best+min(s.rule.tolerance(s.best), DefaultGap*s.rule.size(s.best))/2 {
		s.best = math.Inf(1)
		s.improve(point, objective)
	}
}

// polish returns a solution near a rounded point and with its choices, or nil.
func polish(ctx context.Context, m *ir.Model, x []float64) []float64 {
	ctx, cancel := mip.WithGrace(ctx)
	defer cancel()
	near := held(m, x)
	for id, v := range near.Vars {
		if _, isResult := m.Functions.Find(ir.VarID(id)); !isResult {
			reach := polishReach * max(1, math.Abs(x[id]))
			near.Vars[id].Lower, near.Vars[id].Upper = max(v.Lower, x[id]-reach), min(v.Upper, x[id]+reach)
		}
	}
	p, _, err := compile.ToMILPContext(ctx, near, compile.MILPOptions{})
	if err != nil {
		return nil
	}
	answer, _ := scip.Descend(ctx, p, extended(x, p)) // the solve proper meets any error again
	point, ok := verify.Clean(m, answer.Point)
	if !ok {
		return nil
	}
	return shortened(m, point)
}

// held returns the model of the rows that are in force at a point, with its integers fixed there.
func held(m *ir.Model, x []float64) *ir.Model {
	own := m.Derive()
	own.Vars, own.Rows, own.Disjunctions = slices.Clone(m.Vars), nil, nil
	for id, v := range m.Vars {
		if v.Integer {
			own.Vars[id].Lower, own.Vars[id].Upper = x[id], x[id]
		}
	}
	for _, row := range m.Rows {
		if verify.Active(m, row.Owner, x) {
			row.Owner = ir.Global
			own.Rows = append(own.Rows, row)
		}
	}
	return own
}

// extended returns a point with a value within its bounds for every column of a problem.
func extended(x []float64, p *milp.Problem) []float64 {
	full := make([]float64, len(p.Cost))
	copy(full, x)
	for col, value := range full {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			value = 0
		}
		full[col] = min(max(value, p.ColLower[col]), p.ColUpper[col])
	}
	return full
}

// shortened moves a solution's values to the short decimals that they are near, if that changes next to nothing. An
// interior-point method stops just short of a bound, and at 1e-5 from one that does not push back.
func shortened(m *ir.Model, x []float64) []float64 {
	const unchanged = 1e-8
	before := m.Objective.Value(x)
	for _, try := range []struct{ grid, distance float64 }{{1e2, 1e-4}, {1e4, 1e-7}} {
		short := slices.Clone(x)
		for id, value := range x {
			if near := math.Round(value*try.grid) / try.grid; math.Abs(near-value) <= try.distance {
				short[id] = near
			}
		}
		if point, ok := verify.Clean(m, short); ok && math.Abs(m.Objective.Value(point)-before) <= unchanged*max(m.Objective.Unit(), math.Abs(before)) {
			return point
		}
	}
	return x
}

// complete extends a solution of a model to the columns that the compiler added to its problem, or returns nil.
func complete(ctx context.Context, m *ir.Model, p *milp.Problem, x []float64) []float64 {
	if x == nil || len(x) == len(p.Cost) {
		return x
	}
	rest := *p
	rest.ColLower, rest.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for col, value := range extended(x, p)[:len(x)] {
		if _, isResult := m.Functions.Find(ir.VarID(col)); !isResult {
			rest.ColLower[col], rest.ColUpper[col] = value, value
		}
	}
	answer, _ := scip.Solver{}.Solve(ctx, &rest, solver.Settings{NodeLimit: 1}) // the solve proper meets any error again
	return answer.Point
}

// Duals returns, for the first row in force of each constraint, the objective's change for a unit more on that
// constraint's binding sides, with the integers held at their values in a solution. It returns nil if it finds none.
func Duals(ctx context.Context, m *ir.Model, x []float64) ([]float64, error) {
	own := held(m, x)
	p, _, err := compile.ToMILPContext(ctx, own, compile.MILPOptions{Plain: true})
	if err != nil {
		return nil, err
	}
	for id, v := range own.Vars { // an inferred bound would take a share of the price of the row that it came from
		if _, isResult := m.Functions.Find(ir.VarID(id)); !isResult {
			p.ColLower[id], p.ColUpper[id] = v.Lower, v.Upper
		}
	}
	answer, err := scip.Descend(ctx, p, extended(x, p))
	point, ok := verify.Clean(m, answer.Point)
	if value := m.Objective.Value(x); answer.Duals == nil || !ok || math.Abs(m.Objective.Value(point)-value) > 10*DefaultGap*max(1, math.Abs(value)) {
		return nil, err
	}
	byOrigin, duals := map[ir.OriginID]float64{}, make([]float64, len(m.Rows))
	for r, dual := range answer.Duals {
		byOrigin[p.RowOrigin[r]] += m.Objective.Sense() * dual
	}
	for id, row := range m.Rows {
		if verify.Active(m, row.Owner, x) {
			const decimals = 1e7 // the rest is the barrier's
			duals[id], byOrigin[row.Origin] = math.Round(byOrigin[row.Origin]*decimals)/decimals+0, 0
		}
	}
	return duals, nil
}
