package propagator_test

// Each propagator is given random shapes and random bounds, and every reason that it gives is audited. The root bounds
// are wide, so that a reason has to name all that it needs.

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gdpl/runtime/internal/solving/audit"
	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/propagator"
	"gdpl/runtime/internal/solving/search"
	"gdpl/runtime/internal/solving/shape"
)

// span is the length of the stretch of time in which the tasks are crowded.
const span = 16

type maker struct {
	*rand.Rand
	*grid.Problem
}

func newMaker(seed int) maker {
	return maker{rand.New(rand.NewPCG(uint64(seed), 0)), &grid.Problem{Lower: grid.Box{0, 0}, Boolean: []bool{true}, Batch: 1}}
}

func (m maker) time() grid.Ref { return m.AddVar(-2*span, 3*span) }

// tasks returns some that may be optional, and whose end may be a variable of its own.
func (m maker) tasks() []shape.Task {
	tasks := make([]shape.Task, 3+m.IntN(3))
	for i := range tasks {
		t := &tasks[i]
		t.Size, t.Start = 1+m.Int32N(5), shape.Point{Ref: m.time(), Offset: m.Int32N(3) - 1}
		if t.End = (shape.Point{Ref: t.Start.Ref, Offset: t.Start.Offset + t.Size}); m.IntN(3) == 0 {
			t.End.Ref = m.time()
		}
		if m.IntN(2) == 0 {
			t.Present = m.AddBoolean()
		}
	}
	return tasks
}

// orderings returns a literal for each pair, whose opposite stands for the other order.
func (m maker) orderings(n int) [][]grid.Lit {
	before := m.table(n, func() grid.Lit { return grid.Never })
	for i := range n {
		for j := range i {
			before[i][j] = m.AddBoolean()
			before[j][i] = before[i][j].Not()
		}
	}
	return before
}

func (maker) table(n int, cell func() grid.Lit) [][]grid.Lit {
	table := make([][]grid.Lit, n)
	for i := range table {
		table[i] = slices.Repeat([]grid.Lit{grid.Never}, n)
		for j := range n {
			if i != j {
				table[i][j] = cell()
			}
		}
	}
	return table
}

func (m maker) machine() shape.Shape {
	tasks := m.tasks()
	return shape.Machine{Tasks: tasks, Before: m.orderings(len(tasks))}
}

func (m maker) cumulative() shape.Shape {
	c := shape.Cumulative{Tasks: m.tasks(), Capacity: m.Int64N(6)}
	for range c.Tasks {
		c.Needs = append(c.Needs, 1+m.Int64N(3))
	}
	return c
}

func (m maker) sequence() shape.Shape {
	n := 3 + m.IntN(3)
	s := shape.Sequence{Before: m.orderings(n), Follows: m.table(n, m.AddBoolean)}
	for range n {
		s.Starts, s.Opens, s.Closes = append(s.Starts, m.time()), append(s.Opens, m.AddBoolean()), append(s.Closes, m.AddBoolean())
	}
	return s
}

func (m maker) network() shape.Shape {
	var n shape.Network
	for range 3 + m.IntN(3) {
		node := m.AddVar(m.Int32N(4), span-m.Int32N(4))
		n.Nodes, m.Costs = append(n.Nodes, node), append(m.Costs, grid.Term{Ref: node + grid.Ref(m.IntN(2)), Coef: 1 + m.Int64N(4)})
	}
	for range 3 * len(n.Nodes) {
		pair := m.Perm(len(n.Nodes))
		m.Edges = append(m.Edges, grid.Edge{From: n.Nodes[pair[0]], To: n.Nodes[pair[1]], Gap: m.Int32N(9) - 3, If: m.AddBoolean()})
	}
	m.Clauses = append(m.Clauses, []grid.Lit{m.AddBoolean().Not(), {Ref: n.Nodes[0], Min: span / 2}})
	m.Costs = append(m.Costs, grid.Term{Ref: m.AddBoolean().Ref, Coef: 5})
	m.Objective, m.Batch = m.AddVar(-1000, 1000), 1+m.Int64N(2)
	return n
}

