package highs

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"strconv"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/solver"
)

// small is the most entries of an LP that is solved too soon to need presolve, or a way to interrupt it.
const small = 5000

// lp is a problem that stays in HiGHS between solves. They run on the caller's goroutine, since the simplex method makes
// a callback at every iteration, and so stops at once. Only the first solve of a large problem is presolved, which
// makes none, and so is left behind if the context ends.
type lp struct {
	*library
	h      instance // 0 if nothing is left for HiGHS
	scaled *scale.Problem
	box    *mailbox
	stop   func()
	warm   bool          // whether it has been solved before
	busy   chan struct{} // if a solve was left behind, closed when that ends
	cutoff float64       // in force
	limit  int           // the iteration limit in force
	primal bool          // whether the last basis is still feasible, so that the primal method suits
}

// Load implements solver.Solver.
func (Solver) Load(ctx context.Context, p *milp.Problem) (solver.LP, error) {
	relaxed := *p
	relaxed.Integer = make([]bool, len(p.Cost))
	scaled, err := scale.Fit(&relaxed, solver.Settings{})
	if err != nil {
		return nil, err
	}
	q := &lp{scaled: scaled}
	if _, decided := scaled.Decided(); decided {
		return q, nil
	}
	if q.library, err = load(ctx); err != nil {
		return nil, err
	}
	q.h, q.box = q.create(), newMailbox(ctx, 0)
	if q.stop, q.cutoff = func() {}, math.Inf(1); len(scaled.Col) > small {
		q.stop = q.listen(q.h, q.box, false)
	}
	if err = q.set(q.h, option{"output_flag", false}, option{"threads", 1}, option{"presolve", "off"}); err == nil {
		err = q.pass(q.h, &scaled.Problem, false)
	}
	if err != nil {
		q.Close()
		return nil, err
	}
	return q, nil
}

func (q *lp) SetBounds(col ir.VarID, lower, upper float64) {
	if own, unit, ok := q.scaled.Column(col); ok && q.isReady() {
		q.setBounds(q.h, own, lower/unit, upper/unit)
		q.primal = false
	}
}

func (q *lp) Minimize(terms []ir.Term) {
	if q.scaled.Minimize(terms); q.isReady() {
		q.SetCutoff(math.Inf(1))
		q.setCosts(q.h, 0, int32(len(q.scaled.Cost)-1), q.scaled.Cost)
		q.setOffset(q.h, q.scaled.Offset)
	}
}

func (q *lp) SetCutoff(value float64) {
	if q.isReady() && value != q.cutoff {
		q.cutoff = value
		q.setOption(q.h, "objective_bound", fmt.Sprint(min(q.scaled.Value(value), math.MaxFloat64)))
	}
}

func (q *lp) isReady() bool { return q.h != 0 && q.busy == nil }

func (q *lp) Solve(ctx context.Context, iterations int) solver.Answer {
	if answer, decided := q.scaled.Decided(); decided {
		return answer
	}
	if ctx.Err() != nil || !q.isReady() {
		return solver.Unfinished()
	}
	if iterations <= 0 {
		iterations = math.MaxInt32
		if len(q.scaled.Col) <= small {
			iterations = 10 * small // in case it cycles
		}
	}
	if iterations != q.limit {
		q.limit = iterations
		q.setOption(q.h, "simplex_iteration_limit", strconv.Itoa(min(iterations, math.MaxInt32)))
	}
	q.setOption(q.h, "simplex_strategy", map[bool]string{false: dualSimplex, true: primalSimplex}[q.primal])
	q.box.ctx = ctx
	if q.warm || len(q.scaled.Col) <= small {
		q.runHere(q.h)
	} else if !q.runFirst(ctx) {
		return solver.Unfinished()
	}
	answer := q.answer(q.h, &q.scaled.Problem, false)
	q.primal = answer.Verdict == solver.Optimal
	return q.scaled.Answer(answer)
}

func (q *lp) runHere(h instance) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	q.run(h)
}

// runFirst reports whether the solve ended before the context did.
func (q *lp) runFirst(ctx context.Context) bool {
	done := make(chan struct{})
	go func(h instance) {
		defer close(done)
		q.setOption(h, "presolve", "on")
		q.runHere(h)
		q.setOption(h, "presolve", "off")
		if verdict(q.modelStatus(h)) == solver.Infeasible { // presolve's word is not taken for that
			q.runHere(h)
		}
	}(q.h)
	select {
	case <-done:
		q.warm = true
	case <-ctx.Done():
		q.busy = done
	}
	return q.warm
}

func (q *lp) Close() {
	h, busy := q.h, q.busy
	free := func() {
		q.stop()
		q.destroy(h)
	}
	switch q.h = 0; {
	case h == 0:
	case busy == nil:
		free()
	default:
		go func() {
			<-busy
			free()
		}()
	}
}
