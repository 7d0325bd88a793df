package primal

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/branch"
)

// shortRow is the most terms of a row of logic. The integers that such rows tie together are freed together.
const shortRow = 4

// With no incumbent, a neighbourhood frees what the relaxation leaves open, and twice as much again after each failure.
const mostDoublings = 20

// neighbourhood is the set of integers that may leave their values in a point.
type neighbourhood struct {
	*Search
	centre []float64 // the incumbent, or with none the relaxation's point
	free   []bool    // by variable
	room   int       // how many more may be freed
}

func (s *Search) newNeighbourhood(incumbent []float64, size int) *neighbourhood {
	n := &neighbourhood{Search: s, centre: incumbent, free: make([]bool, len(s.model.Vars)), room: size}
	if len(incumbent) < len(s.model.Vars) {
		n.centre = s.root
		for _, id := range s.integers {
			if !branch.IsWhole(s.root[id]) {
				n.release(id)
			}
		}
		n.room = min(size, leastSize<<min(s.failed, mostDoublings))
	}
	return n
}

// restricted returns the model with the other integers fixed.
func (n *neighbourhood) restricted() *ir.Model {
	m := n.Model.Derive()
	m.Vars = slices.Clone(m.Vars)
	for _, id := range n.integers {
		if v := &m.Vars[id]; !n.free[id] {
			v.Lower = min(max(math.Round(n.centre[id]), v.Lower), v.Upper)
			v.Upper = v.Lower
		}
	}
	return m
}

// release frees an integer, and what must be free for it to change: the other members of its disjunctions, what they
// hold, and an owner that is not chosen.
func (n *neighbourhood) release(id ir.VarID) {
	if n.free[id] || !n.isOpen(id) {
		return
	}
	n.free[id], n.room = true, n.room-1
	for _, home := range n.homes(id) {
		d := n.model.Disjunctions[home]
		n.releaseMembers(d)
		if d.Owner != ir.Global && n.centre[n.indicator(d.Owner)] < 0.5 {
			n.release(n.indicator(d.Owner))
		}
	}
	if d := n.disjunct[id]; d != ir.Global {
		for _, nested := range n.tree.Nested(d) {
			n.releaseMembers(n.model.Disjunctions[nested])
		}
	}
}

func (n *neighbourhood) releaseMembers(d ir.Disjunction) {
	for _, member := range n.model.MembersOf(d) {
		n.release(n.indicator(member))
	}
}

// releaseWithLogic also frees the integers that share a short row with an integer or with its disjunctions' members.
func (n *neighbourhood) releaseWithLogic(id ir.VarID) {
	n.release(id)
	n.releaseRows(n.rowsOf[id])
	for _, home := range n.homes(id) {
		for _, member := range n.model.MembersOf(n.model.Disjunctions[home]) {
			n.releaseRows(n.rowsOf[n.indicator(member)])
			n.releaseRows(n.tree.Rows(member))
		}
	}
}

func (n *neighbourhood) releaseRows(rows []ir.RowID) {
	for _, id := range rows {
		row := n.model.Rows[id]
		if terms := n.model.TermsOf(row); len(terms) <= shortRow {
			for _, t := range terms {
				n.release(t.Var)
			}
			if row.Owner != ir.Global {
				n.release(n.indicator(row.Owner))
			}
		}
	}
}

// ranked is a variable with a key, of which the least comes first.
type ranked struct {
	id  ir.VarID
	key float64
}

func (n *neighbourhood) releaseInOrder(list []ranked) {
	slices.SortFunc(list, func(a, b ranked) int { return cmp.Or(cmp.Compare(a.key, b.key), int(a.id-b.id)) })
	for _, r := range list {
		if n.room > 0 {
			n.releaseWithLogic(r.id)
		}
	}
}

