package main

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"gdpl/runtime"
)

func init() { register(newVersion) }

// version is set by the linker in a release.
var version string

func ownVersion() string {
	if version != "" {
		return strings.TrimPrefix(version, "v")
	}
	if build, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(build.Main.Version, "v") {
		return build.Main.Version[1:]
	}
	return "0.1.0-dev"
}

func newVersion() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the versions of GDPL and HiGHS",
		Example: "  gdpl version",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			solver, missing := runtime.Frontend().Solver("highs")
			if missing != nil {
				solver.Version += " (not available; see 'gdpl solver status')"
			}
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "gdpl %s\nHiGHS %s\n", ownVersion(), solver.Version)
			return err
		},
	}
}
