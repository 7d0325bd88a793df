// Package shape finds machines, packings and other global constraints in a model, from its form alone.
//
// Every shape is implied by the model: its rows may say more than is used, and an interval is never longer than
// every one of its gaps allows. So a near miss gives a weaker shape or none, never a wrong one.
package shape

import (
	"context"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// Kinds is a set of kinds of shape.
type Kinds uint8

// The kinds.
const (
	Machines Kinds = 1 << iota
	Packings
	Cumulatives
	Sequences
	Networks
	Symmetries

	AllKinds Kinds = 1<<iota - 1
)

// recognisers run in this order, and each sees what those before it found and added.
var recognisers = []struct {
	kind     Kinds
	find     func(*finder)
	describe func(Structure) []string
}{
	{Cumulatives, findCumulatives, describeCumulatives},
	{Sequences, findSequences, describeSequences},
	{Packings, findPackings, describePackings},
	{Machines, findMachines, describeMachines},
	{Machines, addLoadRows, nil},
	{Networks, findNetwork, describeNetwork},
	{Symmetries, findSymmetries, describeSymmetries},
}

// Shape is a constraint on many variables.
type Shape interface {
	// Renamed returns the shape for a part of the problem, or nil if it is not worth its cost there.
	Renamed(Renaming) Shape
}

// Renaming leads from a problem to a part of it, in which some Booleans are constants.
type Renaming interface {
	Ref(grid.Ref) grid.Ref
	Lit(grid.Lit) grid.Lit
}

// Structure is a problem with its shapes. The problem is the model's, with variables and constraints added that
// lose no solution, and without the absorbed ones.
type Structure struct {
	*grid.Problem
	Shapes []Shape
	Modes  [][]grid.Lit // exactly one of each holds

	// Absorbed marks the variables that only served to spell a shape, which now stands in their place. It is nil if
	// there are none.
	Absorbed []bool

	// Separations counts the disjunctions that keep two tasks or items apart, in a clique or not.
	Separations int
}

// Find looks for all kinds of shape but some. If the context ends, it returns what it has.
func Find(ctx context.Context, m *grid.Model, without Kinds) Structure {
	f := newFinder(ctx, m)
	for _, r := range recognisers {
		if without&r.kind == 0 && ctx.Err() == nil {
			r.find(f)
		}
	}
	f.Separations += f.separated().count
	return f.Structure
}

// Of returns the shapes of one type.
func Of[T Shape](s Structure) (shapes []T) {
	for _, shape := range s.Shapes {
		if own, ok := shape.(T); ok {
			shapes = append(shapes, own)
		}
	}
	return shapes
}

// Describe tells a planner what was found, in a phrase for each kind.
func (s Structure) Describe() (phrases []string) {
	for _, r := range recognisers {
		if r.describe != nil {
			phrases = append(phrases, r.describe(s)...)
		}
	}
	return phrases
}

// finder holds the indexes that the recognisers share.
type finder struct {
	Structure
	ctx     context.Context
	model   *grid.Model
	edgesIf grid.Groups[grid.Edge]
	fixed   grid.Groups[grid.Edge]
	modeOf  []int32 // by variable: the first set of modes that it stands in, or -1

	// These are made on first use.
	clausesWith *grid.Groups[int32]
	pairs       *separated
	paths       map[grid.Ref]map[grid.Ref]int64
	lengths     map[node]int64
}

func newFinder(ctx context.Context, m *grid.Model) *finder {
	f := &finder{ctx: ctx, model: m, Structure: Structure{Problem: m.Derive(), Modes: m.Modes}}
	f.reindex()
	return f
}

// isOver looks at the context once in a while, in a loop that is at the given round.
func (f *finder) isOver(round int) bool { return round%1024 == 0 && f.ctx.Err() != nil }

// reindex must follow a change to the edges or the variables.
func (f *finder) reindex() {
	f.edgesIf, f.fixed, f.clausesWith, f.pairs = f.EdgesByCondition(), f.FixedEdges(), nil, nil
	f.paths, f.lengths = map[grid.Ref]map[grid.Ref]int64{}, map[node]int64{}
	f.modeOf = slices.Repeat([]int32{-1}, len(f.Boolean))
	for k, mode := range slices.Backward(f.Modes) {
		for _, l := range mode {
			f.modeOf[l.Ref.Var()] = int32(k)
		}
	}
	f.modeOf[0] = -1
}

// clausesOf returns the numbers of the clauses that hold a Boolean literal.
func (f *finder) clausesOf(l grid.Lit) []int32 {
	if f.clausesWith == nil {
		f.clausesWith = new(grid.GroupByRef(len(f.Lower), func(add func(grid.Ref, int32)) {
			for id, clause := range f.Clauses {
				for _, l := range clause {
					add(l.Ref, int32(id))
				}
			}
		}))
	}
	return f.clausesWith.Of(l.Ref)
}

// edgesOf returns the edges that a literal implies.
func (f *finder) edgesOf(l grid.Lit) []grid.Edge { return f.edgesIf.Of(l.Ref) }

// isTimed reports whether an edge joins two wide variables, both the way that time runs.
func (f *finder) isTimed(e grid.Edge) bool {
	return e.From != e.To && e.From == e.From.Plain() && e.To == e.To.Plain() && !f.IsBoolean(e.From) && !f.IsBoolean(e.To)
}

// addOrder adds a Boolean that chooses between two edges, and returns the literal for the first.
func (f *finder) addOrder(first, second grid.Edge) grid.Lit {
	first.If = f.AddBoolean()
	second.If = first.If.Not()
	f.Edges = append(f.Edges, first, second)
	return first.If
}

// IsAbsorbed reports whether a variable has been taken out of the problem.
func (s Structure) IsAbsorbed(r grid.Ref) bool {
	return int(r.Var()) < len(s.Absorbed) && s.Absorbed[r.Var()]
}

// Tasks returns the tasks of all machines and resources.
func (s Structure) Tasks() (tasks []Task) {
	for _, m := range Of[Machine](s) {
		tasks = append(tasks, m.Tasks...)
	}
	for _, c := range Of[Cumulative](s) {
		tasks = append(tasks, c.Tasks...)
	}
	return tasks
}

// Timed returns the wide variables that choices or resources order.
func (s Structure) Timed() (refs []grid.Ref) {
	listed := slices.Clone(s.Boolean)
	list := func(r grid.Ref) {
		if !listed[r.Var()] {
			listed[r.Var()], refs = true, append(refs, r.Plain())
		}
	}
	for _, e := range s.Edges {
		if !e.IsFixed() {
			list(e.From)
			list(e.To)
		}
	}
	for _, t := range s.Tasks() {
		list(t.Start.Ref)
	}
	return refs
}

// HasClique reports whether some shape keeps three or more things apart.
func (s Structure) HasClique() bool {
	return len(Of[Cumulative](s)) > 0 || slices.ContainsFunc(Of[Machine](s), Machine.IsClique)
}
