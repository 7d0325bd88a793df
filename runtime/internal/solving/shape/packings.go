package shape

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// Packing is rectangles of which no two overlap: item i is Along[i] by Across[i], if it is present. An item that
// fills the whole width has no place across, and Ref 0 there.
type Packing struct {
	Along, Across []Task
	// Forms lists, for each item whose sizes depend on a choice, the sizes under each mode. Exactly one holds.
	Forms [][]Form
	// Sink is a term of the objective that lies at least Tail past every item along, or 0.
	Sink grid.Ref
	Tail int32

	ids [2][]nodeID // of the items, along and across
}

// Form is the least size of an item when a literal holds.
type Form struct {
	When          grid.Lit
	Length, Width int32
}

// Renamed drops the packing, which has no propagator of its own.
func (Packing) Renamed(Renaming) Shape { return nil }

// split returns the order of a plane that is on a pair, and the other one.
func split(plane [2]order, p pair) (own, other order) {
	if plane[0].pair == p {
		return plane[0], plane[1]
	}
	return plane[1], plane[0]
}

// partners pairs each node with the other coordinate of its item: the one most often on the other axis of its
// disjunctions.
func (s *separated) partners() []nodeID {
	counts, partner, most := map[pair]int{}, make([]nodeID, len(s.nodes)), make([]int, len(s.nodes))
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

// findPackings finds the cliques of items. Each is found once for each axis; the one that leads to the objective is
// kept, or else the first.
func findPackings(f *finder) {
	s := f.separated()
	if len(s.planes) == 0 {
		return
	}
	partner := s.partners()
	var packings []Packing
	for _, ids := range cliques(len(s.nodes), s.apart(partner), nil) {
		p := f.packing(ids, partner)
		if len(p.Along) < smallestClique {
			continue
		}
		twin := slices.IndexFunc(packings, func(q Packing) bool { return covers(q.ids[1], p.ids[0]) || covers(p.ids[1], q.ids[0]) })
		switch {
		case twin < 0 || p.Sink != 0 && packings[twin].Sink != 0:
			packings = append(packings, p)
		case p.Sink != 0:
			packings[twin] = p
		}
	}
	for _, p := range packings {
		f.Shapes = append(f.Shapes, p)
		f.addProjections(p)
	}
}

func covers(all, some []nodeID) bool {
	return !slices.ContainsFunc(some, func(id nodeID) bool { return !slices.Contains(all, id) })
}

// apart returns the pairs of nodes whose items are kept apart, on both axes or on either.
func (s *separated) apart(partner []nodeID) []pair {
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
func (s *separated) separation(u, v nodeID, partner []nodeID) (gaps [2]int32, ok bool) {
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

// packing sizes the items of a clique. It returns none unless every pair is kept apart, each item is present on
// both axes or on neither, and some have two axes.
func (f *finder) packing(ids, partner []nodeID) (p Packing) {
	s, others := f.separated(), make([]nodeID, len(ids))
	whole := slices.ContainsFunc(ids, func(u nodeID) bool { return partner[u] != 0 }) && len(ids) >= smallestClique
	for i, u := range ids {
		others[i] = partner[u]
		whole = whole && (others[i] == 0 || s.nodes[u].present == s.nodes[others[i]].present)
	}
	gaps := square(len(ids), [2]int32{}, func(i, j int) [2]int32 {
		pair, ok := s.separation(ids[i], ids[j], partner)
		whole = whole && ok
		return pair
	})
	if !whole {
		return p
	}
	along := f.tasksOf(s.nodesOf(ids), square(len(ids), barred, func(i, j int) int32 { return gaps[i][j][0] }))
	across := f.tasksOf(s.nodesOf(others), square(len(ids), barred, func(i, j int) int32 { return gaps[i][j][1] }))
	from, to := Span(slices.DeleteFunc(slices.Clone(across), func(t Task) bool { return t.Start.Ref == 0 }), f.Lower)
	for i := range ids {
		if others[i] == 0 && from < to && to-from < grid.Limit {
			across[i] = Task{Point{0, int32(from)}, Point{0, int32(to)}, int32(to - from), along[i].Present}
		} else if others[i] == 0 {
			continue
		}
		if along[i].Size > 0 && across[i].Size > 0 {
			p.Along, p.Across, p.Forms = append(p.Along, along[i]), append(p.Across, across[i]), append(p.Forms, nil)
			p.ids = [2][]nodeID{append(p.ids[0], ids[i]), append(p.ids[1], others[i])}
		}
	}
	f.findForms(&p)
	f.findSink(&p)
	return p
}

// findForms looks, for each item, for the set of modes that makes it larger than its least sizes.
func (f *finder) findForms(p *Packing) {
	items := map[grid.Ref]int{}
	for i := range p.Along {
		for _, t := range [2]Task{p.Along[i], p.Across[i]} {
			if t.Start.Ref != t.End.Ref {
				items[t.End.Ref] = i
			}
		}
	}
	for _, mode := range f.Modes {
		for k := 0; k < len(mode) && len(items) > 0 && len(mode) <= manyMembers; k++ {
			for _, e := range f.edgesOf(mode[k]) {
				if i, ok := items[e.To]; ok && p.Forms[i] == nil {
					p.Forms[i] = f.formsOf(p.Along[i], p.Across[i], mode)
				}
			}
		}
	}
}

func (f *finder) formsOf(along, across Task, mode []grid.Lit) []Form {
	size := func(t Task, when grid.Lit) int32 {
		return max(t.Size, f.task(node{t.Start.Ref, t.End.Ref, when}, int64(t.Start.Offset), int64(t.End.Offset)).Size)
	}
	forms := make([]Form, len(mode))
	for k, l := range mode {
		forms[k] = Form{l, size(along, l), size(across, l)}
	}
	if !slices.ContainsFunc(forms, func(form Form) bool { return form.Length > along.Size || form.Width > across.Size }) {
		return nil
	}
	return forms
}

// findSink looks for a term of the objective past all items, and turns the packing to face it.
func (f *finder) findSink(p *Packing) {
	for _, sink := range f.sinks() {
		for _, along := range [][]Task{p.Along, Mirror(p.Along)} {
			if tail, ok := f.leastTail(along, sink); ok {
				p.Along, p.Sink, p.Tail = along, sink, tail
				return
			}
		}
	}
}

func describePackings(s Structure) []string {
	var sizes []int
	isOptional, turns := false, false
	for _, p := range Of[Packing](s) {
		sizes = append(sizes, len(p.Along))
		isOptional = isOptional || slices.ContainsFunc(p.Along, Task.IsOptional)
		turns = turns || slices.ContainsFunc(p.Forms, func(forms []Form) bool { return forms != nil })
	}
	parts := "rectangles"
	if isOptional {
		parts = "possible rectangles"
	}
	if turns {
		parts += " that can turn or change form"
	}
	return count(sizes, "packing", parts)
}
