package shape

// Two rules, each of which keeps some optimum. Both rest on a swap that is checked against every constraint.
//
// Like tasks. If two tasks can change places in any solution but for their windows and their own costs, and one has a
// window that opens and closes no later, and a cost whose slope is nowhere less, then it may start first: were it
// second, the swap would fit both windows and cost no more. Each such swap moves an earlier time to a task that is
// earlier in one fixed order, so they come to an end.
//
// Like machines. If machines can be relabelled, they may be opened in order: a task takes one only if an earlier task
// took the one before. Relabelling moves no start, so it can follow the swaps of tasks.

import (
	"fmt"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

const (
	// largestSymmetric is the number of constraints past which a proof is too far off for symmetry to matter.
	largestSymmetric = 40_000
	// mostPrecedence bounds the tasks whose machines are opened in order, since each has a clause over all before.
	mostPrecedence = 40
)

// Symmetry is constraints that cut off some solutions, but not every optimum.
type Symmetry struct {
	Edges           []grid.Edge
	Clauses         [][]grid.Lit
	machines, tasks int
}

// Renamed drops the rules, since a part of the problem need not be symmetric.
func (Symmetry) Renamed(Renaming) Shape { return nil }

// Broken returns the structure with the rules added to its problem.
func (s Structure) Broken() Structure {
	s.Problem = s.Derive()
	for _, rules := range Of[Symmetry](s) {
		s.Edges, s.Clauses = append(s.Edges, rules.Edges...), append(s.Clauses, rules.Clauses...)
	}
	return s
}

func findSymmetries(f *finder) {
	if len(f.Shapes) == 0 || len(f.model.Edges)+len(f.model.Clauses) > largestSymmetric {
		return
	}
	var rules Symmetry
	f.orderLikeTasks(&rules)
	f.openInOrder(&rules)
	if rules.machines+rules.tasks > 0 {
		f.Shapes = append(f.Shapes, rules)
	}
}

// openInOrder finds runs of machines, or of sheets, that can be relabelled.
func (f *finder) openInOrder(rules *Symmetry) {
	var presences [][]grid.Lit
	for _, tasks := range f.resources() {
		var lits []grid.Lit
		for _, t := range tasks {
			if t.IsOptional() {
				lits = append(lits, t.Present)
			}
		}
		if len(lits) == len(tasks) {
			presences = append(presences, lits)
		}
	}
	none, ruled := make([]bool, len(f.model.Boolean)), map[grid.Lit]bool{}
	isRuled := func(l grid.Lit) bool { return ruled[l] }
	var s *swapper
	last := -1 // the machine that ends the current run; runs share no literal
	for k := 1; k < len(presences); k++ {
		earlier, later := presences[k-1], f.matched(presences[k-1], presences[k])
		if later == nil || slices.ContainsFunc(later, isRuled) || last != k-1 && slices.ContainsFunc(earlier, isRuled) {
			continue
		}
		if s == nil {
			s = newSwapper(&f.model.Problem, none, none)
		}
		w, fits := swap{}, true
		for i := range earlier {
			fits = fits && w.pair(earlier[i].Ref, later[i].Ref)
		}
		if !fits || !s.preserves(w) {
			continue
		}
		presences[k], last = later, k
		for i := range later {
			ruled[earlier[i]], ruled[later[i]] = true, true
		}
		rules.machines++
		for i, l := range later[:min(len(later), mostPrecedence)] {
			rules.Clauses = append(rules.Clauses, append(slices.Clone(earlier[:i]), l.Not()))
		}
	}
}

// matched returns the second machine's presences in the order of the first's, if each task has both as modes.
func (f *finder) matched(first, second []grid.Lit) (ordered []grid.Lit) {
	for _, l := range first {
		mode := f.modeOf[l.Ref.Var()]
		if mode < 0 || !slices.Contains(f.Modes[mode], l) {
			return nil
		}
		at := slices.IndexFunc(second, func(other grid.Lit) bool { return other != l && slices.Contains(f.Modes[mode], other) })
		if at < 0 {
			return nil
		}
		ordered = append(ordered, second[at])
	}
	return ordered
}

// resources returns the tasks of each machine and each packing that the model itself has.
func (f *finder) resources() (all [][]Task) {
	for _, m := range Of[Machine](f.Structure) {
		if !m.Derived {
			all = append(all, m.Tasks)
		}
	}
	for _, p := range Of[Packing](f.Structure) {
		all = append(all, p.Along)
	}
	return all
}

func describeSymmetries(s Structure) (phrases []string) {
	for _, rules := range Of[Symmetry](s) {
		if rules.machines > 0 {
			phrases = append(phrases, "machines or sheets that are alike")
		}
		if rules.tasks > 0 {
			phrases = append(phrases, fmt.Sprintf("%d tasks that can wait for one that is like them", rules.tasks))
		}
	}
	return phrases
}
