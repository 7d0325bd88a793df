package neighbourhood

import (
	"context"
	"math"
	"math/rand/v2"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/search"
	"gdpl/runtime/internal/solving/shape"
)

const (
	// partConflicts is the effort on one neighbourhood.
	partConflicts = 100
	// partWork ends that sooner where conflicts are dear, beyond what it takes to build the part a few times.
	partWork = 600_000
	// widening is the least factor by which neighbourhoods grow when one is exhausted, and shrink when one is not.
	widening = 1.08
	// patience is how many neighbourhoods in a row may bring nothing before the walk takes a worse solution.
	patience = 20
	// leeway is how much worse, as a share of the distance from the bound.
	leeway = 0.15
	// nearness is the typical part of that by which a solution may be worse and still be gone on from.
	nearness = 0.5
	// kicks is the least number of steps at random.
	kicks = 4
	// plateau is the share of the neighbourhoods in which a solution that is just as good is taken too.
	plateau = 0.5
)

const (
	// repairConflicts is the effort on a proposal.
	repairConflicts = 50
	// memory is the share of its record that an operator keeps at each use.
	memory = 0.97
	// leastChance is the share of the best operator's chance that every other has.
	leastChance = 0.15
)

// Walk goes from solution to solution, through neighbourhoods.
type Walk struct {
	*Space
	random   *rand.Rand
	current  grid.Box
	records  []record
	idle     int   // the neighbourhoods since the current solution last got better
	restarts int   // since the best solution last got better
	kicks    int   // the steps at random that are left
	ceiling  int32 // for those
	into     *grid.Groups[grid.Edge]
}

// record is how an operator has fared lately.
type record struct{ size, gains, work, uses float64 }

// NewWalk starts a walk. Different seeds take different ways.
func NewWalk(s *Space, seed uint64) *Walk {
	w := &Walk{Space: s, random: rand.New(rand.NewPCG(seed, 1))}
	for range operators {
		w.records = append(w.records, record{size: 4, gains: 1, work: 1})
	}
	return w
}

// MoveTo goes on from a solution.
func (w *Walk) MoveTo(solution grid.Box) { w.current, w.idle, w.restarts, w.kicks = solution, 0, 0, 0 }

// Step searches one neighbourhood, given the best solution and a bound. It returns the current solution, which may be
// worse than the best, and the work that it took.
func (w *Walk) Step(ctx context.Context, best grid.Box, bound int32) (grid.Box, int64) {
	operator := w.pick()
	r := &w.records[operator]
	free := make([]bool, len(w.items))
	for _, item := range operators[operator](w, int(r.size+w.random.Float64())) {
		free[item] = true
	}
	if w.idle >= patience+len(w.items)/2 {
		w.restart(best, bound)
	}
	goal := goal{ceiling: w.current[w.Objective] - 1, conflicts: partConflicts, work: partWork, enough: math.MaxInt}
	isKick := w.kicks > 0
	switch {
	case isKick:
		w.kicks--
		goal.ceiling, goal.enough, goal.scramble = w.ceiling, 1, w.random
	case w.random.Float64() < plateau:
		goal.ceiling, goal.scramble = goal.ceiling+1, w.random
	}
	found, exhausted, work := w.solve(ctx, w.current, free, goal, w.random.IntN(2) == 0)
	if !isKick {
		improved := found != nil && found[w.Objective] < w.current[w.Objective]
		if w.idle++; improved {
			w.idle = 0
		}
		r.review(improved, exhausted, work, len(w.items))
	}
	if found != nil {
		w.current = found
	}
	return w.current, work
}

// restart leaves a solution that no neighbourhood improves, by some steps at random: mostly few, and now and then
// many. They start from the best solution, unless this one is nearly as good.
func (w *Walk) restart(best grid.Box, bound int32) {
	room := max(1, leeway*(float64(best[w.Objective])-float64(bound)))
	if float64(w.current[w.Objective])-float64(best[w.Objective]) > nearness*room*w.random.ExpFloat64() {
		w.current = best
	}
	w.restarts++
	strength := w.restarts & -w.restarts
	w.kicks, w.idle = kicks*strength, 0
	w.ceiling = int32(min(float64(w.current[w.Objective])+room*float64(strength), float64(w.Lower.Upper(w.Objective))))
}

// pick chooses an operator by its gains for its work.
func (w *Walk) pick() (chosen int) {
	best, total := 0.0, 0.0
	for _, r := range w.records {
		best = max(best, r.gains/r.work)
	}
	for k, r := range w.records {
		chance := max(r.gains/r.work, leastChance*best, math.SmallestNonzeroFloat64*1e20)
		if total += chance; w.random.Float64()*total < chance {
			chosen = k
		}
	}
	return chosen
}

func (r *record) review(improved, exhausted bool, work int64, items int) {
	if r.gains, r.work = memory*r.gains, memory*r.work+float64(work); improved {
		r.gains++
	}
	r.uses++
	if factor := max(widening, 1+1/r.uses); exhausted {
		r.size = min(r.size*factor, float64(items))
	} else {
		r.size = max(r.size/factor, 1)
	}
}

// goal says what to look for in a part.
type goal struct {
	ceiling   int32
	conflicts int32
	work      int64
	enough    int        // solutions
	scramble  *rand.Rand // if set, the open choices are tried at random and not as in the plan
}

// solve searches the part in which all but the free items keep to a plan.
func (s *Space) solve(ctx context.Context, plan grid.Box, free []bool, g goal, latestFirst bool) (found grid.Box, exhausted bool, work int64) {
	kept := s.keep(plan, free)
	if g.ceiling < kept[s.Objective] {
		return nil, true, int64(len(kept))
	}
	kept.Assume(grid.AtMost(s.Objective, g.ceiling))
	var chains []grid.Edge
	for _, c := range shape.Of[shape.Cumulative](s.Structure) {
		if c.Across == nil {
			chains = append(chains, s.chain(c, plan, free, latestFirst)...)
		}
	}
	p := s.restrict(kept, chains, plan)
	options := search.Options{Guide: p.project(plan)}
	if g.scramble != nil {
		options.Seed = g.scramble.Uint64()
		for v, isBoolean := range p.Boolean {
			if isBoolean && v != 0 {
				options.Guide.Fix(grid.Ref(2*v), g.scramble.Int32N(2))
			}
		}
	}
	const builds = 2
	own := search.New(ctx, p.Structure, options)
	if solution := own.Descend(g.conflicts, g.work+builds*(p.work+own.Work()), g.enough); solution != nil {
		found = p.lift(solution)
	}
	return found, own.Exhausted(), p.work + own.Work()
}

// Repair returns a solution with the modes and the orders of a proposal, or nil, and the work that it took.
func (s *Space) Repair(ctx context.Context, proposal grid.Box) (grid.Box, int64) {
	const fewSteps = 3
	g := goal{ceiling: s.Lower.Upper(s.Objective), conflicts: repairConflicts, work: math.MaxInt64 / 4, enough: fewSteps}
	found, _, work := s.solve(ctx, proposal, make([]bool, len(s.items)), g, true)
	return found, work
}
