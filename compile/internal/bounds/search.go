package bounds

import (
	"context"
	"math"
	"slices"

	"gdpl/compile/internal/lp"
	"gdpl/internal/ir"
)

// A search bounds a linear function over the whole model, but looks only at what it needs. While its linear
// program is unbounded along some ray, it adds the rows that stop that ray. If there are none, it splits on a
// disjunction whose every member stops it. If there is none of those either, the model itself lets the ray pass.

const (
	// The work allowed for all of one search's questions, in tableau cells: about a second, and more for a
	// large model.
	searchWork, searchWorkPerTerm = 1 << 30, 1 << 10
	// What looking at one term costs, in the same unit.
	termWork = 8
	// After this many rounds, each one doubles the program, so that a long chain of rows takes few.
	carefulRounds = 4
	// So many rows take a few milliseconds.
	refuteRows = 300
	// A ray is stopped by a row whose terms it moves by more than this share of their size.
	stopping = 1e-9
)

// Search proves bounds on linear functions.
type Search struct {
	ctx    context.Context // its end is as the end of the budget
	m      *ir.Model
	tree   *ir.Tree
	vars   []ir.Var
	rowsOf index
	solver lp.Solver
	budget int

	goal    []ir.Term
	sign    float64
	rows    []lp.Row
	rowIDs  []ir.RowID
	taken   []bool // by row
	assumed []ir.DisjunctID
	holds   []bool        // by disjunct
	refused ir.DisjunctID // the disjunct taken as not chosen, or Global
	ray     []ir.Term
	step    []float64 // the ray, by variable
}

// NewSearch prepares to search a model under bounds that the caller may go on tightening.
func NewSearch(ctx context.Context, m *ir.Model, tree *ir.Tree, vars []ir.Var) *Search {
	return &Search{
		ctx: ctx, m: m, tree: tree, vars: vars, budget: searchWork + searchWorkPerTerm*len(m.Terms),
		taken: make([]bool, len(m.Rows)), holds: make([]bool, len(m.Disjuncts)), step: make([]float64, len(vars)),
		rowsOf: newIndex(len(vars), func(add func(ir.VarID, int32)) {
			for id, row := range m.Rows {
				for _, t := range m.TermsOf(row) {
					add(t.Var, int32(id))
				}
			}
		}),
	}
}

// Max bounds sign * goal over the solutions in which a disjunct, or Global, is chosen or is not. It returns -Inf
// if there are none. With +Inf comes the direction that escaped, if one was found, valid until the next call.
func (s *Search) Max(goal []ir.Term, sign float64, d ir.DisjunctID, chosen bool) (bound float64, ray []ir.Term) {
	s.goal, s.sign, s.refused = goal, sign, ir.Global
	s.setRay(nil)
	if chosen {
		s.assume(d)
	} else {
		s.refused = d
	}
	bound = s.bound()
	s.retract(0, 0)
	return bound, s.ray
}

// refutes reports whether the rows that always hold have no point in common. It tries only if they are few.
func (s *Search) refutes() bool {
	defer s.retract(0, 0)
	for id, row := range s.m.Rows {
		if s.chosen(row.Owner) {
			s.take(ir.RowID(id))
		}
	}
	return len(s.rows) <= refuteRows && math.IsInf(s.solver.Maximize(nil, 1, s.rows, s.vars).Bound, -1)
}

func (s *Search) bound() float64 {
	for round := 0; s.solver.Work < s.budget && s.ctx.Err() == nil; round++ {
		result := s.solver.Maximize(s.goal, s.sign, s.rows, s.vars)
		if !math.IsInf(result.Bound, 1) {
			return result.Bound
		}
		s.setRay(result.Ray)
		before := len(s.rows)
		undecided := s.takeStoppers()
		if len(s.rows) == before {
			return s.split(undecided)
		}
		if round >= carefulRounds {
			s.takeNeighbours(before)
		}
	}
	return math.Inf(1)
}

func (s *Search) setRay(ray []ir.Term) {
	for _, t := range s.ray {
		s.step[t.Var] = 0
	}
	s.ray = append(s.ray[:0], ray...)
	for _, t := range s.ray {
		s.step[t.Var] = t.Coef
	}
}

// takeStoppers adds the rows that hold and stop the ray, and returns the owners of the others that stop it.
func (s *Search) takeStoppers() (undecided []ir.DisjunctID) {
	for _, t := range s.ray {
		for _, id := range s.rowsOf.of(t.Var) {
			if s.taken[id] || !s.stops(ir.RowID(id)) {
				continue
			}
			if owner := s.m.Rows[id].Owner; s.chosen(owner) {
				s.take(ir.RowID(id))
			} else {
				undecided = append(undecided, owner)
			}
		}
	}
	return undecided
}

