package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	goruntime "runtime"
	"strings"

	"github.com/spf13/cobra"

	"gdpl/cmd/gdpl/internal/study"
	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/runtime"
)

func init() { register(newBench) }

type benchFlags struct {
	reforms       []string
	plain         bool
	timeLimit     float64
	jobs, threads int
	shard, out    string
}

func newBench() *cobra.Command {
	var f benchFlags
	cmd := &cobra.Command{
		Use:   "bench MODEL... DATA... --out FOLDER",
		Short: "Compare reformulations over many models and data files",
		Long: `Solve each model with each data file that fits it, under each method, every run in its own process.
FOLDER gets one JSON line for each run, and the figures. The same command resumes a study that was stopped,
and merges the records of its shards. It fails if two methods disagree on an optimum.`,
		Example: `  gdpl bench strip.gdpl jobshop.gdpl data/ --plain --time-limit 10 --jobs 2 --out study
  gdpl bench strip.gdpl data/*.json --reform bigm,hull --shard 1/4 --out study`,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "", "keep the records and figures in `FOLDER`")
	flags.StringSliceVar(&f.reforms, "reform", frontend.Reforms(), "compare these `METHODS`")
	flags.BoolVar(&f.plain, "plain", false, "run every method but auto with no tightening, cuts or search")
	flags.Float64Var(&f.timeLimit, "time-limit", 60, "stop each solve after `SECONDS`")
	flags.IntVar(&f.jobs, "jobs", 1, "make `N` runs at a time")
	flags.IntVar(&f.threads, "threads", 0, "give each run `N` threads (default: its share of the cores)")
	flags.StringVar(&f.shard, "shard", "1/1", "make only part `K/N` of the runs")
	_ = cmd.MarkFlagRequired("out")
	_ = cmd.MarkFlagDirname("out")
	return cmd
}

func (f *benchFlags) validate() error {
	switch {
	case !(f.timeLimit > 0) || math.IsInf(f.timeLimit, 0):
		return errors.New("--time-limit takes a positive number of seconds")
	case f.jobs < 1:
		return errors.New("--jobs takes a number of 1 or more")
	case f.out == "":
		return errors.New("--out takes the name of a folder")
	case len(f.reforms) == 0:
		return fmt.Errorf("--reform takes some of %s", strings.Join(frontend.Reforms(), ","))
	}
	for i, reform := range f.reforms {
		f.reforms[i] = cmp.Or(strings.TrimSpace(reform), "auto")
		if err := (frontend.SolveOptions{Reform: f.reforms[i], Threads: f.threads}).Validate(); err != nil {
			return err
		}
	}
	return nil
}

func (f *benchFlags) run(cmd *cobra.Command, args []string) error {
	shard, err := study.ParseShard(f.shard)
	if err = cmp.Or(err, f.validate()); err != nil {
		return usagef("%v", err)
	}
	inputs, err := study.Gather(args, runtime.Frontend().DataExtensions())
	if err != nil {
		return err
	}
	if len(inputs.Models) == 0 {
		return usagef("name at least one .gdpl model")
	}
	for _, model := range inputs.Models {
		if _, err := runtime.Load(model); err != nil {
			return err
		}
	}
	pairs, broken := inputs.Pairs(func(pair study.Pair) (bool, error) { return fits(cmd.Context(), pair) }, cmd.ErrOrStderr())
	if len(pairs) == 0 {
		return cmp.Or(broken, errors.New("no data file fits any of the models"))
	}
	return append(diag.From(broken), diag.From(f.study(cmd, pairs, shard))...).Err()
}

func (f *benchFlags) study(cmd *cobra.Command, pairs []study.Pair, shard study.Shard) error {
	plan, err := study.Plan(pairs, f.reforms, f.plain, f.timeLimit)
	if err != nil {
		return err
	}
	executable, err := os.Executable()
	if err != nil {
		return err
	}
	ctx, release := interruptible(cmd.Context())
	defer release()
	s := study.Study{
		Plan: plan, Shard: shard, Folder: f.out,
		Jobs: f.jobs, Threads: cmp.Or(f.threads, max(1, goruntime.GOMAXPROCS(0)/f.jobs)),
		Executable: executable, Version: ownVersion(),
		Table: cmd.OutOrStdout(), Progress: cmd.ErrOrStderr(),
	}
	return s.Run(ctx)
}

// fits is a study.Fit. A missing bound is no misfit: whether it matters depends on the method.
func fits(ctx context.Context, pair study.Pair) (binds bool, err error) {
	model, err := runtime.Load(pair.Model)
	if err != nil {
		return false, err
	}
	if names, err := model.ReadData(pair.Data); len(names) == 0 {
		return false, err
	}
	quickest := frontend.SolveOptions{Reform: "bigm", Plain: true}
	job, err := runtime.Frontend().Open(pair.Model, frontend.Config{Data: []string{pair.Data}, Solve: quickest})
	if err == nil {
		_, err = job.Check(ctx)
	}
	if errors.Is(err, compile.ErrMissingBound) {
		return true, nil
	}
	return true, err
}
