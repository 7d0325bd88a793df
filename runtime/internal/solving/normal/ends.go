package normal

import (
	"cmp"
	"math"
	"slices"

	"gdpl/internal/ir"
)

// A size is a sum over the binaries of one choice: the members of a disjunction, a set that adds up to 1, or a lone
// binary. A choice is named by its first binary.
type sizeKey struct{ choice, time ir.VarID }

// end is a variable that stands for a time plus a size.
type end struct {
	size []ir.Term
	v    ir.VarID
}

type endNamer struct {
	*Model
	choices  map[ir.VarID][]ir.VarID // by binary: all those of its choice, if there are several
	together map[sizeKey]int         // how many disjuncts' rows hold both
	ends     map[sizeKey][]end
	owners   map[ir.VarID][2]ir.DisjunctID // by binary: disjuncts that stand for its 0 and its 1
}

// nameEnds replaces time + size, where that recurs in the disjuncts, by a new variable that is defined to equal it.
// A size belongs to the time that it is most often seen with.
func (m *Model) nameEnds() {
	n := &endNamer{Model: m, together: map[sizeKey]int{}, ends: map[sizeKey][]end{}, owners: map[ir.VarID][2]ir.DisjunctID{}}
	var mixed []int
	for id, row := range m.Rows {
		terms := m.TermsOf(row)
		if binaries := m.countBinaries(terms); binaries > 0 && binaries < len(terms) && len(terms)-binaries <= 3 {
			mixed = append(mixed, id)
		}
	}
	if len(mixed) == 0 {
		return
	}
	n.choices = m.exactlyOnes()
	for _, id := range mixed {
		n.count(m.Rows[id])
	}
	for _, id := range mixed {
		n.rewrite(id)
	}
}

func (m *Model) countBinaries(terms []ir.Term) (count int) {
	for _, t := range terms {
		if m.isBinary(t.Var) {
			count++
		}
	}
	return count
}

// exactlyOnes returns, for each binary of a set of which exactly one is 1, the first such set.
func (m *Model) exactlyOnes() map[ir.VarID][]ir.VarID {
	sets := map[ir.VarID][]ir.VarID{}
	add := func(set []ir.VarID) {
		if !slices.ContainsFunc(set, func(v ir.VarID) bool { return sets[v] != nil }) {
			for _, v := range set {
				sets[v] = set
			}
		}
	}
	uses := m.uses()
	for _, d := range m.Disjunctions {
		members := m.MembersOf(d)
		if d.Owner == ir.Global && !d.Inclusive && slices.ContainsFunc(members, func(id ir.DisjunctID) bool { return uses[m.Disjuncts[id].Indicator] > 0 }) {
			set := make([]ir.VarID, len(members))
			for k, id := range members {
				set[k] = m.Disjuncts[id].Indicator
			}
			add(set)
		}
	}
	for _, row := range m.Rows {
		if set := m.SetPartition(row); set != nil {
			add(set)
		}
	}
	return sets
}

// sizes splits the binaries of a row by choice.
func (n *endNamer) sizes(binaries []ir.Term) (sizes [][]ir.Term) {
	for _, t := range binaries {
		at := slices.IndexFunc(sizes, func(size []ir.Term) bool { return n.choiceOf(size) == n.choiceOf([]ir.Term{t}) })
		if at < 0 {
			at, sizes = len(sizes), append(sizes, nil)
		}
		sizes[at] = append(sizes[at], t)
	}
	return sizes
}

func (n *endNamer) choiceOf(size []ir.Term) ir.VarID {
	if set := n.choices[size[0].Var]; set != nil {
		return set[0]
	}
	return size[0].Var
}

func (n *endNamer) count(row ir.Row) {
	times, binaries := n.partition(n.TermsOf(row))
	if row.Owner == ir.Global || len(times) != 2 || len(binaries) == 0 {
		return
	}
	for _, size := range n.sizes(binaries) {
		for _, t := range times {
			n.together[sizeKey{n.choiceOf(size), t.Var}]++
		}
	}
}

