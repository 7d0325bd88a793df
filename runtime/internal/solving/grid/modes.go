package grid

import "slices"

// fewLinks bounds the rigid links of one literal that are looked at.
const fewLinks = 4

// links holds the distances that literals fix: under If, To is exactly From + Gap, and Gap is not negative.
type links struct {
	byCondition map[Lit][]Edge
	count       map[Ref]int // of the links that a variable stands in
}

// findLinks reads the edges so far, in which an equation's two sides are neighbours.
func (b *builder) findLinks() {
	b.links = links{map[Lit][]Edge{}, map[Ref]int{}}
	edges := b.model.Edges
	for k := 1; k < len(edges); k++ {
		if e := edges[k]; !e.IsFixed() && edges[k-1] == (Edge{e.To, e.From, -e.Gap, e.If}) && len(b.links.byCondition[e.If]) < fewLinks {
			if e.Gap < 0 {
				e = edges[k-1]
			}
			b.links.byCondition[e.If] = append(b.links.byCondition[e.If], e)
			b.links.count[e.From]++
			b.links.count[e.To]++
		}
	}
}

// restated returns an edge that says the same as long as some literals are all false. It is on a task's shared
// variables, not on a mode's own copy, and it runs from an end to a start. So the orderings on a machine look the same
// whether the user added that machine's duration or named the end.
func (l links) restated(e Edge, unless []Lit) Edge {
	for _, toShared := range [2]bool{true, false} {
		for _, guard := range unless {
			for _, link := range l.byCondition[guard.Not()] {
				e = l.along(e, link, toShared)
			}
		}
	}
	return e
}

func (l links) along(e, link Edge, toShared bool) Edge {
	early, late := l.count[link.From], l.count[link.To]
	forward, backward := early == 1 && late > 1, late == 1 && early > 1
	isDuration := !toShared && link.Gap > 0 && !forward && !backward
	forward, backward = forward && toShared, backward && toShared
	from, to, gap := e.From, e.To, int64(e.Gap)
	switch {
	case from == link.From && (forward || isDuration):
		from, gap = link.To, gap-int64(link.Gap)
	case from == link.To && backward:
		from, gap = link.From, gap+int64(link.Gap)
	case to == link.From && forward:
		to, gap = link.To, gap+int64(link.Gap)
	case to == link.To && (backward || isDuration):
		to, gap = link.From, gap-int64(link.Gap)
	}
	if from == to || max(gap, -gap) > Limit {
		return e
	}
	return Edge{from, to, int32(gap), e.If}
}

// addCommonEdges adds each difference that all of some modes bound, with the least of their gaps. A mode may also bound
// it by holding each of the two variables to a range.
func (b *builder) addCommonEdges() {
	m := b.model
	if len(m.Modes) == 0 {
		return
	}
	edgesIf := m.EdgesByCondition()
	boundsIf := GroupByRef(len(m.Lower), func(add func(Ref, Lit)) {
		for _, c := range m.Clauses {
			if len(c) == 2 && c[0] != Never && m.IsBoolean(c[0].Ref) && !m.IsBoolean(c[1].Ref) {
				add(c[0].Ref.Neg(), c[1])
			}
		}
	})
	for _, mode := range m.Modes {
		first := slices.IndexFunc(mode, func(l Lit) bool { return len(edgesIf.Of(l.Ref)) > 0 })
		if first < 0 {
			continue
		}
		for _, common := range edgesIf.Of(mode[first].Ref) {
			lacks := func(l Lit) bool {
				gap, ok := gapUnder(common, edgesIf.Of(l.Ref), boundsIf.Of(l.Ref))
				if ok {
					common.Gap = min(common.Gap, gap)
				}
				return !ok && !m.Lower.Fails(l)
			}
			if !slices.ContainsFunc(mode[first+1:], lacks) && !slices.ContainsFunc(mode[:first], lacks) {
				b.addEdge(common, Lit{})
			}
		}
	}
}

// gapUnder returns the gap that some edges or bounds give to the two variables of an edge.
func gapUnder(e Edge, edges []Edge, bounds []Lit) (gap int32, ok bool) {
	if at := slices.IndexFunc(edges, func(own Edge) bool { return own.From == e.From && own.To == e.To }); at >= 0 {
		return edges[at].Gap, true
	}
	from := slices.IndexFunc(bounds, func(l Lit) bool { return l.Ref == e.From.Neg() })
	to := slices.IndexFunc(bounds, func(l Lit) bool { return l.Ref == e.To })
	if from < 0 || to < 0 {
		return 0, false
	}
	gap = bounds[to].Min + bounds[from].Min
	return gap, gap >= -Limit
}
