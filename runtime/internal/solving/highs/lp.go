package highs

import (
	"context"
	"math"
	"runtime"
	"strconv"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/scale"
	"gdpl/runtime/internal/solving/solver"
)

// lp is a problem that stays in HiGHS between solves. They run on the caller's goroutine: with presolve off, the
// simplex method makes a callback at every iteration, and so stops at once.
type lp struct {
	*library
	h      instance // 0 if nothing is left for HiGHS
	scaled *scale.Problem
	box    *mailbox
	stop   func()
	limit  int  // the iteration limit in force
	primal bool // whether the last basis is still feasible, so that the primal method suits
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
	q.stop = q.listen(q.h, q.box, false)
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
	if own, unit, ok := q.scaled.Column(col); ok && q.h != 0 {
		q.setBounds(q.h, own, lower/unit, upper/unit)
		q.primal = false
	}
}

func (q *lp) Minimize(terms []ir.Term) {
	if q.scaled.Minimize(terms); q.h != 0 {
		q.setCosts(q.h, 0, int32(len(q.scaled.Cost)-1), q.scaled.Cost)
		q.setOffset(q.h, q.scaled.Offset)
	}
}

func (q *lp) Solve(ctx context.Context, iterations int) solver.Answer {
	if answer, decided := q.scaled.Decided(); decided {
		return answer
	}
	if ctx.Err() != nil {
		return solver.Unfinished()
	}
	if iterations <= 0 {
		iterations = math.MaxInt32
	}
	if iterations != q.limit {
		q.limit = iterations
		q.setOption(q.h, "simplex_iteration_limit", strconv.Itoa(min(iterations, math.MaxInt32)))
	}
	q.setOption(q.h, "simplex_strategy", map[bool]string{false: dualSimplex, true: primalSimplex}[q.primal])
	q.box.ctx = ctx
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	q.run(q.h)
	answer := q.answer(q.h, &q.scaled.Problem, false)
	q.primal = answer.Verdict == solver.Optimal
	return q.scaled.Answer(answer)
}

func (q *lp) Close() {
	if q.h != 0 {
		q.stop()
		q.destroy(q.h)
		q.h = 0
	}
}
