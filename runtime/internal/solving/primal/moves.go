package primal

import (
	"context"
	"math"
	"slices"
	"time"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/branch"
	"gdpl/runtime/internal/solving/solver"
)

const (
	// A neighbourhood frees so many integers at first, or for the solver one in firstShare if that is more. It grows
	// while its MILPs are solved in good time, and shrinks when they are not.
	firstSize, firstShare, leastSize = 30, 6, 4
	growth, shrinkage                = 1.2, 0.75

	// A neighbourhood should take this long, or so many times what compiling takes, and ever longer while nothing is
	// gained. It is stopped at overtime times that.
	goodTime, compilations, patience, overtime = 30 * time.Millisecond, 8, 1.02, 3
	mostPatience                               = 200
	// nodeLimit stops the solver where the clock may not.
	nodeLimit = 100

	// memory is the weight that a move's record keeps at each of its turns.
	memory = 0.8
	// favour is how many times the share of a move that never gains is that of one that always does.
	favour = 20
	// leastCharge keeps a move that fails at once from taking every turn.
	leastCharge = 10 * time.Millisecond
	// One neighbourhood in so many goes to the engine that has managed the smaller ones.
	underdog = 6
)

// The engines that solve a neighbourhood.
const (
	byTree = iota
	bySolver
)

// move is one heuristic, with its record.
type move struct {
	// A move either has a method of its own, which returns what submit does, or picks the integers of a neighbourhood.
	own  func(s *Search, ctx context.Context, turn int) float64
	pick func(n *neighbourhood)

	size  [2]float64 // by engine
	turns int
	gains float64       // how often it has gained, lately
	spent time.Duration // each part divided by the share that it had then
}

func newMoves(integers int) []*move {
	moves := []*move{
		{own: (*Search).forward},
		{pick: (*neighbourhood).unlikeRelaxation},
		{own: (*Search).restart},
		{own: (*Search).flips},
		{pick: (*neighbourhood).nearest},
		{pick: (*neighbourhood).ball},
		{pick: (*neighbourhood).wide},
		{pick: (*neighbourhood).stars},
	}
	for _, m := range moves {
		m.size = [2]float64{byTree: firstSize, bySolver: max(firstSize, float64(integers)/firstShare)}
	}
	return moves
}

// nextMove returns the move that has had the least of its share of the time. Only the first few need no incumbent.
func (s *Search) nextMove(hasIncumbent bool) *move {
	const starters = 3
	moves := s.moves
	if !hasIncumbent {
		moves = moves[:starters]
	}
	if len(s.guesses) == 0 { // there is no forward pass
		moves = moves[1:]
	}
	return slices.MinFunc(moves, func(a, b *move) int { return int(a.spent - b.spent) })
}

func (m *move) record(spent time.Duration, gained bool) {
	if m.turns, m.gains = m.turns+1, memory*m.gains; gained {
		m.gains += 1 - memory
	}
	m.spent += time.Duration(float64(max(spent, leastCharge)) / (1 + (favour-1)*m.gains))
}

// allowance returns how long a move should take.
func (s *Search) allowance() time.Duration {
	base := max(goodTime, compilations*branch.Duration(compileWork*len(s.Problem.Col)))
	return time.Duration(float64(base) * math.Pow(patience, float64(min(s.failed, mostPatience))))
}

// run returns the value of the solution that the move has submitted, or +Inf.
func (m *move) run(ctx context.Context, s *Search, incumbent []float64, best float64) float64 {
	if m.own != nil {
		return m.own(s, ctx, m.turns)
	}
	engine := byTree
	if isAhead := m.size[bySolver] > m.size[byTree]; incumbent == nil || isAhead != (m.turns%underdog == 1) {
		engine = bySolver
	}
	size, began, allowed := &m.size[engine], s.now(), s.allowance()
	n := s.newNeighbourhood(incumbent, int(*size))
	m.pick(n)
	x, finished := s.solveWithin(ctx, n.restricted(), engine, best, began+overtime*allowed)
	switch spent := s.now() - began; {
	case !finished || spent > 2*allowed:
		*size = max(*size*shrinkage, leastSize)
	case spent < allowed/3:
		*size = min(*size*growth*growth*growth, float64(len(s.integers)))
	case spent < allowed:
		*size = min(*size*growth, float64(len(s.integers)))
	}
	return s.submit(ctx, x)
}

// solveWithin looks for a point of a restricted model that beats a value, and reports whether it came to an end.
func (s *Search) solveWithin(ctx context.Context, m *ir.Model, engine int, best float64, end time.Duration) ([]float64, bool) {
	s.work += compileWork * len(s.Problem.Col)
	m, feasible := compile.PresolveContext(ctx, m)
	if !feasible {
		return nil, true
	}
	p, _, err := compile.ToMILPContext(ctx, m, compile.MILPOptions{Method: s.Method, Presolved: true})
	if err != nil {
		return nil, false
	}
	goal := &better{Search: s, value: best}
	if engine == bySolver {
		return goal.bySolver(ctx, p, end)
	}
	return goal.byTree(ctx, m, p, end)
}

// better is the goal of a neighbourhood.
type better struct {
	*Search
	point []float64
	value float64
}

// Cutoff implements branch.Goal.
func (b *better) Cutoff() float64 {
	if math.IsInf(b.value, 0) {
		return b.value
	}
	return b.value - 2*b.Rule.Noise(b.value)
}

// Found implements branch.Goal.
func (b *better) Found(_ context.Context, x []float64) { b.point, b.value = x, b.valueOf(x) }

func (b *better) byTree(ctx context.Context, m *ir.Model, p *milp.Problem, end time.Duration) (x []float64, finished bool) {
	tree := branch.NewTree(b.Original, m, p, branch.NewPool(), b)
	for before := b.inTrees; !finished && b.now() < end && ctx.Err() == nil; b.inTrees = before + tree.Spent() {
		finished = !tree.Step(ctx)
	}
	return b.point, finished
}

func (b *better) bySolver(ctx context.Context, p *milp.Problem, end time.Duration) (x []float64, finished bool) {
	settings := solver.Settings{Threads: 1, Seed: b.random.IntN(1 << 30), Hasty: true, OnSolution: func(point []float64) { x = point }}
	if b.Repeatable {
		settings.NodeLimit = nodeLimit
	} else {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, end-b.now())
		defer cancel()
	}
	if cutoff := b.Cutoff(); !math.IsInf(cutoff, 0) {
		settings.Cutoff = &cutoff
	}
	answer, err := b.Solver.Solve(ctx, p, settings)
	if b.work += solverWork * (len(p.Col) + 1) * (answer.Iterations + 10); answer.Point != nil {
		x = answer.Point
	}
	return x, err == nil && answer.Verdict != solver.Stopped
}
