package shape

// A model by immediate precedence gives each task exactly one successor and one predecessor, of which "none" is one.
// If time rules out cycles, the tasks form paths; if at most one task may have no successor, they form one path. Any
// two are then in one order or the other, as far apart as the shortest way between them. Those orderings are added,
// and make a machine.

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// longestSequence bounds the cubic work on shortest ways.
const longestSequence = 400

// Sequence is tasks that stand in one order.
type Sequence struct {
	Starts        []grid.Ref
	Follows       [][]grid.Lit // [i][j]: j comes right after i
	Before        [][]grid.Lit // [i][j]: j comes some time after i
	Opens, Closes []grid.Lit
}

// Renamed keeps the sequence, which alone ties the two kinds of literal together.
func (s Sequence) Renamed(r Renaming) Shape {
	n := len(s.Starts)
	renamed := Sequence{
		Follows: square(n, grid.Never, func(i, j int) grid.Lit { return r.Lit(s.Follows[i][j]) }),
		Before:  square(n, grid.Never, func(i, j int) grid.Lit { return r.Lit(s.Before[i][j]) }),
	}
	for i, start := range s.Starts {
		renamed.Starts = append(renamed.Starts, r.Ref(start))
		renamed.Opens, renamed.Closes = append(renamed.Opens, r.Lit(s.Opens[i])), append(renamed.Closes, r.Lit(s.Closes[i]))
	}
	return renamed
}

// stop is a task with its choices of a successor and of a predecessor.
type stop struct {
	node
	out, in []grid.Lit
}

func findSequences(f *finder) {
	found := false
	for _, stops := range f.components(f.stops()) {
		if len(stops) >= smallestClique && len(stops) <= longestSequence {
			found = f.addSequence(stops) || found
		}
	}
	if found {
		f.reindex()
	}
}

// hub returns the Ref that most of a set's literals have at one end of their first edge, and at least two do.
func (f *finder) hub(mode []grid.Lit, end, other func(grid.Edge) grid.Ref) (best grid.Ref) {
	others := map[grid.Ref][]grid.Ref{}
	for _, l := range mode {
		if edges := f.edgesOf(l); len(edges) > 0 && f.isTimed(edges[0]) && !slices.Contains(others[end(edges[0])], other(edges[0])) {
			own := end(edges[0])
			if others[own] = append(others[own], other(edges[0])); len(others[own]) > max(1, len(others[best])) {
				best = own
			}
		}
	}
	return best
}

// stops pairs the sets of modes whose edges leave one variable with those whose edges reach the same task.
func (f *finder) stops() (stops []stop) {
	from, to := func(e grid.Edge) grid.Ref { return e.From }, func(e grid.Edge) grid.Ref { return e.To }
	outs := map[grid.Ref][]grid.Lit{}
	for _, mode := range f.Modes {
		if len(mode) >= smallestClique {
			if end := f.hub(mode, from, to); end != 0 && len(mode) > len(outs[end]) && f.countFrom(mode, end) > len(mode)/2 {
				outs[end] = mode
			}
		}
	}
	for _, mode := range f.Modes {
		if len(outs) < smallestClique || len(mode) < smallestClique {
			continue
		}
		start := f.hub(mode, to, from)
		ends := []grid.Ref{start}
		f.eachEdgeFrom(start, grid.Lit{}, func(e grid.Edge) { ends = append(ends, e.To) })
		if at := slices.IndexFunc(ends, func(end grid.Ref) bool { return outs[end] != nil }); start != 0 && at >= 0 && f.sharesArcs(mode, outs) {
			stops = append(stops, stop{node{start: start, end: ends[at]}, outs[ends[at]], mode})
		}
	}
	return stops
}

// countFrom counts the literals whose edges are few, and start at a Ref.
func (f *finder) countFrom(mode []grid.Lit, from grid.Ref) (count int) {
	for _, l := range mode {
		if edges := f.edgesOf(l); len(edges) > 0 && len(edges) <= 2 && edges[0].From == from {
			count++
		}
	}
	return count
}

// sharesArcs reports whether most of a set's literals are also among the successors of the task that they leave.
func (f *finder) sharesArcs(mode []grid.Lit, outs map[grid.Ref][]grid.Lit) bool {
	count := 0
	for _, l := range mode {
		if edges := f.edgesOf(l); len(edges) > 0 && slices.Contains(outs[edges[0].From], l) {
			count++
		}
	}
	return count > len(mode)/2
}

// components groups the stops that share literals.
func (f *finder) components(stops []stop) (groups [][]stop) {
	users, seen := map[grid.Lit][]int{}, make([]bool, len(stops))
	for k, s := range stops {
		for _, l := range slices.Concat(s.out, s.in) {
			users[l] = append(users[l], k)
		}
	}
	for first := range stops {
		var group []stop
		for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
			if k := queue[0]; !seen[k] {
				seen[k], group = true, append(group, stops[k])
				for _, l := range slices.Concat(stops[k].out, stops[k].in) {
					queue = append(queue, users[l]...)
				}
			}
		}
		groups = append(groups, group)
	}
	return groups
}