// bounds narrows the root bounds at random.
func (m maker) bounds() grid.Box {
	box, fixed := slices.Clone(m.Lower), m.Float64()
	for r := grid.Ref(2); int(r) < len(box); r += 2 {
		switch {
		case r == m.Objective:
		case m.IsBoolean(r) && m.Float64() < fixed:
			box.Fix(r, min(1, m.Int32N(3)))
		case !m.IsBoolean(r) && m.Costs == nil:
			box[r] = m.Int32N(span / 2)
			box[r.Neg()] = -box[r] - m.Int32N(span*3/4)
		}
	}
	return box
}

// propagate returns the bounds that a propagator leaves, or nil on a conflict.
func propagate(t *testing.T, p propagator.Propagator, root, box grid.Box, hear func(grid.Lit, []grid.Lit, grid.Box)) grid.Box {
	t.Helper()
	box, hasFailed := slices.Clone(box), false
	ok := p.Propagate(&propagator.Context{Root: root, Bounds: box, Raise: func(l grid.Lit, reason []grid.Lit) bool {
		if box.Holds(l) || hasFailed {
			t.Fatalf("%v holds already, or comes after a conflict", l)
		}
		hear(l, reason, box)
		hasFailed = box.Fails(l)
		box.Assume(l)
		return !hasFailed
	}})
	if ok == hasFailed {
		t.Fatalf("it returned %v", ok)
	}
	if hasFailed {
		return nil
	}
	return box
}

func TestEveryReasonImpliesItsConclusion(t *testing.T) {
	const shapes, boxes = 300, 10
	for name, build := range map[string]func(maker) shape.Shape{
		"machine": maker.machine, "cumulative": maker.cumulative, "sequence": maker.sequence, "network": maker.network,
	} {
		t.Run(name, func(t *testing.T) {
			reasons := 0
			for seed := range shapes {
				m := newMaker(seed)
				s, auditor := build(m), audit.New(m.Problem)
				for _, p := range propagator.For(s, m.Problem) {
					for range boxes {
						propagate(t, p, m.Lower, m.bounds(), func(l grid.Lit, reason []grid.Lit, box grid.Box) {
							auditor.Inferred(search.Inference{By: s, Root: m.Lower, Bounds: box, Reason: reason, Conclusion: l})
							reasons++
						})
					}
				}
				if faults := auditor.Faults(); len(faults) > 0 {
					t.Fatalf("seed %d: %s", seed, faults[0])
				}
			}
			if reasons < shapes*boxes/2 {
				t.Errorf("only %d reasons were given", reasons)
			}
		})
	}
}

// The network is kept from call to call, so a flow that goes astray shows as a bound that a fresh one does not give.
func TestAFlowForgetsTheBoundsThatItSawBefore(t *testing.T) {
	ignore := func(grid.Lit, []grid.Lit, grid.Box) {}
	for seed := range 200 {
		m := newMaker(seed)
		s := m.network()
		used := propagator.For(s, m.Problem)[0]
		for range 10 {
			box := m.bounds()
			got, want := propagate(t, used, m.Lower, box, ignore), propagate(t, propagator.For(s, m.Problem)[0], m.Lower, box, ignore)
			if !slices.Equal(got, want) {
				t.Fatalf("seed %d: got %v, want %v", seed, got, want)
			}
		}
	}
}

func TestATaskThatDoesNotFitAmongOthersComesAfterThem(t *testing.T) {
	m := newMaker(0)
	var tasks []shape.Task
	for _, latest := range []int32{3, 3, 20} {
		start := m.AddVar(0, latest)
		tasks = append(tasks, shape.Task{Start: shape.Point{Ref: start}, End: shape.Point{Ref: start, Offset: 4}, Size: 4})
	}
	m.Lower[tasks[1].Start.Ref.Neg()] = -5
	for want, s := range map[int32]shape.Shape{
		8: shape.Machine{Tasks: tasks, Before: m.orderings(3)},
		4: shape.Cumulative{Tasks: tasks, Needs: []int64{2, 1, 2}, Capacity: 3},
	} {
		box := propagate(t, propagator.For(s, m.Problem)[0], m.Lower, m.Lower, func(grid.Lit, []grid.Lit, grid.Box) {})
		if box == nil || box[tasks[2].Start.Ref] != want {
			t.Errorf("%T: got the bounds %v, want a start of %d", s, box, want)
		}
	}
}
