package portfolio

// Time goes to whatever looks like ending the solve. The trees are judged by how often their time must yet double, and by
// their gap beside the solver's. They always have some share, so a wrong guess costs a constant factor.

import (
	"math"
	"sort"
	"sync"
	"time"

	"gdpl/runtime/internal/solving/branch"
	"gdpl/runtime/internal/solving/primal"
)

const (
	// An attempt is not judged during its trial.
	trial = 150 * time.Millisecond
	// Its first nodes are slow and say little, so until it has had a few it is doubtful, during a longer trial.
	longTrial, fewNodes = time.Second, 100
	// The doublings within which an attempt is hopeful, and beyond which it is hopeless.
	nearDoublings, farDoublings = 5, 11
	// A gap of so many times the solver's is as good as level with it, or far behind.
	level, farBehind = 1.01, 2.0
)

// outlook is how an attempt stands.
type outlook int

const (
	hopeless outlook = iota
	doubtful
	hopeful
)

// For each second of another engine in the same lane, the trees get so many, by outlook. Of a solver that is ahead of them
// they get any only if they have no other lane.
var (
	ofHeuristics   = [...]float64{hopeless: 0.1, doubtful: 2, hopeful: 8}
	ofSolverBehind = [...]float64{hopeless: 0.2, doubtful: 2, hopeful: 5}
	ofSolverAhead  = [...]float64{hopeless: 0.05, doubtful: 0.3, hopeful: 1}
)

// shareOfHeuristics is less while they have lately gained.
func shareOfHeuristics(o outlook, s *primal.Search) float64 {
	const stale = 8 // failures in a row
	return ofHeuristics[o] * float64(min(1+s.Failures(), stale)) / stale
}

// record is an attempt's bound over the time that it has had.
type record struct {
	mutex sync.Mutex
	spent time.Duration
	last  branch.Standing
	marks []mark
}

type mark struct {
	spent time.Duration
	bound float64
}

func (r *record) add(spent time.Duration, s branch.Standing) {
	const spacing = 1.1
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.spent, r.last = r.spent+spent, s
	if n := len(r.marks); !math.IsInf(s.Bound, 0) && (n == 0 || float64(r.spent) > spacing*float64(r.marks[n-1].spent)) {
		r.marks = append(r.marks, mark{r.spent, s.Bound})
	}
}

func (r *record) time() time.Duration {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.spent
}

// doublings estimates how often the time must double before the bound meets a value. It takes the better of two guesses:
// that each doubling raises the bound as the last two did, and that the rest of the tree is like what is done.
func (r *record) doublings(value float64) float64 {
	byProgress := -math.Log2(r.last.Progress)
	at := sort.Search(len(r.marks), func(at int) bool { return 4*r.marks[at].spent >= r.spent })
	if at == len(r.marks) || r.last.Bound <= r.marks[at].bound {
		return byProgress
	}
	then := r.marks[at]
	return min(byProgress, (value-r.last.Bound)/(r.last.Bound-then.bound)*math.Log2(float64(r.spent)/float64(then.spent)))
}

// restOfTrial returns the time that the trees are due at once. Many a model needs no more, once there is a solution to beat.
func (p *portfolio) restOfTrial() time.Duration {
	if a := p.attempts.current(); a != nil && !math.IsInf(p.incumbent.cutoff(0), 1) {
		return trial - a.record.time()
	}
	return 0
}

// judge returns the trees' outlook, and whether they are ahead of the solver.
func (p *portfolio) judge() (o outlook, isAhead bool) {
	a := p.attempts.current()
	if a == nil {
		return hopeless, false
	}
	value, rival := p.incumbent.cutoff(0), p.incumbent.solversBound()
	r := &a.record
	r.mutex.Lock()
	defer r.mutex.Unlock()
	isAhead = r.last.Bound > rival || value-r.last.Bound <= level*(value-rival) && !math.IsInf(value-rival, 0)
	switch left := r.doublings(value); {
	case r.last.IsExhausted:
		return hopeless, false
	case r.spent < trial:
		return hopeful, false
	case r.last.Nodes < fewNodes && r.spent < longTrial:
		o = doubtful
	case r.last.Nodes >= fewNodes && left <= nearDoublings && value-r.last.Bound <= farBehind*(value-rival):
		o = hopeful
	case left <= farDoublings:
		o = doubtful
	}
	return o, isAhead
}