// rewrite leaves a row alone unless each of its sizes belongs to one of its times.
func (n *endNamer) rewrite(id int) {
	row := n.Rows[id]
	times, binaries := n.partition(n.TermsOf(row))
	sizes := n.sizes(binaries)
	places := make([]int, len(sizes))
	for k, size := range sizes {
		seen := func(t ir.Term) int { return n.together[sizeKey{n.choiceOf(size), t.Var}] }
		owner := slices.MaxFunc(times, func(a, b ir.Term) int { return cmp.Compare(seen(a), seen(b)) })
		if seen(owner) == 0 || slices.ContainsFunc(times, func(t ir.Term) bool { return t != owner && seen(t) == seen(owner) }) {
			return
		}
		places[k] = slices.Index(times, owner)
	}
	for k, size := range sizes {
		t := &times[places[k]]
		t.Var = n.endOf(t.Var, scaled(size, 1/t.Coef), row.Origin)
	}
	n.replaceRow(id, row.Lower, row.Upper, times)
}

// endOf returns the variable for time + size, and defines it if it is new: under each value of the choice, it lies
// a constant past the time.
func (n *endNamer) endOf(time ir.VarID, size []ir.Term, origin ir.OriginID) ir.VarID {
	key := sizeKey{n.choiceOf(size), time}
	for _, known := range n.ends[key] {
		if slices.EqualFunc(known.size, size, isSameTerm) {
			return known.v
		}
	}
	v := n.AddVar(ir.Var{Lower: math.Inf(1), Upper: math.Inf(-1), Integer: n.Vars[time].Integer, Origin: origin})
	define := func(owner ir.DisjunctID, length float64) {
		n.AddRow(ir.Row{Lower: length, Upper: length, Owner: owner, Origin: origin}, []ir.Term{{Var: v, Coef: 1}, {Var: time, Coef: -1}})
		own, from := &n.Vars[v], n.Vars[time]
		own.Lower, own.Upper = min(own.Lower, from.Lower+length), max(own.Upper, from.Upper+length)
		own.Integer = own.Integer && isWhole(length)
	}
	set := n.choices[size[0].Var]
	if set == nil {
		define(n.ownerFor(size[0].Var, 0, origin), 0)
		set = []ir.VarID{size[0].Var}
	}
	for _, binary := range set {
		length := 0.0
		if at := slices.IndexFunc(size, func(t ir.Term) bool { return t.Var == binary }); at >= 0 {
			length = size[at].Coef
		}
		define(n.ownerFor(binary, 1, origin), length)
	}
	n.forward = append(n.forward, func(x []float64) { x[v] = x[time] + ir.Activity(size, x) })
	n.ends[key] = append(n.ends[key], end{size, v})
	return v
}

// isSameTerm allows for the rounding of a division, since rows may be scaled differently.
func isSameTerm(a, b ir.Term) bool {
	const lastDigits = 1e-15
	return a.Var == b.Var && math.Abs(a.Coef-b.Coef) <= lastDigits*math.Abs(a.Coef)
}

// ownerFor returns a disjunct that is chosen exactly when a binary has a value.
func (n *endNamer) ownerFor(binary ir.VarID, value int, origin ir.OriginID) ir.DisjunctID {
	if _, known := n.owners[binary]; !known {
		n.Disjuncts = append(n.Disjuncts, ir.Disjunct{Indicator: binary, Origin: origin})
		owners := [2]ir.DisjunctID{1: ir.DisjunctID(len(n.Disjuncts) - 1)}
		if n.choices[binary] == nil {
			owners[0] = n.AddDisjunct(origin)
			n.AddDisjunction(ir.Disjunction{Owner: ir.Global, Origin: origin}, owners[:])
			opposite := n.Disjuncts[owners[0]].Indicator
			n.forward = append(n.forward, func(x []float64) { x[opposite] = 1 - x[binary] })
		}
		n.owners[binary] = owners
	}
	return n.owners[binary][value]
}
