// Package shape finds machines and packings in a model, from the form of its disjunctions alone.
//
// A disjunction separates two variables u and v when each member says u + a <= v or v + b <= u, with a + b > 0.
// A clique of such pairs is a machine: its tasks are intervals that do not overlap. A disjunction that
// separates one of two pairs keeps two rectangles apart, and a clique of those is a packing.
//
// Everything here is implied by the model: members may say more than is used, and an interval is never
// longer than every one of its gaps allows. Only disjunctions that always apply count.
package shape

import "gdpl/runtime/internal/solving/grid"

// Task is the interval from Ref + Offset to Ref + Offset + Size.
type Task struct {
	Ref          grid.Ref
	Offset, Size int32
}

// Mirror returns the task as it looks with its axis reversed.
func (t Task) Mirror() Task { return Task{t.Ref.Neg(), -t.Offset - t.Size, t.Size} }

// Mirror returns tasks as they look with their axis reversed.
func Mirror(tasks []Task) []Task {
	mirrored := make([]Task, len(tasks))
	for i, t := range tasks {
		mirrored[i] = t.Mirror()
	}
	return mirrored
}

// Span returns the earliest start and the latest end of some tasks, given lower bounds by Ref.
func Span(tasks []Task, lower []int32) (from, to int64) {
	from, to = grid.Limit*4, -grid.Limit*4
	for _, t := range tasks {
		if t.Size > 0 {
			from = min(from, int64(lower[t.Ref])+int64(t.Offset))
			to = max(to, int64(t.Offset)+int64(t.Size)-int64(lower[t.Ref.Neg()]))
		}
	}
	return from, to
}

// Machine is tasks of which no two overlap.
type Machine struct {
	Tasks []Task
	// Before[i][j] implies that task i ends before task j starts. It is Never if no choice says so.
	Before [][]grid.Lit
	// Wide tells that the tasks are items of a packing, too wide to stand side by side.
	Wide bool
}

// Never is the statement that is always false.
var Never = grid.Lit{}.Not()

// Packing is rectangles of which no two overlap: item i is Along[i] by Across[i]. An item that fills the whole
// width has no place across, and Ref 0 there.
type Packing struct {
	Along, Across []Task
	// Sink is a term of the objective that lies at least Tail past every item along, or 0.
	Sink grid.Ref
	Tail int32
}

// Structure is all that was found.
type Structure struct {
	Machines []Machine
	Packings []Packing
	// Separations counts the disjunctions that keep two tasks or items apart, in a clique or not.
	Separations int
}

// IsEmpty reports whether nothing was found.
func (s Structure) IsEmpty() bool { return len(s.Machines)+len(s.Packings) == 0 }

// Find looks for machines and packings.
func Find(m *grid.Model) Structure {
	pairs := separations(m)
	s := Structure{Separations: len(pairs.lines) + len(pairs.planes)}
	s.Packings = pairs.packings(m)
	s.Machines = pairs.machines()
	for _, p := range s.Packings {
		s.Machines = append(s.Machines, pairs.wideMachines(m, p.Along, p.Across)...)
		s.Machines = append(s.Machines, pairs.wideMachines(m, p.Across, p.Along)...)
	}
	return s
}