// takeNeighbours doubles the program, outward from its newest rows, through variables that lack a bound.
func (s *Search) takeNeighbours(from int) {
	for at, target := from, 2*len(s.rows); at < len(s.rows) && len(s.rows) < target; at++ {
		for _, t := range s.rows[at].Terms {
			if v := s.vars[t.Var]; !math.IsInf(v.Upper-v.Lower, 1) {
				continue
			}
			s.solver.Work += len(s.rowsOf.of(t.Var))
			for _, id := range s.rowsOf.of(t.Var) {
				if len(s.rows) < target && s.chosen(s.m.Rows[id].Owner) {
					s.take(ir.RowID(id))
				}
			}
		}
	}
}

func (s *Search) stops(id ir.RowID) bool {
	row := s.m.Rows[id]
	moved, size := 0.0, 0.0
	for _, t := range s.m.TermsOf(row) {
		moved += t.Coef * s.step[t.Var]
		size += math.Abs(t.Coef * s.step[t.Var])
		s.solver.Work += termWork
	}
	return moved > stopping*size && !math.IsInf(row.Upper, 1) || moved < -stopping*size && !math.IsInf(row.Lower, -1)
}

// split returns the largest bound over the members of a disjunction that stops the ray. It looks for one among
// those that the given disjuncts stand in, however deeply.
func (s *Search) split(around []ir.DisjunctID) float64 {
	tried := map[ir.DisjunctionID]bool{}
	for at := 0; at < len(around); at++ {
		for _, home := range s.tree.Homes(around[at]) {
			if tried[home] {
				continue
			}
			tried[home] = true
			if d := s.m.Disjunctions[home]; !s.chosen(d.Owner) {
				around = append(around, d.Owner)
			} else if s.blocks(d) {
				return s.largest(d)
			}
		}
	}
	return math.Inf(1)
}

func (s *Search) largest(d ir.Disjunction) float64 {
	bound, rows, assumed := math.Inf(-1), len(s.rows), len(s.assumed)
	for _, member := range s.m.MembersOf(d) {
		if s.possible(member) && !math.IsInf(bound, 1) {
			s.assume(member)
			bound = max(bound, s.bound())
			s.retract(rows, assumed)
		}
	}
	return bound
}

// blocks reports whether a disjunction is yet to be decided, and stops the ray whichever way it is.
func (s *Search) blocks(d ir.Disjunction) bool {
	s.solver.Work += termWork * len(s.m.MembersOf(d))
	if s.solver.Work > s.budget || slices.ContainsFunc(s.m.MembersOf(d), s.chosen) {
		return false
	}
	nestedBlocks := func(id ir.DisjunctionID) bool { return s.blocks(s.m.Disjunctions[id]) }
	return !slices.ContainsFunc(s.m.MembersOf(d), func(member ir.DisjunctID) bool {
		return !slices.ContainsFunc(s.tree.Rows(member), s.stops) && s.possible(member) &&
			!slices.ContainsFunc(s.tree.Nested(member), nestedBlocks)
	})
}

func (s *Search) chosen(d ir.DisjunctID) bool { return Chosen(s.m, s.vars, d) || s.holds[d] }

// possible reports whether a disjunct can be chosen beside those that are assumed.
func (s *Search) possible(d ir.DisjunctID) bool {
	if d == s.refused || Excluded(s.m, s.vars, d) {
		return false
	}
	homes := s.tree.Homes(d)
	return len(homes) == 1 || !slices.ContainsFunc(homes, func(id ir.DisjunctionID) bool {
		home := s.m.Disjunctions[id]
		return !home.Inclusive && slices.ContainsFunc(s.m.MembersOf(home), s.chosen)
	})
}

// assume takes a disjunct as chosen, and with it all that it stands in.
func (s *Search) assume(d ir.DisjunctID) {
	if d == ir.Global || s.holds[d] {
		return
	}
	s.holds[d], s.assumed = true, append(s.assumed, d)
	for _, row := range s.tree.Rows(d) {
		s.take(row)
	}
	for _, home := range s.tree.Homes(d) {
		s.assume(s.m.Disjunctions[home].Owner)
	}
}

func (s *Search) take(id ir.RowID) {
	if row := s.m.Rows[id]; !s.taken[id] {
		s.taken[id], s.rowIDs = true, append(s.rowIDs, id)
		s.rows = append(s.rows, lp.Row{Terms: s.m.TermsOf(row), Lower: row.Lower, Upper: row.Upper})
	}
}

// retract keeps only the first so many rows and assumptions.
func (s *Search) retract(rows, assumed int) {
	for _, id := range s.rowIDs[rows:] {
		s.taken[id] = false
	}
	for _, d := range s.assumed[assumed:] {
		s.holds[d] = false
	}
	s.rows, s.rowIDs, s.assumed = s.rows[:rows], s.rowIDs[:rows], s.assumed[:assumed]
}
