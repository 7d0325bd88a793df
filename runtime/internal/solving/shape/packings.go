package shape

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// split returns the order of a plane that is on a pair, and the other one.
func split(plane [2]order, p pair) (own, other order) {
	if plane[0].pair == p {
		return plane[0], plane[1]
	}
	return plane[1], plane[0]
}

// partners pairs each variable with the other coordinate of its item: the one most often on the other axis of
// its disjunctions.
func (s *separated) partners() map[grid.Ref]grid.Ref {
	counts, partner := map[pair]int{}, map[grid.Ref]grid.Ref{}
	most := map[grid.Ref]int{}
	for _, plane := range s.planes {
		for _, u := range plane[0].pair {
			for _, v := range plane[1].pair {
				counts[pairOf(u, v)]++
				count := counts[pairOf(u, v)]
				if count > most[u] {
					most[u], partner[u] = count, v
				}
				if count > most[v] {
					most[v], partner[v] = count, u
				}
			}
		}
	}
	return partner
}

// packings finds the cliques of items. Each is found once for each axis; the one that leads to the objective is
// kept, or else the first.
func (s *separated) packings(m *grid.Model) []Packing {
	if len(s.planes) == 0 {
		return nil
	}
	partner := s.partners()
	var packings []Packing
	for _, refs := range cliques(s.apart(partner)) {
		p := s.packing(m, refs, partner)
		if len(p.Along) < smallestClique {
			continue
		}
		twin := slices.IndexFunc(packings, func(q Packing) bool { return covers(q.Across, p.Along) || covers(p.Across, q.Along) })
		switch {
		case twin < 0 || p.Sink != 0 && packings[twin].Sink != 0:
			packings = append(packings, p)
		case p.Sink != 0:
			packings[twin] = p
		}
	}
	return packings
}

// covers reports whether each of some tasks' variables is among all.
func covers(all, some []Task) bool {
	refs := map[grid.Ref]bool{}
	for _, t := range all {
		refs[t.Ref.Plain()] = true
	}
	return !slices.ContainsFunc(some, func(t Task) bool { return !refs[t.Ref.Plain()] })
}

// apart returns the pairs of variables whose items are kept apart, on both axes or on either.
func (s *separated) apart(partner map[grid.Ref]grid.Ref) []pair {
	var edges []pair
	for _, plane := range s.planes {
		for _, o := range plane {
			if _, ok := s.separation(o.pair[0], o.pair[1], partner); ok {
				edges = append(edges, o.pair)
			}
		}
	}
	for _, o := range s.lines {
		edges = append(edges, o.pair)
		if u, v := partner[o.pair[0]], partner[o.pair[1]]; u != 0 && v != 0 && u != v {
			edges = append(edges, pairOf(u, v))
		}
	}
	return edges
}

// separation returns the gaps, along and across, of which one holds when the item of u comes before that of v,
// unless one holds the other way round.
func (s *separated) separation(u, v grid.Ref, partner map[grid.Ref]grid.Ref) (gaps [2]int32, ok bool) {
	gaps = [2]int32{barred, barred}
	along, across := pairOf(u, v), pairOf(partner[u], partner[v])
	if at, found := s.plane[along]; found {
		if own, other := split(s.planes[at], along); other.pair == across {
			gaps[0], _ = own.from(u)
			gaps[1], _ = other.from(partner[u])
			return gaps, true
		}
	}
	if at, found := s.line[along]; found {
		gaps[0], _ = s.lines[at].from(u)
		return gaps, true
	}
	at, found := s.line[across]
	if found {
		gaps[1], _ = s.lines[at].from(partner[u])
	}
	return gaps, found
}

// packing sizes the items of a clique. It returns none unless every pair is kept apart and some have two axes.
func (s *separated) packing(m *grid.Model, refs []grid.Ref, partner map[grid.Ref]grid.Ref) Packing {
	others := make([]grid.Ref, len(refs))
	for i, u := range refs {
		others[i] = partner[u]
	}
	whole := slices.ContainsFunc(others, func(r grid.Ref) bool { return r != 0 })
	gaps := square(len(refs), [2]int32{}, func(i, j int) [2]int32 {
		pair, ok := s.separation(refs[i], refs[j], partner)
		whole = whole && ok
		return pair
	})
	if !whole {
		return Packing{}
	}
	along := tasksOf(refs, square(len(refs), barred, func(i, j int) int32 { return gaps[i][j][0] }))
	across := tasksOf(others, square(len(refs), barred, func(i, j int) int32 { return gaps[i][j][1] }))

	var p Packing
	for i := range refs {
		if along[i].Size > 0 && (across[i].Size > 0 || others[i] == 0) {
			p.Along, p.Across = append(p.Along, along[i]), append(p.Across, across[i])
		}
	}
	from, to := Span(p.Across, m.Lower)
	if to <= from || to-from >= grid.Limit {
		p.dropUnplaced()
	}
	for i, t := range p.Across {
		if t.Ref == 0 {
			p.Across[i] = Task{Offset: int32(from), Size: int32(to - from)}
		}
	}
	p.findSink(m)
	return p
}

// dropUnplaced removes the items that have no place across.
func (p *Packing) dropUnplaced() {
	for i := len(p.Across) - 1; i >= 0; i-- {
		if p.Across[i].Ref == 0 {
			p.Along, p.Across = slices.Delete(p.Along, i, i+1), slices.Delete(p.Across, i, i+1)
		}
	}
}

// findSink looks for a term of the objective past all items, and turns the packing to face it.
func (p *Packing) findSink(m *grid.Model) {
	for _, sink := range sinks(m) {
		paths := pathsTo(m, sink)
		for _, along := range [][]Task{p.Along, Mirror(p.Along)} {
			if tail, ok := leastTail(along, paths); ok {
				p.Along, p.Sink, p.Tail = along, sink, tail
				return
			}
		}
	}
}
