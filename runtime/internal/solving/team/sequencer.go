package team

import (
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/search"
	"gdpl/runtime/internal/solving/sequencing"
	"gdpl/runtime/internal/solving/shape"
)

// sequencingShare is the claim of the dynamic program, against the prover's 1.
const sequencingShare = 30

// sequencer orders the tasks of a problem's one machine, with the rest of the model left out. Each term of the
// objective counts as what those tasks force it to be, or else at its lower bound, so its bounds hold for the model.
type sequencer struct {
	machine  shape.Machine
	sequence shape.Sequence // of the same tasks, or empty
	stops    []int          // by task: its number there
	solver   *sequencing.Solver
	useless  bool
}

func newSequencers(w *Worker) []tactic {
	machines := slices.DeleteFunc(shape.Of[shape.Machine](w.structure), func(m shape.Machine) bool { return m.Derived || !m.IsClique() })
	if len(machines) != 1 || w.role == Improving || len(w.base.Costs) == 0 {
		return nil
	}
	s := &sequencer{machine: machines[0]}
	if len(s.machine.Tasks) > sequencing.MostTasks || slices.ContainsFunc(s.machine.Tasks, shape.Task.IsOptional) {
		return nil
	}
	for _, sequence := range shape.Of[shape.Sequence](w.structure) {
		var stops []int
		for _, t := range s.machine.Tasks {
			stops = append(stops, slices.Index(sequence.Starts, t.Start.Ref))
		}
		if sorted := slices.Compact(slices.Sorted(slices.Values(stops))); len(sorted) == len(sequence.Starts) && len(stops) == len(sorted) && sorted[0] == 0 &&
			hasSameOrder(s.machine, sequence, stops) {
			s.sequence, s.stops = sequence, stops
		}
	}
	return []tactic{s}
}

// hasSameOrder reports whether a task that comes before another on a machine does so in a sequence too. Either one
// literal says both, or the machine puts the task's variable strictly first, and a sequence's variables never fall.
func hasSameOrder(m shape.Machine, sequence shape.Sequence, stops []int) bool {
	for i, a := range m.Tasks {
		for j, b := range m.Tasks {
			if m.Before[i][j] != sequence.Before[stops[i]][stops[j]] && a.Start.Offset+a.Size <= b.Start.Offset {
				return false
			}
		}
	}
	return true
}

func (s *sequencer) share(*Worker) float64 {
	if s.useless || s.solver != nil && s.solver.Done() {
		return 0
	}
	return sequencingShare
}

func (s *sequencer) run(w *Worker, work int64) (grid.Box, int64) {
	prover := w.search()
	if s.solver == nil && !prover.Exhausted() {
		if p, ok := s.problem(w.structure.Problem, prover); ok {
			s.solver = sequencing.New(p)
		}
	}
	if s.useless = s.solver == nil || prover.Exhausted() || prover.Stuck(); s.useless {
		return nil, work
	}
	s.solver.Within(int64(prover.Root().Upper(w.base.Objective)) * w.base.Batch)
	order, work := s.solver.Run(work)
	prover.Require(grid.AtLeast(w.base.Objective, w.base.ObjectiveOf(s.solver.Bound())))
	if order == nil {
		return nil, work
	}
	box := slices.Clone(w.structure.Lower)
	for _, p := range order {
		t := s.machine.Tasks[p.Task]
		box.Fix(t.End.Ref, t.End.From(p.Start+int64(t.Size)).Min)
		box.Fix(t.Start.Ref, t.Start.From(p.Start).Min)
	}
	solution, repair := w.space().Repair(w.ctx, box)
	return solution, work + repair
}

// arc returns the literal that one task comes right after another. Number n is for the start and the end.
func (s *sequencer) arc(i, j int) grid.Lit {
	switch n := len(s.stops); {
	case i == j:
		return grid.Never
	case i == n:
		return s.sequence.Opens[s.stops[j]]
	case j == n:
		return s.sequence.Closes[s.stops[i]]
	}
	return s.sequence.Follows[s.stops[i]][s.stops[j]]
}

func (s *sequencer) problem(whole *grid.Problem, prover *search.Search) (sequencing.Problem, bool) {
	root, n := prover.Root(), len(s.machine.Tasks)
	p := sequencing.Problem{Pairs: make([][]sequencing.Pair, n)}
	for j, t := range s.machine.Tasks {
		task := sequencing.Task{Size: int64(t.Size), Release: t.Start.Least(root), Deadline: t.Start.Most(root)}
		lead := make([]int64, n)
		for i := range n {
			if root.Holds(s.machine.Before[i][j]) {
				task.After = append(task.After, i)
			}
			if s.machine.Setup != nil {
				lead[i] = int64(s.machine.Setup[j][i])
			}
		}
		p.Tasks, p.Lead = append(p.Tasks, task), append(p.Lead, lead)
	}
	if s.stops != nil {
		s.addSetups(&p, whole.EdgesByCondition(), prover)
	}
	return p, s.addCosts(&p, whole, root) <= n/2
}

func (s *sequencer) addSetups(p *sequencing.Problem, edgesIf grid.Groups[grid.Edge], prover *search.Search) {
	tasks, n := s.machine.Tasks, len(s.machine.Tasks)
	for i := range n + 1 {
		p.Setup, p.Arc = append(p.Setup, slices.Repeat([]int64{sequencing.Barred}, n+1)), append(p.Arc, make([]int64, n+1))
		for j := range n + 1 {
			switch l := s.arc(i, j); {
			case prover.Root().Fails(l):
			case i == n:
				prover.Probe(l, func(b grid.Box) { p.Setup[i][j] = tasks[j].Start.Least(b) })
			case j == n:
				prover.Probe(l, func(b grid.Box) { p.Setup[i][j] = -tasks[i].Start.Most(b) })
			default:
				p.Setup[i][j] = 0
				if e := edgesIf.Of(l.Ref)[0]; e.From == tasks[i].End.Ref && e.To == tasks[j].Start.Ref {
					p.Setup[i][j] = int64(e.Gap) - int64(shape.Precedence(tasks[i], tasks[j]).Gap)
				}
			}
		}
	}
}
