package solvertest

import (
	"math"
	"math/rand/v2"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

var inf = math.Inf(1)

// problem minimises some costs. Each row is its lower side, a coefficient for each column, and its upper side.
func problem(columns []ir.Var, costs []float64, rows ...[]float64) *milp.Problem {
	p := &milp.Problem{}
	for at, v := range columns {
		p.AddColumn(v)
		p.Cost[at] = costs[at]
	}
	for _, row := range rows {
		var terms []ir.Term
		for col, coef := range row[1 : len(row)-1] {
			terms = append(terms, ir.Term{Var: ir.VarID(col), Coef: coef})
		}
		p.AddRow(row[0], row[len(row)-1], ir.Normalize(terms), ir.NoOrigin)
	}
	return p
}

var binary = ir.Var{Upper: 1, Integer: true}

// knapsack has the maximum 21, with all but the first item.
func knapsack() *milp.Problem {
	p := problem(slices.Repeat([]ir.Var{binary}, 4), []float64{8, 11, 6, 4}, []float64{-inf, 5, 7, 4, 3, 14})
	p.Maximize = true
	return p
}

// bakery is an LP with the maximum 10, at (2, 2). Its first row limits nothing, and its second is in some unit.
func bakery(unit float64) *milp.Problem {
	p := problem([]ir.Var{{Upper: inf}, {Upper: inf}}, []float64{3, 2},
		[]float64{-inf, 1, 0, inf}, []float64{-inf, unit, unit, 4 * unit}, []float64{-inf, 2, 1, 6})
	p.Maximize = true
	return p
}

// haystack is a market split problem. Solutions are everywhere, but the one of value 0 takes hours to find.
func haystack() (p *milp.Problem, needle []float64) {
	const items, splits = 50, 6
	random := rand.New(rand.NewPCG(1, 2))
	columns := append(slices.Repeat([]ir.Var{binary}, items), slices.Repeat([]ir.Var{{Upper: inf}}, splits)...)
	costs, needle := make([]float64, len(columns)), make([]float64, len(columns))
	for item := range items {
		needle[item] = float64(random.IntN(2))
	}
	var rows [][]float64
	for split := range splits {
		row := make([]float64, len(columns)+2)
		for item := range items {
			row[1+item] = float64(random.IntN(100))
			row[0] += row[1+item] * needle[item]
		}
		row[1+items+split], row[len(row)-1], costs[items+split] = 1, row[0], 1
		rows = append(rows, row)
	}
	return problem(columns, costs, rows...), needle
}
