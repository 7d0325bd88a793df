package portfolio

import (
	"context"
	"errors"
	"sync"
	"time"

	"gdpl/internal/diag"
	"gdpl/runtime/internal/solving/mip"
)

const (
	// mostHelpers bounds the threads that look for solutions. They share only the best one, so more add little.
	mostHelpers = 4
	// mostGrowers bounds the threads that only work on the trees, each of which holds an LP.
	mostGrowers = 16
	// turn is the least time for which a lane keeps to one thing, and longestTurn the most that the solver waits.
	turn, longestTurn = 20 * time.Millisecond, time.Second
)

// handover brings the helpers what the solver's lane makes of the model.
type handover struct {
	strong chan formulation
	// early ends with the helpers, or as soon as the first formulation is known to have the wrong method.
	early context.Context
}

// helpers returns how many threads look for solutions: one in three.
func (p *portfolio) helpers() int { return min(p.Threads-1, (p.Threads+1)/3, mostHelpers) }

// sideBySide gives the solver one lane, and the rest to the heuristics and the trees.
func (p *portfolio) sideBySide(ctx context.Context, first formulation) (*mip.Result, error) {
	early, abandon := context.WithCancel(ctx)
	defer abandon()
	failures := make([]error, min(p.Threads-1, p.helpers()+mostGrowers))
	h := handover{make(chan formulation, p.helpers()), early}
	var group sync.WaitGroup
	defer group.Wait()
	defer p.finish()
	for number := range failures {
		group.Go(func() {
			defer diag.Recover(&failures[number])
			if number < p.helpers() {
				p.help(ctx, number, first, h)
			}
			p.onlyGrow(ctx)
		})
	}
	var spareFailure error
	if p.host != nil {
		group.Go(func() {
			defer diag.Recover(&spareFailure)
			p.growOnSpareCore(ctx)
		})
	}
	strong := p.strengthened(ctx, first)
	p.begin(ctx, strong, false)
	for range p.helpers() {
		h.strong <- strong
	}
	if strong.method != first.method {
		abandon()
	}
	narrow := p.narrowed(ctx, strong)
	p.beginFinal(ctx, narrow)
	result, err := p.proveBesideTree(ctx, narrow)
	p.finish()
	group.Wait()
	return result, errors.Join(append(failures, err, spareFailure)...)
}

// help is a lane of heuristics, which shares its time with a tree. It starts on the first formulation, so that a first
// solution waits for nothing. It returns early if there is nothing for heuristics to work on.
func (p *portfolio) help(ctx context.Context, number int, first formulation, h handover) {
	s := p.newSearch(h.early, first, number)
	defer func() { s.Close() }()
	for s != nil && len(h.strong) == 0 && h.early.Err() == nil {
		s.Step(h.early)
	}
	select {
	case strong := <-h.strong:
		if strong.problem != first.problem {
			s.Close()
			s = p.newSearch(ctx, strong, number)
		}
	case <-ctx.Done():
	}
	for g := (&grower{portfolio: p}); s != nil && ctx.Err() == nil; {
		spent := s.Step(ctx)
		outlook, _ := p.judge()
		g.grow(ctx, max(time.Duration(shareOfHeuristics(outlook, s)*float64(spent)), p.restOfTrial()))
	}
}

func (p *portfolio) onlyGrow(ctx context.Context) {
	const pause = 2 * time.Millisecond
	for g := (&grower{portfolio: p}); ctx.Err() == nil; {
		if !g.grow(ctx, turn) {
			time.Sleep(pause)
		}
	}
}

// proveBesideTree is the solver's lane. While the trees are ahead, the solver waits now and then for one of them. A
// guest is there for their sake, so they go first.
func (p *portfolio) proveBesideTree(ctx context.Context, f formulation) (*mip.Result, error) {
	g := &grower{portfolio: p}
	if p.host != nil {
		g.growAlone(ctx, nil, longestTurn)
	}
	var visit sync.Mutex
	var failure error
	resumed := time.Now()
	yield := func() {
		visit.Lock()
		defer visit.Unlock()
		defer diag.Recover(&failure)
		if ran := time.Since(resumed); ran >= turn && ctx.Err() == nil && failure == nil {
			g.interrupt(ctx, ran)
			resumed = time.Now()
		}
	}
	result, err := p.prove(ctx, f, yield, p.NodeLimit)
	p.finish()
	visit.Lock() // a solver that was left behind has no more visits after this one
	defer visit.Unlock()
	return result, errors.Join(err, failure)
}

// interrupt takes the trees' share of the solver's lane, after that has run for a time.
func (g *grower) interrupt(ctx context.Context, ran time.Duration) {
	outlook, isAhead := g.judge()
	g.visitHost(ctx, outlook)
	share := ofSolverAhead[outlook]
	if isAhead {
		share = ofSolverBehind[outlook]
	}
	if isAhead || g.Threads == 1 {
		g.grow(ctx, min(time.Duration(share*float64(ran)), longestTurn))
	}
}