// unlikeRelaxation frees integers on which the centre and the LP relaxation disagree (Danna, Rothberg and Le Pape
// 2005), the nearer to a random place the sooner, and then their surroundings.
func (n *neighbourhood) unlikeRelaxation() {
	var list []ranked
	differs := func(id ir.VarID) bool { return n.isOpen(id) && math.Abs(n.centre[id]-n.root[id]) > 1e-6 }
	if n.random.IntN(2) == 0 {
		n.spread([]ir.VarID{n.anyInteger()}, 0, func(id ir.VarID) {
			if differs(id) {
				n.releaseWithLogic(id)
			}
		})
	}
	for _, id := range n.integers {
		if differs(id) {
			list = append(list, ranked{id, n.random.ExpFloat64() / math.Sqrt(math.Abs(n.centre[id]-n.root[id]))})
		}
	}
	n.releaseInOrder(list)
	n.spread(slices.DeleteFunc(slices.Clone(n.integers), func(id ir.VarID) bool { return !n.free[id] }), 1, n.release)
}

// nearest frees the disjunctions in which another member nearly holds.
func (n *neighbourhood) nearest() {
	var list []ranked
	for _, id := range n.integers {
		if d := n.disjunct[id]; d != ir.Global && n.centre[id] < 0.5 {
			list = append(list, ranked{id, (n.lp.Distance(d, n.centre) + 1e-3) * n.random.ExpFloat64()})
		}
	}
	n.releaseInOrder(list)
	n.ball()
}

// ball frees what short rows tie to a few random integers: a unit over all its periods.
func (n *neighbourhood) ball() {
	seeds := make([]ir.VarID, 1+n.random.IntN(6))
	for at := range seeds {
		seeds[at] = n.anyInteger()
	}
	n.spread(seeds, 2, n.release)
}

// wide frees what the fewest rows, however long, tie to one integer: all the units in a few periods.
func (n *neighbourhood) wide() { n.spread([]ir.VarID{n.anyInteger()}, 0, n.release) }

// stars frees every disjunction that mentions some continuous variables: all that places a few items.
func (n *neighbourhood) stars() {
	for _, at := range n.random.Perm(len(n.limited)) {
		if n.room <= 0 {
			return
		}
		for _, id := range n.rowsOf[n.limited[at]] {
			if owner := n.model.Rows[id].Owner; owner != ir.Global {
				n.releaseWithLogic(n.indicator(owner))
			}
		}
	}
	n.ball()
}

func (n *neighbourhood) anyInteger() ir.VarID { return n.integers[n.random.IntN(len(n.integers))] }

// spread visits the variables by their distance from some seeds, while there is room. Crossing a row costs about its
// length to some power.
func (n *neighbourhood) spread(seeds []ir.VarID, power float64, visit func(ir.VarID)) {
	seen, crossed := make([]bool, len(n.model.Vars)), make([]bool, len(n.model.Rows))
	var queue frontier
	for _, id := range seeds {
		heap.Push(&queue, ranked{id, 0})
	}
	for len(queue) > 0 && n.room > 0 {
		at := heap.Pop(&queue).(ranked)
		if seen[at.id] {
			continue
		}
		seen[at.id] = true
		visit(at.id)
		n.eachNeighbour(at.id, crossed, power, func(id ir.VarID, cost float64) {
			if v := n.model.Vars[id]; !seen[id] && v.Lower < v.Upper {
				heap.Push(&queue, ranked{id, at.key + cost*(0.5+n.random.Float64())})
			}
		})
	}
}

// eachNeighbour reaches the other members of a variable's disjunctions, and crosses those of its rows that are not yet
// crossed.
func (g *graph) eachNeighbour(from ir.VarID, crossed []bool, power float64, reach func(id ir.VarID, cost float64)) {
	rows := g.rowsOf[from]
	if d := g.disjunct[from]; d != ir.Global {
		rows = slices.Concat(rows, g.tree.Rows(d))
	}
	for _, home := range g.homes(from) {
		for _, member := range g.model.MembersOf(g.model.Disjunctions[home]) {
			reach(g.indicator(member), 0)
		}
	}
	for _, id := range rows {
		if row := g.model.Rows[id]; !crossed[id] {
			crossed[id] = true
			cost := math.Pow(float64(len(g.model.TermsOf(row))), power)
			for _, t := range g.model.TermsOf(row) {
				reach(t.Var, cost)
			}
			if row.Owner != ir.Global {
				reach(g.indicator(row.Owner), cost)
			}
		}
	}
}

// frontier is a heap.
type frontier []ranked

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(a, b int) bool { return f[a].key < f[b].key }
func (f frontier) Swap(a, b int)      { f[a], f[b] = f[b], f[a] }
func (f *frontier) Push(r any)        { *f = append(*f, r.(ranked)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
