// Package primal looks for good solutions of any model, and proves nothing.
//
// Each step takes one move: a forward pass from the inputs, a dive on the disjunctions, flips of single disjunctions, or
// a neighbourhood, which frees some of the best solution's choices, fixes the rest, and solves that small MILP. Fixing a
// disjunction makes its rows global, so the bounds and the Ms of the rest shrink too. Moves get time by what they have
// lately gained. Every point is polished and checked against the model as written before anyone hears of it.
package primal

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/branch"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/verify"
)

// Compiling a model, or polishing a point, takes as long as so many iterations, and an iteration within a MILP solver
// as long as so many of a bare LP.
const compileWork, solverWork = 12, 4

// Incumbent is the best solution that anyone has. Its value is of the objective taken as minimised.
type Incumbent interface {
	// Best returns nil and +Inf if there is none.
	Best() (point []float64, value float64)
	Offer(point []float64, value float64)
}

// Options say what to search.
type Options struct {
	Original *ir.Model     // as written
	Model    *ir.Model     // presolved, with Original's variables first
	Problem  *milp.Problem // compiled from Model
	Method   ir.Method
	Rule     gap.Rule

	Solver    solver.Solver
	Incumbent Incumbent
	Seed      uint64
	// Repeatable measures effort by counting, not by the clock.
	Repeatable bool
}

// Search is the state of the heuristics, for one goroutine.
type Search struct {
	Options
	*graph
	random *rand.Rand
	lp     *branch.Relaxation
	pieces *pieces
	root   []float64 // the optimum of the LP relaxation

	guesses     []guess // at the inputs, the likeliest first
	moves       []*move
	began       time.Time
	work        int           // outside the relaxation
	inTrees     time.Duration // counted, not timed
	failedDives []int         // by style
	failed      int           // steps since the last gain
	walked      float64       // the value of the last solution that was walked from
	flipped     float64       // likewise, by flips
	flops       []int         // by indicator, how often a flip to it has been tried
}

// New solves the LP relaxation. It returns nil if that has no optimum, or there is no choice to make.
func New(ctx context.Context, o Options) *Search {
	s := &Search{Options: o, graph: newGraph(o.Model), random: rand.New(rand.NewPCG(o.Seed, 0))}
	s.moves, s.guesses = newMoves(len(s.integers)), guessInputs(o.Original, o.Model)
	s.began, s.walked, s.failedDives = time.Now(), math.Inf(1), make([]int, len(styles))
	s.flipped, s.flops = math.Inf(1), make([]int, len(o.Model.Vars))
	if len(s.integers) == 0 {
		return nil
	}
	var err error
	if s.lp, err = branch.Load(ctx, o.Solver, o.Original, o.Model, o.Problem); err != nil { // the solve proper meets any error again
		return nil
	}
	s.pieces = newPieces(s)
	s.uniform(ctx)
	if s.root = s.lp.Optimum(ctx).Point; s.root == nil {
		s.Close()
		return nil
	}
	return s
}

// Close frees the solver's memory. The search may be nil.
func (s *Search) Close() {
	if s != nil {
		s.lp.Close()
		s.pieces.close()
	}
}

// RootBound returns the value of the LP relaxation, less what its tolerances may have added.
func (s *Search) RootBound() float64 { return s.valueOf(s.root) - s.Rule.Noise(s.valueOf(s.root)) }

// Failures returns how many steps in a row have gained nothing.
func (s *Search) Failures() int { return s.failed }

// Choices returns how many integers are free.
func (s *Search) Choices() int { return len(s.integers) }

// Step takes one move, and returns how long that took.
func (s *Search) Step(ctx context.Context) time.Duration {
	point, before := s.Incumbent.Best()
	m := s.nextMove(point != nil)
	began := s.now()
	value := m.run(ctx, s, point, before)
	if point, best := s.Incumbent.Best(); best < s.walked {
		s.walked = best
		if further := s.walk(ctx, point); value <= best { // the move has the credit only if the solution was its own
			value = min(value, further)
		}
	}
	spent := s.now() - began
	gained := value < before && !s.Rule.Proves(value, before)
	if s.failed++; gained {
		s.failed = 0
	}
	m.record(spent, gained)
	return spent
}

// submit offers the best solution with a point's integer values, if the point beats the incumbent. It returns that
// solution's value, or +Inf.
func (s *Search) submit(ctx context.Context, x []float64) float64 {
	if _, best := s.Incumbent.Best(); x == nil || s.valueOf(x) >= best-s.Rule.Roundoff(s.valueOf(x)) {
		return math.Inf(1)
	}
	s.work += compileWork * len(s.Problem.Col)
	point, _ := mip.Polish(ctx, s.Original, x)
	if point == nil {
		return math.Inf(1)
	}
	value := s.Original.Objective.Sense() * verify.Objective(s.Original, point)
	s.Incumbent.Offer(point, value)
	return value
}

func (s *Search) valueOf(x []float64) float64 {
	return s.Original.Objective.Sense() * s.Original.Objective.Value(x)
}

// now returns the time spent so far, by the clock or by counting.
func (s *Search) now() time.Duration {
	if s.Repeatable {
		return branch.Duration(s.work+s.lp.Work+s.pieces.work) + s.inTrees
	}
	return time.Since(s.began)
}
