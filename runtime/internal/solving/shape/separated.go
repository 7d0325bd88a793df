package shape

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// nodeID numbers the nodes, from 1.
type nodeID int32

// pair is two nodes, the lower first.
type pair [2]nodeID

func pairOf(u, v nodeID) pair { return pair{min(u, v), max(u, v)} }

// order is the two ways in which a disjunction may separate a pair: side 0 puts the lower node first.
type order struct {
	pair   pair
	gap    [2]int32
	chosen [2]grid.Lit
}

// from returns the gap and the choice that put u first.
func (o order) from(u nodeID) (int32, grid.Lit) {
	if u == o.pair[0] {
		return o.gap[0], o.chosen[0]
	}
	return o.gap[1], o.chosen[1]
}

func (o order) width() int64 { return int64(o.gap[0]) + int64(o.gap[1]) }

// separated holds the pairs of tasks that are kept apart when both are present.
type separated struct {
	nodes  []node
	ids    map[node]nodeID
	lines  []order    // those on one axis
	planes [][2]order // those on one of two
	line   map[pair]int32
	plane  map[pair]int32 // by either of its pairs
	count  int
}

func (f *finder) separated() *separated {
	if f.pairs != nil {
		return f.pairs
	}
	var all []separation
	f.eachChoice(func(clause []grid.Lit) {
		if s, ok := f.separationOf(clause); ok {
			all = f.appendParallel(append(all, s), s)
		}
	})
	f.pairs = &separated{nodes: []node{{}}, ids: map[node]nodeID{}, line: make(map[pair]int32, len(all)), plane: map[pair]int32{}, count: len(all)}
	owners := f.ownersOf(all)
	for _, s := range all {
		if present, ok := owners.presence(s); ok {
			f.pairs.add(s, present)
		}
	}
	return f.pairs
}

func (p *separated) intern(n node) nodeID {
	id := p.ids[n]
	if id == 0 {
		id = nodeID(len(p.nodes))
		p.ids[n], p.nodes = id, append(p.nodes, n)
	}
	return id
}

func (p *separated) add(s separation, present [2][2]grid.Lit) {
	var orders [2]order
	for axis, o := range s.axes {
		var ids pair
		for side := range ids {
			n := o.node(side)
			n.present = present[axis][side]
			ids[side] = p.intern(n)
		}
		if ids[0] == ids[1] {
			return
		}
		if ids[0] > ids[1] {
			o = opposition{o[1], o[0]}
		}
		orders[axis] = order{pairOf(ids[0], ids[1]), [2]int32{o[0].Gap, o[1].Gap}, [2]grid.Lit{o[0].If, o[1].If}}
	}
	at, known := p.line[orders[0].pair]
	switch {
	case len(s.axes) == 2 && orders[0].pair != orders[1].pair:
		p.plane[orders[0].pair], p.plane[orders[1].pair] = int32(len(p.planes)), int32(len(p.planes))
		p.planes = append(p.planes, orders)
	case len(s.axes) == 2:
	case !known:
		p.line[orders[0].pair] = int32(len(p.lines))
		p.lines = append(p.lines, orders[0])
	case orders[0].width() > p.lines[at].width():
		p.lines[at] = orders[0]
	}
}

// owners tells which task a guard is the presence of. The pair is kept apart when all guards hold, so any way to
// share the guards out is true; the right one makes the cliques. A guard belongs to the start that is in every
// separation that it, or another mode of its set, guards.
type owners struct {
	*finder
	starts map[grid.Ref][]grid.Ref
}

func (o owners) key(guard grid.Lit) grid.Ref {
	if mode := o.modeOf[guard.Ref.Var()]; mode >= 0 {
		return o.Modes[mode][0].Ref.Plain()
	}
	return guard.Ref.Plain()
}

func (f *finder) ownersOf(all []separation) owners {
	o := owners{f, map[grid.Ref][]grid.Ref{}}
	for _, s := range all {
		var buffer [4]grid.Ref
		starts := buffer[:0]
		for _, axis := range s.axes {
			starts = append(starts, axis[0].To, axis[1].To)
		}
		for _, guard := range s.guards {
			known, ok := o.starts[o.key(guard)]
			if isStranger := func(r grid.Ref) bool { return !slices.Contains(starts, r) }; !ok {
				o.starts[o.key(guard)] = slices.Clone(starts)
			} else if slices.ContainsFunc(known, isStranger) {
				o.starts[o.key(guard)] = slices.DeleteFunc(known, isStranger)
			}
		}
	}
	return o
}

// side returns which task of an axis a guard belongs to, or -1 if that is open.
func (o owners) side(guard grid.Lit, axis opposition) int {
	starts := o.starts[o.key(guard)]
	switch first, second := slices.Contains(starts, axis.node(0).start), slices.Contains(starts, axis.node(1).start); {
	case first == second:
		return -1
	case first:
		return 0
	}
	return 1
}

// presence shares the guards out, by axis and side. A lone guard that belongs to neither task is the presence of both.
func (o owners) presence(s separation) (present [2][2]grid.Lit, ok bool) {
	if len(s.guards) == 0 {
		return present, true
	}
	for k, axis := range s.axes {
		first := o.side(s.guards[0], axis)
		if len(s.guards) == 1 {
			if present[k] = [2]grid.Lit{s.guards[0], s.guards[0]}; first >= 0 {
				present[k][1-first] = grid.Lit{}
			}
			continue
		}
		second := o.side(s.guards[1], axis)
		if first < 0 {
			first = 1 - max(second, 0)
		}
		if first == second {
			return present, false
		}
		present[k][first], present[k][1-first] = s.guards[0], s.guards[1]
	}
	return present, true
}
