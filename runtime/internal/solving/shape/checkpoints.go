package shape

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// checkpoint is a row that adds up the tasks under way at one start.
type checkpoint struct {
	start grid.Ref
	nodes []node
	terms map[node]overlap
	own   map[grid.Lit]float64 // the weights of other literals, such as the modes of the task that starts
	max   float64

	tried, absorbed bool
}

// overlap is a literal that is true unless a task is absent, over or still to come at a start.
type overlap struct {
	lit    grid.Lit
	clause int32
	node   node
	weight float64
	over   int32     // the task's end plus this is at most the start
	come   grid.Edge // from the start to the task's own
	rank   grid.Edge // holds with come, or is zero
}

// checkpoints returns the knapsacks whose literals are overlaps with one start.
func (f *finder) checkpoints() (rows []*checkpoint) {
	for _, k := range f.model.Knapsacks {
		readings, votes := make([][]overlap, len(k.Lits)), map[grid.Ref]int{}
		start := grid.Ref(0)
		for at, l := range k.Lits {
			readings[at] = f.overlapsOf(l)
			for _, o := range readings[at] {
				if votes[o.come.From]++; votes[o.come.From] > votes[start] {
					start = o.come.From
				}
			}
		}
		if start != 0 {
			rows = append(rows, newCheckpoint(k, start, readings))
		}
	}
	return rows
}

func newCheckpoint(k grid.Knapsack, start grid.Ref, readings [][]overlap) *checkpoint {
	row := &checkpoint{start: start, terms: map[node]overlap{}, own: map[grid.Lit]float64{}, max: k.Max}
	for at, l := range k.Lits {
		found := slices.IndexFunc(readings[at], func(o overlap) bool { return o.come.From == start })
		if found < 0 {
			row.own[l] += k.Weights[at]
			continue
		}
		o := readings[at][found]
		if _, known := row.terms[o.node]; !known {
			row.nodes = append(row.nodes, o.node)
		}
		o.weight = k.Weights[at]
		row.terms[o.node] = o
	}
	return row
}

// overlapsOf returns the ways to read a literal as an overlap, the likelier first. Its clause is: the literal, or
// over, or to come, or perhaps not present.
func (f *finder) overlapsOf(l grid.Lit) (readings []overlap) {
	const fewClauses = 8
	clauses := f.clausesOf(l)
	for _, id := range clauses[:min(len(clauses), fewClauses)] {
		others := slices.DeleteFunc(slices.Clone(f.Clauses[id]), func(o grid.Lit) bool { return o == l || o == grid.Never })
		if len(others) < 2 || len(others) > 3 {
			continue
		}
		for i := range others {
			for j := range others {
				if o, ok := f.overlap(others, i, j); ok {
					o.lit, o.clause = l, id
					readings = append(readings, o)
				}
			}
		}
	}
	slices.SortStableFunc(readings, func(a, b overlap) int { return int(a.come.Gap) - int(b.come.Gap) })
	return readings
}

// overlap reads two of a clause's other literals as "over" and "to come".
func (f *finder) overlap(others []grid.Lit, over, come int) (o overlap, ok bool) {
	overs, comes := f.edgesOf(others[over]), f.edgesOf(others[come])
	if over == come || len(overs) != 1 || len(comes) > 2 || !f.isTimed(overs[0]) {
		return o, false
	}
	at := slices.IndexFunc(comes, func(e grid.Edge) bool { return e.From == overs[0].To && f.isTimed(e) })
	if at < 0 {
		return o, false
	}
	o = overlap{node: node{start: comes[at].To, end: overs[0].From}, over: overs[0].Gap, come: comes[at]}
	if len(comes) == 2 {
		o.rank = comes[1-at]
	}
	if len(others) == 3 {
		o.node.present = others[3-over-come].Not()
	}
	return o, f.IsBoolean(o.node.present.Ref) && f.length(o.node) != noPath
}

