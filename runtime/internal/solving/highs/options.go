package highs

import (
	"context"
	"fmt"
	"math"
	"time"

	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solver"
)

const (
	// maxThreads keeps a mistyped count from exhausting the process.
	maxThreads = 256

	// The feasibility jump heuristic spends some milliseconds whatever the size, which is more than the whole
	// solve of a problem with fewer entries than this.
	fewEntries = 500

	// Values of the option simplex_strategy.
	dualSimplex, primalSimplex = "1", "4"
)

type option struct {
	name  string
	value any
}

// helped leaves the improving of solutions to whoever brings incumbents, and makes nodes cheaper. Together these take
// a quarter off the time of a proof. The heuristics that find a first solution stay.
var helped = []option{
	{"mip_heuristic_run_rins", false}, {"mip_heuristic_run_root_reduced_cost", false}, {"mip_allow_cut_separation_at_nodes", false},
}

// hasty also leaves out what pays only in a long solve.
var hasty = []option{
	{"mip_allow_restart", false}, {"mip_pscost_minreliable", 1}, {"mip_detect_symmetry", false},
	{"mip_heuristic_effort", 0}, {"mip_heuristic_run_rens", false}, {"mip_heuristic_run_feasibility_jump", false},
}

func (l *library) set(h instance, options ...option) error {
	for _, option := range options {
		if l.setOption(h, option.name, fmt.Sprint(option.value)) == statusError {
			return fmt.Errorf("HiGHS refuses the option %s = %v", option.name, option.value)
		}
	}
	return nil
}

func options(ctx context.Context, p *milp.Problem, s solver.Settings) []option {
	all := []option{
		{"output_flag", false},
		{"mip_rel_gap", s.RelativeGap}, {"mip_abs_gap", s.AbsoluteGap},
		{"threads", min(max(s.Threads, 0), maxThreads)}, {"random_seed", s.Seed & math.MaxInt32},
		{"mip_heuristic_run_feasibility_jump", len(p.Col) >= fewEntries},
	}
	if deadline, ok := ctx.Deadline(); ok {
		// The context ends the wait; this ends the parts of the run that make no callbacks.
		all = append(all, option{"time_limit", max(0, time.Until(deadline).Seconds()) + 0.1})
	}
	if s.Tolerance > 0 {
		all = append(all, option{"mip_feasibility_tolerance", s.Tolerance},
			option{"primal_feasibility_tolerance", s.Tolerance}, option{"dual_feasibility_tolerance", s.Tolerance})
	}
	if s.SecondOpinion {
		all = append(all, option{"presolve", "off"})
	}
	if s.NodeLimit > 0 {
		all = append(all, option{"mip_max_nodes", min(s.NodeLimit, math.MaxInt32)})
	}
	if s.Incumbents != nil || s.Hasty {
		all = append(all, helped...)
	}
	if s.Hasty {
		all = append(all, hasty...)
	}
	if s.Hasty && s.Cutoff == nil {
		all = append(all, option{"mip_heuristic_run_feasibility_jump", true}, option{"mip_max_improving_sols", 1})
	}
	if s.Cutoff != nil {
		all = append(all, option{"objective_bound", *s.Cutoff})
	}
	return all
}
