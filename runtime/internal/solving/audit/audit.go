// Package audit checks the proofs of the search, for tests. It suits problems of a few tasks.
//
// A reason is checked by itself, with none of its propagator's code: the root bounds, the reason and the opposite of
// the conclusion must leave the constraint no solution. A learned clause, a bound or a symmetry rule must keep the
// solutions that are known. A shape, a load row or a cut must hold in every solution.
package audit

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/search"
)

// mostFaults bounds the faults that are kept, since one wrong step often leads to many.
const mostFaults = 3

// Auditor is a search.Auditor that collects faults. Several searches may share it.
type Auditor struct {
	problem *grid.Problem
	known   []grid.Box

	mutex   sync.Mutex
	faults  []string
	checked map[string]int
}

// New returns an auditor for a problem of which some solutions are known.
func New(problem *grid.Problem, known ...grid.Box) *Auditor {
	return &Auditor{problem: problem, known: known, checked: map[string]int{}}
}

// Faults describes the first claims that were wrong.
func (a *Auditor) Faults() []string {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return slices.Clone(a.faults)
}

// Checked counts the claims so far. Reasons are counted under the type of their constraint.
func (a *Auditor) Checked() map[string]int {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return maps.Clone(a.checked)
}

// judge counts a claim, and keeps it as a fault unless it is right.
func (a *Auditor) judge(kind string, isRight bool, format string, args ...any) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.checked[kind]++; !isRight && len(a.faults) < mostFaults {
		a.faults = append(a.faults, kind+": "+fmt.Sprintf(format, args...))
	}
}

// Inferred checks that a reason holds, and that it implies its conclusion.
func (a *Auditor) Inferred(i search.Inference) {
	box, holds := slices.Clone(i.Root), true
	for _, l := range i.Reason {
		box.Assume(l)
		holds = holds && i.Bounds.Holds(l)
	}
	box.Assume(i.Conclusion.Not())
	a.judge(fmt.Sprintf("%T", i.By), holds && (isEmpty(box) || a.refutes(i.By, box, i.Root)),
		"%v does not hold, or does not imply %v\nby %+v\nroot %v\nbounds %v", i.Reason, i.Conclusion, i.By, i.Root, i.Bounds)
}

// Learned checks a clause against the known solutions up to a ceiling.
func (a *Auditor) Learned(clause []grid.Lit, ceiling int32) {
	for _, solution := range a.known {
		if solution[a.problem.Objective] <= ceiling {
			a.judge("learned", slices.ContainsFunc(clause, solution.Holds), "%v under the ceiling %d loses %v", clause, ceiling, solution)
		}
	}
}

// Satisfies reports whether a point is a solution of a problem, its converses aside.
func Satisfies(p *grid.Problem, point grid.Box) bool {
	for r := range grid.Ref(len(p.Lower)) {
		if point[r] < p.Lower[r] || !point.IsFixed(r) {
			return false
		}
	}
	return !slices.ContainsFunc(p.Edges, func(e grid.Edge) bool { return breaksEdge(point, e) }) &&
		!slices.ContainsFunc(p.Sums, func(s grid.Sum) bool { return breaksSum(point, s) }) &&
		!slices.ContainsFunc(p.Clauses, func(c []grid.Lit) bool { return breaksClause(point, c) })
}
