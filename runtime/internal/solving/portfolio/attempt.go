package portfolio

// The second attempt at the proof is branch and bound on the disjunctions and on counts of them, with nodes far cheaper than
// a MILP solver's. Any lane may work on it. It starts again when it is given a tighter formulation: once with the bounds by
// LP, and once, if it has not ended in its trial, with the hull's cuts.

import (
	"context"
	"sync"
	"time"

	"gdpl/runtime/internal/solving/branch"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/tighten"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// A tree stands no chance on a problem with more entries than this.
	mostTreeEntries = 50_000
	// hullWork limits the hull's cuts, to some tenths of a second.
	hullWork = 100_000_000
	// margin is the share of the tolerance that a cut-off gives up; the rest absorbs rounding.
	margin = 0.5
)

// attempt is the trees' search of one formulation.
type attempt struct {
	plain   formulation // before the counts
	counted formulation
	pool    *branch.Pool
	record  record
}

// attempts holds the attempt that is under way, if there is one.
type attempts struct {
	mutex    sync.Mutex
	now      *attempt
	fallback formulation // for an attempt with mirrors; set before that begins
	wantsCut bool        // the bounds are final, and the hull's cuts have yet to be tried
}

func (a *attempts) current() *attempt {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.now
}

// begin puts the trees to work on a formulation, unless they are on it already.
func (p *portfolio) begin(ctx context.Context, f formulation, wantsCut bool) {
	next := p.attempts.current()
	if len(f.problem.Col) > mostTreeEntries {
		return
	}
	if next == nil || next.plain.problem != f.problem {
		next = &attempt{plain: f, counted: f.with(ctx, branch.WithCounts(p.Original, f.model)), pool: branch.NewPool(f.mirrors...)}
	}
	p.attempts.mutex.Lock()
	defer p.attempts.mutex.Unlock()
	p.attempts.now, p.attempts.wantsCut = next, wantsCut
}

// beginFinal puts the trees to work on the solver's own formulation, or on one with mirrors.
func (p *portfolio) beginFinal(ctx context.Context, narrow formulation) {
	p.attempts.fallback = narrow
	p.begin(ctx, p.mirrored(ctx, narrow), true)
}

// cutIfDue lets one lane look for the hull's cuts. They are taken if they bound better than the trees have in their trial.
func (p *portfolio) cutIfDue(ctx context.Context) {
	p.attempts.mutex.Lock()
	a := p.attempts.now
	isDue := p.attempts.wantsCut && a.record.time() >= trial
	p.attempts.wantsCut = p.attempts.wantsCut && !isDue
	p.attempts.mutex.Unlock()
	if isDue {
		cut := tighten.HullCuts(ctx, a.plain.model, a.plain.problem, a.pool.Standing().Bound, p.tightening(a.plain, hullWork))
		p.begin(ctx, a.plain.with(ctx, cut), false)
	}
}

// grower is one lane's tree.
type grower struct {
	*portfolio
	attempt *attempt
	tree    *branch.Tree
	owed    time.Duration
}

// Cutoff implements branch.Goal.
func (g *grower) Cutoff() float64 { return g.incumbent.cutoff(margin) }

// Found implements branch.Goal.
func (g *grower) Found(ctx context.Context, x []float64) {
	if point, _ := mip.Polish(ctx, g.Original, x[:len(g.Original.Vars)]); point != nil {
		g.incumbent.Offer(point, g.incumbent.sense*verify.Objective(g.Original, point))
	}
	// A point that no solution matches lies where the model was widened, and would prevent a proof.
	if value := g.incumbent.sense * verify.Objective(g.Original, x); g.attempt.plain.mirrors != nil && value < g.Cutoff() {
		g.begin(ctx, g.attempts.fallback, true)
	}
}

// now returns the time by the clock, or on one thread by counting.
func (g *grower) now() time.Duration {
	if g.isRepeatable {
		return g.tree.Spent()
	}
	return time.Since(g.began)
}

// grow works on the attempt for about so long, on average, and ends the solve if it is proved. It reports whether there was
// a node to be had.
func (g *grower) grow(ctx context.Context, length time.Duration) (worked bool) {
	if g.owed += length; g.owed <= 0 {
		return true
	}
	before := time.Now()
	if g.cutIfDue(ctx); !g.isRepeatable {
		g.owed -= time.Since(before)
	}
	if a := g.attempts.current(); a == nil {
		return false
	} else if a != g.attempt {
		g.attempt, g.tree = a, branch.NewTree(g.Original, a.counted.model, a.counted.problem, a.pool, g)
	}
	began, nodes := g.now(), g.tree.Nodes
	for (!worked || g.now()-began < g.owed) && ctx.Err() == nil && g.attempts.current() == g.attempt && g.tree.Step(ctx) {
		worked = true
	}
	g.tree.Rest()
	spent, standing := g.now()-began, g.attempt.pool.Standing()
	g.owed = min(g.owed-spent, 0)
	g.nodes.Add(int64(g.tree.Nodes - nodes))
	g.attempt.record.add(spent, standing)
	if g.incumbent.raise(standing.Bound) {
		g.finish()
	}
	return worked
}
