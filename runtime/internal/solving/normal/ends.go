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
	sets     choices
	together map[sizeKey]int // how many disjuncts' rows hold both
	ends     map[sizeKey][]end

	isFirst, isSecond []bool // by time: whether some disjunct puts it before another, and after
}

// nameEnds replaces time + size, where that recurs in the disjuncts, by a new variable that is defined to equal it.
// A size belongs to the time that it is most often seen with.
func (m *Model) nameEnds() {
	n := &endNamer{Model: m, together: map[sizeKey]int{}, ends: map[sizeKey][]end{}}
	var mixed []int
	for id, row := range m.Rows {
		terms := m.TermsOf(row)
		if binaries := m.countBinaries(terms); binaries > 0 && binaries < len(terms) && len(terms)-binaries <= 3 && !m.hasM[id] {
			mixed = append(mixed, id)
		}
	}
	if len(mixed) == 0 {
		return
	}
	n.sets = m.exactlyOnes()
	n.markTimes()
	for _, id := range mixed {
		n.count(m.Rows[id])
	}
	mixed = slices.DeleteFunc(mixed, n.readGlobal)
	for _, id := range mixed {
		n.rewrite(id)
	}
}

func (n *endNamer) markTimes() {
	n.isFirst, n.isSecond = make([]bool, len(n.Vars)), make([]bool, len(n.Vars))
	for _, row := range n.Rows {
		if wide, count := n.firstWide(n.TermsOf(row)); row.Owner != ir.Global && count == 2 && isSpan(wide[:2]) {
			for _, t := range wide[:2] {
				n.isFirst[t.Var] = n.isFirst[t.Var] || !math.IsInf(n.sideAgainst(row, t.Var, 1), 0)
				n.isSecond[t.Var] = n.isSecond[t.Var] || !math.IsInf(n.sideAgainst(row, t.Var, -1), 0)
			}
		}
	}
}

// readGlobal looks at a row outside the disjuncts that has one size between two times. If it defines an end of the
// user's own, it becomes a difference under each value of the choice, and the result is true. Otherwise a size of
// several modes that no disjunct holds belongs to the time that it is added to.
func (n *endNamer) readGlobal(id int) bool {
	row := n.Rows[id]
	times, size := n.partition(n.TermsOf(row))
	if row.Owner != ir.Global || len(times) != 2 || !isSpan(times) || len(n.sizes(size)) != 1 {
		return false
	}
	if times[0].Coef*size[0].Coef < 0 {
		times[0], times[1] = times[1], times[0]
	}
	start, other := sizeKey{n.choiceOf(size), times[0].Var}, sizeKey{n.choiceOf(size), times[1].Var}
	isEnd := func(t ir.Term) bool {
		return n.isFirst[t.Var] && !n.isSecond[t.Var] && !math.IsInf(n.sideAgainst(row, t.Var, -1), 0)
	}
	switch isNamed := n.together[start]+n.together[other] > 0; {
	case !slices.ContainsFunc(times, func(t ir.Term) bool { return n.isFirst[t.Var] || n.isSecond[t.Var] }):
	case row.Lower == row.Upper || !isNamed && slices.ContainsFunc(times, isEnd):
		n.eachCase(size, row.Origin, func(owner ir.DisjunctID, length float64) {
			n.AddRow(ir.Row{Lower: less(row.Lower, length), Upper: less(row.Upper, length), Owner: owner, Origin: row.Origin}, times)
		})
		if n.dropRow(id); row.Lower == 0 && row.Upper == 0 {
			n.ends[start] = append(n.ends[start], end{scaled(size, 1/times[0].Coef), other.time})
			n.ends[other] = append(n.ends[other], end{scaled(size, 1/times[1].Coef), start.time})
		}
		return true
	case !isNamed && len(size) > 1:
		n.together[start]++
	}
	return false
}

// eachCase visits a disjunct for each value of a size's choice, with the size's value there.
func (n *endNamer) eachCase(size []ir.Term, origin ir.OriginID, visit func(owner ir.DisjunctID, length float64)) {
	set := n.sets[size[0].Var]
	if set == nil {
		visit(n.ownerFor(literal{size[0].Var, false}, n.sets, origin), 0)
		set = []ir.VarID{size[0].Var}
	}
	for _, binary := range set {
		if n.Vars[binary].Upper > 0 {
			visit(n.ownerFor(literal{binary, true}, n.sets, origin), coefOf(binary, size))
		}
	}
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

func (n *endNamer) choiceOf(size []ir.Term) ir.VarID { return n.sets.nameOf(size[0].Var) }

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
	n.eachCase(size, origin, define)
	n.forward = append(n.forward, func(x []float64) { x[v] = x[time] + ir.Activity(size, x) })
	n.ends[key] = append(n.ends[key], end{size, v})
	return v
}

// isSameTerm allows for the rounding of a division, since rows may be scaled differently.
func isSameTerm(a, b ir.Term) bool {
	const lastDigits = 1e-15
	return a.Var == b.Var && math.Abs(a.Coef-b.Coef) <= lastDigits*math.Abs(a.Coef)
}
