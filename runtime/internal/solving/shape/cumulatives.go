package shape

// A model spells a resource as a row for each task: when it starts, it and the tasks under way fit in the capacity.
// Those are all the rows that are needed. Of the tasks that run at any one time, take the one that started last: no
// other is over or still to come when it starts, so its row counts them all. With ties, "last" must be well defined.

import (
	"maps"
	"math"
	"slices"

	"gdpl/internal/gap"
	"gdpl/runtime/internal/solving/grid"
)

// largestNeed keeps needs times sizes, summed over the tasks, inside an int64.
const largestNeed = 1 << 20

// Cumulative says that at no time do the tasks under way need more than the capacity.
type Cumulative struct {
	Tasks    []Task
	Needs    []int64
	Capacity int64
	// Across is set for one axis of a packing, whose capacity is the span of these.
	Across []Task
}

// Renamed keeps a resource, since its rows may be absorbed, but drops the axis of a packing.
func (c Cumulative) Renamed(r Renaming) Shape {
	if c.Across != nil {
		return nil
	}
	c.Tasks = renamedTasks(c.Tasks, r)
	return c
}

// resource is the rows of one cumulative, while they are gathered.
type resource struct {
	nodes []node
	needs map[node]float64
	rows  map[grid.Ref]*checkpoint // by start
}

func findCumulatives(f *finder) {
	rows := f.checkpoints()
	byStart := map[grid.Ref][]*checkpoint{}
	for _, row := range rows {
		byStart[row.start] = append(byStart[row.start], row)
	}
	var found []Cumulative
	for _, seed := range rows {
		if seed.tried {
			continue
		}
		r := f.gather(seed, byStart)
		if c, exact := f.cumulative(r); len(c.Tasks) >= smallestClique {
			found, f.Shapes = append(found, c), append(f.Shapes, c)
			for _, row := range rows {
				if exact && (r.rows[row.start] == row || r.implies(row)) {
					row.tried, row.absorbed = true, true
				}
			}
		}
	}
	if len(found) > 0 {
		f.Separations += len(rows)
		f.absorb(rows)
		f.orderRivals(found)
		f.reindex()
	}
}

// gather collects, from one row, a row that agrees with it for each task that is met.
func (f *finder) gather(seed *checkpoint, byStart map[grid.Ref][]*checkpoint) resource {
	r := resource{needs: map[node]float64{}, rows: map[grid.Ref]*checkpoint{}}
	take := func(row *checkpoint) {
		r.rows[row.start], row.tried = row, true
		for _, n := range row.nodes {
			if _, known := r.needs[n]; !known {
				r.nodes, r.needs[n] = append(r.nodes, n), row.terms[n].weight
			}
		}
	}
	take(seed)
	for k := 0; k < len(r.nodes); k++ {
		var best *checkpoint
		for _, row := range byStart[r.nodes[k].start] {
			if r.rows[row.start] == nil && !row.tried && f.agrees(seed, row) && f.agrees(row, seed) && (best == nil || row.max < best.max) {
				best = row
			}
		}
		if best != nil {
			take(best)
		}
	}
	return r
}

// agrees reports whether one row gives each task of another the same weight, or may leave it out.
func (f *finder) agrees(row, other *checkpoint) bool {
	return !slices.ContainsFunc(other.nodes, func(n node) bool {
		if t, ok := row.terms[n]; ok {
			return t.weight != other.terms[n].weight
		}
		return n.start != row.start && f.path(n.end, row.start) == noPath && f.path(row.start, n.start) == noPath
	})
}

// capacityAt returns what a task's row allows, the task included.
func (r resource) capacityAt(n node) float64 {
	row := r.rows[n.start]
	return row.max - row.own[n.present] + r.needs[n]
}

// implies reports whether the resource makes a row hold that is at the start of a task with no need of it.
func (r resource) implies(row *checkpoint) bool {
	return r.rows[row.start] == nil && len(row.own) == 0 && row.max >= r.capacityAt(r.nodes[0]) &&
		!slices.ContainsFunc(row.nodes, func(n node) bool { return row.terms[n].weight > r.needs[n] })
}

