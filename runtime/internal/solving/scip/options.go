package scip

import (
	"math"
	"time"

	"gdpl/runtime/internal/solving/solver"
)

// Values of SCIP_PARAMSETTING.
const off = 3

// leastTolerance is the finest that is asked for. In trouble SCIP tightens its LP's by a thousand, and its LP solver
// complains on standard error of anything below 1e-10, whatever it is told.
const leastTolerance = 1e-7

func (r *run) configure(s solver.Settings) {
	r.set("misc/catchctrlc", false) // the signal is the program's
	// SCIP's gap is a share of the smaller of the value and the bound, and so the stricter.
	r.set("limits/gap", s.RelativeGap)
	r.set("limits/absgap", s.AbsoluteGap*r.problem.costScale)
	r.set("randomization/randomseedshift", s.Seed&(math.MaxInt32>>1))
	if deadline, ok := r.ctx.Deadline(); ok {
		// The context ends the wait; this ends the parts of the run that make no callbacks.
		r.set("limits/time", max(0, time.Until(deadline).Seconds())+0.1)
	}
	if s.Tolerance > 0 {
		r.set("numerics/feastol", max(s.Tolerance, leastTolerance))
	}
	if s.NodeLimit > 0 {
		r.set("limits/totalnodes", s.NodeLimit)
	}
	if s.SecondOpinion && r.ok() {
		r.did("switch presolve off", r.setPresolving(r.h, off, 1))
		r.set("misc/usesymmetry", 0)
	}
	if len(r.problem.Functions) > 0 {
		r.configureNonlinear(s)
	}
}

// costly are the plug-ins that take much of the time on disjunctive models, and seldom shorten a solve.
var costly = []string{
	"separating/aggregation", "heuristics/mpec", "heuristics/nlpdiving", "heuristics/alns",
}

// configureNonlinear leaves constraints/nonlinear/tightenlpfeastol on, although the LP solver may then complain on
// standard error. Without it SCIP drops the nodes that it cannot resolve, and the optimum with them.
func (r *run) configureNonlinear(s solver.Settings) {
	for _, plugin := range costly {
		r.set(plugin+"/freq", -1)
	}
	r.set("separating/maxrounds", 1) // below the root, branching pays more than a second round of cuts
	r.set("heuristics/rens/minnodes", 10)
	r.set("heuristics/rens/maxnodes", 50)
	// Propagation widens each bound by a share of it, which does nothing near 0. "a" widens it by an amount instead, but
	// not past a whole number; "b" does so always, which is safer and slower.
	switch {
	case !IsFragile(r.problem.Problem):
	case s.SecondOpinion:
		r.set("constraints/nonlinear/varboundrelax", "b")
	default:
		r.set("constraints/nonlinear/varboundrelax", "a")
		r.set("constraints/nonlinear/varboundrelaxamount", leastTolerance)
	}
}
