package mip

// A ray is a direction in which a solution can move for ever while its objective improves. Integers need no care:
// some multiple of a rational direction is whole. The LP here looks for the ray of least total movement that gains
// one unit of objective, which moves few variables.

import (
	"context"
	"math"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/solver"
)

// rayTolerance is the share of the size of its terms by which a row may move against its side along a ray.
const rayTolerance = 1e-10

// findRay returns the model's variables that move along a ray of a problem's LP, or nil if it finds none.
func (e engine) findRay(ctx context.Context, p *milp.Problem) ([]Runaway, error) {
	cone, moves := coneOf(p)
	answer, err := e.run(ctx, cone, solver.Settings{Threads: 1, Tolerance: tightTolerance, SecondOpinion: true})
	if err != nil || answer.Verdict != solver.Optimal || !isRay(cone, answer.Point) {
		return nil, err
	}
	var runaway []Runaway
	for col, move := range moves {
		if answer.Point[col] > 0 && int(move.Var) < len(e.model.Vars) {
			runaway = append(runaway, move)
		}
	}
	return runaway, nil
}

// coneOf has a column for each way in which a column of a problem is free to move. Its last row is the gain.
func coneOf(p *milp.Problem) (*milp.Problem, []Runaway) {
	cone, ways := &milp.Problem{}, make([][]ir.Term, len(p.Cost))
	var moves []Runaway
	var gain []ir.Term
	for col, cost := range p.Cost {
		for _, bound := range []float64{p.ColLower[col], p.ColUpper[col]} {
			if !math.IsInf(bound, 0) {
				continue
			}
			id, sign := cone.AddColumn(ir.Var{Upper: math.Inf(1), Origin: p.ColOrigin[col]}), math.Copysign(1, bound)
			cone.Cost[id], moves = 1, append(moves, Runaway{Var: ir.VarID(col), Up: sign > 0})
			ways[col], gain = append(ways[col], ir.Term{Var: id, Coef: sign}), append(gain, ir.Term{Var: id, Coef: sign * cost})
		}
	}
	var terms []ir.Term
	for r := range p.RowStart {
		terms = terms[:0]
		cols, coefs := p.Row(r)
		for at, col := range cols {
			for _, way := range ways[col] {
				terms = append(terms, ir.Term{Var: way.Var, Coef: way.Coef * coefs[at]})
			}
		}
		cone.AddRow(recede(p.RowLower[r]), recede(p.RowUpper[r]), terms, p.RowOrigin[r])
	}
	var costs scale.Extent
	for _, t := range gain {
		costs.Add(t.Coef)
	}
	if unit := max(costs.High, math.SmallestNonzeroFloat64); p.Maximize {
		cone.AddRow(unit, math.Inf(1), gain, ir.NoOrigin)
	} else {
		cone.AddRow(math.Inf(-1), -unit, gain, ir.NoOrigin)
	}
	return cone, moves
}

// recede returns what a side allows of a direction.
func recede(side float64) float64 {
	if math.IsInf(side, 0) {
		return side
	}
	return 0
}

// isRay rids a direction of noise, and checks it with no absolute tolerance: any drift at all would end at a side.
func isRay(cone *milp.Problem, direction []float64) bool {
	longest := scale.ExtentOf(direction...).High
	for col, step := range direction {
		if step < scale.Cancelled*longest {
			direction[col] = 0
		}
	}
	for r := range cone.RowStart {
		var drift, size float64
		cols, coefs := cone.Row(r)
		for at, col := range cols {
			drift, size = drift+coefs[at]*direction[col], size+math.Abs(coefs[at]*direction[col])
		}
		if max(cone.RowLower[r]-drift, drift-cone.RowUpper[r]) > rayTolerance*size {
			return false
		}
	}
	return true
}
