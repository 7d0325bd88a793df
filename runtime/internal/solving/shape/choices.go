package shape

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

const (
	// manyMembers bounds the quadratic work spent on one clause. Rectangles need four members and two guards.
	manyMembers = 10
	// manyStages bounds the edges of one member.
	manyStages = 32
	// localEdges is how many edges' literals a Boolean may share clauses with and still concern one pair alone.
	localEdges = 4
	// deepestResolution bounds the chain of such Booleans that is seen through.
	deepestResolution = 2
)

// eachChoice visits the clauses that may keep two things apart: those of the problem, each Boolean with edges on
// both sides, and what follows from these by resolution on a Boolean that concerns one pair alone, such as "the two
// share a machine". The visitor must not keep the clause.
func (f *finder) eachChoice(visit func(clause []grid.Lit)) {
	r := resolver{f, make([]int8, len(f.Boolean)), visit}
	for v, isBoolean := range f.Boolean {
		if l := grid.Truth(grid.Ref(2 * v)); isBoolean && len(f.edgesOf(l)) > 0 && len(f.edgesOf(l.Not())) > 0 {
			visit([]grid.Lit{l, l.Not()})
		}
	}
	for id, clause := range f.Clauses {
		if f.isOver(id) {
			return
		}
		if len(clause) <= manyMembers && slices.ContainsFunc(clause, func(l grid.Lit) bool { return len(f.edgesOf(l)) > 0 }) {
			r.expand(clause, 0)
		}
	}
}

type resolver struct {
	*finder
	locality []int8 // by variable: 1 if it concerns one pair, -1 if not, 0 if that is not known yet
	visit    func([]grid.Lit)
}

func (r resolver) expand(clause []grid.Lit, depth int) {
	if r.visit(clause); depth == deepestResolution {
		return
	}
	for at, l := range clause {
		if len(r.clausesOf(l.Not())) == 0 || !r.isLocal(l.Ref) {
			continue
		}
		for _, id := range r.clausesOf(l.Not()) {
			if merged := resolvent(clause, at, r.Clauses[id]); merged != nil && !r.isWithinMode(r.Clauses[id]) {
				r.expand(merged, depth+1)
			}
		}
		return
	}
}

func (r resolver) isLocal(ref grid.Ref) bool {
	if v := ref.Var(); r.locality[v] == 0 {
		if r.locality[v] = -1; v != 0 && r.Boolean[v] && r.hasFewEdges(grid.Truth(ref)) {
			r.locality[v] = 1
		}
	}
	return r.locality[ref.Var()] > 0
}

func (r resolver) hasFewEdges(own grid.Lit) bool {
	const manyClauses = 64
	clauses := slices.Concat(r.clausesOf(own), r.clausesOf(own.Not()))
	if len(clauses) > manyClauses {
		return false
	}
	var seen []grid.Lit
	for _, id := range clauses {
		for _, l := range r.Clauses[id] {
			if len(r.edgesOf(l)) > 0 && !slices.Contains(seen, l) && l.Ref.Var() != own.Ref.Var() {
				if seen = append(seen, l); len(seen) > localEdges {
					return false
				}
			}
		}
	}
	return true
}

// isWithinMode reports whether a clause only relates the members of one set of modes.
func (f *finder) isWithinMode(clause []grid.Lit) bool {
	mode := f.modeOf[clause[len(clause)-1].Ref.Var()]
	return mode >= 0 && !slices.ContainsFunc(clause, func(l grid.Lit) bool { return l.Ref.Var() != 0 && f.modeOf[l.Ref.Var()] != mode })
}

// resolvent resolves two clauses on one literal of the first. It returns nil if the result is long or always true.
func resolvent(clause []grid.Lit, at int, other []grid.Lit) []grid.Lit {
	if len(clause)+len(other) > manyMembers+2 {
		return nil
	}
	merged := slices.Delete(slices.Clone(clause), at, at+1)
	for _, l := range other {
		switch {
		case l == clause[at].Not() || slices.Contains(merged, l):
		case slices.Contains(merged, l.Not()):
			return nil
		default:
			merged = append(merged, l)
		}
	}
	return merged
}

// separation says that, unless a guard fails, two tasks do not overlap on one axis, or on one of two.
type separation struct {
	axes   []opposition
	guards []grid.Lit
}

// opposition is the two ways to order two tasks: side k puts task k first, and its edge ends at the other's start.
type opposition [2]grid.Edge

func (o opposition) node(side int) node { return node{start: o[1-side].To, end: o[side].From} }

// separationOf pairs off the literals of a clause whose edges are furthest from being met together. The rest are
// the negated guards.
func (f *finder) separationOf(clause []grid.Lit) (s separation, ok bool) {
	var paired [manyMembers + 2]bool
	for i, l := range clause {
		if paired[i] || f.Lower.Fails(l) && len(f.edgesOf(l)) == 0 {
			continue
		}
		best, partner, widest := opposition{}, -1, int64(0)
		for j := i + 1; j < len(clause) && len(f.edgesOf(l)) > 0; j++ {
			if o, width := f.oppose(l, clause[j]); width > widest && !paired[j] {
				best, partner, widest = o, j, width
			}
		}
		switch {
		case partner >= 0:
			s.axes, paired[partner] = append(s.axes, best), true
		case !f.IsBoolean(l.Ref):
			return s, false
		default:
			s.guards = append(s.guards, l.Not())
		}
	}
	return s, len(s.axes) >= 1 && len(s.axes) <= 2 && len(s.guards) <= 2
}

// oppose returns the edges of two literals that close the longest cycle, and its length.
func (f *finder) oppose(a, b grid.Lit) (opposition, int64) {
	return f.opposeEdges(f.edgesOf(a), f.edgesOf(a), f.edgesOf(b))
}

// opposeEdges tries some of one literal's edges against those of another.
func (f *finder) opposeEdges(some, ours, theirs []grid.Edge) (best opposition, widest int64) {
	if len(ours) > manyStages || len(theirs) > manyStages {
		return best, 0
	}
	for _, e := range some {
		for _, back := range theirs {
			if !f.orders(e, ours) || !f.orders(back, theirs) {
				continue
			}
			o := opposition{e, back}
			if width := int64(e.Gap) + int64(back.Gap) + f.length(o.node(0)) + f.length(o.node(1)); width > widest {
				best, widest = o, width
			}
		}
	}
	return best, widest
}

// orders reports whether an edge puts one thing before another. The upper side of a duration or a lag does not.
func (f *finder) orders(e grid.Edge, siblings []grid.Edge) bool {
	return f.isTimed(e) && (e.Gap > 0 || !slices.ContainsFunc(siblings, func(s grid.Edge) bool { return s.From == e.To && s.To == e.From }))
}

// appendParallel adds the further separations that the same two literals make, as when one choice orders two jobs on
// every machine. Each literal implies all its edges, so any two of them that oppose each other are a separation.
func (f *finder) appendParallel(all []separation, s separation) []separation {
	first := s.axes[0]
	ours, theirs := f.edgesOf(first[0].If), f.edgesOf(first[1].If)
	if len(s.axes) > 1 || min(len(ours), len(theirs)) < 2 {
		return all
	}
	for k, e := range ours {
		if o, width := f.opposeEdges(ours[k:k+1], ours, theirs); width > 0 && e != first[0] && o[1] != first[1] {
			all = append(all, separation{[]opposition{o}, s.guards})
		}
	}
	return all
}
