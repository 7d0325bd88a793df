package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"gdpl/internal/frontend"
	"gdpl/internal/label"
	"gdpl/runtime"
)

func init() { register(newSolver) }

func newSolver() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solver status|install [highs|scip]",
		Short: "Show or install the HiGHS or SCIP library",
		Long: `GDPL looks for HiGHS in GDPL_HIGHS, beside the executable, in the user's cache, and then on the system.
It looks for SCIP, which solves nonlinear models, in GDPL_SCIP and the same places. The first solve that needs
a solver installs it, unless GDPL_OFFLINE=1. These commands mean HiGHS if no solver is named.`,
		Example: "  gdpl solver status || gdpl solver install\n  gdpl solver install scip",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return usagef("say which: status or install") },
	}
	cmd.AddCommand(
		solverCommand("status", "Show which library is used; fail if there is none", func(_ context.Context, name string) (frontend.Solver, error) {
			return runtime.Frontend().Solver(name)
		}),
		solverCommand("install", "Download a solver into the user's cache", runtime.Frontend().InstallSolver),
	)
	return cmd
}

func solverCommand(name, short string, get func(context.Context, string) (frontend.Solver, error)) *cobra.Command {
	names := frontend.Solvers()[1:]
	return &cobra.Command{
		Use:       name + " [highs|scip]",
		Short:     short,
		Example:   "  gdpl solver " + name,
		ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			if args = append(args, names[0]); len(args) > 2 || !slices.Contains(names, args[0]) {
				return usagef("name one solver: %s", label.Either(names))
			}
			ctx, release := interruptible(cmd.Context())
			defer release()
			solver, err := get(ctx, args[0])
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s %s\n%s (%s)\n", solver.Name, solver.Version, solver.Path, solver.Source)
			return err
		},
	}
}
