// Package mirror finds the axes along which a layout can be reflected. A mirror takes each position x on its axis to
// h - x, where h may depend on sizes, and swaps the members that put one item before the other. It leaves all else alone.
//
// The map is guessed from pairs of rows, and then checked: every row, with the map put into it, must be a row of the model
// under the swapped owner. So the image of a solution meets all the rows, and has the same value. It may miss a position's
// bounds, which are often only meant to be roomy. Those are widened, so the widened model holds every image of every
// solution. A bound on that model holds for the original, and a tree may leave out one of two branches that are images.
package mirror

import (
	"maps"
	"math"
	"slices"

	"gdpl/internal/ir"
)

// mostMirrors is enough for boxes in space.
const mostMirrors = 3

// Swap takes each indicator that a mirror moves to its image.
type Swap map[ir.VarID]ir.VarID

// reflection is one mirror.
type reflection struct {
	shifts map[ir.VarID]form // h, by position
	swaps  map[ir.DisjunctID]ir.DisjunctID
}

// Find returns a model's mirrors and the widened model. The mirrors commute, since none reads or moves what another moves.
// Only the members of the disjunctions that are marked free may be swapped, and nothing else may mention those.
func Find(m *ir.Model, isFree []bool) (*ir.Model, []Swap) {
	if !slices.Contains(isFree, true) {
		return m, nil
	}
	f := newFinder(m, isFree)
	wide := m.Derive()
	var found []reflection
	var swaps []Swap
	for _, r := range f.guesses() {
		if len(found) == mostMirrors || slices.ContainsFunc(found, r.touches) || !f.keepsRows(r) {
			continue
		}
		wide.Vars, found, swaps = f.widened(r, wide.Vars), append(found, r), append(swaps, Swap{})
		for member, image := range r.swaps {
			swaps[len(swaps)-1][m.Disjuncts[member].Indicator] = m.Disjuncts[image].Indicator
		}
	}
	return wide, swaps
}

func (r reflection) touches(other reflection) bool {
	for member := range r.swaps {
		if _, both := other.swaps[member]; both {
			return true
		}
	}
	return r.reads(other) || other.reads(r)
}

// reads reports whether a mirror's shifts depend on another's positions.
func (r reflection) reads(other reflection) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(r.shifts)), func(h form) bool { return other.moves(h.terms) })
}

func (r reflection) moves(terms []ir.Term) bool {
	return slices.ContainsFunc(terms, func(t ir.Term) bool { return r.has(t.Var) })
}

func (r reflection) has(id ir.VarID) bool {
	_, isPosition := r.shifts[id]
	return isPosition
}

// into returns a form with the map put into it.
func (r reflection) into(f form) form {
	image := f
	for _, t := range f.terms {
		if r.has(t.Var) {
			image = image.plus(t.Coef, r.shifts[t.Var]).plus(-2*t.Coef, variable(t.Var))
		}
	}
	return image
}

// keepsRows is the check. A row that the mirror leaves alone must still be had under its owner's image.
func (f *finder) keepsRows(r reflection) bool {
	objective := form{terms: f.Objective.Terms}
	if change := r.into(objective).plus(-1, objective); len(r.swaps) == 0 || r.reads(r) || len(change.terms) > 0 || !isSame(change.constant, 0, change.size) {
		return false
	}
	for _, s := range f.sides {
		owner, isSwapped := r.swaps[s.owner]
		if !isSwapped {
			owner = s.owner
		}
		if (isSwapped || r.moves(s.terms)) && !f.holds(owner, r.into(s.form)) {
			return false
		}
	}
	return true
}

// widened gives up each bound whose own image does not hold, for the furthest that the position's image can go.
func (f *finder) widened(r reflection, vars []ir.Var) []ir.Var {
	vars = slices.Clone(vars)
	for id := range r.shifts {
		v, image := &vars[id], r.into(variable(id))
		if negated := (form{}).plus(-1, image); !math.IsInf(v.Lower, 0) && !f.holds(ir.Global, negated.plus(v.Lower, one)) {
			v.Lower = min(v.Lower, -negated.most(f.Vars))
		}
		if !math.IsInf(v.Upper, 0) && !f.holds(ir.Global, image.plus(-v.Upper, one)) {
			v.Upper = max(v.Upper, image.most(f.Vars))
		}
	}
	return vars
}
