// Package neighbourhood improves a solution by large neighbourhood search (Shaw 1998; Laborie and Godard 2007). It
// frees a few tasks with their own choices, keeps the order of the rest, and solves that part of the problem. It needs
// no shape, and proves nothing.
package neighbourhood

import (
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// What a variable may belong to, other than an item.
const (
	nobody   = -1
	everyone = -2
)

// Space is what is known of a problem's tasks and choices. It never changes, so several searches may share it.
type Space struct {
	shape.Structure
	edgesIf grid.Groups[grid.Edge]

	items  [][]grid.Ref // the wide variables that move together: a task's start and end, a rectangle's corners
	itemOf []int32      // by variable: the item that it places, or whose mode it is
	jobs   [][]int32    // the items that fixed edges join

	orderings []grid.Lit   // the literals with edges between items, but for a sequence's "right after"
	isOrder   []bool       // by Ref: whether it is one of them
	choices   [][]grid.Lit // the clauses that hold one
	isShared  []bool       // by variable: whether it is more than a means to satisfy clauses
}

// NewSpace indexes a problem.
func NewSpace(structure shape.Structure) *Space {
	s := &Space{Structure: structure, edgesIf: structure.EdgesByCondition()}
	s.findItems()
	s.findOwners()
	s.findJobs()
	s.findOrderings()
	s.findShared()
	return s
}

// Items returns how many things can be set free.
func (s *Space) Items() int { return len(s.items) }

// unions is disjoint sets of numbers, in which 0 stays alone.
type unions struct{ sets ir.Unions }

func newUnions(size int) unions { return unions{ir.NewUnions(size)} }

func (u unions) find(k int32) int32 { return int32(u.sets.Find(ir.VarID(k))) }

func (u unions) join(a, b int32) {
	if a != 0 && b != 0 {
		u.sets.Join(ir.VarID(a), ir.VarID(b))
	}
}

func (s *Space) findItems() {
	sets, tasks := newUnions(len(s.Boolean)), s.Tasks()
	isStart, timed := make([]bool, len(s.Boolean)), s.Timed()
	for _, t := range tasks {
		isStart[t.Start.Ref.Var()] = true
	}
	for _, t := range tasks {
		if !isStart[t.End.Ref.Var()] {
			sets.join(t.End.Ref.Var(), t.Start.Ref.Var())
		}
	}
	for _, p := range shape.Of[shape.Packing](s.Structure) {
		for i := range p.Along {
			sets.join(p.Across[i].Start.Ref.Var(), p.Along[i].Start.Ref.Var())
		}
	}
	for _, mode := range s.Modes {
		for _, l := range mode {
			if edges := s.edgesIf.Of(l.Ref); len(mode) > 1 && len(edges) <= 2*manyPoints {
				joinRigid(sets, edges, isStart)
			}
		}
	}
	s.itemOf = slices.Repeat([]int32{nobody}, len(s.Boolean))
	byRoot := map[int32]int32{}
	slices.Sort(timed)
	for _, r := range timed {
		item, known := byRoot[sets.find(r.Var())]
		if !known {
			item = int32(len(s.items))
			byRoot[sets.find(r.Var())], s.items = item, append(s.items, nil)
		}
		s.itemOf[r.Var()], s.items[item] = item, append(s.items[item], r)
	}
}

// manyPoints bounds the distances that one mode may set.
const manyPoints = 8

// joinRigid joins the variables whose distance some edges fix, unless both are starts of tasks.
func joinRigid(sets unions, edges []grid.Edge, isStart []bool) {
	for _, e := range edges {
		if slices.Contains(edges, grid.Edge{From: e.To, To: e.From, Gap: -e.Gap, If: e.If}) && (!isStart[e.From.Var()] || !isStart[e.To.Var()]) {
			sets.join(e.From.Var(), e.To.Var())
		}
	}
}

// findOwners gives each presence and each mode to its item.
func (s *Space) findOwners() {
	own := func(l grid.Lit, item int32) {
		if owner := &s.itemOf[l.Ref.Var()]; *owner == nobody {
			*owner = item
		} else if *owner != item {
			*owner = everyone
		}
	}
	for _, t := range s.Tasks() {
		own(t.Present, s.itemOf[t.Start.Ref.Var()])
	}
	for _, e := range s.Edges {
		if from, to := s.itemOf[e.From.Var()], s.itemOf[e.To.Var()]; !e.IsFixed() && from == to {
			own(e.If, from)
		}
	}
	s.itemOf[0] = nobody
	for _, mode := range s.Modes {
		at := slices.IndexFunc(mode, func(l grid.Lit) bool { return s.itemOf[l.Ref.Var()] >= 0 })
		for _, l := range mode {
			if at >= 0 && s.itemOf[l.Ref.Var()] == nobody && l.Ref.Var() != 0 {
				s.itemOf[l.Ref.Var()] = s.itemOf[mode[at].Ref.Var()]
			}
		}
	}
}

func (s *Space) findJobs() {
	sets := newUnions(len(s.items) + 1)
	for _, e := range s.Edges {
		if from, to := s.itemOf[e.From.Var()], s.itemOf[e.To.Var()]; e.IsFixed() && from >= 0 && to >= 0 {
			sets.join(from+1, to+1)
		}
	}
	byRoot := make([][]int32, len(s.items)+1)
	for item := range int32(len(s.items)) {
		byRoot[sets.find(item+1)] = append(byRoot[sets.find(item+1)], item)
	}
	s.jobs = slices.DeleteFunc(byRoot, func(job []int32) bool { return job == nil })
}

func (s *Space) findOrderings() {
	s.isOrder = make([]bool, len(s.Lower))
	for _, e := range s.Edges {
		if !e.IsFixed() && s.itemOf[e.From.Var()] != s.itemOf[e.To.Var()] && s.itemOf[e.If.Ref.Var()] < 0 {
			s.isOrder[e.If.Ref] = true
		}
	}
	for _, sequence := range shape.Of[shape.Sequence](s.Structure) {
		for _, l := range slices.Concat(append(sequence.Follows, sequence.Opens, sequence.Closes)...) {
			s.isOrder[l.Ref] = false
		}
	}
	for r, isOrder := range s.isOrder {
		if isOrder {
			s.orderings = append(s.orderings, grid.Truth(grid.Ref(r)))
		}
	}
	for _, clause := range s.Clauses {
		if slices.ContainsFunc(clause, func(l grid.Lit) bool { return s.isOrder[l.Ref] && !s.isOrder[l.Ref.Neg()] }) {
			s.choices = append(s.choices, clause)
		}
	}
}

func (s *Space) findShared() {
	s.isShared = make([]bool, len(s.Boolean))
	for v := range s.isShared {
		s.isShared[v] = !s.isOrder[2*v] || len(s.edgesIf.Of(grid.Ref(2*v+1))) > 0
	}
	for _, sum := range s.Sums {
		for _, t := range sum.Terms {
			s.isShared[t.Ref.Var()] = true
		}
		s.isShared[sum.If.Ref.Var()] = true
	}
	for _, clause := range s.Clauses {
		for _, l := range clause {
			s.isShared[l.Ref.Var()] = s.isShared[l.Ref.Var()] || l.Ref != l.Ref.Plain()
		}
	}
	for _, e := range s.Edges {
		s.isShared[e.From.Var()], s.isShared[e.To.Var()] = true, true
	}
	s.isShared[s.Objective.Var()] = true
}
