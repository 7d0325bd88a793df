package race

import (
	"slices"

	"gdpl/runtime/internal/solving/shape"
)

// Levers is a set of the ways in which the race speeds a solve up. None of them changes an answer.
type Levers uint8

// The levers.
const (
	Machines Levers = 1 << iota // cliques of orderings, with their bounds and propagation
	Packings                    // cliques of rectangles, likewise, and the packing solver
	Cuts                        // rows for HiGHS from those cliques
	Integral                    // bounds rounded up to the objective's step
	Search                      // the search on the disjunctions
	Cutoff                      // HiGHS's model tightened under the best solution
	HiGHS                       // HiGHS at work before the search has finished

	AllLevers = 1<<iota - 1
)

// Has reports whether a lever is in the set.
func (l Levers) Has(lever Levers) bool { return l&lever != 0 }

// strip removes from a structure what the levers in the set would use.
func (l Levers) strip(s shape.Structure) shape.Structure {
	if l.Has(Packings) {
		s.Packings, s.Machines = nil, slices.DeleteFunc(s.Machines, func(m shape.Machine) bool { return m.Wide })
	}
	if l.Has(Machines) {
		s.Machines = nil
	}
	return s
}
