package value

import (
	"cmp"
	"slices"
	"sort"

	"gdpl/internal/label"
)

// Run is the integers from First to Last.
type Run struct{ First, Last float64 }

// Runs is a set of integers under construction, whose cost follows its runs and not its members.
type Runs struct {
	listed []placedRun // in the set's order
	sorted []placedRun
	size   int
}

type placedRun struct {
	Run
	position int // of its first member
}

// Add appends the integers of a run that the set lacks.
func (r *Runs) Add(run Run) {
	for _, piece := range r.sift(run, false) {
		placed := placedRun{piece, r.size}
		r.listed, r.sorted = append(r.listed, placed), slices.Insert(r.sorted, r.reaching(piece.First), placed)
		r.size += int(piece.Last-piece.First) + 1
	}
}

// reaching returns the first of the sorted runs that does not end before a number.
func (r *Runs) reaching(number float64) int {
	return sort.Search(len(r.sorted), func(i int) bool { return r.sorted[i].Last >= number })
}

// Sifted returns the members that lie inside some runs, or outside them.
func (r *Runs) Sifted(runs []Run, inside bool) *Runs {
	sieve, kept := &Runs{}, &Runs{}
	for _, run := range Merged(runs) {
		sieve.Add(run)
	}
	for _, run := range r.listed {
		for _, piece := range sieve.sift(run.Run, inside) {
			kept.Add(piece)
		}
	}
	return kept
}

// sift returns the pieces of a run that lie inside the set, or outside it.
func (r *Runs) sift(run Run, inside bool) (pieces []Run) {
	for _, own := range r.sorted[r.reaching(run.First):] {
		if own.First > run.Last {
			break
		}
		if inside {
			pieces = append(pieces, Run{max(run.First, own.First), min(run.Last, own.Last)})
		} else if run.First < own.First {
			pieces = append(pieces, Run{run.First, own.First - 1})
		}
		run.First = own.Last + 1
	}
	if !inside && run.First <= run.Last {
		pieces = append(pieces, run)
	}
	return pieces
}

// Set returns the finished set.
func (r *Runs) Set() *OrderedSet {
	switch len(r.listed) {
	case 0:
		return Range(1, 0)
	case 1:
		return Range(r.listed[0].First, r.listed[0].Last)
	}
	return &OrderedSet{width: 1, size: r.size, runs: r}
}

func (r *Runs) at(position int) float64 {
	run := r.listed[sort.Search(len(r.listed), func(i int) bool { return r.listed[i].position > position })-1]
	return run.First + float64(position-run.position)
}

func (r *Runs) find(l label.Label) int {
	if at := r.reaching(l.Num); l.Kind == label.Number && IsWhole(l.Num) && at < len(r.sorted) && r.sorted[at].First <= l.Num {
		return r.sorted[at].position + int(l.Num-r.sorted[at].First)
	}
	return -1
}

// IsRanges reports whether a set was made of ranges, and so stores no members.
func (s *OrderedSet) IsRanges() bool { return s.runs != nil || s.consecutive && s.labels == nil }

// Runs returns a set of integers as runs, in its order. It reports false for any other set.
func (s *OrderedSet) Runs() (runs []Run, ok bool) {
	if first, last, ok := s.Bounds(); ok {
		return []Run{{first, last}}, true
	}
	if s.runs != nil {
		for _, run := range s.runs.listed {
			runs = append(runs, run.Run)
		}
		return runs, true
	}
	const largest = 1 << 52 // so that a neighbour is another number
	for _, l := range s.labels {
		if s.width > 1 || l.Kind != label.Number || !IsWhole(l.Num) || max(l.Num, -l.Num) > largest {
			return nil, false
		}
		runs = appendRun(runs, Run{l.Num, l.Num})
	}
	return runs, s.factors == nil
}

// Merged sorts runs that do not overlap, and joins those that touch.
func Merged(runs []Run) (merged []Run) {
	for _, run := range slices.SortedFunc(slices.Values(runs), func(a, b Run) int { return cmp.Compare(a.First, b.First) }) {
		merged = appendRun(merged, run)
	}
	return merged
}

func appendRun(runs []Run, run Run) []Run {
	if last := len(runs) - 1; last >= 0 && runs[last].Last+1 == run.First {
		runs[last].Last = run.Last
		return runs
	}
	return append(runs, run)
}
