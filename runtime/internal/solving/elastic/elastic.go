// Package elastic finds how far a limit must move to make an infeasible model feasible.
//
// The limit's rows are made elastic: a new variable lets each be missed, and the whole model is solved for its least
// value. So a distance is about the model, not about the conflict alone, and there is none for a limit that leaves
// another conflict standing.
package elastic

import (
	"context"
	"math"
	"slices"
	"time"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/conflict"
	"gdpl/runtime/internal/solving/solve"
)

const (
	// Patience is how long all the distances of one conflict are looked for. A quarter of it may go to one.
	Patience = 2 * time.Second
	// reach is how many times the model's largest number a limit may move. It keeps the bounds that a reformulation needs.
	reach = 100
	// mostTried is how many members of one statement are tried alone, since a screen shows no more.
	mostTried = 12
)

// Limit is the constraints, or the bounds on one side, that one statement gives.
type Limit struct {
	Site ir.SiteID
	Kind conflict.Kind
}

// LimitOf returns the limit that a member is an instance of.
func LimitOf(m *ir.Model, member conflict.Member) Limit {
	return Limit{m.Origins[member.Origin].Site, member.Kind}
}

// Distances holds the least moves that were proved in time.
type Distances struct {
	Alone    map[conflict.Member]float64
	Together map[Limit]float64 // of every instance at once; only for a limit with several in the conflict
}

// Find measures the members of a conflict until the context ends.
func Find(ctx context.Context, m *ir.Model, members []conflict.Member, threads int) Distances {
	found := Distances{map[conflict.Member]float64{}, map[Limit]float64{}}
	count, tried := map[Limit]int{}, map[Limit]int{}
	for _, member := range members {
		limit := LimitOf(m, member)
		if count[limit]++; count[limit] == 2 {
			of := func(origin ir.OriginID) bool { return origin != ir.NoOrigin && m.Origins[origin].Site == limit.Site }
			if distance, ok := measure(ctx, m, limit.Kind, of, threads); ok {
				found.Together[limit] = distance
			}
		}
	}
	for _, member := range members {
		if tried[LimitOf(m, member)]++; tried[LimitOf(m, member)] > mostTried {
			continue
		}
		if distance, ok := measure(ctx, m, member.Kind, func(origin ir.OriginID) bool { return origin == member.Origin }, threads); ok {
			found.Alone[member] = distance
		}
	}
	return found
}

func measure(ctx context.Context, m *ir.Model, kind conflict.Kind, moves func(ir.OriginID) bool, threads int) (float64, bool) {
	if ctx.Err() != nil {
		return 0, false
	}
	e := newElastic(m)
	switch kind {
	case conflict.Constraint:
		e.loosenRows(moves)
	case conflict.LowerBound, conflict.UpperBound:
		e.loosenBounds(moves, kind == conflict.UpperBound)
	}
	if !e.loosened {
		return 0, false
	}
	outcome, err := solve.Solve(ctx, e.Model, solve.Options{Threads: threads, TimeLimit: Patience / 4, ConflictTime: -1})
	if err != nil || outcome.Status != solve.Optimal || outcome.Objective <= 0 {
		return 0, false
	}
	return outcome.Objective, true
}

// elastic is a model whose objective is the distance.
type elastic struct {
	*ir.Model
	distance ir.VarID
	loosened bool
}

func newElastic(m *ir.Model) *elastic {
	e := &elastic{Model: m.Derive()}
	e.Vars, e.Rows, e.Disjunctions = slices.Clone(m.Vars), slices.Clone(m.Rows), slices.Clone(m.Disjunctions)
	largest := 1.0
	note := func(numbers ...float64) {
		for _, x := range numbers {
			if !math.IsInf(x, 0) {
				largest = max(largest, math.Abs(x))
			}
		}
	}
	for _, v := range m.Vars {
		note(v.Lower, v.Upper)
	}
	for _, row := range m.Rows {
		note(row.Lower, row.Upper)
	}
	for id := range e.Disjunctions {
		e.Disjunctions[id].M = 0 // it was chosen for the old limits
	}
	e.distance = e.AddVar(ir.Var{Upper: reach * largest, Origin: ir.NoOrigin})
	e.Objective = ir.Objective{Terms: []ir.Term{{Var: e.distance, Coef: 1}}, Origin: ir.NoOrigin}
	return e
}

// add adds a row that may be missed by the distance, on either side.
func (e *elastic) add(row ir.Row, terms []ir.Term) {
	below, above := row, row
	below.Upper, above.Lower = math.Inf(1), math.Inf(-1)
	if !math.IsInf(row.Lower, 0) {
		e.AddRow(below, append(slices.Clip(terms), ir.Term{Var: e.distance, Coef: 1}))
	}
	if !math.IsInf(row.Upper, 0) {
		e.AddRow(above, append(slices.Clip(terms), ir.Term{Var: e.distance, Coef: -1}))
	}
	e.loosened = true
}

func (e *elastic) loosenRows(moves func(ir.OriginID) bool) {
	rows := e.Rows
	e.Rows = nil
	for _, row := range rows {
		if row.Owner == ir.Global && moves(row.Origin) && !e.isLogic(row) {
			e.add(row, e.TermsOf(row))
		} else {
			e.Rows = append(e.Rows, row)
		}
	}
}

// isLogic reports whether a row is a clause, or is about the truths of a formula's parts. Neither is a limit.
func (e *elastic) isLogic(row ir.Row) bool {
	least, most := 0.0, 0.0
	for _, t := range e.TermsOf(row) {
		if v := e.Vars[t.Var]; !isBinary(v) || math.Abs(t.Coef) != 1 {
			return false
		}
		least, most = least+min(0, t.Coef), most+max(0, t.Coef)
	}
	return least == most || max(0, row.Lower-least)+max(0, most-row.Upper) <= 1
}

func isBinary(v ir.Var) bool { return v.Integer && v.Lower >= 0 && v.Upper <= 1 }

func (e *elastic) loosenBounds(moves func(ir.OriginID) bool, upper bool) {
	furthest := e.Vars[e.distance].Upper
	for id, v := range e.Vars[:e.distance] {
		bound := ir.Row{Lower: math.Inf(-1), Upper: math.Inf(1), Owner: ir.Global, Origin: v.Origin}
		switch {
		case isBinary(v):
			continue
		case e.SiteOf(v.Origin).Kind == ir.HelperSite: // its bounds were derived from the old ones
			e.Vars[id].Lower, e.Vars[id].Upper = v.Lower-furthest, v.Upper+furthest
			continue
		case !moves(v.Origin):
			continue
		case upper:
			bound.Upper, e.Vars[id].Upper = v.Upper, v.Upper+furthest
		default:
			bound.Lower, e.Vars[id].Lower = v.Lower, v.Lower-furthest
		}
		e.add(bound, []ir.Term{{Var: ir.VarID(id), Coef: 1}})
	}
}
