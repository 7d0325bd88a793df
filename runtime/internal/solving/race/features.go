package race

import "gdpl/runtime/internal/solving/shape"

// Features is a set of the ways in which the race speeds a solve up. None of them changes an answer.
type Features uint16

// The features. The first are the kinds of shape, each with its bounds, its propagators and its solvers.
const (
	Machines = Features(shape.Machines)
	Packings = Features(shape.Packings)
	Shapes   = Features(shape.AllKinds)
)

// The other features.
const (
	Cuts       Features = (Shapes + 1) << iota // rows for HiGHS from the machines
	Integral                                   // bounds rounded up to the objective's step
	Heuristics                                 // dispatching, local search and neighbourhood search
	Search                                     // the search on the disjunctions
	Cutoff                                     // HiGHS's model tightened under the best solution
	HiGHS                                      // HiGHS at work before the search has finished

	AllFeatures = HiGHS<<1 - 1
)

// Has reports whether a feature is in the set.
func (f Features) Has(feature Features) bool { return f&feature != 0 }