// addSequence adds the orderings of some stops, if they are sure to form one path.
func (f *finder) addSequence(stops []stop) bool {
	s, gaps, ok := f.arcsOf(stops)
	if !ok || !f.areExclusive(s.Closes) && !f.areExclusive(s.Opens) {
		return false
	}
	n := len(stops)
	f.shorten(gaps, stops)
	edge := func(i, j int) grid.Edge {
		return grid.Edge{From: stops[i].end, To: stops[j].start, Gap: min(gaps[i][j], grid.Limit)}
	}
	s.Before = square(n, grid.Never, func(int, int) grid.Lit { return grid.Never })
	for i := range n {
		for j := range i {
			s.Before[j][i] = f.addOrder(edge(j, i), edge(i, j))
			s.Before[i][j] = s.Before[j][i].Not()
		}
	}
	for i := range n {
		for j := range n {
			for _, cause := range [3]grid.Lit{s.Follows[i][j], s.Opens[i], s.Closes[j]} {
				if i != j && cause != grid.Never {
					f.Clauses = append(f.Clauses, []grid.Lit{cause.Not(), s.Before[i][j]})
				}
			}
		}
	}
	f.Shapes = append(f.Shapes, s)
	return true
}

// shorten turns the gaps of the arcs into those of the shortest ways.
func (f *finder) shorten(gaps [][]int32, stops []stop) {
	n := len(stops)
	for k := range n {
		through := f.length(stops[k].node)
		for i := range n {
			for j := range n {
				if gaps[i][k] != barred && gaps[k][j] != barred && i != j {
					gaps[i][j] = int32(min(int64(gaps[i][j]), int64(gaps[i][k])+through+int64(gaps[k][j]), grid.Limit))
				}
			}
		}
	}
}

// arcsOf sorts the stops' literals into arcs and the rest, and reports whether arcs can form no cycle.
func (f *finder) arcsOf(stops []stop) (s Sequence, gaps [][]int32, ok bool) {
	n, heads := len(stops), map[grid.Lit]int{}
	s.Follows = square(n, grid.Never, func(int, int) grid.Lit { return grid.Never })
	gaps = square(n, barred, func(int, int) int32 { return barred })
	for j, own := range stops {
		for _, l := range own.in {
			heads[l] = j
		}
	}
	var ties []tie
	isArc := map[grid.Lit]bool{}
	for i, own := range stops {
		for _, l := range own.out {
			j, isShared := heads[l]
			edges := f.edgesOf(l)
			if !isShared || len(edges) == 0 || edges[0].From != own.end || edges[0].To != stops[j].start {
				continue
			}
			step := f.length(own.node) + int64(edges[0].Gap)
			if step < 0 || i == j || s.Follows[i][j] != grid.Never || isArc[l] {
				return s, nil, false
			}
			if s.Follows[i][j], gaps[i][j], isArc[l] = l, edges[0].Gap, true; step == 0 {
				ties = append(ties, tie{i, j, edges[len(edges)-1]})
			}
		}
	}
	for i, own := range stops {
		closes := append(slices.DeleteFunc(slices.Clone(own.out), func(l grid.Lit) bool { return slices.Contains(s.Follows[i], l) }), grid.Never)
		opens := append(slices.DeleteFunc(slices.Clone(own.in), func(l grid.Lit) bool { return isArc[l] && heads[l] == i }), grid.Never)
		if len(closes) > 2 || len(opens) > 2 {
			return s, nil, false
		}
		s.Starts, s.Opens, s.Closes = append(s.Starts, own.start), append(s.Opens, opens[0]), append(s.Closes, closes[0])
	}
	return s, gaps, breaksTies(n, ties)
}

// areExclusive reports whether some literals are distinct members of one set of modes.
func (f *finder) areExclusive(lits []grid.Lit) bool {
	lits = slices.DeleteFunc(slices.Clone(lits), func(l grid.Lit) bool { return l == grid.Never })
	return len(lits) <= 1 || slices.ContainsFunc(f.Modes, func(mode []grid.Lit) bool {
		return slices.Contains(mode, lits[0]) && len(slices.DeleteFunc(slices.Clone(mode), func(l grid.Lit) bool { return !slices.Contains(lits, l) })) == len(lits)
	})
}

func describeSequences(s Structure) []string {
	var sizes []int
	for _, sequence := range Of[Sequence](s) {
		sizes = append(sizes, len(sequence.Starts))
	}
	return count(sizes, "sequence", "tasks, each right after another")
}