// absorb takes the rows out of the problem, with their literals, if resources have been found for all of them and
// nothing else needs those literals. That leaves n tasks in place of n * n choices. It is a relaxation in any case,
// so bounds stay valid, and a solution is completed and checked on the problem as it was.
func (f *finder) absorb(rows []*checkpoint) {
	gone, allowed, defining := make([]bool, len(f.Boolean)), make([]bool, len(f.Boolean)), map[int32]bool{}
	for _, row := range rows {
		if !row.absorbed {
			return
		}
		for l := range row.own {
			allowed[l.Ref.Var()] = true
		}
		for _, t := range row.terms {
			gone[t.lit.Ref.Var()], defining[t.clause] = true, true
			for _, l := range f.Clauses[t.clause] {
				allowed[l.Ref.Var()] = true
			}
		}
	}
	if !f.isOnlySpelling(gone, allowed, len(rows)) {
		return
	}
	isGone := func(l grid.Lit) bool { return gone[l.Ref.Var()] }
	f.Sums = slices.DeleteFunc(slices.Clone(f.Sums), func(s grid.Sum) bool {
		return slices.ContainsFunc(s.Terms, func(t grid.Term) bool { return gone[t.Ref.Var()] })
	})
	f.markSpent(gone, defining)
	f.Clauses = slices.DeleteFunc(slices.Clone(f.Clauses), func(c []grid.Lit) bool { return slices.ContainsFunc(c, isGone) })
	f.Edges = slices.DeleteFunc(slices.Clone(f.Edges), func(e grid.Edge) bool { return isGone(e.If) })
	f.Modes = slices.DeleteFunc(slices.Clone(f.Modes), func(mode []grid.Lit) bool { return slices.ContainsFunc(mode, isGone) })
	for _, row := range rows {
		for _, t := range row.terms {
			gone[t.rank.From.Var()], gone[t.rank.To.Var()] = true, true
		}
	}
	gone[0], f.Absorbed = false, gone
}

// isOnlySpelling reports whether some variables stand in no more knapsacks than those of the resources, and in no
// other constraint but among the allowed variables.
func (f *finder) isOnlySpelling(gone, allowed []bool, rows int) bool {
	mixes := func(refs []grid.Ref) bool {
		return slices.ContainsFunc(refs, func(r grid.Ref) bool { return gone[r.Var()] }) &&
			slices.ContainsFunc(refs, func(r grid.Ref) bool { return r.Var() != 0 && !allowed[r.Var()] })
	}
	for _, k := range f.model.Knapsacks {
		if slices.ContainsFunc(k.Lits, func(l grid.Lit) bool { return gone[l.Ref.Var()] }) {
			rows--
		}
	}
	return rows == 0 && !gone[f.Objective.Var()] &&
		!slices.ContainsFunc(f.Clauses, func(c []grid.Lit) bool { return mixes(refsOfClause(c)) }) &&
		!slices.ContainsFunc(f.Sums, func(s grid.Sum) bool { return mixes(refsOfSum(s)) })
}

// markSpent adds to the variables that go those "over" and "to come" literals that no other clause needs.
func (f *finder) markSpent(gone []bool, defining map[int32]bool) {
	for id := range defining {
		for _, l := range f.Clauses[id] {
			if len(f.edgesOf(l)) > 0 && !slices.ContainsFunc(f.clausesOf(l), func(other int32) bool { return !defining[other] }) &&
				(f.modeOf[l.Ref.Var()] < 0 || slices.ContainsFunc(f.Modes[f.modeOf[l.Ref.Var()]], func(m grid.Lit) bool { return gone[m.Ref.Var()] })) {
				gone[l.Ref.Var()] = true
			}
		}
	}
}

func refsOfClause(clause []grid.Lit) []grid.Ref {
	refs := make([]grid.Ref, len(clause))
	for k, l := range clause {
		refs[k] = l.Ref
	}
	return refs
}

func refsOfSum(s grid.Sum) []grid.Ref {
	refs := make([]grid.Ref, len(s.Terms), len(s.Terms)+1)
	for k, t := range s.Terms {
		refs[k] = t.Ref
	}
	return append(refs, s.If.Ref)
}
