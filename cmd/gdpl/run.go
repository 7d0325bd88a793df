package main

import (
	"github.com/spf13/cobra"

	"gdpl/internal/frontend"
)

func init() { register(newRun) }

// exitOfStatus holds the statuses of a solve that are not a success.
var exitOfStatus = map[string]exitStatus{"infeasible": exitInfeasible, "unbounded": exitUnbounded, "unknown": exitNoSolution}

func newRun() *cobra.Command {
	var model modelFlags
	var outputs frontend.Outputs
	cmd := &cobra.Command{
		Use:   "run MODEL",
		Short: "Solve a model, or run a script",
		Long: `Run a file from top to bottom. If it has no solve statement, solve it at the end and print the result.
The MODEL - stands for standard input.
Ctrl-C stops the solve and prints the best solution so far; a second Ctrl-C quits at once.

Exit status, from the last solve: 0 a solution; 1 an error in the model or data; 2 wrong usage;
3 infeasible; 4 unbounded; 5 stopped with no solution.`,
		Example: `  gdpl run strip.gdpl
  gdpl run jobshop.gdpl --data orders.csv --time-limit 60 --out plan.xlsx --plot gantt.svg
  gdpl run strip.gdpl -D strip_width=12 --reform hull --plain --json`,
		Args: oneModel,
		RunE: func(cmd *cobra.Command, args []string) error {
			job, err := model.open(cmd, args[0])
			if err != nil {
				return err
			}
			ctx, release := interruptible(cmd.Context())
			defer release()
			status, err := job.Run(ctx, outputs)
			if exit, failed := exitOfStatus[status]; failed && err == nil {
				return exit
			}
			return err
		},
	}
	model.addData(cmd)
	model.addCompile(cmd)
	model.addSolve(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&outputs.JSON, "json", false, "print the result as one JSON document")
	flags.BoolVar(&outputs.All, "all", false, "print long tables whole")
	flags.BoolVar(&outputs.LPBound, "lp-bound", false, "also report the value of the LP relaxation")
	flags.StringVar(&outputs.Values, "out", "", "write the solution to `FILE` (.csv, .xlsx or .json)")
	flags.StringVar(&outputs.Plot, "plot", "", "draw the model's plots into `FILE` (.svg)")
	flags.StringVar(&outputs.Report, "report", "", "write a self-contained report to `FILE` (.html)")
	return cmd
}