// cumulative returns what the rows imply, and whether it says as much as they do.
func (f *finder) cumulative(r resource) (c Cumulative, exact bool) {
	nodes := slices.DeleteFunc(slices.Clone(r.nodes), func(n node) bool { return r.rows[n.start] == nil })
	unit := gap.Divisor(slices.Collect(maps.Values(r.needs)))
	tasks := f.intervals(nodes, r)
	if unit == 0 || tasks == nil {
		return c, false
	}
	exact = len(nodes) == len(r.nodes)
	least, most := math.Inf(1), math.Inf(-1)
	for i, n := range nodes {
		if r.needs[n] > largestNeed*unit {
			return Cumulative{}, false
		}
		least, most = min(least, r.capacityAt(n)), max(most, r.capacityAt(n))
		if exact = exact && tasks[i].Size > 0; tasks[i].Size > 0 {
			c.Tasks, c.Needs = append(c.Tasks, tasks[i]), append(c.Needs, int64(math.Round(r.needs[n]/unit)))
		}
	}
	const noise = 1e-6
	// With no task under way nothing is needed, so a capacity is never below 0.
	c.Capacity = int64(max(0, min(math.Floor(most/unit+noise), largestNeed*float64(len(nodes)))))
	return c, exact && most-least < noise*unit
}

// intervals returns the tasks for which the argument holds, or nil. Their variables may be their starts, or else
// the first row shows where they start.
func (f *finder) intervals(nodes []node, r resource) []Task {
	if len(nodes) < smallestClique {
		return nil
	}
	starts := map[grid.Ref]int64{}
	if tasks := f.intervalsFrom(nodes, r, starts); tasks != nil {
		return tasks
	}
	for n, t := range r.rows[nodes[0].start].terms {
		starts[n.start] = 1 - int64(t.come.Gap)
	}
	return f.intervalsFrom(nodes, r, starts)
}

func (f *finder) intervalsFrom(nodes []node, r resource, starts map[grid.Ref]int64) []Task {
	tasks := make([]Task, len(nodes))
	for i, n := range nodes {
		end := int64(grid.Limit)
		for start, row := range r.rows {
			if t, ok := row.terms[n]; ok {
				end = min(end, int64(t.over)+starts[start])
			}
		}
		tasks[i] = f.task(n, starts[n.start], end)
	}
	var ties []tie
	for i, own := range nodes {
		for j, other := range nodes {
			t, counted := r.rows[own.start].terms[other]
			lead := int64(t.come.Gap) + starts[other.start] - starts[own.start]
			switch {
			case i == j || tasks[i].Size == 0 || tasks[j].Size == 0:
			case own.start == other.start && r.rows[own.start].own[other.present] >= r.needs[other] && own.present != other.present:
			case !counted && (f.precedes(tasks[i], tasks[j]) || f.precedes(tasks[j], tasks[i])):
			case !counted || t.weight < r.needs[other] || lead < 0:
				return nil
			case lead == 0:
				ties = append(ties, tie{i, j, t.rank})
			}
		}
	}
	if !breaksTies(len(nodes), ties) {
		return nil
	}
	return tasks
}

// precedes reports whether fixed edges make one task end before another starts.
func (f *finder) precedes(a, b Task) bool {
	return f.path(a.End.Ref, b.Start.Ref) >= int64(a.End.Offset)-int64(b.Start.Offset)
}

// orderRivals adds an ordering for each two tasks that together need more than some resource has.
func (f *finder) orderRivals(resources []Cumulative) {
	known := map[[2]grid.Ref]bool{}
	for _, c := range resources {
		for i, a := range c.Tasks {
			for j, b := range c.Tasks[:i] {
				key := [2]grid.Ref{min(a.Start.Ref, b.Start.Ref), max(a.Start.Ref, b.Start.Ref)}
				if c.Needs[i]+c.Needs[j] > c.Capacity && !a.IsOptional() && !b.IsOptional() && !known[key] && !f.precedes(a, b) && !f.precedes(b, a) {
					known[key] = true
					f.addOrder(Precedence(a, b), Precedence(b, a))
				}
			}
		}
	}
}

// Precedence returns the edge that ends one task before another starts.
func Precedence(a, b Task) grid.Edge {
	return grid.Edge{From: a.End.Ref, To: b.Start.Ref, Gap: a.End.Offset - b.Start.Offset}
}

func describeCumulatives(s Structure) []string {
	var sizes []int
	for _, c := range Of[Cumulative](s) {
		if c.Across == nil {
			sizes = append(sizes, len(c.Tasks))
		}
	}
	return count(sizes, "shared resource", "tasks")
}
