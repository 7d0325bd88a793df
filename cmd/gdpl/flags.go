package main

import (
	"math"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"gdpl/internal/frontend"
	"gdpl/internal/label"
	"gdpl/runtime"
)

// modelFlags are the flags that the commands which take a model have in common.
type modelFlags struct{ config frontend.Config }

// addData adds the flags that give a model its data.
func (f *modelFlags) addData(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	formats := runtime.Frontend().DataExtensions()
	flags.StringArrayVar(&f.config.Data, "data", nil, "read values from `FILE` ("+label.Either(formats)+"), or one table from TABLE=FILE")
	flags.StringArrayVarP(&f.config.Defines, "define", "D", nil, "give a set or param a value, as `name=expression`")
	flags.Float64Var(&f.config.Limits, "limits", 1, "multiply every limit on a model's size by `N`")
	cmd.ValidArgsFunction = cobra.FixedCompletions([]string{"gdpl"}, cobra.ShellCompDirectiveFilterFileExt)
	_ = cmd.MarkFlagFilename("data", strings.Split(strings.Join(formats, "")[1:], ".")...)
}

// addCompile adds the flags that say how a model becomes a MILP.
func (f *modelFlags) addCompile(cmd *cobra.Command) {
	flags, options := cmd.Flags(), &f.config.Solve
	flags.StringVar(&options.Reform, "reform", "auto", "reformulate disjunctions by `METHOD`: "+strings.Join(frontend.Reforms(), ", "))
	flags.BoolVar(&options.Plain, "plain", false, "take the reformulation as it is, with no tightening, cuts or search")
	flags.BoolVar(&options.Relax, "relax", false, "take the LP relaxation of the compiled model")
	_ = cmd.RegisterFlagCompletionFunc("reform", cobra.FixedCompletions(frontend.Reforms(), cobra.ShellCompDirectiveNoFileComp))
}

// addSolve adds the flags that steer a solve.
func (f *modelFlags) addSolve(cmd *cobra.Command) {
	flags, options := cmd.Flags(), &f.config.Solve
	flags.StringVar(&options.Solver, "solver", "auto", "solve with `NAME`: highs, scip, or auto, which takes SCIP only for a nonlinear model")
	_ = cmd.RegisterFlagCompletionFunc("solver", cobra.FixedCompletions(frontend.Solvers(), cobra.ShellCompDirectiveNoFileComp))
	flags.Float64Var(&options.TimeLimit, "time-limit", 0, "stop a solve after `SECONDS`, and keep its best solution")
	flags.Float64Var(&options.Gap, "gap", 0, "accept a solution within the fraction `G` of the bound (default: at most 1e-6)")
	flags.IntVar(&options.Threads, "threads", 0, "use `N` threads; with 1, a run is repeatable (default: every core)")
	flags.IntVar(&options.Solutions, "solutions", 0, "find the `N` best solutions that differ in a choice")
	flags.StringVar(&f.config.Start, "start", "", "start from the values in `FILE`, as --out wrote it")
	flags.IntVar(&options.Seed, "seed", 0, "seed the random choices with `N`")
}

// configure checks the flags, and connects the configuration to the command's streams.
func (f *modelFlags) configure(cmd *cobra.Command) (frontend.Config, error) {
	config := f.config
	if cmd.Flags().Changed("time-limit") && config.Solve.TimeLimit == 0 {
		config.Solve.TimeLimit = frontend.NoTime
	}
	if cmd.Flags().Changed("gap") && config.Solve.Gap == 0 {
		config.Solve.Gap = frontend.NoGap
	}
	if cmd.Flags().Changed("solutions") && config.Solve.Solutions == 0 {
		return config, usagef("--solutions takes a number of 1 or more")
	}
	if err := config.Solve.Validate(); err != nil {
		return config, frontend.UsageError{Err: err}
	}
	if !(config.Limits > 0) || math.IsInf(config.Limits, 0) {
		return config, usagef("--limits takes a positive factor, such as 10")
	}
	config.In, config.Out, config.Log = cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
	config.Watcher = newProgressLine(os.Stderr)
	return config, nil
}

// open opens the model that a command line names.
func (f *modelFlags) open(cmd *cobra.Command, path string) (frontend.Job, error) {
	config, err := f.configure(cmd)
	if err != nil {
		return nil, err
	}
	return runtime.Frontend().Open(path, config)
}

// oneModel checks that a command line names one model.
func oneModel(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) == 0:
		return usagef("name a model, as in: %s model.gdpl", cmd.CommandPath())
	case len(args) > 1:
		return usagef("one model at a time: %q is one too many (a data file needs --data before it)", args[1])
	}
	return nil
}
