package mirror

// Nothing here needs to be right: a wrong guess fails the check.

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// side says that a form is at most 0 under an owner.
type side struct {
	form
	owner ir.DisjunctID
}

// link says that two positions lie on one axis, and how the shift of the far one differs from that of the near one.
type link struct {
	far        ir.VarID
	difference form
	members    []ir.DisjunctID // that the mirror swaps, if there are any
}

type finder struct {
	*ir.Model
	sides   []side
	byOwner map[ir.DisjunctID][]side
	byVar   [][]side // the global ones, with the bounds last
	links   [][]link // by variable
}

func newFinder(m *ir.Model, isFree []bool) *finder {
	f := &finder{Model: m, byOwner: map[ir.DisjunctID][]side{}, byVar: make([][]side, len(m.Vars)), links: make([][]link, len(m.Vars))}
	for _, row := range m.Rows {
		sides := f.addSides(form{terms: m.TermsOf(row)}, row.Lower, row.Upper, row.Owner)
		if f.sides = append(f.sides, sides...); len(sides) == 2 && row.Owner == ir.Global {
			f.link(sides[0], sides[1], nil)
		}
	}
	for id, v := range m.Vars {
		f.addSides(variable(ir.VarID(id)), v.Lower, v.Upper, ir.Global)
	}
	for id, d := range m.Disjunctions {
		if members := m.MembersOf(d); isFree[id] && len(members) <= 2*mostMirrors+1 {
			f.linkMembers(members)
		}
	}
	return f
}

func (f *finder) addSides(sum form, lower, upper float64, owner ir.DisjunctID) (sides []side) {
	for at, limit := range [...]float64{upper, -lower} {
		if !math.IsInf(limit, 0) {
			sides = append(sides, side{form{constant: -limit}.plus(float64(1-2*at), sum), owner})
		}
	}
	if owner != ir.Global {
		f.byOwner[owner] = append(f.byOwner[owner], sides...)
		return sides
	}
	for _, t := range sum.terms {
		f.byVar[t.Var] = append(f.byVar[t.Var], sides...)
	}
	return sides
}

// holds reports whether a row or a bound says that a form is at most 0 under an owner.
func (f *finder) holds(owner ir.DisjunctID, claim form) bool {
	implies := func(s side) bool { return claim.followsFrom(s.form) }
	return slices.ContainsFunc(f.byOwner[owner], implies) || len(claim.terms) > 0 && slices.ContainsFunc(f.byVar[claim.terms[0].Var], implies)
}

func (f *finder) linkMembers(members []ir.DisjunctID) {
	const mostSides = 4
	for at, a := range members {
		for _, b := range members[:at] {
			ofA, ofB := f.byOwner[a], f.byOwner[b]
			for _, s := range ofA[:min(len(ofA), mostSides)] {
				for _, other := range ofB[:min(len(ofB), mostSides)] {
					f.link(s, other, []ir.DisjunctID{a, b})
				}
			}
		}
	}
}

// link takes two sides for images if one has x - y, for real x and y, where the other has y - x. Putting the map into
// x - y + p gives y - x + p + h(x) - h(y), so the other's rest, less p, is the difference of the shifts.
func (f *finder) link(a, b side, members []ir.DisjunctID) {
	var pair []ir.Term
	for _, t := range a.terms {
		if other := b.coef(t.Var); !f.Vars[t.Var].Integer && other*t.Coef < 0 {
			pair = append(pair, t)
		}
	}
	if len(pair) != 2 || pair[0].Coef != -pair[1].Coef {
		return
	}
	x, y := pair[0].Var, pair[1].Var
	difference := b.rest(x, y).plus(-1, a.rest(x, y))
	if pair[0].Coef < 0 {
		x, y = y, x
	}
	f.links[y] = append(f.links[y], link{x, difference, members})
	f.links[x] = append(f.links[x], link{y, form{}.plus(-1, difference), members})
}

// rest returns a side without some variables, scaled so that the first of those has a coefficient of size 1.
func (s side) rest(without ...ir.VarID) form {
	rest := form{}.plus(1/math.Abs(s.coef(without[0])), s.form)
	rest.terms = slices.DeleteFunc(rest.terms, func(t ir.Term) bool { return slices.Contains(without, t.Var) })
	return rest
}

// guesses returns a reflection for each set of linked positions.
func (f *finder) guesses() (all []reflection) {
	seen := make([]bool, len(f.Vars))
	for root := range ir.VarID(len(f.Vars)) {
		if seen[root] || f.links[root] == nil {
			continue
		}
		r := reflection{map[ir.VarID]form{root: f.shiftOf(root)}, map[ir.DisjunctID]ir.DisjunctID{}}
		isInvolution := true
		for queue := []ir.VarID{root}; len(queue) > 0; queue = queue[1:] {
			seen[queue[0]] = true
			for _, l := range f.links[queue[0]] {
				if isInvolution = isInvolution && r.swap(l.members); !r.has(l.far) {
					r.shifts[l.far], queue = r.shifts[queue[0]].plus(1, l.difference), append(queue, l.far)
				}
			}
		}
		if isInvolution {
			all = append(all, r)
		}
	}
	return all
}

// swap reports false if one of a pair of members has another image already.
func (r reflection) swap(pair []ir.DisjunctID) bool {
	for at, member := range pair {
		if image, known := r.swaps[member]; known && image != pair[1-at] {
			return false
		}
		r.swaps[member] = pair[1-at]
	}
	return true
}

// shiftOf returns the shift that takes a position's limits to each other: the rows that keep it on its plot, or its bounds.
func (f *finder) shiftOf(id ir.VarID) (shift form) {
	isPosition := func(t ir.Term) bool { return t.Var != id && f.links[t.Var] != nil }
	for _, sign := range [...]float64{1, -1} {
		at := slices.IndexFunc(f.byVar[id], func(s side) bool { return s.coef(id)*sign > 0 && !slices.ContainsFunc(s.terms, isPosition) })
		if at >= 0 {
			shift = shift.plus(-sign, f.byVar[id][at].rest(id))
		}
	}
	return shift
}
